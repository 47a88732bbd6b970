/** Random instances of a table row, made from its opcode column alone, so that they can test the encoder too. */
import type { Random } from "../../../src/common/random.js";
import { decode } from "../../../src/encoding/x86/decode.js";
import {
  type CodeSize,
  type Instruction,
  MAX_INSTRUCTION_LENGTH,
  SEGMENT_PREFIXES,
} from "../../../src/encoding/x86/instruction.js";
import { ESCAPES, type Row, VEX_PREFIXES } from "../../../src/encoding/x86/rows.js";

export interface Instance {
  bytes: number[];
  instruction: Instruction;
}

const ATTEMPTS = 500;
const EDGE_BYTES = [0, 0, 0, 1, 2, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 0x7f, 0x80, 0xff, 0xff];

function randomPrefixes(row: Row, codeSize: CodeSize, random: Random): number[] {
  const prefixes: number[] = [];
  if (random.chance(0.1)) prefixes.push(random.pick(SEGMENT_PREFIXES));
  if (random.chance(0.15)) prefixes.push(0x67);
  if (row.vex) return prefixes;
  // A near branch with 0x66 differs between Intel's and AMD's 64-bit CPUs.
  const mayResize = !(codeSize === 64 && row.attributes.has("f64")) && row.prefix !== 0x66;
  if (mayResize && random.chance(0.25)) prefixes.push(0x66);
  if (row.attributes.has("lock") && random.chance(0.15)) prefixes.push(0xf0);
  if (row.attributes.has("rep") && random.chance(0.6)) prefixes.push(0xf3);
  if (row.attributes.has("repz") && random.chance(0.7)) prefixes.push(random.pick([0xf2, 0xf3]));
  if (row.prefix) prefixes.push(row.prefix);
  if (codeSize === 64 && random.chance(0.6)) prefixes.push(0x40 + random.below(16));
  return prefixes;
}

function randomVex(row: Row, random: Random): number[] {
  const register = row.operands.some((form) => form.place === "B") ? random.below(16) : 15;
  const last = (random.below(2) << 7) | (register << 3) | VEX_PREFIXES.indexOf(row.prefix ?? 0);
  return [0xc4, (random.below(8) << 5) | row.map, last];
}

/** Undefined if the row has no instance in code of this size. */
export function randomInstance(row: Row, codeSize: CodeSize, random: Random): Instance | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const bytes = randomPrefixes(row, codeSize, random);
    bytes.push(...(row.vex ? randomVex(row, random) : ESCAPES[row.map]));
    bytes.push(row.opcode + (row.registerInOpcode ? random.below(8) : 0));
    if (row.hasModrm) {
      const modrm = random.below(256) | (random.chance(0.35) ? 0xc0 : 0);
      bytes.push((modrm & ~row.modrmMask) | row.modrmValue);
    }
    const edges = random.chance(0.5);
    while (bytes.length < MAX_INSTRUCTION_LENGTH) bytes.push(edges ? random.pick(EDGE_BYTES) : random.below(256));
    const instruction = decode(bytes, 0, bytes.length, codeSize);
    if (typeof instruction !== "string" && instruction.row === row) {
      return { bytes: bytes.slice(0, instruction.length), instruction };
    }
  }
  return undefined;
}
