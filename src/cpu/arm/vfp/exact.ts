// Floating-point operations in every mode and with every exception, from OPERANDS to RESULT.
import { clamp, fusedSum, order, product, quotient, root, sum } from "../../float/arithmetic.js";
import { type Format, isNaN, signals, twoTo, type Unpacked } from "../../float/formats.js";
import { type Rounding, roundToWhole } from "../../float/rounding.js";
import { ALTERNATIVE_HALF, pack, packInvalid, packLargest, packNaN, round, unpack } from "./formats.js";
import { FPSCR, Fpscr, OPERANDS, Order, RESULT, roundingOf } from "./state.js";

const [FIRST, SECOND, THIRD] = OPERANDS;
const ORDERS = [Order.Less, Order.Equal, Order.Greater];

/** The manual's FPProcessNaNs3. False if no operand is a NaN. */
function propagatesNaN(words: Int32Array, format: Format, a: Unpacked, b = a, c = b): boolean {
  if (!isNaN(a) && !isNaN(b) && !isNaN(c)) return false;
  packNaN(words, format, [a, b, c].find(signals) ?? ([a, b, c].find(isNaN) as Unpacked));
  return true;
}

export function add(words: Int32Array, format: Format, subtracts = false): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  round(words, format, sum(a, b, subtracts, roundingOf(words)));
}

export function multiply(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  round(words, format, product(a, b));
}

/** The first operand plus the product of the others, rounded once. */
export function multiplyAdd(words: Int32Array, format: Format): void {
  const addend = unpack(words, format, FIRST);
  const a = unpack(words, format, SECOND);
  const b = unpack(words, format, THIRD);
  const isZeroTimesInfinity = Number.isNaN(a.significand * b.significand) && !isNaN(a) && !isNaN(b);
  if (isZeroTimesInfinity && !signals(addend)) return packInvalid(words, format);
  if (propagatesNaN(words, format, addend, a, b)) return;
  round(words, format, fusedSum(addend, a, b, roundingOf(words)));
}

export function divide(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  const result = quotient(a, b);
  if (Math.abs(result.nearest) === Infinity && Number.isFinite(a.significand)) words[FPSCR] |= Fpscr.DivisionByZero;
  round(words, format, result);
}

export function squareRoot(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  if (propagatesNaN(words, format, a)) return;
  round(words, format, root(a));
}

export function compare(words: Int32Array, format: Format, quietIsInvalid: boolean): Order {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (isNaN(a) || isNaN(b)) {
    if (quietIsInvalid || signals(a) || signals(b)) words[FPSCR] |= Fpscr.Invalid;
    return Order.Unordered;
  }
  return ORDERS[order(a, b) + 1];
}

export function convert(words: Int32Array, from: Format, to: Format): void {
  const a = unpack(words, from, FIRST);
  if (to === ALTERNATIVE_HALF && !Number.isFinite(a.significand)) {
    words[FPSCR] |= Fpscr.Invalid;
    if (isNaN(a)) pack(words, to, a.negative, 0, 0);
    else packLargest(words, to, a.negative);
  } else if (!propagatesNaN(words, to, a)) round(words, to, { nearest: a.significand, error: 0, scale: a.exponent });
}

/** A fixed-point number's range, in units of its last place. */
export function rangeOf(bits: number, signed: boolean): { readonly least: number; readonly most: number } {
  return signed ? { least: -twoTo(bits - 1), most: twoTo(bits - 1) - 1 } : { least: 0, most: twoTo(bits) - 1 };
}

/** The result is extended to 64 bits. */
export function toFixed(
  words: Int32Array,
  format: Format,
  { least, most }: ReturnType<typeof rangeOf>,
  fractionBits: number,
  rounding: Rounding,
): void {
  const a = unpack(words, format, FIRST);
  const units = Math.abs(a.significand) * twoTo(clamp(a.exponent + fractionBits, -3, 40));
  const whole = roundToWhole(units, 0, a.negative, rounding);
  const rounded = a.negative ? -whole : whole;
  const result = isNaN(a) ? 0 : clamp(rounded, least, most);
  words[FPSCR] |= result !== rounded ? Fpscr.Invalid : whole !== units ? Fpscr.Inexact : 0;
  words[RESULT] = result;
  words[RESULT + 1] = result < 0 ? -1 : 0;
}
