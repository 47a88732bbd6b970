// Random instances of the rows of isa/arm64, with random registers, as the input of instructions.s.
import { EXTENSIONS } from "../../../isa/arm64/extensions.js";
import { hex } from "../../../src/common/format.js";
import { Random } from "../../../src/common/random.js";
import { disassembleArm64 } from "../../../src/encoding/arm64/disassemble.js";
import {
  decode,
  fieldsOf,
  type Instruction,
  isEncoding,
  type Row,
  ROWS,
  signedImmediate,
  wordOf,
} from "../../../src/encoding/arm64/rows.js";
import { pairOffset, transferSize } from "../../../src/encoding/arm64/shapes.js";
import { type Guest, harness, INPUT } from "./qemu.js";

export const RECORD = [
  "general registers",
  "vectors",
  "memory",
  "FPSR and SPSR",
  "ESR and ELR",
  "Xd",
  "Vd low",
  "Vd high",
];

const SCRATCH = 0x4040_0000;
const [CASE_BYTES, CODE_BYTES, POOL_VALUES] = [320, 32, 8192];
const END = 0xd4000001;
const ENCODINGS = ROWS.filter(isEncoding);
/** They leave the case or wait, or name a system register. The guests of test/machines/arm64 have those. */
const SYSTEM = /^(hvc|smc|hlt|eret|wf[ie]|selectStack|(read|write)System)$/;
const ACCESSES = /^(transfer|pair|(load|store)Exclusive|structures|lanes|copies)/;
export const COMPARED_ROWS = ENCODINGS.filter(({ operation }) => !SYSTEM.test(operation));
const STRAIGHT = COMPARED_ROWS.filter(
  ({ operation }) => !ACCESSES.test(operation) && !/ranch|Literal|svc|brk|udf/.test(operation),
);
const INTEGER = STRAIGHT.filter(({ value }) => (value & 0x0e000000) !== 0x0e000000);
const ON_FLAGS = INTEGER.filter(({ name }) => /^(adds|subs|ands|bics|ad[c]s?|sbcs?|c[cs])/.test(name));

/** Unallocated words that are not compared: extensions, the system space, and fields that should be 0 or 1, which QEMU ignores. */
const NOT_COMPARED = new RegExp(
  `^(${[
    ...EXTENSIONS.trim()
      .split("\n")
      .map((line) => line.split(" ")[0]),
    "1101010",
    "1101011",
    "..001000",
    "10011011.10",
    "00011110..1.....001000",
    "..101.0..1",
  ].join("|")})`,
);

/** A word of the row, with fields that are often equal or at their limits. */
export function randomInstruction(random: Random, row: Row, registers = 32): Instruction {
  for (;;) {
    const instruction = fieldsOf(row, row.value | (random.word() & ~row.mask));
    for (const { letter, width } of row.form.fieldList) {
      if (!row.form.pattern.includes(letter)) continue;
      if (random.chance(0.15)) instruction[letter] = random.pick([0, 1, 2 ** width - 1]);
      if ("dnma".includes(letter) && random.chance(0.9)) instruction[letter] = random.below(registers);
    }
    const isWait = row.name === "hint" && instruction.i >> 1 === 1;
    if (row.form.allows(instruction) && !isWait) return fieldsOf(row, wordOf(instruction) | 0);
  }
}

function randomFloat(random: Random, bits: number, fractionBits: number): bigint {
  const bias = 2 ** (bits - fractionBits - 2) - 1;
  const near = bias + random.pick([-2, -1, 0, 0, 1, 2, 5, 23, 30, 31, 32, 52, 62, 63, 64]);
  const field = random.chance(0.6)
    ? near
    : random.pick([0, 0, 1, 2, 2 * bias - 1, 2 * bias, 2 * bias + 1, 2 * bias + 1, random.below(2 * bias)]);
  const fraction = random.pick([
    0n,
    -1n,
    random.bits(fractionBits),
    random.bits(fractionBits),
    random.bits(3) << BigInt(fractionBits - 3),
  ]);
  return BigInt.asUintN(
    bits,
    (BigInt(random.below(2)) << BigInt(bits - 1)) |
      (BigInt(field) << BigInt(fractionBits)) |
      BigInt.asUintN(fractionBits, fraction),
  );
}

function randomValue(random: Random): bigint {
  const kind = random.below(8);
  if (kind === 0) return random.bits(64);
  if (kind < 3) return randomFloat(random, 64, 52);
  if (kind < 5) return (randomFloat(random, 32, 23) << 32n) | randomFloat(random, 32, 23);
  const bits = random.pick([8, 16, 32, 64, 64]);
  let value = 0n;
  for (let done = 0; done < 64; done += bits) {
    const top = 1n << BigInt(bits - 1);
    const lane = random.pick([
      0n,
      -1n,
      top,
      top,
      top - 1n,
      BigInt(random.below(140) - 70),
      random.bits(bits) >> BigInt(random.below(bits)),
    ]);
    value = (value << BigInt(bits)) | BigInt.asUintN(bits, lane);
  }
  return value;
}

