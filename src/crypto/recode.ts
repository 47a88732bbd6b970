import { bitLength } from "../common/bit-length.js";

/** A number as digits of weight 2^i, the top digit first. */
export type Digits = number[];

/** The count of non-zero digits. */
export function weight(digits: Digits): number {
  return digits.filter((digit) => digit !== 0).length;
}

export function valueOfDigits(digits: Digits): bigint {
  return digits.reduce((sum, digit) => 2n * sum + BigInt(digit), 0n);
}

/** Bit i of a number that fits in `width` bits, and 0 outside it. */
function bitReader(value: bigint, width: number): (position: number) => number {
  if (value < 0n || bitLength(value) > width) throw new RangeError(`${value} is not an unsigned ${width}-bit number`);
  const text = value.toString(2);
  return (position) => (position >= 0 && position < text.length ? text.charCodeAt(text.length - 1 - position) & 1 : 0);
}

/** `width` digits of 0 and 1. */
export function recodeBinary(value: bigint, width = bitLength(value)): Digits {
  const bit = bitReader(value, width);
  const digits: Digits = [];
  for (let position = width - 1; position >= 0; position--) digits.push(bit(position));
  return digits;
}

/** Sedlak's left-to-right recoding: `width` + 1 digits from -1 to 1, of minimal weight. */
export function recodeSedlak(value: bigint, width = bitLength(value)): Digits {
  const bit = bitReader(value, width);
  const digits: Digits = [];
  for (let position = width, state = 0; position >= 0; position--) {
    const next = (state + bit(position - 1) + bit(position - 2)) >> 1;
    digits.push(bit(position) + next - 2 * state);
    state = next;
  }
  return digits;
}

/** Ploog, Flügel and Timmermann's recoding, which looks one bit ahead: `width` digits from -2 to 2. */
export function recodeSimplified(value: bigint, width = bitLength(value)): Digits {
  const bit = bitReader(value, width);
  const digits: Digits = [];
  for (let position = width - 1, state = 0; position >= 0; position--) {
    const next = position === 0 ? 0 : (state + bit(position) + bit(position - 1)) >> 1;
    digits.push(bit(position) + next - 2 * state);
    state = next;
  }
  return digits;
}

/** Reitwiesner's canonical form: `width` + 1 digits from -1 to 1, no two neighbours non-zero. */
export function recodeCanonical(value: bigint, width = bitLength(value)): Digits {
  const bit = bitReader(value, width);
  const digits: Digits = [];
  for (let position = 0, state = 0; position <= width; position++) {
    const next = (state + bit(position) + bit(position + 1)) >> 1;
    digits.push(bit(position) + state - 2 * next);
    state = next;
  }
  return digits.reverse();
}

/** Rewrites any string over -1, 0 and 1 into the canonical form of its value, which is one digit longer. */
export function minimiseWeight(signed: Digits): Digits {
  const digits = [0, ...signed].reverse();
  for (let position = 0; position + 1 < digits.length; position++) {
    const digit = digits[position];
    if (digit === 0 || digits[position + 1] === 0) continue;
    digits[position] = -digit;
    let above = position + 1;
    if (digits[above] === -digit) {
      digits[above] = 0;
    } else {
      while (digits[above] === digit) digits[above++] = 0;
      digits[above] += digit;
    }
  }
  return digits.reverse();
}
