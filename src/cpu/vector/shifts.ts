// Shifts that round, that insert, and that go a different distance in each lane.
import type { Value } from "../../engine/ir/node.js";
import type { Lanes } from "./lanes.js";
import { limit, type Saturated } from "./saturating.js";

/** Halves each lane. Rounding adds the bit that is lost. */
function lastStepRight(lanes: Lanes, a: Value, rounds: boolean): Value {
  const halved = lanes.shiftRight(a, 1);
  return rounds ? lanes.subtract(a, halved) : halved;
}

/** The distance is from 0 to the width of a lane. */
export function shiftRight(lanes: Lanes, a: Value, distance: number, rounds: boolean): Value {
  if (!rounds || distance === 0) return lanes.shiftRight(a, distance);
  return lastStepRight(lanes, lanes.shiftRight(a, distance - 1), true);
}

/** The bits that the shift leaves empty come from `into`. */
export function shiftLeftAndInsert(lanes: Lanes, into: Value, a: Value, distance: number): Value {
  return lanes.select(lanes.constant(-1n << BigInt(distance)), lanes.shiftLeft(a, distance), into);
}

export function shiftRightAndInsert(lanes: Lanes, into: Value, a: Value, distance: number): Value {
  const unsigned = lanes.asUnsigned;
  return lanes.select(lanes.constant(unsigned.most >> BigInt(distance)), unsigned.shiftRight(a, distance), into);
}

/**
 * Shifts left by the signed low byte of each lane of `distances`, and so right if that is negative. WebAssembly shifts
 * all lanes alike, so each bit of the distance chooses whether to take one step.
 */
export class VariableShift {
  private readonly goesRight: Value;
  /** Whether the distance, less the last step to the right, is a whole lane or more. */
  private readonly isFar: Value;
  /** For each power of two below the width of a lane, whether to go that far. */
  private readonly steps: Value[] = [];

  constructor(
    private readonly lanes: Lanes,
    distances: Value,
  ) {
    const { bits } = lanes;
    this.goesRight = lanes.negative(lanes.shiftLeft(distances, bits - 8));
    const distance = lanes.xor(distances, this.goesRight);
    this.isFar = lanes.test(distance, lanes.constant(0x80 - bits));
    for (let bit = 0; 1 << bit < bits; bit++)
      this.steps.push(lanes.negative(lanes.shiftLeft(distance, bits - 1 - bit)));
  }

  wrapping(a: Value, rounds: boolean): Value {
    return this.lanes.select(this.goesRight, this.right(a, rounds), this.left(a));
  }

  saturating(a: Value, rounds: boolean): Saturated {
    const { lanes, goesRight } = this;
    const left = this.left(a);
    const overflows = lanes.andNot(lanes.notEqual(this.take(left, "shiftRight"), a), goesRight);
    return limit(lanes, lanes.select(goesRight, this.right(a, rounds), left), overflows, a);
  }

  private left(a: Value): Value {
    return this.lanes.andNot(this.take(a, "shiftLeft"), this.isFar);
  }

  private right(a: Value, rounds: boolean): Value {
    const { lanes } = this;
    const shifted = lanes.select(this.isFar, lanes.shiftRight(a, lanes.bits), this.take(a, "shiftRight"));
    return lastStepRight(lanes, shifted, rounds);
  }

  private take(a: Value, shift: "shiftLeft" | "shiftRight"): Value {
    const { lanes } = this;
    return this.steps.reduce((value, taken, bit) => lanes.select(taken, lanes[shift](value, 1 << bit), value), a);
  }
}
