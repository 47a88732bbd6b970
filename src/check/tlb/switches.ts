// What a write to a translation register does to the possible entries.
import { EntryKind } from "../../mmu/entry.js";
import type { Root } from "../../mmu/format.js";
import { Walk } from "../../mmu/walk.js";
import type { Contents, Provenance } from "./contents.js";
import { type Change, type Invalidation, momentOf } from "./history.js";
import { Grade, type Holder } from "./possible.js";
import type { Context, Moment } from "./rules.js";
import type { TableNode } from "./table-node.js";

const MAX_UNDRAINED_AT_SWITCH = 64;

/** Makes a context current. With `checking`, all that the former one gave stays possible. */
export function switchTo(contents: Contents, context: Context, checking: boolean, flushes: boolean): void {
  const { index, context: former, pairings, roots, own } = contents;
  const now = momentOf(contents.core);
  const sameTag = context.tag === former.tag;
  contents.context = context;
  contents.written = now;
  if (context.enabled && !former.enabled) [contents.enabledAt, contents.enabledBy] = [now.instructions, now];
  contents.pairings = context.space.map((root) => {
    const earlier = sameTag ? pairings.find((pairing) => pairing.root.table.pa === root.table.pa) : undefined;
    if (earlier === undefined) return { root, began: now, ended: Infinity };
    if (earlier.root.format !== root.format || earlier.root.end !== root.end) contents.reconfigured = now;
    return earlier.root === root ? earlier : { root, began: earlier.began, ended: Infinity };
  });
  for (const node of roots) if (node !== undefined) node.current = false;
  contents.roots = context.space.map((root) => (context.enabled ? index.root(root) : undefined));
  for (const node of contents.roots) if (node !== undefined) node.current = true;
  contents.noteRefills(own);
  if (!sameTag) {
    contents.own = contents.holderOf(context.tag);
    contents.taggedAt = now.instructions;
  }

  const keepsRefilling = sameTag && former.enabled && context.enabled;
  if (checking && former.enabled) {
    if (!keepsRefilling) for (const table of own.tables) contents.keepGlobalsBehind(table);
    pairings.forEach(({ root, began }, position) => {
      const node = roots[position];
      if (keepsRefilling && node?.current) return;
      const pairing = { root, began, ended: now.instructions };
      holdRoot(contents, own, node, { grade: Grade.Ordinary, pairing, change: undefined, invalidation: undefined });
    });
  }
  if (checking && former.space.some((root) => !hasFormatOf(context, root))) endWalksOfOtherFormats(contents);
  if (checking && context.enabled) resume(contents, contents.own, flushes);
  for (const node of roots) if (node !== undefined) index.collect(node);
}

/**
 * Lets in what walks can still fetch under the contexts that have not been synchronised away. It has to run again
 * whenever the tables change or entries leave.
 */
export function admitAlternatives(contents: Contents, invalidation?: Invalidation): void {
  const { context, index } = contents;
  for (const { enabled, tag, space } of contents.alternatives) {
    if (!enabled) continue;
    const holder = contents.noteRefills(contents.holderOf(tag));
    const isCurrentTag = context.enabled && tag === context.tag;
    for (const table of isCurrentTag ? [] : [...holder.tables]) {
      if (table.grade === Grade.Leaving) continue;
      const from = {
        grade: Grade.ForWantOfBarrier,
        pairing: table.pairing,
        change: table.change,
        invalidation,
        muted: table.muted,
      };
      if (table.live && table.gone !== undefined) contents.holdTable(holder, table.node as TableNode, true, true, from);
      contents.keepGlobalsBehind(table, from);
    }
    for (const root of space) {
      const node = index.root(root);
      if (isCurrentTag && node?.current) continue;
      const from = {
        grade: Grade.ForWantOfBarrier,
        pairing: {
          root,
          began: contents.written,
          ended: contents.written.instructions,
          whileEnabling: contents.isEnabling,
        },
        change: undefined,
        invalidation,
      };
      const ordinary = node && contents.tableOf(holder, node, Grade.Ordinary);
      if (node !== undefined && ordinary !== undefined && ordinary.gone === undefined) contents.keepGlobals(node, from);
      else holdRoot(contents, holder, node, from);
    }
  }
}

/**
 * Whether the current context, just switched to, gives every global leaf in a range as the former one did, and meets
 * no further entries there. Then those may stay in the fast TLB, as they would in a real one.
 */
