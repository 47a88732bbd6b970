// The VMSAv8-64 translation table format, with the 4K and the 64K granule: Armv8-A manual, D5.3.
import { formatSize } from "../../common/format.js";
import { foldAddress } from "../../engine/address.js";
import * as shared from "../arm/attributes.js";
import {
  alignDown,
  Entry,
  EntryKind,
  GLOBAL,
  KERNEL_EXECUTE,
  KERNEL_READ,
  KERNEL_WRITE,
  memoryTypeOf,
  REPLICATED,
  RIGHTS,
  USER_EXECUTE,
  USER_READ,
  USER_WRITE,
  WalkFault,
} from "../entry.js";
import type { Root, TableFormat } from "../format.js";

export interface Controls {
  readonly granuleBits: 12 | 16;
  /** TCR.IPS, as a number of bits. An output address beyond them makes a descriptor `WalkFault.Reserved`. */
  readonly physicalBits: number;
  /** SCTLR.WXN */
  readonly writeImpliesNever: boolean;
  /** MAIR's two words. */
  readonly attributes: readonly [low: number, high: number];
}

const LAST_LEVEL = 3;
/** By AP[2:1]. */
const ACCESS_PERMISSIONS = [shared.READ_WRITE_KERNEL, shared.READ_WRITE_ALL, KERNEL_READ, shared.READ_ALL];
/** From bit 59 up, the rights that each bit of a table descriptor takes away. */
const TABLE_LIMITS = Object.entries({
  PXNTable: KERNEL_EXECUTE,
  UXNTable: USER_EXECUTE,
  "no EL0 access": USER_READ | USER_WRITE,
  "read-only": KERNEL_WRITE | USER_WRITE,
});
const [ACCESSED, NOT_GLOBAL] = [1 << 10, 1 << 11];
/** In the upper word. */
const [CONTIGUOUS, PRIVILEGED_NEVER, USER_NEVER] = [1 << 20, 1 << 21, 1 << 22];
const NON_CACHEABLE = 0x44;
const DEVICE_TYPES = ["nGnRnE", "nGnRE", "nGRE", "GRE"];
/** The engine's addresses are consecutive only within so many bytes: see engine/address.ts. */
const LONGEST_RANGE = 2 ** 47;

export class Arm64Format implements TableFormat {
  readonly descriptorBytes = 8;
  readonly replicas: number;
  readonly ways = 1;
  readonly descriptorName = shared.descriptorName;
  /** By level, how many bytes one descriptor spans. */
  private readonly spans: readonly number[];
  private readonly granule: number;
  private readonly physicalLimit: number;

  constructor(private readonly controls: Controls) {
    const { granuleBits, physicalBits } = controls;
    this.replicas = granuleBits === 12 ? 16 : 32;
    this.spans = [3, 2, 1, 0].map((below) => 2 ** (granuleBits + below * (granuleBits - 3)));
    this.granule = 1 << granuleBits;
    this.physicalLimit = 2 ** physicalBits;
  }

  index(table: Entry, va: number): number {
    return Math.floor(va / this.spans[table.level]) & (table.count - 1);
  }

  decode(table: Entry, index: number, low: number, high: number, into: Entry): void {
    const { level } = table;
    const size = this.spans[level];
    const va = table.va + index * size;
    const isBlock = (low & 2) === 0;
    if ((low & 1) === 0 || (isBlock && (level === LAST_LEVEL || size > 2 ** 30))) {
      into.setInvalid(va, size, WalkFault.Unmapped, 0, level);
      return;
    }
    const isTable = !isBlock && level < LAST_LEVEL;
    const pa = (high & 0xffff) * 2 ** 32 + ((low & -(isTable ? this.granule : size)) >>> 0);
    if (pa >= this.physicalLimit) into.setInvalid(va, size, WalkFault.Reserved, 0, level);
    else if (isTable) into.setTable(va, size, pa, limited(table.attributes, high >>> 27), level + 1, this.granule >> 3);
    else if ((low & ACCESSED) === 0) into.setInvalid(va, size, WalkFault.AccessFlag, 0, level);
    else {
      const attributes = this.leafAttributes(table.attributes, low, high);
      // One TLB entry may stand for a whole contiguous run. A walk still gives this descriptor's address.
      const before = (index & (this.replicas - 1)) * size;
      const isRun = (high & CONTIGUOUS) !== 0 && table.count >= this.replicas && pa >= before;
      if (isRun) into.setLeaf(va - before, this.replicas * size, pa - before, attributes | REPLICATED, level);
      else into.setLeaf(va, size, pa, attributes, level);
    }
  }

