// Exception entry and return (ARMv7-A manual, B1.8 and B1.9).
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { Access, GuestFault } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import {
  DATA_ABORT,
  describeException,
  type Exception,
  PREFETCH_ABORT,
  statusRegister,
  UNDEFINED,
} from "./exception-kinds.js";
import { FaultChain } from "./fault-chain.js";
import { type Abort, type ArmMmu, FULL_DRAINS, SYNCHRONISATION_WANTED, SYNCHRONISED } from "./mmu.js";
import {
  bankedSlot,
  layout,
  LR,
  MASKS,
  MODE_NAMES,
  MODE_THUMB,
  processorModeOf,
  savedStatusSlot,
  withProcessorMode,
} from "./state.js";
import { Psr, readCpsr, writeCpsr } from "./status.js";

class UndefinedInstruction extends GuestFault {
  readonly name = UNDEFINED.name;
}

export const UNDEFINED_INSTRUCTION: GuestFault = new UndefinedInstruction();

/** What SCTLR and VBAR make of them: their address, and the mode word's bits that a handler starts with. */
export const VECTORS = { base: layout.word(), mode: layout.word() };
export const FAULT_REGISTERS = { DFSR: layout.word(), IFSR: layout.word(), DFAR: layout.word(), IFAR: layout.word() };

export class Exceptions {
  readonly chain: FaultChain;
  private readonly words: Int32Array;

  constructor(
    private readonly engine: Core,
    private readonly mmu: ArmMmu,
    private readonly host: Host,
  ) {
    this.words = engine.state.words;
    this.chain = new FaultChain(engine, mmu, host);
  }

  takeUndefined(): void {
    this.host.faults.record(UNDEFINED.name, BigInt(this.engine.pc));
    this.take(UNDEFINED, this.engine.mode & MODE_THUMB ? 2 : 4);
  }

  takeAbort(abort: Abort): void {
    const { words } = this;
    this.host.faults.record(abort.name, BigInt(this.engine.pc), BigInt(abort.va));
    if (abort.access === Access.Fetch) {
      words[FAULT_REGISTERS.IFSR] = statusRegister(abort);
      words[FAULT_REGISTERS.IFAR] = abort.va;
      this.take(PREFETCH_ABORT, 4, abort);
    } else {
      words[FAULT_REGISTERS.DFSR] = statusRegister(abort);
      words[FAULT_REGISTERS.DFAR] = abort.va;
      this.take(DATA_ABORT, 8, abort);
    }
  }

  /** LR becomes `engine.pc + link`. `cause` is the abort, or the number of the call. */
  take(exception: Exception, link: number, cause?: Abort | number): void {
    const { engine, words } = this;
    const { mode } = exception;
    const vector = (words[VECTORS.base] + exception.offset) >>> 0;
    this.host.trace?.({
      topic: "exceptions",
      kind: exception.kind,
      text: `${describeException(exception, cause)}, from ${this.modeName} to ${MODE_NAMES[mode]} at VA ${hex(vector, 8)}`,
    });
    this.synchronise();
    this.chain.enter(exception, vector, cause);
    words[savedStatusSlot(mode)] = readCpsr(engine);
    words[bankedSlot(mode, LR)] = engine.pc + link;
    words[MASKS] |= exception.masks;
    engine.mode = withProcessorMode(words[VECTORS.mode], mode);
    engine.pc = vector;
  }

  /** An exception return. */
  leave(target: number, status: number): void {
    const { engine } = this;
    const address = (target & (status & Psr.Thumb ? ~1 : ~3)) >>> 0;
    this.host.trace?.({
      topic: "exceptions",
      kind: "return",
      text: `return from ${this.modeName} to ${MODE_NAMES[status & Psr.Mode] ?? this.modeName} at VA ${hex(address, 8)}`,
    });
    this.synchronise();
    this.chain.leave(address, status);
    writeCpsr(engine, status);
    engine.pc = address;
  }

  private synchronise(): void {
    const { words } = this;
    if (words[SYNCHRONISATION_WANTED] !== 0) this.mmu.synchronise();
    words[SYNCHRONISED] = words[FULL_DRAINS];
  }

  private get modeName(): string | undefined {
    return MODE_NAMES[processorModeOf(this.engine.mode)];
  }
}
