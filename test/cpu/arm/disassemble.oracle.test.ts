import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../../src/common/random.js";
import { disassembleWord } from "../../../src/encoding/arm/disassemble.js";
import { simdEncodings } from "../../../src/encoding/arm/simd-tables.js";
import { randomInstruction } from "../../../tools/oracles/arm/random-instruction.js";

function objdump(words: number[], thumb: boolean): string[] {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-objdump-"));
  try {
    const file = join(folder, "code.bin");
    writeFileSync(
      file,
      Uint32Array.from(words, (word) => (thumb ? (word << 16) | (word >>> 16) : word)),
    );
    const flags = ["-D", "-b", "binary", "-m", "armv7", "--no-show-raw-insn", ...(thumb ? ["-M", "force-thumb"] : [])];
    const listing = execFileSync("arm-none-eabi-objdump", [...flags, file], { encoding: "utf8", maxBuffer: 2 ** 28 });
    return [...listing.matchAll(/^ *[\da-f]+:\t([^@;\n]*)/gm)].map(([, text]) => text);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Without spaces, with ranges of registers spelt out, and with numbers in one form. */
function normalised(text: string): string {
  const spelt = (_range: string, first: string, lane: string, last: string) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, place) => `d${Number(first) + place}${lane}`).join();
  return text
    .replace(/\s/g, "")
    .replace(/d(\d+)(\[\]|)-d(\d+)\2/, spelt)
    .replace(/^vshl\.s(?=.*#)/, "vshl.i") // the manual's data type
    .replace(/#(-?\d+)\.0$/, "#$1");
}

test.each([
  ["A32", false],
  ["Thumb", true],
])("random instances of every row of Advanced SIMD in %s read as in objdump", (_name, thumb) => {
  const random = new Random(5);
  const words = simdEncodings(thumb).flatMap((row) => [0, 1, 2, 3].map(() => randomInstruction(random, row)!.word));
  const theirs = objdump(words, thumb);
  expect(theirs).toHaveLength(words.length);
  const pairs = words.map((word, index) => [disassembleWord(word >>> 0, 0, { thumb }).text, theirs[index]]);
  expect(pairs.filter(([ours, gnu]) => normalised(ours) !== normalised(gnu))).toEqual([]);
});
