/** A case is a few random instructions and a random state to run them from. */
import type { Random } from "../../../src/common/random.js";
import { advanceIt } from "../../../src/encoding/arm/decode.js";
import type { Encoding } from "../../../src/encoding/arm/encoding.js";
import { type Instruction, NONE, PC } from "../../../src/encoding/arm/instruction.js";
import { encodings } from "../../../src/encoding/arm/tables.js";
import { MODE_NAMES, ProcessorMode } from "../../../src/cpu/arm/state.js";
import { FPEXC_ENABLE, Fpscr } from "../../../src/cpu/arm/vfp/state.js";
import { alignsTo32, EXCLUDED_INSTRUCTIONS, needsExceptionMode } from "./exclusions.js";
import { FILLER } from "./harness.js";
import { randomInstruction, type Wishes, withOperand } from "./random-instruction.js";
import { CODE, CODE_BYTES, CORE_REGISTERS, RECORD_WORDS, START } from "./records.js";
import { crowded, SIMD_ROWS, simdValues, undefinedSimd } from "./simd.js";
import {
  FRAME_COUNT,
  FRAMES,
  RandomFloats,
  randomInteger,
  randomPointer,
  randomSavedStatus,
  randomStatus,
  randomTarget,
  randomWord,
} from "./values.js";

export interface Case {
  /** The row that it was made for. Absent for a sequence or an UNDEFINED word. */
  readonly row?: Encoding;
  readonly instructions: readonly Instruction[];
  /** ITSTATE at the start. */
  readonly it: number;
  readonly start: Uint32Array;
}

const THUMB_UDF = 0xde00;
const MAX_SEQUENCE = 10;
const ACCESSES = /^(v?ld|v?st|swp|tb[bh]|srs)/;

function draw(random: Random, row: Encoding, wishes: Wishes): Instruction | undefined {
  const accepts = (instruction: Instruction): boolean =>
    !EXCLUDED_INSTRUCTIONS.some(({ applies }) => applies(instruction, wishes.it ?? 0)) &&
    wishes.accepts?.(instruction) !== false;
  return randomInstruction(random, row, { ...wishes, accepts });
}

function randomIt(random: Random, thumb: boolean): number {
  return thumb && random.chance(0.3) ? (random.below(14) << 4) | random.pick([8, 1 + random.below(15)]) : 0;
}

/** Sends some coprocessor moves to TPIDRURW, and most mode numbers to modes that exist. */
function steer(random: Random, row: Encoding, word: number): number {
  if (row.simd) return random.chance(0.3) ? crowded(row, word) : word;
  if (/^(cps|srs)/.test(row.operation)) return withOperand(row, word, "imm", randomStatus(random));
  if (!/^m(rc|cr)$/.test(row.operation) || random.chance(0.5)) return word;
  const fields = Object.entries({ coproc: 15, opc1: 0, CRn: 13, CRm: 0, opc2: 2 });
  return fields.reduce((steered, [name, raw]) => withOperand(row, steered, name, raw), word);
}

/** The Load-Exclusive that lets a Store-Exclusive succeed. */
function matchingLoad(random: Random, store: Instruction): Instruction | undefined {
  const { thumb, operation } = store.encoding;
  const row = encodings(thumb).find((other) => other.operation === operation.replace("st", "ld")) as Encoding;
  const adjust = (word: number): number =>
    withOperand(row, withOperand(row, word, "Rn", store.n), "imm*4", store.imm / 4);
  return draw(random, row, { adjust });
}

/** Absent if the row is excluded. */
export function caseOfRow(random: Random, row: Encoding): Case | undefined {
  for (const it of [randomIt(random, row.thumb), 0]) {
    const instruction = draw(random, row, { it, adjust: (word) => steer(random, row, word) });
    if (instruction === undefined) continue;
    const load =
      row.operation.startsWith("strex") && it === 0 && random.chance(0.8) && matchingLoad(random, instruction);
    return { row, ...withState(random, load ? [load, instruction] : [instruction], it) };
  }
  return undefined;
}

export function undefinedSimdCase(random: Random, thumb: boolean): Case {
  return withState(random, [undefinedSimd(random, thumb)], 0);
}

export const enum Mix {
  Integer,
  FloatingPoint,
  Simd,
  SimdFloatingPoint,
}

