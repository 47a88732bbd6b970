// Saves the possible entries and the table index as plain values, in which nodes are known by number.
import type { AddressSpace } from "../../mmu/format.js";
import type { SavedBarriers } from "./barriers.js";
import type { Contents } from "./contents.js";
import type { Change } from "./history.js";
import { copyOfGone, NO_TAG, Possible } from "./possible.js";
import { TableNode } from "./table-node.js";
import type { SavedUses } from "./uses.js";

const CONTENTS_FIELDS = [
  "context",
  "alternatives",
  "pairings",
  "written",
  "reconfigured",
  "taggedAt",
  "enabledAt",
  "enabledBy",
  "lastInvalidation",
  "serial",
  "overflowed",
] as const;
const INDEX_FIELDS = ["overflowed", "hasReplicas", "paidAt", "pinnedStart", "pinnedEnd"] as const;
const NODE_FIELDS = [
  "validCount",
  "incomplete",
  "current",
  "hasGlobals",
  "idleStores",
  "strayStores",
  "forgotten",
] as const;

type Fields<Whole, Names extends readonly (keyof Whole)[]> = Pick<Whole, Names[number]>;

interface SavedNode extends Pick<TableNode, "format" | "table" | "start" | "end" | "valid"> {
  readonly fields: Fields<TableNode, typeof NODE_FIELDS>;
  readonly children: readonly (readonly [index: number, node: number])[];
  readonly parents: readonly number[];
  /** The serials of its entries. */
  readonly holds: readonly number[];
  readonly unfollowed: readonly number[];
  readonly stores: ReadonlyMap<number, Change> | undefined;
}

interface SavedEntry {
  readonly fields: Possible;
  readonly node: number;
  readonly gone: Set<number> | undefined;
}

export interface SavedContents {
  readonly fields: Fields<Contents, typeof CONTENTS_FIELDS>;
  readonly index: Fields<Contents["index"], typeof INDEX_FIELDS>;
  readonly barriers: SavedBarriers;
  readonly uses: SavedUses;
  readonly nodes: readonly SavedNode[];
  readonly unused: readonly number[];
  readonly roots: readonly number[];
  readonly holders: readonly { readonly tag: number; readonly space: AddressSpace; readonly entries: SavedEntry[] }[];
  /** Serials. */
  readonly leaving: readonly number[];
}

function pick<Whole, Name extends keyof Whole>(whole: Whole, names: readonly Name[]): Pick<Whole, Name> {
  const part = {} as Pick<Whole, Name>;
  for (const name of names) part[name] = whole[name];
  return part;
}

/** All but its links. There are thousands of entries, and a debugger saves them often, so no field is found by name. */
function copyFields(from: Possible): Possible {
  const copy = new Possible(from.pairing);
  copy.entry.copy(from.entry);
  copy.grade = from.grade;
  copy.serial = from.serial;
  copy.change = from.change;
  copy.invalidation = from.invalidation;
  copy.muted = from.muted;
  copy.firstUse = from.firstUse;
  copy.searchedUntil = from.searchedUntil;
  copy.live = from.live;
  copy.walks = from.walks;
  return copy;
}

export function saveContents(contents: Contents): SavedContents {
  const { index } = contents;
  const numbers = new Map<TableNode | undefined, number>([...index.nodes].map((node, number) => [node, number]));
  const numberOf = (node: TableNode | undefined): number => numbers.get(node) ?? -1;
  const saveNode = (node: TableNode): SavedNode => ({
    format: node.format,
    table: node.table,
    start: node.start,
    end: node.end,
    valid: node.valid.slice(),
    fields: pick(node, NODE_FIELDS),
    children: [...node.children].map(([position, child]) => [position, numberOf(child)]),
    parents: node.parents.map(numberOf),
    holds: node.holds.map(({ serial }) => serial),
    unfollowed: [...node.unfollowed],
    stores: node.stores && new Map(node.stores),
  });
  const saveEntry = (possible: Possible): SavedEntry => ({
    fields: copyFields(possible),
    node: numberOf(possible.node),
    gone: copyOfGone(possible.gone),
  });
  return {
    fields: pick(contents, CONTENTS_FIELDS),
    index: pick(index, INDEX_FIELDS),
    barriers: contents.barriers.save(),
    uses: contents.uses.save(),
    nodes: [...index.nodes].map(saveNode),
    unused: [...index.unused].map(numberOf),
    roots: contents.roots.map(numberOf),
    holders: contents.holderList.map(({ tag, space, leaves, tables }) => {
      return { tag, space, entries: [...leaves, ...tables].map(saveEntry) };
    }),
    leaving: contents.leaving.filter(({ holder }) => holder !== undefined).map(({ serial }) => serial),
  };
}

/** The engine's own snapshot says which frames are watched. */
export function restoreContents(contents: Contents, saved: SavedContents): void {
  const { index } = contents;
  Object.assign(contents, saved.fields);
  Object.assign(index, saved.index);
  contents.barriers.restore(saved.barriers);
  contents.uses.restore(saved.uses);
  index.reset();
  const nodes = saved.nodes.map(({ format, table, start, end }) => new TableNode(format, table, start, end));
  contents.roots = saved.roots.map((number) => nodes[number]);

  const bySerial = new Map<number, Possible>();
  contents.holders.clear();
  contents.holderList.length = 0;
  for (const { tag, space, entries } of saved.holders) {
    const holder = contents.noteRefills(contents.holderOf(tag));
    holder.space = space;
    for (const { fields, node, gone } of entries) {
      const possible = copyFields(fields);
      possible.node = node < 0 ? undefined : nodes[node];
      possible.gone = copyOfGone(gone);
      holder.add(possible);
      bySerial.set(possible.serial, possible);
    }
  }
  const entryOf = (serial: number): Possible => bySerial.get(serial) as Possible;
  contents.size = bySerial.size;
  contents.globals = contents.holderOf(NO_TAG);
  contents.own = contents.holderOf(contents.context.tag);
  for (const possible of contents.leaving.splice(0)) possible.listed = false;
  for (const serial of saved.leaving) contents.list(entryOf(serial));

  saved.nodes.forEach(({ valid, fields, children, parents, holds, unfollowed, stores }, number) => {
    const node = Object.assign(nodes[number], fields);
    node.valid.set(valid);
    for (const [position, child] of children) node.children.set(position, nodes[child]);
    for (const parent of parents) node.parents.push(nodes[parent]);
    for (const serial of holds) node.holds.push(entryOf(serial));
    for (const position of unfollowed) node.unfollowed.add(position);
    node.stores = stores && new Map(stores);
    index.add(node);
  });
  for (const number of saved.unused) index.unused.add(nodes[number]);
}
