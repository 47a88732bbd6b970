/** Tells whether a store to a descriptor lets the guest see the accessed bit that it replaces. */
import { advanceAddress } from "../../engine/address.js";
import { Access, viewOf } from "../../engine/contracts.js";
import type { Core } from "../../engine/core.js";
import { decodeFrom } from "../../encoding/x86/decode.js";
import type { Instruction, Operand } from "../../encoding/x86/instruction.js";
import { codeSizeOf } from "./mode.js";

/** How many instructions are searched for a use of the old value. */
const LOOK_AHEAD = 16;
const [LOCK, XCHG] = [0xf0, 0x87];
/** Their first operand is only written. */
const OVERWRITING = /^(mov(abs|zx|sx|sxd)?|lea|pop)$/;
/** They use no register but those that they name, and go on to the next instruction. */
const EXPLICIT =
  /^(mov(abs|zx|sx|sxd)?|lea|push|pop|add|sub|and|or|xor|cmp|test|inc|dec|bt[src]?|nop|[lms]fence|invlpg)$/;

export class Swaps {
  /** `physicalOf` gives -1 for an address that is not mapped. */
  constructor(
    private readonly engine: Core,
    private readonly physicalOf: (va: number) => number,
  ) {}

  /** Whether the current instruction is a locked `cmpxchg`, or an `xchg` whose result is not plainly thrown away. */
  isCurrent(): boolean {
    const { pc } = this.engine;
    if (!this.mayBeSwap(pc)) return false;
    const swap = this.instructionAt(pc);
    if (swap?.row.mnemonic !== "xchg") return swap?.lock === true && swap.row.mnemonic.startsWith("cmpxchg");
    const result = swap.operands.find((operand) => operand.kind === "register");
    return result !== undefined && !this.isDiscarded(result.index, advanceAddress(pc, swap.length, 64));
  }

  /** Spares ordinary stores the decoder. */
  private mayBeSwap(pc: number): boolean {
    const host = this.engine.tlb.find(pc, Access.Fetch, viewOf(this.engine.mode));
    if (host === 0 || (host & 0xfff) > 0xffc) return true;
    const { bytes } = this.engine.memory;
    for (let offset = 0; offset < 4; offset++)
      if (bytes[host + offset] === LOCK || bytes[host + offset] === XCHG) return true;
    return false;
  }

  private isDiscarded(register: number, start: number): boolean {
    const names = (operand: Operand): boolean =>
      operand.kind === "memory"
        ? operand.base === register || operand.index === register
        : operand.kind === "register" && operand.index === register;
    for (let count = 0, pc = start; count < LOOK_AHEAD; count++) {
      const instruction = this.instructionAt(pc);
      if (instruction === undefined || !EXPLICIT.test(instruction.row.mnemonic)) return false;
      const { row, operands, length } = instruction;
      const [first, ...others] = operands;
      if (first?.kind === "register" && names(first) && first.size >= 32) {
        if (OVERWRITING.test(row.mnemonic)) return !others.some(names);
        return /^(xor|sub)$/.test(row.mnemonic) && others[0].kind === "register" && names(others[0]);
      }
      if (operands.some(names)) return false;
      pc = advanceAddress(pc, length, 64);
    }
    return false;
  }

  private instructionAt(pc: number): Instruction | undefined {
    const { memory, mode } = this.engine;
    const instruction = decodeFrom((offset) => {
      const host = memory.hostOf(this.physicalOf(advanceAddress(pc, offset, 64)));
      return host === 0 ? 0xff : memory.bytes[host];
    }, codeSizeOf(mode));
    return typeof instruction === "string" ? undefined : instruction;
  }
}
