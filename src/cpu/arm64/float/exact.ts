// The floating-point operations that Armv8 adds to VFP's, in every mode and with every exception. They go from
// OPERANDS to RESULT, as those of cpu/arm/vfp do.
import * as vfp from "../../arm/vfp/exact.js";
import { pack, packInvalid, packLargest, packNaN, round, unpack } from "../../arm/vfp/formats.js";
import { FPSCR, Fpscr, OPERANDS, RESULT, roundingOf } from "../../arm/vfp/state.js";
import { clamp, fusedSum, order, product } from "../../float/arithmetic.js";
import { DOUBLE, type Format, isNaN, signals, SINGLE, twoTo, type Unpacked } from "../../float/formats.js";
import { Rounding, roundsAway, roundToWhole } from "../../float/rounding.js";

/** Further values for a `Rounding`: to nearest with ties away from zero, and whatever FPCR says. */
export const [TIES_AWAY, BY_FPCR] = [4, 5];

const [FIRST, SECOND] = OPERANDS;
const isInfinite = ({ significand }: Unpacked): boolean => Math.abs(significand) === Infinity;
const constant = (significand: number, exponent: number): Unpacked => ({
  significand,
  exponent,
  negative: false,
  payload: 0,
});

function give(words: Int32Array, format: Format, value: number, scale = 0): void {
  round(words, format, { nearest: value, error: 0, scale });
}

/** The manual's FPProcessNaNs. False if neither is a NaN. */
function givesNaN(words: Int32Array, format: Format, ...operands: Unpacked[]): boolean {
  const nan = operands.find(signals) ?? operands.find(isNaN);
  if (nan !== undefined) packNaN(words, format, nan);
  return nan !== undefined;
}

const both = (words: Int32Array, format: Format): Unpacked[] => [
  unpack(words, format, FIRST),
  unpack(words, format, SECOND),
];
const isZeroTimesInfinity = (a: Unpacked, b: Unpacked): boolean => Number.isNaN(a.significand * b.significand);

/** FPMax and FPMin. With `prefersNumbers`, a quiet NaN loses to a number. */
export function extreme(words: Int32Array, format: Format, isMaximum: number, prefersNumbers: number): void {
  let [a, b] = both(words, format);
  if (prefersNumbers && isNaN(a) !== isNaN(b) && !signals(a) && !signals(b)) a = b = isNaN(a) ? b : a;
  if (givesNaN(words, format, a, b)) return;
  const difference = order(a, b) || Number(b.negative) - Number(a.negative);
  const chosen = difference > 0 === Boolean(isMaximum) ? a : b;
  give(words, format, chosen.significand, chosen.exponent);
}

/** FPMulX */
export function multiplyExtended(words: Int32Array, format: Format): void {
  const [a, b] = both(words, format);
  if (givesNaN(words, format, a, b)) return;
  if (isZeroTimesInfinity(a, b)) give(words, format, a.negative === b.negative ? 2 : -2);
  else round(words, format, product(a, b));
}

/** FPRecipStepFused, or FPRSqrtStepFused. The first operand has been negated. */
export function step(words: Int32Array, format: Format, isRoot: number): void {
  const [a, b] = both(words, format);
  if (givesNaN(words, format, a, b)) return;
  if (isZeroTimesInfinity(a, b)) return give(words, format, isRoot ? 1.5 : 2);
  const sum = fusedSum(constant(isRoot ? 1.5 : 1, 1), a, b, roundingOf(words));
  round(words, format, { ...sum, scale: sum.scale - isRoot });
}

/** FPRecipEstimate */
export function reciprocalEstimate(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  const { negative, exponent } = a;
  if (givesNaN(words, format, a)) return;
  if (a.significand === 0) words[FPSCR] |= Fpscr.DivisionByZero;
  if (a.significand === 0 || isInfinite(a)) return give(words, format, 1 / a.significand);
  if (exponent < -format.bias - 1) {
    words[FPSCR] |= Fpscr.Overflow | Fpscr.Inexact;
    const rounding = roundingOf(words);
    if (rounding === Rounding.Nearest || roundsAway(rounding, negative))
      pack(words, format, negative, format.special, 0);
    else packLargest(words, format, negative);
    return;
  }
  const estimate = (Math.floor(2 ** 19 / (2 * Math.floor(256 * Math.abs(a.significand)) + 1)) + 1) >> 1;
  give(words, format, negative ? -estimate : estimate, -exponent - 9);
}

