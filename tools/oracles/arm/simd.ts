/** What cases of Advanced SIMD need besides those of other instructions. */
import type { Random } from "../../../src/common/random.js";
import { decodeArm, decodeThumb } from "../../../src/encoding/arm/decode.js";
import { brokenConstraint } from "../../../src/encoding/arm/constraints.js";
import type { Encoding } from "../../../src/encoding/arm/encoding.js";
import type { Instruction } from "../../../src/encoding/arm/instruction.js";
import { simdEncodings, simdLines } from "../../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../../src/encoding/arm/tables.js";
import { RandomFloats } from "./values.js";

export const SIMD_ROWS = [...simdEncodings(false), ...simdEncodings(true)];

/** The top two bits of Vd, Vn and Vm. */
const HIGH_REGISTER_BITS = 0x004880a8;

/** Keeps the word's extension registers below D8, so that operands often overlap. */
export function crowded(row: Encoding, word: number): number {
  return word & ~(HIGH_REGISTER_BITS & ~row.mask);
}

/** A word that is UNDEFINED, and is one bit or one field away from a line of the tables. */
export function undefinedSimd(random: Random, thumb: boolean): Instruction {
  const udf = encodings(thumb).find(({ operation, size }) => operation === "udf" && size === 4) as Encoding;
  const lines = simdLines(thumb).filter(({ outline }) => !outline.template.includes("<Rt>"));
  for (;;) {
    const { mask, value } = random.pick(lines).outline;
    const word =
      ((random.word() & ~mask) | value) ^
      random.pick([0, 1 << random.pick([4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 21, 23])]);
    const instruction = thumb ? decodeThumb(word) : decodeArm(word);
    // The other constraints make an instruction UNPREDICTABLE.
    const isUndefined = instruction === undefined || brokenConstraint(instruction, 0)?.message.includes("alignment");
    if (isUndefined) return { ...udf.decode(udf.value), word };
  }
}

/** Near the limits of its type or of one half as wide, or at a power of two, or a distance to shift by. */
function randomLane(random: Random, bits: number): bigint {
  const power = 1n << BigInt(random.pick([0, bits - 1, bits - 1, bits / 2, bits / 2 - 1, random.below(bits)]));
  const shapes = [
    () => random.pick([power, -power]) + random.pick([0n, 0n, -1n, 1n]),
    () => (random.pick([0n, random.bits(bits)]) << 8n) | BigInt((random.below(2 * bits + 5) - bits - 2) & 0xff),
    () => BigInt.asIntN(bits, random.bits(bits)) >> BigInt(random.below(bits)),
    () => random.bits(bits),
  ];
  return BigInt.asUintN(bits, random.pick(shapes)());
}

function randomIntegers(random: Random, bits: number): number[] {
  let lanes = 0n;
  // Where few lanes are large, it shows which of them set FPSCR.QC.
  const isCalm = random.chance(0.3);
  for (let at = 0; at < 64; at += bits) {
    lanes = (lanes << BigInt(bits)) | (isCalm && random.chance(0.9) ? random.bits(2) : randomLane(random, bits));
  }
  return [Number(lanes & 0xffffffffn), Number(lanes >> 32n)];
}

/** The host's arithmetic is used only where no lane is exceptional, so most cases have few such numbers or none. */
function randomSingles(random: Random): () => number[] {
  const floats = new RandomFloats(random);
  const wildness = random.pick([0, 0, 0.05, 0.2, 1]);
  const significantBits = random.pick([2, 8, 12, 13, 24, 24]);
  const spread = random.pick([1, 4, 30]);
  const signs = random.pick([0, 1 << 31, 1 << 31]);
  const single = (): number => {
    if (random.chance(wildness)) return floats.pair(false)[0];
    const exponent = 127 + random.below(2 * spread + 1) - spread;
    const size = (exponent << 23) | (random.word() & 0x7fffff & (-1 << (24 - significantBits)));
    return (random.word() & signs) | (random.chance(0.05) ? 0 : size);
  };
  return () => [single(), single()];
}

/** Makes the two words of a D register, of the kind that the instruction works on. */
export function simdValues(random: Random, { encoding: { operation }, size }: Instruction): () => number[] {
  if (/Float$|vcvtTo/.test(operation)) return randomSingles(random);
  if (operation === "vcvtFromHalf") {
    const floats = new RandomFloats(random);
    return () => [floats.halves(), floats.halves()];
  }
  const calm = random.chance(0.2);
  return () => (calm ? [random.word() & 0x03030303, random.word() & 0x03030303] : randomIntegers(random, size));
}
