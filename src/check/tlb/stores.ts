// What a store to a page table does to the possible entries.
import type { StoreWatcher } from "../../engine/memory/physical-memory.js";
import { DIRTY, Entry, EntryKind, REPLICATED, USER_READ } from "../../mmu/entry.js";
import type { Contents, Provenance } from "./contents.js";
import { describeChange } from "./describe.js";
import { Change } from "./history.js";
import type { NotedStore } from "./noted-store.js";
import { EVERY_INDEX, Grade, type Possible } from "./possible.js";
import type { TlbSetup } from "./rules.js";
import { admitAlternatives } from "./switches.js";
import { FRAME } from "./table-index.js";
import type { Tally } from "./tally.js";
import type { UnwatchedStores } from "./unwatched-stores.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

/** A store to a frame with more nodes takes long enough for the run loop to want its turn. */
const MANY_NODES = 64;
/** A table is let go after this many stores that matter to no TLB, or more if an entry still stands for it. */
const IDLE_STORES = 64;
/** A stale walk entry is dropped once its table has been overwritten so many times. */
const STRAY_ROUNDS = 2;

export class TableWatcher implements StoreWatcher {
  /** The words that the store replaces, by their place in the frame. */
  private readonly replaced = new Int32Array(FRAME / 4);
  private readonly before = new Entry();
  private readonly after = new Entry();
  private readonly checking: boolean;
  private readonly pageSize: number;

  constructor(
    private readonly contents: Contents,
    private readonly noted: NotedStore,
    private readonly unwatched: UnwatchedStores,
    private readonly tally: Tally,
    private readonly setup: TlbSetup,
  ) {
    this.checking = setup.options.tlb !== "off";
    this.pageSize = 1 << setup.core.tlb.shape.pageBits;
  }

