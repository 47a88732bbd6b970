/** Remembers the faults that have not been resolved, and tells when they end the run. */
import type { Moment } from "../../../check/tlb/rules.js";
import type { Stateful } from "../../../engine/contracts.js";
import type { X86Cpu } from "../cpu.js";
import type { X86Fault } from "../fault.js";
import { RSP } from "../instruction.js";
import { GENERAL } from "../state.js";
import { addressText, describeFault, PageFault } from "./exceptions.js";
import { describeEvent, type Ending, explainChain } from "./fault-story.js";

/** A fault that comes back this often with nothing changed is making no progress. */
const HOPELESS_REPEATS = 1000;
const MAX_STEPS = 8;
/** A stack pointer further than this below an exception's frame is on another stack. */
const HANDLER_STACK = 0x10000;

export interface Failure {
  /** The event that could not be delivered. */
  readonly during: string;
  readonly fault: X86Fault;
}

/** An exception, or an interrupt by its vector, at one instruction. */
export interface Step extends Moment {
  readonly event: X86Fault | number;
  readonly count: number;
}

interface ChainState {
  /** Each arose in the handler of the one before it. */
  steps: readonly Step[];
  /** Why the latest event could not be delivered as it was. */
  failures: readonly Failure[];
  /** Of the latest event: its place in `steps`, its time, and a hash of the registers and the address. */
  latest: number;
  instructions: number;
  hash: number;
  repeats: number;
  /** The low word of the stack pointer with which the running handler began. */
  frame: number | undefined;
  /** The instruction count just after the last return. */
  resumedAt: number;
}

const NO_FAILURES: readonly Failure[] = [];

export class FaultChain implements Stateful<ChainState> {
  private state: ChainState = {
    steps: [],
    failures: NO_FAILURES,
    latest: 0,
    instructions: -1,
    hash: 0,
    repeats: 0,
    frame: undefined,
    resumedAt: -1,
  };

  constructor(private readonly cpu: X86Cpu) {}

  /** The fault whose handler the core is in, if there is one. */
  get unhandled(): string | undefined {
    if (!this.isInHandler) return undefined;
    const { steps, latest, failures } = this.state;
    const { event, pc } = steps[latest];
    const others = failures.map(({ during, fault }) => `; delivering ${during} raised ${describeFault(fault)}`);
    return `${describeEvent(event)}, taken at VA ${addressText(pc)}${others.join("")}`;
  }

  /** Comes with an exception, and with an interrupt that could not be delivered. */
  begin(event: X86Fault | number): void {
    const { state } = this;
    const { pc, instructions, mode } = this.cpu.engine;
    const index = state.steps.findIndex((step) => step.pc === pc && vectorOf(step.event) === vectorOf(event));
    const isRetried = index >= 0 && state.resumedAt === instructions;
    const hash = this.hashRegisters(event instanceof PageFault ? event.address : 0);
    const continues = isRetried || this.isInHandler;
    const isStuck = state.instructions === instructions || (index === state.latest && hash === state.hash);
    state.repeats = continues && isStuck ? state.repeats + 1 : 0;
    if (continues && index >= 0) {
      const count = state.steps[index].count + 1;
      state.steps = state.steps.with(index, { ...state.steps[index], event, count });
      if (isRetried) state.steps = [state.steps[index]];
      state.latest = isRetried ? 0 : index;
    } else {
      state.steps = [
        ...(continues ? state.steps.slice(1 - MAX_STEPS) : []),
        { event, pc, instructions, mode, count: 1 },
      ];
      state.latest = state.steps.length - 1;
    }
    state.failures = NO_FAILURES;
    state.instructions = instructions;
    state.hash = hash;
    if (state.repeats === HOPELESS_REPEATS) this.end(isRetried ? "retried" : "recursive");
  }

  fail(during: string, fault: X86Fault): void {
    this.state.failures = [...this.state.failures, { during, fault }];
  }

  /** Comes once a fault's handler has been entered. */
  enter(): void {
    this.state.frame = this.cpu.words[GENERAL[RSP]];
  }

  leave(): void {
    this.state.frame = undefined;
    this.state.resumedAt = this.cpu.engine.instructions + 1;
  }

  /** The double fault could not be delivered. */
  shutDown(): void {
    this.end("triple");
  }

  save(): ChainState {
    return { ...this.state };
  }

  restore(saved: ChainState): void {
    this.state = { ...saved };
  }

  /** A handler that has dropped its frame or its stack may never return, so what follows is not held against it. */
  private get isInHandler(): boolean {
    const { frame } = this.state;
    // It may have popped the error code.
    return frame !== undefined && (frame + 8 - this.cpu.words[GENERAL[RSP]]) >>> 0 < HANDLER_STACK;
  }

  private hashRegisters(seed: number): number {
    let hash = seed | 0;
    for (const slot of GENERAL) hash = Math.imul(hash ^ (hash >>> 15) ^ this.cpu.words[slot], 0x01000193);
    return hash;
  }

  private end(ending: Ending): void {
    const { host } = this.cpu;
    const { finding, summary } = explainChain(this.cpu, ending, this.state.steps, this.state.failures);
    host.findings.report(`fault ${finding.rule} ${finding.access?.pc}`, () => finding);
    host.finish({ reason: "fault", message: summary });
  }
}

function vectorOf(event: X86Fault | number): number {
  return typeof event === "number" ? event : event.vector;
}
