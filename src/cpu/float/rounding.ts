// Rounding an exact result to a format, in each of IEEE 754's modes.
import { exponentOf, type Format, twoTo } from "./formats.js";

export const enum Rounding {
  Nearest,
  Up,
  Down,
  TowardsZero,
}

/** An exact result. Scaled by two to the `scale`, `nearest` is the double nearest to it. */
export interface Unrounded {
  /** NaN means that the operation was invalid. */
  readonly nearest: number;
  /** It has the sign of what `nearest` lacks. */
  readonly error: number;
  readonly scale: number;
}

export interface Rounded {
  readonly negative: boolean;
  /** The exponent field. After an overflow it is the format's `special` or more. */
  readonly field: number;
  /** The fraction field, as an integer. */
  readonly fraction: number;
  readonly isInexact: boolean;
  /** Whether the result was below the least normal number before rounding. */
  readonly isTiny: boolean;
}

export function roundsAway(rounding: Rounding, negative: boolean): boolean {
  return rounding === (negative ? Rounding.Down : Rounding.Up);
}

/** Rounds a magnitude that is a little above or below `nearest`, as `excess` is 1 or -1, or is `nearest` if that is 0. */
export function roundToWhole(nearest: number, excess: number, negative: boolean, rounding: Rounding): number {
  const whole = Math.floor(nearest);
  const rest = nearest - whole;
  if (rounding !== Rounding.Nearest) {
    if (roundsAway(rounding, negative)) return rest > 0 || excess > 0 ? whole + 1 : whole;
    return rest === 0 && excess < 0 ? whole - 1 : whole;
  }
  if (rest !== 0.5) return rest > 0.5 ? whole + 1 : whole;
  return excess > 0 || (excess === 0 && (whole & 1) === 1) ? whole + 1 : whole;
}

/** Rounds a result that is finite and not zero. */
export function roundFinite(format: Format, { nearest, error, scale }: Unrounded, rounding: Rounding): Rounded {
  const negative = nearest < 0;
  const magnitude = Math.abs(nearest);
  const excess = Math.sign(negative ? -error : error);
  let leading = exponentOf(magnitude);
  if (excess < 0 && magnitude === twoTo(leading)) leading--;
  const unbounded = leading + scale + format.bias;

  // All that lies below a quarter of the last place rounds alike.
  const places = Math.max(format.fractionBits + Math.min(unbounded - 1, 0), -3);
  const units = magnitude * twoTo(places - leading);
  const whole = roundToWhole(units, excess, negative, rounding);
  const hidden = twoTo(format.fractionBits);
  const carry = Math.floor(whole / hidden);
  const field = Math.max(unbounded - 1, 0) + carry;
  const isInexact = whole !== units || excess !== 0;
  return { negative, field, fraction: whole - carry * hidden, isInexact, isTiny: unbounded < 1 };
}
