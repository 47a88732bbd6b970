import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { notesOf } from "../notes.js";
import { FLAG_C, FLAG_N, FLAG_NOT_Z, FLAG_Q, FLAG_V } from "../state.js";

/** The block's last subtraction. It decides a condition for as long as the flag slots still hold its values. */
export interface Comparison {
  readonly left: Value;
  readonly right: Value;
  readonly result: Value;
  readonly carry: Value;
  readonly overflow: Value;
}

/** Conditions come in pairs: an odd one is the opposite of the one before it. */
const enum ConditionPair {
  Equal,
  Carry,
  Minus,
  Overflow,
  Higher,
  AtLeast,
  Greater,
}

export function setNegativeAndZero(ir: IrBuilder, result: Value): void {
  ir.set(FLAG_N, result);
  ir.set(FLAG_NOT_Z, result);
}

/** Sets the sticky Q flag if `saturated`, which is 0 or 1. */
export function setSaturated(ir: IrBuilder, saturated: Value): void {
  ir.set(FLAG_Q, ir.or(ir.get(FLAG_Q), saturated));
}

/** In bit 31. */
export function additionOverflow(ir: IrBuilder, left: Value, right: Value, result: Value): Value {
  return ir.and(ir.xor(result, left), ir.xor(result, right));
}

/** In bit 31. */
export function subtractionOverflow(ir: IrBuilder, left: Value, right: Value, result: Value): Value {
  return ir.and(ir.xor(left, right), ir.xor(result, left));
}

export function add(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  const result = ir.add(left, right);
  if (updates) {
    setNegativeAndZero(ir, result);
    ir.set(FLAG_C, ir.lessUnsigned(result, left));
    ir.set(FLAG_V, additionOverflow(ir, left, right, result));
  }
  return result;
}

export function subtract(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  const result = ir.subtract(left, right);
  if (updates) {
    const withZero = ir.constantOf(right) === 0;
    const carry = withZero ? ir.constant(1) : ir.atLeastUnsigned(left, right);
    const overflow = withZero ? ir.constant(0) : subtractionOverflow(ir, left, right, result);
    setNegativeAndZero(ir, result);
    ir.set(FLAG_C, carry);
    ir.set(FLAG_V, overflow);
    notesOf(ir).comparison = { left, right, result, carry, overflow };
  }
  return result;
}

/** The manual's AddWithCarry, with the C flag as the carry in. */
export function addWithCarry(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  const partial = ir.add(left, right);
  const result = ir.add(partial, ir.get(FLAG_C));
  if (updates) {
    setNegativeAndZero(ir, result);
    ir.set(FLAG_C, ir.or(ir.lessUnsigned(partial, left), ir.lessUnsigned(result, partial)));
    ir.set(FLAG_V, additionOverflow(ir, left, right, result));
  }
  return result;
}

/** Non-zero if a condition other than AL holds. */
export function conditionHolds(ir: IrBuilder, condition: number): Value {
  const pair: ConditionPair = condition >> 1;
  const opposite = (condition & 1) === 1;
  const { comparison } = notesOf(ir);
  const direct = comparison && compareDirectly(ir, comparison, pair, opposite);
  if (direct) return direct;
  if (pair === ConditionPair.Equal && opposite) return ir.get(FLAG_NOT_Z);
  const holds = testFlags(ir, pair);
  return opposite ? ir.isZero(holds) : holds;
}

function compareDirectly(ir: IrBuilder, last: Comparison, pair: ConditionPair, opposite: boolean): Value | undefined {
  const { left, right, result } = last;
  if (ir.get(FLAG_NOT_Z) !== result || ir.get(FLAG_N) !== result) return undefined;
  if (ir.get(FLAG_C) !== last.carry || ir.get(FLAG_V) !== last.overflow) return undefined;
  switch (pair) {
    case ConditionPair.Equal:
      return opposite ? ir.notEqual(left, right) : ir.equal(left, right);
    case ConditionPair.Carry:
      return opposite ? ir.lessUnsigned(left, right) : ir.atLeastUnsigned(left, right);
    case ConditionPair.Higher:
      return opposite ? ir.atMostUnsigned(left, right) : ir.greaterUnsigned(left, right);
    case ConditionPair.AtLeast:
      return opposite ? ir.lessSigned(left, right) : ir.atLeastSigned(left, right);
    case ConditionPair.Greater:
      return opposite ? ir.atMostSigned(left, right) : ir.greaterSigned(left, right);
    default:
      return undefined;
  }
}

function testFlags(ir: IrBuilder, pair: ConditionPair): Value {
  switch (pair) {
    case ConditionPair.Equal:
      return ir.isZero(ir.get(FLAG_NOT_Z));
    case ConditionPair.Carry:
      return ir.get(FLAG_C);
    case ConditionPair.Minus:
      return ir.lessSigned(ir.get(FLAG_N), 0);
    case ConditionPair.Overflow:
      return ir.lessSigned(ir.get(FLAG_V), 0);
    case ConditionPair.Higher:
      return ir.and(ir.get(FLAG_C), ir.notEqual(ir.get(FLAG_NOT_Z), 0));
    case ConditionPair.AtLeast:
      return ir.atLeastSigned(ir.xor(ir.get(FLAG_N), ir.get(FLAG_V)), 0);
    case ConditionPair.Greater:
      return ir.and(testFlags(ir, ConditionPair.AtLeast), ir.notEqual(ir.get(FLAG_NOT_Z), 0));
  }
}

/** N, Z, C and V in bits 31:28. */
export function readFlags(ir: IrBuilder): Value {
  const negative = ir.and(ir.get(FLAG_N), 1 << 31);
  const zero = ir.shiftLeft(ir.isZero(ir.get(FLAG_NOT_Z)), 30);
  const overflow = ir.shiftLeft(ir.shiftRight(ir.get(FLAG_V), 31), 28);
  return ir.or(ir.or(negative, zero), ir.or(ir.shiftLeft(ir.get(FLAG_C), 29), overflow));
}

/** From bits 31:28. */
export function writeFlags(ir: IrBuilder, flags: Value): void {
  ir.set(FLAG_N, flags);
  ir.set(FLAG_NOT_Z, ir.and(ir.not(flags), 1 << 30));
  ir.set(FLAG_C, ir.field(flags, 29, 1));
  ir.set(FLAG_V, ir.shiftLeft(flags, 3));
}

/** `readFlags`, on a core's state. */
export function flagsOf(words: Int32Array): number {
  const zero = words[FLAG_NOT_Z] === 0 ? 1 << 30 : 0;
  return (words[FLAG_N] & (1 << 31)) | zero | (words[FLAG_C] << 29) | ((words[FLAG_V] >>> 31) << 28);
}

/** `writeFlags`, on a core's state. */
export function setFlags(words: Int32Array, flags: number): void {
  words[FLAG_N] = flags;
  words[FLAG_NOT_Z] = ~flags & (1 << 30);
  words[FLAG_C] = (flags >>> 29) & 1;
  words[FLAG_V] = flags << 3;
}