/** Rows for sequences, by kind. Each kind is drawn equally often. */
function palette(thumb: boolean, mix: Mix): Encoding[][] {
  const rows = (pattern: RegExp): Encoding[] => encodings(thumb).filter((row) => pattern.test(row.operation));
  const control = rows(/^(b|it|cbn?z)$/);
  const comparisons = rows(/^(cmp|cmn|tst|teq|sub|add)$/);
  if (mix >= Mix.Simd) {
    const all = SIMD_ROWS.filter((row) => row.thumb === thumb);
    const simd = (pattern: RegExp): Encoding[] => all.filter((row) => pattern.test(row.operation));
    const main = simd(mix === Mix.Simd ? /^v(?!ld|st)/ : /Float$|^vcvt/);
    const moves = [simd(/^v(ld|st)/), simd(/^v(mov|dup|ext|swp|trn|zip|uzp|tb|orr)/), rows(/^v(mov|ldr|add|mrs|msr)/)];
    return [control, comparisons, main, main, main, main, ...moves];
  }
  if (mix === Mix.FloatingPoint) {
    const arithmetic = rows(/^v(add|sub|mul|div|sqrt|n?ml|fn?m|cvt)/);
    return [control, comparisons, arithmetic, arithmetic, rows(/^v(cmp|mrs|msr)/), rows(/^v/)];
  }
  const common = rows(/^(and|eor|orr|orn|bic|mov|mvn|add|sub|rsb|adc|sbc|rsc|mul|umull|smlal)$/);
  const others = rows(/^(mrs|setend|[su](?!vc|rs|mc|df|ev|t|wp)\w+|q\w+|bfi|rev|clz)$/);
  return [
    control,
    control,
    comparisons,
    comparisons,
    common,
    common,
    common,
    others,
    rows(/^(ldr|str|ldm|stm)[bhd]?$/),
  ];
}

const PALETTES = [false, true].map((thumb) => [0, 1, 2, 3].map((mix) => palette(thumb, mix)));

/** Instructions that pass registers and flags to each other. A branch passes over the next one, so blocks end midway. */
export function sequenceCase(random: Random, thumb: boolean, mix: Mix): Case {
  const registers = Array.from({ length: 3 }, () => random.below(random.pick([8, 8, 13])));
  const accepts = ({ encoding, d, t, imm }: Instruction): boolean =>
    encoding.operation.startsWith("v") || (d !== PC && t !== PC && !(encoding.operation === "ldm" && imm >> PC));
  const instructions: Instruction[] = [];
  const firstIt = randomIt(random, thumb);
  let it = firstIt;
  let skipping = false;
  for (const length = 2 + random.below(MAX_SEQUENCE - 1); instructions.length < length;) {
    const row = random.pick(random.pick(PALETTES[Number(thumb)][mix]));
    const branches = /^(b|cbn?z)$/.test(row.operation);
    // Every branch goes to the address that the PC reads as, so it and the next instruction must end just there.
    if (skipping && (branches || row.operation === "it" || row.size === 4) && thumb) continue;
    const label = row.syntax.operands.find(({ kind }) => kind.syntax === "label");
    const adjust = (word: number): number => {
      if (label) return label.field.write(word, label.kind.encode?.(0, label.field.width, 0) ?? 0);
      return mix >= Mix.Simd && row.operation[0] === "v" ? crowded(row, word) : word;
    };
    const instruction = draw(random, row, { it, registers, accepts, adjust });
    if (instruction === undefined || alignsTo32(instruction)) continue;
    instructions.push(instruction);
    skipping = branches && row.size === 2;
    it = instruction.encoding.operation === "it" ? instruction.word & 0xff : advanceIt(it);
  }
  return withState(random, instructions, firstIt);
}

function withState(random: Random, instructions: readonly Instruction[], it: number): Case {
  const { thumb } = instructions[0].encoding;
  const start = new Uint32Array(RECORD_WORDS);
  for (const name of CORE_REGISTERS)
    start[START[name]] = name[0] === "r" ? randomInteger(random) : randomSavedStatus(random);
  start[START.tpidrurw] = random.word();
  start[START.alignment] = Number(random.chance(0.1));

  // Abort mode's LR and SPSR lead back to the case's start, so a case does not begin in that mode.
  const barred = [ProcessorMode.Abort];
  if (instructions.some(needsExceptionMode)) barred.push(ProcessorMode.User, ProcessorMode.System);
  let status: number;
  do status = randomStatus(random);
  while (barred.includes(status & 31));
  start[START.spsr_abt] = status | (thumb ? 1 << 5 : 0) | ((it & 3) << 25) | ((it >> 2) << 10);
  start[START.r14_abt] = placeCode(random, start, instructions);

  const set = (register: number, value: number): void => {
    if (register === NONE || register === PC) return;
    start[START[`r${register}_${MODE_NAMES[status & 31]}`] ?? register] = value;
  };
  for (const instruction of instructions.toReversed()) {
    if (random.chance(0.95) || alignsTo32(instruction)) suitRegisters(random, instruction, set);
  }
  fillFloatingPoint(random, start, instructions);
  return { instructions, it, start };
}

