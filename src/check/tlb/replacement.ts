// The textbook way to change a mapping: store a page's descriptor, invalidate the page, and complete that. Afterwards
// nothing is left of the old entry, so its steps are only noted. Any other event first has them carried out in full.
import { Entry, EntryKind } from "../../mmu/entry.js";
import type { Contents } from "./contents.js";
import type { Disagreements } from "./disagreements.js";
import { Change, type Invalidation } from "./history.js";
import { Grade, type Holder, type Possible } from "./possible.js";
import type { RepeatedWalk } from "./repeated-walk.js";
import type { TlbSetup } from "./rules.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

const MARKED = 1024;

const enum Stage {
  None,
  Stored,
  Invalidated,
  Complete,
  /** The new leaf has been used. Nothing is left to carry out. */
  Used,
}

export class Replacement {
  private stage = Stage.None;
  /** A table for which no possible entry stands, and in whose range no held table of the current tag has a say. */
  private plain: TableNode | undefined = undefined;
  private holdsWalks = false;

  /** The store. */
  private index = 0;
  private address = 0;
  private readonly words = new Int32Array(4);
  private readonly moment = { pc: 0, instructions: 0, mode: 0 };
  private drains = 0;
  private readonly before = new Entry();
  private readonly after = new Entry();
  private invalidation!: Invalidation;
  /** From the invalidation on: the old leaf, if it was held. No other overlaps it. */
  private leaf: Possible | undefined = undefined;

  /** The plain table's renewed leaves, by index. Each table's turn has marks of its own, one for each descriptor. */
  private readonly marked = new Array<Possible | undefined>(MARKED).fill(undefined);
  private firstMark = 0;
  private nextMark = 0;

  private readonly pageSize: number;
  private readonly applies: boolean;
  private readonly matched: Possible[] = [];

  constructor(
    private readonly contents: Contents,
    private readonly disagreements: Disagreements,
    private readonly setup: TlbSetup,
  ) {
    this.pageSize = 1 << setup.core.tlb.shape.pageBits;
    this.applies = !setup.options.strict && setup.options.tlb !== "off";
  }

  /** Whether the noted invalidation removed an entry that disagreed with the tables. */
  get wasNeeded(): boolean {
    return !this.disagreements.agree(this.before, this.after, this.before.va);
  }

  /** Notes a store that is about to be made, if it replaces one page's leaf. False if it needs the full treatment. */
  store(pa: number, bytes: number, oldLow: number, oldHigh: number, low: number, high: number): boolean {
    const { contents, before, after, words, moment } = this;
    const { core, host } = this.setup;
    this.settle();
    // Most stores fill an empty slot, or clear a table's memory.
    if ((oldLow | oldHigh) === 0) return false;
    let node = this.plain;
    if (node === undefined || !node.lies(pa)) node = this.findPlain(pa);
    if (node === undefined || host.trace !== undefined || contents.isFull) return false;
    const { format, table } = node;
    const offset = (pa - table.pa) | 0;
    if (bytes !== format.descriptorBytes || (offset & (bytes - 1)) !== 0) return false;
    const index = offset >> (bytes === 8 ? 3 : 2);
    const { pc } = core;
    format.decode(table, index, oldLow >>> 0, oldHigh >>> 0, before);
    if (before.kind !== EntryKind.Leaf || before.size !== this.pageSize || before.covers(pc)) return false;
    format.decode(table, index, low >>> 0, high >>> 0, after);
    if (after.kind === EntryKind.Table || after.va !== before.va || after.size !== before.size || after.equals(before))
      return false;

    this.stage = Stage.Stored;
    this.index = index;
    this.address = pa;
    words[0] = oldLow;
    words[1] = oldHigh;
    words[2] = low;
    words[3] = high;
    moment.pc = pc;
    moment.instructions = core.instructions;
    moment.mode = core.mode;
    this.drains = contents.barriers.drains;
    contents.version++;
    contents.index.update(node, index, after, true);
    node.idleStores = 0;
    core.tlb.flushPage(before.va);
    return true;
  }

  /** Notes an invalidation, if it removes the old leaf and nothing else. */
  invalidate(invalidation: Invalidation): boolean {
    if (this.stage !== Stage.Stored) return false;
    const { contents, before } = this;
    const { operation, va, bytes, tag, drains } = invalidation;
    const isDeferred = this.setup.rules.barriers;

    if (!operation.byAddress || operation.allTags || operation.only !== undefined || operation.immediate) return false;
    if (va < before.va || va + bytes > before.va + before.size || tag !== contents.own.tag) return false;
    if ((isGlobalLeaf(before) && !operation.globals) || (isDeferred && drains === this.drains)) return false;
    if (operation.allWalks && this.holdsWalks) {
      this.interrupt();
      return false;
    }
    if (!this.findOldLeaf()) return false;
    this.invalidation = invalidation;
    this.stage = isDeferred ? Stage.Invalidated : Stage.Complete;
    return true;
  }

