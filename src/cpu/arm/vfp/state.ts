// The registers of VFPv4-D32 and Advanced SIMD.
import type { Rounding } from "../../float/rounding.js";
import { layout } from "../state.js";

/** D0 to D31, and two more for `SATURATION`. Translated code reaches them only through registers.ts. */
export const EXTENSION_REGISTERS = layout.wides(34);
/** S(2n) is the low half of Dn, and S(2n+1) the high half. Qn is D(2n) and D(2n+1). */
export const DOUBLES = EXTENSION_REGISTERS.slice(0, 32);
/** FPSCR.QC is set if any bit of this register or the next is, so that setting it needs no test. */
export const SATURATION = 32;
/** FPSCR, but for N, Z, C, V and QC. */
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
  Saturation = 1 << 27,
  Flags = 0xf << 28,
  /** Below QC. There are no traps, so their enable bits read as 0. */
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

function saturationIn(words: Int32Array): Int32Array {
  return words.subarray(EXTENSION_REGISTERS[SATURATION], EXTENSION_REGISTERS[SATURATION] + 4);
}

export function fpscrOf(words: Int32Array): number {
  const saturated = saturationIn(words).some((word) => word !== 0);
  return words[FPSCR] | words[FPSCR_FLAGS] | (saturated ? Fpscr.Saturation : 0);
}

export function setFpscr(words: Int32Array, value: number): void {
  words[FPSCR] = value & Fpscr.Writable;
  words[FPSCR_FLAGS] = value & Fpscr.Flags;
  saturationIn(words).set([value & Fpscr.Saturation, 0, 0, 0]);
}
