// Exact arithmetic on numbers that are not NaNs. The host's doubles give the nearest result, and error-free
// transformations say on which side of it the exact one lies.
import { twoTo, type Unpacked } from "./formats.js";
import { Rounding, type Unrounded } from "./rounding.js";

/** Of two terms whose exponents are further apart, the lesser counts only by its sign. */
const FAR_APART = 128;

export const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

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

/** (high + low) * 2^scale + addend, as in Boldo and Melquiond, "Emulation of FMA and Correctly Rounded Sums". */
function accumulate(high: number, low: number, scale: number, addend: Unpacked, rounding: Rounding): Unrounded {
  const { significand, exponent } = addend;
  if (!Number.isFinite(high + significand)) return { nearest: high + significand, error: 0, scale: 0 };
  const distance = high === 0 ? 0 : clamp(exponent - scale, -FAR_APART, FAR_APART);
  const common = high === 0 || (significand !== 0 && distance > 0) ? exponent - distance : scale;
  const aligned = significand * twoTo(distance);
  const head = high + aligned;
  const tail = sumToOdd(sumError(high, aligned), low);
  if (head + tail !== 0) return { nearest: head + tail, error: sumError(head, tail), scale: common };
  // Terms that cancel give -0 when rounding down, and +0 otherwise.
  return { nearest: rounding === Rounding.Down ? -(-high - aligned) : head, error: 0, scale: 0 };
}

/** `rounding` only decides the sign of a zero. */
export function sum(a: Unpacked, b: Unpacked, subtracts: boolean, rounding: Rounding): Unrounded {
  return accumulate(subtracts ? -b.significand : b.significand, 0, b.exponent, a, rounding);
}

export function product(a: Unpacked, b: Unpacked): Unrounded {
  const error = productError(a.significand, b.significand);
  return { nearest: a.significand * b.significand, error, scale: a.exponent + b.exponent };
}

/** `addend + a * b`. */
export function fusedSum(addend: Unpacked, a: Unpacked, b: Unpacked, rounding: Rounding): Unrounded {
  const { nearest, error, scale } = product(a, b);
  return accumulate(nearest, error, scale, addend, rounding);
}

export function quotient(a: Unpacked, b: Unpacked): Unrounded {
  const nearest = a.significand / b.significand;
  const remainder = a.significand - nearest * b.significand - productError(nearest, b.significand);
  return { nearest, error: remainder * b.significand, scale: a.exponent - b.exponent };
}

export function root(a: Unpacked): Unrounded {
  const square = a.significand * twoTo(a.exponent & 1);
  const nearest = Math.sqrt(square);
  return { nearest, error: square - nearest * nearest - productError(nearest, nearest), scale: a.exponent >> 1 };
}

/** -1, 0 or 1, as `a` is less than, equal to or greater than `b`. */
export function order(a: Unpacked, b: Unpacked): number {
  const left = a.significand * twoTo(clamp(a.exponent - b.exponent, -1, 1));
  return left === b.significand ? 0 : left < b.significand ? -1 : 1;
}
