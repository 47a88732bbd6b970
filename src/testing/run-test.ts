import { InputError } from "../common/errors.js";
import type { Emulator } from "../library/emulator.js";
import type { FindingReport, NoteReport } from "../report/json.js";
import { Attempt, type Limits } from "./attempt.js";
import type { Problem, TestResult } from "./results.js";
import type { Test } from "./test-file.js";

export interface TestSettings extends Omit<Limits, "interrupt"> {
  /** The interrupt to raise at each instruction boundary in turn. It has no number if it is ARM's pin. */
  readonly sweep?: { readonly number?: number };
}

export type Verdict = Pick<TestResult, "status" | "instructions" | "problems" | "warnings" | "output">;

const MOST_BOUNDARIES = 20_000;
/** Unless the test has a limit of its own: ample for a handler, and soon reached by one that never returns. */
const SWEPT_INSTRUCTIONS = 1_000_000;
const KEPT_OUTPUT = 4000;

/** Runs a test on a machine that has just been loaded. It throws an `InputError` if the test cannot be judged. */
export function runTest(machine: Emulator, test: Test, settings: TestSettings = {}): Verdict {
  const { sweep, ...limits } = settings;
  const swept = sweep && sweepInterrupt(machine, test, limits, sweep.number);
  const attempt = new Attempt(machine, test, limits).perform(test.steps);
  if (swept) attempt.add(swept);
  const mishaps = attempt.mishaps();
  const problems = [...attempt.omissions(), ...mishaps];
  const failed = problems.length > 0;
  const output = failed ? machine.output.slice(-KEPT_OUTPUT) : "";
  return {
    status: failed ? "failed" : "passed",
    instructions: machine.instructions,
    problems,
    warnings: attempt.warnings(),
    ...(output && { output }),
  };
}

/** The first boundary at which an interrupt breaks a test that passes without one. It leaves the machine as it was. */
function sweepInterrupt(
  machine: Emulator,
  test: Test,
  limits: Limits,
  number: number | undefined,
): FindingReport | undefined {
  const loaded = machine.snapshot();
  const firstRun = test.steps.findIndex(({ kind }) => kind !== "given");
  new Attempt(machine, test, limits).perform(test.steps.slice(0, firstRun));
  const ready = machine.snapshot();
  const attempt = (interrupt?: Limits["interrupt"]): Problem[] => {
    machine.restore(ready);
    const maxInstructions = limits.maxInstructions ?? SWEPT_INSTRUCTIONS;
    return new Attempt(machine, test, { ...limits, maxInstructions, interrupt })
      .perform(test.steps.slice(firstRun))
      .mishaps();
  };
  let taken = 0;
  const stopListening = machine.on("exception", ({ kind }) => (taken += Number(kind === "interrupt")));
  try {
    const places: bigint[] = [];
    const stopRecording = machine.on("instruction", ({ pc, instructions }) => {
      if (instructions < MOST_BOUNDARIES) places[instructions] ??= pc;
      else machine.end();
    });
    const isBroken = attempt().length > 0;
    stopRecording();
    if (machine.instructions >= MOST_BOUNDARIES)
      throw new InputError(`--sweep takes tests of fewer than ${MOST_BOUNDARIES} instructions`);
    if (isBroken) return undefined;
    for (const [at, pc] of places.entries()) {
      const problems = attempt({ at, number });
      if (problems.length > 0) return sweepFinding(machine, at, pc, problems);
    }
    if (taken === 0)
      throw new InputError(
        "--sweep: the interrupt was never taken; unmask it, for example with given: cpsr = 0x13 or given: rflags = 0x202",
      );
    return undefined;
  } finally {
    stopListening();
    machine.restore(loaded);
  }
}

function sweepFinding(machine: Emulator, at: number, pc: bigint, problems: readonly Problem[]): FindingReport {
  const access = machine.locate(pc);
  const consequences = problems.flatMap(({ message, finding }): NoteReport[] => [
    { label: "then", text: message },
    ...(finding?.notes ?? []),
  ]);
  return {
    kind: "assertion",
    rule: "interrupt",
    boundary: at,
    severity: "error",
    count: 1,
    message: `the test fails if an interrupt is raised after ${at} instructions`,
    access,
    notes: [{ label: "raised", ...access, text: "just before this instruction" }, ...consequences],
  };
}
