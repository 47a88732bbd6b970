// An ARM core has no triple fault: it takes exceptions for ever. This file tells when that is all it will do.
import type { Finding } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { Access, type Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { FRAME_SIZE } from "../../engine/ir/packing.js";
import { PANIC_FIX } from "../diagnosis.js";
import { describeException, type Exception, PREFETCH_ABORT } from "./exception-kinds.js";
import { chainFinding, type Step } from "./fault-story.js";
import type { Abort, ArmMmu } from "./mmu.js";
import { type Open, OpenExceptions } from "./open-exceptions.js";
import { LR, processorModeOf, registerSlot, SP, View } from "./state.js";

/** A fault that comes back this often with the same registers is making no progress. */
const HOPELESS_REPEATS = 1000;
/** A vector that starts this many bytes of zeros was never written. */
const BLANK_BYTES = 64;
const MAX_STEPS = 8;

interface ChainState {
  /** The faults that have not been resolved, each once, the first one first. */
  steps: readonly Step[];
  repeats: number;
  /** The last exception, until a return. System calls are hot, so it becomes a Step only if a fault follows. */
  exception: Exception | undefined;
  vector: number;
  cause: Abort | number | undefined;
  pc: number;
  instructions: number;
  mode: number;
  /** The instruction count just after the last return. */
  resumedAt: number;
}

interface SavedChain {
  readonly state: ChainState;
  readonly open: readonly Open[];
}

export class FaultChain implements Stateful<SavedChain> {
  private state: ChainState = {
    steps: [],
    repeats: 0,
    exception: undefined,
    vector: 0,
    cause: undefined,
    pc: 0,
    instructions: 0,
    mode: 0,
    resumedAt: -1,
  };
  private readonly open: OpenExceptions;

  constructor(
    private readonly engine: Core,
    private readonly mmu: ArmMmu,
    private readonly host: Host,
  ) {
    this.open = new OpenExceptions(engine, mmu);
    host.onEnd(() => this.judgeEnd());
  }

  /** The exception whose handler the core is in, if that is a fault's. */
  get unhandled(): string | undefined {
    const [first] = this.state.steps;
    if (first === undefined || !this.inFaultHandler) return undefined;
    return `${describeException(first.exception, first.cause)}, taken at VA ${hex(first.pc, 8)}`;
  }

  /** Comes just before the core takes an exception. */
  enter(exception: Exception, vector: number, cause: Abort | number | undefined): void {
    const { engine, state } = this;
    if (exception.kind === "fault") this.addFault(exception, cause);
    if (exception.kind === "fault" || this.open.all.length > 0) this.open.enter(this.stepHere(exception, cause));
    state.exception = exception;
    state.vector = vector;
    state.cause = cause;
    state.pc = engine.pc;
    state.instructions = engine.instructions;
    state.mode = engine.mode;

    if (exception === PREFETCH_ABORT && engine.pc === vector && !this.isFetchable(vector)) {
      this.end("vector-unfetchable", `the vector at VA ${hex(vector, 8)} cannot be fetched`, FIX_UNFETCHABLE);
    } else if (this.isBlank(vector)) {
      if (exception.kind !== "fault") state.steps = [this.lastEntry()];
      this.end("vector-unwritten", `the vector at VA ${hex(vector, 8)} was never written`, FIX_UNWRITTEN);
    } else if (state.repeats >= HOPELESS_REPEATS) {
      const retried = state.resumedAt === engine.instructions;
      const problem = retried ? "its handler returns without curing it" : "its handler faults too";
      this.end("no-progress", `${problem}, again and again`, retried ? FIX_RETRIED : FIX_RECURSIVE);
    }
  }

  /** Comes just before an exception return to `address`, with this CPSR. */
  leave(address: number, status: number): void {
    const { state } = this;
    if (this.open.all.length > 0) this.open.leave(address, status);
    state.exception = undefined;
    state.resumedAt = this.engine.instructions + 1;
    if (state.steps.length > 0 && !state.steps.some((step) => step.pc === address)) state.steps = [];
  }

  save(): SavedChain {
    return { state: { ...this.state }, open: this.open.all };
  }

  restore(saved: SavedChain): void {
    this.state = { ...saved.state };
    this.open.all = saved.open;
  }

  /** A handler that has left its mode may never return, so what it does later is not held against its fault. */
  private get inFaultHandler(): boolean {
    const { exception } = this.state;
    return exception?.kind === "fault" && exception.mode === processorModeOf(this.engine.mode);
  }

  private lastEntry(): Step {
    const { exception, cause, pc, instructions, mode } = this.state;
    return { exception: exception as Exception, cause, pc, instructions, mode, stack: 0, registers: 0 };
  }

  private stepHere(exception: Exception, cause: Abort | number | undefined, registers = 0): Step {
    const { pc, instructions, mode, state } = this.engine;
    return { exception, cause, pc, instructions, mode, stack: state.words[registerSlot(mode, SP)] >>> 0, registers };
  }

  private addFault(exception: Exception, cause: Abort | number | undefined): void {
    const { state } = this;
    const { pc, instructions } = this.engine;
    const retried = state.exception === undefined && state.resumedAt === instructions;
    if (!retried && !this.inFaultHandler) {
      state.steps = state.exception !== undefined && pc === state.vector ? [this.lastEntry()] : [];
    }
    const registers = this.hashRegisters();
    const known = state.steps.find((step) => step.exception === exception && step.pc === pc);
    state.repeats = known?.registers === registers ? state.repeats + 1 : 0;
    const step = this.stepHere(exception, cause, registers);
    if (known === undefined) state.steps = [...state.steps.slice(0, MAX_STEPS - 1), step];
    else state.steps = state.steps.map((other) => (other === known ? { ...known, registers } : other));
  }

  private hashRegisters(): number {
    const { state, mode } = this.engine;
    let hash = 0;
    for (let register = 0; register <= LR; register++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ state.words[registerSlot(mode, register)], 0x01000193);
    }
    return hash;
  }

  /** User mode may fault on a vector that its handler can fetch. */
  private isFetchable(vector: number): boolean {
    return this.engine.virtual.direct(vector, 4, Access.Fetch, View.Privileged) !== 0;
  }

  private isBlank(vector: number): boolean {
    const { tlb, virtual, memory } = this.engine;
    const host =
      tlb.find(vector, Access.Fetch, View.Privileged) || virtual.direct(vector, 4, Access.Fetch, View.Privileged);
    if (host === 0) return false;
    const end = host + Math.min(BLANK_BYTES, FRAME_SIZE - (host & (FRAME_SIZE - 1)));
    for (let byte = host; byte < end; byte++) if (memory.bytes[byte] !== 0) return false;
    return true;
  }

  private end(rule: string, problem: string, fix: string): void {
    this.report(chainFinding(this.engine, this.mmu, this.state.steps, rule, problem, fix));
    this.host.finish({ reason: "fault", message: problem });
  }

  private judgeEnd(): void {
    const steps = this.host.gaveUp ? this.open.unresolved() : [];
    if (steps.length === 0) return;
    const finding = chainFinding(this.engine, this.mmu, steps, "panic", "the kernel gave up in its handler", PANIC_FIX);
    this.report({ ...finding, unlessResumed: !this.inFaultHandler });
  }

  private report(finding: Finding): void {
    this.host.findings.report(`fault ${finding.rule} ${finding.access?.pc}`, () => finding);
  }
}

const FIX_UNFETCHABLE = "map the vectors as executable, at VBAR or, if SCTLR.V is set, at VA 0xffff0000";
const FIX_UNWRITTEN = "install a vector table, and point VBAR at it before the first exception";
const FIX_RETRIED = "have the handler remove the cause, or return to the next instruction";
const FIX_RECURSIVE = "give the handler's mode a mapped stack, and map all else that the handler touches";
