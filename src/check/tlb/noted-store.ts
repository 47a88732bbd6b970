// The usual way to change a mapping is to store a page's descriptor, invalidate the page, and complete that. The old
// leaf would be held only to be removed again. So the latest such store is merely noted, and the leaf is held only if
// something could come to see it first.
import { Count } from "../../engine/statistics.js";
import { Entry } from "../../mmu/entry.js";
import type { Contents } from "./contents.js";
import { Change, type Invalidation } from "./history.js";
import { Grade } from "./possible.js";
import type { Rules } from "./rules.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

export class NotedStore {
  /** The table, while a store is noted. */
  private node: TableNode | undefined = undefined;
  /** The leaf that it overwrote. */
  private readonly before = new Entry();
  private index = 0;
  /** The descriptor's old and new words. */
  private readonly words = new Int32Array(4);
  private readonly moment = { pc: 0, instructions: 0, mode: 0 };
  private drains = 0;
  /** The invalidation that removes the leaf once its barriers have come. */
  private pendingInvalidation: Invalidation | undefined = undefined;

  constructor(
    private readonly contents: Contents,
    private readonly rules: Rules,
  ) {}

  /** For a leaf of the current tables that no held table stands for. The new descriptor must disagree with it. */
  note(
    node: TableNode,
    index: number,
    before: Entry,
    oldLow: number,
    oldHigh: number,
    low: number,
    high: number,
  ): void {
    const { words, moment } = this;
    const { core, barriers } = this.contents;
    this.node = node;
    this.index = index;
    this.before.copy(before);
    words[0] = oldLow;
    words[1] = oldHigh;
    words[2] = low;
    words[3] = high;
    moment.pc = core.pc;
    moment.instructions = core.instructions;
    moment.mode = core.mode;
    this.drains = barriers.drains;
    this.pendingInvalidation = undefined;
    core.system.statistics.counts[Count.NotedStores]++;
  }

  /** Comes before the possible entries see an invalidation. True if it removes the noted leaf. */
  invalidate(invalidation: Invalidation): boolean {
    if (this.node === undefined) return false;
    const { before, contents, rules } = this;
    const { operation, va, bytes, tag, drains } = invalidation;
    const matches = isGlobalLeaf(before) ? operation.globals : operation.allTags || tag === contents.own.tag;
    const isOrdinary = operation.byAddress && operation.only === undefined && !operation.immediate;
    const isInOrder = this.pendingInvalidation === undefined && (!rules.barriers || drains !== this.drains);
    if (!matches || !isOrdinary || !isInOrder || !before.overlaps(va, va + bytes)) {
      this.settle();
      return false;
    }
    if (rules.barriers) this.pendingInvalidation = invalidation;
    else this.cancel();
    return true;
  }

  /** Comes before an access is judged. */
  settleAt(va: number): void {
    if (this.node !== undefined && this.before.covers(va)) this.settle();
  }

  /** Holds the noted leaf, if it is still possible. All that reads or changes the possible entries comes here first. */
  settle(): void {
    const { node, contents, before, drains, pendingInvalidation } = this;
    if (node === undefined) return;
    const { barriers } = contents;
    if (pendingInvalidation !== undefined && !barriers.isPending(pendingInvalidation.fullDrains)) return this.cancel();
    this.node = undefined;
    const [oldLow, oldHigh, low, high] = this.words;
    const change = new Change(this.moment, node.format, node.table, this.index, oldLow, oldHigh, low, high, drains);
    if (this.rules.barriers && drains === barriers.drains) barriers.noteStore(change);
    const grade = pendingInvalidation === undefined ? Grade.Ordinary : Grade.Leaving;
    const from = { grade, pairing: contents.pairingAt(before.va), change, invalidation: pendingInvalidation };
    const leaf = contents.holdLeaf(contents.own, before, from);
    if (pendingInvalidation === undefined) return;
    leaf.inheritUse(contents.uses.leavingUse(leaf.holder?.tag as number, before, barriers.isPending));
    barriers.wantSynchronisation();
  }

  /** For a restored snapshot. */
  discard(): void {
    this.node = undefined;
  }

  private cancel(): void {
    this.node = undefined;
    this.contents.core.system.statistics.counts[Count.CancelledStores]++;
  }
}
