import { hex } from "../../../src/common/format.js";
import type { Random } from "../../../src/common/random.js";
import { advanceIt, decodeArm, decodeThumb } from "../../../src/encoding/arm/decode.js";
import { disassembleWord } from "../../../src/encoding/arm/disassemble.js";
import { brokenConstraint } from "../../../src/encoding/arm/constraints.js";
import type { Encoding } from "../../../src/encoding/arm/encoding.js";
import type { Instruction } from "../../../src/encoding/arm/instruction.js";
import { CONDITION_NAMES } from "../../../src/encoding/arm/names.js";

/** The source of one instruction, with whatever must stand around it. */
export interface SourceSample {
  readonly instruction: Instruction;
  /** It starts at a multiple of 4. */
  readonly snippet: string;
  /** Of the instruction in the snippet. */
  readonly offset: number;
  /** ITSTATE at the instruction. */
  readonly it: number;
}

const ORIGIN = 0x40000000;

/** The disassembly of a random predictable instance of the row. Some Thumb ones are in an IT block. */
export function randomSource(row: Encoding, random: Random): SourceSample {
  for (let attempt = 0; attempt < 10_000; attempt++) {
    // Sparse and dense words reach the zeros and the limits of fields.
    const [first, second] = [random.word(), random.word()];
    const bits = random.pick([first, first, first & second, first | second]) & (row.size === 2 ? 0xffff : -1);
    const word = ((bits & ~row.mask) | row.value) >>> 0;
    const instruction = row.thumb ? decodeThumb(word) : decodeArm(word);
    const it = row.thumb && random.chance(0.3) ? (random.below(14) << 4) | 8 : 0;
    if (!instruction || !row.matches(word | 0) || brokenConstraint(instruction, it)) continue;
    const offset = it ? 2 : 0;
    const { text, target, nextIt } = disassembleWord(word, ORIGIN + offset, { thumb: row.thumb, it });
    const parts = [target === undefined ? text : text.replace(hex(target), `1b + ${(target - ORIGIN) | 0}`)];
    if (it) parts.unshift(`it ${CONDITION_NAMES[it >> 4]}`);
    for (let rest = nextIt; rest !== 0; rest = advanceIt(rest)) parts.push(`nop${CONDITION_NAMES[rest >> 4]}`);
    return { instruction, snippet: `1: ${parts.join("; ")}`, offset, it };
  }
  throw new Error(`no predictable instance of ${row.template}`);
}
