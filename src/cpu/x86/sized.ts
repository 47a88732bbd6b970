/**
 * IR values of an x86 operand size. A 64-bit operand is a wide value and any other a 32-bit one. A value is clean if
 * the bits above its size are zero: operands are read clean, but may be written with anything there.
 */
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";

export function constant(ir: IrBuilder, value: number | bigint, size: number): Value {
  return size === 64 ? ir.constant64(value) : ir.constant(Number(value));
}

/** Makes a value of either width a clean one of this size. */
export function truncate(ir: IrBuilder, value: Value, size: number): Value {
  if (size === 64) return ir.widen(value);
  return size === 32 ? ir.narrow(value) : ir.and(ir.narrow(value), (1 << size) - 1);
}

/** Sign-extends from `size` to the value's whole width. */
export function signed(ir: IrBuilder, value: Value, size: number): Value {
  return size < 32 ? ir.signExtend(value, size) : value;
}

/** One bit, as a 32-bit 0 or 1. */
export function bit(ir: IrBuilder, value: Value, position: Value | number): Value {
  return ir.and(ir.narrow(ir.shiftRight(value, position)), 1);
}
