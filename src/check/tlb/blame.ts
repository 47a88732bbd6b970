// Which instruction is to blame for a possible entry.
import { EntryKind, UNTRANSLATED } from "../../mmu/entry.js";
import type { Walk } from "../../mmu/walk.js";
import { type Candidate, Source } from "./candidates.js";
import type { Contents } from "./contents.js";
import { firstUseOf } from "./evidence.js";
import type { Change } from "./history.js";
import { Grade } from "./possible.js";
import type { Cause, Moment } from "./rules.js";
import { isGlobalLeaf, type TableNode } from "./table-node.js";

export interface Blame {
  readonly origin: Moment;
  /** The origin, if it is a store. */
  readonly change?: Change;
  /** Why the entry differs from the tables. */
  readonly cause: Cause;
}

/** A tag that stays with a root for no more instructions than this is only passing through. */
const IN_PASSING = 32;

/** `walk` is the fresh walk for the address at which the candidate is met. */
export function blame(contents: Contents, candidate: Candidate, walk: Walk): Blame {
  const { entry, source, possible } = candidate;
  if (source === Source.OldRegisters) {
    if (!contents.isEnabling) return { origin: contents.written, cause: "unsynchronised" };
    return { origin: contents.enabledBy, cause: entry.attributes & UNTRANSLATED ? "unsynchronised" : "early-enable" };
  }
  if (possible?.pairing.whileEnabling) return { origin: possible.pairing.began, cause: "early-enable" };
  const position = contents.rootIndexAt(walk.va);
  if (position < 0) return { origin: contents.written, cause: "switch" };
  const { root, began } = contents.pairings[position];
  if (possible === undefined) {
    const change = lastStoreToGroup(contents.roots[position], walk.va);
    return { origin: change ?? began, change, cause: "replicas" };
  }

  const { change, pairing } = possible;
  const sameRoot = pairing.root.table.pa === root.table.pa;
  // A kernel makes the same change to a global entry in every address space.
  const sameChange = (): boolean => isGlobalLeaf(entry) && change?.after.equals(walk.result) === true;
  if (change !== undefined && (sameRoot || walk.passes(change.table) || sameChange())) {
    const isNew = source === Source.Held && entry.kind === EntryKind.Invalid;
    const isUndrained = possible.grade === Grade.ForWantOfBarrier && pairing.began.instructions > change.instructions;
    const late = pairing.beganByLink ? "early-link" : "undrained";
    return { origin: change, change, cause: isNew ? "unpublished" : isUndrained ? late : "store" };
  }
  if (sameRoot && (pairing.root.format !== root.format || pairing.root.end !== root.end)) {
    return { origin: contents.reconfigured, cause: "controls" };
  }
  const inPassing = pairing.ended - pairing.began.instructions <= IN_PASSING && !firstUseOf(contents, candidate);
  return { origin: began, cause: inPassing && !isGlobalLeaf(entry) ? "polluted" : "switch" };
}

function lastStoreToGroup(node: TableNode | undefined, va: number): Change | undefined {
  if (node === undefined) return undefined;
  let last = lastStoreToGroup(node.children.get(node.indexOfChildAt(va)), va);
  for (let index = node.firstFor(va); index <= node.lastFor(va + 1); index++) {
    const change = node.stores?.get(index);
    if (change !== undefined && change.instructions >= (last?.instructions ?? 0)) last = change;
  }
  return last;
}
