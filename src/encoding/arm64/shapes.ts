// What the fields of an instruction say of its sizes and lanes. A size is the logarithm of a number of bytes.
import { has, type Instruction, signedImmediate } from "./rows.js";

const highestBit = (value: number): number => 31 - Math.clz32(value);

/** Of a lane or a floating-point value; the narrower one where there are two. */
export function laneSize(instruction: Instruction): number {
  const { y, h, k, z } = instruction;
  if (has(instruction, "y")) return 2 + y;
  if (has(instruction, "h")) return highestBit(h >> 3);
  return has(instruction, "k") ? highestBit(k & -k) : z;
}

/** By the `type` field of FCVT. */
export const PRECISION_SIZES = [2, 3, -1, 1];

export const leftShift = (instruction: Instruction): number => instruction.h - (8 << laneSize(instruction));
export const rightShift = (instruction: Instruction): number => (16 << laneSize(instruction)) - instruction.h;

/** The lane that a copy names. */
export const laneIndex = (instruction: Instruction): number => instruction.k >> (laneSize(instruction) + 1);

/** The second operand of an instruction that goes by element. The field `j` is L, M and H. */
export function elementOf(instruction: Instruction): { register: number; lane: number } {
  const { j, m } = instruction;
  const size = laneSize(instruction);
  return { register: size === 1 ? m : m | ((j & 2) << 3), lane: (((j & 1) << 2) | (j >> 1)) >> (size - 1) };
}

/** Of a load or store of one register. */
export const transferSize = ({ v, o, z }: Instruction): number => (v === 1 && o > 1 ? 4 : z);

/** Of each register of a pair. */
export const pairSize = ({ v, z }: Instruction): number => 2 + (v === 1 ? z : z >> 1);

export const pairOffset = (instruction: Instruction): number => signedImmediate(instruction) << pairSize(instruction);

/** The offset of ADR in bytes, or of ADRP in pages. */
export const addressOffset = (instruction: Instruction): number => signedImmediate(instruction) * 4 + instruction.j;

/** How many registers a load or store of whole structures has, by its opcode. */
const STRUCTURE_REGISTERS = [4, 0, 4, 0, 3, 0, 3, 1, 2, 0, 2];

export const structureRegisters = ({ o }: Instruction): number => STRUCTURE_REGISTERS[o];

/** How many registers a load or store of one structure has. */
export const structureLength = ({ o, r }: Instruction): number => 2 * o + r + 1;

/** The lane that it goes to or comes from. */
export function structureLane({ b, q, s, z }: Instruction): { size: number; lane: number } {
  const size = b === 2 ? 2 + z : b;
  return { size, lane: ((q << 3) | (s << 2) | z) >> size };
}
