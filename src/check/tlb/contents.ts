import { type Entry, EntryKind, REPLICATED } from "../../mmu/entry.js";
import type { TableFormat } from "../../mmu/format.js";
import { Step } from "../../mmu/walk.js";
import type { Barriers } from "./barriers.js";
import type { Change, Invalidation, Pairing } from "./history.js";
import { copyOfGone, EVERY_INDEX, Grade, Holder, NO_TAG, Possible } from "./possible.js";
import type { Context, CheckedCore, Moment } from "./rules.js";
import { TableIndex } from "./table-index.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";
import { Uses } from "./uses.js";
import { WalkCache } from "./walk-cache.js";

// Beyond these limits entries are forgotten, which can hide a finding but cannot make one.
const MAX_ENTRIES = 1 << 18;
const MAX_ENTRIES_FOR_ONE_PAGE = 32;
const MAX_TABLES_FOR_ONE_TAG = 2048;
const MAX_SPARE = 4096;

const START: Moment = { pc: 0, instructions: 0, mode: 0 };
export const MMU_OFF: Context = { enabled: false, tag: 0, space: [] };

/** How an entry came to be possible. A `Possible` is one, and passes it on to what is split from it. */
export interface Provenance {
  readonly grade: Grade;
  readonly pairing: Pairing;
  readonly change: Change | undefined;
  readonly invalidation: Invalidation | undefined;
  readonly muted?: number;
}

/** The set of possible entries. It is what the current tables say, and besides that the held entries. */
export class Contents {
  readonly index: TableIndex;
  readonly uses: Uses;
  readonly walks = new WalkCache(this);
  context = MMU_OFF;
  /** What the registers may amount to besides `context`, until the next synchronisation. */
  alternatives: readonly Context[] = [];
  /** The last register write that changed the context, and the last that changed how its tables are read. */
  written: Moment = START;
  reconfigured: Moment = START;
  /** The instruction count at which the tag last changed. */
  taggedAt = -1;
  /** The instruction count at which the MMU last came on. */
  enabledAt = -1;
  enabledBy: Moment = START;
  /** For each root of the context. There are no nodes while the MMU is off. */
  pairings: readonly Pairing[] = [];
  roots: readonly (TableNode | undefined)[] = [];

  readonly holders = new Map<number, Holder>();
  /** The values of `holders`, the oldest first. */
  readonly holderList: Holder[] = [];
  globals = this.holderOf(NO_TAG);
  /** The held entries of the current tag. */
  own = this.holderOf(0);
  /** The entries whose invalidation is not complete, and some that have since been removed. */
  readonly leaving: Possible[] = [];
  /** The last one that needed barriers. */
  lastInvalidation: Invalidation | undefined = undefined;
  size = 0;
  serial = 0;
  /** Orders the calls of `noteRefills`. */
  refills = 0;
  /** Whether a limit has had entries forgotten. */
  overflowed = false;
  private readonly spare: Possible[] = [];
  private readonly step = new Step();

  constructor(
    readonly core: CheckedCore,
    readonly barriers: Barriers,
  ) {
    this.index = new TableIndex(core);
    this.uses = new Uses((va, size) => core.tlb.flushRange(va, size));
  }

  /** Whether the MMU has been turned on since the last synchronisation. */
  get isEnabling(): boolean {
    return this.context.enabled && this.alternatives.some(({ enabled }) => !enabled);
  }

  holderOf(tag: number): Holder {
    let holder = this.holders.get(tag);
    if (holder !== undefined) return holder;
    this.holders.set(tag, (holder = new Holder(tag)));
    this.holderList.push(holder);
    return holder;
  }

  /** Notes that walks may have added entries for a tag that is not current, or soon will not be. */
  noteRefills(holder: Holder): Holder {
    holder.refilledUntil = ++this.refills;
    return holder;
  }

  /** The index of the current root that serves `va`, or -1. */
  rootIndexAt(va: number): number {
    const { space } = this.context;
    for (let index = 0; index < space.length; index++)
      if (va >= space[index].start && va < space[index].end) return index;
    return -1;
  }

