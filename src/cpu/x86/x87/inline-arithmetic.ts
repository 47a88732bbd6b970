/** The x87's arithmetic in integer IR, for operands and results that are zeros or normal numbers. */
import type { IrBuilder } from "../../../engine/ir/builder.js";
import { FloatOperator } from "../../../engine/ir/floats.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import { Control, Exception, X87_CONTROL } from "../float/state.js";
import { EXTENDED, type RealFormat } from "./real.js";

/** A number as a register holds it. A zero's exponent is 0. */
export interface Parts {
  /** 0 or 1. */
  readonly sign: Value;
  readonly exponent: Value;
  readonly significand: Value;
}

/** The significand is normalised or zero. `rest` is the next 64 bits, the last of which stands for all below it. */
interface Unrounded extends Parts {
  readonly rest: Value;
}

const { bias: BIAS } = EXTENDED;
/** How many bits each value of the precision-control field drops, in a byte each. */
const DROPPED_BITS = (11 << 16) | 40;
const ROUND_DOWN = 1;

export class InlineArithmetic {
  /** Non-zero if the case is one for the helper. */
  doubt: Value;
  /** Whether the result is inexact, and whether it was rounded up: 0 or 1. */
  isInexact: Operand = 0;
  roundedUp: Operand = 0;
  private readonly topBit: Value;

  constructor(readonly ir: IrBuilder) {
    this.doubt = ir.constant(0);
    this.topBit = ir.constantPair(0, 1 << 31);
  }

  doubtIf(condition: Value): void {
    this.doubt = this.ir.or(condition, this.doubt);
  }

  /** Doubts all but a zero or a normal number. */
  ordinary(a: Parts): Parts {
    const { ir } = this;
    const isNormal = ir.and(ir.lessUnsigned(ir.subtract(a.exponent, 1), 2 * BIAS), ir.lessSigned(a.significand, 0));
    this.doubtIf(ir.isZero(ir.or(isNormal, ir.isZero(ir.or(ir.widen(a.exponent), a.significand)))));
    return a;
  }

  fromReal(bits: Value, { bits: width, precision, bias }: RealFormat): Parts {
    const { ir } = this;
    const magnitude = ir.shiftLeft(bits, 1);
    const field = ir.narrow(ir.shiftRight(magnitude, precision));
    const isZero = ir.isZero(magnitude);
    this.doubtIf(ir.greaterUnsigned(ir.atLeastUnsigned(ir.subtract(field, 1), 2 * bias), isZero));
    return {
      sign: ir.narrow(ir.shiftRight(bits, width - 1)),
      exponent: ir.select(isZero, 0, ir.add(field, BIAS - bias)),
      significand: ir.select(isZero, 0, ir.or(ir.shiftLeft(ir.widen(bits), 64 - precision), this.topBit)),
    };
  }

  toReal(a: Parts, { bits: width, precision, bias }: RealFormat): Value {
    const { ir } = this;
    const rest = ir.constant64(0);
    const { sign, exponent, significand } = this.round({ ...a, rest }, ir.constant(64 - precision), bias);
    const field = ir.select(exponent, ir.subtract(exponent, BIAS - bias), 0);
    const top = ir.widen(ir.or(ir.shiftLeft(sign, width - precision), field));
    return ir.or(ir.shiftLeft(top, precision - 1), ir.shiftRight(ir.shiftLeft(significand, 1), 65 - precision));
  }

  /** From a signed 64-bit integer. */
  fromInteger(integer: Value): Parts {
    const { ir } = this;
    const sign = ir.lessSigned(integer, 0);
    const magnitude = ir.select(sign, ir.negate(integer), integer);
    const zeros = ir.narrow(ir.leadingZeros(magnitude));
    const exponent = ir.select(ir.isZero(integer), 0, ir.subtract(BIAS + 63, zeros));
    return { sign, exponent, significand: ir.shiftLeft(magnitude, zeros) };
  }

  /** Gives 64 bits, which fit in `bits`. */
  toInteger({ sign, exponent, significand }: Parts, bits: number, truncates: boolean): Value {
    const { ir } = this;
    const distance = ir.subtract(BIAS + 63, exponent);
    const [whole, rest] = this.shiftRight(significand, distance);
    const increment = this.increment(sign, whole, rest);
    if (truncates) this.roundedUp = 0;
    const magnitude = truncates ? whole : ir.add(whole, increment);
    this.doubtIf(ir.or(ir.atMostSigned(distance, 0), ir.notEqual(ir.shiftRight(magnitude, bits - 1), 0)));
    return ir.select(sign, ir.negate(magnitude), magnitude);
  }

  isSmaller(a: Parts, b: Parts): Value {
    const { ir } = this;
    const bySignificand = ir.lessUnsigned(a.significand, b.significand);
    return ir.select(ir.equal(a.exponent, b.exponent), bySignificand, ir.lessUnsigned(a.exponent, b.exponent));
  }

