// IEEE 754's binary formats: from bit patterns to numbers and back. What an architecture makes of NaNs, of tiny
// numbers and of exceptions is left to its own folder.
import type { Slot } from "../../engine/state.js";

export interface Format {
  readonly bits: 16 | 32 | 64;
  readonly fractionBits: number;
  readonly bias: number;
  /** The exponent field of infinities and NaNs. */
  readonly special: number;
}

export const HALF: Format = { bits: 16, fractionBits: 10, bias: 15, special: 31 };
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

/** The least payload of a quiet NaN. Those below it signal. */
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

export function exponentOf(magnitude: number): number {
  scratch.setFloat64(0, magnitude);
  return (scratch.getUint16(0) >> 4) - DOUBLE.bias;
}

/** Reads the bit pattern in `slot` of a core's state. */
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
  else if (field === 0 && fraction === 0) magnitude = 0;
  else if (field === 0) {
    const leading = exponentOf(fraction);
    magnitude = fraction * twoTo(-leading);
    exponent += 1 + leading;
  }
  return { significand: negative ? -magnitude : magnitude, exponent, negative, payload: fraction };
}

/** Writes a bit pattern to the 64-bit `slot`. `fraction` is the field as an integer. */
export function pack(
  words: Int32Array,
  format: Format,
  slot: Slot,
  negative: boolean,
  field: number,
  fraction: number,
): void {
  const top = (negative ? 1 << (format.bits - 1) : 0) | (field << format.fractionBits);
  const wide = format.bits === 64;
  words[slot] = wide ? fraction : top | fraction;
  words[slot + 1] = wide ? top | (fraction * twoTo(-32)) : 0;
}

export function isNaN(operand: Unpacked): boolean {
  return Number.isNaN(operand.significand);
}

export function isDenormal({ significand, exponent }: Unpacked, format: Format): boolean {
  return significand !== 0 && exponent + format.bias < 1;
}

export function signals({ significand, payload }: Unpacked): boolean {
  return Number.isNaN(significand) && payload < QUIET;
}
