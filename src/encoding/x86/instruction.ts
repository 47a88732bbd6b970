import type { Row } from "./rows.js";

/** The default address size of a code segment, in bits. */
export type CodeSize = 16 | 32 | 64;

/** General registers, numbered as in an encoding. */
export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Segment registers, numbered as in an encoding. */
export const [ES, CS, SS, DS, FS, GS] = [0, 1, 2, 3, 4, 5];
/** An absent base, index or segment override. */
export const NONE = -1;
/** The base of a RIP-relative address. */
export const RIP = 16;

/** The override prefix of each segment register. */
export const SEGMENT_PREFIXES: readonly number[] = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];
/** The base and index that each `r/m` value selects in a 16-bit address. */
export const ADDRESSES_16: readonly (readonly [number, number])[] = [
  [RBX, RSI],
  [RBX, RDI],
  [RBP, RSI],
  [RBP, RDI],
  [RSI, NONE],
  [RDI, NONE],
  [RBP, NONE],
  [RBX, NONE],
];

export const MAX_INSTRUCTION_LENGTH = 15;

/** A general register. With `high`, it is bits 8 to 15 of register `index`: AH, CH, DH or BH. */
export interface RegisterOperand {
  kind: "register";
  size: number;
  index: number;
  high: boolean;
}

export interface SpecialRegisterOperand {
  kind: "segment" | "control" | "debug" | "x87" | "mmx" | "xmm";
  size: number;
  index: number;
}

export interface MemoryOperand {
  kind: "memory";
  /** In bits; 0 where the instruction gives the operand no size. */
  size: number;
  /** The segment in force: the override, or else the default. */
  segment: number;
  base: number;
  index: number;
  scale: number;
  /** Signed. */
  displacement: bigint;
  /** How many bytes of the encoding hold the displacement. */
  displacementBytes: number;
}

/** `value` is unsigned, and already extended to `size`. */
export interface ImmediateOperand {
  kind: "immediate";
  size: number;
  value: bigint;
}

/** A branch target, counted from the end of the instruction. */
export interface RelativeOperand {
  kind: "relative";
  size: number;
  offset: number;
}

export interface FarOperand {
  kind: "far";
  size: number;
  selector: number;
  offset: number;
}

export type Operand =
  RegisterOperand | SpecialRegisterOperand | MemoryOperand | ImmediateOperand | RelativeOperand | FarOperand;

/** A decoded instruction. Sizes are in bits, and operands stand in Intel order. */
export interface Instruction {
  row: Row;
  /** In bytes. */
  length: number;
  codeSize: CodeSize;
  operandSize: number;
  addressSize: CodeSize;
  operands: Operand[];
  /** The ModRM byte, or 0. */
  modrm: number;
  lock: boolean;
  /** The last of the prefixes 0xf2 and 0xf3, unless it is part of the opcode; otherwise 0. */
  repeat: number;
  /** The segment that a prefix names, or NONE. */
  segmentOverride: number;
}

/** The segment that an address with this base register uses when no prefix names one. */
export function defaultSegment(base: number): number {
  return base === RSP || base === RBP ? SS : DS;
}
