// Floating-point operations in every mode and with every exception, from OPERANDS to RESULT. The host's doubles give
// the nearest result, and error-free transformations say on which side of it the exact one lies.
import {
  ALTERNATIVE_HALF,
  type Format,
  pack,
  packInvalid,
  packLargest,
  packNaN,
  round,
  roundToWhole,
  signals,
  twoTo,
  unpack,
  type Unpacked,
} from "./formats.js";
import { FPSCR, Fpscr, OPERANDS, Order, RESULT, Rounding } from "./state.js";

const [FIRST, SECOND, THIRD] = OPERANDS;

/** Of two terms whose exponents are further apart, the lesser counts only by its sign. */
const FAR_APART = 128;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
const isNaN = (operand: Unpacked): boolean => Number.isNaN(operand.significand);

/** What `a + b` lacks: Knuth's TwoSum. */
function sumError(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

function upperBits(value: number): number {
  const spread = value * 0x8000001;
  return spread - (spread - value);
}

/** What `a * b` lacks: Dekker's product. */
function productError(a: number, b: number): number {
  const aHigh = upperBits(a);
  const bHigh = upperBits(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

const scratch = new DataView(new ArrayBuffer(8));

/** `a + b` if that is exact, else whichever of its two neighbours has an odd last bit. */
function sumToOdd(a: number, b: number): number {
  const sum = a + b;
  const error = sumError(a, b);
  if (error === 0) return sum;
  // This step is between half a place and a whole one, so it reaches the neighbour on the error's side.
  const neighbour = sum + Math.sign(error) * Math.abs(sum) * (twoTo(-53) + twoTo(-105));
  scratch.setFloat64(0, sum);
  return scratch.getUint8(7) & 1 ? sum : neighbour;
}

/** The manual's FPProcessNaNs3. False if no operand is a NaN. */
function propagatesNaN(words: Int32Array, format: Format, a: Unpacked, b = a, c = b): boolean {
  if (!isNaN(a) && !isNaN(b) && !isNaN(c)) return false;
  packNaN(words, format, [a, b, c].find(signals) ?? ([a, b, c].find(isNaN) as Unpacked));
  return true;
}

/** Rounds (high + low) * 2^scale + addend, as in Boldo and Melquiond, "Emulation of FMA and Correctly Rounded Sums". */
function accumulate(
  words: Int32Array,
  format: Format,
  high: number,
  low: number,
  scale: number,
  addend: Unpacked,
): void {
  const { significand, exponent } = addend;
  if (!Number.isFinite(high + significand)) return round(words, format, high + significand, 0, 0);
  const distance = high === 0 ? 0 : clamp(exponent - scale, -FAR_APART, FAR_APART);
  const common = high === 0 || (significand !== 0 && distance > 0) ? exponent - distance : scale;
  const aligned = significand * twoTo(distance);
  const head = high + aligned;
  const tail = sumToOdd(sumError(high, aligned), low);
  if (head + tail !== 0) return round(words, format, head + tail, sumError(head, tail), common);
  // Terms that cancel give -0 when rounding down, and +0 otherwise.
  round(words, format, (words[FPSCR] & Fpscr.Rounding) === Rounding.Down ? -(-high - aligned) : head, 0, 0);
}

export function add(words: Int32Array, format: Format, subtracts = false): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  accumulate(words, format, subtracts ? -b.significand : b.significand, 0, b.exponent, a);
}

export function multiply(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  const error = productError(a.significand, b.significand);
  round(words, format, a.significand * b.significand, error, a.exponent + b.exponent);
}

/** The first operand plus the product of the others, rounded once. */
export function multiplyAdd(words: Int32Array, format: Format): void {
  const addend = unpack(words, format, FIRST);
  const a = unpack(words, format, SECOND);
  const b = unpack(words, format, THIRD);
  const product = a.significand * b.significand;
  const isZeroTimesInfinity = Number.isNaN(product) && !isNaN(a) && !isNaN(b);
  if (isZeroTimesInfinity && !signals(addend)) return packInvalid(words, format);
  if (propagatesNaN(words, format, addend, a, b)) return;
  accumulate(words, format, product, productError(a.significand, b.significand), a.exponent + b.exponent, addend);
}

export function divide(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (propagatesNaN(words, format, a, b)) return;
  const quotient = a.significand / b.significand;
  if (Math.abs(quotient) === Infinity && Number.isFinite(a.significand)) words[FPSCR] |= Fpscr.DivisionByZero;
  const remainder = a.significand - quotient * b.significand - productError(quotient, b.significand);
  round(words, format, quotient, remainder * b.significand, a.exponent - b.exponent);
}

export function squareRoot(words: Int32Array, format: Format): void {
  const a = unpack(words, format, FIRST);
  if (propagatesNaN(words, format, a)) return;
  const square = a.significand * twoTo(a.exponent & 1);
  const root = Math.sqrt(square);
  round(words, format, root, square - root * root - productError(root, root), a.exponent >> 1);
}

export function compare(words: Int32Array, format: Format, quietIsInvalid: boolean): Order {
  const a = unpack(words, format, FIRST);
  const b = unpack(words, format, SECOND);
  if (isNaN(a) || isNaN(b)) {
    if (quietIsInvalid || signals(a) || signals(b)) words[FPSCR] |= Fpscr.Invalid;
    return Order.Unordered;
  }
  const left = a.significand * twoTo(clamp(a.exponent - b.exponent, -1, 1));
  return left === b.significand ? Order.Equal : left < b.significand ? Order.Less : Order.Greater;
}

export function convert(words: Int32Array, from: Format, to: Format): void {
  const a = unpack(words, from, FIRST);
  if (to === ALTERNATIVE_HALF && !Number.isFinite(a.significand)) {
    words[FPSCR] |= Fpscr.Invalid;
    if (isNaN(a)) pack(words, to, a.negative, 0, 0);
    else packLargest(words, to, a.negative);
  } else if (!propagatesNaN(words, to, a)) round(words, to, a.significand, 0, a.exponent);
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
