// The registers of VFPv4-D32.
import type { Rounding } from "../../float/rounding.js";
import { layout } from "../state.js";

/** D0 to D31. S(2n) is the low half of Dn, and S(2n+1) the high half. */
export const DOUBLES = layout.wides(32);
/** FPSCR, but for N, Z, C and V. */
export const FPSCR = layout.word();
/** FPSCR's N, Z, C and V, in bits 31:28. */
export const FPSCR_FLAGS = layout.word();
export const FPEXC = layout.word();

/** How bit patterns travel to and from the exact arithmetic. */
export const OPERANDS = layout.wides(3);
export const RESULT = layout.wide();

export const FPEXC_ENABLE = 1 << 30;

/** The fields of FPSCR. */
export const enum Fpscr {
  Invalid = 1 << 0,
  DivisionByZero = 1 << 1,
  Overflow = 1 << 2,
  Underflow = 1 << 3,
  Inexact = 1 << 4,
  InputDenormal = 1 << 7,
  /** Len and Stride. There are no short vectors, so arithmetic is UNDEFINED unless they are 0. */
  Vector = 0x37 << 16,
  Rounding = 3 << 22,
  FlushToZero = 1 << 24,
  DefaultNaN = 1 << 25,
  AlternativeHalf = 1 << 26,
  Flags = 0xf << 28,
  /** Below the flags. There are no traps and no Advanced SIMD, so the enable bits and QC read as 0. */
  Writable = 0x07f7009f,
}

/** The results of a comparison, as N, Z, C and V. */
export const enum Order {
  Less = 0x8 << 28,
  Equal = 0x6 << 28,
  Greater = 0x2 << 28,
  Unordered = 0x3 << 28,
}

/** FPSCR.RMode. */
export function roundingOf(words: Int32Array): Rounding {
  return (words[FPSCR] >> 22) & 3;
}

export function fpscrOf(words: Int32Array): number {
  return words[FPSCR] | words[FPSCR_FLAGS];
}

export function setFpscr(words: Int32Array, value: number): void {
  words[FPSCR] = value & Fpscr.Writable;
  words[FPSCR_FLAGS] = value & Fpscr.Flags;
}
