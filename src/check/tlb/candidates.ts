// The possible entries that an access can meet.
import { DIRTY, Entry, EntryKind, REPLICATED } from "../../mmu/entry.js";
import { Step, Walk } from "../../mmu/walk.js";
import type { Contents } from "./contents.js";
import { Grade, type Holder, type Possible } from "./possible.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

export const enum Source {
  /** The entry is held, or a held table stands for it. */
  Held,
  /** A walk entry leads to it now. An invalid one stands for the walk entry's denial. */
  WalkEntry,
  /** Another descriptor of its group in the current tables gives it. */
  Replica,
  /** It can be met only because a register write has not been synchronised. */
  OldRegisters,
}

export class Candidate {
  readonly entry = new Entry();
  source = Source.Held;
  possible: Possible | undefined = undefined;

  /** Whether it stands for the invalid descriptor that a new one has replaced, with no barriers since. */
  get isUnpublished(): boolean {
    return this.possible?.entry.kind === EntryKind.Invalid;
  }

  /** Whether barriers after every instruction would do away with it. */
  get forWantOfBarrier(): boolean {
    return (
      this.source === Source.OldRegisters || (this.possible !== undefined && this.possible.grade !== Grade.Ordinary)
    );
  }
}

/** Walks the tables for an address, and gathers the other possible entries that cover it. It changes nothing, and allocates little. */
export class Candidates {
  /** The walk of the current tables. */
  walk = new Walk();
  /** The first `count` are meaningful. */
  readonly all: Candidate[] = [];
  count = 0;
  /** The ordinary held leaf that equals what the tables say, if one is held. It is no candidate. */
  same: Possible | undefined = undefined;
  /** Whether the rest of the fast TLB's page would give the same. */
  uniform = true;

  private va = 0;
  private start = 0;
  private end = 0;
  private readonly untranslated = new Walk();
  private readonly other = new Walk();
  private readonly step = new Step();
  private readonly leaves: Possible[] = [];

  constructor(
    private readonly contents: Contents,
    private readonly pageSize: number,
  ) {}

  get list(): Candidate[] {
    return this.all.slice(0, this.count);
  }

  /** Walks the tables, and gathers nothing. */
  look(va: number): Entry {
    const { context } = this.contents;
    const walk = context.enabled ? this.contents.walks.walk(va, context.space) : this.untranslated.bypass(va);
    const { result } = (this.walk = walk);
    this.count = 0;
    this.same = undefined;
    this.uniform = result.size >= this.pageSize;
    return result;
  }

  gather(va: number): Entry {
    const { contents } = this;
    const { context, alternatives } = contents;
    const fresh = this.look(va);
    this.va = va;
    this.start = va - (va & (this.pageSize - 1));
    this.end = this.start + this.pageSize;
    if (context.enabled) {
      if (!contents.own.isEmpty) this.gatherFrom(contents.own, Source.Held);
      if (!contents.globals.isEmpty) this.gatherFrom(contents.globals, Source.Held);
      if (contents.index.hasReplicas) this.gatherReplicas();
    }
    if (alternatives.length > 0) this.gatherAlternatives();
    return fresh;
  }

  /** The deepest node of the current tables on the way to an address. */
  nodeAt(va: number): TableNode | undefined {
    const { contents } = this;
    const root = contents.rootIndexAt(va);
    let node = root < 0 ? undefined : contents.roots[root];
    for (let depth = 1; depth < this.walk.depth && node !== undefined; depth++) {
      node = node.children.get(node.indexOfChildAt(va));
    }
    return node;
  }