/** Sets the registers so that the instruction stays within the case. False if it is CONSTRAINED UNPREDICTABLE, or cannot. */
function confine(random: Random, instruction: Instruction, registers: BigUint64Array, code: number): boolean {
  const { row, n, m, d, a, s, e, v, i } = instruction;
  const { operation } = row;
  if (operation === "branchToRegister") registers[n] = BigInt(code + 8);
  if (!ACCESSES.test(operation)) return operation !== "branchToRegister" || n !== 31;
  const isPair = /pair/i.test(operation);
  if ((isPair && d === a) || (/Index|Exclusive/.test(operation) && !v && (n === d || (isPair && n === a))))
    return false;
  if (operation.startsWith("storeExclusive") && [n, d, a].includes(s)) return false;
  let offset = 0;
  if (operation === "transferRegister") {
    if (m === n) return false;
    const index = m === 31 ? 0 : random.below(200) - (e === 2 ? 0 : 100);
    if (m !== 31) registers[m] = e & 1 ? BigInt(index) : (random.bits(32) << 32n) | BigInt(index >>> 0);
    offset = index << (s * transferSize(instruction));
  } else if (operation === "transferOffset") offset = i << transferSize(instruction);
  else if (/^pair(Offset|Pre)/.test(operation)) offset = pairOffset(instruction);
  else if (/^transfer(Un|Pre)/.test(operation)) offset = signedImmediate(instruction);
  const mustAlign = /Exclusive|Ordered/.test(operation);
  registers[n] = BigInt(
    SCRATCH + (mustAlign || random.chance(0.5) ? 16 * random.below(12) : random.below(192)) - offset,
  );
  return true;
}

function singleCase(random: Random, row: Row, registers: BigUint64Array, code: number): number[] {
  for (;;) {
    const instruction = randomInstruction(random, row);
    if (/<label>/.test(row.form.operands)) instruction.i = 2;
    if (!confine(random, instruction, registers, code)) continue;
    const word = wordOf(instruction);
    // The load that opens the monitor differs in its L bit and its unused fields. It loads what the store will store.
    const opens = row.operation.startsWith("storeExclusive") && random.chance(0.7);
    return opens ? [(word | 0x5f0000) >>> 0, word] : [word];
  }
}

function unallocatedWord(random: Random): number {
  for (;;) {
    const word = (randomInstruction(random, random.pick(COMPARED_ROWS)).word ^ (1 << random.below(32))) >>> 0;
    if (decode(word | 0) === undefined && !NOT_COMPARED.test(word.toString(2).padStart(32, "0"))) return word;
  }
}

/** Few registers, so that each instruction meets what the others left. A branch in it starts a new block. */
function sequence(random: Random): number[] {
  const rows = random.pick([STRAIGHT, INTEGER, ON_FLAGS, ON_FLAGS]);
  return Array.from({ length: 5 }, () =>
    random.chance(0.2) ? 0x54000040 | random.below(16) : randomInstruction(random, random.pick(rows), 4).word >>> 0,
  );
}

export interface Batch extends Guest {
  readonly cases: readonly (readonly number[])[];
  /** How many instructions of the rows it has. */
  readonly instructions: number;
}

/** Every row `perRow` times. A tenth as many sequences follow, and as many words that are UNDEFINED. */
export async function instructionBatch(seed: number, perRow: number, rows = COMPARED_ROWS): Promise<Batch> {
  const random = new Random(seed);
  const singles = rows.length * perRow;
  const count = singles + 2 * Math.ceil(singles / 10);
  const pool = 16 + count * CASE_BYTES;
  const code = pool + 8 * POOL_VALUES;
  const input = new Uint8Array(code + count * CODE_BYTES);
  const values = new BigUint64Array(input.buffer, pool, POOL_VALUES);
  values.forEach((_, place) => (values[place] = randomValue(random)));
  new BigUint64Array(input.buffer)[0] = BigInt(count);
  const cases = Array.from({ length: count }, (_, number) => {
    const record = new BigUint64Array(input.buffer, 16 + number * CASE_BYTES, CASE_BYTES / 8);
    const first = random.below(POOL_VALUES - 32);
    record.set(values.subarray(first, first + 32));
    const start = code + number * CODE_BYTES;
    const words =
      number < singles
        ? singleCase(random, rows[number % rows.length], record, INPUT + start)
        : number % 2
          ? sequence(random)
          : [unallocatedWord(random)];
    const [status, control] = [random.below(16) * 2 ** 28 + 0x3c4, random.chance(0.5) ? 0 : random.below(32) << 22];
    const data = INPUT + pool + 8 * random.below(POOL_VALUES - 96);
    record.set([status, control, random.pick([0, 0x10]), 0, INPUT + start, data].map(BigInt), 32);
    new Uint32Array(input.buffer, start, CODE_BYTES / 4).fill(END).set(words);
    return words;
  });
  return { image: await harness("instructions.s"), input, cases, instructions: cases.flat().length };
}

export function describeCase(
  { cases, input }: Batch,
  number: number,
  ours: BigUint64Array,
  theirs: BigUint64Array,
): string {
  const record = new BigUint64Array(input.buffer, 16 + number * CASE_BYTES, CASE_BYTES / 8);
  const vectors = new BigUint64Array(input.buffer, Number(record[37]) - INPUT, 64);
  const sources = [5, 16].map((shift) => (cases[number][0] >> shift) & 31);
  const parts = RECORD.flatMap((name, place) => {
    const [got, wanted] = [ours, theirs].map((results) => results[number * RECORD.length + place]);
    return got === wanted ? [] : [place < 3 ? name : `${name} ${hex(got)}, not ${hex(wanted)}`];
  });
  return [
    cases[number].map((word) => `${hex(word, 8)} ${disassembleArm64(word | 0, 0n)}`).join("; "),
    `  from FPCR ${hex(record[33])}, ${sources.map((each) => `x${each} ${hex(record[each])}, v${each} ${hex(vectors[2 * each + 1])}:${hex(vectors[2 * each])}`).join(", ")}`,
    `  differs in ${parts.join("; ")}`,
  ].join("\n");
}
