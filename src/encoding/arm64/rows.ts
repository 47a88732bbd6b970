// Reads the tables of isa/arm64, whose README explains the columns.
import { FLOATING_POINT } from "../../../isa/arm64/floating-point.js";
import { INTEGER } from "../../../isa/arm64/integer.js";
import { MEMORY } from "../../../isa/arm64/memory.js";
import { SIMD } from "../../../isa/arm64/simd.js";
import { bitmaskOf } from "./constants.js";

// prettier-ignore
export type Letter = "a" | "b" | "c" | "d" | "e" | "f" | "h" | "i" | "j" | "k" | "l" | "m" | "n" | "o" | "p" | "q" | "r" | "s" | "u" | "v" | "w" | "y" | "z";

/** The fields of a word by their letters, unsigned. One that its row lacks is 0. */
export type Instruction = Record<Letter, number> & { readonly row: Row; readonly word: number };

export interface Field {
  readonly letter: Letter;
  width: number;
  /** Its pieces, the most significant first. */
  readonly runs: { shift: number; width: number }[];
}

type Condition = (instruction: Instruction) => boolean;

/** What the rows of one line of a table share. */
export class Form {
  private parsedFields: Partial<Record<Letter, Field>> | undefined;
  private list: Field[] | undefined;
  private conditions: Condition[] | undefined;

  constructor(
    readonly heading: string,
    readonly pattern: string,
    readonly operands: string,
    readonly constraints: string,
  ) {}

  get fields(): Partial<Record<Letter, Field>> {
    return (this.parsedFields ??= parseFields(this.pattern));
  }

  get fieldList(): Field[] {
    return (this.list ??= Object.values(this.fields));
  }

  allows(instruction: Instruction): boolean {
    this.conditions ??= this.constraints === "" ? [] : this.constraints.split(/ +/).map((text) => anyOf(this, text));
    for (const holds of this.conditions) if (!holds(instruction)) return false;
    return true;
  }
}

export interface Row {
  readonly name: string;
  readonly operation: string;
  readonly form: Form;
  readonly mask: number;
  readonly value: number;
}

function parseFields(pattern: string): Partial<Record<Letter, Field>> {
  const fields: Partial<Record<Letter, Field>> = {};
  for (const { 0: run, index } of pattern.toLowerCase().matchAll(/([a-z])\1*/g)) {
    const letter = run[0] as Letter;
    const field = (fields[letter] ??= { letter, width: 0, runs: [] });
    field.width += run.length;
    field.runs.push({ shift: 32 - index - run.length, width: run.length });
  }
  return fields;
}

const NAMED_CONDITIONS: Readonly<Record<string, Condition | undefined>> = {
  bitmask: (instruction) => bitmaskOf(instruction) !== undefined,
  bitfield: ({ e, f, r, b }) => e === f && (f === 1 || (r | b) < 32),
};

function anyOf(form: Form, text: string): Condition {
  const choices = text.split("/").map((choice) => NAMED_CONDITIONS[choice] ?? comparison(form, choice));
  return choices.length === 1 ? choices[0] : (instruction) => choices.some((holds) => holds(instruction));
}

function comparison(form: Form, text: string): Condition {
  const [left, relation, right] = text.split(/(!=|=|<|>)/);
  const valueOf = (operand: string): ((instruction: Instruction) => number) => {
    if (/^\d/.test(operand)) return () => Number(operand);
    const fields = [...operand].map((letter) => form.fields[letter as Letter] as Field);
    return (instruction) => fields.reduce((all, { letter, width }) => (all << width) | instruction[letter], 0);
  };
  const [first, second] = [valueOf(left), valueOf(right)];
  if (relation === "<") return (instruction) => first(instruction) < second(instruction);
  if (relation === ">") return (instruction) => first(instruction) > second(instruction);
  const wanted = relation === "=";
  if (!/^\d/.test(right)) return (instruction) => (first(instruction) === second(instruction)) === wanted;
  const ranges = right.split(",").map((range) => range.split("-").map(Number));
  return (instruction) => {
    const value = first(instruction);
    return ranges.some((range) => value >= range[0] && value <= range[range.length - 1]) === wanted;
  };
}

