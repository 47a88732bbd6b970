/** From an instruction's bytes to its IR. */
import type { CodeReader } from "../../engine/contracts.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import { defineFault, X86Context } from "./context.js";
import { type DecodeFailure, decodeFrom } from "../../encoding/x86/decode.js";
import { Vector } from "./fault.js";
import { FLOAT_OPERATIONS } from "./float/index.js";
import type { Instruction } from "../../encoding/x86/instruction.js";
import { codeSizeOf, Mode } from "./mode.js";
import { INTEGER_OPERATIONS } from "./semantics/index.js";
import { BEFORE_INSTRUCTION } from "./system/debug.js";
import { SLEEP, SYSTEM_OPERATIONS } from "./system/index.js";

export type Fetched = Instruction | { readonly failure: DecodeFailure; readonly length: number };

export const OPERATIONS = { ...SYSTEM_OPERATIONS, ...INTEGER_OPERATIONS, ...FLOAT_OPERATIONS };
const INVALID = defineFault(Vector.InvalidOpcode, "the bytes are no instruction");
const TOO_LONG = defineFault(Vector.GeneralProtection, "the instruction is longer than 15 bytes");

export function fetchInstruction(code: CodeReader, mode: number): Fetched {
  let length = 1;
  const instruction = decodeFrom((offset) => {
    length = Math.max(length, offset + 1);
    return code.byte(offset);
  }, codeSizeOf(mode));
  return typeof instruction === "string" ? { failure: instruction, length } : instruction;
}

export function emitInstruction(ir: IrBuilder, instruction: Fetched): void {
  if (ir.mode & (Mode.SingleStep | Mode.Breakpoints)) {
    ir.alone();
    if (ir.closed) return;
    ir.call(BEFORE_INSTRUCTION);
  }
  if ("failure" in instruction) {
    ir.call(instruction.failure === "invalid" ? INVALID : TOO_LONG);
    return ir.resume();
  }
  const context = new X86Context(ir, instruction);
  context.checkFetch();
  if (!isJumpToItself(instruction)) return OPERATIONS[instruction.row.operation](context);
  // Only an interrupt can end it, so it waits for one as `hlt` does.
  ir.call(SLEEP);
  ir.resume();
}

function isJumpToItself({ row, operands: [target], length }: Instruction): boolean {
  return row.mnemonic === "jmp" && target.kind === "relative" && target.offset === -length;
}
