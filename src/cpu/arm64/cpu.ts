import { SYSTEM_REGISTERS } from "../../../isa/arm64/system-registers.js";
import type { TlbOptions } from "../../check/tlb/rules.js";
import { hex } from "../../common/format.js";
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
import type { ArmBoard } from "../arm/cpu.js";
import { InterruptLines } from "../arm/interrupt-lines.js";
import { idling } from "../arm/system/waiting.js";
import { Emitter, type Semantics } from "./emitter.js";
import { decode, type Instruction } from "../../encoding/arm64/rows.js";
import { parseSystemRows } from "../../encoding/arm64/system-rows.js";
import { Exceptions } from "./exceptions.js";
import { FLOATING_POINT } from "./float/semantics.js";
import { Arm64Mmu, wholeAddress } from "./mmu.js";
import { BRANCHES } from "./semantics/branches.js";
import { INTEGER } from "./semantics/integer.js";
import { MEMORY } from "./semantics/memory.js";
import { SIMD_INTEGERS } from "./simd/integers.js";
import { SIMD_MOVES } from "./simd/moves.js";
import { Pstate } from "./state.js";
import { writePstate } from "./status.js";
import { Abort, type Exception, ExceptionClass, FaultStatus, Vector } from "./syndromes.js";
import { coreBehaviours } from "./system/behaviours.js";
import { SYSTEM, unallocated } from "./system/instructions.js";
import { SystemRegisters } from "./system/registers.js";

interface Fetched {
  readonly length: number;
  readonly word: number;
  readonly instruction: Instruction | undefined;
}

/** EL1 on its own stack, with everything masked. The flags are UNKNOWN at reset; QEMU's have Z set. */
const RESET_STATUS = (1 << 30) | Pstate.Masks | Pstate.El1 | Pstate.OwnStack;
const CORE_REGISTERS = parseSystemRows(SYSTEM_REGISTERS);

/** An Armv8.0 core like a Cortex-A53, with AArch64 at EL1 and EL0. */
export class Arm64Cpu implements Processor<Fetched> {
  readonly engine: Core;
  readonly mmu: Arm64Mmu;
  readonly translator: Arm64Mmu;
  readonly registers: SystemRegisters;
  readonly exceptions: Exceptions;
  readonly lines: InterruptLines;
  readonly idling: Idling;
  /** What holds state outside the engine. */
  readonly parts: readonly Stateful[];
  private readonly operations: ReadonlyMap<string, Semantics>;

  constructor(
    readonly board: ArmBoard,
    options: Omit<EngineOptions, "addressBits">,
    checking: TlbOptions,
  ) {
    const engine = (this.engine = new Core(this, { ...options, addressBits: 64 }));
    writePstate(engine, RESET_STATUS);
    this.mmu = this.translator = new Arm64Mmu(engine, board, checking);
    this.exceptions = new Exceptions(engine, this.mmu, board);
    this.lines = new InterruptLines(engine, board);
    this.idling = { ...idling(engine, board), physicalAddress: (address) => this.mmu.physicalOf(address) };
    this.registers = new SystemRegisters(engine);
    this.registers.add(CORE_REGISTERS, coreBehaviours(this));
    this.parts = [this.mmu, this.exceptions.chain];
    const tables = [
      INTEGER,
      BRANCHES,
      MEMORY,
      FLOATING_POINT,
      SIMD_INTEGERS,
      SIMD_MOVES,
      SYSTEM,
      this.registers.instructions,
    ];
    this.operations = new Map(tables.flatMap((table) => Object.entries(table)));
  }

  decode(code: CodeReader): Fetched {
    const word = code.word(0) | 0;
    return { length: 4, word, instruction: decode(word) };
  }

  emit(ir: IrBuilder, { word, instruction }: Fetched): void {
    const emitter = (ir.notes ??= new Emitter(ir)) as Emitter;
    if (ir.offset & 3) emitter.raise(ExceptionClass.PcAlignment);
    else if (instruction === undefined) unallocated(emitter, word);
    else (this.operations.get(instruction.row.operation) as Semantics)(emitter, instruction);
  }

  deliver(fault: GuestFault): void {
    if (!this.board.intercept(fault)) this.exceptions.takeFault(fault as Exception);
  }

  misaligned(address: number, access: Access): GuestFault {
    return new Abort(wholeAddress(address), access, FaultStatus.Alignment);
  }

  unbacked(address: number, physical: number, _bytes: number, access: Access): void {
    this.board.unassigned?.(physical);
    throw new Abort(wholeAddress(address), access, FaultStatus.External, () => [
      `nothing answers at PA ${hex(physical, 8)}`,
    ]);
  }

  poll(): void {
    const line = this.lines.acknowledge();
    if (line !== undefined) this.exceptions.take(line === "fiq" ? Vector.Fiq : Vector.Irq);
  }

  wakefulness(): Wakefulness {
    return this.lines.wakefulness(this.exceptions.chain);
  }
}
