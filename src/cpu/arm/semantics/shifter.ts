// The barrel shifter. The carry out is computed apart, since few instructions want it.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext } from "../context.js";
import { type Instruction, NONE, Shift } from "../../../encoding/arm/instruction.js";
import { carryFlag } from "./flags.js";

/** The last operand: a constant, or Rm shifted by a constant or by Rs. */
export function shiftedOperand(context: EmitContext, { m, s, type, amount, imm }: Instruction): Value {
  const { ir } = context;
  if (m === NONE) return ir.constant(imm);
  if (s === NONE) return shiftByConstant(ir, context.read(m), type, amount);
  return shiftByRegister(ir, context.read(m), type, ir.and(context.read(s), 0xff));
}

/** The shifter's carry out for that operand, or nothing if it is the carry in. */
export function shifterCarry(context: EmitContext, { m, s, type, amount, imm }: Instruction): Value | undefined {
  const { ir } = context;
  if (m === NONE) return type === Shift.Ror ? ir.constant(imm >>> 31) : undefined;
  const value = context.read(m);
  if (s !== NONE) {
    const count = ir.and(context.read(s), 0xff);
    return ir.select(count, lastBitOut(ir, value, type, count), carryFlag(ir));
  }
  if (type === Shift.Rrx) return ir.and(value, 1);
  return amount === 0 ? undefined : ir.field(value, type === Shift.Lsl ? 32 - amount : amount - 1, 1);
}

function shiftByConstant(ir: IrBuilder, value: Value, type: Shift, amount: number): Value {
  switch (type) {
    case Shift.Lsl:
      return ir.shiftLeft(value, amount);
    case Shift.Lsr:
      return amount === 32 ? ir.constant(0) : ir.shiftRight(value, amount);
    case Shift.Asr:
      return ir.shiftRightSigned(value, Math.min(amount, 31));
    case Shift.Ror:
      return ir.rotateRight(value, amount);
    case Shift.Rrx:
      return ir.or(ir.shiftRight(value, 1), ir.shiftLeft(carryFlag(ir), 31));
  }
}

function shiftByRegister(ir: IrBuilder, value: Value, type: Shift, count: Value): Value {
  if (type === Shift.Ror) return ir.rotateRight(value, count);
  const inRange = ir.lessUnsigned(count, 32);
  if (type === Shift.Asr) return ir.shiftRightSigned(value, ir.select(inRange, count, 31));
  return ir.select(inRange, type === Shift.Lsl ? ir.shiftLeft(value, count) : ir.shiftRight(value, count), 0);
}

/** For a count of at least 1: shifting by one place less leaves that bit at the edge. */
function lastBitOut(ir: IrBuilder, value: Value, type: Shift, count: Value): Value {
  const almost = shiftByRegister(ir, value, type, ir.subtract(count, 1));
  return type === Shift.Lsl ? ir.shiftRight(almost, 31) : ir.and(almost, 1);
}
