/** The x87's numbers, and their formats in registers and memory: Intel SDM, volume 1, sections 4.8 and 8.2. */
import { bitLength } from "../../../common/bit-length.js";

export const enum Class {
  Zero,
  Finite,
  Infinity,
  NaN,
  /** An encoding that the 387 and its successors refuse, such as an unnormal. */
  Unsupported,
}

/** A finite one is `significand` times two to the `exponent`. A NaN has the significand that a register would hold. */
export interface Real {
  readonly class: Class;
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
  /** In the format that it came from. */
  readonly isDenormal: boolean;
}

export interface RealFormat {
  readonly bits: 32 | 64 | 80;
  /** The bits of the significand, with its integer bit. */
  readonly precision: number;
  readonly bias: number;
}

export const EXTENDED: RealFormat = { bits: 80, precision: 64, bias: 16383 };
export const REAL_FORMATS: Readonly<Record<number, RealFormat>> = {
  32: { bits: 32, precision: 24, bias: 127 },
  64: { bits: 64, precision: 53, bias: 1023 },
  80: EXTENDED,
};

const INTEGER_BIT = 1n << 63n;
export const QUIET_BIT = 1n << 62n;

export function special(kind: Class, negative: boolean, significand = 0n): Real {
  return { class: kind, negative, significand, exponent: 0, isDenormal: false };
}

export const INDEFINITE = special(Class.NaN, true, INTEGER_BIT | QUIET_BIT);

/** A significand of 0 gives a zero. */
export function finite(negative: boolean, significand: bigint, exponent: number, isDenormal = false): Real {
  return { class: significand === 0n ? Class.Zero : Class.Finite, negative, significand, exponent, isDenormal };
}

export function fromInteger(value: bigint, exponent = 0): Real {
  return finite(value < 0n, value < 0n ? -value : value, exponent);
}

export function withSign(value: Real, negative: boolean): Real {
  return { ...value, negative };
}

export function signals(value: Real): boolean {
  return value.class === Class.NaN && (value.significand & QUIET_BIT) === 0n;
}

/** The power of two of a finite number's leading bit. */
export function magnitudeOf({ significand, exponent }: Real): number {
  return exponent + bitLength(significand) - 1;
}

/** Only the extended format stores its integer bit. */
function storedBits({ bits, precision }: RealFormat): number {
  return bits === 80 ? 64 : precision - 1;
}

export function unpack(bits: bigint, format: RealFormat): Real {
  const { precision, bias } = format;
  const stored = storedBits(format);
  const top = Number(bits >> BigInt(stored));
  const [negative, field] = [top > 2 * bias + 1, top & (2 * bias + 1)];
  let significand = BigInt.asUintN(stored, bits);
  if (field === 0) return finite(negative, significand, 2 - bias - precision, significand !== 0n);
  if (format.bits !== 80) significand |= 1n << BigInt(stored);
  else if (significand < INTEGER_BIT) return special(Class.Unsupported, negative);
  if (field <= 2 * bias) return finite(negative, significand, field + 1 - bias - precision);
  const aligned = significand << BigInt(64 - precision);
  return aligned === INTEGER_BIT ? special(Class.Infinity, negative) : special(Class.NaN, negative, aligned);
}

/** A finite value must be one that the format holds exactly. */
export function pack(value: Real, format: RealFormat): bigint {
  const { precision, bias } = format;
  let [field, significand] = [0, 0n];
  if (value.class === Class.Finite) {
    const magnitude = magnitudeOf(value);
    field = Math.max(magnitude + bias, 0);
    significand = value.significand << BigInt(value.exponent - Math.max(magnitude, 1 - bias) + precision - 1);
  } else if (value.class !== Class.Zero) {
    field = 2 * bias + 1;
    significand = (value.significand | INTEGER_BIT) >> BigInt(64 - precision);
  }
  const stored = storedBits(format);
  return (BigInt(field + (value.negative ? 2 * bias + 2 : 0)) << BigInt(stored)) | BigInt.asUintN(stored, significand);
}
