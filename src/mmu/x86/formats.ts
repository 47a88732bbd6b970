/** 32-bit, PAE and four-level paging: Intel SDM, volume 3, sections 4.3 to 4.5. */
import {
  DIRTY,
  type Entry,
  GLOBAL,
  KERNEL_EXECUTE,
  KERNEL_WRITE,
  MEMORY_TYPE_SHIFT,
  memoryTypeOf,
  pageName,
  RIGHTS,
  USER_EXECUTE,
  USER_READ,
  USER_WRITE,
  WalkFault,
} from "../entry.js";
import type { TableFormat } from "../format.js";

/** MAXPHYADDR. */
export const PHYSICAL_ADDRESS_BITS = 40;
/** The part of an address that lies in the upper word of a descriptor or of CR3. */
export const HIGH_ADDRESS_MASK = 2 ** (PHYSICAL_ADDRESS_BITS - 32) - 1;
export const DEFAULT_PAT = 0x0007040600070406n;

/** The bits of a descriptor's lower word. */
export const enum PageBit {
  Present = 1 << 0,
  Writable = 1 << 1,
  User = 1 << 2,
  Accessed = 1 << 5,
  Dirty = 1 << 6,
  Large = 1 << 7,
  Global = 1 << 8,
}

/** In the upper word. */
export const NO_EXECUTE = 1 << 31;

export type PagingMode = "32-bit" | "PAE" | "four-level";

export interface PagingControls {
  readonly mode: PagingMode;
  /** CR4.PSE, CR4.PGE and EFER.NXE. */
  readonly largePages: boolean;
  readonly globalPages: boolean;
  readonly noExecute: boolean;
  /** The page attribute table. */
  readonly pat: bigint;
}

const DESCRIPTOR_NAMES = ["", "PTE", "PDE", "PDPTE", "PML4E"];
const MEMORY_TYPES = [
  "uncacheable",
  "write-combining",
  "",
  "",
  "write-through",
  "write-protected",
  "write-back",
  "UC-",
];

/** A page table has level 1, and a PML4 level 4. */
export class X86Format implements TableFormat {
  readonly descriptorBytes: 4 | 8;
  readonly replicas = 1;
  readonly ways = 1;
  /** How many descriptors a table holds. */
  readonly count: number;
  /** By level: the bytes that a descriptor covers, and the inverse. */
  private readonly spans = new Float64Array(5);
  private readonly scales = new Float64Array(5);
  /** Attribute bits, by the PAT, PCD and PWT bits. */
  private readonly memoryTypes: Int32Array;
  private readonly reservedHigh: number;
  private readonly largeBit: number;
  private readonly globalBit: number;

  constructor(readonly controls: PagingControls) {
    const { mode, largePages, globalPages, noExecute, pat } = controls;
    this.descriptorBytes = mode === "32-bit" ? 4 : 8;
    this.count = 0x1000 / this.descriptorBytes;
    for (let level = 1; level <= 4; level++) {
      this.spans[level] = 0x1000 * this.count ** (level - 1);
      this.scales[level] = 1 / this.spans[level];
    }
    this.memoryTypes = Int32Array.from({ length: 8 }, (_, index) => {
      return Number((pat >> BigInt(8 * index)) & 7n) << MEMORY_TYPE_SHIFT;
    });
    // Four-level paging leaves bits 62:52 to software, and PAE reserves them.
    const aboveAddress = (mode === "PAE" ? 0x7fffffff : 0xfffff) & ~HIGH_ADDRESS_MASK;
    this.reservedHigh = aboveAddress | (noExecute ? 0 : NO_EXECUTE);
    this.largeBit = largePages ? PageBit.Large : 0;
    this.globalBit = globalPages ? PageBit.Global : 0;
  }

  index(table: Entry, va: number): number {
    return (va * this.scales[table.level]) & (this.count - 1);
  }

  decode(table: Entry, index: number, low: number, high: number, into: Entry): void {
    const { level } = table;
    const size = this.spans[level];
    const va = table.va + index * size;
    if ((low & PageBit.Present) === 0) return void into.setInvalid(va, size, WalkFault.Unmapped, 0, level);
    if ((high & this.reservedHigh) !== 0 || (low & this.reservedLow(level, low)) !== 0) {
      return void into.setInvalid(va, size, WalkFault.Reserved, 0, level);
    }

    let attributes = table.attributes & RIGHTS;
    if ((low & PageBit.Writable) === 0) attributes &= ~(KERNEL_WRITE | USER_WRITE);
    if ((low & PageBit.User) === 0) attributes &= ~(USER_READ | USER_WRITE | USER_EXECUTE);
    if ((high & NO_EXECUTE) !== 0) attributes &= ~(KERNEL_EXECUTE | USER_EXECUTE);
    if (level > 1 && (low & this.largeBit) === 0) {
      return void into.setTable(va, size, frameOf(low, high), attributes, level - 1, this.count);
    }

    const patBit = level === 1 ? (low >> 5) & 4 : (low >> 10) & 4;
    attributes |= this.memoryTypes[patBit | ((low >> 3) & 3)];
    if ((low & this.globalBit) !== 0) attributes |= GLOBAL;
    if ((low & PageBit.Dirty) !== 0) attributes |= DIRTY;
    // PSE-36: a 4 MiB page keeps the upper bits of its address in bits 20:13.
    const upper = level > 1 && this.descriptorBytes === 4 ? low >>> 13 : high;
    into.setLeaf(va, size, frameOf(low & -size, upper), attributes, level);
  }

  /** The bits that are set in a present descriptor, but must not be. */
  reservedBits(level: number, low: number, high: number): bigint {
    return (BigInt((high & this.reservedHigh) >>> 0) << 32n) | BigInt(low & this.reservedLow(level, low));
  }

  descriptorName(level: number): string {
    return DESCRIPTOR_NAMES[level];
  }

  leafName(leaf: Entry): string {
    return pageName(leaf);
  }

  memoryTypeName(leaf: Entry): string {
    return MEMORY_TYPES[memoryTypeOf(leaf.attributes)];
  }

  private reservedLow(level: number, low: number): number {
    if (level === 1 || (low & this.largeBit) === 0) return 0;
    if (level === 4) return PageBit.Large;
    return this.descriptorBytes === 4 ? 1 << 21 : this.spans[level] - (1 << 13);
  }
}

/** The address of the 4 KiB frame that a descriptor or CR3 names. */
export function frameOf(low: number, high: number): number {
  const below = (low & ~0xfff) >>> 0;
  return (high & HIGH_ADDRESS_MASK) === 0 ? below : (high & HIGH_ADDRESS_MASK) * 2 ** 32 + below;
}

/** Only a guest that tries one PAT after another gets here. */
const MAX_FORMATS = 1024;
const formats = new Map<string, X86Format>();

/** Controls that make no difference in a mode give the same object. */
export function x86Format(given: PagingControls): X86Format {
  const narrow = given.mode === "32-bit";
  const controls = { ...given, largePages: given.largePages || !narrow, noExecute: given.noExecute && !narrow };
  const key = [controls.mode, controls.largePages, controls.globalPages, controls.noExecute, controls.pat].join();
  let format = formats.get(key);
  if (format === undefined) {
    if (formats.size === MAX_FORMATS) formats.clear();
    formats.set(key, (format = new X86Format(controls)));
  }
  return format;
}
