import { Random } from "../../../src/common/random.js";
import { formatInstruction } from "../../../src/encoding/x86/disassemble.js";
import { allRows } from "../../../src/encoding/x86/rows.js";
import { randomInstance } from "../../../tools/oracles/x86/random-instruction.js";

export const MODES = [64, 32, 16].flatMap((codeSize) => [
  { codeSize, syntax: "att", preamble: `.code${codeSize}` },
  { codeSize, syntax: "intel", preamble: `.code${codeSize}; .intel_syntax noprefix` },
]);

/** The text of an instruction, with any branch target counted from the instruction itself. */
export function sourceOf(instruction, syntax) {
  const text = formatInstruction(instruction, 0n, syntax);
  const [target] = instruction.operands;
  if (target?.kind !== "relative") return text;
  return text.replace(/0x\w+$/, `.+${target.offset + instruction.length}`);
}

/** Random instances of every row, as source lines. */
export function randomLines({ codeSize, syntax }, perRow) {
  const random = new Random(codeSize);
  return allRows()
    .flatMap((row) => Array.from({ length: perRow }, () => randomInstance(row, codeSize, random) ?? []).flat())
    .map(({ instruction }) => sourceOf(instruction, syntax));
}