  pairingAt(va: number): Pairing {
    return this.pairings[Math.max(this.rootIndexAt(va), 0)];
  }

  /** The node of the current tables that serves the same addresses in the same way. */
  counterpartOf(node: TableNode): TableNode | undefined {
    const index = this.rootIndexAt(node.start);
    return index < 0 ? undefined : this.roots[index]?.counterpartOf(node);
  }

  /** Whether it is a walk entry of the current tag, from which walks may refill the TLB with whatever its table comes to say. */
  canRefill(table: Possible): boolean {
    return table.live && table.holder === this.own && this.context.enabled;
  }

  /** The descriptor's meaning, valid until the next call. */
  read(node: TableNode, index: number): Entry {
    return this.step.read(this.core.memory, node.format, node.table, index).entry;
  }

  /** Makes a leaf possible under a tag, or among the global entries if it is one. */
  holdLeaf(tagged: Holder, entry: Entry, from: Provenance): Possible {
    const holder = isGlobalLeaf(entry) ? this.globals : tagged;
    let rivals = 0;
    let newest: Possible | undefined;
    for (let leaf = holder.chain(entry.va); leaf !== undefined; leaf = leaf.next) {
      if (leaf.entry.va !== entry.va) continue;
      if (leaf.grade === from.grade && leaf.entry.equals(entry)) return this.attribute(leaf, from);
      rivals++;
      if (newest === undefined || leaf.serial > newest.serial) newest = leaf;
    }
    // The oldest, which `sticky` follows, stay.
    if (rivals >= MAX_ENTRIES_FOR_ONE_PAGE) this.remove(newest as Possible);
    const leaf = this.spare.pop() ?? new Possible(from.pairing);
    leaf.firstUse = this.uses.firstUse(holder.tag, entry, outlivedFlush(from));
    this.enter(holder, leaf, entry, from);
    if (leaf.firstUse === undefined && from.grade === Grade.Ordinary) this.holdLeavingUse(holder, entry, from);
    return leaf;
  }

  /** A used leaf stays in a real TLB until its invalidation is complete, which matters once the tables cease to give it. */
  private holdLeavingUse(holder: Holder, entry: Entry, { pairing, change }: Provenance): void {
    const { lastInvalidation: invalidation, barriers } = this;
    if (invalidation === undefined || !barriers.isPending(invalidation.fullDrains)) return;
    const use = this.uses.leavingUse(holder.tag, entry, barriers.isPending);
    if (use === undefined) return;
    this.holdLeaf(holder, entry, { grade: Grade.Leaving, pairing, change, invalidation }).inheritUse(use);
    barriers.wantSynchronisation();
  }

  /** `holdLeaf` for all that one descriptor gives: with the contiguous hint, its own page as well as its run. */
  holdDescriptor(tagged: Holder, format: TableFormat, index: number, entry: Entry, from: Provenance): Possible {
    const page = entry.attributes & REPLICATED ? format.unhinted?.(entry, index) : undefined;
    const leaf = this.holdLeaf(tagged, entry, from);
    if (page !== undefined) this.holdLeaf(tagged, page, from);
    return leaf;
  }

  /** Makes possible all that a table now says but for the indexes in `gone`, and itself as a walk entry if `live`. */
  holdTable(
    holder: Holder,
    node: TableNode,
    live: boolean,
    walks: boolean,
    from: Provenance,
    gone?: Set<number>,
  ): Possible {
    let table = this.tableOf(holder, node, from.grade);
    if (table === undefined) {
      table = new Possible(from.pairing);
      table.node = node;
      table.gone = copyOfGone(gone);
      node.holds.push(table);
      this.enter(holder, table, node.table, from);
    } else {
      table.gone = gone && table.gone && commonIndexes(table.gone, gone);
      this.attribute(table, from);
    }
    table.live ||= live;
    table.walks ||= walks;
    if (gone === undefined) this.index.complete(node);
    return table;
  }

  tableOf(holder: Holder, { holds }: TableNode, grade: Grade): Possible | undefined {
    for (let index = 0; index < holds.length; index++) {
      if (holds[index].holder === holder && holds[index].grade === grade) return holds[index];
    }
    return undefined;
  }

