// N, Z, C and V are kept as the operands of a 64-bit comparison, with nothing worked out, and a mask of the flags that
// are the opposite of what it gives. Operands of 32 bits lie in the upper halves.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import type { State } from "../../../engine/state.js";
import { layout } from "../../arm/state.js";
import type { Emitter, KnownFlags } from "../emitter.js";

const [LEFT, RIGHT] = layout.wides(2);
const INVERTED = layout.word();
const SLOTS = [LEFT, RIGHT, INVERTED];

const [N, Z, C, V] = [8, 4, 2, 1];
/** What comparing two zeros gives. */
const OF_ZEROS = Z | C;

/** Conditions come in pairs: an odd one is the opposite of the one before it, except for the last. */
export const enum Condition {
  Equal = 0,
  Carry = 2,
  Minus = 4,
  Overflow = 6,
  Higher = 8,
  AtLeast = 10,
  Greater = 12,
  Always = 14,
}

// prettier-ignore
const COMPARISONS = [
  "equal", "notEqual", "atLeastUnsigned", "lessUnsigned", undefined, undefined, undefined, undefined,
  "greaterUnsigned", "atMostUnsigned", "atLeastSigned", "lessSigned", "greaterSigned", "atMostSigned",
] as const;

function raised(ir: IrBuilder, value: Value): Value {
  if (value.wide) return value;
  const constant = ir.constantOf(value);
  return constant === undefined ? ir.shiftLeft(ir.widen(value), 32) : ir.constantPair(0, constant);
}

function keep(emitter: Emitter, left: Value, right: Value, inverted: Operand, test?: KnownFlags["test"]): void {
  const { ir } = emitter;
  ir.set(LEFT, raised(ir, left));
  ir.set(RIGHT, raised(ir, right));
  ir.set(INVERTED, inverted);
  emitter.flags = test && { slots: SLOTS.map((slot) => ir.get(slot)), test };
}

function direct(ir: IrBuilder, condition: number, left: Value, right: Operand): Value | undefined {
  const name = COMPARISONS[condition];
  return name && ir[name](left, right);
}

export function compare(emitter: Emitter, left: Value, right: Value): void {
  keep(emitter, left, right, 0, (condition) => direct(emitter.ir, condition, left, right));
}

/** An addition sets the flags as subtracting the negative does, but for C if that is 0, and V if it is the least value. */
function asSubtraction(ir: IrBuilder, right: Value): [negative: Value, inverted: Value] {
  const constant = ir.constantOf(right);
  if (constant !== undefined && constant << 1 !== 0) {
    return [right.wide ? ir.constant64(-constant) : ir.constant(-constant), ir.constant(0)];
  }
  const negative = ir.negate(right);
  return [negative, ir.select(ir.equal(negative, right), ir.select(ir.isZero(right), C, V), 0)];
}

export function compareNegative(emitter: Emitter, left: Value, right: Value): void {
  const { ir } = emitter;
  const [negative, inverted] = asSubtraction(ir, right);
  const isPlain = ir.constantOf(inverted) === 0;
  keep(emitter, left, negative, inverted, (condition) =>
    isPlain || condition < Condition.Carry ? direct(ir, condition, left, negative) : undefined,
  );
}

/** N and Z by the result, with C and V clear. */
export function testResult(emitter: Emitter, result: Value): void {
  const { ir } = emitter;
  keep(emitter, result, ir.constant64(0), C, (condition) =>
    condition < Condition.Carry || condition >= Condition.AtLeast ? direct(ir, condition, result, 0) : undefined,
  );
}

export function compareIf(
  emitter: Emitter,
  holds: Value,
  left: Value,
  right: Value,
  adds: boolean,
  otherwise: number,
): void {
  const { ir } = emitter;
  const [second, inverted] = adds ? asSubtraction(ir, right) : [right, 0];
  keep(
    emitter,
    ir.select(holds, left, 0),
    ir.select(holds, second, 0),
    ir.select(holds, inverted, otherwise ^ OF_ZEROS),
  );
}

/** From bits 3:0. */
export function writeFlags(emitter: Emitter, flags: Value): void {
  const { ir } = emitter;
  keep(emitter, ir.constant64(0), ir.constant64(0), ir.xor(flags, OF_ZEROS));
}

/** In bits 3:0. */
export function readFlags(emitter: Emitter): Value {
  const { ir } = emitter;
  return [Condition.Minus, Condition.Equal, Condition.Carry, Condition.Overflow]
    .map((condition) => conditionHolds(emitter, condition))
    .reduce((all, flag) => ir.or(ir.shiftLeft(all, 1), flag));
}

/** 0 or 1. */
export function conditionHolds(emitter: Emitter, condition: number): Value {
  const { ir, flags } = emitter;
  if (condition >= Condition.Always) return ir.constant(1);
  const isKnown = flags !== undefined && SLOTS.every((slot, place) => ir.get(slot) === flags.slots[place]);
  return (isKnown ? flags.test(condition) : undefined) ?? ir.xor(fromSlots(ir, condition & ~1), condition & 1);
}

function fromSlots(ir: IrBuilder, condition: Condition): Value {
  const [left, right, inverted] = SLOTS.map((slot) => ir.get(slot));
  const corrected = (flag: Value, bit: number): Value => ir.xor(flag, ir.field(inverted, Math.log2(bit), 1));
  const unlessEqual = (other: Condition): Value =>
    ir.greaterUnsigned(fromSlots(ir, other), fromSlots(ir, Condition.Equal));
  switch (condition) {
    case Condition.Equal:
      return corrected(ir.equal(left, right), Z);
    case Condition.Carry:
      return corrected(ir.atLeastUnsigned(left, right), C);
    case Condition.Minus:
      return corrected(ir.lessSigned(ir.subtract(left, right), 0), N);
    case Condition.Overflow:
      return corrected(ir.xor(ir.lessSigned(left, right), ir.lessSigned(ir.subtract(left, right), 0)), V);
    case Condition.AtLeast:
      return corrected(corrected(ir.atLeastSigned(left, right), N), V);
    default:
      return unlessEqual(condition === Condition.Higher ? Condition.Carry : Condition.AtLeast);
  }
}

/** `readFlags`, on a core's state. */
export function flagsOf({ words, unsigned }: State): number {
  const borrow = Number(unsigned[LEFT] < unsigned[RIGHT]);
  const high = words[LEFT + 1] - words[RIGHT + 1] - borrow;
  const isEqual = words[LEFT] === words[RIGHT] && words[LEFT + 1] === words[RIGHT + 1];
  const carry = unsigned[LEFT + 1] - unsigned[RIGHT + 1] - borrow >= 0;
  return (
    (((high | 0) < 0 ? N : 0) | (isEqual ? Z : 0) | (carry ? C : 0) | ((high | 0) === high ? 0 : V)) ^ words[INVERTED]
  );
}

/** `writeFlags`, on a core's state. */
export function setFlags({ words }: State, flags: number): void {
  words[LEFT] = words[LEFT + 1] = words[RIGHT] = words[RIGHT + 1] = 0;
  words[INVERTED] = flags ^ OF_ZEROS;
}
