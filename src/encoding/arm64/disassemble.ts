// A64 as text, in the words of GNU objdump.
import { hex } from "../../common/format.js";
import { isGroup, lettersOf, type Part, templateOf } from "./operands.js";
import { fieldsOf, type Instruction, RowIndex, ROWS } from "./rows.js";

const PRINTED = new RowIndex(ROWS.filter(({ operation }) => operation !== "spelling"));
const LARGEST_DECIMAL = 255;

function print(part: Part, instruction: Instruction, address: bigint): string | undefined {
  if (typeof part === "string") return part;
  if (isGroup(part))
    return lettersOf(part).some((letter) => instruction[letter]) ? printAll(part, instruction, address) : "";
  if (part.kind === "text") return part.text(instruction);
  const value = part.value(instruction);
  if (value === undefined) return undefined;
  if (part.kind === "float") return Number.isInteger(value) ? `${value}.0` : String(value);
  if (part.kind === "number") return value > LARGEST_DECIMAL ? hex(BigInt(value)) : String(value);
  return hex(BigInt.asUintN(64, (part.kind === "page" ? address & ~0xfffn : address) + BigInt(value)));
}

function printAll(parts: readonly Part[], instruction: Instruction, address: bigint): string | undefined {
  const texts = parts.map((part) => print(part, instruction, address));
  return texts.includes(undefined) ? undefined : texts.join("");
}

export function disassembleArm64(word: number, address: bigint): string {
  for (const row of PRINTED.candidates(word)) {
    if ((word & row.mask) !== row.value) continue;
    const instruction = fieldsOf(row, word);
    const text = row.form.allows(instruction)
      ? printAll(templateOf(row.form.operands), instruction, address)
      : undefined;
    if (text !== undefined) return row.name + text;
  }
  return `.inst ${hex(word >>> 0, 8)}`;
}
