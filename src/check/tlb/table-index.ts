import { alignDown, Entry, EntryKind, REPLICATED } from "../../mmu/entry.js";
import type { Root, TableFormat } from "../../mmu/format.js";
import { Step } from "../../mmu/walk.js";
import type { CheckedCore } from "./rules.js";
import { isGlobalLeaf, TableNode } from "./table-node.js";

export const FRAME = 0x1000;

// Tables that point at each other can describe 2^36 pages. Beyond these limits, they are not followed.
const MAX_NODES = 1 << 16;
/** Linux for x86-64 links one table at 4,096 addresses, for its ESPFIX stacks. */
const MAX_NODES_IN_FRAME = 8192;
const MAX_DESCRIPTORS_IN_TABLE = 1 << 20;
/** Scanning may read this many descriptors at once, and earns more as the guest runs. */
const SCAN_ALLOWANCE = 1 << 24;
const SCAN_PER_INSTRUCTION = 256;

/** Trees that nothing refers to are kept for a while, so that a switch back to one need not scan it again. */
const MAX_UNUSED = 256;

const GROUP_BITS = 10;
const NO_NODES: readonly TableNode[] = [];

/** Every table that matters to the TLB, found by its physical frame. It has the engine watch those frames. */
export class TableIndex {
  readonly nodes = new Set<TableNode>();
  /** The oldest first. */
  readonly unused = new Set<TableNode>();
  /** Whether a limit has kept a table out. */
  overflowed = false;
  /** Whether any table has had a replicated leaf. */
  hasReplicas = false;
  /** The instruction count at which the descriptors scanned so far are paid for. */
  paidAt = 0;
  /** Changes whenever a descriptor that points to a table does, or could without its store being seen. */
  pathVersion = 0;
  /** A range of one frame that is watched although it holds no table that walks read. */
  pinnedStart = 0;
  pinnedEnd = 0;
  /** By physical frame, in two levels. A list is never changed, so that a store can go through it as nodes come and go. */
  private frames: (readonly TableNode[])[][] = [];

  constructor(private readonly core: CheckedCore) {}

  nodesIn(pa: number): readonly TableNode[] {
    const frame = (pa / FRAME) | 0;
    const { frames } = this;
    const group = frame >> GROUP_BITS < frames.length ? frames[frame >> GROUP_BITS] : undefined;
    return group === undefined ? NO_NODES : group[frame & ((1 << GROUP_BITS) - 1)];
  }

  pin(start: number, bytes: number): void {
    const former = this.pinnedEnd > 0 ? this.pinnedStart : undefined;
    [this.pinnedStart, this.pinnedEnd] = bytes > 0 ? [start, start + bytes] : [0, 0];
    if (former !== undefined) this.updateWatch(alignDown(former, FRAME));
    if (bytes > 0) this.updateWatch(alignDown(start, FRAME));
  }

  isPinned(pa: number, bytes: number): boolean {
    return pa < this.pinnedEnd && pa + bytes > this.pinnedStart;
  }

