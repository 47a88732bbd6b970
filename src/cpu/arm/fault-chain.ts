// An ARM core has no triple fault: it takes exceptions for ever. This file tells when that is all it will do.
import type { Finding, Note, Place } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { Access, ACCESS_NAMES, type Stateful } from "../../engine/contracts.js";
import type { Engine } from "../../engine/engine.js";
import { FRAME_SIZE } from "../../engine/ir/packing.js";
import { describeException, type Exception, PREFETCH_ABORT, statusRegister } from "./exception-kinds.js";
import type { Abort } from "./mmu.js";
import { LR, MODE_NAMES, processorModeOf, registerSlot, View } from "./state.js";

/** A fault that comes back this often with the same registers is making no progress. */
const HOPELESS_REPEATS = 1000;
/** A vector that starts this many bytes of zeros was never written. */
const BLANK_BYTES = 64;
const MAX_STEPS = 8;

interface Step {
  readonly exception: Exception;
  readonly cause: Abort | number | undefined;
  readonly pc: number;
  readonly instructions: number;
  readonly mode: number;
  /** A hash of the registers when it last happened. */
  readonly registers: number;
}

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

export class FaultChain implements Stateful<ChainState> {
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

  constructor(
    private readonly engine: Engine,
    private readonly host: Host,
  ) {}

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

  /** Comes with an exception return to `address`. */
  leave(address: number): void {
    const { state } = this;
    state.exception = undefined;
    state.resumedAt = this.engine.instructions + 1;
    if (state.steps.length > 0 && !state.steps.some((step) => step.pc === address)) state.steps = [];
  }

  save(): ChainState {
    return { ...this.state };
  }

  restore(saved: ChainState): void {
    this.state = { ...saved };
  }

  /** A handler that has left its mode may never return, so what it does later is not held against its fault. */
  private get inFaultHandler(): boolean {
    const { exception } = this.state;
    return exception?.kind === "fault" && exception.mode === processorModeOf(this.engine.mode);
  }

  private lastEntry(): Step {
    const { exception, cause, pc, instructions, mode } = this.state;
    return { exception: exception as Exception, cause, pc, instructions, mode, registers: 0 };
  }

  private addFault(exception: Exception, cause: Abort | number | undefined): void {
    const { state } = this;
    const { pc, instructions, mode } = this.engine;
    const retried = state.exception === undefined && state.resumedAt === instructions;
    if (!retried && !this.inFaultHandler) {
      state.steps = state.exception !== undefined && pc === state.vector ? [this.lastEntry()] : [];
    }
    const registers = this.hashRegisters();
    const known = state.steps.find((step) => step.exception === exception && step.pc === pc);
    state.repeats = known?.registers === registers ? state.repeats + 1 : 0;
    const step = { exception, cause, pc, instructions, mode, registers };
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
    const { steps } = this.state;
    const [first] = steps;
    const abort = typeof first.cause === "object" ? first.cause : undefined;
    const finding: Finding = {
      kind: "fault",
      rule,
      severity: "error",
      message: `${describeException(first.exception, first.cause)}; ${problem}`,
      fix,
      access: { ...placeOf(first), ...(abort && { type: ACCESS_NAMES[abort.access], va: BigInt(abort.va) }) },
      notes: steps.flatMap((step, index) => notesOn(step, index === 0 ? "first" : "then")),
    };
    this.host.findings.report(`fault ${rule} ${first.pc}`, () => finding);
    this.host.finish({ reason: "fault", message: problem });
  }
}

const FIX_UNFETCHABLE = "map the vectors as executable, at VBAR or, if SCTLR.V is set, at VA 0xffff0000";
const FIX_UNWRITTEN = "install a vector table, and point VBAR at it before the first exception";
const FIX_RETRIED = "have the handler remove the cause, or return to the next instruction";
const FIX_RECURSIVE = "give the handler's mode a mapped stack, and map all else that the handler touches";

function placeOf({ pc, instructions, mode }: Step): Place {
  return { pc: BigInt(pc), instructions, mode };
}

function notesOn(step: Step, label: string): Note[] {
  const { exception, cause, mode } = step;
  const what = `${describeException(exception, cause)}, in ${MODE_NAMES[processorModeOf(mode)]} mode`;
  if (typeof cause !== "object") return [{ label, place: placeOf(step), details: [what] }];
  const status = `${cause.access === Access.Fetch ? "IFSR" : "DFSR"} ${hex(statusRegister(cause))}`;
  const [walk, ...rest] = cause.explain();
  const text = cause.access === Access.Fetch ? "could not be fetched" : undefined;
  const fault: Note = { label, place: placeOf(step), text, details: [`${what}; ${status}`] };
  return walk === undefined ? [fault] : [fault, { label: "walk", text: walk, details: rest }];
}