  compare(a: Parts, b: Parts): { less: Value; equal: Value } {
    const { ir } = this;
    const signsDiffer = ir.xor(a.sign, b.sign);
    const isSameSize = ir.and(ir.equal(a.exponent, b.exponent), ir.equal(a.significand, b.significand));
    const equal = ir.and(isSameSize, ir.isZero(ir.select(a.exponent, signsDiffer, 0)));
    const less = ir.select(signsDiffer, a.sign, ir.xor(this.isSmaller(a, b), a.sign));
    return { less: ir.greaterUnsigned(less, equal), equal };
  }

  add(a: Parts, b: Parts): Parts {
    const { ir } = this;
    const swaps = this.isSmaller(a, b);
    const larger = (part: keyof Parts): Value => ir.select(swaps, b[part], a[part]);
    const smaller = (part: keyof Parts): Value => ir.select(swaps, a[part], b[part]);
    const [exponent, significand] = [larger("exponent"), larger("significand")];
    const [high, low] = this.shiftRight(smaller("significand"), ir.subtract(exponent, smaller("exponent")));
    const subtracts = ir.xor(a.sign, b.sign);

    const sum = ir.add(significand, high);
    const carry = ir.lessUnsigned(sum, high);
    const halved = ir.or(ir.shiftRight(sum, 1), this.topBit);
    const halvedRest = ir.or(ir.shiftLeft(sum, 63), ir.widen(ir.notEqual(low, 0)));

    const difference = ir.subtract(ir.subtract(significand, high), ir.widen(ir.notEqual(low, 0)));
    const borrowed = ir.negate(low);
    const zeros = ir.narrow(ir.leadingZeros(difference));
    const shiftedIn = ir.shiftRight(ir.shiftRight(borrowed, 1), ir.subtract(63, zeros));
    const cancels = ir.and(subtracts, ir.isZero(difference));
    this.doubtIf(ir.and(cancels, ir.notEqual(low, 0)));

    return this.roundControlled({
      sign: ir.select(cancels, ir.equal(this.rounding(), ROUND_DOWN), larger("sign")),
      exponent: ir.add(exponent, ir.select(subtracts, ir.negate(zeros), carry)),
      significand: ir.select(
        subtracts,
        ir.or(ir.shiftLeft(difference, zeros), shiftedIn),
        ir.select(carry, halved, sum),
      ),
      rest: ir.select(subtracts, ir.shiftLeft(borrowed, zeros), ir.select(carry, halvedRest, low)),
    });
  }

  subtract(a: Parts, b: Parts): Parts {
    return this.add(a, { ...b, sign: this.ir.xor(b.sign, 1) });
  }

  multiply(a: Parts, b: Parts): Parts {
    const { ir } = this;
    const [high, low] = [
      ir.multiplyHigh(a.significand, b.significand, false),
      ir.multiply(a.significand, b.significand),
    ];
    const isFull = ir.lessSigned(high, 0);
    return this.roundControlled({
      sign: ir.xor(a.sign, b.sign),
      exponent: ir.add(ir.add(a.exponent, b.exponent), ir.subtract(isFull, BIAS)),
      significand: ir.select(isFull, high, ir.or(ir.shiftLeft(high, 1), ir.shiftRight(low, 63))),
      rest: ir.select(isFull, low, ir.shiftLeft(low, 1)),
    });
  }

  /** Knuth's algorithm D, with two digits of 32 bits. A quotient is never half way between two numbers. */
  divide(a: Parts, { sign, exponent, significand: divisor }: Parts): Parts {
    const { ir } = this;
    this.doubtIf(ir.isZero(exponent));
    const digit = (dividend: Value, next: Operand): [Value, Value] => {
      const guess = ir.divideUnsigned(dividend, ir.shiftRight(divisor, 32));
      const left = ir.or(ir.shiftLeft(ir.subtract(dividend, ir.multiply(guess, ir.shiftRight(divisor, 32))), 32), next);
      const owed = ir.multiply(guess, ir.field(divisor, 0, 32));
      const isShort = ir.lessUnsigned(left, owed);
      const excess = ir.widen(ir.add(isShort, ir.and(isShort, ir.greaterUnsigned(ir.subtract(owed, left), divisor))));
      return [ir.subtract(guess, excess), ir.add(ir.subtract(left, owed), ir.multiply(excess, divisor))];
    };
    const isLarger = ir.atLeastUnsigned(a.significand, divisor);
    const shiftedOut = ir.shiftLeft(ir.and(a.significand, ir.widen(isLarger)), 31);
    const [high, partial] = digit(ir.shiftRight(a.significand, isLarger), shiftedOut);
    const [low, remainder] = digit(partial, 0);
    return this.roundControlled({
      sign: ir.xor(a.sign, sign),
      exponent: ir.add(ir.subtract(a.exponent, exponent), ir.add(isLarger, BIAS - 1)),
      significand: ir.or(ir.shiftLeft(high, 32), low),
      rest: this.restOf(ir.greaterUnsigned(remainder, ir.subtract(divisor, remainder)), remainder),
    });
  }