  /** Splits one descriptor off a held table: what the table stood for there, if anything, is held by itself. */
  split(table: Possible, index: number, entry: Entry, from: Provenance = table): Possible | undefined {
    if (table.isGone(index)) return undefined;
    const holder = table.holder as Holder;
    const refills = this.canRefill(table);
    if (!refills) table.setGone(index);
    if (entry.kind === EntryKind.Table) {
      const child = (table.node as TableNode).children.get(index);
      if (child === undefined || (holder === this.globals && !child.hasGlobals)) return undefined;
      return this.holdChild(holder, child, table.walks, refills, from);
    }
    if (entry.kind === EntryKind.Invalid) return undefined;
    // The global leaves behind a tag's table joined the global entries when that tag was last current.
    if (!refills && isGlobalLeaf(entry) !== (holder === this.globals)) return undefined;
    return this.holdDescriptor(holder, (table.node as TableNode).format, index, entry, from);
  }

  /** Holds a table that was reached through a descriptor. */
  holdChild(holder: Holder, child: TableNode, walks: boolean, refills: boolean, from: Provenance): Possible {
    const live = walks && (child.format.caches?.(child.table) ?? true);
    if (refills && !live && child.hasGlobals) this.holdTable(this.globals, child, false, false, from);
    return this.holdTable(holder, child, live, walks, from);
  }

  /** Whether a held entry of the current tag, or what it stands for, may lie in a range. */
  mayHoldIn(start: number, end: number): boolean {
    const { own, core } = this;
    if (own.leaves.length > 0 && own.lowest < end && own.highest > start) return true;
    for (const { node, live } of own.tables as (Possible & { node: TableNode })[]) {
      if (!node.overlaps(start, end)) continue;
      const counterpart = live ? undefined : this.counterpartOf(node);
      if (counterpart === undefined) return true;
      const [first, last] = [node.firstFor(start), node.lastFor(end)];
      if (node.differingFrom(counterpart, core.memory).some((index) => index >= first && index <= last)) return true;
    }
    return false;
  }

  /** Keeps the global leaves that a table gives now, unless the current tables give them too. */
  keepGlobals(node: TableNode, from: Provenance, counterpart = this.counterpartOf(node)): void {
    if (!node.hasGlobals || counterpart === node) return;
    if (counterpart === undefined) return void this.holdTable(this.globals, node, false, false, from);
    for (const index of node.differingFrom(counterpart, this.core.memory)) {
      const child = node.children.get(index);
      if (child === undefined) {
        const entry = this.read(node, index);
        if (isGlobalLeaf(entry)) this.holdDescriptor(this.globals, node.format, index, entry, from);
      } else if (child.hasGlobals) this.keepGlobals(child, from, counterpart.counterpartOf(child));
    }
  }

  /** Keeps the global leaves that the walk entries in a held table give now. */
  keepGlobalsBehind(table: Possible, from: Provenance = table): void {
    const node = table.node as TableNode;
    if (table.live) this.keepGlobals(node, from);
    else if (table.walks) this.keepGlobalsBelow(node, table.gone, from);
  }

  /** Gives an entry another grade, merging it with an equal one of that grade. */
  regrade(possible: Possible, grade: Grade, invalidation: Invalidation): void {
    const { pairing, change, node, entry, live, walks, gone, muted } = possible;
    const holder = possible.holder as Holder;
    if (this.hasTwin(possible, grade)) {
      const from = { grade, pairing, change, invalidation, muted };
      if (node === undefined) this.holdLeaf(holder, entry, from).inheritUse(possible.firstUse);
      else this.holdTable(holder, node, live, walks, from, gone);
      return this.remove(possible);
    }
    possible.grade = grade;
    possible.invalidation = invalidation;
    this.list(possible);
  }

  remove(possible: Possible): void {
    const { node } = possible;
    (possible.holder as Holder).remove(possible);
    this.size--;
    if (node !== undefined) {
      const last = node.holds.pop() as Possible;
      if (last !== possible) node.holds[node.holds.indexOf(possible)] = last;
      this.index.collect(node);
    } else if (this.spare.length < MAX_SPARE) this.spare.push(possible);
  }

