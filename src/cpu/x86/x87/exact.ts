/**
 * Arithmetic on finite numbers, before rounding. The host's doubles, on which cpu/float rests, cannot hold a 64-bit
 * significand, so this uses big integers.
 */
import { bitLength } from "../../../common/bit-length.js";
import { finite, fromInteger, type Real } from "./real.js";

/** A quotient or a root has at least this many bits, and then one more that is set if anything is left over. */
const WORKING_BITS = 96;

/** The value in units of two to the `exponent`, rounded towards zero. */
export function inUnits({ negative, significand, exponent: own }: Real, exponent: number): bigint {
  const units = significand << BigInt(own - exponent);
  return negative ? -units : units;
}

/** A zero result is positive. */
export function sum(a: Real, b: Real): Real {
  const exponent = Math.min(a.exponent, b.exponent);
  return fromInteger(inUnits(a, exponent) + inUnits(b, exponent), exponent);
}

export function product(a: Real, b: Real): Real {
  return finite(a.negative !== b.negative, a.significand * b.significand, a.exponent + b.exponent);
}

function withSticky(negative: boolean, whole: bigint, isInexact: boolean, exponent: number): Real {
  return finite(negative, (whole << 1n) | (isInexact ? 1n : 0n), exponent - 1);
}

export function quotient(a: Real, b: Real): Real {
  const shift = Math.max(WORKING_BITS + bitLength(b.significand) - bitLength(a.significand), 0);
  const dividend = a.significand << BigInt(shift);
  const whole = dividend / b.significand;
  const isInexact = whole * b.significand !== dividend;
  return withSticky(a.negative !== b.negative, whole, isInexact, a.exponent - b.exponent - shift);
}

/** Of a positive number, by Newton's method, which from its first step on comes down to the root. */
export function root(a: Real): Real {
  const shift = 2 * WORKING_BITS + (a.exponent & 1);
  const square = a.significand << BigInt(shift);
  const improve = (guess: bigint): bigint => (guess + square / guess) >> 1n;
  let whole = improve(BigInt(Math.sqrt(Number(square))));
  for (let next = improve(whole); next < whole; next = improve(whole)) whole = next;
  return withSticky(false, whole, whole * whole !== square, (a.exponent - shift) / 2);
}

export function scaled(a: Real, power: number): Real {
  return finite(a.negative, a.significand, a.exponent + power);
}
