// Chooses which occurrences of the findings a replay stops at.
import type { LoggedFinding, Place } from "../common/findings.js";

/** The occurrences of a finding that follow one run of its origin. */
export interface Sample {
  readonly key: string;
  readonly finding: LoggedFinding;
  readonly origin: Place | undefined;
  /** The first of them. */
  readonly access: Place | undefined;
  readonly isFirst: boolean;
  count: number;
}

/** Beyond the first of each origin, so many are traced, and only so many instructions after such a first. */
const MAX_SAMPLES = 256;
/** Of those, for the findings that share their blame with other origins. */
const MAX_SETTLED = 8;
const REACH = 300_000_000;
/** Later warnings are not worth the time: a working kernel may draw some in every boot. */
const WARNINGS_UNTIL = 1_000_000_000;
/** In place of `MAX_SAMPLES` where a suppression may name a caller, so that the exit status depends on each. */
const MAX_SAMPLES_TO_SUPPRESS = 20_000;

/** In the order of time. */
export function samplesOf(key: string, finding: LoggedFinding): Sample[] {
  const { origin, access } = finding;
  const first = { key, finding, origin, access, isFirst: true, count: finding.count };
  if (finding.occasions?.previous === undefined || !origin || !access) return [first];
  const byOrigin = new Map<number, Sample>();
  let until = finding.count;
  for (
    let each: typeof finding.occasions | undefined = finding.occasions;
    each;
    until = each.after, each = each.previous
  ) {
    const count = until - each.after + (byOrigin.get(each.origin)?.count ?? 0);
    const places = {
      origin: { ...origin, instructions: each.origin },
      access: { ...access, instructions: each.access },
    };
    byOrigin.set(each.origin, each.previous ? { key, finding, ...places, isFirst: false, count } : { ...first, count });
  }
  return [...byOrigin.values()].sort((a, b) => Number(b.isFirst) - Number(a.isFirst) || timeOf(a) - timeOf(b));
}

export function chooseSamples(all: readonly Sample[], hasSuppressions: boolean): Sample[] {
  const live = all.filter(({ finding }) => !finding.suppressed);
  const isWanted = (sample: Sample): boolean => sample.finding.severity === "error" || timeOf(sample) < WARNINGS_UNTIL;
  const firsts = new Map<string, Sample>();
  for (const sample of hasSuppressions ? live : live.filter(isWanted)) {
    const { kind, origin, access } = sample.finding;
    const key = `${kind} ${(origin ?? access)?.pc}`;
    if (sample.isFirst && !firsts.has(key) && firsts.size < MAX_SAMPLES) firsts.set(key, sample);
  }
  const leaders = new Set(firsts.values());
  const times = [...leaders].map(timeOf);
  const isNear = (sample: Sample): boolean => times.some((time) => Math.abs(timeOf(sample) - time) <= REACH);
  // Whoever calls the origin, the mistake lies elsewhere.
  const isSettled = ({ finding }: Sample): boolean => finding.sharedBlame !== undefined;
  let settled = 0;
  const others = live.filter(
    (sample) =>
      !leaders.has(sample) &&
      (hasSuppressions || (isWanted(sample) && isNear(sample) && (!isSettled(sample) || ++settled <= MAX_SETTLED))),
  );
  const most = hasSuppressions ? MAX_SAMPLES_TO_SUPPRESS : MAX_SAMPLES;
  const own = spread(
    others.filter(({ isFirst }) => isFirst),
    most,
  );
  const later = others.filter(({ isFirst }) => !isFirst).sort((a, b) => timeOf(a) - timeOf(b));
  return [...leaders, ...own, ...spread(later, most)];
}

export function timeOf({ access, origin }: { access?: Place; origin?: Place }): number {
  return (access ?? origin)?.instructions ?? Infinity;
}

/** At most so many, evenly spaced. */
function spread<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, index) => items[Math.floor((index * items.length) / most)]);
}
