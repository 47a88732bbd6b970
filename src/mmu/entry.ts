import { formatSize } from "../common/format.js";

export enum EntryKind {
  Invalid,
  Table,
  Leaf,
}

/** Why an entry is invalid. No TLB ever holds such an entry. */
export enum WalkFault {
  None,
  /** The descriptor is invalid or not present. */
  Unmapped,
  /** No root serves the address, or walks from that root are disabled. */
  NoRoot,
  AccessFlag,
  /** A reserved bit is set, or the descriptor is malformed. */
  Reserved,
  /** The descriptor does not lie in memory. */
  Unreadable,
  /** No descriptor's guard matches the address. */
  Guard,
  /** Several descriptors of a cluster match the address. */
  Ambiguous,
}

// The bits of `Entry.attributes`. Rights are the effective ones, narrowed by every table on the way. Controls that
// hardware reads at the access (DACR, CR0.WP, SMEP, SMAP) are left out, and so are software-defined bits.
export const KERNEL_READ = 1 << 0;
export const KERNEL_WRITE = 1 << 1;
export const KERNEL_EXECUTE = 1 << 2;
export const USER_READ = 1 << 3;
export const USER_WRITE = 1 << 4;
export const USER_EXECUTE = 1 << 5;
export const RIGHTS = 0x3f;
export const GLOBAL = 1 << 6;
/** The x86 dirty bit. Entries that differ only here are the same entry. */
export const DIRTY = 1 << 7;
export const DOMAIN_SHIFT = 8;
export const DOMAIN = 0xf << DOMAIN_SHIFT;
/** Twelve bits in the format's own encoding, which must be equal exactly when the memory types are. */
export const MEMORY_TYPE_SHIFT = 12;
export const MEMORY_TYPE = 0xfff << MEMORY_TYPE_SHIFT;
/** The leaf is larger than its slot, and every descriptor of its group of `TableFormat.replicas` should repeat it. */
export const REPLICATED = 1 << 24;
/** Bits 25 to 29 belong to the format. */
export const FORMAT_SHIFT = 25;
/** Not an entry at all, but what an access meets while the MMU is off. */
export const UNTRANSLATED = 1 << 30;

/** One decoded descriptor: what a TLB would hold for it. Mutable, so that a walk allocates nothing. */
export class Entry {
  kind = EntryKind.Invalid;
  /** The virtual range that the entry covers. The size is a power of two, to which `va` is aligned. */
  va = 0;
  size = 0;
  /** A leaf's physical base, or a table's physical address. */
  pa = 0;
  attributes = 0;
  /** For a table, its own level; otherwise the level of the table that holds the descriptor. */
  level = 0;
  /** How many descriptors a table holds; 0 for other kinds. */
  count = 0;
  fault = WalkFault.None;

  setLeaf(va: number, size: number, pa: number, attributes: number, level: number): this {
    return this.set(EntryKind.Leaf, va, size, pa, attributes, level, 0, WalkFault.None);
  }

  setTable(va: number, size: number, pa: number, attributes: number, level: number, count: number): this {
    return this.set(EntryKind.Table, va, size, pa, attributes, level, count, WalkFault.None);
  }

  setInvalid(va: number, size: number, fault: WalkFault, attributes: number, level: number): this {
    return this.set(EntryKind.Invalid, va, size, 0, attributes, level, 0, fault);
  }

  copy(from: Entry): this {
    return this.set(from.kind, from.va, from.size, from.pa, from.attributes, from.level, from.count, from.fault);
  }

  clone(): Entry {
    return new Entry().copy(this);
  }

  covers(va: number): boolean {
    return va >= this.va && va < this.va + this.size;
  }

  overlaps(start: number, end: number): boolean {
    return start < this.va + this.size && end > this.va;
  }

  setUntranslated(va: number): this {
    return this.setLeaf(alignDown(va, 0x1000), 0x1000, alignDown(va, 0x1000), RIGHTS | UNTRANSLATED, 0);
  }

  /** The physical address that a leaf gives to `va`. */
  translate(va: number): number {
    return this.pa + (va - this.va);
  }

  /** Whether no TLB could tell the two apart. */
  equals(other: Entry): boolean {
    return (
      this.pa === other.pa &&
      this.kind === other.kind &&
      ((this.attributes ^ other.attributes) & ~DIRTY) === 0 &&
      this.va === other.va &&
      this.size === other.size &&
      this.count === other.count
    );
  }

  /** Whether the two have one page size. A run with the contiguous hint may be held whole or page by page. */
  hasSizeOf(other: Entry): boolean {
    return (
      this.size === other.size ||
      ((this.attributes & other.attributes & REPLICATED) !== 0 && this.level === other.level)
    );
  }

  private set(
    kind: EntryKind,
    va: number,
    size: number,
    pa: number,
    attributes: number,
    level: number,
    count: number,
    fault: WalkFault,
  ): this {
    this.kind = kind;
    this.va = va;
    this.size = size;
    this.pa = pa;
    this.attributes = attributes;
    this.level = level;
    this.count = count;
    this.fault = fault;
    return this;
  }
}

export function domainOf(attributes: number): number {
  return (attributes & DOMAIN) >> DOMAIN_SHIFT;
}

export function memoryTypeOf(attributes: number): number {
  return (attributes & MEMORY_TYPE) >> MEMORY_TYPE_SHIFT;
}

/** One mode's rights as `rw-`. */
export function rightsText(attributes: number, user: boolean): string {
  const rights = user ? attributes >> 3 : attributes;
  return (
    (rights & KERNEL_READ ? "r" : "-") + (rights & KERNEL_WRITE ? "w" : "-") + (rights & KERNEL_EXECUTE ? "x" : "-")
  );
}

/** `4K page`, for formats that have no better name for a leaf. */
export function pageName(entry: Entry): string {
  return `${formatSize(entry.size)} page`;
}

/** Rounds down to a multiple of a power of two. Addresses may exceed 32 bits, so this cannot just mask them. */
export function alignDown(address: number, size: number): number {
  return size <= 0x4000_0000 ? address - (address & (size - 1)) : Math.floor(address / size) * size;
}
