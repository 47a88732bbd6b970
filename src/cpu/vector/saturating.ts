// Arithmetic whose results stop at the limits of their type.
import type { Value } from "../../engine/ir/node.js";
import type { Lanes } from "./lanes.js";

export interface Saturated {
  readonly result: Value;
  /** Not zero in just the lanes that were limited. After narrowing, those are the operand's lanes. */
  readonly saturated: Value;
}

/** Puts the limit on the side of `a`'s sign wherever the mask is set. */
export function limit(lanes: Lanes, wrapped: Value, overflows: Value, a: Value): Saturated {
  if (!lanes.signed) return { result: lanes.or(wrapped, overflows), saturated: overflows };
  const bound = lanes.xor(lanes.negative(a), lanes.constant(lanes.most));
  return { result: lanes.select(overflows, bound, wrapped), saturated: overflows };
}

function byHost(lanes: Lanes, name: string, wrapped: Value, a: Value, b: Value): Saturated {
  const result = lanes.host(name, a, b);
  return { result, saturated: lanes.xor(result, wrapped) };
}

export function add(lanes: Lanes, a: Value, b: Value): Saturated {
  const sum = lanes.add(a, b);
  if (lanes.bits <= 16) return byHost(lanes, "add_sat_*", sum, a, b);
  if (!lanes.signed) return limit(lanes, sum, lanes.greater(a, sum), a);
  return limit(lanes, sum, lanes.negative(lanes.and(lanes.xor(sum, a), lanes.xor(sum, b))), a);
}

export function subtract(lanes: Lanes, a: Value, b: Value): Saturated {
  const difference = lanes.subtract(a, b);
  if (lanes.bits <= 16) return byHost(lanes, "sub_sat_*", difference, a, b);
  if (lanes.signed) {
    return limit(lanes, difference, lanes.negative(lanes.and(lanes.xor(a, b), lanes.xor(a, difference))), a);
  }
  const saturated = lanes.greater(b, a);
  return { result: lanes.andNot(difference, saturated), saturated };
}

/** For a signed result that is the least value only when it has wrapped from one past the greatest. */
function unwrap(lanes: Lanes, wrapped: Value): Saturated {
  const saturated = lanes.equal(wrapped, lanes.constant(lanes.least));
  return { result: lanes.xor(wrapped, saturated), saturated };
}

export function absolute(lanes: Lanes, a: Value): Saturated {
  return unwrap(lanes, lanes.absolute(a));
}

export function negate(lanes: Lanes, a: Value): Saturated {
  return unwrap(lanes, lanes.negate(a));
}

/** Twice the product of the signed lanes of the low half, at twice their width. */
export function doublingMultiplyLong(lanes: Lanes, a: Value, b: Value): Saturated {
  const product = lanes.multiplyLong(a, b);
  return unwrap(lanes.wider, lanes.wider.add(product, product));
}

/** The upper half of twice the product of signed lanes. */
export function doublingMultiplyHigh(lanes: Lanes, a: Value, b: Value, rounds: boolean): Saturated {
  if (rounds && lanes.bits === 16) {
    const saturated = lanes.equal(lanes.maximum(a, b), lanes.constant(lanes.least));
    return { result: lanes.host("q15mulr_sat_s", a, b), saturated };
  }
  const { wider } = lanes;
  const [low, high] = (["low", "high"] as const).map((half) => {
    const product = lanes.multiplyLong(a, b, half);
    const doubled = wider.add(product, product);
    return rounds ? wider.add(doubled, wider.constant(2 ** (lanes.bits - 1))) : doubled;
  });
  return unwrap(lanes, wider.narrowHigh(low, high));
}

export function shiftLeft(lanes: Lanes, a: Value, distance: number): Saturated {
  const shifted = lanes.shiftLeft(a, distance);
  return limit(lanes, shifted, lanes.notEqual(lanes.shiftRight(shifted, distance), a), a);
}

/** From signed lanes to unsigned ones. */
export function shiftLeftToUnsigned(lanes: Lanes, a: Value, distance: number): Saturated {
  const { result, saturated } = shiftLeft(lanes.asUnsigned, a, distance);
  const negative = lanes.negative(a);
  return { result: lanes.andNot(result, negative), saturated: lanes.or(saturated, negative) };
}

/** To the type `to`, of half the width. Both halves of the result hold the same. */
export function narrow(lanes: Lanes, to: Lanes, a: Value): Saturated {
  if (lanes.signed && lanes.bits <= 32) {
    const result = to.host(`narrow_${lanes.shape}_*`, a, a);
    return { result, saturated: lanes.xor(to.widen(result), a) };
  }
  const capped = lanes.minimum(a, lanes.constant(to.most));
  const clamped = lanes.signed ? lanes.maximum(capped, lanes.constant(to.least)) : capped;
  return { result: lanes.narrow(clamped), saturated: lanes.xor(clamped, a) };
}
