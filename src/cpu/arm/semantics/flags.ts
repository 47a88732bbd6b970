// N, Z, C and V. They are set far more often than they are read in another block, so they are kept in the form that
// makes a comparison cheapest: its result and its two operands, with nothing worked out.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { notesOf } from "../notes.js";
import { FLAG_Q, layout } from "../state.js";

/** Z is set if the low word is 0, and N if any of bits 63:31 is 1. So a zero-extended result gives both. */
const RESULT = layout.wide();
/** V is set if subtracting the low word of RIGHT from LEFT overflows. */
const LEFT = layout.word();
/** C is set if LEFT, zero-extended, is at least this signed number. So an upper word of -1 sets C, and 1 clears it. */
const RIGHT = layout.wide();

export const FLAG_SLOTS = [RESULT, LEFT, RIGHT];

const SIGN = 1 << 31;

/** The block's last subtraction. It decides a condition for as long as the slots hold the values that it left. */
export interface Comparison {
  readonly left: Value;
  readonly right: Value;
  readonly slots: readonly Value[];
}

/** C as 0 or 1, for as long as RIGHT holds `right`. */
export interface KnownCarry {
  readonly value: Value;
  readonly right: Value;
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
  ir.set(RESULT, ir.widen(result));
}

/** Sets C to 0 or 1. `right` is the subtrahend that decides V. */
export function setCarry(ir: IrBuilder, value: Value, right = ir.narrow(ir.get(RIGHT))): void {
  ir.set(RIGHT, ir.join(right, ir.or(ir.negate(value), 1)));
  notesOf(ir).carry = { value, right: ir.get(RIGHT) };
}

/** `overflow` has V in bit 31. */
function setCarryAndOverflow(ir: IrBuilder, carry: Value, overflow: Value): void {
  ir.set(LEFT, ir.and(overflow, SIGN));
  setCarry(ir, carry, ir.constant(1));
}

/** Sets the sticky Q flag if `saturated`, which is 0 or 1. */
export function setSaturated(ir: IrBuilder, saturated: Value): void {
  ir.set(FLAG_Q, ir.or(ir.get(FLAG_Q), saturated));
}

/** 0 or 1. */
export function carryFlag(ir: IrBuilder): Value {
  const { carry } = notesOf(ir);
  return carry?.right === ir.get(RIGHT) ? carry.value : ir.atLeastSigned(ir.widen(ir.get(LEFT)), ir.get(RIGHT));
}

function negativeFlag(ir: IrBuilder): Value {
  return ir.greaterUnsigned(ir.get(RESULT), ~SIGN);
}

function overflowFlag(ir: IrBuilder): Value {
  const [left, right] = [ir.get(LEFT), ir.narrow(ir.get(RIGHT))];
  return ir.shiftRight(ir.and(ir.xor(left, right), ir.xor(ir.subtract(left, right), left)), 31);
}

export function add(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  if (!updates) return ir.add(left, right);
  // Adding a constant sets the flags as subtracting its negative does, unless the two are the same.
  const constant = ir.constantOf(right);
  if (constant !== undefined && constant << 1 !== 0) return subtract(ir, left, ir.constant(-constant), true);
  const result = ir.add(left, right);
  setNegativeAndZero(ir, result);
  // Undoing an addition overflows just when the addition did.
  ir.set(LEFT, result);
  setCarry(ir, ir.lessUnsigned(result, left), right);
  return result;
}

export function subtract(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  const result = ir.subtract(left, right);
  if (updates) {
    setNegativeAndZero(ir, result);
    ir.set(LEFT, left);
    ir.set(RIGHT, ir.widen(right));
    notesOf(ir).comparison = { left, right, slots: FLAG_SLOTS.map((slot) => ir.get(slot)) };
  }
  return result;
}

