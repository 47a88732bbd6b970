import { InputError } from "./errors.js";
import { hex } from "./format.js";

/** The value as an unsigned number of so many bits, which it must fit either signed or unsigned. */
export function fitted(value: bigint | number, bits: number): bigint {
  const whole = typeof value === "bigint" || Number.isSafeInteger(value) ? BigInt(value) : undefined;
  if (whole === undefined) throw new InputError(`${value} is not an exact whole number; use a bigint`);
  const unsigned = BigInt.asUintN(bits, whole);
  if (unsigned === whole || BigInt.asIntN(bits, whole) === whole) return unsigned;
  throw new InputError(`${whole < 0 ? whole : hex(whole)} does not fit in ${bits} bits`);
}

export function littleEndianValue(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function littleEndianBytes(value: bigint, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Number(BigInt.asUintN(8, value >> BigInt(8 * index))));
}
