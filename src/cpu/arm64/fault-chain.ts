// A core takes exceptions for ever. This file tells when that is all it will do, and when a kernel has given up.
import { placeOf } from "../../check/tlb/history.js";
import type { Moment } from "../../check/tlb/rules.js";
import type { Finding, Note } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { addressFromBigInt, foldAddress } from "../../engine/address.js";
import { Access, ACCESS_NAMES, type Stateful } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { MASKS } from "../arm/state.js";
import { type Diagnosis, diagnoseOverflow, PANIC_FIX } from "../diagnosis.js";
import type { Arm64Mmu } from "./mmu.js";
import { ESR, GENERAL, MODE_OWN_STACK, MODE_USER, PC, Pstate, stackSlot, statusOfMode, VBAR } from "./state.js";
import { levelName } from "./status.js";
import { Abort, describeEntry, type Exception, ExceptionClass, type Vector } from "./syndromes.js";

/** A fault that comes back this often with the same registers is making no progress. */
const HOPELESS_REPEATS = 1000;
const MAX_STEPS = 8;
/** An abort so few instructions after a register write is held against it. */
const AT_ONCE = 16;

interface Step extends Moment {
  readonly vector: Vector;
  readonly syndrome: number;
  readonly fault: Exception | undefined;
  readonly stack: number;
}

interface ChainState {
  /** The exceptions since the last return, each once, the first one first. Never changed in place. */
  steps: readonly Step[];
  /** A hash of the last fault's address and registers, and how often in a row it has come. */
  last: number;
  repeats: number;
  /** The instruction count just after the last return. */
  resumedAt: number;
}

const NO_STEPS: readonly Step[] = [];

export class FaultChain implements Stateful<ChainState> {
  private state: ChainState = { steps: NO_STEPS, last: 0, repeats: 0, resumedAt: -1 };

  constructor(
    private readonly engine: Core,
    private readonly mmu: Arm64Mmu,
    private readonly host: Host,
  ) {
    host.onEnd(() => this.judgeEnd());
  }

  /** The fault whose handler the core is in, if it has neither returned nor let interrupts in. */
  get unhandled(): string | undefined {
    const [first] = this.openFaults();
    return first && `${describe(first)}, taken at VA ${hex(placeOf(first).pc, 8)}`;
  }

  /** Comes just before the core takes an exception. */
  enter(vector: Vector, fault: Exception | undefined): void {
    const { engine, state } = this;
    const { pc, instructions, mode } = engine;
    const step = {
      pc,
      instructions,
      mode,
      vector,
      fault,
      syndrome: engine.state.words[ESR],
      stack: this.stackOf(mode),
    };
    // A handler that has let interrupts in may have gone on to other work.
    const earlier = engine.state.words[MASKS] & Pstate.Irq && !(mode & MODE_USER) ? state.steps : NO_STEPS;
    if (earlier.length < MAX_STEPS && !earlier.some((each) => each.pc === pc)) state.steps = [...earlier, step];
    if (fault === undefined) state.repeats = 0;
    else this.judgeFault(fault, earlier.length > 0);
  }

  /** Comes after an exception return. */
  leave(): void {
    this.state.steps = NO_STEPS;
    this.state.resumedAt = this.engine.instructions + 1;
  }

  save(): ChainState {
    return { ...this.state };
  }

  restore(saved: ChainState): void {
    this.state = { ...saved };
  }

  private judgeFault(fault: Exception, isNested: boolean): void {
    const { engine, state } = this;
    const { words } = engine.state;
    const offset = words[PC] - (words[VBAR] & -0x800);
    if (isNested && words[PC + 1] === words[VBAR + 1] && (offset & ~0x780) === 0) {
      const vector = `the vector at VA ${hex(engine.state.read(PC), 8)}`;
      if (fault.type === ExceptionClass.InstructionAbort)
        return this.end("vector-unfetchable", `${vector} cannot be fetched`, FIX_UNFETCHABLE);
      const isBlank = engine.memory.readWord(this.mmu.physicalOf(engine.pc) ?? -4) === 0;
      if (isBlank) return this.end("vector-unwritten", `${vector} was never written`, FIX_UNWRITTEN);
    }
    const hash = GENERAL.reduce<number>(
      (sum, slot) => Math.imul(sum ^ (sum >>> 15) ^ words[slot], 0x01000193),
      words[PC],
    );
    const isRetried = state.resumedAt === engine.instructions;
    state.repeats = hash === state.last && (isNested || isRetried) ? state.repeats + 1 : 0;
    state.last = hash;
    if (state.repeats < HOPELESS_REPEATS) return;
    if (isRetried) this.end("no-progress", "its handler returns without curing it, again and again", FIX_RETRIED);
    else this.end("no-progress", "its handler faults too, again and again", FIX_RECURSIVE);
  }

  private stackOf(mode: number): number {
    const { words } = this.engine.state;
    return foldAddress(words[stackSlot(mode)], words[stackSlot(mode) + 1]);
  }