/** The manual's AddWithCarry, with the C flag as the carry in. */
export function addWithCarry(ir: IrBuilder, left: Value, right: Value, updates: boolean): Value {
  if (!updates) return ir.add(ir.add(left, right), carryFlag(ir));
  const sum = ir.add(ir.add(ir.widen(left), ir.widen(right)), ir.widen(carryFlag(ir)));
  const result = ir.narrow(sum);
  setNegativeAndZero(ir, result);
  setCarryAndOverflow(ir, ir.upperHalf(sum), ir.and(ir.xor(result, left), ir.xor(result, right)));
  return result;
}

/** Non-zero if a condition other than AL holds. */
export function conditionHolds(ir: IrBuilder, condition: number): Value {
  const pair: ConditionPair = condition >> 1;
  const opposite = (condition & 1) === 1;
  const { comparison } = notesOf(ir);
  const direct = comparison && compareDirectly(ir, comparison, pair, opposite);
  if (direct) return direct;
  if (pair === ConditionPair.Equal && opposite) return ir.narrow(ir.get(RESULT));
  const holds = testFlags(ir, pair);
  return opposite ? ir.isZero(holds) : holds;
}

function compareDirectly(ir: IrBuilder, last: Comparison, pair: ConditionPair, opposite: boolean): Value | undefined {
  const { left, right, slots } = last;
  if (FLAG_SLOTS.some((slot, index) => ir.get(slot) !== slots[index])) return undefined;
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

/** 0 or 1. */
function testFlags(ir: IrBuilder, pair: ConditionPair): Value {
  const result = ir.narrow(ir.get(RESULT));
  switch (pair) {
    case ConditionPair.Equal:
      return ir.isZero(result);
    case ConditionPair.Carry:
      return carryFlag(ir);
    case ConditionPair.Minus:
      return negativeFlag(ir);
    case ConditionPair.Overflow:
      return overflowFlag(ir);
    case ConditionPair.Higher:
      return ir.and(carryFlag(ir), ir.notEqual(result, 0));
    case ConditionPair.AtLeast:
      return ir.equal(negativeFlag(ir), overflowFlag(ir));
    case ConditionPair.Greater:
      return ir.and(testFlags(ir, ConditionPair.AtLeast), ir.notEqual(result, 0));
  }
}

/** N, Z, C and V in bits 31:28. */
export function readFlags(ir: IrBuilder): Value {
  const flags = [negativeFlag(ir), testFlags(ir, ConditionPair.Equal), carryFlag(ir), overflowFlag(ir)];
  return flags.map((flag, index) => ir.shiftLeft(flag, 31 - index)).reduce((all, flag) => ir.or(all, flag));
}

/** From bits 31:28. */
export function writeFlags(ir: IrBuilder, flags: Value): void {
  ir.set(RESULT, ir.join(ir.and(ir.not(flags), 1 << 30), ir.shiftRight(flags, 31)));
  setCarryAndOverflow(ir, ir.field(flags, 29, 1), ir.shiftLeft(flags, 3));
}

/** `readFlags`, on a core's state. */
export function flagsOf(words: Int32Array): number {
  const left = words[LEFT];
  const right = words[RIGHT];
  const negative = words[RESULT] < 0 || words[RESULT + 1] !== 0;
  const carry = words[RIGHT + 1] === 0 ? left >>> 0 >= right >>> 0 : words[RIGHT + 1] < 0;
  const overflow = ((left ^ right) & ((left - right) ^ left)) >>> 31;
  return (negative ? SIGN : 0) | (words[RESULT] === 0 ? 1 << 30 : 0) | (carry ? 1 << 29 : 0) | (overflow << 28);
}

/** `writeFlags`, on a core's state. */
export function setFlags(words: Int32Array, flags: number): void {
  words[RESULT] = ~flags & (1 << 30);
  words[RESULT + 1] = flags >>> 31;
  words[LEFT] = (flags << 3) & SIGN;
  words[RIGHT] = 1;
  words[RIGHT + 1] = flags & (1 << 29) ? -1 : 1;
}
