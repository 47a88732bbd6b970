// Where possible entries differ from the tables, whether or not anything uses them.
import { alignDown, DIRTY, type Entry, EntryKind, GLOBAL, REPLICATED } from "../../mmu/entry.js";
import { mappings } from "../../mmu/enumerate.js";
import type { AddressSpace } from "../../mmu/format.js";
import { rootFor, Step, Walk } from "../../mmu/walk.js";
import type { Contents } from "./contents.js";
import type { Holder, Possible } from "./possible.js";
import { WalkCache } from "./walk-cache.js";
import type { Rules } from "./rules.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

/** Told of a range in which an entry, which `possible` is or stands for, disagrees. True stops the search. */
export type Found = (start: number, end: number, entry: Entry, possible: Possible) => boolean;

const stop: Found = () => true;
/** How many descriptors one invalidation may look at to tell whether it was needed, and one survey in all. */
const QUICK_LOOK = 4096;
const LONG_LOOK = 1 << 22;

export class Disagreements {
  private readonly walk = new Walk();
  private readonly leafWalks: WalkCache;
  private readonly steps: Step[] = [];
  private readonly ignored: number;
  private budget = 0;
  private possible!: Possible;
  private space: AddressSpace = [];
  private found = stop;

  constructor(
    private readonly contents: Contents,
    private readonly rules: Rules,
  ) {
    this.leafWalks = new WalkCache(contents);
    this.ignored = DIRTY | REPLICATED | (rules.conflicts ? 0 : GLOBAL);
  }

  exist(possible: Possible): boolean {
    this.budget = QUICK_LOOK;
    return this.search(possible, stop);
  }

  isStaleWalkEntry({ entry, holder }: Possible): boolean {
    return !this.walk.run(this.contents.core.memory, this.spaceOf(holder as Holder), entry.va).passes(entry);
  }

  /** Goes through the current tag's entries and the global ones. */
  survey(found: Found): void {
    const { own, globals } = this.contents;
    this.budget = LONG_LOOK;
    for (const possible of [...own.leaves, ...globals.leaves, ...own.tables, ...globals.tables]) {
      if (this.search(possible, found)) return;
    }
  }

  /** Whether a TLB could hold both leaves, which cover `va`, to no ill effect. */
  agree(held: Entry, fresh: Entry, va: number): boolean {
    return (
      fresh.kind === held.kind &&
      held.translate(va) === fresh.translate(va) &&
      ((held.attributes ^ fresh.attributes) & ~this.ignored) === 0 &&
      (held.hasSizeOf(fresh) || !this.rules.conflicts)
    );
  }

  spaceOf(holder: Holder): AddressSpace {
    const { context, own, globals } = this.contents;
    return holder === own || holder === globals || holder.space.length === 0 ? context.space : holder.space;
  }

  private search(possible: Possible, found: Found): boolean {
    this.possible = possible;
    this.found = found;
    this.space = this.spaceOf(possible.holder as Holder);
    const { node, entry } = possible;
    if (node === undefined) return entry.kind === EntryKind.Leaf && this.searchLeaf(entry);
    const root = rootFor(this.space, node.start);
    return this.searchTable(node, root && this.contents.index.findRoot(root)?.counterpartOf(node), possible.live, 0);
  }

  private searchLeaf(leaf: Entry): boolean {
    const end = leaf.va + leaf.size;
    for (let va = leaf.va, next; va < end && this.budget-- > 0; va = next) {
      const { result, root } = this.leafWalks.walk(va, this.space);
      if (root === undefined) next = Math.min(this.space.find(({ start }) => start > va)?.start ?? end, end);
      else if (result.size === 1) next = this.nextMapped(va, end);
      else {
        const slot = result.attributes & REPLICATED ? result.size / root.format.replicas : result.size;
        next = Math.min(alignDown(va, slot) + slot, end);
      }
      if (!this.agree(leaf, result, va) && this.found(va, next, leaf, this.possible)) return true;
    }
    return false;
  }

  /** For a fault that does not tell how far it reaches. */
  private nextMapped(va: number, end: number): number {
    for (const { start } of mappings(this.contents.core.memory, this.space, { start: va + 1, end })) return start;
    return end;
  }

  private searchTable(node: TableNode, counterpart: TableNode | undefined, live: boolean, depth: number): boolean {
    if (counterpart === node) return false;
    const { contents, possible } = this;
    const { memory } = contents.core;
    const isGlobal = possible.holder === contents.globals;
    if (isGlobal && !node.hasGlobals) return false;
    const refills = live && possible.holder === contents.own;
    if (this.steps.length === depth) this.steps.push(new Step());
    const indexes = counterpart ? node.differingFrom(counterpart, memory) : node.validIndexes();
    for (let position = 0; position < indexes.length && this.budget-- > 0; position++) {
      const index = indexes[position];
      if (depth === 0 && possible.isGone(index)) continue;
      const child = node.children.get(index);
      if (child !== undefined) {
        const childLive = live || (possible.walks && (node.format.caches?.(child.table) ?? true));
        if (this.searchTable(child, counterpart?.counterpartOf(child), childLive, depth + 1)) return true;
        continue;
      }
      const { entry } = this.steps[depth].read(memory, node.format, node.table, index);
      if (entry.kind === EntryKind.Leaf && (refills || isGlobalLeaf(entry) === isGlobal) && this.searchLeaf(entry))
        return true;
    }
    if (!live) return false;
    if (counterpart === undefined || node.forgotten || node.lacksAnyOf(counterpart)) return this.searchHoles(node);
    this.budget -= counterpart.validCount;
    return false;
  }

  /** A walk entry denies what its table leaves unmapped. */
  private searchHoles(node: TableNode): boolean {
    const { memory } = this.contents.core;
    const { format, table } = node;
    const enter = (): boolean => this.budget-- > 0;
    for (const { start, end } of mappings(memory, this.space, { start: node.start, end: node.end, enter })) {
      for (let va = start, next; va < end; va = next) {
        if (this.budget-- <= 0) return false;
        const { result, depth } = this.walk.resume(memory, format, table, va);
        next = result.size === 1 ? end : Math.min(result.va + result.size, end);
        if (result.kind === EntryKind.Invalid && depth === 1 && this.found(va, next, table, this.possible)) return true;
      }
    }
    return false;
  }
}
