/** SSE's rules for NaNs, tiny numbers and exceptions, around cpu/float: Intel SDM, volume 1, 10.2.3 and 11.5. */
import type { Slot } from "../../../engine/state.js";
import {
  type Format,
  isDenormal,
  isNaN,
  pack,
  QUIET,
  signals,
  twoTo,
  unpack,
  type Unpacked,
} from "../../float/formats.js";
import { roundFinite, Rounding, roundsAway, type Unrounded } from "../../float/rounding.js";
import { Vector, X86Fault } from "../fault.js";
import { describeExceptions, Exception, FIRST_VECTOR, MXCSR, Mxcsr, ROUNDINGS } from "../float/state.js";
import { CR4, Cr4 } from "../system/registers.js";

/** Added to a format's bias, it keeps every result from underflowing. */
const SPARE_RANGE = 4096;
/** The result, with a word to spare for `pack`. */
const result = new Int32Array(5);

/** Works through the lanes of one instruction, from the lowest. */
export class LaneCalculation {
  readonly rounding: Rounding;
  /** The exceptions of all the lanes so far. */
  flags = 0;
  lane = 0;
  private readonly mxcsr: number;

  constructor(readonly words: Int32Array) {
    this.mxcsr = words[MXCSR];
    this.rounding = ROUNDINGS[(this.mxcsr >> Mxcsr.RoundingShift) & 3];
    result.fill(0);
  }

  operand(format: Format, vector: Slot): Unpacked {
    const value = unpack(this.words, format, (vector + (this.lane * format.bits) / 32) as Slot);
    const isFlushed = this.mxcsr & Mxcsr.DenormalsAreZeros && isDenormal(value, format);
    return isFlushed ? { ...value, significand: value.significand * 0 } : value;
  }

  noteDenormals(format: Format, a: Unpacked, b = a): void {
    if (isDenormal(a, format) || isDenormal(b, format)) this.flags |= Exception.Denormal;
  }

  /** If an operand is a NaN, the first such is the result: table 4-7. */
  propagates(to: Format, a: Unpacked, b = a): boolean {
    if (!isNaN(a) && !isNaN(b)) return false;
    if (signals(a) || signals(b)) this.flags |= Exception.Invalid;
    const { negative, payload } = isNaN(a) ? a : b;
    this.put(to, negative, to.special, Math.floor((QUIET + (payload % QUIET)) * twoTo(to.fractionBits)));
    return true;
  }

  putInteger(bits: number, low: number, high = low): void {
    result[(this.lane * bits) / 32] = low;
    if (bits === 64) result[2 * this.lane + 1] = high;
  }

  /** The result is an operand, with no rounding and no exception. */
  putOperand(format: Format, vector: Slot, value: Unpacked): void {
    const slot = vector + (this.lane * format.bits) / 32;
    if (value.significand === 0) this.put(format, value.negative, 0, 0);
    else this.putInteger(format.bits, this.words[slot], this.words[slot + 1]);
  }

  /** A result is tiny if it is so after rounding with an unbounded exponent. */
  round(format: Format, exact: Unrounded): void {
    const { nearest } = exact;
    if (Number.isNaN(nearest)) {
      this.flags |= Exception.Invalid;
      return this.put(format, true, format.special, QUIET * twoTo(format.fractionBits));
    }
    const negative = nearest < 0 || Object.is(nearest, -0);
    if (nearest === 0 || !Number.isFinite(nearest)) return this.put(format, negative, nearest && format.special, 0);
    const { field, fraction, isInexact, isTiny } = roundFinite(format, exact, this.rounding);
    if (field >= format.special) return this.overflow(format, negative, isInexact);
    const unbounded = isTiny && roundFinite({ ...format, bias: format.bias + SPARE_RANGE }, exact, this.rounding);
    if (unbounded && unbounded.field <= SPARE_RANGE) {
      if (!this.masks(Exception.Underflow)) return this.raise(Exception.Underflow, unbounded.isInexact);
      const flushes = (this.mxcsr & Mxcsr.FlushToZero) !== 0;
      if (flushes || isInexact) this.raise(Exception.Underflow, true);
      if (flushes) return this.put(format, negative, 0, 0);
    }
    this.raise(0, isInexact);
    this.put(format, negative, field, fraction);
  }

  /** Sets MXCSR's flags, and then gives the result or faults. An unmasked exception of an operand hides later ones. */
  finish(): void {
    const { words } = this;
    const isUnmasked = ~(this.mxcsr >> Mxcsr.MaskShift);
    const early = this.flags & Exception.PreComputation;
    const flags = early & isUnmasked ? early : this.flags;
    words[MXCSR] |= flags;
    for (let word = 0; word < 4; word++) words[FIRST_VECTOR + word] = result[word];
    if ((flags & isUnmasked) === 0) return;
    const reason = `an unmasked SSE exception: ${describeExceptions(flags & isUnmasked)}`;
    if (words[CR4] & Cr4.OSXMMEXCPT) throw new X86Fault(Vector.SimdFloatingPoint, 0, reason);
    throw new X86Fault(Vector.InvalidOpcode, 0, `CR4.OSXMMEXCPT is clear, and there is ${reason}`);
  }

  private masks(exception: Exception): boolean {
    return (this.mxcsr & (exception << Mxcsr.MaskShift)) !== 0;
  }

  private raise(exception: number, isInexact: boolean): void {
    this.flags |= exception | (isInexact ? Exception.Precision : 0);
  }

  private overflow(format: Format, negative: boolean, isInexact: boolean): void {
    this.raise(Exception.Overflow, isInexact || this.masks(Exception.Overflow));
    if (this.rounding === Rounding.Nearest || roundsAway(this.rounding, negative)) {
      this.put(format, negative, format.special, 0);
    } else this.put(format, negative, format.special - 1, twoTo(format.fractionBits) - 1);
  }

  private put(format: Format, negative: boolean, field: number, fraction: number): void {
    pack(result, format, ((this.lane * format.bits) / 32) as Slot, negative, field, fraction);
  }
}
