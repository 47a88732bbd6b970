/** The NOPs with which GNU as 2.40 fills gaps in code. */
import type { CodeSize } from "../../encoding/x86/instruction.js";
import { littleEndian, repeated } from "../bytes.js";

interface Nops {
  /** In hexadecimal, by length from 1 up. */
  readonly patterns: string;
  /** A gap of this size or more starts with a jump over it. */
  readonly jumpFrom: number;
}

const LONG_NOPS: Nops = {
  patterns: `90 6690 0f1f00 0f1f4000 0f1f440000 660f1f440000 0f1f8000000000 0f1f840000000000 660f1f840000000000
    662e0f1f840000000000 66662e0f1f840000000000`,
  jumpFrom: 88,
};
const LEA_32: Nops = { patterns: "90 6690 8d7600 8d742600 8d74260090 8db600000000 8db42600000000", jumpFrom: 21 };
const LEA_16: Nops = { patterns: "90 6690 8d7400 8db40000", jumpFrom: 12 };

function jumpOver(size: number, codeSize: CodeSize): number[] {
  if (size <= 129) return [0xeb, size - 2];
  return codeSize === 16 ? [0x66, 0xe9, ...littleEndian(size - 6, 4)] : [0xe9, ...littleEndian(size - 5, 4)];
}

/** @param hasLongNops Whether the source is for a 64-bit CPU, even where its code is 32-bit. */
export function padding(size: number, codeSize: CodeSize, hasLongNops: boolean): Uint8Array {
  const { patterns, jumpFrom } = codeSize === 16 ? LEA_16 : hasLongNops || codeSize === 64 ? LONG_NOPS : LEA_32;
  const nops = patterns.split(/\s+/).map((text) => text.match(/../g)?.map((byte) => parseInt(byte, 16)) ?? []);
  const jump = size >= jumpFrom ? jumpOver(size, codeSize) : [];
  const last = nops[((size - jump.length) % nops.length) - 1] ?? [];
  const bytes = new Uint8Array(size);
  bytes.set(jump);
  bytes.set(repeated(nops[nops.length - 1], size - jump.length - last.length), jump.length);
  bytes.set(last, size - last.length);
  return bytes;
}
