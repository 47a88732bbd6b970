// Operations that move lanes. `length` is the number of lanes in use, from lane 0 up; the others' results mean nothing.
import type { Value } from "../../engine/ir/node.js";
import type { Lanes } from "./lanes.js";

/** `source` counts through the lanes in use of `a`, and then those of `b`. */
function fromBoth(lanes: Lanes, length: number, a: Value, b: Value, source: (lane: number) => number): Value {
  return lanes.permute(a, b, (lane) => {
    const index = source(lane % length);
    return index < length ? index : index - length + lanes.count;
  });
}

/** The lanes of `a` and `b` in turn. `part` is 0 for the first half of that, and 1 for the second. */
export function zip(lanes: Lanes, length: number, a: Value, b: Value, part: number): Value {
  // The lanes that are not in use go on with the pattern, which the host has an instruction for.
  return lanes.permute(a, b, (lane) => (lane & 1) * lanes.count + (((part * length + lane) >> 1) % lanes.count));
}

/** The even lanes of `a` and then of `b`, or with `part` 1 the odd ones. */
export function unzip(lanes: Lanes, length: number, a: Value, b: Value, part: number): Value {
  return fromBoth(lanes, length, a, b, (lane) => 2 * lane + part);
}

/** The even lanes of `a` and `b` in turn, or with `part` 1 the odd ones. */
export function transpose(lanes: Lanes, a: Value, b: Value, part: number): Value {
  return lanes.permute(a, b, (lane) => (lane & 1) * lanes.count + (lane & ~1) + part);
}

/** The lanes of `a` from `first` up, and then those of `b`. */
export function extract(lanes: Lanes, length: number, a: Value, b: Value, first: number): Value {
  return fromBoth(lanes, length, a, b, (lane) => first + lane);
}

/** Reverses the lanes within each group of so many bits. */
export function reverse(lanes: Lanes, a: Value, groupBits: number): Value {
  return lanes.permute(a, a, (lane) => lane ^ (groupBits / lanes.bits - 1));
}

export function duplicate(lanes: Lanes, a: Value, lane: number): Value {
  return lanes.permute(a, a, () => lane);
}

/** Each byte of `indexes` picks one of the table's first `length` bytes. One past those leaves the byte of `otherwise`. */
export function lookUp(
  bytes: Lanes,
  table: readonly Value[],
  length: number,
  indexes: Value,
  otherwise?: Value,
): Value {
  const found = table
    .map((part, place) =>
      bytes.host("swizzle", part, place ? bytes.subtract(indexes, bytes.constant(16 * place)) : indexes),
    )
    .reduce((all, part) => bytes.or(all, part));
  if (otherwise === undefined && length === 16 * table.length) return found;
  const isBeyond = bytes.asUnsigned.atLeast(indexes, bytes.constant(length));
  return otherwise ? bytes.select(isBeyond, otherwise, found) : bytes.andNot(found, isBeyond);
}
