/** The statistics that docs/coprocessor.md quotes and the tests hold, on seeded random operands. */
import { Random } from "../../src/common/random.js";
import {
  type Digits,
  type Inversion,
  lookAhead,
  modularInverse,
  modularMultiply,
  modularReduce,
  type Multiplier,
} from "../../src/crypto/index.js";

const OPERANDS = 40;

/** A random number of exactly `bits` bits. */
export function fullLength(random: Random, bits: number): bigint {
  return random.bits(bits) | (1n << BigInt(bits - 1));
}

export function mean(sample: (random: Random) => number, count = OPERANDS): number {
  const random = new Random(1);
  return Array.from({ length: count }, () => sample(random)).reduce((sum, value) => sum + value) / count;
}

/** The shifts that the multiplier look-ahead makes on its own. */
export function shifts(digits: Digits, window: number, stages: number): number[] {
  const made: number[] = [];
  for (let read = 0; read < digits.length; read += made[made.length - 1]) {
    made.push(lookAhead(digits, read, window, 2 ** stages - 1));
  }
  return made;
}

export function lookAheadRate(
  recode: (value: bigint, width: number) => Digits,
  window: number,
  stages: number,
): number {
  return mean((random) => 4096 / shifts(recode(random.bits(4096), 4096), window, stages).length);
}

export function reductionRate(multiplier: Multiplier, stages: number): number {
  const options = { multiplier, stages };
  return mean((random) => 4096 / modularReduce(fullLength(random, 4352), fullLength(random, 256), options).cycles);
}

export function multiplicationRate(multiplier: Multiplier, bits: number, stages: number, buffer: number): number {
  return mean((random) => {
    const modulus = fullLength(random, bits);
    const [left, right] = [random.bits(bits) % modulus, random.bits(bits) % modulus];
    return bits / modularMultiply(left, right, modulus, { multiplier, stages, buffer }).cycles;
  });
}

/** The mean over invertible operands. */
export function inversionCost(inversion: Inversion, bits: number, measure: "cycles" | "steps"): number {
  return mean((random) => {
    for (;;) {
      const modulus = fullLength(random, bits);
      const inverse = modularInverse(random.bits(bits) % modulus, modulus, inversion);
      if (inverse.value !== undefined) return inverse[measure];
    }
  }, 100);
}
