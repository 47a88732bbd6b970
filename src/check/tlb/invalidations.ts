// What an invalidation, and its completion, do to the possible entries.
import { Count } from "../../engine/statistics.js";
import { Entry, EntryKind, REPLICATED } from "../../mmu/entry.js";
import type { TableFormat } from "../../mmu/format.js";
import { rootFor, Step } from "../../mmu/walk.js";
import type { Contents } from "./contents.js";
import type { Disagreements } from "./disagreements.js";
import type { Invalidation } from "./history.js";
import { Grade, type Holder, NO_TAG, type Possible } from "./possible.js";
import type { Context, Operation, Rules } from "./rules.js";
import { admitAlternatives } from "./switches.js";
import type { TableNode } from "./table-node.js";

const MAX_SWEEPS = 4096;

/** An invalidation of a range for all tags, which had every barrier that it needs before it. */
interface Sweep {
  readonly operation: Operation;
  readonly bytes: number;
  readonly refills: number;
}

export class Invalidator {
  private invalidation!: Invalidation;
  /** Whether the invalidation needs barriers, and whether any is missing before it. */
  private deferred = false;
  private early = false;
  private needed = false;
  private readonly matched: Possible[] = [];
  /** By address. */
  private readonly sweeps = new Map<number, Sweep>();

  constructor(
    private readonly contents: Contents,
    private readonly disagreements: Disagreements,
    private readonly rules: Rules,
  ) {}

  /** True if it removed an entry that disagreed with the tables, or if it is `needed` anyway. */
  run(invalidation: Invalidation, needed: boolean): boolean {
    const { contents } = this;
    const { operation, tag } = invalidation;
    this.invalidation = invalidation;
    this.deferred = this.rules.barriers && operation.immediate !== true;
    this.early = this.deferred && (contents.barriers.count > 0 || contents.alternatives.length > 0);
    this.needed = needed;
    if (operation.allTags) this.removeFromAllTags();
    else this.removeFrom(tag === contents.own.tag ? contents.own : contents.holderOf(tag));
    // The global entries come last: a walk entry that has just been removed adds the global leaves that it gave.
    if (operation.globals) this.removeFrom(contents.globals);
    if (contents.alternatives.length > 0) admitAlternatives(contents, invalidation);
    this.removeUses();
    contents.trim();
    return this.needed;
  }

  /** At a synchronisation, the entries leave whose invalidation has had its DSB. */
  complete(): void {
    const { contents } = this;
    const { leaving, barriers } = contents;
    let kept = 0;
    for (let position = 0; position < leaving.length; position++) {
      const possible = leaving[position];
      if (possible.holder !== undefined && possible.grade === Grade.Leaving) {
        const { invalidation, change } = possible;
        if (invalidation ? invalidation.fullDrains === barriers.fullDrains : change?.drains === barriers.drains) {
          leaving[kept++] = possible;
          continue;
        }
        contents.remove(possible);
      }
      possible.listed = false;
    }
    while (leaving.length > kept) leaving.pop();
  }

  /** A kernel invalidates the same few pages for all tags again and again, and most tags have not run in between. */
  private removeFromAllTags(): void {
    const { contents, sweeps } = this;
    const { operation, va, bytes } = this.invalidation;
    const last = sweeps.get(va);
    const since = last?.operation === operation && last.bytes === bytes ? last.refills : -1;
    const { own, globals, holderList } = contents;
    if (since >= 0) contents.core.system.statistics.counts[Count.SkippedTags]++;
    if (since === contents.refills) return this.removeFrom(own);
    for (let position = 0; position < holderList.length; position++) {
      const holder = holderList[position];
      if (holder === own || (holder.refilledUntil > since && holder !== globals)) this.removeFrom(holder);
    }
    if (!operation.byAddress || this.early || !contents.core.system.shortcuts) return;
    if (sweeps.size === MAX_SWEEPS) sweeps.clear();
    sweeps.set(va, { operation, bytes, refills: contents.refills });
  }

