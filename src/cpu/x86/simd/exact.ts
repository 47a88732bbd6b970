/** SSE's floating-point operations in every mode and with every exception, for an instruction that runs alone. */
import { defineHelper, type Helper } from "../../../engine/helper.js";
import { clamp, order, product, quotient, root, sum } from "../../float/arithmetic.js";
import { DOUBLE, type Format, isNaN, signals, SINGLE, twoTo, type Unpacked } from "../../float/formats.js";
import { Rounding, roundToWhole, type Unrounded } from "../../float/rounding.js";
import { Exception, FIRST_VECTOR, SECOND_VECTOR } from "../float/state.js";
import type { X86Core } from "../state.js";
import { LaneCalculation } from "./lane-calculation.js";

/** How two numbers compare, as a bit each, so that a predicate is a mask. */
export const enum Relation {
  Less = 1 << 0,
  Equal = 1 << 1,
  Greater = 1 << 2,
  Unordered = 1 << 3,
  /** In a predicate: a quiet NaN is invalid too. */
  Signalling = 1 << 4,
}

/** An option of TO_INTEGER and FROM_INTEGER. */
export const enum Conversion {
  WideInteger = 1 << 0,
  Truncates = 1 << 1,
}

/** The helper takes the width of the floating-point format, the number of lanes, and an option. */
function eachLane(operate: (calculation: LaneCalculation, format: Format, option: number) => void): Helper {
  return defineHelper<X86Core>(({ registers }, bits, lanes, option) => {
    const calculation = new LaneCalculation(registers.words);
    for (; calculation.lane < lanes; calculation.lane++) operate(calculation, bits === 64 ? DOUBLE : SINGLE, option);
    calculation.finish();
  });
}

function arithmetic(
  compute: (a: Unpacked, b: Unpacked, calculation: LaneCalculation, option: number) => Unrounded,
): Helper {
  return eachLane((calculation, format, option) => {
    const [a, b] = [calculation.operand(format, FIRST_VECTOR), calculation.operand(format, SECOND_VECTOR)];
    if (calculation.propagates(format, a, b)) return;
    const exact = compute(a, b, calculation, option);
    const dividesByZero = Math.abs(exact.nearest) === Infinity && Number.isFinite(a.significand + b.significand);
    if (dividesByZero) calculation.flags |= Exception.ZeroDivide;
    else if (!Number.isNaN(exact.nearest)) calculation.noteDenormals(format, a, b);
    calculation.round(format, exact);
  });
}

function relate(calculation: LaneCalculation, format: Format, a: Unpacked, b: Unpacked, predicate: number): Relation {
  if (isNaN(a) || isNaN(b)) {
    if (predicate & Relation.Signalling || signals(a) || signals(b)) calculation.flags |= Exception.Invalid;
    return Relation.Unordered;
  }
  calculation.noteDenormals(format, a, b);
  return 1 << (order(a, b) + 1);
}

function comparison(
  conclude: (calculation: LaneCalculation, format: Format, relation: Relation, predicate: number) => void,
): Helper {
  return eachLane((calculation, format, predicate) => {
    const [a, b] = [calculation.operand(format, FIRST_VECTOR), calculation.operand(format, SECOND_VECTOR)];
    conclude(calculation, format, relate(calculation, format, a, b, predicate), predicate);
  });
}

/** The option has a bit for each lane that subtracts. */
export const ADD = arithmetic((a, b, { lane, rounding }, option) => sum(a, b, ((option >> lane) & 1) === 1, rounding));
export const MULTIPLY = arithmetic(product);
export const DIVIDE = arithmetic(quotient);
export const SQUARE_ROOT = arithmetic(root);

/** Gives the Relation. */
export const RELATE = comparison((calculation, { bits }, relation) => calculation.putInteger(bits, relation));
/** Gives all ones where the predicate holds. */
export const COMPARE = comparison((calculation, { bits }, relation, predicate) =>
  calculation.putInteger(bits, relation & predicate ? -1 : 0),
);
/** Gives the first operand where the predicate holds, and otherwise the second. */
export const CHOOSE = comparison((calculation, format, relation, predicate) => {
  const chosen = relation & predicate ? FIRST_VECTOR : SECOND_VECTOR;
  calculation.putOperand(format, chosen, calculation.operand(format, chosen));
});

/** From the given format to the other. */
export const CHANGE_PRECISION = eachLane((calculation, from) => {
  const to = from === DOUBLE ? SINGLE : DOUBLE;
  const a = calculation.operand(from, FIRST_VECTOR);
  if (calculation.propagates(to, a)) return;
  calculation.noteDenormals(from, a);
  calculation.round(to, { nearest: a.significand, error: 0, scale: a.exponent });
});

export const FROM_INTEGER = eachLane((calculation, format, option) => {
  const { words, lane } = calculation;
  if (!(option & Conversion.WideInteger)) {
    return calculation.round(format, { nearest: words[FIRST_VECTOR + lane], error: 0, scale: 0 });
  }
  const [high, low] = [words[FIRST_VECTOR + 1] * twoTo(32), words[FIRST_VECTOR] >>> 0];
  const nearest = high + low;
  calculation.round(format, { nearest, error: low - (nearest - high), scale: 0 });
});

/** What does not fit gives the least integer, which the manual calls indefinite. */
export const TO_INTEGER = eachLane((calculation, format, option) => {
  const bits = option & Conversion.WideInteger ? 64 : 32;
  const { significand, exponent, negative } = calculation.operand(format, FIRST_VECTOR);
  const units = Math.abs(significand) * twoTo(clamp(exponent, -3, 64));
  const rounding = option & Conversion.Truncates ? Rounding.TowardsZero : calculation.rounding;
  const whole = roundToWhole(units, 0, negative, rounding);
  const limit = twoTo(bits - 1);
  const fits = whole < limit || (whole === limit && negative);
  calculation.flags |= !fits ? Exception.Invalid : whole !== units ? Exception.Precision : 0;
  const integer = !fits ? -limit : negative ? -whole : whole;
  calculation.putInteger(bits, integer, Math.floor(integer * twoTo(-32)));
});
