// Floating-point operations in IR. The host's result stands if it is the architecture's and raises no exception that
// FPSCR has not already recorded. All other cases call the exact arithmetic.
import type { Core } from "../../../engine/core.js";
import { defineHelper, type Helper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import { FloatOperator } from "../../../engine/ir/floats.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import { DOUBLE, type Format, HALF, SINGLE, twoTo } from "../../float/formats.js";
import { Rounding } from "../../float/rounding.js";
import * as exact from "./exact.js";
import { ALTERNATIVE_HALF, round } from "./formats.js";
import { FPSCR, Fpscr, FPSCR_FLAGS, OPERANDS, Order, RESULT } from "./state.js";

/** Defines a helper whose first argument is the width of a format. */
function helper(operate: (words: Int32Array, format: Format, b: number, c: number) => unknown): Helper {
  return defineHelper<{ readonly engine: Core }>(({ engine }, bits, b, c) => {
    const { words } = engine.state;
    return operate(words, formatOfWidth(words, bits), b, c);
  });
}

function formatOfWidth(words: Int32Array, bits: number): Format {
  if (bits !== 16) return bits === 64 ? DOUBLE : SINGLE;
  return words[FPSCR] & Fpscr.AlternativeHalf ? ALTERNATIVE_HALF : HALF;
}

/** A fixed-point type. An integer has no fraction bits. */
export interface Fixed {
  readonly bits: number;
  readonly signed: boolean;
  readonly fractionBits: number;
}

const packFixed = ({ bits, signed, fractionBits }: Fixed): number => (fractionBits << 8) | bits | Number(signed);

const ADD = helper((words, format, subtracts) => exact.add(words, format, subtracts === 1));
const MULTIPLY = helper(exact.multiply);
const MULTIPLY_ADD = helper(exact.multiplyAdd);
const DIVIDE = helper(exact.divide);
const SQUARE_ROOT = helper(exact.squareRoot);
const COMPARE = helper((words, format, quietIsInvalid) => exact.compare(words, format, quietIsInvalid === 1));
const CONVERT = helper((words, from, bits) => exact.convert(words, from, formatOfWidth(words, bits)));
const FROM_FIXED = helper((words, format, fractionBits, rounding) => {
  const value = words[OPERANDS[0] + 1] * twoTo(32) + (words[OPERANDS[0]] >>> 0);
  round(words, format, { nearest: value, error: 0, scale: -fractionBits }, rounding);
});
const TO_FIXED = helper((words, format, fixed, rounding) => {
  exact.toFixed(words, format, exact.rangeOf(fixed & 0xfe, (fixed & 1) === 1), fixed >> 8, rounding);
});

/** The host's operators, for singles and for doubles. */
const HOST = {
  equal: [FloatOperator.Equal32, FloatOperator.Equal64],
  less: [FloatOperator.Less32, FloatOperator.Less64],
  add: [FloatOperator.Add32, FloatOperator.Add64],
  subtract: [FloatOperator.Subtract32, FloatOperator.Subtract64],
  multiply: [FloatOperator.Multiply32, FloatOperator.Multiply64],
  divide: [FloatOperator.Divide32, FloatOperator.Divide64],
  squareRoot: [FloatOperator.SquareRoot32, FloatOperator.SquareRoot64],
};

/** What is known of the host's result. Each function emits a test, which gives 0 or 1. */
interface Attempt {
  readonly result: Value;
  /** The floating-point operands. */
  readonly operands: readonly Value[];
  /** It may miss an exact result. */
  readonly isExact: () => Value;
  /** Whether a result of zero is no underflow. */
  readonly mayBeZero: () => Operand;
  /** Whether the host's way of computing it rounds as the architecture does. */
  readonly isSound?: Value;
  /** Calls the exact arithmetic. */
  readonly otherwise: () => void;
}

const formatOf = (value: Value): Format => (value.wide ? DOUBLE : SINGLE);

/** Operands and results are bit patterns, whose width gives their precision. */
export class FloatOperations {
  constructor(private readonly ir: IrBuilder) {}

  negate(a: Value): Value {
    return this.ir.xor(a, this.signBit(a));
  }

  absolute(a: Value): Value {
    return this.ir.and(a, this.ir.not(this.signBit(a)));
  }

  add(a: Value, b: Value, subtracts = false): Value {
    const result = this.host(subtracts ? "subtract" : "add", a, b);
    // Taking the larger term from the sum is always exact.
    const leaves = (term: Value, other: Value): Value => this.host("equal", this.host("subtract", result, term), other);
    return this.settle({
      result,
      operands: [a, b],
      isExact: () => {
        const added = subtracts ? this.negate(b) : b;
        return this.ir.and(leaves(a, added), leaves(added, a));
      },
      mayBeZero: () => 1,
      otherwise: () => this.call(ADD, [a, b], Number(subtracts)),
    });
  }

  multiply(a: Value, b: Value): Value {
    return this.settle({
      result: this.host("multiply", a, b),
      operands: [a, b],
      isExact: () => this.productFits(a, b),
      mayBeZero: () => this.ir.or(this.isZero(a), this.isZero(b)),
      otherwise: () => this.call(MULTIPLY, [a, b]),
    });
  }

  divide(a: Value, b: Value): Value {
    const result = this.host("divide", a, b);
    return this.settle({
      result,
      operands: [a, b],
      isExact: () => this.isProduct(a, result, b),
      mayBeZero: () => this.isZero(a),
      otherwise: () => this.call(DIVIDE, [a, b]),
    });
  }

  squareRoot(a: Value): Value {
    const result = this.host("squareRoot", a);
    return this.settle({
      result,
      operands: [a],
      isExact: () => this.isProduct(a, result, result),
      mayBeZero: () => 1,
      otherwise: () => this.call(SQUARE_ROOT, [a]),
    });
  }

  /** Rounded once. */
  multiplyAdd(addend: Value, a: Value, b: Value): Value {
    const { ir } = this;
    const operands = [addend, a, b];
    const otherwise = (): void => this.call(MULTIPLY_ADD, operands);
    if (a.wide) {
      otherwise();
      return this.result(true);
    }
    // A double holds the product of two singles. Rounding the sum twice goes wrong only by way of a tie.
    const [product, term] = [this.host("multiply", this.toDouble(a), this.toDouble(b)), this.toDouble(addend)];
    const sum = this.host("add", product, term);
    const result = ir.float(FloatOperator.Demote, sum);
    const leaves = (first: Value, second: Value): Value =>
      this.host("equal", this.host("subtract", this.toDouble(result), first), second);
    return this.settle({
      result,
      operands,
      isSound: ir.notEqual(ir.shiftLeft(ir.narrow(sum), 3), 1 << 31),
      isExact: () => ir.and(leaves(product, term), leaves(term, product)),
      mayBeZero: () => this.isZero(sum),
      otherwise,
    });
  }

  /** Sets FPSCR's flags. */
  compare(a: Value, b: Value, quietIsInvalid: boolean): void {
    const { ir } = this;
    const unlessEqual = ir.select(this.host("less", b, a), Order.Greater, Order.Unordered);
    const unlessLess = ir.select(this.host("equal", a, b), Order.Equal, unlessEqual);
    const order = ir.select(this.host("less", a, b), Order.Less, unlessLess);
    ir.set(FPSCR_FLAGS, order);
    ir.when(ir.or(ir.equal(order, Order.Unordered), ir.and(ir.get(FPSCR), Fpscr.FlushToZero)), () => {
      ir.when(ir.or(ir.equal(order, Order.Unordered), this.anyDenormal([a, b])), () => {
        this.pass([a, b]);
        ir.set(FPSCR_FLAGS, ir.call(COMPARE, formatOf(a).bits, Number(quietIsInvalid)));
      });
    });
  }

  /** A single to a double, or a double to a single. */
  changePrecision(a: Value): Value {
    const { ir } = this;
    const result = ir.float(a.wide ? FloatOperator.Demote : FloatOperator.Promote, a);
    return this.settle({
      result,
      operands: [a],
      isExact: () => this.host("equal", this.toDouble(result), this.toDouble(a)),
      mayBeZero: () => this.isZero(a),
      otherwise: () => this.call(CONVERT, [a], formatOf(result).bits),
    });
  }

  /** A half is the low 16 bits of a word. */
  convertHalf(a: Value, toHalf: boolean): Value {
    this.pass([a]);
    this.ir.call(CONVERT, toHalf ? 32 : 16, toHalf ? 16 : 32);
    return this.result(false);
  }

  /** `units` has 64 bits. Without `rounding`, FPSCR gives the mode. */
  fromFixed(units: Value, fractionBits: number, double: boolean, rounding?: Rounding): Value {
    const { ir } = this;
    const value = this.scale(ir.float(FloatOperator.Convert, units), -fractionBits);
    if (double) return value;
    const result = ir.float(FloatOperator.Demote, value);
    return this.settle({
      result,
      operands: [],
      isExact: () => this.host("equal", this.toDouble(result), value),
      mayBeZero: () => 1,
      otherwise: () => {
        this.pass([units]);
        ir.call(FROM_FIXED, SINGLE.bits, fractionBits, rounding ?? this.rounding());
      },
    });
  }

  /** Gives 64 bits. It rounds towards zero, or as FPSCR says. */
  toFixed(a: Value, fixed: Fixed, truncates: boolean): Value {
    const { ir } = this;
    const otherwise = (): void => {
      this.call(TO_FIXED, [a], packFixed(fixed), truncates ? Rounding.TowardsZero : this.rounding());
    };
    const { least, most } = exact.rangeOf(fixed.bits, fixed.signed);
    const units = this.scale(this.toDouble(a), fixed.fractionBits);
    const fits = ir.and(
      this.host("less", this.double(least - 1), units),
      this.host("less", units, this.double(most + 1)),
    );
    const result = ir.float(FloatOperator.Truncate, ir.select(fits, units, 0));
    const isExact = this.host("equal", ir.float(FloatOperator.Convert, result), units);
    const isKnown = truncates ? this.isKnownInexact(isExact) : isExact;
    ir.set(RESULT, result);
    ir.when(ir.or(ir.isZero(ir.and(fits, isKnown)), this.anyDenormal([a])), otherwise);
    return this.result(true);
  }

  /** The usual case gets one short test. Zeros, exact results and flush-to-zero mode get a second. */
  private settle({ result, operands, isExact, mayBeZero, isSound, otherwise }: Attempt): Value {
    const { ir } = this;
    const { fractionBits, special } = formatOf(result);
    // The least normal exponent is left out, since a result may have been rounded up to it.
    const field = ir.narrow(ir.shiftRight(ir.shiftLeft(result, 1), fractionBits + 1));
    const inRange = ir.lessUnsigned(ir.subtract(field, 2), special - 2);
    const isNormal = isSound ? ir.and(inRange, isSound) : inRange;
    const mode = ir.and(ir.get(FPSCR), Fpscr.Rounding | Fpscr.FlushToZero | Fpscr.Inexact);
    ir.set(RESULT, ir.widen(result));
    ir.when(ir.notEqual(ir.select(isNormal, mode, 0), Fpscr.Inexact), () => {
      const isTrueZero = ir.and(this.isZero(result), mayBeZero());
      const stands = ir.or(ir.and(isNormal, this.isKnownInexact(isExact())), isTrueZero);
      ir.when(ir.or(ir.or(ir.isZero(stands), this.rounding()), this.anyDenormal(operands)), otherwise);
    });
    return this.result(result.wide);
  }

  /** Whether FPSCR's Inexact bit is right as it is. */
  private isKnownInexact(isExact: Value): Value {
    return this.ir.or(isExact, this.ir.field(this.ir.get(FPSCR), 4, 1));
  }

  private rounding(): Value {
    return this.ir.field(this.ir.get(FPSCR), 22, 2);
  }

  private host(operator: keyof typeof HOST, a: Value, b?: Value): Value {
    return this.ir.float(HOST[operator][Number(a.wide)], a, b);
  }

  private pass(operands: readonly Value[]): void {
    operands.forEach((operand, index) => this.ir.set(OPERANDS[index], this.ir.widen(operand)));
  }

  private call(operation: Helper, operands: readonly Value[], b: Operand = 0, c: Operand = 0): void {
    this.pass(operands);
    this.ir.call(operation, formatOf(operands[0]).bits, b, c);
  }

  private result(wide: boolean): Value {
    return wide ? this.ir.get(RESULT) : this.ir.narrow(this.ir.get(RESULT));
  }

  private signBit(a: Value): Value {
    return a.wide ? this.ir.constantPair(0, 1 << 31) : this.ir.constant(1 << 31);
  }

  private double(value: number): Value {
    const [low, high] = new Int32Array(Float64Array.of(value).buffer);
    return this.ir.constantPair(low, high);
  }

  private toDouble(a: Value): Value {
    return a.wide ? a : this.ir.float(FloatOperator.Promote, a);
  }

  private scale(double: Value, power: number): Value {
    return power === 0 ? double : this.host("multiply", double, this.double(twoTo(power)));
  }

  private isZero(a: Value): Value {
    return this.ir.isZero(this.ir.shiftLeft(a, 1));
  }

  private anyDenormal(operands: readonly Value[]): Value {
    const { ir } = this;
    const isDenormal = (a: Value): Value =>
      ir.lessUnsigned(ir.subtract(this.absolute(a), 1), twoTo(formatOf(a).fractionBits) - 1);
    return operands.reduce((any, operand) => ir.or(isDenormal(operand), any), ir.constant(0));
  }

  /** Whether the significands end in so many zeros that their product needs no rounding. */
  private productFits(a: Value, b: Value): Value {
    const { ir } = this;
    const { fractionBits } = formatOf(a);
    const zeros = (value: Value): Value => ir.narrow(ir.trailingZeros(ir.or(value, twoTo(fractionBits))));
    return ir.greaterUnsigned(ir.add(zeros(a), zeros(b)), fractionBits);
  }

  private isProduct(product: Value, a: Value, b: Value): Value {
    return this.ir.and(this.productFits(a, b), this.host("equal", this.host("multiply", a, b), product));
  }
}
