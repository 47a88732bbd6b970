// The invalidation that came closest to removing a stale entry, and why it did not.
import { formatSize } from "../../common/format.js";
import type { Entry } from "../../mmu/entry.js";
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

/** For an entry that an invalidation matched. */
export function missedBarrier(
  { barriers }: Contents,
  possible: Possible | undefined,
  blame: Blame,
): NearMiss | undefined {
  const invalidation = possible?.invalidation;
  if (possible === undefined || invalidation === undefined || possible.grade === Grade.Firm) return undefined;
  const { name } = invalidation.operation;
  if (possible.grade === Grade.Doomed) {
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

/** For an entry of a tag, or a global one, that none matched. `recent` has the oldest first. */
export function nearMiss(
  rules: Rules,
  recent: readonly Invalidation[],
  entry: Entry,
  tag: number,
  { origin, change }: Blame,
): NearMiss | undefined {
  let best: NearMiss | undefined;
  let bestDistance = Infinity;
  const consider = (distance: number, invalidation: Invalidation, reason: string): void => {
    if (distance >= bestDistance) return;
    bestDistance = distance;
    best = { invalidation, text: `${invalidation.operation.name} ${reason}` };
  };
  const since = recent.filter(({ instructions }) => instructions >= origin.instructions);
  const before = recent.filter(
    ({ instructions: at }) => at < origin.instructions && at >= origin.instructions - JUST_BEFORE,
  );
  for (const invalidation of [...since, ...before.toReversed()]) {
    const { operation, va, bytes } = invalidation;
    const covers = !operation.byAddress || entry.overlaps(va, va + bytes);
    const named = tag === NO_TAG ? operation.globals === true : operation.allTags === true || invalidation.tag === tag;
    if (covers && named && invalidation.dropped) consider(0, invalidation, "was ignored, as --drop-flush asked");
    else if (invalidation.instructions < origin.instructions) {
      if (covers && named) consider(3, invalidation, `came before the ${change ? "store" : "register write"}`);
    } else if (covers && named) {
      consider(1, invalidation, "removed it, but a walk could fetch it again");
    } else if (covers && tag === NO_TAG) consider(2, invalidation, "leaves global entries, and this one is global");
    else if (covers) {
      const { tagName } = rules;
      consider(2, invalidation, `named ${tagName} ${invalidation.tag}; the entry has ${tagName} ${tag}`);
    } else if (named) {
      const range = `${formatSize(entry.size)} at ${virtualText(entry.va)}`;
      consider(4 + Math.abs(va - entry.va), invalidation, `named ${virtualText(va)}; the entry covers ${range}`);
    }
  }
  return best;
}
