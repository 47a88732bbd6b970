import { describe, expect, it } from "vitest";
import { Random } from "../../../src/common/random.js";
import { decodeArm, decodeThumb } from "../../../src/encoding/arm/decode.js";
import type { Instruction } from "../../../src/encoding/arm/instruction.js";
import { simdEncodings } from "../../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../../src/encoding/arm/tables.js";
import { randomSource } from "../../../tools/oracles/arm/random-source.js";
import { assembleArm, sectionBytes } from "../../support/assemble.js";

const meaning = (instruction: Instruction) => ({ ...instruction, encoding: instruction.encoding.operation, word: 0 });

describe.each([
  [".arm", false],
  [".thumb", true],
])("%s", (mode, thumb) => {
  it("disassembling and reassembling any row gives the same instruction", () => {
    const random = new Random(11);
    for (const row of [...encodings(thumb), ...simdEncodings(thumb)]) {
      for (let round = 0; round < (row.simd ? 1 : 4); round++) {
        const { instruction, snippet, offset } = randomSource(row, random);
        const bytes = Buffer.from(sectionBytes(assembleArm(`${mode}; ${snippet}; .word 0`))).subarray(offset);
        const first = bytes.readUInt16LE(0);
        const word = !thumb ? bytes.readUInt32LE(0) : first >= 0xe800 ? first * 0x10000 + bytes.readUInt16LE(2) : first;
        // Some instructions have two encodings, so the meanings are compared.
        expect(meaning((thumb ? decodeThumb : decodeArm)(word)!), snippet).toEqual(meaning(instruction));
      }
    }
  });
});

it.each([
  ["mov r0, #0x12345", /0x12345|constant/],
  ["ldr r0, [r1, #4096]", /offset|range|4096/],
  ["mvo r0, r1", /mvo/],
  [".thumb; addeq r0, r1", /IT/],
  [".thumb; cbz r0, 1f; .skip 200; 1:", /far|range|reach/],
  ["ldr r0, =0x12345678; .skip 5000", /pool|ltorg/],
  ["vadd.i32 q0, q1, d2", /cannot take this operand/],
  ["vadd.p8 q0, q1, q2", /no form vadd.p8/],
  ["vaddeq.i32 q0, q1, q2", /cannot be conditional/],
  ["vmov.i32 q0, #0x1234", /no encoding of this data type has this constant/],
  ["vmov.i8 q0, #0x112", /no encoding of this data type has this constant/],
  ["vshr.u8 d0, d1, #9", /9 is out of range/],
  ["vmul.i16 d0, d1, d8[0]", /cannot hold this operand/],
  ["vmov.8 d0[8], r0", /8 is out of range/],
  ["vld1.8 {d0}, [r0:128]", /alignment :128/],
  ["vld1.8 {d0, d1}, [r0:256]", /alignment/],
  ["vld3.8 {d0, d1}, [r0]", /list of registers/],
  ["vld2.8 {d0[1], d1[2]}, [r0]", /same lane/],
  ["vld3.8 {d0, d2, d1}, [r0]", /cannot take this operand/],
  ["vrshr.u8 d0, #63, #0", /cannot take this operand/],
  ["vpush {d0, d2}", /cannot hold|consecutive/],
])("%s is refused", (source, cause) => {
  expect(() => assembleArm(source)).toThrow(new RegExp(`error: .*(${cause.source})`));
});
