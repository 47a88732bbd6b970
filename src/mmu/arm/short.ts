// The short-descriptor format: ARMv7-A manual, B3.5.
import {
  DOMAIN,
  DOMAIN_SHIFT,
  domainOf,
  Entry,
  EntryKind,
  GLOBAL,
  KERNEL_EXECUTE,
  KERNEL_READ,
  REPLICATED,
  RIGHTS,
  USER_READ,
  WalkFault,
} from "../entry.js";
import type { Root, TableFormat } from "../format.js";
import {
  descriptorName,
  DEVICE,
  type ExecuteControls,
  INNER_SHAREABLE,
  memoryType,
  memoryTypeName,
  NON_SHAREABLE,
  OUTER_SHAREABLE,
  READ_ALL,
  READ_WRITE_ALL,
  READ_WRITE_KERNEL,
  STRONGLY_ORDERED,
  withExecute,
} from "./attributes.js";

export interface ShortControls extends ExecuteControls {
  /** SCTLR.AFE: AP[0] is the access flag. */
  readonly accessFlag: boolean;
  /** PRRR and NMRR, if SCTLR.TRE is set. */
  readonly remap?: { readonly prrr: number; readonly nmrr: number };
}

const SMALL_PAGE = 0x1000;
const LARGE_PAGE = 0x10000;
const SECTION = 0x100000;
const SUPERSECTION = 0x1000000;
const LEAF_NAMES: Record<number, string> = {
  [SMALL_PAGE]: "4K page",
  [LARGE_PAGE]: "64K large page",
  [SECTION]: "1M section",
  [SUPERSECTION]: "16M supersection",
};

/** By AP[2:0]. 0b100 is reserved, and allows nothing here. */
const ACCESS_PERMISSIONS = [
  0,
  READ_WRITE_KERNEL,
  READ_WRITE_KERNEL | USER_READ,
  READ_WRITE_ALL,
  0,
  KERNEL_READ,
  READ_ALL,
  READ_ALL,
];

/** The MAIR nibble for each two-bit cache policy: non-cacheable, write-back write-allocate, write-through, write-back. */
const CACHE_POLICIES = [0x4, 0xf, 0xa, 0xe];
/** The MAIR byte for TEX[1:0]:C:B while TEX[2] is 0. Reserved encodings are taken as strongly-ordered. */
const FIXED_TYPES = [STRONGLY_ORDERED, DEVICE, 0xaa, 0xee, 0x44, STRONGLY_ORDERED, STRONGLY_ORDERED, 0xff, DEVICE];

function normalMemory(inner: number, outer: number): number {
  return (CACHE_POLICIES[outer & 3] << 4) | CACHE_POLICIES[inner & 3];
}

/** The memory type for S:TEX:C:B (B3.8.2 and B3.8.3). */
function regionType(bits: number, remap: ShortControls["remap"]): number {
  const shared = bits >> 5;
  if (!remap) {
    const byte = bits & 0x10 ? normalMemory(bits, bits >> 2) : (FIXED_TYPES[bits & 0xf] ?? STRONGLY_ORDERED);
    return memoryType(byte, shared ? OUTER_SHAREABLE : NON_SHAREABLE);
  }
  const { prrr, nmrr } = remap;
  const region = bits & 7;
  const kind = (prrr >>> (2 * region)) & 3;
  if (kind !== 2) return memoryType(kind === 1 ? DEVICE : STRONGLY_ORDERED, OUTER_SHAREABLE);
  const domain = (prrr >>> (24 + region)) & 1 ? INNER_SHAREABLE : OUTER_SHAREABLE;
  const byte = normalMemory(nmrr >>> (2 * region), nmrr >>> (16 + 2 * region));
  return memoryType(byte, (prrr >>> (18 + shared)) & 1 ? domain : NON_SHAREABLE);
}

export class ShortFormat implements TableFormat {
  readonly descriptorBytes = 4;
  readonly replicas = 16;
  readonly ways = 1;
  readonly descriptorName = descriptorName;
  readonly memoryTypeName = memoryTypeName;
  /** By S:TEX:C:B. */
  private readonly types = new Int32Array(64);
  /** By PXN:XN:AP[2:0]; -1 for an access flag fault. */
  private readonly rights = new Int32Array(32);

  constructor(controls: ShortControls) {
    for (let bits = 0; bits < 64; bits++) this.types[bits] = regionType(bits, controls.remap);
    for (let bits = 0; bits < 32; bits++) {
      const faults = controls.accessFlag && !(bits & 1);
      this.rights[bits] = faults ? -1 : withExecute(ACCESS_PERMISSIONS[bits & 7], bits & 8, bits & 16, controls);
    }
  }

