// `import "lookaside/vitest"` adds these matchers to vitest's `expect`. docs/library.md is their manual.
import { expect } from "vitest";
import type { Emulator } from "./library/emulator.js";
import { isAdvisory } from "./common/findings.js";
import { findingText } from "./report/finding-text.js";
import type { FindingReport } from "./report/json.js";
import { painter } from "./report/style.js";
import {
  checkFields,
  type Fields,
  fieldsText,
  type Mismatch,
  missingFault,
  missingFinding,
} from "./testing/expectations.js";
import { problemText } from "./testing/text.js";

/** Each is for `expect(machine)`. */
export interface LookasideMatchers<Result = unknown> {
  /** The assertion holds now: anything of docs/assertions.md, such as `unmapped 0x1000..+4K * r0 = 0`. */
  toHold(assertion: string): Result;
  /** It has drawn no finding, not even a warning, and no contract was broken. */
  toBeClean(): Result;
  /** A finding has these fields: those of the JSON report, and `at`, `origin`, `va`, `pa` and `text`. */
  toHaveFinding(fields: Fields): Result;
  /** The guest took such a fault, perhaps with these `at`, `va` and `count`. */
  toHaveFault(name: string, fields?: Fields): Result;
}

declare module "vitest" {
  // The parameter must be declared just as vitest declares it.
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-explicit-any
  interface Matchers<T = any> extends LookasideMatchers<T> {}
}

interface Outcome {
  readonly pass: boolean;
  message(): string;
}

const plain = painter(false);

function machineOf(received: unknown): Emulator {
  if (typeof (received as Emulator | undefined)?.check === "function") return received as Emulator;
  throw new TypeError("this matcher is for a machine, as `await createMachine(...)` gives it");
}

function noneOf(findings: readonly FindingReport[], otherwise: string): Outcome {
  return {
    pass: findings.length === 0,
    message: () => findings.map((finding) => findingText(finding, plain)).join("\n\n") || otherwise,
  };
}

function met(mismatch: Mismatch | undefined, otherwise: string): Outcome {
  return { pass: !mismatch, message: () => (mismatch ? problemText(mismatch, plain) : otherwise) };
}

expect.extend({
  toHold: (received: unknown, assertion: string) =>
    noneOf(machineOf(received).check(assertion), `expected ${assertion} not to hold`),
  toBeClean: (received: unknown) =>
    noneOf(
      machineOf(received).findings.filter((finding) => !finding.suppressed && !isAdvisory(finding)),
      "expected a finding",
    ),
  toHaveFinding(received: unknown, fields: Fields) {
    const machine = machineOf(received);
    checkFields("toHaveFinding", fields);
    return met(missingFinding(machine, machine.findings, fields), `expected no finding with ${fieldsText(fields)}`);
  },
  toHaveFault(received: unknown, name: string, fields: Fields = {}) {
    checkFields("toHaveFault", fields);
    return met(missingFault(machineOf(received), name, fields), `expected no ${name} ${fieldsText(fields)}`);
  },
});
