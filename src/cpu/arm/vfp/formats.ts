// From bit patterns to numbers and back: the manual's FPUnpack, FPRound and FPProcessNaN. `words` is a core's state.
import type { Slot } from "../../../engine/state.js";
import { FPSCR, Fpscr, RESULT, Rounding } from "./state.js";

export interface Format {
  readonly bits: 16 | 32 | 64;
  readonly fractionBits: number;
  readonly bias: number;
  /** The exponent field of infinities and NaNs. The alternative half precision has neither, so it is out of reach. */
  readonly special: number;
}

export const HALF: Format = { bits: 16, fractionBits: 10, bias: 15, special: 31 };
export const ALTERNATIVE_HALF: Format = { ...HALF, special: 32 };
export const SINGLE: Format = { bits: 32, fractionBits: 23, bias: 127, special: 255 };
export const DOUBLE: Format = { bits: 64, fractionBits: 52, bias: 1023, special: 2047 };

/** `significand` times two to the `exponent`. Arithmetic on significands can neither overflow nor underflow. */
export interface Unpacked {
  /** Signed. Its size is at least 1 and below 2, unless it is a zero, an infinity or NaN. */
  readonly significand: number;
  readonly exponent: number;
  readonly negative: boolean;
  /** A NaN's fraction field, as a fraction of 1. */
  readonly payload: number;
}

/** The payload of the default NaN. Those below it signal. */
export const QUIET = 0.5;

const MAX_POWER = 512;
const POWERS = new Float64Array(2 * MAX_POWER + 1).fill(1);
for (let power = 1; power <= MAX_POWER; power++) {
  POWERS[MAX_POWER + power] = POWERS[MAX_POWER + power - 1] * 2;
  POWERS[MAX_POWER - power] = POWERS[MAX_POWER - power + 1] / 2;
}

/** Exact, which `**` need not be. */
export function twoTo(power: number): number {
  return POWERS[MAX_POWER + power];
}

const scratch = new DataView(new ArrayBuffer(8));

function exponentOf(magnitude: number): number {
  scratch.setFloat64(0, magnitude);
  return (scratch.getUint16(0) >> 4) - DOUBLE.bias;
}

function flushes(words: Int32Array, format: Format): boolean {
  return format.bits > 16 && (words[FPSCR] & Fpscr.FlushToZero) !== 0;
}

export function unpack(words: Int32Array, format: Format, slot: Slot): Unpacked {
  const wide = format.bits === 64;
  const top = words[wide ? slot + 1 : slot];
  const shift = format.fractionBits & 31;
  const negative = ((top >>> (format.bits - 1)) & 1) === 1;
  const field = (top >>> shift) & (2 * format.bias + 1);
  const fraction = ((top & ((1 << shift) - 1)) + (wide ? (words[slot] >>> 0) * twoTo(-32) : 0)) * twoTo(-shift);

  let magnitude = 1 + fraction;
  let exponent = field - format.bias;
  if (field === format.special) magnitude = fraction === 0 ? Infinity : NaN;
  else if (field === 0 && (fraction === 0 || flushes(words, format))) {
    if (fraction !== 0) words[FPSCR] |= Fpscr.InputDenormal;
    magnitude = 0;
  } else if (field === 0) {
    const leading = exponentOf(fraction);
    magnitude = fraction * twoTo(-leading);
    exponent += 1 + leading;
  }
  return { significand: negative ? -magnitude : magnitude, exponent, negative, payload: fraction };
}

/** Writes RESULT. `fraction` is the field as an integer. */
export function pack(words: Int32Array, format: Format, negative: boolean, field: number, fraction: number): void {
  const top = (negative ? 1 << (format.bits - 1) : 0) | (field << format.fractionBits);
  const wide = format.bits === 64;
  words[RESULT] = wide ? fraction : top | fraction;
  words[RESULT + 1] = wide ? top | (fraction * twoTo(-32)) : 0;
}

export function packLargest(words: Int32Array, format: Format, negative: boolean): void {
  pack(words, format, negative, format.special - 1, twoTo(format.fractionBits) - 1);
}

export function packInvalid(words: Int32Array, format: Format): void {
  words[FPSCR] |= Fpscr.Invalid;
  pack(words, format, false, format.special, QUIET * twoTo(format.fractionBits));
}

export function signals({ significand, payload }: Unpacked): boolean {
  return Number.isNaN(significand) && payload < QUIET;
}

/** The result of an operation on a NaN. */
export function packNaN(words: Int32Array, format: Format, nan: Unpacked): void {
  if (signals(nan)) words[FPSCR] |= Fpscr.Invalid;
  const keeps = (words[FPSCR] & Fpscr.DefaultNaN) === 0;
  const payload = keeps ? QUIET + (nan.payload % QUIET) : QUIET;
  pack(words, format, keeps && nan.negative, format.special, Math.floor(payload * twoTo(format.fractionBits)));
}

function roundsAway(rounding: Rounding, negative: boolean): boolean {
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

/**
 * Rounds an exact result into RESULT. Scaled by two to the `scale`, `nearest` is the double nearest to it, and
 * `error` has the sign of what that lacks. NaN means that the operation was invalid.
 */
export function round(
  words: Int32Array,
  format: Format,
  nearest: number,
  error: number,
  scale: number,
  rounding: Rounding = words[FPSCR] & Fpscr.Rounding,
): void {
  if (Number.isNaN(nearest)) return packInvalid(words, format);
  const negative = nearest < 0 || Object.is(nearest, -0);
  const magnitude = Math.abs(nearest);
  if (magnitude === 0 || magnitude === Infinity) return pack(words, format, negative, magnitude && format.special, 0);

  const excess = Math.sign(negative ? -error : error);
  let leading = exponentOf(magnitude);
  if (excess < 0 && magnitude === twoTo(leading)) leading--;
  // A result is tiny if it is so before rounding.
  const unbounded = leading + scale + format.bias;
  if (unbounded < 1 && flushes(words, format)) {
    words[FPSCR] |= Fpscr.Underflow;
    return pack(words, format, negative, 0, 0);
  }

  // All that lies below a quarter of the last place rounds alike.
  const places = Math.max(format.fractionBits + Math.min(unbounded - 1, 0), -3);
  const units = magnitude * twoTo(places - leading);
  const whole = roundToWhole(units, excess, negative, rounding);
  const hidden = twoTo(format.fractionBits);
  const carry = Math.floor(whole / hidden);
  const field = Math.max(unbounded - 1, 0) + carry;
  if (field >= format.special) return overflow(words, format, negative, rounding);
  if (whole !== units || excess !== 0) words[FPSCR] |= Fpscr.Inexact | (unbounded < 1 ? Fpscr.Underflow : 0);
  pack(words, format, negative, field, whole - carry * hidden);
}

function overflow(words: Int32Array, format: Format, negative: boolean, rounding: Rounding): void {
  const hasInfinity = format !== ALTERNATIVE_HALF;
  words[FPSCR] |= hasInfinity ? Fpscr.Overflow | Fpscr.Inexact : Fpscr.Invalid;
  if (hasInfinity && (rounding === Rounding.Nearest || roundsAway(rounding, negative))) {
    pack(words, format, negative, format.special, 0);
  } else packLargest(words, format, negative);
}
