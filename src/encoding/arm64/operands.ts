// The placeholders of the tables' operand column. The disassembler evaluates them, and the assembler inverts them.
import { bitmaskOf, byteMaskOf, floatOf } from "./constants.js";
import { type Instruction, type Letter, signedImmediate } from "./rows.js";
import * as shapes from "./shapes.js";
import { namedSystemRows, systemName } from "./system-rows.js";

/** `letters` are the fields that it depends on. It gives undefined where its row is not the way to write the word. */
export type Operand = { readonly letters: string } & (
  | { readonly kind: "text"; readonly register?: Letter; text(instruction: Instruction): string | undefined }
  | {
      readonly kind: "number" | "float" | "label" | "page";
      value(instruction: Instruction): bigint | number | undefined;
    }
);

export const CONDITIONS = "eq ne cs cc mi pl vs vc hi ls ge lt gt le al nv".split(" ");
const SHIFTS = ["lsl", "lsr", "asr", "ror"];
const EXTENDS = "uxtb uxth uxtw uxtx sxtb sxth sxtw sxtx".split(" ");
const BARRIERS = ",oshld,oshst,osh,,nshld,nshst,nsh,,ishld,ishst,ish,,ld,st,sy".split(",");
const SIZES = "bhsdq";
/** The fields that `laneSize` reads. */
const SIZE = "zyhk";

const { laneSize } = shapes;
const general = (wide: boolean | number, number: number, last = "zr"): string =>
  number < 31 ? `${wide ? "x" : "w"}${number}` : last === "sp" && wide ? "sp" : `${wide ? "x" : "w"}${last}`;
const scalar = (size: number, number: number): string | undefined => SIZES[size] && `${SIZES[size]}${number}`;
const vector = (size: number, q: number, number: number): string => `v${number & 31}.${(8 << q) >> size}${SIZES[size]}`;
const lane = (size: number, number: number, index: number): string => `v${number}.${SIZES[size]}[${index}]`;

type Register = readonly [letters: string, text: (number: number, instruction: Instruction) => string | undefined];

/** A placeholder is one of these names and the letter of the register's field. */
// prettier-ignore
const REGISTERS: Readonly<Record<string, Register | undefined>> = {
  W:  ["",   (number) => general(false, number)],
  X:  ["",   (number) => general(true, number)],
  XS: ["",   (number) => general(true, number, "sp")],
  R:  ["f",  (number, { f }) => general(f, number)],
  RS: ["f",  (number, { f }) => general(f, number, "sp")],
  RE: ["fe", (number, { f, e }) => general(f && (e & 3) === 3, number)],
  RI: ["e",  (number, { e }) => general(e & 1, number)],
  RL: ["k",  (number, each) => general(laneSize(each) === 3, number)],
  T:  ["",   (number, each) => each.v ? scalar(shapes.transferSize(each), number) : general(each.z === 3 || each.o === 2, number)],
  P:  ["",   (number, { v, z }) => (v ? scalar(2 + z, number) : general(z, number))],
  C:  ["",   (number) => `c${number}`],
  D:  ["",   (number) => `d${number}`],
  S:  [SIZE, (number, each) => scalar(laneSize(each), number)],
  SW: [SIZE, (number, each) => scalar(laneSize(each) + 1, number)],
  SH: [SIZE, (number, each) => scalar(laneSize(each) - 1, number)],
  SO: ["o",  (number, { o }) => scalar(shapes.PRECISION_SIZES[o], number)],
  SP: ["p",  (number, { p }) => scalar(shapes.PRECISION_SIZES[p], number)],
  V:  [`q${SIZE}`, (number, each) => vector(laneSize(each), each.q, number)],
  VL: [`q${SIZE}`, (number, each) => vector(laneSize(each) + 1, each.q, number)],
  VH: [`q${SIZE}`, (number, each) => vector(laneSize(each) - 1, each.q, number)],
  VW: [SIZE, (number, each) => vector(laneSize(each) + 1, 1, number)],
  VF: [SIZE, (number, each) => vector(laneSize(each), 1, number)],
  VP: [SIZE, (number, each) => vector(laneSize(each), laneSize(each) - 2, number)],
  VB: ["q",  (number, { q }) => vector(0, q, number)],
  V1: ["q",  (number, { q }) => vector(1, q, number)],
  V2: ["q",  (number, { q }) => vector(2, q, number)],
  V3: ["",   (number) => vector(3, 1, number)],
  LU: ["",   (number) => lane(3, number, 1)],
  L:  ["k",  (number, each) => lane(laneSize(each), number, shapes.laneIndex(each))],
  LI: ["ki", (number, each) => lane(laneSize(each), number, each.i >> laneSize(each))],
};

