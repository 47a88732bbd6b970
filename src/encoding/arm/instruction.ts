import type { Encoding } from "./encoding.js";

export const SP = 13;
export const LR = 14;
export const PC = 15;
/** The value of a register operand that the instruction does not have. */
export const NONE = -1;
/** The condition AL. */
export const ALWAYS = 14;

export enum Shift {
  Lsl,
  Lsr,
  Asr,
  Ror,
  Rrx,
}

/** What an encoding says, in a form common to A32 and Thumb. Yes and no are 1 and 0. */
export interface Operands {
  /** The instruction's own condition field, else `ALWAYS`. An IT block's condition is not included. */
  cond: number;
  /** Registers, or `NONE`. `a` accumulates or is RdLo, `s` holds a shift, `u` is Rt2. CRn and CRm are `n` and `m`. */
  d: number;
  n: number;
  m: number;
  s: number;
  a: number;
  t: number;
  u: number;
  /** As a signed word: the constant, offset, register list, field width, barrier option, mode (-1: none) or opc1. */
  imm: number;
  /** opc2, IT's mask, CPS's A:I:F, MRS's R, MSR's R:mask, or a banked register's R:SYSm. */
  imm2: number;
  /** A `Shift`; for a constant, `Ror` if it was rotated, which decides the carry. */
  type: number;
  /** The distance of a shift or rotation, or the lowest bit of a field. */
  amount: number;
  /** 1, 0, or `OUTSIDE_IT`. */
  setFlags: number;
  /** Whether a register offset is added, or a block of memory ascends. */
  add: number;
  /** Whether the offset applies before the access. */
  index: number;
  writeback: number;
  coproc: number;
  /** Whether a floating-point instruction has double precision, and whether its integer is signed. */
  double: number;
  signed: number;
  /** Advanced SIMD: the bits of the mnemonic's first data type, and whether any operand is a Q register. */
  size: number;
  quad: number;
  /** The index of a scalar, or `NONE`. */
  lane: number;
  /** The step from one register of a list to the next. */
  spacing: number;
}

/** `setFlags` of the 16-bit Thumb instructions that set the flags outside an IT block only. */
export const OUTSIDE_IT = 2;

export interface Instruction extends Readonly<Operands> {
  readonly encoding: Encoding;
  /** A 32-bit Thumb instruction has its first halfword on top. */
  readonly word: number;
}
