// Runs a stretch of code under a contract.
import { readAssertion } from "../../check/assertions/assertion.js";
import { CachedDeviceWatch } from "../../check/assertions/cached-devices.js";
import { type Contract, FrameCheck, readFrameClause, type Watched } from "../../check/assertions/frame.js";
import { rangeAt } from "../../check/assertions/ranges.js";
import { parseAll } from "../../check/assertions/scanner.js";
import type { Failure } from "../../check/assertions/space.js";
import { readValue } from "../../check/assertions/values.js";
import { PlainWatch } from "../../check/plain/watch.js";
import { fitted } from "../../common/bytes.js";
import type { FaultCount } from "../../common/faults.js";
import { hex } from "../../common/format.js";
import { checkKeys } from "../../common/keys.js";
import type { Call } from "./platforms/platform.js";
import type { FindingReport } from "../../report/json.js";
import type { Emulator, RunResult } from "../emulator.js";
import { INTERRUPT_KEYS, ROUTINE_KEYS, STRETCH_KEYS } from "../option-keys.js";
import { codeAddress } from "./code-address.js";
import { failureFinding } from "./failures.js";
import type { SetUp } from "./set-up.js";

/** A number, or text such as `entry(V) + 4`: see "Values" in docs/testing.md. */
export type Operand = bigint | number | string;

/** `pre`, `frame` and `post` are what those directives would say: see docs/assertions.md. */
export interface RoutineOptions {
  readonly pre?: string | readonly string[];
  readonly frame?: string | readonly string[];
  readonly post?: string | readonly string[];
  /** The only faults that it may take, such as `data-abort`. By default it may take any, or none under `pre` or `frame`. */
  readonly faults?: readonly string[];
  /** 100,000,000 by default. */
  readonly maxInstructions?: number;
  /** In seconds of the host's time. */
  readonly timeout?: number;
  /** Raises an interrupt when the machine has run `at` instructions in all: see `Emulator.interrupt`. */
  readonly interrupt?: { readonly at: number; readonly number?: number };
}

/** With neither `until` nor `count`, it goes on to the program's end. */
export interface Stretch {
  readonly from?: Operand;
  readonly until?: Operand;
  /** How many instructions to run. */
  readonly count?: number;
}

export interface RoutineResult {
  /** Whether it reached its end. */
  readonly completed: boolean;
  /** The register that holds a routine's result. */
  readonly value: bigint;
  /** Undefined if the precondition failed, so that nothing ran. */
  readonly stop: RunResult | undefined;
  /** What it drew, broken parts of the contract included. They are among the machine's findings too. */
  readonly findings: readonly FindingReport[];
}

interface Goal {
  readonly until?: bigint;
  readonly count?: number;
  /** For a call, the stack pointer that the routine must leave. */
  readonly stack?: bigint;
}

const DEFAULT_INSTRUCTIONS = 100_000_000;

export function readOperand(operand: Operand): ReturnType<typeof readValue> {
  return typeof operand === "string" ? parseAll(operand, readValue) : () => fitted(operand, 64);
}

export class Routine {
  private readonly contract: Contract;
  private readonly framed: boolean;

  constructor(
    private readonly emulator: Emulator,
    private readonly setUp: SetUp,
    private readonly options: RoutineOptions,
  ) {
    checkKeys("a run or a call", options, ROUTINE_KEYS);
    checkKeys("interrupt", options.interrupt, INTERRUPT_KEYS);
    const [pre, post] = [options.pre, options.post].map((texts = []) =>
      [texts].flat().map((text) => parseAll(text, readAssertion)),
    );
    const frame = [options.frame ?? []].flat().map((text) => parseAll(text, readFrameClause));
    this.contract = { pre, frame, post };
    this.framed = pre.length > 0 || frame.some(({ plain, uncachedDevices }) => !plain && !uncachedDevices);
  }

