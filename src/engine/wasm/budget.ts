// All translated code takes a budget and returns what is left of it. The word counts two things: in its upper bits the
// instructions that may still run, and in its low bits the guest's calls that are open on WebAssembly's stack.
// A result that is not negative is a guest's return, to the state's pc and mode.
// A negative one unwinds the stack to the run loop.
import { Operator } from "../ir/operators.js";
import { Opcode } from "./opcodes.js";
import { type FunctionWriter, Likelihood } from "./writer.js";

/** The budget is the first parameter. */
export const BUDGET = 0;

const DEPTH_BITS = 9;
const TOO_DEEP = 1 << (DEPTH_BITS - 1);
const SIGN = 1 << 31;

export const ONE_INSTRUCTION = 1 << DEPTH_BITS;
export const ONE_CALL = 1;
/** With any of these bits set, no further block may start. */
export const EXHAUSTED = SIGN | TOO_DEEP;

/** The instructions left in a budget. It ignores the sign that `stopIf` sets. */
export function instructionsLeft(budget: number): number {
  return (budget << 1) >> (DEPTH_BITS + 1);
}

/** Unwinds to the run loop if the top of the stack is non-zero, which it rarely is. */
export function stopIf(code: FunctionWriter): FunctionWriter {
  return pushStop(code.if(Likelihood.Unlikely)).byte(Opcode.Return).end();
}

export function pushStop(code: FunctionWriter): FunctionWriter {
  return code.get(BUDGET).with(Operator.Or, SIGN);
}
