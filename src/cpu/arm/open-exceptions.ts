// Which faults of the kernel's own have not been dealt with, to tell a panic from an ordinary halt.
import type { Core } from "../../engine/core.js";
import type { Step } from "./fault-story.js";
import type { ArmMmu } from "./mmu.js";
import { ProcessorMode, processorModeOf, registerSlot, SP } from "./state.js";
import { Psr } from "./status.js";

const MAX_OPEN = 8;
/** In bytes: how far below the stack pointer of a fault its handler saves the registers. */
const SAVED_REGISTERS = 512;

export interface Open extends Step {
  /** An exception return has left its mode for other code. A stub goes on to its handler so, and a fixup resumes so. */
  readonly handedOn?: boolean;
}

export class OpenExceptions {
  /** A fault in a privileged mode, and the exceptions within its handler, outermost first. Never changed in place. */
  all: readonly Open[] = [];

  constructor(
    private readonly engine: Core,
    private readonly mmu: ArmMmu,
  ) {}

  enter(step: Step): void {
    if (processorModeOf(step.mode) === ProcessorMode.User) {
      if (this.all.length > 0) this.all = [];
      return;
    }
    const over = this.all.findIndex((open) => open.pc === step.pc || this.isUnwound(open));
    const kept = over < 0 ? this.all.slice(0, MAX_OPEN - 1) : this.all.slice(0, over);
    this.all = kept.length > 0 || step.exception.kind === "fault" ? [...kept, step] : kept;
  }

  leave(address: number, status: number): void {
    const { all } = this;
    const last = all[all.length - 1];
    const resumed = all.findLastIndex(({ pc }) => address >= pc && address <= pc + 4);
    const { mode } = last.exception;
    if ((status & Psr.Mode) === ProcessorMode.User) this.all = [];
    else if (resumed >= 0) this.all = all.slice(0, resumed);
    else if (!last.handedOn && mode === processorModeOf(this.engine.mode))
      this.all = all.with(-1, { ...last, handedOn: true });
    else this.all = all.slice(0, -1);
  }

  /** The faults on whose behalf the core still runs, the first one first. */
  unresolved(): Step[] {
    return this.all.filter(
      (open) => open.exception.kind === "fault" && !this.isUnwound(open) && (!open.handedOn || this.isSaved(open)),
    );
  }

  /** Whether the function that faulted is gone from its stack. */
  private isUnwound(open: Open): boolean {
    return this.stackOf(open.mode) > open.stack && open.stack !== 0 && this.mmu.physicalOf?.(open.stack) !== undefined;
  }

  /** Whether the fault's return address lies in the live part of its stack, as a handler keeps it. */
  private isSaved({ pc, mode, stack }: Open): boolean {
    for (let va = stack - 4; va >= Math.max(this.stackOf(mode), stack - SAVED_REGISTERS); va -= 4) {
      const pa = this.mmu.physicalOf?.(va);
      const word = pa === undefined ? -1 : this.engine.memory.readWord(pa);
      if (word >= pc && word <= pc + 8) return true;
    }
    return false;
  }

  private stackOf(mode: number): number {
    return this.engine.state.words[registerSlot(mode, SP)] >>> 0;
  }
}