/** Returns the code's address. */
function placeCode(random: Random, start: Uint32Array, instructions: readonly Instruction[]): number {
  const { thumb } = instructions[0].encoding;
  const halfwords = instructions.flatMap(({ word, encoding }) =>
    encoding.size === 2 ? [word] : thumb ? [word >>> 16, word] : [word, word >>> 16],
  );
  start.fill(FILLER, START.code, START.code + CODE_BYTES / 4);
  const offset = (thumb ? 2 : 4) * random.below(CODE_BYTES / (thumb ? 4 : 8));
  new Uint16Array(start.buffer).set(thumb ? [...halfwords, THUMB_UDF] : halfwords, 2 * START.code + offset / 2);
  return CODE + offset;
}

/** Gives the instruction's registers the kinds of value that make it do its work. */
function suitRegisters(random: Random, instruction: Instruction, set: (register: number, value: number) => void): void {
  const { encoding, d, n, m, s, t, add, index, amount } = instruction;
  const { operation } = encoding;
  if (operation === "rfe") set(n, FRAMES + 8 * (1 + random.below(FRAME_COUNT - 2)) + (add === index ? 4 : 0));
  else if (ACCESSES.test(operation)) {
    set(m, random.pick([0, 4, 8, random.below(64), -random.below(64)]));
    const alignment = encoding.simd && amount > 0 && random.chance(0.8) ? amount : 1;
    set(operation === "srs" ? 13 : n, randomPointer(random) & -alignment & (alignsTo32(instruction) ? ~16 : -1));
  } else if (operation === "vmsr") set(t, randomFpscr(random));
  else if (operation === "msr") set(n, randomStatus(random));
  else if (operation[0] === "v") return;
  else if (d === PC || /^bl?x$/.test(operation)) set(m === NONE ? n : m, randomTarget(random));
  else if (s !== NONE) set(s, random.pick([0, 31, 32, 33, 64, 256, random.below(32), random.word()]));
  else if (random.chance(0.15)) {
    const value = randomWord(random);
    set(n, value);
    set(m, value);
  }
}

function randomFpscr(random: Random): number {
  const sometimes = (chance: number, bits: number): number => (random.chance(chance) ? random.word() & bits : 0);
  const modes = sometimes(0.5, Fpscr.Rounding) | sometimes(0.5, Fpscr.FlushToZero) | sometimes(0.02, Fpscr.Vector);
  return modes | sometimes(1, 0xf6000000 | Fpscr.Inexact) | sometimes(0.1, ~Fpscr.Vector);
}

function fillFloatingPoint(random: Random, start: Uint32Array, instructions: readonly Instruction[]): void {
  start[START.cpacr] = random.chance(0.95) ? 0xf00000 : random.pick([0, 0x500000]);
  start[START.fpexc] = random.chance(0.97) ? FPEXC_ENABLE : 0;
  start[START.fpscr] = randomFpscr(random);
  const simd = instructions.find(({ encoding }) => encoding.simd);
  if (simd) {
    const values = simdValues(random, simd);
    for (let register = 0; register < 32; register++) start.set(values(), START.s0 + 2 * register);
    return;
  }
  const first = instructions.find(({ encoding }) => encoding.operation[0] === "v");
  if (first === undefined) return;
  const floats = new RandomFloats(random);
  const { operation } = first.encoding;
  for (let register = 0; register < 32; register++) {
    let pair: number[];
    if (/FromInteger|FromFixed/.test(operation)) pair = [randomInteger(random), randomInteger(random)];
    else pair = operation === "vcvtFromHalf" ? [floats.halves(), floats.halves()] : floats.pair(first.double === 1);
    start.set(pair, START.s0 + 2 * register);
  }
}