  /** Whether an access to this address can meet only what the tables say. */
  hasCleared(va: number): boolean {
    this.heedBarriers();
    return this.stage >= Stage.Complete && this.before.covers(va);
  }

  /** After `hasCleared`: makes the walk for accesses end at the new descriptor, if that takes no reading. */
  placeWalk(walk: RepeatedWalk): boolean {
    const { words } = this;
    return (
      this.stage === Stage.Used ||
      walk.endWith((this.plain as TableNode).table, this.address, words[2], words[3], this.after)
    );
  }

  /** After `hasCleared`: the leaf for what the tables say, if one is held. It takes the old leaf's place if it can. */
  renewed(fresh: Entry): Possible | undefined {
    const { contents, leaf } = this;
    if (this.stage === Stage.Used) return leaf;
    if (leaf === undefined || isGlobalLeaf(fresh) !== isGlobalLeaf(this.before)) return void this.settle();
    this.stage = Stage.Used;
    contents.renew(leaf, fresh);
    this.marked[this.index & (MARKED - 1)] = leaf;
    leaf.mark = this.firstMark + this.index;
    return leaf;
  }

  /** Carries out what has been noted. Whatever reads the possible entries, or adds a leaf, comes here first. */
  settle(): void {
    this.heedBarriers();
    const { stage, contents, leaf } = this;
    this.stage = Stage.None;
    if (stage === Stage.Stored || stage === Stage.Invalidated) this.holdOldLeaf(stage);
    else if (stage === Stage.Complete && leaf !== undefined) contents.remove(leaf);
  }

  /** The same, before anything that may change the tables or the context. No invalidation makes a table less plain. */
  interrupt(): void {
    this.settle();
    this.plain = undefined;
  }

  private heedBarriers(): void {
    if (this.stage === Stage.Invalidated && this.contents.barriers.haveCompleted(this.invalidation.fullDrains))
      this.stage = Stage.Complete;
  }

  private holdOldLeaf(stage: Stage): void {
    const { contents, before, drains } = this;
    const { format, table } = this.plain as TableNode;
    const [oldLow, oldHigh, low, high] = this.words;
    const change = new Change(this.moment, format, table, this.index, oldLow, oldHigh, low, high, drains);
    if (this.setup.rules.barriers && drains === contents.barriers.drains) contents.barriers.noteStore(change);
    const session = contents.sessionAt(before.va);
    const leaf = contents.holdLeaf(contents.own, before, {
      grade: Grade.Firm,
      session,
      change,
      invalidation: undefined,
    });
    leaf.mark = -1;
    if (stage !== Stage.Invalidated) return;
    contents.regrade(leaf, Grade.Doomed, this.invalidation);
    if (this.invalidation.fullDrains !== contents.barriers.fullDrains) contents.barriers.wantSynchronisation();
  }

  /** False if any other entry is held for the page. */
  private findOldLeaf(): boolean {
    const { contents, index } = this;
    const leaf = this.marked[index & (MARKED - 1)];
    const isKnown = leaf?.mark === this.firstMark + index && leaf.holder !== undefined && leaf.grade === Grade.Firm;
    this.leaf = isKnown ? leaf : undefined;
    return isKnown || (this.holdsOnlyOldLeaf(contents.own) && this.holdsOnlyOldLeaf(contents.globals));
  }

  private holdsOnlyOldLeaf(holder: Holder): boolean {
    const { before, matched } = this;
    const count = holder.leavesIn(before.va, before.va + before.size, matched);
    if (count === 0) return true;
    this.leaf = matched[0];
    return count === 1 && matched[0].grade === Grade.Firm && matched[0].entry.equals(before);
  }

  private findPlain(pa: number): TableNode | undefined {
    const { context, alternatives, index, own, globals } = this.contents;
    if (!this.applies || !context.enabled || alternatives.length > 0 || index.hasReplicas || index.overflowed) return;
    let found: TableNode | undefined;
    const nodes = index.nodesIn(pa);
    for (const node of nodes) if (node.lies(pa)) found = node;
    if (found === undefined || found.format.ways > 1 || !found.reachable || found.isStoodFor) return undefined;
    for (const node of nodes) if (node !== found && node.shares(found)) return undefined;
    if (own.touchesTables(found.start, found.end) || globals.touchesTables(found.start, found.end)) return undefined;
    this.holdsWalks = own.tables.some(({ walks }) => walks) || globals.tables.some(({ walks }) => walks);
    this.firstMark = this.nextMark;
    this.nextMark += found.table.count;
    return (this.plain = found);
  }
}