  /** The faults of EL1 on whose behalf the core still runs. A handler that has unwound the stack has dealt with one. */
  private openFaults(): Step[] {
    if ((this.engine.state.words[MASKS] & Pstate.Irq) === 0) return [];
    return this.state.steps.filter(
      ({ fault, mode, stack }) =>
        fault !== undefined &&
        !(mode & MODE_USER) &&
        !(stack !== 0 && mode & MODE_OWN_STACK && this.stackOf(mode) > stack),
    );
  }

  private end(rule: string, problem: string, fix: string): void {
    const { steps } = this.state;
    // A call or an interrupt is to blame only if its own vector is at fault.
    const first = rule === "no-progress" || steps.length > 2 ? steps.findIndex(({ fault }) => fault) : 0;
    this.report(this.finding(steps.slice(Math.max(first, 0)), rule, problem, fix));
    this.host.finish({ reason: "fault", message: problem });
  }

  private judgeEnd(): void {
    const steps = this.host.gaveUp ? this.openFaults() : [];
    if (steps.length === 0) return;
    const finding = this.finding(steps, "panic", "the kernel gave up in its handler", PANIC_FIX);
    const ended = { label: "ended", place: this.host.place(), text: "" };
    this.report({ ...finding, notes: [...(finding.notes ?? []), ended], unlessResumed: true });
  }

  private report(finding: Finding): void {
    this.host.findings.report(`fault ${finding.rule} ${finding.access?.pc}`, () => finding);
  }

  private finding(steps: readonly Step[], rule: string, problem: string, fix: string): Finding {
    const [first] = steps;
    const { fault } = first;
    const diagnosis = this.diagnose(first);
    const cause = diagnosis?.place ? [{ label: "cause", place: diagnosis.place }] : [];
    return {
      kind: "fault",
      rule,
      severity: "error",
      message: describe(first) + (diagnosis ? `, because ${diagnosis.text}` : `; ${problem}`),
      fix: diagnosis?.fix ?? fix,
      access: { ...placeOf(first), ...(fault instanceof Abort && { type: ACCESS_NAMES[fault.access], va: fault.va }) },
      origin: diagnosis?.place,
      notes: [...cause, ...steps.flatMap((step) => notesOn(step, step === first ? "first" : "then"))],
    };
  }

  private diagnose({ fault, instructions, stack }: Step): Diagnosis | undefined {
    const { mmu, engine } = this;
    if (fault?.type === ExceptionClass.FloatAccess) {
      const fix = "set CPACR_EL1.FPEN (3 << 20) and run an isb first, or compile with -mgeneral-regs-only";
      return { text: "the core starts with it off, and compilers use those registers for ordinary code too", fix };
    }
    if (fault?.type === ExceptionClass.StackAlignment) {
      return {
        text: "SP is no multiple of 16, which QEMU does not check",
        fix: "align the stack, and move SP only by multiples of 16",
      };
    }
    if (!(fault instanceof Abort)) return undefined;
    const va = addressFromBigInt(fault.va);
    if (fault.access !== Access.Fetch) {
      return diagnoseOverflow(va, stack, (address) => engine.memory.isBacked(mmu.physicalOf(address) ?? -1, 1));
    }
    const write = mmu.model.lastSwitch;
    const delay = instructions - write.instructions;
    if (delay < 0 || delay > AT_ONCE || Math.abs(va - write.pc) > 4 * AT_ONCE) return undefined;
    const act = write.enables ? "the MMU came on" : "the tables were switched";
    const fix =
      "map it at the address that it runs at, with the access flag set, PXN clear and no write access for EL0";
    return { place: placeOf(write), text: `${act} with tables that do not let the running code execute`, fix };
  }
}

function describe({ vector, syndrome, fault }: Step): string {
  return describeEntry(vector, syndrome, fault);
}

function notesOn(step: Step, label: string): Note[] {
  const { fault, mode, syndrome } = step;
  const [walk, ...rest] = fault instanceof Abort ? fault.explain() : [];
  const what = `${describe(step)}, at ${levelName(statusOfMode(mode))}${fault ? `; ESR_EL1 ${hex(syndrome, 8)}` : ""}`;
  const text = fault?.type === ExceptionClass.InstructionAbort ? "could not be fetched" : undefined;
  return [
    { label, place: placeOf(step), text, details: [what] },
    ...(walk ? [{ label: "walk", text: walk, details: rest }] : []),
  ];
}

const FIX_UNFETCHABLE = "map the vectors at VBAR_EL1 as executable";
const FIX_UNWRITTEN = "install a vector table, aligned to 2K, and point VBAR_EL1 at it before the first exception";
const FIX_RETRIED = "have the handler remove the cause, or add 4 to ELR_EL1";
const FIX_RECURSIVE = "give SP_EL1 a mapped stack, and map all else that the handler touches";
