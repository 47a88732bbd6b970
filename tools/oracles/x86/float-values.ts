/** Random floating-point numbers, with the edges that rounding, conversion and the exceptions turn on. */
import type { Random } from "../../../src/common/random.js";
import type { RealFormat } from "../../../src/cpu/x86/x87/real.js";

/** How often a case's numbers are anything but ordinary. The calm cases exercise the inline code. */
export const WILDNESS = [0, 0, 0.1, 0.5, 1];
/** Powers of two at which some conversion changes its mind. */
const LANDMARKS = [
  -1074, -1022, -149, -126, -65, -33, -2, -1, 0, 14, 15, 23, 24, 30, 31, 52, 53, 59, 62, 63, 64, 127, 1023,
];

/** All ones, or few bits, or a tie at some place, or anything. */
function fraction(bits: number, random: Random): bigint {
  const place = BigInt(random.chance(0.3) ? Math.max(bits - random.pick([24, 25, 53, 54]), 0) : random.below(bits));
  const near = BigInt(random.below(3) - 1);
  const choices = [
    () => random.bits(bits),
    () => random.bits(bits),
    () => random.bits(bits) << place,
    () => random.bits(4) << BigInt(bits - 4),
    () => ((random.bits(bits) | 1n) << place) + near,
    () => (-1n << place) + near,
    () => near,
  ];
  return BigInt.asUintN(bits, random.pick(choices)());
}

function wildField({ bias, precision }: RealFormat, random: Random): number {
  const near = random.below(5) - 2;
  const special = 2 * bias + 1;
  const landmark = bias + random.pick(LANDMARKS) + (near >> 1);
  const fields = [0, 0, special, special, 1 + near, special + near, random.below(precision), random.below(special)];
  fields.push(landmark, landmark, landmark, (bias >> 1) + near, bias + (bias >> 1) + near, bias + precision + near);
  return Math.max(Math.min(random.pick(fields), special), 0);
}

export function randomReal(format: RealFormat, wildness: number, random: Random): bigint {
  const { bits, precision, bias } = format;
  const isWild = random.chance(wildness);
  const isZero = !isWild && random.chance(0.06);
  const spread = random.pick([1, 3, 12, 70]);
  const field = isWild ? wildField(format, random) : isZero ? 0 : bias + random.below(2 * spread + 1) - spread;
  const isRound = isZero || (isWild && random.chance(0.25));
  let significand = isRound ? 0n : fraction(precision - 1, random);
  // The wrong integer bit makes a pseudo-denormal or an unsupported encoding.
  if (bits === 80 && (field !== 0) !== (isWild && random.chance(0.08))) significand |= 1n << 63n;
  const top = field + (random.chance(0.4) ? 2 * bias + 2 : 0);
  return (BigInt(top) << BigInt(bits === 80 ? 64 : precision - 1)) | significand;
}

/** Some numbers are close to an earlier one, or to its negation, so that they cancel. */
export function randomReals(count: number, format: RealFormat, wildness: number, random: Random): bigint[] {
  const values: bigint[] = [];
  while (values.length < count) {
    const changes = (random.bits(1) << BigInt(format.bits - 1)) | random.bits(random.pick([0, 0, 1, 3, 20]));
    const isRelated = values.length > 0 && random.chance(0.15);
    const related = isRelated ? random.pick(values) : 0n;
    values.push(related >> 24n === 0n ? randomReal(format, wildness, random) : related ^ changes);
  }
  return values;
}
