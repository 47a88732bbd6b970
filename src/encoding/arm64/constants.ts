// The constants that instructions hold in encoded form.
import type { Instruction } from "./rows.js";

/** The manual's DecodeBitMasks, for a logical instruction. Undefined if the encoding is reserved. */
export function bitmaskOf({ e, f, r, b }: Instruction): bigint | undefined {
  const size = 1 << (31 - Math.clz32((e << 6) | (~b & 63)));
  const ones = (b & (size - 1)) + 1;
  if (size < 2 || ones === size || e > f) return undefined;
  const run = (1n << BigInt(ones)) - 1n;
  const rotation = r & (size - 1);
  let mask = BigInt.asUintN(size, (run >> BigInt(rotation)) | (run << BigInt(size - rotation)));
  for (let width = size; width < 32 << f; width *= 2) mask |= mask << BigInt(width);
  return mask;
}

/** The manual's VFPExpandImm. */
export function floatOf(bits: number): number {
  return (bits & 0x80 ? -1 : 1) * (1 + (bits & 15) / 16) * 2 ** ((((bits >> 4) & 7) ^ 4) - 3);
}

/** Each bit stands for a byte. */
export function byteMaskOf(bits: number): bigint {
  let mask = 0n;
  for (let bit = 7; bit >= 0; bit--) mask = (mask << 8n) | ((bits >> bit) & 1 ? 0xffn : 0n);
  return mask;
}
