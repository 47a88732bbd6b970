// Advanced SIMD's floating-point operations on one lane, in every case. They use the manual's "standard FPSCR value".
import type { Core } from "../../../engine/core.js";
import { defineHelper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { type Format, HALF, isNaN, SINGLE } from "../../float/formats.js";
import { Rounding } from "../../float/rounding.js";
import { layout } from "../state.js";
import * as exact from "../vfp/exact.js";
import { ALTERNATIVE_HALF, packInvalid, packNaN, round, unpack } from "../vfp/formats.js";
import { FPSCR, Fpscr, OPERANDS, Order, RESULT } from "../vfp/state.js";

const SIGN = 1 << 31;
const INFINITY = 0x7f800000;
const [ONE_HALF, TWO, THREE] = [0x3f000000, 0x40000000, 0x40400000];

/** Operands and results are the bits of singles, unless a name says otherwise. */
export class ExactLane {
  constructor(private readonly words: Int32Array) {}

  negate(a: number): number {
    return a ^ SIGN;
  }

  absolute(a: number): number {
    return a & ~SIGN;
  }

  add(a: number, b: number): number {
    exact.add(this.pass(a, b), SINGLE);
    return this.result;
  }

  subtract(a: number, b: number): number {
    exact.add(this.pass(a, b), SINGLE, true);
    return this.result;
  }

  multiply(a: number, b: number): number {
    exact.multiply(this.pass(a, b), SINGLE);
    return this.result;
  }

  multiplyAdd(addend: number, a: number, b: number): number {
    exact.multiplyAdd(this.pass(addend, a, b), SINGLE);
    return this.result;
  }

  /** Gives a mask. */
  compare(relation: "eq" | "ge" | "gt", a: number, b: number): number {
    const order = exact.compare(this.pass(a, b), SINGLE, relation !== "eq");
    return -Number(order === Order.Equal ? relation !== "gt" : order === Order.Greater && relation !== "eq");
  }

  /** The manual's FPMax and FPMin. */
  extreme(which: "min" | "max", a: number, b: number): number {
    const order = exact.compare(this.pass(a, b), SINGLE, false);
    if (order === Order.Unordered) return INFINITY | (1 << 22);
    const [first, second] = [a, b].map((each) => (each & INFINITY ? each : each & SIGN));
    if (order === Order.Equal) return which === "max" ? first & second : first | second;
    return (order === Order.Greater) === (which === "max") ? first : second;
  }

  /** The manual's FPRecipStep. */
  reciprocalStep(a: number, b: number): number {
    return this.subtract(TWO, this.stepProduct(a, b));
  }

  /** The manual's FPRSqrtStep. The difference is never tiny, so halving it is exact. */
  reciprocalRootStep(a: number, b: number): number {
    return this.multiply(this.subtract(THREE, this.stepProduct(a, b)), ONE_HALF);
  }

  /** The manual's FPRecipEstimate, given its result for the usual case. */
  reciprocalEstimate(a: number, usual: number): number {
    const special = this.specialEstimate(a);
    if (special !== undefined) return special;
    if ((a & INFINITY) >> 23 < 253) return usual;
    if (this.absolute(a) !== INFINITY) this.words[FPSCR] |= Fpscr.Underflow;
    return a & SIGN;
  }

  /** The same for FPRSqrtEstimate. */
  reciprocalRootEstimate(a: number, usual: number): number {
    const special = this.specialEstimate(a);
    if (special !== undefined) return special;
    if (a >= 0) return a === INFINITY ? 0 : usual;
    packInvalid(this.words, SINGLE);
    return this.result;
  }

  toFixed(a: number, signed: boolean, fractionBits: number): number {
    exact.toFixed(this.pass(a), SINGLE, exact.rangeOf(32, signed), fractionBits, Rounding.TowardsZero);
    return this.result;
  }

  fromFixed(a: number, signed: boolean, fractionBits: number): number {
    round(this.words, SINGLE, { nearest: signed ? a : a >>> 0, error: 0, scale: -fractionBits });
    return this.result;
  }

  fromHalf(a: number): number {
    exact.convert(this.pass(a), this.half, SINGLE);
    return this.result;
  }

  toHalf(a: number): number {
    exact.convert(this.pass(a), SINGLE, this.half);
    return this.result;
  }

  private get half(): Format {
    return this.words[FPSCR] & Fpscr.AlternativeHalf ? ALTERNATIVE_HALF : HALF;
  }

  private get result(): number {
    return this.words[RESULT];
  }

  private pass(a: number, b = 0, c = 0): Int32Array {
    const { words } = this;
    words[OPERANDS[0]] = a;
    words[OPERANDS[1]] = b;
    words[OPERANDS[2]] = c;
    return words;
  }

  /** Here zero times infinity is zero, and not invalid. */
  private stepProduct(a: number, b: number): number {
    const [less, greater] = [this.absolute(a), this.absolute(b)].sort((first, second) => first - second);
    return greater === INFINITY && (less & INFINITY) === 0 ? this.multiply(less, 0) : this.multiply(a, b);
  }

  /** The estimate of a NaN or a zero. */
  private specialEstimate(a: number): number | undefined {
    const { words } = this;
    const operand = unpack(this.pass(a), SINGLE, OPERANDS[0]);
    if (isNaN(operand)) {
      packNaN(words, SINGLE, operand);
      return this.result;
    }
    if (operand.significand !== 0) return undefined;
    words[FPSCR] |= Fpscr.DivisionByZero;
    return (a & SIGN) | INFINITY;
  }
}

/** `amount` and `signed` are the instruction's. */
export type LaneOperation = (
  lane: ExactLane,
  n: number,
  m: number,
  d: number,
  signed: boolean,
  amount: number,
) => number;

/** Vn, Vm and Vd. The result replaces the last. */
const VECTORS = layout.vectors(3);
const MODES = Fpscr.Rounding | Fpscr.FlushToZero | Fpscr.DefaultNaN;
const operations: LaneOperation[] = [];

const ON_EACH_LANE = defineHelper<{ readonly engine: Core }>(({ engine }, operation, signed, amount) => {
  const { words } = engine.state;
  const [n, m, d] = VECTORS;
  const modes = words[FPSCR] & MODES;
  words[FPSCR] ^= modes ^ (Fpscr.FlushToZero | Fpscr.DefaultNaN);
  const lane = new ExactLane(words);
  for (let at = 0; at < 4; at++) {
    words[d + at] = operations[operation](lane, words[n + at], words[m + at], words[d + at], signed === 1, amount);
  }
  words[FPSCR] = (words[FPSCR] & ~MODES) | modes;
});

/** Emits the operation on the four lanes of Vn, Vm and Vd. */
export function onEachLane(
  ir: IrBuilder,
  operation: LaneOperation,
  vectors: readonly Value[],
  signed: number,
  amount: number,
): Value {
  if (!operations.includes(operation)) operations.push(operation);
  vectors.forEach((vector, index) => ir.set(VECTORS[index], vector));
  ir.call(ON_EACH_LANE, operations.indexOf(operation), signed, amount);
  return ir.get(VECTORS[2]);
}