const text = (
  letters: string,
  print: (instruction: Instruction) => string | undefined,
  register?: Letter,
): Operand => ({
  kind: "text",
  letters,
  register,
  text: print,
});
const number = (letters: string, value: (instruction: Instruction) => bigint | number | undefined): Operand => ({
  kind: "number",
  letters,
  value,
});

const list = (count: number, item: (place: number) => string): string =>
  `{${Array.from({ length: count }, (_, place) => item(place)).join(", ")}}`;
const wide = ({ i, h }: Instruction): bigint => BigInt(i) << BigInt(16 * h);

/** Whether MOVZ or MOVN could give the value. */
function isWide(value: bigint, bits: number): boolean {
  const inverse = BigInt.asUintN(bits, ~value);
  return [0n, 16n, 32n, 48n].some((shift) => [value, inverse].some((each) => (each & ~(0xffffn << shift)) === 0n));
}

function systemOperation({ i, row }: Instruction, rights: "n" | "w"): string | undefined {
  const found = namedSystemRows().get((1 << 14) | i);
  const [mnemonic, name] = found?.name.toLowerCase().split(" ") ?? [];
  return mnemonic === row.name && (found?.rights === "n") === (rights === "n") ? name : undefined;
}

function prefetch({ d }: Instruction): string {
  const [type, level] = [["pld", "pli", "pst"][d >> 3], ((d >> 1) & 3) + 1];
  return type && level < 4 ? `${type}l${level}${d & 1 ? "strm" : "keep"}` : `#${d}`;
}

function lanes(instruction: Instruction): string {
  const { size, lane } = shapes.structureLane(instruction);
  return `${list(shapes.structureLength(instruction), (place) => `v${(instruction.d + place) & 31}.${SIZES[size]}`)}[${lane}]`;
}

function element(instruction: Instruction): string {
  const { register, lane: index } = shapes.elementOf(instruction);
  return lane(laneSize(instruction), register, index);
}

