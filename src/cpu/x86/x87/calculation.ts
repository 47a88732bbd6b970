/** One instruction's rounding and exceptions: Intel SDM, volume 1, sections 4.8.3.5, 4.9 and 8.5. */
import { Rounding, roundsAway } from "../../float/rounding.js";
import { Control, Exception, ROUNDINGS } from "../float/state.js";
import {
  Class,
  EXTENDED,
  finite,
  INDEFINITE,
  magnitudeOf,
  QUIET_BIT,
  type Real,
  type RealFormat,
  signals,
  special,
} from "./real.js";

/** By the precision-control field, whose value 1 is reserved. */
const PRECISIONS: readonly RealFormat[] = [24, 64, 53, 64].map((precision) => ({ ...EXTENDED, precision }));
/** What an unmasked overflow takes from the exponent, and an unmasked underflow adds to it. */
const BIAS_ADJUSTMENT = 24576;

export class Calculation {
  /** The exceptions so far, and the stack fault, placed as in the status word. */
  flags = 0;
  /** What C1 will be: whether the result was rounded up, unless the instruction gives it another meaning. */
  c1 = false;
  rounding: Rounding;

  constructor(private readonly control: number) {
    this.rounding = ROUNDINGS[(control >> Control.RoundingShift) & 3];
  }

  /** The format to which the basic arithmetic rounds. */
  get controlledFormat(): RealFormat {
    return PRECISIONS[(this.control >> Control.PrecisionShift) & 3];
  }

  get unmasked(): number {
    return this.flags & ~this.control & Exception.All;
  }

  invalid(): Real {
    this.flags |= Exception.Invalid;
    return INDEFINITE;
  }

  divideByZero(negative: boolean): Real {
    this.flags |= Exception.ZeroDivide;
    return special(Class.Infinity, negative);
  }

  /** The result, if an operand is a NaN or is unsupported: table 4-7. */
  propagate(a: Real, b = a): Real | undefined {
    if (a.class === Class.Unsupported || b.class === Class.Unsupported) return this.invalid();
    if (a.class !== Class.NaN && b.class !== Class.NaN) return undefined;
    if (signals(a) || signals(b)) this.flags |= Exception.Invalid;
    const isFirstLarger = a.significand === b.significand ? !a.negative : a.significand > b.significand;
    const chosen = a.class === Class.NaN && (b.class !== Class.NaN || isFirstLarger) ? a : b;
    return special(Class.NaN, chosen.negative, chosen.significand | QUIET_BIT);
  }

  /** Calls `compute` if both operands are numbers. The exceptions have the priority of section 4.9.2. */
  operate(a: Real, b: Real, compute: () => Real): Real {
    const nan = this.propagate(a, b);
    if (nan) return nan;
    const result = compute();
    if ((a.isDenormal || b.isDenormal) && !(this.flags & Exception.PreComputation)) this.flags |= Exception.Denormal;
    return result;
  }

  /** Rounds a finite value to a multiple of two to the `exponent`. */
  roundAt(value: Real, exponent: number): Real {
    const { negative, significand } = value;
    this.c1 = false;
    if (exponent <= value.exponent) return value;
    const dropped = BigInt(exponent - value.exponent);
    const kept = significand >> dropped;
    const rest = significand - (kept << dropped);
    if (rest === 0n) return finite(negative, kept, exponent);
    this.flags |= Exception.Precision;
    this.c1 =
      this.rounding === Rounding.Nearest
        ? rest + (kept & 1n) > 1n << (dropped - 1n)
        : roundsAway(this.rounding, negative);
    return finite(negative, this.c1 ? kept + 1n : kept, exponent);
  }

  /** A result is tiny if it is so after rounding with an unbounded exponent. */
  round(value: Real, format = EXTENDED): Real {
    if (value.class !== Class.Finite) return value;
    const { precision, bias } = format;
    const before = this.flags;
    const unbounded = this.roundAt(value, magnitudeOf(value) + 1 - precision);
    const magnitude = magnitudeOf(unbounded);
    if (magnitude > bias) return this.overflow(unbounded, format);
    if (magnitude > -bias) return unbounded;
    if (!(this.control & Exception.Underflow)) return this.adjustBias(unbounded, Exception.Underflow, BIAS_ADJUSTMENT);
    this.flags = 0;
    const denormal = this.roundAt(value, 2 - bias - precision);
    this.flags = before | (this.flags === 0 ? 0 : Exception.Underflow | Exception.Precision);
    return denormal;
  }

  private overflow(value: Real, { precision, bias }: RealFormat): Real {
    const { negative } = value;
    if (!(this.control & Exception.Overflow)) return this.adjustBias(value, Exception.Overflow, -BIAS_ADJUSTMENT);
    this.flags |= Exception.Overflow | Exception.Precision;
    this.c1 = this.rounding === Rounding.Nearest || roundsAway(this.rounding, negative);
    if (this.c1) return special(Class.Infinity, negative);
    return finite(negative, (1n << BigInt(precision)) - 1n, bias + 1 - precision);
  }

  /** What is still out of range, as a result of `fscale` can be, becomes an infinity or a zero. */
  private adjustBias({ negative, significand, exponent }: Real, exception: Exception, adjustment: number): Real {
    const adjusted = finite(negative, significand, exponent + adjustment);
    const magnitude = magnitudeOf(adjusted);
    this.flags |= exception;
    if (magnitude > -EXTENDED.bias && magnitude <= EXTENDED.bias) return adjusted;
    this.flags |= Exception.Precision;
    this.c1 = magnitude > 0;
    return special(this.c1 ? Class.Infinity : Class.Zero, negative);
  }
}
