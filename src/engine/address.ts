// Addresses are numbers, so that no hot path needs a bigint: 32 unsigned bits, or the low 48 of a 64-bit address.

/** Added to the low 48 bits of an address whose upper 16 are no sign extension of them. */
export const NON_CANONICAL = 2 ** 48;
/** Added in its place if the upper 16 bits are neither all 0 nor all 1. AArch64 translates every address below it. */
export const STRAY = 2 ** 49;
const UPPER_HALF = 2 ** 47;

let strayHigh = 0;

/** Bits 63:32 of the last value that folded to STRAY or above, which the address does not keep. */
export function lastStrayHigh(): number {
  return strayHigh;
}

/** The address for the two halves of a 64-bit value. */
export function foldAddress(low: number, high: number): number {
  if (high === 0) return low >>> 0;
  const folded = (high & 0xffff) * 2 ** 32 + (low >>> 0);
  if ((high << 16) >> 16 === (high | 0)) return folded;
  if (high >> 16 === high >> 31) return folded + NON_CANONICAL;
  strayHigh = high | 0;
  return folded + STRAY;
}

/** Bits 63:32 of the 64-bit value that an address stands for, as a signed word. Bits 31:0 are `address | 0`. */
export function addressHigh(address: number): number {
  const high = (((address / 2 ** 32) | 0) << 16) >> 16;
  return address < NON_CANONICAL ? high : high ^ (address < STRAY ? 0xffff0000 : 0x80000000);
}

export function addressToBigInt(address: number): bigint {
  return (BigInt(addressHigh(address) >>> 0) << 32n) | BigInt(address >>> 0);
}

export function addressFromBigInt(value: bigint): number {
  return foldAddress(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
}

/** The address `bytes` further on, wrapping as the hardware does. */
export function advanceAddress(address: number, bytes: number, addressBits: 32 | 64): number {
  const sum = address + bytes;
  if (addressBits === 32) return sum >>> 0;
  if (address >= STRAY || Math.floor(sum / UPPER_HALF) === Math.floor(address / UPPER_HALF)) return sum;
  return addressFromBigInt(addressToBigInt(address) + BigInt(bytes));
}