  find(format: TableFormat, table: Entry, start: number, end: number): TableNode | undefined {
    const nodes = this.nodesIn(table.pa);
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      if (node.start === start && node.end === end && node.format === format && node.table.equals(table)) return node;
    }
    return undefined;
  }

  findRoot({ format, table, start, end }: Root): TableNode | undefined {
    return this.find(format, table, start, end);
  }

  /** The node for a root, with all that lies below it. */
  root({ format, table, start, end }: Root): TableNode | undefined {
    return table.kind === EntryKind.Table ? this.obtain(format, table, start, end) : undefined;
  }

  /** The node for a table that a descriptor under this root names, or once named. */
  below({ format, start, end }: Root, table: Entry): TableNode | undefined {
    return this.obtain(format, table, Math.max(table.va, start), Math.min(table.va + table.size, end));
  }

  /** Takes note of a descriptor's new meaning. A table that it names is scanned now only if `follow` is set. */
  update(node: TableNode, index: number, entry: Entry, follow: boolean): void {
    const former = node.children.size === 0 ? undefined : node.children.get(index);
    if (former !== undefined) this.unlink(node, index, former);
    if (node.incomplete) node.unfollowed.delete(index);
    node.version++;
    this.note(node, index, entry, follow);
  }

  /** Scans what has been linked below a node while no walk could reach it. */
  complete(node: TableNode): void {
    if (!node.incomplete) return;
    node.incomplete = false;
    if (node.forgotten) {
      node.forgotten = false;
      node.version++;
      for (const frame of framesOf(node)) this.updateWatch(frame);
      if (this.admits(node.table)) this.scan(node);
      else this.overflowed = true;
      return;
    }
    for (const child of node.children.values()) this.complete(child);
    const step = new Step();
    for (const index of node.unfollowed) {
      this.note(node, index, step.read(this.core.memory, node.format, node.table, index).entry, true);
    }
    node.unfollowed.clear();
  }

  /** Forgets a node if nothing refers to it any more. */
  collect(node: TableNode): void {
    if (!isUnused(node)) return;
    if (node.children.size === 0) return this.release(node);
    this.unused.delete(node);
    this.unused.add(node);
    for (const oldest of this.unused) {
      if (this.unused.size <= MAX_UNUSED) break;
      this.unused.delete(oldest);
      if (isUnused(oldest)) this.release(oldest);
    }
  }

  /** Stops watching a table that no walk can reach and no possible entry stands for. */
  evict(node: TableNode): void {
    for (const parent of [...node.parents]) {
      const index = parent.indexOfChildAt(node.start);
      if (parent.children.get(index) !== node) continue;
      parent.children.delete(index);
      node.parents.splice(node.parents.indexOf(parent), 1);
      parent.unfollowed.add(index);
      parent.markIncomplete();
    }
    if (isUnused(node)) this.release(node);
  }

  /** As `evict`, for a table that a walk entry of a tag that is not current still names. `complete` reads it again. */
  forget(node: TableNode): void {
    this.evict(node);
    this.pathVersion++;
    for (const [index, child] of node.children) this.unlink(node, index, child);
    node.unfollowed.clear();
    node.valid.fill(0);
    node.validCount = node.idleStores = 0;
    node.version++;
    node.forgotten = node.incomplete = true;
    for (const frame of framesOf(node)) this.updateWatch(frame);
  }

  /** Enters a node without scanning it. */
  add(node: TableNode): void {
    this.nodes.add(node);
    for (const frame of framesOf(node)) this.setNodes(frame, this.nodesIn(frame).concat(node));
  }

  /** Forgets every node. Frames stay watched. */
  reset(): void {
    this.nodes.clear();
    this.unused.clear();
    this.frames = [];
    this.pathVersion++;
  }

  private setNodes(address: number, nodes: readonly TableNode[]): void {
    const frame = (address / FRAME) | 0;
    const group = (this.frames[frame >> GROUP_BITS] ??= new Array(1 << GROUP_BITS).fill(NO_NODES));
    group[frame & ((1 << GROUP_BITS) - 1)] = nodes;
    this.updateWatch(address);
  }

  private updateWatch(frame: number): void {
    const isWanted = this.isPinned(frame, FRAME) || this.nodesIn(frame).some(({ forgotten }) => !forgotten);
    this.core.memory.watch(frame, isWanted);
  }

  private obtain(format: TableFormat, table: Entry, start: number, end: number): TableNode | undefined {
    const known = this.find(format, table, start, end);
    if (known !== undefined) {
      this.complete(known);
      return known;
    }
    if (this.core.memory.readWord(table.pa) < 0) return undefined;
    if (!this.admits(table)) {
      this.overflowed = true;
      return undefined;
    }
    const node = new TableNode(format, table.clone(), start, end);
    this.add(node);
    this.scan(node);
    return node;
  }

  private scan(node: TableNode): void {
    const { memory } = this.core;
    const { format, table } = node;
    const entry = new Entry();
    const bytes = format.descriptorBytes;
    for (let index = node.first; index <= node.last; index++) {
      const address = table.pa + index * bytes;
      const low = memory.readWord(address);
      const high = bytes === 4 ? 0 : memory.readWord(address + 4);
      if (low + high === 0 || low < 0 || high < 0) continue;
      format.decode(table, index, low, high, entry);
      this.note(node, index, entry, true);
    }
  }

  private admits(table: Entry): boolean {
    const now = this.core.instructions;
    const paidAt = Math.max(this.paidAt, now) + table.count / SCAN_PER_INSTRUCTION;
    if (paidAt - now > SCAN_ALLOWANCE / SCAN_PER_INSTRUCTION || table.count > MAX_DESCRIPTORS_IN_TABLE) return false;
    if (this.nodes.size >= MAX_NODES || this.nodesIn(table.pa).length >= MAX_NODES_IN_FRAME) return false;
    this.paidAt = paidAt;
    return true;
  }

  private note(node: TableNode, index: number, entry: Entry, follow: boolean): void {
    node.setValid(index, entry.kind !== EntryKind.Invalid);
    if (entry.kind === EntryKind.Leaf) {
      if (isGlobalLeaf(entry)) node.markGlobals();
      if (entry.attributes & REPLICATED) {
        node.stores ??= new Map();
        this.hasReplicas = true;
      }
    } else if (entry.kind === EntryKind.Table && follow) {
      const [start, end] = [Math.max(entry.va, node.start), Math.min(entry.va + entry.size, node.end)];
      const child = start < end ? this.obtain(node.format, entry, start, end) : undefined;
      if (child === undefined) return;
      node.children.set(index, child);
      child.parents.push(node);
      if (child.hasGlobals) node.markGlobals();
    } else if (entry.kind === EntryKind.Table) {
      node.unfollowed.add(index);
      node.markIncomplete();
    }
  }

  private unlink(node: TableNode, index: number, child: TableNode): void {
    node.children.delete(index);
    child.parents.splice(child.parents.indexOf(node), 1);
    this.collect(child);
  }

  private release(node: TableNode): void {
    const children = [...node.children.values()];
    if (children.length > 0 || node.incomplete) this.pathVersion++;
    node.release();
    this.nodes.delete(node);
    this.unused.delete(node);
    for (const frame of framesOf(node)) {
      const nodes = this.nodesIn(frame);
      this.setNodes(frame, nodes.length === 1 ? NO_NODES : nodes.filter((other) => other !== node));
    }
    for (const child of children) {
      child.parents.splice(child.parents.indexOf(node), 1);
      if (isUnused(child)) this.release(child);
    }
  }
}

function isUnused(node: TableNode): boolean {
  return !node.current && !node.released && node.parents.length === 0 && node.holds.length === 0;
}

/** Their physical addresses. */
function framesOf({ table, format }: TableNode): number[] {
  const frames = [alignDown(table.pa, FRAME)];
  const end = table.pa + table.count * format.descriptorBytes;
  for (let frame = frames[0] + FRAME; frame < end; frame += FRAME) frames.push(frame);
  return frames;
}