  private gatherAlternatives(): void {
    const { contents, va } = this;
    const { context, alternatives, core } = contents;
    for (let position = 0; position < alternatives.length; position++) {
      const { enabled, tag, space } = alternatives[position];
      if (!enabled) {
        if (context.enabled) this.add(this.other.bypass(va).result, Source.OldRegisters, undefined);
        continue;
      }
      // What those registers map was added to the held entries when they were written.
      if (tag !== context.tag || !context.enabled) this.gatherFrom(contents.holderOf(tag), Source.OldRegisters);
      if (!context.enabled) this.gatherFrom(contents.globals, Source.OldRegisters);
      if (space === context.space && context.enabled) continue;
      const { result } = this.other.run(core.memory, space, va);
      if (result.kind === EntryKind.Invalid) this.add(result, Source.OldRegisters, undefined);
      if (result.size < this.pageSize) this.uniform = false;
    }
  }

  private gatherFrom(holder: Holder, source: Source): void {
    const { start, end, leaves } = this;
    const fresh = this.walk.result;
    const count = holder.leaves.length === 0 ? 0 : holder.leavesIn(start, end, leaves);
    for (let position = 0; position < count; position++) {
      const leaf = leaves[position];
      const isSame = leaf.grade === Grade.Ordinary && source === Source.Held && leaf.entry.equals(fresh);
      if (isSame) this.same = leaf;
      if (!isSame || leaf.entry.attributes & ~fresh.attributes & DIRTY) this.add(leaf.entry, source, leaf);
    }
    const { tables } = holder;
    for (let position = 0; position < tables.length; position++) {
      const table = tables[position];
      const node = table.node as TableNode;
      if (node.overlaps(start, end)) this.gatherBehind(table, node, table.live, source);
    }
  }

  private gatherBehind(table: Possible, node: TableNode, live: boolean, source: Source): void {
    const { contents, start, end, step, walk } = this;
    const { format } = node;
    if (walk.root?.format === format && this.isOnWalk(node)) return;
    if (live && node.start <= this.va && this.va < node.end) {
      const { result } = this.other.resume(contents.core.memory, format, node.table, this.va);
      const isDenial = result.kind === EntryKind.Invalid;
      if (isDenial || this.other.depth > 1) this.add(result, source === Source.Held ? Source.WalkEntry : source, table);
      if (result.size < this.pageSize) this.uniform = false;
    }
    const isGlobal = table.holder === contents.globals;
    for (let index = node.firstFor(start), last = node.lastFor(end); index <= last; index++) {
      if (!node.isValid(index) || (!live && node === table.node && table.isGone(index))) continue;
      const { entry } = step.read(contents.core.memory, format, node.table, index);
      if (entry.kind === EntryKind.Leaf) {
        if (live) this.add(entry, source === Source.Held ? Source.WalkEntry : source, table);
        else if (isGlobalLeaf(entry) === isGlobal) this.add(entry, source, table);
        continue;
      }
      const child = node.children.get(index);
      if (child === undefined || !child.overlaps(start, end)) continue;
      this.gatherBehind(table, child, live || (table.walks && (format.caches?.(child.table) ?? true)), source);
    }
  }

  private isOnWalk({ table, start, end }: TableNode): boolean {
    return start <= this.start && end >= this.end && this.walk.passes(table);
  }

  /** A large page's entry covers the address, whichever descriptor of the group it was loaded from. */
  private gatherReplicas(): void {
    const { va, contents } = this;
    const root = contents.rootIndexAt(va);
    let node = root < 0 ? undefined : contents.roots[root];
    for (; node !== undefined; node = node.children.get(node.indexOfChildAt(va))) {
      if (node.stores === undefined) continue;
      for (let index = node.firstFor(va), last = node.lastFor(va + 1); index <= last; index++) {
        const entry = contents.read(node, index);
        if (entry.attributes & REPLICATED && !entry.equals(this.walk.result))
          this.add(entry, Source.Replica, undefined);
      }
    }
  }

  private add(entry: Entry, source: Source, possible: Possible | undefined): void {
    if (!entry.overlaps(this.start, this.end)) return;
    if (entry.size < this.pageSize) this.uniform = false;
    if (!entry.covers(this.va)) return;
    if (this.count === this.all.length) this.all.push(new Candidate());
    const candidate = this.all[this.count++];
    candidate.entry.copy(entry);
    candidate.source = source;
    candidate.possible = possible;
  }
}