  enter(routine: Operand, operands: readonly Operand[]): Call {
    const { setUp } = this;
    const platform = setUp.prepareCode();
    const { scope } = setUp;
    const args = operands.map((operand) => {
      const value = typeof operand === "string" ? readOperand(operand)(scope) : operand;
      return fitted(value, scope.addressBits);
    });
    return platform.call(codeAddress(setUp, readOperand(routine)), args);
  }

  call(routine: Operand, operands: readonly Operand[]): RoutineResult {
    const { returnAddress, stackBefore, stackAfter } = this.enter(routine, operands);
    const result = this.judge({ until: returnAddress, stack: stackAfter });
    // The caller takes back the arguments that it pushed.
    if (result.completed) this.emulator.setRegister(this.setUp.platform.stackRegister, stackBefore);
    return result;
  }

  run(stretch: Stretch): RoutineResult {
    checkKeys("runStretch", stretch, STRETCH_KEYS);
    const { from, until, count } = stretch;
    const { setUp } = this;
    if (from !== undefined) setUp.prepareCode().jump(codeAddress(setUp, readOperand(from)));
    const end = until === undefined ? undefined : codeAddress(setUp, readOperand(until));
    return this.judge({
      until: end !== undefined && this.emulator.board.cpu.architecture === "arm" ? end & ~1n : end,
      count,
    });
  }

  private judge(goal: Goal): RoutineResult {
    const { emulator, setUp, contract, framed, options } = this;
    const { findings, faults } = emulator.board;
    const known = emulator.findings.length;
    const conclude = (completed: boolean, stop: RunResult | undefined, failures: readonly Failure[]): RoutineResult => {
      for (const failure of failures)
        findings.report(`assertion ${findings.all.length}`, () => failureFinding(failure));
      const value = setUp.scope.value("result");
      return { completed, value, stop, findings: emulator.findings.slice(known) };
    };
    setUp.begin();
    const check = framed ? new FrameCheck(this.watched(), contract) : undefined;
    const watches = contract.frame.flatMap(({ plain, uncachedDevices }) => [
      ...(plain ? [new PlainWatch(this.watched(), plain.blessing(setUp.scope), plain.listsOutside)] : []),
      ...(uncachedDevices ? [new CachedDeviceWatch(this.watched())] : []),
    ]);
    const unmet = [...(check?.preconditionFailures ?? []), ...watches.flatMap((watch) => watch.initialFailures)];
    if (unmet.length > 0) return conclude(false, undefined, unmet);

    const earlierFaults = faults.all;
    let derailed = false;
    const onFinding = emulator.on("finding", ({ severity, suppressed }) => {
      if (framed && severity === "error" && !suppressed) emulator.pause();
      derailed ||= framed && severity === "error" && !suppressed;
    });
    const stops = [check, ...watches].map((each) => each?.watch());
    const start = emulator.instructions;
    let stop: RunResult;
    try {
      stop = this.advance(goal);
    } finally {
      for (const stopWatching of stops) stopWatching?.();
      onFinding();
    }
    const allowed = options.faults ?? (framed ? [] : undefined);
    if (allowed && this.reportFaults(earlierFaults, allowed, stop)) derailed = true;

    const accesses = [...(check?.accessFailures() ?? []), ...watches.flatMap(({ failures }) => failures)];
    if (derailed || ["fault", "alarm", "unsupported"].includes(stop.reason)) return conclude(false, stop, accesses);
    const toEnd = goal.until === undefined && goal.count === undefined;
    const completed = toEnd
      ? ["exit", "halt", "idle"].includes(stop.reason)
      : goal.until === undefined
        ? emulator.instructions - start === goal.count
        : stop.reason === "breakpoint";
    if (!completed) return conclude(false, stop, [...accesses, this.noExit(goal, stop, emulator.instructions - start)]);
    const final = check?.finalFailures() ?? contract.post.flatMap((assertion) => assertion(setUp.scope).failures);
    return conclude(true, stop, [...accesses, ...this.stackFailures(goal), ...final]);
  }

