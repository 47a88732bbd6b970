// What a run found, explained: each finding with its call stacks and its cause.
import { fails, type Place } from "../common/findings.js";
import type { Machine } from "../machines/machine.js";
import { type Cause, causesOf, type TracedFinding } from "./causes.js";
import { chooseSamples, type Sample, samplesOf, timeOf } from "./occasions.js";
import type { Witness } from "./witness.js";

export interface Verdict {
  /** In the order of their first occurrence. */
  readonly findings: readonly TracedFinding[];
  readonly causes: readonly Cause[];
  readonly failed: boolean;
}

/** Replays the run as far as its findings need. A run with none, or only with suppressed ones, is not replayed. */
export function reachVerdict({ findings: log }: Machine, witness: Witness): Verdict {
  const hasSuppressions = log.suppresses.unused !== undefined;
  const kept = [...log.keyed].filter(
    ([, { unlessResumed, access }]) => !(unlessResumed && access && witness.hasResumed(access)),
  );
  const samples = witness.withStores(kept).map(([key, finding]) => samplesOf(key, finding));
  witness.visit(chooseSamples(samples.flat(), hasSuppressions), hasSuppressions);

  const withStack = <Kind extends Place>(place: Kind | undefined): Kind | undefined => {
    const stack = witness.sightOf(place)?.stack;
    return place && stack ? { ...place, stack } : place;
  };
  const trace = (sample: Sample): TracedFinding => {
    const { finding, origin, access } = sample;
    const described = (finding.changedByte === undefined && witness.descriptionOf(sample)) || finding;
    const traced = {
      ...described,
      origin: described.origin && withStack(described === finding ? origin : described.origin),
      access:
        described.access &&
        withStack(described === finding && access ? { ...described.access, ...access } : described.access),
      notes: described.notes?.map((note) =>
        note.label === "missed" ? { ...note, place: withStack(note.place) } : note,
      ),
      count: sample.count,
      uncounted: finding.uncounted,
      caller: witness.sightOf(origin)?.caller,
      isWhole: [origin, access].every((place) => place === undefined || witness.sightOf(place)?.isWhole),
    };
    return { ...traced, suppressed: finding.suppressed || log.suppresses(traced) };
  };
  const [firsts, splits]: TracedFinding[][] = [[], []];
  for (const ofOne of samples) {
    const [first, ...others] = split(ofOne, trace, witness);
    firsts.push(first);
    splits.push(...others);
  }
  const findings = splits.length === 0 ? firsts : [...firsts, ...splits].sort((a, b) => timeOf(a) - timeOf(b));
  return { findings, causes: causesOf(findings), failed: log.omittedErrors > 0 || findings.some(fails) };
}

/** One finding for each of the origin's callers, and for the occurrences that are suppressed apart from those that are not. */
function split(
  samples: readonly Sample[],
  trace: (sample: Sample) => TracedFinding,
  witness: Witness,
): TracedFinding[] {
  const parts = new Map<string, TracedFinding>();
  const add = (part: TracedFinding, key = `${part.caller} ${part.suppressed}`): void => {
    const known = parts.get(key);
    parts.set(key, known ? { ...known, count: known.count + part.count } : part);
  };
  const [{ finding }] = samples;
  let untraced = 0;
  for (const sample of samples) {
    if (sample.isFirst || witness.sightOf(sample.origin)) add(trace(sample));
    else untraced += sample.count;
  }
  if (untraced === 0 && !finding.lostOccasions) return [...parts.values()];
  // What was not traced may have had other callers, so a suppression by caller cannot cover it.
  const [host] = [...parts].find(([, part]) => part.suppressed === finding.suppressed) ?? [];
  add({ ...finding, count: host === undefined ? Math.max(untraced, 1) : untraced }, host ?? "");
  return [...parts.values()];
}
