import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import {
  type Access,
  type CodeReader,
  type GuestFault,
  type Idling,
  type Processor,
  type Stateful,
  type Wakefulness,
} from "../../engine/contracts.js";
import { Core } from "../../engine/core.js";
import type { EngineOptions } from "../../engine/settings.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import { FIQ, IRQ } from "./exception-kinds.js";
import { Exceptions } from "./exceptions.js";
import { InterruptLines } from "./interrupt-lines.js";
import { Abort, AbortCause, type ArmMmu, faultStatus, faultWords } from "./mmu.js";
import { ProcessorMode } from "./state.js";
import { Psr, writeCpsr } from "./status.js";
import { BARRIERS } from "./system/barriers.js";
import { addControlRegisters } from "./system/control-registers.js";
import { Coprocessors } from "./system/coprocessors.js";
import {
  EXCEPTION_INSTRUCTIONS,
  exceptionReturn,
  isSemihostingHalt,
  semihosting,
  undefinedInstruction,
} from "./system/exception-instructions.js";
import { STATUS_INSTRUCTIONS } from "./system/status-instructions.js";
import { idling, WAITING } from "./system/waiting.js";
import { type Fetched, InstructionTranslator } from "./translate.js";

/** Supervisor mode with everything masked. The flags are UNKNOWN at reset; QEMU's have Z set. */
const RESET_STATUS = (1 << 30) | Psr.Masks | ProcessorMode.Supervisor;

/** What the core asks of the board around it. */
export interface ArmBoard extends Host {
  /** Answers the call that r0 to r3 describe. */
  hypervisorCall(): void;
  /** Likewise. False if it has put the core to sleep, and is to be made again. */
  semihostingCall(): boolean;
  /** Which of Psr.Irq and Psr.Fiq could rise while the core does nothing. */
  expectedLines(): number;
  /** By the tables alone. */
  physicalAddress(virtual: bigint): number | undefined;
  /** Whether the board itself deals with a fault, in place of an exception. */
  intercept(fault: GuestFault): boolean;
  /** Told before the external abort for an address where nothing is. It may end the run instead. */
  unassigned?(physical: number): void;
}

/** An ARMv7-A core like a Cortex-A15 without Hyp mode and the Secure state, behind whichever MMU the board gives it. */
export class ArmCpu<Mmu extends ArmMmu = ArmMmu> implements Processor<Fetched> {
  readonly engine: Core;
  readonly mmu: Mmu;
  readonly translator: Mmu;
  readonly coprocessors: Coprocessors;
  readonly exceptions: Exceptions;
  readonly idling: Idling;
  /** What holds state outside the engine. */
  readonly parts: readonly Stateful[];
  private readonly lines: InterruptLines;
  private readonly instructions: InstructionTranslator;

  constructor(
    readonly board: ArmBoard,
    options: Omit<EngineOptions, "addressBits">,
    createMmu: (engine: Core) => Mmu,
  ) {
    this.engine = new Core(this, { ...options, addressBits: 32 });
    writeCpsr(this.engine, RESET_STATUS);
    this.mmu = this.translator = createMmu(this.engine);
    this.exceptions = new Exceptions(this.engine, this.mmu, board);
    this.lines = new InterruptLines(this.engine, board);
    this.idling = idling(this.engine, board);
    this.coprocessors = new Coprocessors(this.engine);
    addControlRegisters(this);
    this.parts = [this.mmu, this.exceptions.chain];
    const operations = {
      ...STATUS_INSTRUCTIONS,
      ...EXCEPTION_INSTRUCTIONS,
      ...BARRIERS,
      ...WAITING,
      ...this.coprocessors.instructions,
    };
    this.instructions = new InstructionTranslator({ operations, undefinedInstruction, exceptionReturn });
  }

  /** Drives the IRQ and FIQ inputs. */
  setLines(irq: boolean, fiq: boolean): void {
    this.lines.drive(irq, fiq);
  }

  /** Holds the IRQ input high until the interrupt is taken. */
  injectInterrupt(): void {
    this.lines.inject();
  }

  /** An abort that no table walk explains. */
  abort(cause: AbortCause, address: number, access: Access, explanation?: string): Abort {
    const explain = (): string[] => (explanation === undefined ? [] : [explanation]);
    return new Abort(address, access, faultStatus(cause, this.mmu.longFormat), faultWords(cause), explain);
  }

  decode(code: CodeReader, mode: number): Fetched {
    return this.instructions.decode(code, mode);
  }

  emit(ir: IrBuilder, instruction: Fetched): void {
    if (isSemihostingHalt(ir, instruction.word)) semihosting({ ir });
    else this.instructions.emit(ir, instruction);
  }

  deliver(fault: GuestFault): void {
    if (this.board.intercept(fault)) return;
    if (fault instanceof Abort) this.exceptions.takeAbort(fault);
    else this.exceptions.takeUndefined();
  }

  misaligned(address: number, access: Access): GuestFault {
    return this.abort(AbortCause.Alignment, address, access);
  }

  unbacked(address: number, physical: number, _bytes: number, access: Access): void {
    this.board.unassigned?.(physical);
    throw this.abort(AbortCause.External, address, access, `no memory or device is at PA ${hex(physical, 8)}`);
  }

  poll(): void {
    const line = this.lines.acknowledge();
    if (line !== undefined) this.exceptions.take(line === "fiq" ? FIQ : IRQ, 4);
  }

  wakefulness(): Wakefulness {
    return this.lines.wakefulness(this.exceptions.chain);
  }
}
