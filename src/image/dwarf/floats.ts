// Floating-point values by their sizes. Those of 10 bytes and more are x87's extended format, with padding.

/** By size: the bits of the exponent and of the significand, and whether the latter holds its leading one. */
const FLOATS: Readonly<Record<number, readonly [number, number, boolean] | undefined>> = {
  2: [5, 10, false],
  4: [8, 23, false],
  8: [11, 52, false],
  10: [15, 64, true],
  12: [15, 64, true],
  16: [15, 64, true],
};

/** The number that a floating-point value's bits stand for, to a double's precision. */
export function floatOf(bits: bigint, size: number): number {
  const [exponentBits, fractionBits, isExplicit] = FLOATS[size] ?? [];
  if (exponentBits === undefined || fractionBits === undefined) return NaN;
  const fraction = Number(BigInt.asUintN(fractionBits, bits)) / 2 ** (fractionBits - Number(isExplicit));
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const sign = (bits >> BigInt(exponentBits + fractionBits)) & 1n ? -1 : 1;
  const significand = fraction + (isExplicit || exponent === 0 ? 0 : 1);
  if (exponent === 2 ** exponentBits - 1) return significand === 1 ? sign * Infinity : NaN;
  return sign * significand * 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1));
}

/** The bits of a number as a `float` or a `double`. Undefined for any other size. */
export function bitsOfFloat(number: number, size: number): bigint | undefined {
  if (size === 4) return BigInt(new Uint32Array(Float32Array.of(number).buffer)[0]);
  return size === 8 ? new BigUint64Array(Float64Array.of(number).buffer)[0] : undefined;
}

/** A register's bits as a value of `size` bytes. An x87 register holds every floating-point type in its own format. */
export function fromRegister(bits: bigint, registerSize: number, size: number): bigint {
  return (registerSize === 10 ? bitsOfFloat(floatOf(bits, 10), size) : undefined) ?? bits;
}
