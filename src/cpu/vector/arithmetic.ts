// Halving, pairwise and polynomial arithmetic, differences, and counts of bits.
import type { Value } from "../../engine/ir/node.js";
import { Lanes } from "./lanes.js";

/** (a + b) / 2, rounded down. The sum is never formed, so it cannot overflow. */
export function halvingAdd(lanes: Lanes, a: Value, b: Value): Value {
  return lanes.add(lanes.and(a, b), lanes.shiftRight(lanes.xor(a, b), 1));
}

export function roundingHalvingAdd(lanes: Lanes, a: Value, b: Value): Value {
  if (!lanes.signed && lanes.bits <= 16) return lanes.host("avgr_u", a, b);
  return lanes.subtract(lanes.or(a, b), lanes.shiftRight(lanes.xor(a, b), 1));
}

export function halvingSubtract(lanes: Lanes, a: Value, b: Value): Value {
  return lanes.subtract(lanes.shiftRight(lanes.xor(a, b), 1), lanes.andNot(b, a));
}

/** The result is unsigned. */
export function absoluteDifference(lanes: Lanes, a: Value, b: Value): Value {
  return lanes.subtract(lanes.maximum(a, b), lanes.minimum(a, b));
}

/** The upper half of each lane, rounded to nearest. */
export function roundingNarrowHigh(lanes: Lanes, a: Value): Value {
  return lanes.narrowHigh(lanes.add(a, lanes.constant(2 ** (lanes.bits / 2 - 1))));
}

/** The sum of each pair of neighbours, at twice their width. */
export function addPairsLong(lanes: Lanes, a: Value): Value {
  const { wider } = lanes;
  if (lanes.bits < 32) return wider.host(`extadd_pairwise_${lanes.shape}_*`, a);
  const evens = lanes.permute(a, a, (lane) => (2 * lane) % 4);
  const odds = lanes.permute(a, a, (lane) => (2 * lane + 1) % 4);
  return wider.add(lanes.widen(evens), lanes.widen(odds));
}

/** Products over {0, 1} of the low 8 bits of each lane, as far as the lane holds them. */
export function multiplyPolynomials(lanes: Lanes, a: Value, b: Value): Value {
  let product = lanes.constant(0);
  let multiplier = lanes.shiftLeft(b, lanes.bits - 8);
  for (let bit = 7; bit >= 0; bit--) {
    product = lanes.xor(lanes.add(product, product), lanes.and(a, lanes.negative(multiplier)));
    multiplier = lanes.add(multiplier, multiplier);
  }
  return product;
}

export function countOnes(lanes: Lanes, a: Value): Value {
  let counts = lanes.ir.vector("i8x16.popcnt", a);
  for (let parts = new Lanes(lanes.ir, 8, false); parts.bits < lanes.bits; parts = parts.wider) {
    counts = addPairsLong(parts, counts);
  }
  return counts;
}

export function countLeadingZeros(lanes: Lanes, a: Value): Value {
  let smeared = a;
  for (let distance = 1; distance < lanes.bits; distance *= 2) {
    smeared = lanes.or(smeared, lanes.asUnsigned.shiftRight(smeared, distance));
  }
  return countOnes(lanes, lanes.not(smeared));
}

/** How many bits after the top one are the same as it. */
export function countLeadingSigns(lanes: Lanes, a: Value): Value {
  return lanes.subtract(countLeadingZeros(lanes, lanes.xor(a, lanes.negative(a))), lanes.constant(1));
}
