/** The units' state in memory: Intel SDM, volume 1, figures 8-9 to 8-12 and table 10-2. */
import type { State } from "../../../engine/state.js";
import { protectionFault } from "../system/exceptions.js";
import {
  MXCSR,
  Mxcsr,
  setControlWord,
  setStatusWord,
  setTagWord,
  stackSlot,
  statusWord,
  tagWord,
  X87_CONTROL,
  X87_DATA_POINTER,
  X87_INSTRUCTION_POINTER,
  X87_OPCODE,
  X87_VALID,
  XMM,
} from "./state.js";

const OPCODE_MASK = 0x7ff;
const REGISTER_BYTES = 10;
export const STACK_BYTES = 8 * REGISTER_BYTES;

/** The seven fields of what `fnstenv` stores are each as wide as the operand size. */
export interface EnvironmentFormat {
  readonly fieldBytes: 2 | 4;
  /** In real and virtual-8086 mode the pointers are linear addresses, split over two fields. */
  readonly isReal: boolean;
}

export function environmentBytes({ fieldBytes }: EnvironmentFormat): number {
  return 7 * fieldBytes;
}

/** The selectors are stored as 0, as CPUID says. */
export function saveEnvironment({ words }: State, { fieldBytes, isReal }: EnvironmentFormat, image: Uint8Array): void {
  const [code, data, opcode] = [words[X87_INSTRUCTION_POINTER], words[X87_DATA_POINTER], words[X87_OPCODE]];
  const reserved = 0xffff0000;
  const pointers = isReal
    ? [code | reserved, ((code >>> 16) << 12) | opcode, data | reserved, (data >>> 16) << 12]
    : [code, opcode << 16, data, reserved];
  const fields = [words[X87_CONTROL] | reserved, statusWord(words) | reserved, tagWord(words) | reserved, ...pointers];
  image.set(new Uint8Array((fieldBytes === 4 ? Int32Array.from(fields) : Int16Array.from(fields)).buffer));
}

/** The image is a buffer of its own. */
export function loadEnvironment(state: State, { fieldBytes, isReal }: EnvironmentFormat, image: Uint8Array): void {
  const { words } = state;
  const [control, status, tags, code, codeRest, data, dataRest] =
    fieldBytes === 4 ? new Uint32Array(image.buffer, 0, 7) : new Uint16Array(image.buffer, 0, 7);
  const pointer = (first: number, rest: number): bigint =>
    BigInt(isReal ? ((first & 0xffff) | ((rest >>> 12) << 16)) >>> 0 : first);
  setControlWord(words, control);
  setStatusWord(words, status);
  setTagWord(words, tags);
  state.write(X87_INSTRUCTION_POINTER, pointer(code, codeRest));
  state.write(X87_DATA_POINTER, pointer(data, dataRest));
  words[X87_OPCODE] = (isReal ? codeRest : codeRest >>> 16) & OPCODE_MASK;
}

function registerBytes(words: Int32Array, index: number): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + 4 * stackSlot(words, index), REGISTER_BYTES);
}

export function saveStack({ words }: State, image: Uint8Array): void {
  for (let index = 0; index < 8; index++) image.set(registerBytes(words, index), REGISTER_BYTES * index);
}

export function loadStack({ words }: State, image: Uint8Array): void {
  for (let index = 0; index < 8; index++) {
    registerBytes(words, index).set(image.subarray(REGISTER_BYTES * index, REGISTER_BYTES * (index + 1)));
  }
}

/** Where the parts of `fxsave`'s image begin, in 32-bit words. */
const enum Field {
  ControlAndStatus = 0,
  TagsAndOpcode = 1,
  InstructionPointer = 2,
  DataPointer = 4,
  Mxcsr = 6,
  MxcsrMask = 7,
  Stack = 8,
  Xmm = 40,
}

export function extendedImageBytes(xmmRegisters: number): number {
  return 4 * (Field.Xmm + 4 * xmmRegisters);
}

/** What `fxsave` stores. Unless the pointers are `wide`, they have 32 bits and a selector, which is stored as 0. */
export function saveExtended({ words }: State, xmmRegisters: number, wide: boolean): Uint8Array {
  const image = new Int32Array(extendedImageBytes(xmmRegisters) / 4);
  const put = (field: number, slot: number, count: number): void => {
    for (let index = 0; index < count; index++) image[field + index] = words[slot + index];
  };
  image[Field.ControlAndStatus] = words[X87_CONTROL] | (statusWord(words) << 16);
  image[Field.TagsAndOpcode] = words[X87_VALID] | (words[X87_OPCODE] << 16);
  put(Field.InstructionPointer, X87_INSTRUCTION_POINTER, wide ? 2 : 1);
  put(Field.DataPointer, X87_DATA_POINTER, wide ? 2 : 1);
  image[Field.Mxcsr] = words[MXCSR];
  image[Field.MxcsrMask] = Mxcsr.Writable;
  for (let index = 0; index < 8; index++) put(Field.Stack + 4 * index, stackSlot(words, index), 3);
  put(Field.Xmm, XMM[0], 4 * xmmRegisters);
  return new Uint8Array(image.buffer);
}

/** Loads as many XMM registers as the image holds. It is a buffer of its own. */
export function loadExtended({ words }: State, bytes: Uint8Array, wide: boolean): void {
  const image = new Int32Array(bytes.buffer);
  if (image[Field.Mxcsr] & ~Mxcsr.Writable) throw protectionFault("bits 31:16 of the saved MXCSR are reserved");
  const take = (slot: number, field: number, highMask: number): void => {
    words[slot] = image[field];
    words[slot + 1] = image[field + 1] & highMask;
  };
  setControlWord(words, image[Field.ControlAndStatus]);
  setStatusWord(words, image[Field.ControlAndStatus] >>> 16);
  words[X87_VALID] = image[Field.TagsAndOpcode] & 0xff;
  words[X87_OPCODE] = (image[Field.TagsAndOpcode] >>> 16) & OPCODE_MASK;
  take(X87_INSTRUCTION_POINTER, Field.InstructionPointer, wide ? -1 : 0);
  take(X87_DATA_POINTER, Field.DataPointer, wide ? -1 : 0);
  words[MXCSR] = image[Field.Mxcsr];
  for (let index = 0; index < 8; index++) {
    const [slot, field] = [stackSlot(words, index), Field.Stack + 4 * index];
    take(slot, field, -1);
    words[slot + 2] = image[field + 2] & 0xffff;
  }
  words.set(image.subarray(Field.Xmm), XMM[0]);
}