  index(table: Entry, va: number): number {
    return table.level === 1 ? va >>> 20 : (va >>> 12) & 0xff;
  }

  decode(table: Entry, index: number, word: number, _high: number, into: Entry): void {
    if (table.level === 1) this.decodeFirstLevel(index * SECTION, word, into);
    else this.decodeSecondLevel(table, table.va + index * SMALL_PAGE, word, into);
  }

  leafName(leaf: Entry): string {
    return LEAF_NAMES[leaf.size];
  }

  remarks(entry: Entry): string[] {
    const domain = domainOf(entry.attributes);
    const privilegedNever = entry.kind === EntryKind.Table && !(entry.attributes & KERNEL_EXECUTE);
    return [...(domain ? [`domain ${domain}`] : []), ...(privilegedNever ? ["PXN"] : [])];
  }

  private decodeFirstLevel(va: number, word: number, into: Entry): void {
    const type = word & 3;
    if (type === 0) {
      into.setInvalid(va, SECTION, WalkFault.Unmapped, 0, 1);
      return;
    }
    const isSuper = type !== 1 && (word & 0x40000) !== 0;
    const domain = isSuper ? 0 : ((word >> 5) & 0xf) << DOMAIN_SHIFT;
    if (type === 1) {
      into.setTable(
        va,
        SECTION,
        (word & ~0x3ff) >>> 0,
        domain | (word & 4 ? RIGHTS & ~KERNEL_EXECUTE : RIGHTS),
        2,
        256,
      );
      return;
    }
    const rights = this.rights[((word >> 10) & 3) | ((word >> 13) & 4) | ((word >> 1) & 8) | ((word & 1) << 4)];
    const region = this.types[((word >> 2) & 3) | ((word >> 10) & 0x1c) | ((word >> 11) & 0x20)];
    const attributes = rights | domain | region | (word & 0x20000 ? 0 : GLOBAL);
    if (rights < 0) into.setInvalid(va, SECTION, WalkFault.AccessFlag, domain, 1);
    else if (!isSuper) into.setLeaf(va, SECTION, (word & -SECTION) >>> 0, attributes, 1);
    else {
      const pa = (((word >> 20) & 0xf) | ((word >> 1) & 0xf0)) * 2 ** 32 + ((word & -SUPERSECTION) >>> 0);
      into.setLeaf((va & -SUPERSECTION) >>> 0, SUPERSECTION, pa, attributes | REPLICATED, 1);
    }
  }

  private decodeSecondLevel(table: Entry, va: number, word: number, into: Entry): void {
    const domain = table.attributes & DOMAIN;
    if ((word & 3) === 0) {
      into.setInvalid(va, SMALL_PAGE, WalkFault.Unmapped, domain, 2);
      return;
    }
    const isSmall = (word & 2) !== 0;
    const never = isSmall ? (word & 1) << 3 : (word >> 12) & 8;
    const privilegedNever = table.attributes & KERNEL_EXECUTE ? 0 : 16;
    const rights = this.rights[((word >> 4) & 3) | ((word >> 7) & 4) | never | privilegedNever];
    const region = this.types[((word >> 2) & 3) | ((word >> (isSmall ? 4 : 10)) & 0x1c) | ((word >> 5) & 0x20)];
    const attributes = rights | domain | region | (word & 0x800 ? 0 : GLOBAL);
    if (rights < 0) into.setInvalid(va, SMALL_PAGE, WalkFault.AccessFlag, domain, 2);
    else if (isSmall) into.setLeaf(va, SMALL_PAGE, (word & -SMALL_PAGE) >>> 0, attributes, 2);
    else into.setLeaf((va & -LARGE_PAGE) >>> 0, LARGE_PAGE, (word & -LARGE_PAGE) >>> 0, attributes | REPLICATED, 2);
  }
}

/** The roots that TTBCR and the low words of TTBR0 and TTBR1 select. PD0 and PD1 take a root away. */
export function shortAddressSpace(format: ShortFormat, ttbcr: number, ttbr0: number, ttbr1: number): Root[] {
  const shift = ttbcr & 7;
  const count = 4096 >> shift;
  const split = count * SECTION;
  const roots: Root[] = [];
  if (!(ttbcr & 0x10)) {
    const table = new Entry().setTable(0, split, (ttbr0 & -(4 * count)) >>> 0, RIGHTS, 1, count);
    roots.push({ name: "TTBR0", format, table, start: 0, end: split });
  }
  if (shift !== 0 && !(ttbcr & 0x20)) {
    const table = new Entry().setTable(0, 2 ** 32, (ttbr1 & -0x4000) >>> 0, RIGHTS, 1, 4096);
    roots.push({ name: "TTBR1", format, table, start: split, end: 2 ** 32 });
  }
  return roots;
}
