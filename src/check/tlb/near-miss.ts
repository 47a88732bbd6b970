// The invalidation that came closest to removing a stale entry, and why it did not.
import { formatSize } from "../../common/format.js";
import { type Entry, EntryKind } from "../../mmu/entry.js";
import type { Blame } from "./blame.js";
import type { Contents } from "./contents.js";
import { virtualText } from "./describe.js";
import type { Invalidation } from "./history.js";
import { Grade, NO_TAG, type Possible } from "./possible.js";
import type { Cause, Rules } from "./rules.js";

export interface NearMiss {
  readonly invalidation: Invalidation;
  readonly text: string;
  /** Set if the invalidation was right, and only a barrier is missing. */
  readonly cause?: Cause;
}

/** An invalidation that ran so many instructions before the origin, or fewer, was probably meant for it. */
const JUST_BEFORE = 200;
/** One that ran later than this after it, and names something else, was probably not. */
const SOON_AFTER = 10_000;
/** In bytes. */
const NEARBY = 1 << 22;

/** For an entry that an invalidation matched. */
export function missedBarrier(
  { barriers }: Contents,
  possible: Possible | undefined,
  blame: Blame,
): NearMiss | undefined {
  const invalidation = possible?.invalidation;
  if (possible === undefined || invalidation === undefined || possible.grade === Grade.Ordinary) return undefined;
  const { name } = invalidation.operation;
  if (possible.grade === Grade.Leaving) {
    let lacking = "no ISB has followed its DSB";
    if (barriers.drains === invalidation.drains) lacking = "no DSB has followed it";
    else if (barriers.fullDrains === invalidation.fullDrains) lacking = "the DSB after it covers stores only";
    return { invalidation, text: `${name} is not complete: ${lacking}`, cause: "incomplete" };
  }
  if (possible.change?.drains === invalidation.drains) {
    const text = `${name} ran with no DSB after the store, so a walk could fetch the old descriptor again`;
    return { invalidation, text, cause: "early-after-store" };
  }
  const text = `${name} ran with no ISB after the register write, so a walk could still use the old value`;
  return { invalidation, text, cause: blame.change === undefined || possible.change ? "early-after-write" : undefined };
}

/** The stale entry for which an invalidation may have been meant. */
export interface Target {
  readonly entry: Entry;
  /** `NO_TAG` for a global entry. */
  readonly tag: number;
  readonly blame: Blame;
  /** An invalidation before this instruction count had another purpose: start-up, a switch, or an earlier change. */
  readonly since: number;
}

/** How well each reason explains a miss, the best first. */
const enum Merit {
  Dropped,
  Refetched,
  WrongTag,
  TooEarly,
  WrongAddress,
  FullFlushTooEarly,
  /** It was right for a page nearby, so the range may have been too short. */
  Neighbour,
  LaterLocalFlush,
}

/** For an entry that none matched: the one that was most likely meant for it. `known` has the oldest first. */
export function nearMiss(rules: Rules, known: readonly Invalidation[], target: Target): NearMiss | undefined {
  const { instructions } = target.blame.origin;
  const earliest = Math.max(instructions - JUST_BEFORE, target.since);
  const after = known.filter((each) => each.instructions >= instructions);
  const before = known.filter((each) => each.instructions < instructions && each.instructions >= earliest);
  let best: { merit: Merit; distance: number; invalidation: Invalidation; reason: string } | undefined;
  for (const invalidation of [...after, ...before.toReversed()]) {
    const [merit, reason = ""] = judgeMiss(rules, invalidation, target) ?? [];
    if (merit === undefined) continue;
    const distance = merit === Merit.Neighbour ? Math.abs(invalidation.va - target.entry.va) : 0;
    if (best === undefined || (merit - best.merit || distance - best.distance) < 0)
      best = { merit, distance, invalidation, reason };
  }
  return best && { invalidation: best.invalidation, text: `${best.invalidation.operation.name} ${best.reason}` };
}

function judgeMiss(
  rules: Rules,
  invalidation: Invalidation,
  { entry, tag, blame }: Target,
): [Merit, string] | undefined {
  const { operation, va, bytes, needed } = invalidation;
  const delay = invalidation.instructions - blame.origin.instructions;
  const covers = !operation.byAddress || entry.overlaps(va, va + bytes);
  const named = tag === NO_TAG ? operation.globals === true : operation.allTags === true || invalidation.tag === tag;
  if (delay < 0) {
    if (!covers || !named || needed) return undefined;
    const merit = operation.byAddress ? Merit.TooEarly : Merit.FullFlushTooEarly;
    return [merit, `came before the ${blame.change ? "store" : "register write"}`];
  }
  if (covers && named && invalidation.dropped) return [Merit.Dropped, "was ignored, as --drop-flush asked"];
  const unlinked = operation.lastLevel ? blame.change?.before : undefined;
  if (named && unlinked?.kind === EntryKind.Table && unlinked.overlaps(va, va + bytes)) {
    return [Merit.WrongTag, "is a last-level form, which leaves the cached descriptor of the unlinked table"];
  }
  if (covers && named) return [Merit.Refetched, "removed it, but a walk could fetch it again"];
  const isSoon = delay <= SOON_AFTER;
  const mistake = isSoon ? rules.misread?.(invalidation, entry, tag) : undefined;
  if (mistake !== undefined) return [Merit.WrongTag, mistake];
  if (covers && tag === NO_TAG) {
    return [isSoon ? Merit.WrongTag : Merit.LaterLocalFlush, "leaves global entries, and this one is global"];
  }
  if (covers) {
    if (!isSoon && (!operation.byAddress || needed)) return undefined;
    return [Merit.WrongTag, `named ${rules.tagName} ${invalidation.tag}; the entry has ${rules.tagName} ${tag}`];
  }
  if (!named || !isSoon || (needed && Math.abs(va - entry.va) > NEARBY)) return undefined;
  const range = `${formatSize(entry.size)} at ${virtualText(entry.va)}`;
  return [needed ? Merit.Neighbour : Merit.WrongAddress, `named ${virtualText(va)}; the entry covers ${range}`];
}
