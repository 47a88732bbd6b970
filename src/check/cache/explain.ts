// The words of a cache-stale finding.
import type { Finding, FindingAccess, Note, Place } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Moment } from "../tlb/rules.js";
import { type CachedFrame, LINE, type Maintenance, Needs } from "./frame.js";
import { describeSweep, type PartialSweep } from "./sweeps.js";

export interface StaleUse {
  readonly rule: "instruction" | "walk" | "data";
  readonly access: FindingAccess & { readonly va: bigint };
  /** The first stale byte, and those of its needs that matter to this use. */
  readonly pa: number;
  readonly needs: number;
  readonly frame: CachedFrame;
  /** What makes the read or the walk non-cacheable. */
  readonly why?: string;
  /** The latest operations on any address. */
  readonly lastClean: Maintenance | undefined;
  readonly lastInvalidation: Maintenance | undefined;
  readonly sweeps: readonly PartialSweep[];
}

const FIXES = {
  instruction: "after the store, for each 64-byte line: DCCMVAU; then dsb; ICIMVAU for each line, or ICIALLU; dsb; isb",
  walk: "after the store: DCCMVAC on the descriptor; dsb. Or make walks write-back cacheable, as the tables are mapped",
  data: "after the store, for each 64-byte line: DCCMVAC or DCCIMVAC; then dsb. Or clean every set and way of both levels",
  lost: "clean the line as it is invalidated (DCCIMVAC, DCCISW), or keep other data out of the buffer's 64-byte lines",
};

export function placeOf({ pc, instructions, mode }: Moment): Place {
  return { pc: BigInt(pc), instructions, mode };
}

/** The first step that a byte lacks. */
export function describeNeeds(needs: number): string {
  if (needs & Needs.Rewrite) return "its dirty line was invalidated without a clean";
  if (needs & (Needs.CleanToUnification | Needs.CleanToCoherency)) return "it may still be dirty in the data cache";
  if (needs & (Needs.BarrierAfterUnification | Needs.BarrierAfterCoherency)) return "no DSB has followed its clean";
  if (needs & Needs.Invalidation) return "the instruction cache may still hold its old value";
  if (needs & Needs.BarrierAfterInvalidation) return "no DSB has followed its invalidation";
  return "no ISB has followed its invalidation and the DSB";
}

export function explainStale(use: StaleUse): Finding {
  const { rule, access, pa, needs, frame, why } = use;
  const [va, byte] = [`VA ${hex(access.va, 8)}`, `PA ${hex(pa, 8)}`];
  const subject = {
    instruction: `the fetch at ${va} may get an old instruction`,
    walk: `the walk for ${va} may read an old descriptor`,
    data: `the read of ${va} may get old data`,
  }[rule];
  const origin = placeOf(frame.firstStore);
  const missed = nearMiss(use);
  return {
    kind: "cache-stale",
    rule,
    severity: "error",
    evidence: "possible",
    message: `${subject}: a store changed ${byte}, and ${describeNeeds(needs)}`,
    access,
    origin,
    changedByte: pa,
    notes: [
      { label: "stored", place: origin, details: ["this is the first store to the page; a later one may be to blame"] },
      ...(missed ? [missed] : []),
      { label: "used", place: access, details: why === undefined ? [] : [why] },
    ],
    fix: FIXES[needs & Needs.Rewrite ? "lost" : rule],
  };
}

function nearMiss({ pa, needs, frame, sweeps, ...latest }: StaleUse): Note | undefined {
  const isAboutClean = (needs & (Needs.Unification | Needs.Coherency | Needs.Rewrite)) !== 0;
  const [near, last] = isAboutClean
    ? [frame.lastClean, latest.lastClean]
    : [frame.lastInvalidation, latest.lastInvalidation];
  const operation =
    last !== undefined && last.pa === undefined && last.instructions > (near?.instructions ?? -1)
      ? last
      : (near ?? last);
  if (operation === undefined || operation.instructions < frame.firstStore.instructions) return undefined;
  const note = (text: string): Note => ({
    label: "missed",
    place: placeOf(operation),
    text: `${operation.name} ${text}`,
  });
  if (operation.dropped) return note("was ignored, as --drop-flush asked");
  if (needs & Needs.Rewrite) return note("discards dirty data");
  const isDirty = (needs & (Needs.CleanToUnification | Needs.CleanToCoherency)) !== 0;
  if (!isDirty && (isAboutClean || !(needs & Needs.Invalidation))) {
    return note(needs === Needs.Synchronisation ? "has its DSB, but no ISB after that" : "has no DSB after it");
  }
  const line = pa - (pa % LINE);
  if (operation.pa !== undefined && operation.pa !== line) {
    const short = operation.pa + LINE === line ? ": the range ends one line early" : "";
    return note(`is for the line at PA ${hex(operation.pa, 8)}, not the one at PA ${hex(line, 8)}${short}`);
  }
  if (!isAboutClean) return note("came before the store was cleaned and a DSB had completed that");
  const sweep = operation.pa === undefined ? sweeps.find(({ cleans }) => cleans) : undefined;
  if (sweep !== undefined) return { ...note(describeSweep(sweep)), place: placeOf(sweep.last) };
  const isUnified = (frame.needsAt(pa & 0xfff) & Needs.CleanToUnification) === 0;
  return note(isUnified ? "took it only to the point of unification, which is level 2" : "came before the store");
}