export function keepsGlobals(
  contents: Contents,
  formerRoots: Contents["roots"],
  start: number,
  end: number,
  accessedBit = 0,
): boolean {
  for (const node of formerRoots) {
    const counterpart = node && !node.released ? contents.counterpartOf(node) : undefined;
    if (node === undefined || counterpart === undefined) return false;
    if (counterpart === node) continue;
    const [first, last] = [node.firstFor(start), node.lastFor(end)];
    for (const index of node.differingFrom(counterpart, contents.core.memory)) {
      if (index >= first && index <= last) return false;
    }
    if (accessedBit !== 0 && !needsNoMarking(contents, counterpart, first, last, accessedBit)) return false;
  }
  return !contents.index.hasReplicas && !contents.index.overflowed && !contents.mayHoldIn(start, end);
}

/** Whether walks through these descriptors would set no accessed or dirty bit in them. */
function needsNoMarking(
  { core }: Contents,
  node: TableNode,
  first: number,
  last: number,
  accessedBit: number,
): boolean {
  const { table, format, children } = node;
  for (let index = first; index <= last; index++) {
    if (!node.isValid(index)) continue;
    const isAccessed = (core.memory.readWord(table.pa + index * format.descriptorBytes) & accessedBit) !== 0;
    if (!isAccessed || !children.has(index)) return false;
  }
  return true;
}

/** Until a DSB, a walk under a new context may fetch the values that stores have replaced. */
export function admitUndrained(contents: Contents): void {
  admitReplaced(contents, contents.barriers.latest(MAX_UNDRAINED_AT_SWITCH));
}

/** Lets in the old values of those stores that a walk can reach, since the last switch or since the store at `link`. */
export function admitReplaced(contents: Contents, stores: readonly Change[], link?: Moment): void {
  const changes = stores.toSorted((a, b) => a.table.level - b.table.level);
  const walk = new Walk();
  for (const { enabled, tag, space } of [contents.context, ...contents.alternatives]) {
    const holder = contents.noteRefills(contents.holderOf(tag));
    for (const change of enabled ? changes : []) {
      const { before, table } = change;
      const { root } = walk.run(contents.core.memory, space, before.va);
      const isCached = holder.tables.some(
        ({ live, grade, entry }) => live && grade !== Grade.Leaving && entry.equals(table),
      );
      if (root?.format !== change.format || !(isCached || walk.passes(table))) continue;
      const pairing = { root, began: link ?? contents.written, ended: Infinity, beganByLink: link !== undefined };
      const from = { grade: Grade.ForWantOfBarrier, pairing, change, invalidation: undefined };
      const child = before.kind === EntryKind.Table ? contents.index.below(root, before) : undefined;
      if (child !== undefined) contents.keepGlobalsBehind(contents.holdChild(holder, child, true, true, from));
      else if (before.kind === EntryKind.Leaf)
        contents.holdDescriptor(holder, change.format, change.index, before, from);
    }
  }
}

/** A root is a register's value and no descriptor, so it is never a walk entry. */
function holdRoot(contents: Contents, holder: Holder, node: TableNode | undefined, from: Provenance): void {
  const { table } = from.pairing.root;
  if (table.kind === EntryKind.Leaf) contents.holdLeaf(holder, table, from);
  if (node === undefined) return;
  contents.holdTable(holder, node, false, hasFormatOf(contents.context, from.pairing.root), from);
  contents.keepGlobals(node, from);
}

function hasFormatOf({ space }: Context, { format }: Root): boolean {
  return space.length === 0 || space.some((root) => root.format === format);
}

/**
 * A walk reads a table as the controls now say, even if it starts from a walk entry. So what is held under earlier
 * controls stands only for the leaves that it has given: a descriptor with a bit that is now reserved never joins them.
 */
function endWalksOfOtherFormats({ holderList, context }: Contents): void {
  for (const { tables } of holderList) {
    for (const table of tables) if (!hasFormatOf(context, table.pairing.root)) table.live = table.walks = false;
  }
}

/**
 * The tag is current again, so walks may start from its cached table descriptors, unless the same instruction `flushes`
 * them. Tables that the current roots reach need no entry.
 */
function resume(contents: Contents, holder: Holder, flushes: boolean): void {
  const { tables } = holder;
  for (let position = tables.length - 1; position >= 0; position--) {
    const table = tables[position];
    const node = table.node as TableNode;
    if (contents.counterpartOf(node) === node) contents.remove(table);
    else if (table.live && !flushes) {
      table.gone = undefined;
      contents.index.complete(node);
    }
  }
}
