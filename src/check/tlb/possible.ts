import { alignDown, Entry } from "../../mmu/entry.js";
import type { AddressSpace } from "../../mmu/format.js";
import type { Change, Invalidation, Pairing } from "./history.js";
import type { Moment } from "./rules.js";
import type { TableNode } from "./table-node.js";

/** Whether barriers have a part in an entry's being possible. */
export const enum Grade {
  /** It would be possible even if barriers followed every instruction. */
  Ordinary,
  /** It entered, or outlasted an invalidation, only for want of a barrier. */
  ForWantOfBarrier,
  /** An invalidation has removed it, but is not complete. */
  Leaving,
}

/**
 * What a TLB may hold besides what the current tables say: one leaf, or one table. A table stands for all that lies
 * behind it in memory, so it must be split before any of that changes.
 */
export class Possible {
  readonly entry = new Entry();
  grade = Grade.Ordinary;
  /** Orders entries by age. */
  serial = 0;
  /** The root and tag under which a walk could fetch it. */
  pairing: Pairing;
  /** The store that took it out of those tables, if one did. */
  change: Change | undefined = undefined;
  /** If it is leaving, the invalidation that removes it once the barriers have come. Otherwise one that came too early. */
  invalidation: Invalidation | undefined = undefined;

  /** A bit for each `Difference` that it has been reported for enough. */
  muted = 0;

  /** Its first use, if it has had one. A table has it only as far as a search up to some instruction count found. */
  firstUse: Moment | undefined = undefined;
  searchedUntil = -1;

  /** For a table. */
  node: TableNode | undefined = undefined;
  /** The indexes that it does not stand for: they were split off, invalidated, or written since it last saw them. */
  gone: Set<number> | undefined = undefined;
  /** Whether the table's own descriptor is cached, as a walk entry. If not, only what it once gave may be. */
  live = false;
  /** Whether the table descriptors behind it are. */
  walks = false;

  /** Undefined once it has been removed. */
  holder: Holder | undefined = undefined;
  /** Its place in the holder's list, and in its hash chain. */
  position = 0;
  next: Possible | undefined = undefined;
  /** Whether it is on the list of leaving entries. */
  listed = false;

  constructor(pairing: Pairing) {
    this.pairing = pairing;
  }

  isGone(index: number): boolean {
    return this.gone !== undefined && this.gone.has(index);
  }

  setGone(index: number): void {
    (this.gone ??= new Set()).add(index);
  }

  /** Takes over the earlier of two first uses. */
  inheritUse(use: Moment | undefined): void {
    if (use !== undefined && use.instructions < (this.firstUse?.instructions ?? Infinity)) this.firstUse = use;
  }
}

/** As `Possible.gone`: the table stands for nothing, whatever its memory comes to hold. It is never copied. */
export const EVERY_INDEX: Set<number> = new (class extends Set<number> {
  override has(): boolean {
    return true;
  }

  override add(): this {
    return this;
  }
})();

export function copyOfGone(gone: Set<number> | undefined): Set<number> | undefined {
  return gone === undefined || gone === EVERY_INDEX ? gone : new Set(gone);
}

/** The tag of the holder of global entries. */
export const NO_TAG = -1;
const FIRST_BUCKET_BITS = 5;

/** The held entries of one tag, or the global ones. Leaves are hashed by their range. */
export class Holder {
  readonly leaves: Possible[] = [];
  readonly tables: Possible[] = [];
  /** The sizes that its leaves have, or have had since it was last empty. */
  readonly sizes: number[] = [];
  /** No leaf that it has had since it was last empty lies outside these addresses. */
  lowest = Infinity;
  highest = 0;
  /** The tables that its entries are meant to agree with while another tag is current: those last used under it. */
  space: AddressSpace = [];
  /** The value of `Contents.refills` when walks could last add to it, unless its tag is current. */
  refilledUntil = 0;
  private shift = 32 - FIRST_BUCKET_BITS;
  private buckets = new Array<Possible | undefined>(1 << FIRST_BUCKET_BITS).fill(undefined);

  constructor(readonly tag: number) {}

  get isEmpty(): boolean {
    return this.leaves.length + this.tables.length === 0;
  }

  /** The chain that has every leaf that starts at `va`, among others. */
  chain(va: number): Possible | undefined {
    return this.buckets[this.bucketOf(va)];
  }

  /** Puts the leaves that overlap a range at the start of `into`, and returns their number. */
  leavesIn(start: number, end: number, into: Possible[]): number {
    const { leaves, sizes } = this;
    let count = 0;
    if (end <= this.lowest || start >= this.highest) return count;
    for (let index = 0; index < sizes.length; index++) {
      const size = sizes[index];
      if (end - start > size && end - start > size * leaves.length) {
        for (const leaf of leaves)
          if (leaf.entry.size === size && leaf.entry.overlaps(start, end)) into[count++] = leaf;
        continue;
      }
      for (let va = alignDown(start, size); va < end; va += size) {
        for (let leaf = this.chain(va); leaf !== undefined; leaf = leaf.next) {
          if (leaf.entry.va === va && leaf.entry.size === size) into[count++] = leaf;
        }
      }
    }
    return count;
  }

  /** Whether a held table has a say in a range. False for the usual case of a former root that maps nothing there. */
  touchesTables(start: number, end: number): boolean {
    const { tables } = this;
    for (let position = 0; position < tables.length; position++) {
      const node = tables[position].node as TableNode;
      if (!node.overlaps(start, end)) continue;
      if (tables[position].live) return true;
      for (let index = node.firstFor(start), last = node.lastFor(end); index <= last; index++) {
        if (node.isValid(index)) return true;
      }
    }
    return false;
  }

  add(possible: Possible): void {
    const list = possible.node === undefined ? this.leaves : this.tables;
    possible.holder = this;
    possible.position = list.length;
    list.push(possible);
    if (possible.node !== undefined) return;
    const { va, size } = possible.entry;
    if (this.sizes[0] !== size && !this.sizes.includes(size)) this.sizes.push(size);
    if (va < this.lowest || list.length === 1) this.lowest = va;
    if (va + size > this.highest || list.length === 1) this.highest = va + size;
    if (2 * list.length <= this.buckets.length) return this.link(possible);
    this.shift -= 2;
    this.buckets = new Array<Possible | undefined>(4 * this.buckets.length).fill(undefined);
    for (const leaf of list) this.link(leaf);
  }

  remove(possible: Possible): void {
    const list = possible.node === undefined ? this.leaves : this.tables;
    const last = list.pop() as Possible;
    if (last !== possible) list[(last.position = possible.position)] = last;
    possible.holder = undefined;
    if (possible.node !== undefined) return;
    const bucket = this.bucketOf(possible.entry.va);
    let before = this.buckets[bucket] as Possible;
    if (before === possible) this.buckets[bucket] = possible.next;
    else {
      while (before.next !== possible) before = before.next as Possible;
      before.next = possible.next;
    }
    if (list.length === 0 && this.sizes.length > 1) this.sizes.length = 0;
  }

  private link(leaf: Possible): void {
    const bucket = this.bucketOf(leaf.entry.va);
    leaf.next = this.buckets[bucket];
    this.buckets[bucket] = leaf;
  }

  private bucketOf(va: number): number {
    return Math.imul((va >>> 12) ^ (va << 20) ^ (va * 2 ** -24), 0x9e3779b1) >>> this.shift;
  }
}