  /** One step of Newton's method from the host's root. The remainder then shows whether that gave the whole part. */
  squareRoot({ sign, exponent, significand }: Parts): Parts {
    const { ir } = this;
    const isEven = ir.and(exponent, 1);
    const [high, low] = [ir.shiftRight(significand, isEven), ir.shiftLeft(ir.and(significand, ir.widen(isEven)), 63)];
    const remainderOf = (root: Value): [Value, Value] => {
      const square = ir.multiply(root, root);
      const borrow = ir.widen(ir.lessUnsigned(low, square));
      return [ir.subtract(ir.subtract(high, ir.multiplyHigh(root, root, false)), borrow), ir.subtract(low, square)];
    };
    const host = ir.float(FloatOperator.SquareRoot64, ir.float(FloatOperator.Convert, ir.shiftRight(high, 2)));
    // Adding to a double's exponent field scales it.
    const guess = ir.shiftLeft(ir.float(FloatOperator.Truncate, ir.add(host, ir.constantPair(0, 31 << 20))), 2);
    const [missedHigh, missedLow] = remainderOf(guess);
    const slope = ir.shiftRight(guess, 31);
    const missed = ir.or(ir.shiftLeft(missedHigh, 32), ir.shiftRight(missedLow, 32));
    // The offset makes the dividend positive, so that the division rounds down.
    const root = ir.add(ir.subtract(guess, 1 << 16), ir.divideUnsigned(ir.add(missed, ir.shiftLeft(slope, 16)), slope));
    const [leftHigh, left] = remainderOf(root);
    const isBelowHalf = ir.and(ir.isZero(leftHigh), ir.atMostUnsigned(left, root));
    const fits = ir.equal(leftHigh, ir.widen(ir.lessUnsigned(left, root)));
    const isRight = ir.or(isBelowHalf, ir.and(fits, ir.atMostUnsigned(ir.subtract(left, root), root)));
    this.doubtIf(ir.or(sign, ir.isZero(ir.and(isRight, ir.lessSigned(root, 0)))));
    const rest = this.restOf(ir.isZero(isBelowHalf), ir.or(leftHigh, left));
    return this.roundControlled({ sign, exponent: ir.shiftRight(ir.add(exponent, BIAS), 1), significand: root, rest });
  }

  private restOf(isAboveHalf: Value, remainder: Value): Value {
    const { ir } = this;
    return ir.or(ir.shiftLeft(ir.widen(isAboveHalf), 63), ir.widen(ir.notEqual(remainder, 0)));
  }

  /** The bits that stay, and those that are shifted out, as a `rest`. */
  private shiftRight(significand: Value, distance: Value): [Value, Value] {
    const { ir } = this;
    const count = ir.select(ir.lessUnsigned(distance, 127), distance, 127);
    const high = ir.shiftRight(significand, count);
    const low = ir.shiftLeft(ir.shiftLeft(significand, 1), ir.subtract(63, count));
    const isFar = ir.and(count, 64);
    return [ir.select(isFar, 0, high), ir.select(isFar, ir.or(high, ir.widen(ir.notEqual(low, 0))), low)];
  }

  private rounding(): Value {
    return this.ir.field(this.ir.get(X87_CONTROL), Control.RoundingShift, 2);
  }

  /** What rounding adds to `whole`: a 64-bit 0 or 1. */
  private increment(sign: Value, whole: Value, rest: Value): Value {
    const { ir } = this;
    const rounding = this.rounding();
    const isInexact = (this.isInexact = ir.notEqual(rest, 0));
    const ifNearest = ir.greaterUnsigned(ir.or(rest, ir.and(whole, 1)), this.topBit);
    const ifDirected = ir.and(isInexact, ir.equal(ir.add(rounding, sign), ROUND_DOWN + 1));
    this.doubtIf(ir.and(ir.not(ir.get(X87_CONTROL)), Exception.Precision));
    return ir.widen((this.roundedUp = ir.select(rounding, ifDirected, ifNearest)));
  }

  private roundControlled(value: Unrounded): Parts {
    const { ir } = this;
    const shift = ir.and(ir.shiftRight(ir.get(X87_CONTROL), Control.PrecisionShift - 3), 3 << 3);
    return this.round(value, ir.and(ir.shiftRight(DROPPED_BITS, shift), 0xff), BIAS);
  }

  /** Doubts a result outside the range of a format with this bias. */
  private round({ sign, exponent, significand, rest }: Unrounded, dropped: Value, bias: number): Parts {
    const { ir } = this;
    const whole = ir.shiftRight(significand, dropped);
    const droppedRest = ir.or(ir.shiftLeft(significand, ir.negate(dropped)), ir.widen(ir.notEqual(rest, 0)));
    const increment = this.increment(sign, whole, ir.select(dropped, droppedRest, rest));
    const rounded = ir.shiftLeft(ir.add(whole, increment), dropped);
    const carried = ir.add(exponent, ir.isZero(rounded));
    const isNonZero = ir.notEqual(significand, 0);
    this.doubtIf(ir.and(isNonZero, ir.atLeastUnsigned(ir.subtract(carried, BIAS - bias + 1), 2 * bias)));
    return {
      sign,
      exponent: ir.select(isNonZero, carried, 0),
      significand: ir.or(rounded, ir.and(significand, this.topBit)),
    };
  }
}
