// Looks at the possible entries without changing them: for the end of a run, assertions and the debugger.
import { describeEntry } from "../../mmu/describe.js";
import type { Entry } from "../../mmu/entry.js";
import type { Contents } from "./contents.js";
import type { Disagreements } from "./disagreements.js";
import { Grade, NO_TAG, Possible } from "./possible.js";

export interface Range {
  readonly va: number;
  readonly size: number;
}

/** Further ranges are left out. */
const MAX_RANGES = 100_000;

/** Where the current tag's entries, or global ones, disagree with the tables: merged, and in rising order. */
export function inconsistentRanges(disagreements: Disagreements): Range[] {
  const pieces: [start: number, end: number][] = [];
  disagreements.survey((start, end) => {
    const last = pieces.at(-1);
    if (last?.[1] === start) last[1] = end;
    else pieces.push([start, end]);
    return pieces.length >= MAX_RANGES;
  });
  const merged: typeof pieces = [];
  for (const [start, end] of pieces.sort(([a], [b]) => a - b)) {
    const last = merged.at(-1);
    if (last !== undefined && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged.map(([start, end]) => ({ va: start, size: end - start }));
}

/** A possible entry that has been used, or that the current tables may no longer give. */
export interface HeldEntry extends Range {
  /** Undefined for a global entry. */
  readonly tag: number | undefined;
  /** A `table` stands for the leaves that it once gave. A `walk` entry also gives whatever the table says now. */
  readonly type: "leaf" | "walk" | "table";
  readonly entry: Entry;
  readonly text: string;
  readonly loaded: boolean;
  /** It disagrees with the tables that were last used under its tag. */
  readonly stale: boolean;
  /** An invalidation has removed it, but is not complete. */
  readonly leaving: boolean;
}

/** By address, and then by age. */
export function heldEntries(contents: Contents, disagreements: Disagreements): HeldEntry[] {
  const held = contents.holderList.flatMap(({ leaves, tables }) => [...leaves, ...tables]);
  const describe = (possible: Possible): HeldEntry => {
    const { entry, holder, node, pairing } = possible;
    return {
      va: entry.va,
      size: entry.size,
      tag: holder?.tag === NO_TAG ? undefined : holder?.tag,
      type: node === undefined ? "leaf" : possible.live ? "walk" : "table",
      entry: entry.clone(),
      text: describeEntry(pairing.root.format, entry),
      loaded: node === undefined && possible.firstUse !== undefined,
      stale: disagreements.exist(possible),
      leaving: possible.grade === Grade.Leaving,
    };
  };
  const used = contents.uses
    .list()
    .sort((a, b) => a.serial - b.serial)
    .flatMap(({ entry, format, tag, first }) => {
      const leaf = new Possible({
        root: { name: "", format, table: entry, start: 0, end: 0 },
        began: first,
        ended: Infinity,
      });
      leaf.entry.copy(entry);
      leaf.holder = contents.holderOf(tag);
      leaf.firstUse = first;
      for (let other = leaf.holder.chain(entry.va); other !== undefined; other = other.next) {
        if (other.grade !== Grade.Leaving && other.entry.equals(entry)) return [];
      }
      return leaf;
    });
  return [...held.sort((a, b) => a.serial - b.serial), ...used].sort((a, b) => a.entry.va - b.entry.va).map(describe);
}