  /** Enforces the limits. It may remove any entry, so no caller may still be using one. */
  trim(): void {
    if (this.size <= MAX_ENTRIES && this.own.tables.length + this.globals.tables.length <= MAX_TABLES_FOR_ONE_TAG)
      return;
    const oldestFirst = (entries: Possible[]): Possible[] => entries.toSorted((a, b) => a.serial - b.serial);
    const tables = oldestFirst([...this.own.tables, ...this.globals.tables]);
    let victims = tables.slice(0, tables.length - MAX_TABLES_FOR_ONE_TAG / 2);
    if (this.size > MAX_ENTRIES) {
      const all = oldestFirst(this.holderList.flatMap((holder) => [...holder.leaves, ...holder.tables]));
      victims = all.slice(0, MAX_ENTRIES / 2);
    }
    this.overflowed = true;
    for (const victim of victims) this.remove(victim);
    this.core.tlb.flush();
  }

  /** Puts an entry on the list of those that wait for barriers, if it is one. */
  list(possible: Possible): void {
    if (possible.grade !== Grade.Leaving || possible.listed) return;
    this.barriers.wantDrain();
    possible.listed = true;
    this.leaving.push(possible);
  }

  private keepGlobalsBelow(node: TableNode, gone: ReadonlySet<number> | undefined, from: Provenance): void {
    const counterpart = node.hasGlobals ? this.counterpartOf(node) : node;
    if (counterpart === node) return;
    for (const index of counterpart ? node.differingFrom(counterpart, this.core.memory) : node.children.keys()) {
      const child = node.children.get(index);
      if (child === undefined || !child.hasGlobals || gone?.has(index)) continue;
      if (child.format.caches?.(child.table) ?? true) this.keepGlobals(child, from);
      else this.keepGlobalsBelow(child, undefined, from);
    }
  }

  private hasTwin(possible: Possible, grade: Grade): boolean {
    const { node, entry } = possible;
    const holder = possible.holder as Holder;
    if (possible.grade === grade) return false;
    if (node !== undefined) return this.tableOf(holder, node, grade) !== undefined;
    for (let leaf = holder.chain(entry.va); leaf !== undefined; leaf = leaf.next) {
      if (leaf.grade === grade && leaf.entry.equals(entry)) return true;
    }
    return false;
  }

  private enter(holder: Holder, possible: Possible, entry: Entry, from: Provenance): Possible {
    possible.entry.copy(entry);
    possible.grade = from.grade;
    possible.serial = this.serial++;
    possible.pairing = from.pairing;
    possible.change = from.change;
    possible.invalidation = from.invalidation;
    possible.muted = from.muted ?? 0;
    holder.add(possible);
    this.size++;
    this.list(possible);
    return possible;
  }

  /** A store explains an entry better than none, and one to the current tables better than one to others. */
  private attribute(possible: Possible, from: Provenance): Possible {
    const keeps =
      possible.change !== undefined &&
      (from.change === undefined || (this.isCurrent(possible.pairing) && !this.isCurrent(from.pairing)));
    if (!keeps) {
      if (possible.change !== from.change) possible.muted &= from.muted ?? 0;
      possible.pairing = from.pairing;
      possible.change = from.change;
    }
    if (possible.grade === Grade.Leaving || from.invalidation !== undefined) possible.invalidation = from.invalidation;
    return possible;
  }

  private isCurrent({ root }: Pairing): boolean {
    return this.context.space.some(({ table }) => table.pa === root.table.pa);
  }
}

function commonIndexes(first: Set<number>, second: Set<number>): Set<number> | undefined {
  if (first === EVERY_INDEX) return copyOfGone(second);
  return new Set([...first].filter((index) => second.has(index)));
}

/** Whether an invalidation of its whole tag has met the entry, and left it possible for want of a barrier. */
export function outlivedFlush({ invalidation }: Provenance): boolean {
  return invalidation !== undefined && invalidation.operation.byAddress !== true;
}