// prettier-ignore
const NAMED: Readonly<Record<string, Operand | undefined>> = {
  2:              text("q", ({ q }) => (q ? "2" : "")),
  condition:      text("c", ({ c }) => CONDITIONS[c]),
  opposite:       text("c", ({ c }) => CONDITIONS[c ^ 1]),
  shift:          text("h", ({ h }) => SHIFTS[h]),
  extend:         text("e", ({ e }) => EXTENDS[e]),
  index:          text("e", ({ e }) => (e === 3 ? "lsl" : EXTENDS[e])),
  barrier:        text("i", ({ i }) => BARRIERS[i] || undefined),
  branchTargets:  text("i", ({ i }) => ["", "c", "j", "jc"][i]),
  prefetch:       text("d", prefetch),
  systemRegister: text("i", ({ i }) => systemName((1 << 15) | i).toLowerCase()),
  operation:      text("i", (each) => systemOperation(each, "w")),
  plainOperation: text("i", (each) => systemOperation(each, "n")),
  element:        text(`jm${SIZE}`, element),
  table:          text("nl", ({ n, l }) => list(l + 1, (place) => vector(0, 1, n + place)), "n"),
  structures:     text("dzq", (each) => list(shapes.structureRegisters(each), (place) => vector(each.z, each.q, each.d + place)), "d"),
  copies:         text("dzq", (each) => list(shapes.structureLength(each), (place) => vector(each.z, each.q, each.d + place)), "d"),
  lanes:          text("dbqsz", lanes, "d"),

  label:          { kind: "label", letters: "i", value: (each) => 4 * signedImmediate(each) },
  byteLabel:      { kind: "label", letters: "ij", value: shapes.addressOffset },
  pageLabel:      { kind: "page", letters: "ij", value: (each) => 4096 * shapes.addressOffset(each) },
  float:          { kind: "float", letters: "i", value: ({ i }) => floatOf(i) },
  zero:           { kind: "float", letters: "", value: () => 0 },

  0:              number("", () => 0),
  "-i":           number("i", signedImmediate),
  wide:           number("hi", wide),
  inverted:       number("hi", (each) => BigInt.asUintN(32 << each.f, ~wide(each))),
  bitmask:        number("erb", bitmaskOf),
  movedMask:      number("erb", (each) => (each.d !== 31 && isWide(bitmaskOf(each) ?? 0n, 32 << each.f) ? undefined : bitmaskOf(each))),
  leftShift:      number("rb", ({ f, r, b }) => (r === (b + 1) % (32 << f) ? (32 << f) - 1 - b : undefined)),
  lowestBit:      number("r", ({ f, r }) => -r & ((32 << f) - 1)),
  insertedWidth:  number("b", ({ b }) => b + 1),
  extractedWidth: number("b", ({ r, b }) => (b < r ? undefined : b + 1 - r)),
  testedBit:      number("fb", ({ f, b }) => 32 * f + b),
  scaled:         number("i", (each) => each.i << shapes.transferSize(each)),
  indexShift:     number("s", (each) => (each.s || shapes.transferSize(each) ? each.s * shapes.transferSize(each) : undefined)),
  pairOffset:     number("i", shapes.pairOffset),
  structureBytes: number("", (each) => shapes.structureRegisters(each) * (8 << each.q)),
  laneBytes:      number("", (each) => shapes.structureLength(each) << shapes.structureLane(each).size),
  copyBytes:      number("", (each) => shapes.structureLength(each) << each.z),
  fractionBits:   number("b", ({ b }) => 64 - b),
  laneBits:       number("", ({ z }) => 8 << z),
  left:           number("h", shapes.leftShift),
  right:          number("h", shapes.rightShift),
  ones:           number("c", ({ c }) => 8 << c),
  byteMask:       number("i", ({ i }) => byteMaskOf(i)),
};

function operandNamed(name: string): Operand {
  const known = NAMED[name];
  if (known !== undefined) return known;
  if (/^[a-z](\*\d+)?$/.test(name))
    return number(name[0], (each) => each[name[0] as Letter] * Number(name.slice(2) || 1));
  const [letters, print] = REGISTERS[name.slice(0, -1)] as Register;
  const field = name.slice(-1) as Letter;
  return text(field + letters, (each) => print(each[field], each), field);
}

/** Text, an operand, or a group that is left out when all its fields are 0. */
export type Part = string | Operand | readonly Part[];

const templates = new Map<string, readonly Part[]>();

/** What follows the mnemonic. */
export function templateOf(operands: string): readonly Part[] {
  const parse = (source: string): Part[] =>
    (source.match(/\{.*?\}|<.*?>|[^{<]+/g) ?? []).map((piece) => {
      const inside = piece.slice(1, -1);
      return piece[0] === "{" ? parse(inside) : piece[0] === "<" ? operandNamed(inside) : piece;
    });
  let template = templates.get(operands);
  if (template === undefined)
    templates.set(operands, (template = parse(/^(<2>|\.|$)/.test(operands) ? operands : ` ${operands}`)));
  return template;
}

export const isGroup = (part: Part): part is readonly Part[] => Array.isArray(part);

export function lettersOf(part: Part): Letter[] {
  if (typeof part === "string") return [];
  return isGroup(part) ? part.flatMap(lettersOf) : ([...part.letters] as Letter[]);
}
