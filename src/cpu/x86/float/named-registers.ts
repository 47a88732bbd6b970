/** The x87 and SSE registers for a debugger, under GDB's names. */
import type { Slot, State } from "../../../engine/state.js";
import {
  MXCSR,
  Mxcsr,
  readStack,
  setControlWord,
  setStatusWord,
  setTagWord,
  statusWord,
  tagWord,
  writeStack,
  X87_CONTROL,
  X87_DATA_POINTER,
  X87_INSTRUCTION_POINTER,
  X87_OPCODE,
  XMM,
} from "./state.js";

export interface NamedRegister {
  readonly name: string;
  readonly bits: number;
  read(): bigint;
  write(value: bigint): void;
}

export function floatRegisters(state: State): NamedRegister[] {
  const { words } = state;
  const word = (name: string, bits: number, get: () => number, set: (value: number) => void): NamedRegister => ({
    name,
    bits,
    read: () => BigInt(get() >>> 0),
    write: (value) => set(Number(BigInt.asIntN(32, value))),
  });
  const inWord = (name: string, index: number, bits = 32, writable = -1): NamedRegister =>
    word(name, bits, () => words[index], (value) => (words[index] = value & writable)); // prettier-ignore
  const stacked = (index: number): NamedRegister => ({
    name: `st${index}`,
    bits: 80,
    read: () => readStack(state, index),
    write: (value) => writeStack(state, index, value),
  });
  const vector = (slot: Slot, index: number): NamedRegister => ({
    name: `xmm${index}`,
    bits: 128,
    read: () => state.read(slot),
    write: (value) => state.write(slot, value),
  });
  // In 64-bit code GDB takes `fiseg` and `foseg` for the pointers' upper halves.
  // prettier-ignore
  return [
    ...Array.from({ length: 8 }, (_, index) => stacked(index)),
    word("fctrl", 16, () => words[X87_CONTROL], (value) => setControlWord(words, value)),
    word("fstat", 16, () => statusWord(words), (value) => setStatusWord(words, value)),
    word("ftag", 16, () => tagWord(words), (value) => setTagWord(words, value)),
    inWord("fiseg", X87_INSTRUCTION_POINTER + 1),
    inWord("fioff", X87_INSTRUCTION_POINTER),
    inWord("foseg", X87_DATA_POINTER + 1),
    inWord("fooff", X87_DATA_POINTER),
    inWord("fop", X87_OPCODE, 16, 0x7ff),
    inWord("mxcsr", MXCSR, 32, Mxcsr.Writable),
    ...XMM.map(vector),
  ];
}
