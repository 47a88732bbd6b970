// One run of a test's steps on a machine, and the verdict on it.
import { InputError } from "../common/errors.js";
import { isAdvisory } from "../common/findings.js";
import type { Emulator } from "../library/emulator.js";
import type { RoutineOptions, RoutineResult } from "../library/snippet/routine.js";
import type { FindingReport } from "../report/json.js";
import type { Directive } from "./directives.js";
import {
  type Expectation,
  faultPlaces,
  type Fields,
  isFinding,
  type Mismatch,
  missingFault,
  missingFinding,
  wrongOutput,
} from "./expectations.js";
import type { Problem } from "./results.js";
import type { RunStep, Step, Test } from "./test-file.js";

export type Limits = Pick<RoutineOptions, "maxInstructions" | "timeout" | "interrupt">;

/** An `InputError` that a directive caused. */
export class DirectiveError extends InputError {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function problemAt(directive: Directive | undefined, mismatch: Mismatch): Problem {
  const line = directive?.pieces[0].line;
  return {
    ...mismatch,
    ...(directive && { file: line?.file, line: line?.number, directive: `${directive.head}: ${directive.text}` }),
  };
}

export function onBehalfOf<Result>(directive: Directive | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof DirectiveError) throw error;
    throw new DirectiveError(problemAt(directive, { message: error.message }));
  }
}

interface Stated {
  readonly directive: Directive;
  readonly expectation: Expectation;
}

export class Attempt {
  /** Findings so far, with the directive that each belongs to. */
  private readonly findings: { finding: FindingReport; directive?: Directive }[] = [];
  /** By their index among the machine's findings, whose counts may yet grow. */
  private readonly sources: (Directive | undefined)[] = [];
  private readonly problems: Problem[] = [];
  private readonly stated: Stated[];
  private last: { step: RunStep; result: RoutineResult } | undefined;

  constructor(
    private readonly machine: Emulator,
    private readonly test: Test,
    private readonly limits: Limits,
  ) {
    this.stated = test.steps.flatMap((step) => (step.kind === "expect" ? [step] : []));
  }

  perform(steps: readonly Step[]): this {
    for (const step of steps) {
      const isDerailed = this.last?.result.completed === false;
      if (step.kind === "expect") {
        // What a run that went astray leaves behind would only bury the cause.
        if (!isDerailed || this.unexpected().every(({ finding }) => finding?.severity !== "error")) this.expect(step);
      } else if (isDerailed) continue;
      else if (step.kind === "given") onBehalfOf(step.directive, () => this.machine.given(step.directive.text));
      else onBehalfOf(step.directive, () => this.run(step));
    }
    return this;
  }

  /** Performs the steps before the n-th run or call, and starts that one. Gives the address at which it is over. */
  open(ordinal: number): bigint | undefined {
    const { machine, test } = this;
    const runs = test.steps.filter((step) => step.kind === "run");
    const step = ordinal > 0 ? runs.at(ordinal - 1) : undefined;
    if (!step) throw new InputError(`--call takes a number from 1 to ${runs.length} for this test`);
    this.perform(test.steps.slice(0, test.steps.indexOf(step)).filter(({ kind }) => kind !== "expect"));
    if (this.last?.result.completed === false) throw new InputError(`the test does not get as far as call ${ordinal}`);
    const { action } = step;
    return onBehalfOf(step.directive, () => {
      if ("routine" in action) return machine.enter(action.routine, action.args);
      machine.runStretch({ from: action.from, count: 0 });
      return action.until === undefined ? undefined : machine.evaluate(action.until);
    });
  }

  /** Adds a finding of the runner's own. */
  add(finding: FindingReport): void {
    this.findings.push({ finding });
  }

  /** What went wrong, but for expected findings that did not come. */
  mishaps(): Problem[] {
    const { machine } = this;
    const reason = this.reason;
    // Some findings can be judged only at the end.
    machine.end();
    const unexpected = this.unexpected();
    const isClean = this.states("clean");
    const problems = [
      ...unexpected.filter(
        ({ finding }) => (isClean && !(finding && isAdvisory(finding))) || finding?.severity === "error",
      ),
      ...this.problems,
    ];
    for (const { directive, expectation } of this.stated) {
      const mismatch = onBehalfOf(directive, () => this.wrongEnd(expectation));
      if (mismatch) problems.push(problemAt(directive, mismatch));
    }
    const stop = this.last?.result.stop;
    if (this.states("exit", "stop")) return problems;
    if (reason === "unsupported")
      return [problemAt(this.last?.step.directive, { message: `unsupported: ${stop?.message}` }), ...problems];
    if (stop?.code && problems.length === 0 && !this.states("finding", "fault")) {
      problems.push({
        message: `the program exited with code ${stop.code}`,
        expected: "exit 0",
        actual: `exit ${stop.code}`,
      });
    }
    return problems;
  }

