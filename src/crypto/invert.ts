import { bitLength } from "../common/bit-length.js";

export type Inversion = "ninv" | "extended";

export interface Inverse {
  /** Undefined when the operand and the modulus share a factor. */
  value: bigint | undefined;
  cycles: number;
  /** Euclidean steps. */
  steps: number;
}

/** Binary subtract-and-correct division, in which every long add, subtract and shift is one cycle. */
function divide(dividend: bigint, divisor: bigint): { quotient: bigint; remainder: bigint; cycles: number } {
  const places = bitLength(dividend) - bitLength(divisor);
  let [quotient, remainder, cycles] = [0n, dividend, 0];
  if (places < 0) return { quotient, remainder, cycles };
  // Each quotient bit costs a shift (for the first, the alignment) and a subtraction; a zero bit also adds back.
  for (let place = places, aligned = divisor << BigInt(places); place >= 0; place--, aligned >>= 1n) {
    const fits = remainder >= aligned;
    if (fits) remainder -= aligned;
    quotient = 2n * quotient + (fits ? 1n : 0n);
    cycles += fits ? 2 : 3;
  }
  return { quotient, remainder, cycles };
}

/** Seysen's NINV: the plain Euclidean algorithm on scaled operands, whose low halves carry the cofactor along. */
function invertScaled(operand: bigint, modulus: bigint): Inverse {
  const width = bitLength(modulus);
  const scale = 3n << BigInt(width);
  let [upper, lower, cycles, steps] = [scale * operand + 1n, scale * modulus, 4, 0];
  for (; bitLength(lower) > width + 2; steps++) {
    const division = divide(upper, lower);
    [upper, lower] = [lower, division.remainder];
    cycles += division.cycles;
  }
  if (bitLength(lower) < width + 2) return { value: undefined, cycles, steps };
  return { value: lower - scale, cycles: cycles + 1, steps };
}

/** The extended Euclidean algorithm, which repeats each operation on the cofactor. */
function invertExtended(operand: bigint, modulus: bigint): Inverse {
  let [upper, lower, previous, cofactor, cycles, steps] = [operand, modulus, 1n, 0n, 0, 0];
  for (; lower > 1n; steps++) {
    const division = divide(upper, lower);
    [upper, lower] = [lower, division.remainder];
    [previous, cofactor] = [cofactor, previous - division.quotient * cofactor];
    cycles += 2 * division.cycles;
  }
  return { value: lower === 1n ? cofactor : undefined, cycles, steps };
}

/** 1/`operand` mod `modulus`, and the cycles that the chosen algorithm takes. */
export function modularInverse(operand: bigint, modulus: bigint, inversion: Inversion = "ninv"): Inverse {
  if (modulus < 2n) throw new RangeError("the modulus must be at least 2");
  if (operand < 0n) throw new RangeError("the operand must not be negative");
  const { value, cycles, steps } = (inversion === "ninv" ? invertScaled : invertExtended)(operand, modulus);
  return value !== undefined && value < 0n
    ? { value: value + modulus, cycles: cycles + 1, steps }
    : { value, cycles, steps };
}
