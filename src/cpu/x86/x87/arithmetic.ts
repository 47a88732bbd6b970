/** The x87's arithmetic on operands that are numbers, by the tables under each instruction in the SDM, volume 2. */
import { Rounding } from "../../float/rounding.js";
import { Status } from "../float/state.js";
import type { Calculation } from "./calculation.js";
import { inUnits, product, quotient, root, scaled, sum } from "./exact.js";
import { Class, finite, fromInteger, magnitudeOf, type Real, special, withSign } from "./real.js";

export type Binary = (calculation: Calculation, a: Real, b: Real) => Real;

/** Scaling by more takes any number out of range, even after the adjustment of an unmasked exception. */
const GREATEST_SCALE = 1 << 16;

export const add: Binary = (calculation, a, b) => {
  if (a.class === Class.Infinity) return b.class === a.class && a.negative !== b.negative ? calculation.invalid() : a;
  if (b.class === Class.Infinity) return b;
  const total = a.class === Class.Zero ? b : b.class === Class.Zero ? a : sum(a, b);
  if (total.class !== Class.Zero) return calculation.round(total, calculation.controlledFormat);
  return special(Class.Zero, a.negative === b.negative ? a.negative : calculation.rounding === Rounding.Down);
};

export const subtract: Binary = (calculation, a, b) => add(calculation, a, withSign(b, !b.negative));

/** Before rounding. */
export const exactProduct: Binary = (calculation, a, b) => {
  if (a.class !== Class.Infinity && b.class !== Class.Infinity) return product(a, b);
  if (a.class === Class.Zero || b.class === Class.Zero) return calculation.invalid();
  return special(Class.Infinity, a.negative !== b.negative);
};

export const multiply: Binary = (calculation, a, b) =>
  calculation.round(exactProduct(calculation, a, b), calculation.controlledFormat);

export const divide: Binary = (calculation, a, b) => {
  const negative = a.negative !== b.negative;
  if (a.class !== Class.Finite) return a.class === b.class ? calculation.invalid() : special(a.class, negative);
  if (b.class === Class.Zero) return calculation.divideByZero(negative);
  if (b.class === Class.Infinity) return special(Class.Zero, negative);
  return calculation.round(quotient(a, b), calculation.controlledFormat);
};

export function squareRoot(calculation: Calculation, a: Real): Real {
  if (a.negative && a.class !== Class.Zero) return calculation.invalid();
  return a.class === Class.Finite ? calculation.round(root(a), calculation.controlledFormat) : a;
}

export function roundToInteger(calculation: Calculation, a: Real): Real {
  return a.class === Class.Finite ? calculation.roundAt(a, 0) : a;
}

export const scale: Binary = (calculation, a, b) => {
  if (b.class === Class.Infinity) {
    const limit = b.negative ? Class.Zero : Class.Infinity;
    return a.class === Class.Finite || a.class === limit ? special(limit, a.negative) : calculation.invalid();
  }
  if (a.class !== Class.Finite || b.class === Class.Zero) return a;
  const power = Math.max(Math.min(Number(inUnits(b, 0)), GREATEST_SCALE), -GREATEST_SCALE);
  return calculation.round(scaled(a, power));
};

/** `fxtract`'s first result. */
export function exponentOf(calculation: Calculation, a: Real): Real {
  if (a.class === Class.Zero) return calculation.divideByZero(true);
  return a.class === Class.Infinity ? withSign(a, false) : fromInteger(BigInt(magnitudeOf(a)));
}

export function significandOf(a: Real): Real {
  return a.class === Class.Finite ? scaled(a, -magnitudeOf(a)) : a;
}

/** -1, 0 or 1, as `a` is less than, equal to or greater than `b`. */
export function order(a: Real, b: Real): number {
  const infinity = (value: Real): number => (value.class !== Class.Infinity ? 0 : value.negative ? -1 : 1);
  if (infinity(a) !== 0 || infinity(b) !== 0) return Math.sign(infinity(a) - infinity(b));
  const difference = sum(a, withSign(b, !b.negative));
  return difference.class === Class.Zero ? 0 : difference.negative ? -1 : 1;
}

/** One step of `fprem` or `fprem1` on finite numbers that are not zero, and the condition codes that it gives. */
export function partialRemainder(a: Real, b: Real, toNearest: boolean): { remainder: Real; conditions: number } {
  const distance = magnitudeOf(a) - magnitudeOf(b);
  // The manual lets one step take 32 to 63 bits off the exponent. Processors leave a multiple of 32 to do.
  const left = distance < 64 ? 0 : (distance & ~31) - 32;
  const exponent = Math.min(a.exponent, b.exponent + left);
  const dividend = inUnits(withSign(a, false), exponent);
  const divisor = inUnits(withSign(b, false), exponent - left);
  let whole = dividend / divisor;
  let rest = dividend - whole * divisor;
  if (toNearest && left === 0 && 2n * rest + (whole & 1n) > divisor) [whole, rest] = [whole + 1n, rest - divisor];
  const remainder = finite(a.negative !== rest < 0n, rest < 0n ? -rest : rest, exponent);
  const bits = Number(whole & 7n);
  const quotientBits = (bits & 4 ? Status.C0 : 0) | (bits & 2 ? Status.C3 : 0) | (bits & 1 ? Status.C1 : 0);
  return { remainder, conditions: left === 0 ? quotientBits : Status.C2 };
}