  needsStep(pa: number, bytes: number): boolean {
    const nodes = this.contents.index.nodesIn(pa);
    if (nodes.length > MANY_NODES || this.contents.index.isPinned(pa, bytes)) return true;
    const { pc } = this.setup.core;
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position];
      if (pc < node.start || pc >= node.end) continue;
      // A store may bring in the first replicated leaf, so its whole group counts.
      const { descriptorBytes, replicas, ways } = node.format;
      const group = Math.max(replicas, ways);
      const first = node.table.pa + (node.format.index(node.table, pc) & -group) * descriptorBytes;
      if (pa < first + group * descriptorBytes && pa + bytes > first) return true;
    }
    return this.setup.host.trace !== undefined;
  }

  beforeStore(pa: number, bytes: number): void {
    const { memory } = this.setup.core;
    if (bytes > 8 && !this.setup.rules.barriers) this.evictUnneeded(pa);
    const offset = pa & (FRAME - 1);
    const last = ((offset + bytes - 1) >> 2) | 1;
    for (let word = (offset >> 2) & ~1; word <= last; word++)
      this.replaced[word] = memory.readWord(pa - offset + 4 * word);
  }

  afterStore(pa: number, bytes: number): void {
    const { contents } = this;
    const nodes = contents.index.nodesIn(pa);
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position];
      const shift = node.format.descriptorBytes === 8 ? 3 : 2;
      const offset = (pa - node.table.pa) | 0;
      const first = Math.max(offset >> shift, node.first);
      const last = Math.min((offset + bytes - 1) >> shift, node.last);
      if (first > last || node.forgotten) continue;
      node.idleStores++;
      for (let index = first; index <= last && !node.released; index++) this.storeTo(node, index);
      if (node.idleStores > IDLE_STORES && node.idleStores % IDLE_STORES === 1) this.letGo(node);
    }
    if (contents.index.isPinned(pa, bytes)) this.setup.onWatchedStore?.();
    if (contents.alternatives.length > 0 && this.checking) {
      admitAlternatives(contents);
      this.setup.core.tlb.flush();
    }
    contents.trim();
  }

  private storeTo(node: TableNode, index: number): void {
    const { contents, before, after } = this;
    const { core, rules, host } = this.setup;
    const { format, table } = node;
    const isWide = format.descriptorBytes === 8;
    const address = table.pa + index * format.descriptorBytes;
    const word = (address & (FRAME - 1)) >> 2;
    const oldLow = this.replaced[word];
    const oldHigh = isWide ? this.replaced[word + 1] : 0;
    const low = core.memory.readWord(address) | 0;
    const high = isWide ? core.memory.readWord(address + 4) | 0 : 0;
    if (low === oldLow && high === oldHigh) return;
    format.decode(table, index, oldLow >>> 0, oldHigh >>> 0, before);
    format.decode(table, index, low >>> 0, high >>> 0, after);
    if (before.kind === EntryKind.Table || format.ways > 1) contents.index.pathVersion++;
    const wasValid = before.kind !== EntryKind.Invalid;
    if (!wasValid && after.kind === EntryKind.Invalid) return;

    const reachable = node.reachable;
    if (reachable) this.tally.tableStores++;
    this.noted.settle();
    if (reachable && this.mayOnlyNote(node, oldLow)) {
      this.noted.note(node, index, before, oldLow, oldHigh, low, high);
      contents.index.update(node, index, after, true);
      node.idleStores = 0;
      return core.tlb.flushPage(before.va);
    }
    const { barriers } = contents;
    const change = new Change(core, format, table, index, oldLow, oldHigh, low, high, barriers.drains);
    if (before.equals(after)) return this.keepMeaning(node, change, reachable);
    host.trace?.({ topic: "mmu", kind: "table-store", text: describeChange(change) });
    if (wasValid && rules.barriers) barriers.noteStore(change);

    const wasCacheable = !this.checking || !this.swapsUnaccessed(oldLow) || this.isHeld(node, index);
    const refills = this.checking && this.keepForHeldTables(node, change, wasCacheable);
    if (reachable && this.checking && wasCacheable) this.keepForCurrentTables(node, change);
    contents.index.update(node, index, after, reachable || refills);
    node.stores?.set(index, change);
    node.strayStores = refills && !reachable ? node.strayStores + 1 : 0;
    if (node.strayStores > STRAY_ROUNDS * table.count) this.dropWalkEntries(node);
    if (!reachable && !refills) return;
    node.idleStores = 0;
    if (after.kind === EntryKind.Table) this.unwatched.admitAtLink(node.children.get(index));
    if (wasValid) core.tlb.flushRange(before.va, before.size);
    const widens = (after.attributes & REPLICATED) !== 0 || format.ways > 1;
    if (widens || (refills && after.kind !== EntryKind.Invalid)) core.tlb.flushRange(after.va, after.size);
  }

  /** Whether the store moves or unmaps one page, and nothing but the current tables gave that. */
  private mayOnlyNote(node: TableNode, oldLow: number): boolean {
    const { contents, before, after } = this;
    const { core, host, accessed } = this.setup;
    if (before.kind !== EntryKind.Leaf || before.size !== this.pageSize || !core.system.shortcuts) return false;
    const isMoved = after.kind === EntryKind.Leaf && after.size === before.size && after.pa !== before.pa;
    if (!(isMoved || after.kind === EntryKind.Invalid) || node.stores !== undefined || node.format.ways > 1)
      return false;
    if (accessed !== undefined && (oldLow & accessed.bit) === 0 && accessed.isSwap()) return false;
    return this.checking && host.trace === undefined && contents.alternatives.length === 0 && !node.isStoodFor;
  }

  /** Whether the guest is about to learn that no TLB can have taken the old descriptor (Intel SDM, 4.10.2.3). */
  private swapsUnaccessed(oldLow: number): boolean {
    const { accessed } = this.setup;
    return accessed !== undefined && oldLow !== 0 && (oldLow & accessed.bit) === 0 && accessed.isSwap();
  }

  /** Whether the old entry is possible whatever its accessed bit says, as it is once software has cleared that. */
  private isHeld(node: TableNode, index: number): boolean {
    const { contents, before } = this;
    const child = node.children.get(index);
    if (child !== undefined) return contents.tableOf(contents.own, child, Grade.Ordinary) !== undefined;
    let leaf = (isGlobalLeaf(before) ? contents.globals : contents.own).chain(before.va);
    while (leaf !== undefined && !leaf.entry.equals(before)) leaf = leaf.next;
    return leaf !== undefined;
  }

  /** For a store that changed only software bits, or accessed and dirty bits that the walker must then set again. */
  private keepMeaning(node: TableNode, change: Change, reachable: boolean): void {
    const { contents, before, after } = this;
    const { core, rules, options, accessed } = this.setup;
    if (accessed !== undefined && this.checking && change.oldLow & ~change.newLow & accessed.bit) {
      this.keepForHeldTables(node, change, true);
      if (reachable) this.keepForCurrentTables(node, change);
    }
    if (!rules.hardwareUpdates || !reachable) return;
    core.tlb.flushRange(before.va, before.size);
    if (!options.strict || !this.checking || before.kind !== EntryKind.Leaf) return;
    if (before.attributes & ~after.attributes & DIRTY) {
      contents.holdLeaf(contents.own, before, this.provenance(change, Grade.Ordinary)).entry.attributes |= DIRTY;
    }
  }

  private keepForCurrentTables(node: TableNode, change: Change): void {
    const { contents, before, after } = this;
    const { own } = contents;
    if (before.kind === EntryKind.Leaf) {
      const from = this.provenance(change, Grade.Ordinary, node);
      contents.holdDescriptor(own, node.format, change.index, before, from);
    } else if (before.kind === EntryKind.Table) {
      const child = node.children.get(change.index);
      if (child !== undefined)
        contents.holdChild(own, child, true, true, this.provenance(change, Grade.Ordinary, node));
    } else if (this.setup.rules.barriers && (this.setup.options.strict || !isUserLeaf(after))) {
      // Until the barriers, a walk may still find the descriptor invalid.
      contents.holdLeaf(own, before, this.provenance(change, Grade.Leaving, node));
    }
  }

  /** Splits the old descriptor off every held table that stands for it. True if a walk entry leads to it now. */
  private keepForHeldTables(node: TableNode, change: Change, wasCacheable: boolean): boolean {
    const { contents, before } = this;
    this.splitDownTo(node);
    let refills = false;
    for (let position = 0; position < node.holds.length; position++) {
      const table = node.holds[position];
      const { grade, pairing, invalidation, muted } = table;
      refills ||= contents.canRefill(table) || (table.walks && this.canRefillFromAbove(node));
      const from = table.change === undefined ? { grade, pairing, change, invalidation, muted } : table;
      if (!wasCacheable && !contents.canRefill(table)) table.setGone(change.index);
      if (wasCacheable && contents.split(table, change.index, before, from) !== undefined) node.idleStores = 0;
    }
    return refills;
  }

  /** For a table whose own descriptor cannot be cached. */
  private canRefillFromAbove(node: TableNode): boolean {
    if (node.format.caches === undefined) return false;
    return node.parents.some((parent) => {
      return parent.holds.some((table) => this.contents.canRefill(table)) || this.canRefillFromAbove(parent);
    });
  }

  /** Gives the node an entry of its own wherever a held table above it stands for it. */
  private splitDownTo(node: TableNode): void {
    const { parents } = node;
    for (let position = 0; position < parents.length; position++) {
      const parent = parents[position];
      this.splitDownTo(parent);
      const { holds } = parent;
      if (holds.length === 0) continue;
      const index = parent.indexOfChildAt(node.start);
      for (let held = 0; held < holds.length; held++) this.contents.split(holds[held], index, node.table);
    }
  }

  /** A freed table that now holds data would give a new leaf at every store. Those that it has given stay. */
  private dropWalkEntries(node: TableNode): void {
    const { contents } = this;
    for (const table of node.holds.filter((held) => contents.canRefill(held))) {
      contents.keepGlobalsBehind(table);
      table.live = table.walks = false;
      contents.overflowed = true;
    }
    node.strayStores = 0;
  }

  /** Stops watching a table whose memory seems to have been reused, once what it stands for has entries of its own. */
  private letGo(node: TableNode): void {
    const { contents } = this;
    if (node.released) return;
    this.noted.settle();
    if (node.reachable || this.canRefillFromAbove(node)) return void (node.idleStores = 0);
    this.splitDownTo(node);
    if (node.holds.some((table) => contents.canRefill(table) || (table.live && this.isAlternative(table)))) return;
    const valid = node.validIndexes();
    const standsForSome = (table: Possible): boolean => valid.some((index) => !table.isGone(index));
    // Clearing a table word by word must not cost the stores their place in the blame.
    if (node.idleStores <= node.table.count && node.holds.some(standsForSome)) return;
    for (const table of [...node.holds]) {
      for (const index of valid) contents.split(table, index, contents.read(node, index));
      if (table.live) table.gone = EVERY_INDEX;
      else contents.remove(table);
    }
    if (node.holds.length > 0) contents.index.forget(node);
    else contents.index.evict(node);
  }

  /** Whether walks may still use the entry's tag, because the register write that left it has not taken effect. */
  private isAlternative({ holder }: Possible): boolean {
    return this.contents.alternatives.some(({ tag }) => tag === holder?.tag);
  }

  /** A store of many descriptors to a table that no TLB cares about is its memory being freed or reused. */
  private evictUnneeded(pa: number): void {
    const { index } = this.contents;
    for (const node of index.nodesIn(pa)) if (!node.released && !node.reachable && !node.isStoodFor) index.evict(node);
  }

  private provenance(change: Change, grade: Grade, node?: TableNode): Provenance {
    const pairing = this.contents.pairingAt(Math.max(this.before.va, node?.start ?? 0));
    return { grade, pairing, change, invalidation: undefined };
  }
}

function isUserLeaf({ kind, attributes }: Entry): boolean {
  return kind === EntryKind.Leaf && (attributes & USER_READ) !== 0;
}