/** FPRSqrtEstimate */
export function reciprocalRootEstimate(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  if (givesNaN(words, format, a)) return;
  if (a.significand === 0) words[FPSCR] |= Fpscr.DivisionByZero;
  if (a.significand < 0) return packInvalid(words, format);
  if (a.significand === 0 || isInfinite(a)) return give(words, format, 1 / a.significand);
  const middle = a.exponent & 1 ? 2 * (Math.floor(256 * a.significand) | 1) : 2 * Math.floor(128 * a.significand) + 1;
  give(words, format, Math.ceil(Math.sqrt(2 ** 28 / middle)) >> 1, -(a.exponent >> 1) - 9);
}

/** FPRecpX */
export function reciprocalExponent(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  if (givesNaN(words, format, a)) return;
  pack(words, format, a.negative, format.special - Math.max(a.exponent + format.bias, 1), 0);
}

/** The magnitude of `a` times two to the `scale`, and that rounded to a whole number. Neither exceeds 2 to the 70. */
function wholeOf(words: Int32Array, a: Unpacked, scale: number, mode: number): [units: number, whole: number] {
  const units = Math.abs(a.significand) * twoTo(clamp(a.exponent + scale, -3, 69));
  if (mode === TIES_AWAY) return [units, roundToWhole(units, 1, a.negative, Rounding.Nearest)];
  return [units, roundToWhole(units, 0, a.negative, mode === BY_FPCR ? roundingOf(words) : mode)];
}

/** FPRoundInt */
export function roundToIntegral(words: Int32Array, format: Format, mode: number, signalsInexact: number): void {
  const a = unpack(words, format, FIRST);
  if (givesNaN(words, format, a)) return;
  if (a.exponent >= format.fractionBits) return give(words, format, a.significand, a.exponent);
  const [units, whole] = wholeOf(words, a, 0, mode);
  if (signalsInexact && whole !== units) words[FPSCR] |= Fpscr.Inexact;
  give(words, format, a.negative ? -whole : whole);
}

/** A fixed-point type in one word: its width, plus 1 if it is signed, plus 256 for each bit of its fraction. */
export const fixedType = (bits: number, signed: boolean, fractionBits: number): number =>
  bits | Number(signed) | (fractionBits << 8);

/** FPToFixed */
export function toFixed(words: Int32Array, format: Format, type: number, mode: number): void {
  const a = unpack(words, format, FIRST);
  const [units, whole] = isNaN(a) ? [0, 0] : wholeOf(words, a, type >> 8, mode);
  const limit = twoTo((type & 0xfe) - (type & 1));
  const least = type & 1 ? -limit : 0;
  const rounded = a.negative ? -whole : whole;
  const result = rounded >= limit ? BigInt(limit) - 1n : BigInt(Math.max(rounded, least));
  const isInvalid = isNaN(a) || rounded >= limit || rounded < least;
  words[FPSCR] |= isInvalid ? Fpscr.Invalid : whole !== units ? Fpscr.Inexact : 0;
  words[RESULT] = Number(BigInt.asIntN(32, result));
  words[RESULT + 1] = Number(BigInt.asIntN(32, result >> 32n));
}

/** FixedToFP. The operand has been extended to 64 bits. */
export function fromFixed(words: Int32Array, format: Format, type: number): void {
  const [high, low] = [(type & 1 ? words[FIRST + 1] : words[FIRST + 1] >>> 0) * twoTo(32), words[FIRST] >>> 0];
  const nearest = high + low;
  round(words, format, { nearest, error: high - nearest + low, scale: -(type >> 8) });
}

/** A double to a single, rounding to odd. */
export function narrowToOdd(words: Int32Array): void {
  const before = words[FPSCR];
  words[FPSCR] = (before | Fpscr.Rounding) & ~Fpscr.Inexact;
  vfp.convert(words, DOUBLE, SINGLE);
  if (words[FPSCR] & Fpscr.Inexact) words[RESULT] |= 1;
  words[FPSCR] = (words[FPSCR] & ~Fpscr.Rounding) | before;
}