  /** The fast TLB drops the pages that were used, so that their next use is seen. */
  private removeUses(): void {
    const { uses, own, holderList, core } = this.contents;
    const { operation, tag, va, bytes } = this.invalidation;
    const { allTags, globals, byAddress, only = 0 } = operation;
    uses.stamp = this.invalidation.fullDrains >>> 0;
    if (this.deferred) this.contents.lastInvalidation = this.invalidation;
    if (!byAddress && only === 0) {
      if (!allTags) uses.clear(tag);
      else for (const holder of holderList) if (holder.tag !== NO_TAG) uses.clear(holder.tag);
      if (globals) uses.clear(NO_TAG);
      if (globals) core.tlb.flush();
      else if (allTags || tag === own.tag) core.tlb.flushLocal();
      return;
    }
    const start = byAddress ? va : 0;
    const end = byAddress ? va + bytes : Infinity;
    if (globals) uses.remove(NO_TAG, start, end, only, true);
    if (!uses.mayBeTaggedIn(start, end)) return;
    if (!allTags) return uses.remove(tag, start, end, only, tag === own.tag);
    for (const holder of holderList)
      if (holder.tag !== NO_TAG) uses.remove(holder.tag, start, end, only, holder === own);
  }

  private removeFrom(holder: Holder): void {
    if (holder.isEmpty) return;
    const { matched } = this;
    const { operation, va, bytes } = this.invalidation;
    const { leaves, tables } = holder;
    const start = operation.byAddress ? va : 0;
    const end = operation.byAddress ? va + bytes : Infinity;
    if (operation.byAddress || operation.only !== undefined) {
      if (holder.touchesTables(start, end)) for (const table of [...tables]) this.narrow(table, start, end);
    } else {
      for (let position = tables.length - 1; position >= 0; position--) this.removeWhole(tables[position]);
    }
    if (operation.allWalks) for (const table of tables) this.removeWalks(table);
    if (end === Infinity) {
      for (let position = leaves.length - 1; position >= 0; position--) this.removeLeaf(leaves[position]);
    } else {
      const count = holder.leavesIn(start, end, matched);
      for (let position = 0; position < count; position++) this.removeLeaf(matched[position]);
    }
  }

  /** An entry that is already leaving is left to the earlier invalidation, unless this one acts at once. */
  private isUntouched(possible: Possible): boolean {
    return possible.holder !== undefined && (possible.grade !== Grade.Leaving || !this.deferred);
  }

  /** Removes a table's own walk entry, and splits off the leaves in the range for `removeLeaf` to find. */
  private narrow(table: Possible, start: number, end: number): void {
    const { contents, invalidation } = this;
    const node = table.node as TableNode;
    if (!this.isUntouched(table) || !node.overlaps(start, end)) return;
    if (table.live && invalidation.operation.lastLevel) {
      // Walks from the entry go on, and give again whatever the table now holds.
      if (contents.canRefill(table)) return;
    } else if (table.live && invalidation.operation.only === undefined) {
      if (contents.canRefill(table)) contents.keepGlobalsBehind(table);
      this.needed ||= this.disagreements.isStaleWalkEntry(table);
      const grade = this.escapes(table) ? Grade.ForWantOfBarrier : Grade.Leaving;
      const from = { grade, pairing: table.pairing, change: table.change, invalidation, muted: table.muted };
      table.live = false;
      if (this.deferred) contents.holdTable(table.holder as Holder, node, true, true, from, table.gone);
      if (table.live) return;
    }
    for (let index = node.firstFor(start), last = node.lastFor(end); index <= last; index++) {
      if (!node.isValid(index)) continue;
      const entry = contents.read(node, index);
      const part = entry.overlaps(start, end) ? contents.split(table, index, entry) : undefined;
      if (part?.node !== undefined) this.narrow(part, start, end);
    }
    const isSpent = node.validCount <= (table.gone?.size ?? 0) && node.validIndexes().every((i) => table.isGone(i));
    if (isSpent && !table.live) contents.remove(table);
  }