  leafName({ level, size, attributes }: Entry): string {
    const name = level === LAST_LEVEL ? "page" : "block";
    const kind =
      size > this.spans[level] ? `run of ${name}s` : attributes & REPLICATED ? `${name} of a contiguous run` : name;
    return `${formatSize(size)} ${kind}`;
  }

  memoryTypeName(leaf: Entry): string {
    const type = memoryTypeOf(leaf.attributes);
    return type & 0xf0 ? shared.memoryTypeName(leaf) : `Device-${DEVICE_TYPES[(type >> 2) & 3]}`;
  }

  unhinted({ va, pa, attributes, level }: Entry, index: number): Entry {
    const before = (index & (this.replicas - 1)) * this.spans[level];
    return new Entry().setLeaf(va + before, this.spans[level], pa + before, attributes, level);
  }

  remarks({ kind, attributes }: Entry): string[] {
    return kind === EntryKind.Table
      ? TABLE_LIMITS.filter(([, rights]) => !(attributes & rights)).map(([name]) => name)
      : [];
  }

  /** Where walks begin for a half of so many address bits. One of 48 bits makes two roots. */
  roots(isUpper: boolean, addressBits: number, base: number): Root[] {
    const whole = 2 ** addressBits;
    const level = this.spans.findIndex((span) => span < whole);
    const first = alignDown(base, (8 * whole) / this.spans[level]);
    const size = Math.min(whole, LONGEST_RANGE);
    const count = size / this.spans[level];
    return Array.from({ length: whole / size }, (_, part) => {
      const address = part * size - (isUpper ? whole : 0);
      const start = foldAddress(address | 0, Math.floor(address / 2 ** 32));
      const table = new Entry().setTable(start, size, first + 8 * count * part, RIGHTS, level, count);
      return { name: isUpper ? "TTBR1" : "TTBR0", format: this, table, start, end: start + size };
    });
  }

  /** EL0 may execute what it cannot read, and EL1 never executes what EL0 can write. */
  private leafAttributes(inherited: number, low: number, high: number): number {
    const { writeImpliesNever, attributes } = this.controls;
    const data = ACCESS_PERMISSIONS[(low >> 6) & 3] & inherited;
    const user = high & USER_NEVER || (writeImpliesNever && data & USER_WRITE) ? 0 : USER_EXECUTE;
    const kernel =
      high & PRIVILEGED_NEVER || data & (writeImpliesNever ? KERNEL_WRITE : USER_WRITE) ? 0 : KERNEL_EXECUTE;
    const type = (attributes[(low >> 4) & 1] >>> (2 * (low & 0xc))) & 0xff;
    const shareability = type === NON_CACHEABLE ? shared.OUTER_SHAREABLE : (low >> 8) & 3;
    return (
      data | ((user | kernel) & inherited) | shared.memoryType(type, shareability) | (low & NOT_GLOBAL ? 0 : GLOBAL)
    );
  }
}

function limited(rights: number, limits: number): number {
  let left = rights;
  for (let bit = 0; bit < TABLE_LIMITS.length; bit++) if ((limits >> bit) & 1) left &= ~TABLE_LIMITS[bit][1];
  return left;
}