  private advance({ until, count }: Goal): RunResult {
    const { emulator, options } = this;
    const { maxInstructions = DEFAULT_INSTRUCTIONS, timeout, interrupt } = options;
    const limit = emulator.instructions + Math.min(count ?? Infinity, maxInstructions);
    const runTo = (end: number): RunResult =>
      emulator.run({ until, timeout, maxInstructions: end - emulator.instructions });
    if (interrupt && interrupt.at >= emulator.instructions && interrupt.at < limit) {
      const early = runTo(interrupt.at);
      if (early.reason !== "limit" || emulator.instructions < interrupt.at) return early;
      if (emulator.pc === until) return { reason: "breakpoint" };
      emulator.interrupt(interrupt.number);
    }
    const result = runTo(limit);
    return result.reason === "limit" && emulator.pc === until ? { reason: "breakpoint" } : result;
  }

  private watched(): Watched {
    const { machine, scope, platform, image } = this.setUp;
    const code = (image?.segments ?? []).flatMap(({ executable, physicalAddress, size }) =>
      executable ? [rangeAt(physicalAddress, size)] : [],
    );
    return {
      scope,
      memory: machine.engine.virtual,
      lent: platform.stacks,
      code,
      place: () => machine.place(),
      beforeEachInstruction: (listener) => this.emulator.on("instruction", listener),
    };
  }

  /** A fatal chain of faults has its own finding. */
  private reportFaults(earlier: readonly FaultCount[], allowed: readonly string[], stop: RunResult): boolean {
    const { board } = this.emulator;
    const taken = board.faults.all.filter(({ count }, index) => count > (earlier.at(index)?.count ?? 0));
    const fatal = stop.reason === "fault" ? board.findings.all.findLast(({ kind }) => kind === "fault") : undefined;
    const chain = fatal ? taken.findIndex(({ pc }) => pc === fatal.access?.pc) : taken.length;
    const unexpected = taken.slice(0, Math.max(0, chain)).filter(({ name }) => !allowed.includes(name));
    for (const { name, pc, va } of unexpected) {
      const place = { ...board.place(), pc };
      const walk = va === undefined ? [] : this.setUp.scope.space().lookUp(va).explain();
      board.findings.report(`unexpected ${name} ${pc}`, () => ({
        kind: "fault",
        rule: "unexpected",
        severity: "error",
        message: `a fault that the test does not expect: ${name}${va === undefined ? "" : ` on VA ${hex(va, 8)}`}`,
        access: { ...place, va },
        notes: [
          { label: "at", place },
          ...(walk.length > 0 ? [{ label: "walk now", text: walk[0], details: walk.slice(1) }] : []),
        ],
        fix: `if it is meant to happen, add "expect: fault ${name}"`,
      }));
    }
    return unexpected.length > 0;
  }

  private noExit({ until, stack }: Goal, { reason, code, message }: RunResult, ran: number): Failure {
    const { emulator } = this;
    const where = until === undefined ? undefined : (emulator.locate(until).symbol ?? `VA ${hex(until, 8)}`);
    const goal = stack === undefined ? (where ? `reach ${where}` : "end") : "return";
    const cause =
      reason === "exit"
        ? `it exited with code ${code}`
        : reason === "limit"
          ? `it was stopped after ${ran} instructions`
          : `it halted${message ? ` ${message}` : ""}`;
    return { rule: "no-exit", message: `the code did not ${goal}: ${cause}`, place: emulator.board.place() };
  }

  private stackFailures({ stack }: Goal): Failure[] {
    const { stackRegister } = this.setUp.platform;
    const now = this.emulator.register(stackRegister);
    if (stack === undefined || now === stack) return [];
    const message = `the routine returned with ${stackRegister} ${now > stack ? `${now - stack} too high` : `${stack - now} too low`}`;
    return [{ rule: "stack", message, expected: hex(stack, 8), actual: hex(now, 8) }];
  }
}
