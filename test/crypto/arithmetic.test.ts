import { describe, expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import {
  type Cycle,
  modularInverse,
  modularMultiply,
  modularPower,
  modularReduce,
  type Multiplier,
  MULTIPLIERS,
  recodeBinary,
  recodeCanonical,
  recodeSedlak,
  recodeSimplified,
} from "../../src/crypto/index.js";
import {
  fullLength,
  inversionCost,
  lookAheadRate,
  mean,
  multiplicationRate,
  reductionRate,
  shifts,
} from "../../tools/support/arithmetic-figures.js";
import { power } from "../support/big-integers.js";

const M = 3n ** 646n;
const A = 5n ** 1000n % M;
const B = 7n ** 1000n % M;
const low = (value?: bigint) => Number(value! & 0xffffffffn);
const gcd = (left: bigint, right: bigint): bigint => (right ? gcd(right, left % right) : left);

function expectWithin(measured: number[], expected: number[], tolerance: number) {
  const snapped = measured.map((value, index) =>
    Math.abs(value - expected[index]) <= tolerance ? expected[index] : value,
  );
  expect(snapped).toEqual(expected);
}

describe("multiplication", () => {
  function trace(multiplier: Multiplier) {
    const cycles: Cycle[] = [];
    modularMultiply(217n, 183n, 239n, { multiplier, trace: (cycle) => cycles.push(cycle) });
    return cycles.map((cycle) => `(${Object.values(cycle)})`).join(" ");
  }

  test("217·183 mod 239, cycle by cycle", () => {
    expect(trace("zdn")).toBe(
      "(2,1,2,0,4,217) (1,1,1,0,4,651) (3,-1,2,1,5,-2657) (3,-1,1,-1,7,9119) " +
        "(0,0,2,1,5,1471) (0,0,2,1,3,-441) (0,0,2,-1,1,37) (0,0,1,0,0,37)",
    );
    expect(trace("zdn45")).toBe("(3,6,3,0,4,1302) (4,-4,3,3,5,-2980) (1,-1,2,-2,4,1471) (0,0,3,3,1,37) (0,0,1,0,0,37)");
    const cycles = MULTIPLIERS.map((multiplier) => modularMultiply(217n, 183n, 239n, { multiplier }).cycles);
    expect(cycles).toEqual([8, 9, 8, 5, 5]);
  });

  test.each(MULTIPLIERS)("%s equals BigInt on all operands of small moduli", (multiplier) => {
    const wrong = [];
    for (let modulus = 2n; modulus <= 24n; modulus++) {
      for (let pair = 0n; pair < modulus * modulus; pair++) {
        const [left, right] = [pair / modulus, pair % modulus];
        const { value } = modularMultiply(left, right, modulus, { multiplier });
        if (value !== (left * right) % modulus) wrong.push([left, right, modulus]);
      }
    }
    expect(wrong).toEqual([]);
  });

  test("products and remainders equal BigInt on random and extreme operands, whatever the shifter and buffer", () => {
    const random = new Random(5);
    for (let round = 0; round < 3000; round++) {
      const bits = 2 + random.below(300);
      const top = 1n << BigInt(bits);
      const modulus = random.pick([fullLength(random, bits), top - 1n, top / 2n, (top / 4n) * 3n]);
      const operand = () =>
        random.pick([random.bits(bits) % modulus, modulus - 1n, modulus / 3n, (2n * modulus) / 3n, 1n]);
      const [left, right, long] = [operand(), operand(), random.bits(random.below(3 * bits))];
      const buffer = random.pick([0, 1, 255, random.below(256)]);
      const options = { multiplier: random.pick(MULTIPLIERS), stages: 1 + random.below(6), buffer };
      expect(modularMultiply(left, right, modulus, options).value).toBe((left * right) % modulus);
      expect(modularReduce(long, modulus, options).value).toBe(long % modulus);
    }
  });

  test("the quotient digits of Q·M spell the canonical form of Q", () => {
    for (let factor = 1n; factor < 3000n; factor++) {
      const canonical = recodeCanonical(factor).reverse();
      const spelt = canonical.map(() => 0);
      const trace = ({ quotient, offset }: Cycle) => quotient && (spelt[offset] = quotient);
      modularReduce(factor * 239n, 239n, { multiplier: "zdn", stages: 6, trace });
      expect(spelt.join()).toBe(canonical.join());
    }
  });

  test("refuses operands and settings out of range", () => {
    expect(() => modularMultiply(7n, 1n, 7n)).toThrow(RangeError);
    expect(() => modularMultiply(0n, 0n, 1n)).toThrow(RangeError);
    expect(() => modularReduce(9n, 7n, { stages: 7 })).toThrow(RangeError);
    expect(() => modularPower(2n, -1n, 7n)).toThrow(RangeError);
  });
});

describe("bits per operation", () => {
  const STAGES = [2, 3, 4, 6];
  test.each([
    [recodeBinary, 0, [1.75, 1.99, 2, 2]],
    [recodeSedlak, 0, [2.27, 2.94, 3, 3]],
    [recodeSedlak, 2, [3, 4.31, 4.4, 4.4]],
    [recodeSimplified, 2, [3, 4.39, 4.49, 4.49]],
  ])("of the multiplier look-ahead: %o, window %i", (recode, window, rates) => {
    expectWithin(
      STAGES.map((stages) => lookAheadRate(recode, window, stages)),
      rates,
      0.05,
    );
  });

  test.each([
    ["zdn", [2.33, 2.95, 2.99, 3]],
    ["zdn45", [3, 4.39, 4.48, 4.5]],
  ] as const)("of the reduction look-ahead: %s", (multiplier, rates) => {
    expectWithin(
      STAGES.map((stages) => reductionRate(multiplier, stages)),
      [...rates],
      0.05,
    );
  });

  test.each([
    [1024, 2, 32, [1.74, 2.25, 2.97, 2.97]],
    [1024, 3, 0, [1.48, 1.78, 3.55, 3.52]],
    [1024, 3, 8, [1.98, 2.74, 4.16, 4.2]],
    [1024, 3, 32, [1.98, 2.86, 4.24, 4.28]],
    [1024, 4, 32, [1.99, 2.88, 4.3, 4.35]],
    [4096, 5, 255, [1.99, 2.95, 4.37, 4.43]],
  ])("of a whole multiplication: %i bits, %i stages, buffer %i", (bits, stages, buffer, rates) => {
    const measured = MULTIPLIERS.slice(1).map((multiplier) => multiplicationRate(multiplier, bits, stages, buffer));
    expectWithin(measured, rates, 0.08);
  });

  test("the share of Sedlak steps that stop short of the longest shift", () => {
    const share = (stages: number) =>
      mean((random) => {
        const made = shifts(recodeSedlak(random.bits(4096), 4096), 0, stages);
        return made.filter((shift) => shift < 2 ** stages - 1).length / made.length;
      });
    expectWithin([share(2), share(3)], [0.514, 0.966], 0.01);
  });
});

describe("inversion", () => {
  test("the worked examples", () => {
    expect(modularInverse(7n, 40n)).toMatchObject({ value: 23n, cycles: 23 });
    expect(modularInverse(7n, 40n, "extended")).toMatchObject({ value: 23n, cycles: 35 });
    expect(modularInverse(6n, 15n)).toMatchObject({ value: undefined, cycles: 14 });
    expect(modularInverse(6n, 15n, "extended")).toMatchObject({ value: undefined, cycles: 20 });
  });

  test.each(["ninv", "extended"] as const)("%s finds exactly the inverses that exist", (inversion) => {
    const wrong = [];
    for (let modulus = 2n; modulus < 120n; modulus++) {
      for (let operand = 0n; operand < 2n * modulus; operand++) {
        const { value } = modularInverse(operand, modulus, inversion);
        const right =
          value === undefined ? gcd(operand, modulus) > 1n : value < modulus && (value * operand) % modulus === 1n;
        if (!right) wrong.push([operand, modulus]);
      }
    }
    expect(wrong).toEqual([]);
  });

  test.each([160, 256])("NINV takes half the cycles in as many Euclidean steps at %i bits", (bits) => {
    const ratio = (measure: "cycles" | "steps") =>
      inversionCost("extended", bits, measure) / inversionCost("ninv", bits, measure);
    expectWithin([ratio("cycles"), ratio("steps")], [1.98, 1], 0.02);
  });
});

describe("exponentiation", () => {
  test("equals BigInt on random operands", () => {
    const random = new Random(7);
    for (let round = 0; round < 300; round++) {
      const modulus = fullLength(random, 2 + random.below(90));
      const [base, exponent] = [random.bits(100) % modulus, random.bits(random.below(70))];
      const signedDigits = random.chance(0.5);
      const inversion = random.pick(["ninv", "extended"] as const);
      const { value } = modularPower(base, exponent, modulus, {
        multiplier: random.pick(MULTIPLIERS),
        signedDigits,
        inversion,
      });
      const fails = signedDigits && recodeCanonical(exponent).includes(-1) && gcd(base, modulus) > 1n;
      expect(value).toBe(fails ? undefined : power(base, exponent, modulus));
    }
  });

  test("toy RSA, where signed digits lose", () => {
    expect(modularPower(65n, 17n, 3233n)).toMatchObject({ value: 2790n, cycles: 27 });
    expect(modularPower(2790n, 2753n, 3233n)).toMatchObject({ value: 65n, cycles: 88 });
    expect(modularPower(2790n, 2753n, 3233n, { signedDigits: true })).toMatchObject({ value: 65n, cycles: 145 });
    expect(modularPower(5n, 0n, 3233n, { signedDigits: true })).toEqual({ value: 1n, cycles: 0, multiplications: 0 });
  });
});

describe("the 1024-bit vectors", () => {
  test.each([
    ["serial", 1024, 1_576_960, 1_403_689],
    ["skip", 519, 792_987, 707_532],
    ["zdn", 349, 546_116, 487_877],
    ["zdn43", 236, 366_638, 329_226],
    ["zdn45", 228, 362_090, 325_188],
  ] as const)("%s", (multiplier, product, binary, signed) => {
    const value = power(A, B, M);
    expect([low((A * B) % M), low(value)]).toEqual([0xae5cd003, 0x26ad6298]);
    expect(modularMultiply(A, B, M, { multiplier })).toEqual({ value: (A * B) % M, cycles: product });
    expect(modularPower(A, B, M, { multiplier })).toEqual({ value, cycles: binary, multiplications: 1540 });
    expect(modularPower(A, B, M, { multiplier, signedDigits: true })).toEqual({
      value,
      cycles: signed,
      multiplications: 1367,
    });
  });

  test("inversion and reduction", () => {
    expect(low(modularInverse(A, M).value)).toBe(0x070ec2bb);
    expect([modularInverse(A, M).cycles, modularInverse(A, M, "extended").cycles]).toEqual([3881, 7758]);
    const cycles = MULTIPLIERS.map((multiplier) => modularReduce(A * B, M, { multiplier }).cycles);
    expect(cycles).toEqual([334, 334, 334, 219, 219]);
  });
});
