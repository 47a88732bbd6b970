// Tells which findings are of one mistake.
import { fails, type LoggedFinding } from "../common/findings.js";

/** A finding with its call stacks. Those of one origin and one access are split where the origin's callers differ. */
export interface TracedFinding extends LoggedFinding {
  /** What tells it from other mistakes with its origin. Undefined if its origin was not traced. */
  readonly caller?: string;
  /** Whether its origin and its access have their whole stacks. */
  readonly isWhole?: boolean;
}

/** The findings of one mistake, the most telling first. */
export type Cause = readonly TracedFinding[];

const GRAVEST_FIRST = ["fault", "alarm", "tlb-stale", "tlb-barrier"];

/** The worst first, and of equals the earliest. */
export function causesOf(findings: readonly TracedFinding[]): Cause[] {
  const parents = findings.map((_, index) => index);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  const firstWith = new Map<string, number>();
  const join = (index: number, trait: string, founds: boolean): void => {
    const key = `${findings[index].suppressed} ${trait}`;
    const other = firstWith.get(key);
    if (other !== undefined) parents[rootOf(index)] = rootOf(other);
    else if (founds) firstWith.set(key, index);
  };
  findings.forEach(({ kind, severity, origin, access, caller, sharedBlame }, index) => {
    if (kind === "fault") {
      if (origin) join(index, `origin at ${origin.instructions}`, true);
      if (access) join(index, `access at ${access.instructions} ${access.pc}`, true);
    } else if (origin && caller !== undefined) {
      join(index, `${kind} ${severity} ${origin.pc} ${caller}`, true);
      const untraced = `${findings[index].suppressed} ${kind} ${severity} ${origin.pc}`;
      if (!firstWith.has(untraced)) firstWith.set(untraced, index);
    }
    if (sharedBlame !== undefined) join(index, `${kind} ${severity} ${sharedBlame}`, true);
  });
  findings.forEach(({ kind, severity, message, origin, access, caller }, index) => {
    if (kind === "fault") return;
    if (origin && caller === undefined) join(index, `${kind} ${severity} ${origin.pc}`, true);
    if (!origin && access) join(index, `${kind} ${severity} says ${message}`, true);
    // A register write that ends in a fault draws other findings on its way there.
    if (origin) join(index, `origin at ${origin.instructions}`, false);
    if (kind === "reg" && access) join(index, `access at ${access.instructions} ${access.pc}`, false);
  });

  const causes = new Map<number, TracedFinding[]>();
  findings.forEach((finding, index) => {
    const members = causes.get(rootOf(index));
    if (members) members.push(finding);
    else causes.set(rootOf(index), [finding]);
  });
  const tells = ({ isWhole, evidence }: TracedFinding): number => (isWhole ? 0 : 2) + (evidence === "loaded" ? 0 : 1);
  return [...causes.values()]
    .map((members) =>
      members.sort(
        (a, b) => Number(b.kind === "reg") - Number(a.kind === "reg") || rankOf(a) - rankOf(b) || tells(a) - tells(b),
      ),
    )
    .sort((a, b) => rankOf(a[0]) - rankOf(b[0]));
}

function rankOf(finding: TracedFinding): number {
  const place = GRAVEST_FIRST.indexOf(finding.kind);
  const level = fails(finding) ? 0 : finding.suppressed ? 2 : 1;
  return level * (GRAVEST_FIRST.length + 1) + (place < 0 ? GRAVEST_FIRST.length : place);
}
