/** Random values for registers and memory, thick with the edges at which instructions go wrong. */
import type { Random } from "../../../src/common/random.js";
import { MODE_NAMES } from "../../../src/cpu/arm/state.js";
import { DOUBLE, type Format, HALF, SINGLE } from "../../../src/cpu/float/formats.js";
import { CODE_PAGES, DATA, DATA_PAGES, PAGE } from "./records.js";

const EDGE_BYTES = [0, 0, 1, 0x7f, 0x80, 0xff, 0xff];
const EDGE_WORDS = [
  0, 0, 1, -1, 0x7fffffff, 0x80000000, 0x80000001, 0x8000, 0x7fff, 0x80008000, 0x40000000, 31, 32, 33,
];

export function randomInteger(random: Random): number {
  const byte = (): number => random.pick(EDGE_BYTES);
  switch (random.below(6)) {
    case 0:
      return random.pick(EDGE_WORDS);
    case 1:
      return byte() | (byte() << 8) | (byte() << 16) | (byte() << 24);
    case 2:
      return random.word() >> random.below(32);
    case 3:
      return random.below(70);
    default:
      return random.word();
  }
}

/** Mostly aligned, and often close to the edge of a page. */
export function randomPointer(random: Random): number {
  const inside = DATA + random.below(random.pick([1, 1, 1, 2, DATA_PAGES]) * PAGE);
  const address = random.chance(0.2) ? DATA + random.below(DATA_PAGES + 1) * PAGE + random.below(32) - 16 : inside;
  return address & -random.pick([8, 8, 8, 8, 4, 4, 2, 1]);
}

/** Among the UDFs, in either instruction set. */
export function randomTarget(random: Random): number {
  return CODE_PAGES + 4 * random.below(512) + random.pick([0, 0, 1, 3]);
}

/** A valid mode, any flags and masks, and perhaps big-endian data. */
export function randomStatus(random: Random): number {
  const mode = Number(random.pick(Object.keys(MODE_NAMES)));
  return (random.word() & 0xf80f01c0) | (random.chance(0.1) ? 1 << 9 : 0) | mode;
}

/** Thumb state too. */
export function randomSavedStatus(random: Random): number {
  return randomStatus(random) | (random.word() & (1 << 5));
}

export function randomWord(random: Random): number {
  return random.pick([randomInteger, randomInteger, randomInteger, randomPointer, randomTarget, randomStatus])(random);
}

/** Where the data has pairs of a return address and a status, for RFE. */
export const FRAMES = DATA + PAGE / 2;
export const FRAME_COUNT = 64;

export function randomData(random: Random): Uint32Array {
  const data = Uint32Array.from({ length: (DATA_PAGES * PAGE) / 4 }, () => randomWord(random));
  for (let frame = 0; frame < FRAME_COUNT; frame++) {
    data.set([randomTarget(random), randomSavedStatus(random)], (FRAMES - DATA) / 4 + 2 * frame);
  }
  return data;
}

/** Floating-point numbers for one case. Their exponents are related, so that sums cancel and products reach the limits. */
export class RandomFloats {
  private readonly centre: number;
  private readonly shared: bigint;

  constructor(private readonly random: Random) {
    this.centre = random.pick([0, 0, 0, 0, 0.5, -0.5, 1, -1, 2 * (random.word() / 2 ** 32) - 1]);
    this.shared = random.bits(52);
  }

  /** The two words of a D register, which holds a double or two singles. */
  pair(double: boolean): number[] {
    if (!double) return [this.single(), this.single()];
    const bits = this.number(DOUBLE);
    return [Number(bits & 0xffffffffn), Number(bits >> 32n)];
  }

  halves(): number {
    return Number(this.number(HALF) | (this.number(HALF) << 16n));
  }

  private single(): number {
    return Number(this.number(SINGLE));
  }

  private number(format: Format): bigint {
    const { random } = this;
    const { bits, fractionBits, bias, special } = format;
    const near = bias + Math.round(this.centre * bias) + random.below(5) - 2;
    const spread = near + random.below(2 * fractionBits + 8) - fractionBits - 4;
    // The limits of integers, halves and singles, for the conversions.
    const limit = bias + random.pick([-150, -149, -127, -126, -25, -24, -15, -14, -1, 15, 16, 30, 31, 32, 127]);
    const exponent = random.pick([near, near, near, near, spread, spread, bias, limit, limit, 0, 0, special]);
    const field = BigInt(Math.min(Math.max(exponent, 0), special));
    return (random.bits(1) << BigInt(bits - 1)) | (field << BigInt(fractionBits)) | this.fraction(fractionBits);
  }

  private fraction(bits: number): bigint {
    const { random } = this;
    const place = (): bigint => BigInt(random.below(bits));
    const shapes = [
      () => 0n,
      () => 0n,
      () => -1n << random.pick([0n, place()]),
      () => 1n << place(),
      () => (1n << place()) - (1n << place()),
      () => random.bits(bits) << place(),
      () => random.bits(4) << BigInt(bits - 4),
      () => this.shared + random.bits(1),
      () => random.bits(bits),
      () => random.bits(bits),
    ];
    return BigInt.asUintN(bits, random.pick(shapes)());
  }
}