  /** The expected findings and faults that did not come. */
  omissions(): Problem[] {
    const { machine } = this;
    const findings = this.all().map(({ finding }) => finding);
    return this.stated.flatMap(({ directive, expectation }) => {
      const mismatch = onBehalfOf(directive, () => {
        if (expectation.kind === "fault") return missingFault(machine, expectation.name, expectation.fields);
        return expectation.kind === "finding"
          ? missingFinding(machine, findings, this.withLabels(expectation.fields))
          : undefined;
      });
      return mismatch ? [problemAt(directive, mismatch)] : [];
    });
  }

  warnings(): FindingReport[] {
    const unexpected = this.states("clean") ? [] : this.unexpected();
    const hints = this.machine.takeHints().map((message): FindingReport => {
      return { kind: "assertion", rule: "address", severity: "warning", count: 1, message, notes: [] };
    });
    return [...unexpected.flatMap(({ finding }) => (finding?.severity === "warning" ? [finding] : [])), ...hints];
  }

  private get reason(): string {
    const reason = this.last?.result.stop?.reason;
    if (reason === "idle") return "halt";
    return reason === undefined || reason === "breakpoint" || reason === "paused" ? "none" : reason;
  }

  private states(...kinds: Expectation["kind"][]): boolean {
    return this.stated.some(({ expectation }) => kinds.includes(expectation.kind));
  }

  private run(step: RunStep): void {
    const { machine } = this;
    const { action, contract } = step;
    const [pre, frame, post] = ["pre", "frame", "post"].map((wanted) =>
      contract.flatMap(({ head, text }) => (head === wanted ? [text] : [])),
    );
    const faults = this.stated.flatMap(({ expectation }) => (expectation.kind === "fault" ? [expectation.name] : []));
    const options = { ...this.limits, pre, frame, post, faults: this.states("fault", "no-fault") ? faults : undefined };
    const result =
      "routine" in action
        ? machine.call(action.routine, action.args, options)
        : machine.runStretch(
            { ...action, count: action.count === undefined ? undefined : Number(machine.evaluate(action.count)) },
            options,
          );
    this.last = { step, result };
    for (const { assertion, stage } of machine.findings.slice(this.sources.length)) {
      const part = typeof assertion === "string" ? assertion.split("\n")[0] : undefined;
      const source = contract.find(
        ({ head, text }) => part && head === (stage ?? "post") && text.replace(/\s+/g, " ").includes(part),
      );
      this.sources.push(source ?? step.directive);
    }
  }

  private expect({ directive, expectation }: Stated): void {
    if (expectation.kind === "assertion") {
      for (const finding of onBehalfOf(directive, () => this.machine.check(expectation.text)))
        this.findings.push({ finding, directive });
    } else if (expectation.kind === "console") {
      const mismatch = wrongOutput(this.machine, expectation);
      if (mismatch) this.problems.push(problemAt(directive, mismatch));
    }
  }

  private wrongEnd(expectation: Expectation): Mismatch | undefined {
    if (expectation.kind !== "exit" && expectation.kind !== "stop") return undefined;
    const expected =
      expectation.kind === "exit" ? `exit ${this.machine.evaluate(expectation.code)}` : expectation.reason;
    const actual = this.reason === "exit" ? `exit ${this.last?.result.stop?.code}` : this.reason;
    if (expected === actual || expected === this.reason) return undefined;
    return {
      message: "the program did not end as expected",
      expected,
      actual: actual === "none" ? "it has not ended" : actual,
    };
  }

  private all(): { finding: FindingReport; directive?: Directive }[] {
    return [
      ...this.machine.findings.map((finding, index) => ({ finding, directive: this.sources[index] })),
      ...this.findings,
    ];
  }

  private unexpected(): Problem[] {
    return this.all()
      .filter(({ finding }) => !finding.suppressed && !this.stated.some((stated) => this.accountsFor(stated, finding)))
      .map(({ finding, directive }) => ({ ...problemAt(directive, { message: finding.message }), finding }));
  }

  private accountsFor({ directive, expectation }: Stated, finding: FindingReport): boolean {
    const { machine } = this;
    return onBehalfOf(directive, () => {
      if (expectation.kind === "finding") return isFinding(machine, finding, this.withLabels(expectation.fields));
      if (expectation.kind === "exit" || expectation.kind === "stop")
        return finding.rule === "no-exit" && !this.wrongEnd(expectation);
      // With no handler, an expected fault ends the run.
      if (expectation.kind !== "fault" || finding.kind !== "fault" || finding.rule === "unexpected") return false;
      return faultPlaces(machine, expectation.name, expectation.fields).includes(finding.access?.pc ?? "");
    });
  }

  private withLabels(fields: Fields): Fields {
    if (!this.test.followsLabels || this.stated.length > 1) return fields;
    const global = (name: string): boolean => this.machine.names.symbolNamed(name)?.global === true;
    const origin = ["culprit", "culprit2"].filter((name) => this.machine.names.symbolNamed(name));
    return global("victim") ? { at: "victim", ...(origin.length > 0 && { origin }), ...fields } : fields;
  }
}
