// From bit patterns to numbers and back: the manual's FPUnpack, FPRound and FPProcessNaN. `words` is a core's state.
import type { Slot } from "../../../engine/state.js";
import * as ieee from "../../float/formats.js";
import { type Format, HALF, QUIET, signals, twoTo, type Unpacked } from "../../float/formats.js";
import { roundFinite, Rounding, roundsAway, type Unrounded } from "../../float/rounding.js";
import { FPSCR, Fpscr, RESULT, roundingOf } from "./state.js";

/** It has neither infinities nor NaNs, so their exponent field is out of reach. */
export const ALTERNATIVE_HALF: Format = { ...HALF, special: 32 };

function flushes(words: Int32Array, format: Format): boolean {
  return format.bits > 16 && (words[FPSCR] & Fpscr.FlushToZero) !== 0;
}

export function unpack(words: Int32Array, format: Format, slot: Slot): Unpacked {
  const operand = ieee.unpack(words, format, slot);
  if (!flushes(words, format) || !ieee.isDenormal(operand, format)) return operand;
  words[FPSCR] |= Fpscr.InputDenormal;
  return { ...operand, significand: operand.negative ? -0 : 0, exponent: -format.bias };
}

/** Writes RESULT. `fraction` is the field as an integer. */
export function pack(words: Int32Array, format: Format, negative: boolean, field: number, fraction: number): void {
  ieee.pack(words, format, RESULT, negative, field, fraction);
}

export function packLargest(words: Int32Array, format: Format, negative: boolean): void {
  pack(words, format, negative, format.special - 1, twoTo(format.fractionBits) - 1);
}

export function packInvalid(words: Int32Array, format: Format): void {
  words[FPSCR] |= Fpscr.Invalid;
  pack(words, format, false, format.special, QUIET * twoTo(format.fractionBits));
}

/** The result of an operation on a NaN. */
export function packNaN(words: Int32Array, format: Format, nan: Unpacked): void {
  if (signals(nan)) words[FPSCR] |= Fpscr.Invalid;
  const keeps = (words[FPSCR] & Fpscr.DefaultNaN) === 0;
  const payload = keeps ? QUIET + (nan.payload % QUIET) : QUIET;
  pack(words, format, keeps && nan.negative, format.special, Math.floor(payload * twoTo(format.fractionBits)));
}

/** Rounds an exact result into RESULT. */
export function round(words: Int32Array, format: Format, exact: Unrounded, rounding = roundingOf(words)): void {
  const { nearest } = exact;
  if (Number.isNaN(nearest)) return packInvalid(words, format);
  const negative = nearest < 0 || Object.is(nearest, -0);
  const magnitude = Math.abs(nearest);
  if (magnitude === 0 || magnitude === Infinity) return pack(words, format, negative, magnitude && format.special, 0);

  const { field, fraction, isInexact, isTiny } = roundFinite(format, exact, rounding);
  if (isTiny && flushes(words, format)) {
    words[FPSCR] |= Fpscr.Underflow;
    return pack(words, format, negative, 0, 0);
  }
  if (field >= format.special) return overflow(words, format, negative, rounding);
  if (isInexact) words[FPSCR] |= Fpscr.Inexact | (isTiny ? Fpscr.Underflow : 0);
  pack(words, format, negative, field, fraction);
}

function overflow(words: Int32Array, format: Format, negative: boolean, rounding: Rounding): void {
  const hasInfinity = format !== ALTERNATIVE_HALF;
  words[FPSCR] |= hasInfinity ? Fpscr.Overflow | Fpscr.Inexact : Fpscr.Invalid;
  if (hasInfinity && (rounding === Rounding.Nearest || roundsAway(rounding, negative))) {
    pack(words, format, negative, format.special, 0);
  } else packLargest(words, format, negative);
}
