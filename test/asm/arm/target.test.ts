import { describe, expect, it } from "vitest";
import { Random } from "../../../src/common/random.js";
import { decodeArm, decodeThumb } from "../../../src/cpu/arm/decode.js";
import type { Instruction } from "../../../src/cpu/arm/encoding/instruction.js";
import { encodings } from "../../../src/cpu/arm/encoding/tables.js";
import { randomSource } from "../../../tools/arm/random-source.js";
import { assembleArm, sectionBytes } from "../../support/assemble.js";

const meaning = (instruction: Instruction) => ({ ...instruction, encoding: instruction.encoding.operation, word: 0 });

describe.each([
  [".arm", false],
  [".thumb", true],
])("%s", (mode, thumb) => {
  it("disassembling and reassembling any row gives the same instruction", () => {
    const random = new Random(11);
    for (const row of encodings(thumb)) {
      for (let round = 0; round < 4; round++) {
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
])("%s is refused", (source, cause) => {
  expect(() => assembleArm(source)).toThrow(new RegExp(`error: .*(${cause.source})`));
});
