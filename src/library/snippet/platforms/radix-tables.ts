import { littleEndianValue } from "../../../common/bytes.js";
import { InputError } from "../../../common/errors.js";
import { formatSize, hex } from "../../../common/format.js";
import { type Range, rangeText } from "../../../check/assertions/ranges.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import type { Mapping, TableBuilder } from "./platform.js";
import type { Workspace } from "./workspace.js";

export interface LeafKind {
  readonly size: number;
  /** The index in `levels` of the table that holds it. It is repeated if it is larger than a slot there. */
  readonly depth: number;
  /** The descriptor, but for its address. */
  bits(mapping: Mapping): bigint;
}

/** A conventional tree of tables. */
export interface RadixLayout {
  readonly descriptorBytes: 4 | 8;
  readonly physicalBits: number;
  /** From the top: the lowest address bit that indexes each table, and how many descriptors it has. */
  readonly levels: readonly (readonly [shift: number, count: number])[];
  /** The usual one first. */
  readonly leaves: readonly LeafKind[];
  /** What a table's address is joined with. */
  readonly tableBits: bigint;
  /** What a descriptor above the last level is: the address of a table, or else a leaf or invalid. */
  follow(descriptor: bigint): number | "leaf" | "invalid";
  /** Whether tables can serve the range. */
  serves?(range: Range): boolean;
  activate(root: bigint, tag: number | undefined): void;
}

export class RadixTables implements TableBuilder {
  readonly pageSizes: readonly number[];

  constructor(
    private readonly layout: RadixLayout,
    protected readonly memory: PhysicalMemory,
    protected readonly workspace: Workspace,
  ) {
    this.pageSizes = layout.leaves.map(({ size }) => size);
  }

  createRoot(pa?: number): bigint {
    const size = this.tableSize(0);
    if (pa !== undefined && (pa % size !== 0 || !this.memory.isBacked(pa, size))) {
      throw new InputError(
        `a top table must lie in memory at a multiple of ${formatSize(size)}, not at PA ${hex(pa, 8)}`,
      );
    }
    return BigInt(pa ?? this.workspace.allocate(size));
  }

  map(root: bigint, mapping: Mapping): void {
    const { start, end, pa, pageSize = this.pageSizes[0] } = mapping;
    const leaf = this.layout.leaves.find(({ size }) => size === pageSize);
    if (!leaf)
      throw new InputError(
        `these tables have pages of ${this.pageSizes.map(formatSize).join(", ")}, and none of ${formatSize(pageSize)}`,
      );
    const size = BigInt(pageSize);
    if ((start - pa) % size !== 0n) {
      throw new InputError(
        `VA ${hex(start, 8)} and PA ${hex(pa, 8)} lie at different offsets in a page of ${formatSize(pageSize)}`,
      );
    }
    if ((pa + end - start - 1n) >> BigInt(this.layout.physicalBits) !== 0n) {
      throw new InputError(`these tables cannot reach PA ${hex(pa + end - start - 1n, 8)}`);
    }
    const bits = leaf.bits(mapping);
    this.fill(root, mapping, leaf, (va) => ((va - start + pa) & -size) | bits);
  }

  unmap(root: bigint, range: Range): void {
    this.fill(root, range, this.layout.leaves[0], () => 0n);
  }

  activate(root: bigint, tag: number | undefined): void {
    this.layout.activate(root, tag);
  }

  /** Writes the descriptors of every page that the range touches, a table at a time. */
  private fill(root: bigint, range: Range, leaf: LeafKind, descriptor: (va: bigint) => bigint): void {
    const { levels, descriptorBytes, serves } = this.layout;
    if (serves?.(range) === false) throw new InputError(`no table can serve VA ${rangeText(range)}`);
    const [shift, count] = levels[leaf.depth];
    const end = (range.end + BigInt(leaf.size - 1)) & -BigInt(leaf.size);
    for (let va = range.start & -BigInt(leaf.size); va < end;) {
      const first = Number((va >> BigInt(shift)) % BigInt(count));
      const slots = Math.min(count - first, Number((end - va) >> BigInt(shift)));
      const table = this.tableFor(Number(root), va, leaf.depth);
      const words = Array.from({ length: slots }, (_, slot) => descriptor(va + (BigInt(slot) << BigInt(shift))));
      this.write(table + first * descriptorBytes, words);
      va += BigInt(slots) << BigInt(shift);
    }
  }

  private tableFor(root: number, va: bigint, depth: number): number {
    const { levels, descriptorBytes, tableBits, follow } = this.layout;
    let table = root;
    for (const [above, [shift, count]] of levels.slice(0, depth).entries()) {
      const slot = table + Number((va >> BigInt(shift)) % BigInt(count)) * descriptorBytes;
      const next = follow(littleEndianValue(this.memory.read(slot, descriptorBytes)));
      if (next === "leaf") throw new InputError(`VA ${hex(va, 8)} lies in a larger page that is mapped already`);
      table = next === "invalid" ? this.workspace.allocate(this.tableSize(above + 1)) : next;
      if (next === "invalid") this.write(slot, [BigInt(table) | tableBits]);
      if (!this.memory.isBacked(table, this.tableSize(above + 1))) {
        throw new InputError(`the descriptor at PA ${hex(slot, 8)} names a table that is not in memory`);
      }
    }
    return table;
  }

  private write(pa: number, descriptors: readonly bigint[]): void {
    const words =
      this.layout.descriptorBytes === 8 ? BigUint64Array.from(descriptors) : Uint32Array.from(descriptors, Number);
    this.memory.write(pa, new Uint8Array(words.buffer));
  }

  private tableSize(depth: number): number {
    return this.layout.levels[depth][1] * this.layout.descriptorBytes;
  }
}

/** The flags of a mapping's rights. No conventional format has a page that cannot be read. */
export function rightsOf({ rights = "rw-" }: Mapping): { writable: boolean; executable: boolean } {
  if (!/^r[w-][x-]$/.test(rights)) throw new InputError(`a page's rights must be r--, rw-, r-x or rwx, not ${rights}`);
  return { writable: rights[1] === "w", executable: rights[2] === "x" };
}

/** The bits whose condition holds. */
export function flags(...pairs: [condition: unknown, bits: number | bigint][]): bigint {
  return pairs.reduce((all, [condition, bits]) => (condition ? all | BigInt(bits) : all), 0n);
}
