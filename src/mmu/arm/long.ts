// The long-descriptor format of the Large Physical Address Extension: ARMv7-A manual, B3.6.
import { formatSize } from "../../common/format.js";
import {
  alignDown,
  Entry,
  EntryKind,
  GLOBAL,
  KERNEL_EXECUTE,
  KERNEL_READ,
  KERNEL_WRITE,
  REPLICATED,
  RIGHTS,
  USER_EXECUTE,
  USER_READ,
  USER_WRITE,
  WalkFault,
} from "../entry.js";
import type { Root, TableFormat } from "../format.js";
import {
  descriptorName,
  type ExecuteControls,
  memoryType,
  memoryTypeName,
  READ_ALL,
  READ_WRITE_ALL,
  READ_WRITE_KERNEL,
  withExecute,
} from "./attributes.js";

export interface LongControls extends ExecuteControls {
  readonly mair0: number;
  readonly mair1: number;
}

/** How many address bits one descriptor spans, by level. */
const SLOT_BITS = [0, 30, 21, 12];
/** By AP[2:1]. */
const ACCESS_PERMISSIONS = [READ_WRITE_KERNEL, READ_WRITE_ALL, KERNEL_READ, READ_ALL];
/** PXNTable, XNTable and the two APTable bits, from bit 59 up, with the rights that each takes away. */
const TABLE_LIMITS = [
  { name: "PXN", rights: KERNEL_EXECUTE },
  { name: "XN", rights: KERNEL_EXECUTE | USER_EXECUTE },
  { name: "no user access", rights: USER_READ | USER_WRITE },
  { name: "read-only", rights: KERNEL_WRITE | USER_WRITE },
];
const CONTIGUOUS = 1 << 20;

export class LongFormat implements TableFormat {
  readonly descriptorBytes = 8;
  readonly replicas = 16;
  readonly ways = 1;
  readonly descriptorName = descriptorName;
  readonly memoryTypeName = memoryTypeName;

  constructor(private readonly controls: LongControls) {}

  index(table: Entry, va: number): number {
    return (va >>> SLOT_BITS[table.level]) & (table.count - 1);
  }

  decode(table: Entry, index: number, low: number, high: number, into: Entry): void {
    const { level } = table;
    const size = 1 << SLOT_BITS[level];
    const va = table.va + index * size;
    const upperAddress = (high & 0xff) * 2 ** 32;
    const type = low & 3;
    if (!(type & 1) || (type === 1 && level === 3)) into.setInvalid(va, size, WalkFault.Unmapped, 0, level);
    else if (type === 3 && level < 3) {
      let rights = table.attributes;
      for (let bit = 0; bit < 4; bit++) if ((high >>> (27 + bit)) & 1) rights &= ~TABLE_LIMITS[bit].rights;
      into.setTable(va, size, upperAddress + ((low & ~0xfff) >>> 0), rights, level + 1, 512);
    } else if (!(low & 0x400)) into.setInvalid(va, size, WalkFault.AccessFlag, 0, level);
    else {
      const pa = upperAddress + ((low & -size) >>> 0);
      const attributes = this.leafAttributes(table.attributes, low, high);
      // The contiguous hint lets one TLB entry stand for 16 descriptors. A walk still gives this descriptor's address.
      const offset = (index & 15) * size;
      if (high & CONTIGUOUS && table.count >= 16 && pa >= offset) {
        into.setLeaf(va - offset, 16 * size, pa - offset, attributes | REPLICATED, level);
      } else into.setLeaf(va, size, pa, attributes, level);
    }
  }

  leafName(leaf: Entry): string {
    const name = leaf.level === 3 ? "page" : "block";
    if (leaf.size > 1 << SLOT_BITS[leaf.level]) return `${formatSize(leaf.size)} run of ${name}s`;
    return `${formatSize(leaf.size)} ${name}${leaf.attributes & REPLICATED ? " of a contiguous run" : ""}`;
  }

  unhinted({ va, size, pa, attributes, level }: Entry, index: number): Entry {
    const offset = ((index & 15) * size) / 16;
    return new Entry().setLeaf(va + offset, size / 16, pa + offset, attributes, level);
  }

  remarks(entry: Entry): string[] {
    if (entry.kind !== EntryKind.Table) return [];
    return TABLE_LIMITS.filter(({ rights }) => !(entry.attributes & rights)).map(({ name }) => name);
  }

  private leafAttributes(inherited: number, low: number, high: number): number {
    const never = high & (1 << 22) || +!(inherited & USER_EXECUTE);
    const privilegedNever = high & (1 << 21) || +!(inherited & KERNEL_EXECUTE);
    const rights = withExecute(ACCESS_PERMISSIONS[(low >> 6) & 3] & inherited, never, privilegedNever, this.controls);
    const mair = low & 0x10 ? this.controls.mair1 : this.controls.mair0;
    return rights | memoryType((mair >>> (2 * (low & 0xc))) & 0xff, (low >> 8) & 3) | (low & 0x800 ? 0 : GLOBAL);
  }
}

function longRoot(name: string, format: LongFormat, base: number, shrink: number, start: number, end: number): Root {
  const size = 2 ** (32 - shrink);
  const level = shrink < 2 ? 1 : 2;
  const count = size / 2 ** SLOT_BITS[level];
  const table = new Entry().setTable(alignDown(start, size), size, alignDown(base, 8 * count), RIGHTS, level, count);
  return { name, format, table, start, end };
}

/** The roots that TTBCR selects (B3.6.4), given bits 39:0 of TTBR0 and TTBR1. EPD0 and EPD1 take a root away. */
export function longAddressSpace(format: LongFormat, ttbcr: number, base0: number, base1: number): Root[] {
  const shrink0 = ttbcr & 7;
  const shrink1 = (ttbcr >> 16) & 7;
  const start1 = shrink1 === 0 ? 2 ** (32 - shrink0) : 2 ** 32 - 2 ** (32 - shrink1);
  const end0 = Math.min(2 ** (32 - shrink0), start1);
  const roots: Root[] = [];
  if (!(ttbcr & 0x80)) roots.push(longRoot("TTBR0", format, base0, shrink0, 0, end0));
  if (start1 < 2 ** 32 && !(ttbcr & 0x800000)) roots.push(longRoot("TTBR1", format, base1, shrink1, start1, 2 ** 32));
  return roots;
}
