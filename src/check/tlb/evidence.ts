// Whether ordinary hardware is likely to hold a possible entry, because an access has used it.
import { EntryKind } from "../../mmu/entry.js";
import type { Candidate } from "./candidates.js";
import { type Contents, outlivedFlush } from "./contents.js";
import { NO_TAG, type Possible } from "./possible.js";
import type { Moment } from "./rules.js";
import { isGlobalLeaf } from "./table-node.js";

/** For a leaf, whether it is held itself or a held table stands for it. */
export function firstUseOf({ uses, own }: Contents, { entry, possible }: Candidate): Moment | undefined {
  if (possible !== undefined && possible.node === undefined) return possible.firstUse;
  const tag = isGlobalLeaf(entry) ? NO_TAG : (possible?.holder ?? own).tag;
  return uses.firstUse(tag, entry, possible !== undefined && outlivedFlush(possible));
}

/** The use that brought a candidate into a real TLB. `others` are the candidates that the access meets with it. */
export function evidenceFor(
  contents: Contents,
  candidate: Candidate,
  others: readonly Candidate[],
): Moment | undefined {
  const { entry, possible } = candidate;
  if (entry.kind !== EntryKind.Leaf) return possible?.node && walkEntryUse(contents, possible);
  for (const other of others) {
    const use = other.entry.equals(entry) ? firstUseOf(contents, other) : undefined;
    if (use !== undefined) return use;
  }
  return undefined;
}

/** A walk entry was loaded along with any leaf in its range that was used while it was still in the tables. */
function walkEntryUse({ uses }: Contents, table: Possible): Moment | undefined {
  const { entry, change, pairing, holder } = table;
  const until = change?.instructions ?? pairing.ended;
  // The search reads every use, and an entry that is not removed may draw thousands of findings.
  if (table.searchedUntil !== until && holder !== undefined) {
    table.firstUse = uses.firstUseWithin(holder.tag, entry, until, outlivedFlush(table));
    table.searchedUntil = until;
  }
  return table.firstUse;
}