  private removeWhole(table: Possible): void {
    const { contents } = this;
    if (!this.isUntouched(table)) return;
    const keepsGlobals = this.deferred || !this.invalidation.operation.globals;
    // Where one instruction brings a tag back and invalidates it, no walk comes in between.
    const couldRefill =
      table.holder === contents.own && contents.context.enabled && contents.taggedAt !== this.invalidation.instructions;
    if (keepsGlobals && couldRefill) contents.keepGlobalsBehind(table);
    if (table.live && this.escapes(table)) return contents.regrade(table, Grade.ForWantOfBarrier, this.invalidation);
    this.needed ||= this.disagreements.exist(table);
    this.beginRemoval(table);
  }

  private removeWalks(table: Possible): void {
    const { contents } = this;
    if (!table.walks) return;
    if (table.holder === contents.own && contents.context.enabled) contents.keepGlobalsBehind(table);
    this.needed ||= table.live && this.disagreements.isStaleWalkEntry(table);
    table.live = table.walks = false;
  }

  private removeLeaf(leaf: Possible): void {
    const { contents, invalidation } = this;
    const { only } = invalidation.operation;
    const { entry } = leaf;
    if (!this.isUntouched(leaf) || (only !== undefined && (entry.attributes & only) === 0)) return;
    if (this.escapes(leaf)) return contents.regrade(leaf, Grade.ForWantOfBarrier, invalidation);
    this.needed ||= this.disagreements.exist(leaf);
    this.beginRemoval(leaf);
  }

  private beginRemoval(possible: Possible): void {
    if (this.deferred) this.contents.regrade(possible, Grade.Leaving, this.invalidation);
    else this.contents.remove(possible);
  }

  /** Whether the invalidation came too early: a walk can fetch the entry again, through an old root or an overwritten descriptor. */
  private escapes({ entry, holder }: Possible): boolean {
    if (!this.early) return false;
    const { context, alternatives, globals } = this.contents;
    const fetches = ({ enabled, tag, space }: Context, overwritten: boolean): boolean => {
      if (!enabled || (holder !== globals && holder?.tag !== tag)) return false;
      const root = rootFor(space, entry.va) ?? rootFor(space, entry.va + entry.size - 1);
      return root !== undefined && this.leadsTo(root.format, root.table, entry, overwritten);
    };
    return [context, ...alternatives].some((each) => fetches(each, true)) && !fetches(context, false);
  }

  private leadsTo(format: TableFormat, from: Entry, target: Entry, overwritten: boolean): boolean {
    if (from.equals(target) || isRunOf(from, target)) return true;
    if (from.kind !== EntryKind.Table || !from.covers(target.va)) return false;
    const { core, barriers } = this.contents;
    const spansGroup =
      target.attributes & REPLICATED && from.level === target.level && target.size > from.size / from.count;
    const group = spansGroup ? format.replicas : format.ways;
    const first = format.index(from, target.va) & -group;
    const step = new Step();
    for (let index = first; index < Math.min(first + group, from.count); index++) {
      const { entry, address } = step.read(core.memory, format, from, index);
      if (this.leadsTo(format, entry, target, overwritten)) return true;
      for (const { oldLow, oldHigh } of overwritten ? barriers.storesTo(address) : []) {
        const old = new Entry();
        format.decode(from, index, oldLow >>> 0, oldHigh >>> 0, old);
        if (this.leadsTo(format, old, target, true)) return true;
      }
    }
    return false;
  }
}

/** Whether one leaf is a run with the contiguous hint, and the other a page of it. */
function isRunOf(run: Entry, page: Entry): boolean {
  if (run.kind !== EntryKind.Leaf || (run.attributes & REPLICATED) === 0 || run.size <= page.size) return false;
  return run.attributes === page.attributes && run.covers(page.va) && run.translate(page.va) === page.pa;
}
