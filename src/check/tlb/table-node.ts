import { type Entry, EntryKind, GLOBAL } from "../../mmu/entry.js";
import { lastIndex } from "../../mmu/enumerate.js";
import type { TableFormat, TableMemory } from "../../mmu/format.js";
import { Step } from "../../mmu/walk.js";
import type { Change } from "./history.js";
import type { Possible } from "./possible.js";

/** A comparison with another node, which holds while neither has changed. */
interface Difference {
  readonly version: number;
  readonly otherVersion: number;
  readonly indexes: readonly number[];
}

const MAX_DIFFERENCES = 32;

/** One table, at one place in the virtual address space. Address spaces that share a table there share its node. */
export class TableNode {
  /** The indexes that serve its addresses. */
  readonly first: number;
  readonly last: number;
  /** Where those descriptors lie in physical memory. */
  private readonly firstAddress: number;
  private readonly endAddress: number;
  /** A bit for each valid descriptor, and their number. */
  readonly valid: Int32Array;
  validCount = 0;
  /** By index. */
  readonly children = new Map<number, TableNode>();
  readonly parents: TableNode[] = [];
  /** The possible entries that stand for this table. */
  readonly holds: Possible[] = [];
  /** Indexes of table descriptors that no walk could reach when they were stored, and that have not been followed. */
  readonly unfollowed = new Set<number>();
  /** Whether it, or a node below it, has any of those. */
  incomplete = false;
  /** Whether it is a root of the current address space. */
  current = false;
  released = false;
  /** Whether it is no longer watched, because its memory has been put to another use. It then seems empty. */
  forgotten = false;
  /** Whether a global leaf has ever been in it or below it. */
  hasGlobals = false;
  /** The last store to each descriptor, kept once the table has held a replicated leaf. */
  stores: Map<number, Change> | undefined = undefined;
  /** How many stores in a row have mattered to no TLB. Many mean that its memory has been put to another use. */
  idleStores = 0;
  /** How many stores in a row have reached it only through a stale walk entry. */
  strayStores = 0;
  /** Counts changes of what its descriptors say. */
  version = 0;
  private differences: Map<TableNode, Difference> | undefined = undefined;

  /** It serves the addresses from `start` up to, but not including, `end`. */
  constructor(
    readonly format: TableFormat,
    readonly table: Entry,
    readonly start: number,
    readonly end: number,
  ) {
    this.first = format.index(table, start);
    this.last = lastIndex(format, table, end);
    this.firstAddress = table.pa + this.first * format.descriptorBytes;
    this.endAddress = table.pa + (this.last + 1) * format.descriptorBytes;
    this.valid = new Int32Array((table.count + 31) >>> 5);
  }

  /** Whether a walk from the current address space comes here. */
  get reachable(): boolean {
    if (this.current) return true;
    const { parents } = this;
    for (let index = 0; index < parents.length; index++) if (parents[index].reachable) return true;
    return false;
  }

  /** Whether a held table is this one, or lies above it. */
  get isStoodFor(): boolean {
    if (this.holds.length > 0) return true;
    const { parents } = this;
    for (let index = 0; index < parents.length; index++) if (parents[index].isStoodFor) return true;
    return false;
  }

  /** Whether one of the descriptors that serve it lies at a physical address. */
  lies(pa: number): boolean {
    return pa >= this.firstAddress && pa < this.endAddress;
  }

  isValid(index: number): boolean {
    return (this.valid[index >>> 5] & (1 << index)) !== 0;
  }

  setValid(index: number, valid: boolean): void {
    if (valid === this.isValid(index)) return;
    this.valid[index >>> 5] ^= 1 << index;
    this.validCount += valid ? 1 : -1;
  }

  /** Whether a counterpart has a valid descriptor where this has none. */
  lacksAnyOf({ valid }: TableNode): boolean {
    return valid.some((bits, word) => (bits & ~this.valid[word]) !== 0);
  }

  validIndexes(): number[] {
    const indexes: number[] = [];
    for (let word = 0; word < this.valid.length; word++) {
      for (let bits = this.valid[word]; bits !== 0; bits &= bits - 1) {
        indexes.push(32 * word + 31 - Math.clz32(bits & -bits));
      }
    }
    return indexes;
  }

  /** How many neighbouring descriptors, in an aligned group, may have a say on one address. */
  get group(): number {
    return this.stores === undefined ? this.format.ways : Math.max(this.format.ways, this.format.replicas);
  }

  /** The first and the last index whose descriptor may cover an address, or an address up to `end`. */
  firstFor(va: number): number {
    return va <= this.start ? this.first : Math.max(this.format.index(this.table, va) & -this.group, this.first);
  }

  lastFor(end: number): number {
    return end >= this.end ? this.last : Math.min(this.format.index(this.table, end - 1) | (this.group - 1), this.last);
  }

  overlaps(start: number, end: number): boolean {
    return start < this.end && end > this.start;
  }

  /** The index that leads to the child which serves `va`, or -1. */
  indexOfChildAt(va: number): number {
    const { ways } = this.format;
    const first = this.format.index(this.table, va) & -ways;
    for (let index = first; index < first + ways; index++) {
      const child = this.children.get(index);
      if (child !== undefined && va >= child.start && va < child.end) return index;
    }
    return -1;
  }

  /** The node, this or one below, that serves the same addresses as `other` in the same way, whatever it says. */
  counterpartOf(other: TableNode): TableNode | undefined {
    if (other.start < this.start || other.end > this.end || other.format !== this.format) return undefined;
    const { table } = this;
    if (table.level !== other.table.level)
      return this.children.get(this.indexOfChildAt(other.start))?.counterpartOf(other);
    const alike = table.count === other.table.count && table.attributes === other.table.attributes;
    return alike && table.va === other.table.va && table.size === other.table.size ? this : undefined;
  }

  /** The valid descriptors for which a counterpart says something else. */
  differingFrom(other: TableNode, memory: TableMemory): readonly number[] {
    const known = this.differences?.get(other);
    if (known?.version === this.version && known.otherVersion === other.version) return known.indexes;
    const [ours, theirs] = [new Step(), new Step()];
    const bytes = this.format.descriptorBytes;
    const sameWord = (offset: number): boolean =>
      memory.readWord(this.table.pa + offset) === memory.readWord(other.table.pa + offset);
    const indexes = this.validIndexes().filter((index) => {
      if (sameWord(index * bytes) && (bytes === 4 || sameWord(index * bytes + 4))) return false;
      ours.read(memory, this.format, this.table, index);
      return !ours.entry.equals(theirs.read(memory, this.format, other.table, index).entry);
    });
    if (this.differences === undefined || this.differences.size === MAX_DIFFERENCES) this.differences = new Map();
    this.differences.set(other, { version: this.version, otherVersion: other.version, indexes });
    return indexes;
  }

  markGlobals(): void {
    if (this.hasGlobals) return;
    this.hasGlobals = true;
    for (const parent of this.parents) parent.markGlobals();
  }

  markIncomplete(): void {
    if (this.incomplete) return;
    this.incomplete = true;
    for (const parent of this.parents) parent.markIncomplete();
  }

  /** Lets go of other nodes, so that a cache keeps no chain of released ones alive. */
  release(): void {
    this.released = true;
    this.children.clear();
    this.differences = undefined;
  }
}

export function isGlobalLeaf(entry: Entry): boolean {
  return entry.kind === EntryKind.Leaf && (entry.attributes & GLOBAL) !== 0;
}
