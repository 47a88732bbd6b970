/** Guarded tables behind the walker interface, for the TLB model and the assertions. */
import { formatSize, hex } from "../../common/format.js";
import {
  Entry,
  EntryKind,
  FORMAT_SHIFT,
  KERNEL_EXECUTE,
  KERNEL_READ,
  KERNEL_WRITE,
  RIGHTS,
  USER_READ,
  WalkFault,
} from "../entry.js";
import type { AddressSpace, TableFormat } from "../format.js";
import { TLB1_REGION_BITS } from "./counters.js";
import { describeRights } from "./describe.js";
import { defectOf, ENTRY_SIZE, guardLength, indexBitsOf, pointerOf, tableOf, typeOf, type Words } from "./format.js";
import { ALL_RIGHTS, EXECUTE, USER, WRITE } from "./step.js";

/** Marks a leaf whose `pa` is a virtual address. */
export const ALIAS = 1 << FORMAT_SHIFT;

export function attributesOf(rights: number): number {
  const kernel = KERNEL_READ | (rights & WRITE ? KERNEL_WRITE : 0) | (rights & EXECUTE ? KERNEL_EXECUTE : 0);
  return rights & USER ? kernel | (kernel << 3) : kernel;
}

export function rightsOf(attributes: number): number {
  return (
    (attributes & USER_READ ? USER : 0) |
    (attributes & KERNEL_WRITE ? WRITE : 0) |
    (attributes & KERNEL_EXECUTE ? EXECUTE : 0)
  );
}

/** A table's level is the number of address bits used before it. No TLB holds a call or a lock, so those are invalid. */
export class GuardedFormat implements TableFormat {
  private static readonly known = new Map<number, GuardedFormat>();
  readonly descriptorBytes = ENTRY_SIZE;
  readonly replicas = 1;

  private constructor(
    readonly ways: number,
    private readonly tlb1: boolean,
  ) {}

  static of(k: number, tlb1: boolean): GuardedFormat {
    const key = tlb1 ? -k : k;
    const format = this.known.get(key) ?? new GuardedFormat(k, tlb1);
    this.known.set(key, format);
    return format;
  }

  /** The space that a root entry leads to. */
  space(root: Words): AddressSpace {
    const table = new Entry();
    this.decodeWords(root, 0, 0, undefined, attributesOf(ALL_RIGHTS), 0, table);
    return table.kind === EntryKind.Invalid
      ? []
      : [{ name: "ROOT", format: this, table, start: table.va, end: table.va + table.size }];
  }

  index(table: Entry, va: number): number {
    const clusterSize = Math.min(this.ways, table.count);
    return Math.floor(((va - table.va) * (table.count / clusterSize)) / table.size) * clusterSize;
  }

  decode(table: Entry, index: number, g: number, p: number, into: Entry): void {
    const indexBits = indexBitsOf(table.count, this.ways);
    const used = table.level + indexBits;
    const base = table.va + Math.floor(index / this.ways) * 2 ** (32 - used);
    this.decodeWords({ g, p }, base, used, indexBits, table.attributes, table.level, into);
  }

  descriptorName(): string {
    return "entry";
  }

  leafName(leaf: Entry): string {
    const size = formatSize(leaf.size).replace(" bytes", "-byte");
    return `${size} ${leaf.attributes & ALIAS ? "alias" : "page"}`;
  }

  memoryTypeName(): string {
    return "normal";
  }

  describe(entry: Entry): string {
    if (entry.kind === EntryKind.Invalid)
      return entry.fault === WalkFault.Guard ? "no guard matches" : "invalid, a call or locked";
    const target =
      entry.kind === EntryKind.Table
        ? `table of ${entry.count} at PA`
        : `${this.leafName(entry)} ${entry.attributes & ALIAS ? "to VA" : "at PA"}`;
    return `${target} ${hex(entry.pa, 8)} for VA ${hex(entry.va, 8)}, ${describeRights(rightsOf(entry.attributes))}`;
  }

  /** TLB1 lets a walk pass over a table pointer only if an entry of that table can serve a whole region. */
  caches(table: Entry): boolean {
    return this.tlb1 && table.size > 2 ** TLB1_REGION_BITS;
  }

  private decodeWords(
    words: Words,
    base: number,
    used: number,
    indexBits: number | undefined,
    above: number,
    level: number,
    into: Entry,
  ): void {
    const type = typeOf(words.g);
    const slot = 2 ** (32 - used);
    if (type === "invalid") return void into.setInvalid(base, slot, WalkFault.Unmapped, 0, level);
    if (defectOf(words, used, indexBits, this.ways))
      return void into.setInvalid(base, slot, WalkFault.Reserved, 0, level);
    const length = guardLength(words.g);
    const size = slot / 2 ** length;
    const va = base + (length === 0 ? 0 : words.g >>> (32 - length)) * size;
    const attributes = above & attributesOf(words.p) & RIGHTS;
    if (type === "table")
      into.setTable(va, size, tableOf(words.p).base, attributes, used + length, tableOf(words.p).count);
    else if (type === "page" || type === "alias")
      into.setLeaf(va, size, pointerOf(words.p), attributes | (type === "alias" ? ALIAS : 0), level);
    else into.setInvalid(base, slot, WalkFault.Unmapped, 0, level);
  }
}
