/** The registers of the x87, MMX and SSE units: Intel SDM, volume 1, sections 8.1, 9.2 and 10.2. */
import type { Slot, State } from "../../../engine/state.js";
import { Rounding } from "../../float/rounding.js";
import { LAYOUT } from "../state.js";

export const X87_CONTROL = LAYOUT.word();
/** The status word, less TOP and the two summary bits, which follow from the flags and their masks. */
export const X87_STATUS = LAYOUT.word();
export const X87_TOP = LAYOUT.word();
/** The abridged tag word: a bit for each physical register that is not empty. */
export const X87_VALID = LAYOUT.word();
export const X87_INSTRUCTION_POINTER = LAYOUT.wide();
/** As on recent Intel processors, only an unmasked exception updates these two. */
export const X87_DATA_POINTER = LAYOUT.wide();
export const X87_OPCODE = LAYOUT.word();
/** Non-zero while the board asserts IGNNE#, which it does until the exception is cleared. */
export const X87_IGNORES_ERROR = LAYOUT.word();
/**
 * Two slots for each physical register: the significand, which is also an MMX register, then the sign and exponent.
 * Translated code reaches them by `peekAt` and `pokeAt`, since it does not know TOP.
 */
export const X87_REGISTERS = LAYOUT.wides(16);

export const MXCSR = LAYOUT.word();
export const XMM = LAYOUT.vectors(16);
/** They carry an SSE instruction's operands to its helper, and the first carries the result back. */
export const [FIRST_VECTOR, SECOND_VECTOR] = LAYOUT.vectors(2);

/** The flags of the status word and of MXCSR, and the masks of the control word. */
export const enum Exception {
  Invalid = 1 << 0,
  Denormal = 1 << 1,
  ZeroDivide = 1 << 2,
  Overflow = 1 << 3,
  Underflow = 1 << 4,
  Precision = 1 << 5,
  /** Those that are detected before there is a result. */
  PreComputation = Invalid | Denormal | ZeroDivide,
  All = 0x3f,
}

export const enum Status {
  StackFault = 1 << 6,
  ErrorSummary = 1 << 7,
  C0 = 1 << 8,
  C1 = 1 << 9,
  C2 = 1 << 10,
  TopShift = 11,
  C3 = 1 << 14,
  Busy = 1 << 15,
  Conditions = C0 | C1 | C2 | C3,
}

export const enum Control {
  PrecisionShift = 8,
  RoundingShift = 10,
  Initial = 0x37f,
  Writable = 0x1f3f,
  AlwaysSet = 0x40,
}

export const enum Mxcsr {
  DenormalsAreZeros = 1 << 6,
  MaskShift = 7,
  RoundingShift = 13,
  Rounding = 3 << RoundingShift,
  FlushToZero = 1 << 15,
  Initial = 0x1f80,
  Writable = 0xffff,
}

/** By the value of a rounding-control field. */
export const ROUNDINGS: readonly Rounding[] = [Rounding.Nearest, Rounding.Down, Rounding.Up, Rounding.TowardsZero];

const EXCEPTION_NAMES = [
  "invalid operation",
  "denormal operand",
  "divide by zero",
  "overflow",
  "underflow",
  "precision",
];

export function describeExceptions(flags: number): string {
  return EXCEPTION_NAMES.filter((_, bit) => (flags >> bit) & 1).join(", ");
}

export function pendingExceptions(words: Int32Array): number {
  return words[X87_STATUS] & ~words[X87_CONTROL] & Exception.All;
}

export function statusWord(words: Int32Array): number {
  const summary = pendingExceptions(words) === 0 ? 0 : Status.ErrorSummary | Status.Busy;
  return words[X87_STATUS] | (words[X87_TOP] << Status.TopShift) | summary;
}

export function setStatusWord(words: Int32Array, value: number): void {
  words[X87_STATUS] = value & (Exception.All | Status.StackFault | Status.Conditions);
  words[X87_TOP] = (value >> Status.TopShift) & 7;
  if (pendingExceptions(words) === 0) words[X87_IGNORES_ERROR] = 0;
}

export function setControlWord(words: Int32Array, value: number): void {
  words[X87_CONTROL] = (value & Control.Writable) | Control.AlwaysSet;
}

/** The number of the physical register that is ST(index). */
export function physicalRegister(words: Int32Array, index: number): number {
  return (words[X87_TOP] + index) & 7;
}

/** The first of the slots of ST(index). */
export function stackSlot(words: Int32Array, index: number): Slot {
  return X87_REGISTERS[2 * physicalRegister(words, index)];
}

/** The 80 bits of ST(index). */
export function readStack(state: State, index: number): bigint {
  const slot = stackSlot(state.words, index);
  return (BigInt(state.words[slot + 2]) << 64n) | state.read(slot);
}

export function writeStack(state: State, index: number, bits: bigint): void {
  const slot = stackSlot(state.words, index);
  state.write(slot, bits);
  state.words[slot + 2] = Number(bits >> 64n) & 0xffff;
}

const enum Tag {
  Valid,
  Zero,
  Special,
  Empty,
}

function tagOf(words: Int32Array, physical: number): Tag {
  if (((words[X87_VALID] >> physical) & 1) === 0) return Tag.Empty;
  const slot = X87_REGISTERS[2 * physical];
  const exponent = words[slot + 2] & 0x7fff;
  if (exponent === 0) return (words[slot] | words[slot + 1]) === 0 ? Tag.Zero : Tag.Special;
  return exponent !== 0x7fff && words[slot + 1] < 0 ? Tag.Valid : Tag.Special;
}

/** The full tag word, which the processor works out from the registers' contents (8.1.7). */
export function tagWord(words: Int32Array): number {
  let tags = 0;
  for (let physical = 0; physical < 8; physical++) tags |= tagOf(words, physical) << (2 * physical);
  return tags;
}

export function setTagWord(words: Int32Array, tags: number): void {
  words[X87_VALID] = 0;
  for (let physical = 0; physical < 8; physical++) {
    if (((tags >> (2 * physical)) & 3) !== Tag.Empty) words[X87_VALID] |= 1 << physical;
  }
}

/** What `fninit` does. */
export function initialiseX87({ words }: State): void {
  words[X87_CONTROL] = Control.Initial;
  words[X87_STATUS] = words[X87_TOP] = words[X87_VALID] = words[X87_OPCODE] = words[X87_IGNORES_ERROR] = 0;
  for (const pointer of [X87_INSTRUCTION_POINTER, X87_DATA_POINTER]) words.fill(0, pointer, pointer + 2);
}

/** The state in which firmware leaves the units. */
export function startFloatUnits(state: State): void {
  initialiseX87(state);
  state.words[MXCSR] = Mxcsr.Initial;
}