function parseTable(table: string): Row[] {
  const rows: Row[] = [];
  let [heading, pattern, operands, operation] = ["", "", "", ""];
  for (const line of table.split("\n")) {
    if (line.startsWith("#")) [heading] = line.slice(2).split(". ");
    if (line === "" || line.startsWith("#")) continue;
    const columns = line.split("|").map((column) => column.trim());
    [pattern, operands, operation] = [columns[0] || pattern, columns[2] || operands, columns[3] || operation];
    const form = new Form(heading, pattern, operands === "-" ? "" : operands, columns[4] ?? "");
    const mask = parseInt(pattern.replace(/[0A-Z]/g, "1").replace(/[a-z]/g, "0"), 2) | 0;
    const fixed = parseInt(pattern.replace(/[a-z]/gi, "0"), 2);
    const holes = Array.from(pattern.matchAll(/[A-Z]/g), ({ index }) => 31 - index);
    for (const entry of columns[1].replace(/\*(\w+):(\d*)/g, "s$1:0$2 u$1:1$2").split(" ")) {
      const [name, bits = ""] = entry.split(":");
      if (pattern.length !== 32 || bits.length !== holes.length)
        throw new RangeError(`${entry} does not fit ${pattern}`);
      const value = holes.reduce((word, shift, place) => word | (Number(bits[place]) << shift), fixed | 0);
      rows.push({ name, operation: operation === "=" ? name : operation, form, mask, value });
    }
  }
  return rows;
}

export const ROWS: readonly Row[] = [INTEGER, MEMORY, FLOATING_POINT, SIMD].flatMap(parseTable);

export function fieldsOf(row: Row, word: number): Instruction {
  // prettier-ignore
  const instruction: Instruction = {
    row, word, a: 0, b: 0, c: 0, d: 0, e: 0, f: 0, h: 0, i: 0, j: 0, k: 0, l: 0, m: 0, n: 0, o: 0, p: 0, q: 0, r: 0, s: 0, u: 0, v: 0, w: 0, y: 0, z: 0,
  };
  for (const { letter, runs } of row.form.fieldList) {
    let value = 0;
    for (const { shift, width } of runs) value = (value << width) | ((word >>> shift) & ((1 << width) - 1));
    instruction[letter] = value;
  }
  return instruction;
}

/** The inverse of `fieldsOf`, unsigned. */
export function wordOf(instruction: Instruction): number {
  let word = instruction.row.value;
  for (const field of instruction.row.form.fieldList) {
    let below = field.width;
    for (const { shift, width } of field.runs) {
      below -= width;
      word |= ((instruction[field.letter] >>> below) & ((1 << width) - 1)) << shift;
    }
  }
  return word >>> 0;
}

export function has({ row }: Instruction, letter: Letter): boolean {
  return row.form.fields[letter] !== undefined;
}

/** The field `i` as a signed number. */
export function signedImmediate({ row, i }: Instruction): number {
  const spare = 32 - (row.form.fields.i as Field).width;
  return (i << spare) >> spare;
}

const TOP_SHIFT = 21;

/** Finds the rows that a word may belong to by its top bits. */
export class RowIndex {
  private readonly buckets: (Row[] | undefined)[] = new Array(1 << (32 - TOP_SHIFT)).fill(undefined);

  constructor(private readonly rows: readonly Row[]) {}

  candidates(word: number): Row[] {
    return (this.buckets[word >>> TOP_SHIFT] ??= this.rows.filter(
      ({ mask, value }) => ((word ^ value) & mask) >>> TOP_SHIFT === 0,
    ));
  }
}

export const isEncoding = ({ operation }: Row): boolean => operation !== "alias" && operation !== "spelling";

const ENCODINGS = new RowIndex(ROWS.filter(isEncoding));

/** Undefined if the word is unallocated in Armv8.0. */
export function decode(word: number): Instruction | undefined {
  for (const row of ENCODINGS.candidates(word)) {
    if ((word & row.mask) !== row.value) continue;
    const instruction = fieldsOf(row, word);
    if (row.form.allows(instruction)) return instruction;
  }
  return undefined;
}
