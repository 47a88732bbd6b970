// Call on reference: how an instruction is abandoned for a procedure, and taken up again.
import { codeAtPc, skipInstruction } from "../../cpu/arm/abandoned.js";
import type { ArmCpu } from "../../cpu/arm/cpu.js";
import { type Instruction, NONE, PC } from "../../encoding/arm/instruction.js";
import { listedRegisters } from "../../cpu/arm/semantics/load-store.js";
import { layout, MODE_THUMB, registerSlot } from "../../cpu/arm/state.js";
import { Psr, readCpsr, writeCpsr } from "../../cpu/arm/status.js";
import { Access } from "../../engine/contracts.js";
import { MOST_ALIASES } from "../../mmu/guarded/resolve.js";
import type { CallOnReference, GuardedMmu } from "./mmu.js";

export const CALL_REGISTERS = {
  CALL_PC: layout.word(),
  CALL_PSR: layout.word(),
  CALL_VA: layout.word(),
  CALL_INFO: layout.word(),
  CALL_VALUE: layout.word(),
};
/** How many calls have been made since an instruction last ran, and the instruction count then. */
const [CALLS_IN_A_ROW, LAST_CALL] = layout.words(2);

const RESUMED = Psr.Flags | Psr.Q | Psr.Ge | Psr.Thumb | Psr.It;
const MULTIPLE = 1 << 8;
const LENGTH_SHIFT = 12;

interface Transfer {
  readonly sizeBits: number;
  /** The first one. */
  readonly register: number;
  /** Whether one general register does not tell the whole of it. */
  readonly multiple: boolean;
}

function transferOf({ encoding: { operation }, t, m, imm }: Instruction): Transfer {
  if (operation === "ldm" || operation === "stm")
    return { sizeBits: 2, register: listedRegisters(imm)[0] ?? 0, multiple: true };
  const single = /^(?:ldr|str|swp)(?:ex)?s?([bhd]?)t?$/.exec(operation);
  if (!single || t === NONE) return { sizeBits: 2, register: 0, multiple: true };
  const isSwap = operation.startsWith("swp");
  const sizeBits = ["b", "h", "", "d"].indexOf(single[1]);
  return { sizeBits, register: isSwap ? m : t, multiple: isSwap || sizeBits === 3 };
}

/** Enters the procedure, with no change of mode or of any general register. */
export function callProcedure(core: ArmCpu<GuardedMmu>, { va, access, procedure }: CallOnReference): void {
  const { engine, mmu } = core;
  const { words } = engine.state;
  const { pc, mode } = engine;
  words[CALLS_IN_A_ROW] = words[LAST_CALL] === (engine.instructions | 0) ? words[CALLS_IN_A_ROW] + 1 : 1;
  words[LAST_CALL] = engine.instructions;
  if (words[CALLS_IN_A_ROW] > MOST_ALIASES) {
    const detail = "it is the ninth call with no instruction in between";
    return core.exceptions.takeAbort(mmu.abort("alias loop", detail, va, access, 0));
  }
  const code = codeAtPc(engine, (address) => {
    const { outcome, target } = mmu.resolve(address);
    return outcome === "page" ? target : undefined;
  });
  const { length, instruction } = core.decode(code, mode);
  const { sizeBits, register, multiple } =
    access === Access.Fetch || !instruction
      ? { sizeBits: Math.log2(length), register: 0, multiple: false }
      : transferOf(instruction);
  const value = register === PC ? pc + (mode & MODE_THUMB ? 4 : 8) : words[registerSlot(mode, register)];
  words[CALL_REGISTERS.CALL_PC] = pc;
  words[CALL_REGISTERS.CALL_PSR] = readCpsr(engine);
  words[CALL_REGISTERS.CALL_VA] = va;
  words[CALL_REGISTERS.CALL_INFO] =
    access | (sizeBits << 2) | (register << 4) | (multiple ? MULTIPLE : 0) | (length << LENGTH_SHIFT);
  words[CALL_REGISTERS.CALL_VALUE] = access === Access.Write ? value & (2 ** (8 << Math.min(sizeBits, 2)) - 1) : 0;
  writeCpsr(engine, 0, Psr.Thumb | Psr.It);
  engine.pc = procedure;
}

/** A write to RESUME. */
export function resume({ engine }: ArmCpu<GuardedMmu>, skip: boolean): void {
  const { words } = engine.state;
  const status = words[CALL_REGISTERS.CALL_PSR];
  const alignment = status & Psr.Thumb ? ~1 : ~3;
  writeCpsr(engine, status, RESUMED);
  engine.pc = words[CALL_REGISTERS.CALL_PC];
  if (skip) skipInstruction(engine, (words[CALL_REGISTERS.CALL_INFO] >> LENGTH_SHIFT) & 7);
  engine.pc &= alignment;
}
