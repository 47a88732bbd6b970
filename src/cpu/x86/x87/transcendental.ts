/** The x87's transcendental functions and constants, summed as series in fixed point and then rounded once. */
import { bitLength } from "../../../common/bit-length.js";
import { Exception } from "../float/state.js";
import { type Binary, exactProduct, order } from "./arithmetic.js";
import type { Calculation } from "./calculation.js";
import { inUnits, product, quotient, scaled, sum } from "./exact.js";
import { Class, finite, fromInteger, magnitudeOf, type Real, special, withSign } from "./real.js";

const FRACTION_BITS = 96;
const SHIFT = BigInt(FRACTION_BITS);
const UNIT = 1n << SHIFT;

export const ONE = fromInteger(1n);
export const PI = finite(false, 0x3243f6a8885a308d313198a2e03707344n, -128);
export const LN_2 = finite(false, 0xb17217f7d1cf79abc9e3b39803f2f6afn, -128);
export const LOG2_E = finite(false, 0x171547652b82fe1777d0ffda0d23a7d11n, -128);
export const LOG2_10 = finite(false, 0x35269e12f346e2bf924afdbfd36bf6d33n, -128);
export const LOG10_2 = finite(false, 0x4d104d427de7fbcc47c4acd605be48bcn, -128);
/** Angles are reduced with only 66 bits of pi (SDM, volume 1, 8.3.8). */
const RIGHT_ANGLE = finite(false, 0x3243f6a8885a308d3n, -65);

const negated = (a: Real): Real => withSign(a, !a.negative);
const absolute = (a: Real): Real => withSign(a, false);

/**
 * The sum of 1 and of terms of which each is the one before times `x` times a fraction. Its last bit is set on the side
 * of `x`, so that a tiny `x` still counts in rounding.
 */
function series(x: Real, fraction: (term: bigint) => readonly [bigint, bigint]): Real {
  const factor = inUnits(x, -FRACTION_BITS);
  let total = 0n;
  for (let index = 1n, term = UNIT; term !== 0n; index++) {
    total += term;
    const [numerator, denominator] = fraction(index);
    term = (((term * factor) >> SHIFT) * numerator) / denominator;
  }
  return fromInteger(2n * total + (x.negative ? -1n : 1n), -FRACTION_BITS - 1);
}

/** Rounds a value that is known not to be exact. */
function rounded(calculation: Calculation, { negative, significand, exponent }: Real): Real {
  const spare = Math.max(FRACTION_BITS - bitLength(significand), 1);
  return calculation.round(finite(negative, (significand << BigInt(spare)) | 1n, exponent - spare));
}

export function isInTrigonometricRange(a: Real): boolean {
  return a.class !== Class.Finite || magnitudeOf(a) < 63;
}

/** The sine of the angle plus so many right angles. */
function sineAfter(angle: Real, rightAngles: bigint): Real {
  const turns = (inUnits(quotient(absolute(angle), RIGHT_ANGLE), -1) + 1n) >> 1n;
  const signedTurns = angle.negative ? -turns : turns;
  const rest = turns === 0n ? angle : sum(angle, product(fromInteger(-signedTurns), RIGHT_ANGLE));
  const quadrant = Number((signedTurns + rightAngles) & 3n);
  const square = negated(product(rest, rest));
  const value =
    quadrant & 1
      ? series(square, (term) => [1n, (2n * term - 1n) * 2n * term])
      : product(
          rest,
          series(square, (term) => [1n, 2n * term * (2n * term + 1n)]),
        );
  return quadrant & 2 ? negated(value) : value;
}

function trigonometric(compute: (angle: Real) => Real, atZero?: Real): (calculation: Calculation, a: Real) => Real {
  return (calculation, a) => {
    if (a.class === Class.Infinity) return calculation.invalid();
    return a.class === Class.Zero ? (atZero ?? a) : rounded(calculation, compute(a));
  };
}

export const sine = trigonometric((angle) => sineAfter(angle, 0n));
export const cosine = trigonometric((angle) => sineAfter(angle, 1n), ONE);
export const tangent = trigonometric((angle) => quotient(sineAfter(angle, 0n), sineAfter(angle, 1n)));

/** Of `y / x`, which is at most 1. Beyond a half it starts from 45 degrees, so that the series is short. */
function arctangentOf(y: Real, x: Real): Real {
  const isSteep = order(scaled(y, 1), x) > 0;
  const ratio = isSteep ? quotient(sum(y, negated(x)), sum(y, x)) : quotient(y, x);
  const angle = product(ratio, series(negated(product(ratio, ratio)), oddReciprocals));
  return isSteep ? sum(scaled(PI, -2), angle) : angle;
}

function oddReciprocals(term: bigint): [bigint, bigint] {
  return [2n * term - 1n, 2n * term + 1n];
}

/** The angle of the point (x, y). */
export const arctangent: Binary = (calculation, x, y) => {
  const [across, up] = [absolute(x), absolute(y)];
  let angle = special(Class.Zero, false);
  if (x.class === Class.Finite && y.class === Class.Finite) {
    angle = order(up, across) <= 0 ? arctangentOf(up, across) : sum(scaled(PI, -1), negated(arctangentOf(across, up)));
  } else if (x.class === Class.Infinity && y.class === Class.Infinity) angle = scaled(PI, -2);
  else if (order(up, across) > 0) angle = scaled(PI, -1);
  if (x.negative) angle = sum(PI, negated(angle));
  return angle.class === Class.Zero ? withSign(angle, y.negative) : rounded(calculation, withSign(angle, y.negative));
};

/** Outside -1 to 1 the result is undefined, and processors give the operand back. */
export function powerOfTwoLessOne(calculation: Calculation, x: Real): Real {
  if (x.class !== Class.Finite) return x.class === Class.Infinity && x.negative ? negated(ONE) : x;
  const size = order(absolute(x), ONE);
  calculation.flags |= size < 0 ? 0 : Exception.Precision;
  if (size >= 0) return size === 0 && x.negative ? scaled(x, -1) : x;
  const power = product(x, LN_2);
  const ratio = series(power, (term) => [1n, term + 1n]);
  return rounded(calculation, product(power, ratio));
}

/** `y` times the base-2 logarithm of `x`. */
export const logarithm: Binary = (calculation, x, y) => {
  if (x.class === Class.Zero) {
    return y.class === Class.Finite
      ? calculation.divideByZero(!y.negative)
      : exactProduct(calculation, special(Class.Infinity, true), y);
  }
  if (x.negative) return calculation.invalid();
  if (x.class === Class.Infinity) return exactProduct(calculation, x, y);
  // What is left lies from 0.75 to 1.5, and its natural logarithm is twice the inverse hyperbolic tangent of `ratio`.
  const whole = magnitudeOf(product(x, fromInteger(3n))) - 1;
  const rest = scaled(x, -whole);
  const ratio = quotient(sum(rest, negated(ONE)), sum(rest, ONE));
  const fraction = product(scaled(product(ratio, LOG2_E), 1), series(product(ratio, ratio), oddReciprocals));
  const result = exactProduct(calculation, sum(fromInteger(BigInt(whole)), fraction), y);
  if (result.class !== Class.Finite) return result;
  calculation.flags |= Exception.Precision;
  return ratio.class === Class.Zero ? calculation.round(result) : rounded(calculation, result);
};

/** `y` times the base-2 logarithm of `x + 1`. */
export const logarithmOfSuccessor: Binary = (calculation, x, y) => {
  if (x.class === Class.Zero) return exactProduct(calculation, x, y);
  return logarithm(calculation, x.class === Class.Infinity ? x : sum(x, ONE), y);
};
