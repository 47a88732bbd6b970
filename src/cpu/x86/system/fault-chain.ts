/** Remembers the faults that have not been resolved, and tells when they end the run. */
import type { Moment } from "../../../check/tlb/rules.js";
import type { Finding } from "../../../common/findings.js";
import { foldAddress } from "../../../engine/address.js";
import type { Stateful } from "../../../engine/contracts.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, type X86Fault } from "../fault.js";
import { RSP } from "../../../encoding/x86/instruction.js";
import { privilegeOf } from "../mode.js";
import { GENERAL } from "../state.js";
import { addressText, describeFault, PageFault } from "./exceptions.js";
import { describeEvent, type Ending, explainChain } from "./fault-story.js";

/** A fault that comes back this often with nothing changed is making no progress. */
const HOPELESS_REPEATS = 1000;
const MAX_STEPS = 8;
/** A stack pointer further than this below an exception's frame is on another stack. */
const HANDLER_STACK = 0x10000;
/** In bytes, with its alignment. */
const LARGEST_FRAME = 64;

export interface Failure {
  /** The event that could not be delivered. */
  readonly during: string;
  readonly fault: X86Fault;
}

/** An exception, or an interrupt by its vector, at one instruction. */
export interface Step extends Moment {
  readonly event: X86Fault | number;
  readonly count: number;
  /** The stack pointer, and the instruction's offset in CS. */
  readonly stack: number;
  readonly ip: number;
}

/** A fault of the kernel's own, whose handler has been entered and has not returned. */
interface Open {
  readonly step: Step;
  readonly failures: readonly Failure[];
  /** The stack pointer with which the handler began. */
  readonly frame: number;
  readonly finding: Finding | undefined;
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
  /** Outermost first. */
  open: readonly Open[];
  /** What to report if the fault that is being raised is never handled. */
  finding: Finding | undefined;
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
    open: [],
    finding: undefined,
  };

  constructor(private readonly cpu: X86Cpu) {
    cpu.host.onEnd(() => this.judgeEnd());
  }

  /** The fault whose handler the core is in, if there is one. */
  get unhandled(): string | undefined {
    if (!this.isInHandler) return undefined;
    const { steps, latest, failures } = this.state;
    const { event, pc } = steps[latest];
    const others = failures.map(({ during, fault }) => `; delivering ${during} raised ${describeFault(fault)}`);
    return `${describeEvent(event)}, taken at VA ${addressText(pc)}${others.join("")}`;
  }

  /** For the fault that is about to be raised. A kernel may provoke it on purpose, to probe for a feature. */
  reportUnlessHandled(finding: Finding): void {
    this.state.finding = finding;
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
    const step = { event, pc, instructions, mode, count: 1, stack: this.stack, ip: this.cpu.instructionPointer() };
    if (state.open.length > 0)
      state.open = privilegeOf(mode) === 0 ? state.open.filter((open) => this.isLive(open)) : [];
    if (continues && index >= 0) {
      const count = state.steps[index].count + 1;
      state.steps = isRetried ? [{ ...step, count }] : state.steps.with(index, { ...state.steps[index], event, count });
      state.latest = isRetried ? 0 : index;
    } else {
      state.steps = [...(continues ? state.steps.slice(1 - MAX_STEPS) : []), step];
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
    const { state } = this;
    const { steps, latest, failures, finding } = state;
    const step = steps[latest];
    state.frame = this.cpu.words[GENERAL[RSP]];
    state.finding = undefined;
    if (privilegeOf(step.mode) !== 0 || (step.event !== Vector.Debug && vectorOf(step.event) === Vector.Debug)) return;
    state.open = [...state.open.slice(0, MAX_STEPS - 1), { step, failures, frame: this.stack, finding }];
  }

  leave(): void {
    const { state, cpu } = this;
    state.frame = undefined;
    state.resumedAt = cpu.engine.instructions + 1;
    if (state.open.length > 0) state.open = state.open.filter((open) => cpu.privilege === 0 && this.isBelow(open));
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

  private get stack(): number {
    const { words, long } = this.cpu;
    return foldAddress(words[GENERAL[RSP]], long ? words[GENERAL[RSP] + 1] : 0);
  }

  /** Whether the stack pointer is at or below an exception's frame, whose error code may have been popped. */
  private isBelow({ frame }: Open): boolean {
    const depth = frame + (this.cpu.long ? 8 : 4) - this.stack;
    return depth >= 0 && depth < HANDLER_STACK;
  }

  /** Whether the core still runs on behalf of a fault: on its handler's stack, or on one that is not the fault's. */
  private isLive(open: Open): boolean {
    const { step, frame } = open;
    if (!this.isBelow(open)) return Math.abs(this.stack - step.stack) >= HANDLER_STACK;
    if (Math.abs(frame - step.stack) >= LARGEST_FRAME) return true;
    // Code that has dropped the frame and made deeper calls has overwritten it.
    return [0, 4, 8].some((offset) => {
      const { mapped, pa } = this.cpu.mmu.walk(frame + offset);
      return mapped && this.cpu.engine.memory.readWord(pa) === step.ip >>> 0;
    });
  }

  private judgeEnd(): void {
    const { cpu, state } = this;
    const open = cpu.privilege === 0 ? state.open.filter((each) => this.isLive(each)) : [];
    for (const { finding } of [...open, state]) if (finding !== undefined) this.report(finding);
    if (open.length === 0 || !cpu.host.gaveUp) return;
    const { finding } = explainChain(
      cpu,
      "panic",
      open.map(({ step }) => step),
      open[0].failures,
    );
    this.report(finding);
  }

  private report(finding: Finding): void {
    this.cpu.host.findings.report(`${finding.kind} ${finding.rule} ${finding.access?.pc}`, () => finding);
  }

  private hashRegisters(seed: number): number {
    let hash = seed | 0;
    for (const slot of GENERAL) hash = Math.imul(hash ^ (hash >>> 15) ^ this.cpu.words[slot], 0x01000193);
    return hash;
  }

  private end(ending: Ending): void {
    const { host } = this.cpu;
    const { finding, summary } = explainChain(this.cpu, ending, this.state.steps, this.state.failures);
    if (this.state.finding !== undefined) this.report(this.state.finding);
    this.state.finding = undefined;
    this.report(finding);
    host.finish({ reason: "fault", message: summary });
  }
}

function vectorOf(event: X86Fault | number): number {
  return typeof event === "number" ? event : event.vector;
}
