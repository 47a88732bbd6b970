import type { Failure } from "../../check/assertions/space.js";
import type { Finding, Note } from "../../common/findings.js";

/** A failure as a finding, so that reports show it like any other. */
export function failureFinding(failure: Failure): Finding {
  const {
    kind = "assertion",
    severity = "error",
    rule,
    message,
    va,
    pa,
    expected,
    actual,
    walk = [],
    assertion,
    place,
    stage,
    cause,
    fix = cause?.fix,
  } = failure;
  const isStore = ["frame-write", "changed", "clobbered"].includes(rule);
  const notes: Note[] = [
    ...(place ? [{ label: "at", place }] : []),
    ...(assertion ? [{ label: stage ?? "assertion", text: assertion }] : []),
    ...(expected ? [{ label: isStore ? "old" : "expected", text: expected }] : []),
    ...(actual ? [{ label: isStore ? "new" : "actual", text: actual }] : []),
    ...(walk.length > 0 ? [{ label: "walk", text: walk[0], details: walk.slice(1) }] : []),
    ...(cause?.notes ?? []),
  ];
  return {
    kind,
    rule,
    severity,
    message: stage ? `the precondition does not hold: ${message}` : message,
    access: place && { ...place, va },
    origin: cause?.origin,
    notes,
    fix,
    fields: { stage, va, pa, expected, actual, assertion },
  };
}
