/** Random instances of the rows of isa/arm. */
import type { Random } from "../../../src/common/random.js";
import { decodeArm, decodeThumb } from "../../../src/encoding/arm/decode.js";
import { brokenConstraint } from "../../../src/encoding/arm/constraints.js";
import type { Encoding, Operand } from "../../../src/encoding/arm/encoding.js";
import { ALWAYS, type Instruction } from "../../../src/encoding/arm/instruction.js";

export interface Wishes {
  /** ITSTATE. */
  readonly it?: number;
  /** Core registers to prefer, so that the instructions of a sequence depend on each other. */
  readonly registers?: readonly number[];
  /** Has the last word on the encoding. */
  readonly adjust?: (word: number) => number;
  readonly accepts?: (instruction: Instruction) => boolean;
}

const ATTEMPTS = 300;

function randomField(random: Random, { kind, field }: Operand, registers: Wishes["registers"]): number {
  if (kind.syntax === "register") return registers && random.chance(0.8) ? random.pick(registers) : random.word();
  if (kind.syntax === "singles" || kind.syntax === "doubles") {
    return (random.below(32) << (field.width - 5)) | random.below(random.pick([4, 33]));
  }
  const top = 1 << (field.width - 1);
  const edge = random.pick([0, -1, 1, top, top - 1, random.below(8), top + 4 * random.below(8)]);
  return random.chance(0.35) ? edge : random.word();
}

/** An instance that is not UNPREDICTABLE, if one turns up. It may decode as an earlier row. */
export function randomInstruction(random: Random, row: Encoding, wishes: Wishes = {}): Instruction | undefined {
  const { it = 0, registers, adjust, accepts } = wishes;
  const { conditionMask, mask, value, size, thumb } = row;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    let word = ((random.word() >>> (32 - 8 * size)) & ~mask) | value;
    if (!thumb && random.chance(0.7)) word = (word & ~conditionMask) | ((ALWAYS << 28) & conditionMask);
    for (const operand of row.syntax.operands)
      word = operand.field.write(word, randomField(random, operand, registers));
    word = adjust?.(word) ?? word;
    if (!row.matches(word) || brokenConstraint(row.decode(word), it)) continue;
    const instruction = thumb ? decodeThumb(word) : decodeArm(word);
    if (instruction && !brokenConstraint(instruction, it) && accepts?.(instruction) !== false) return instruction;
  }
  return undefined;
}

/** The word with one operand's field replaced, if its row has that operand. */
export function withOperand(row: Encoding, word: number, name: string, raw: number): number {
  return row.syntax.operands.find((operand) => operand.name === name)?.field.write(word, raw) ?? word;
}
