// Finds the fields for which a row's template gives a statement, by running the disassembler's operands backwards.
import { isGroup, lettersOf, type Operand, type Part, templateOf } from "../../encoding/arm64/operands.js";
import { fieldsOf, type Instruction, type Letter, type Row, wordOf } from "../../encoding/arm64/rows.js";
import type { Immediate, OperandReader } from "./reader.js";

export type Numeric = Exclude<Operand, { kind: "text" }>;
type Fields = Partial<Record<Letter, number>>;

/** A row whose registers and keywords fit. Its numbers may not be known until every address is. */
export interface Match {
  readonly row: Row;
  readonly fields: Fields;
  readonly numbers: readonly (readonly [Numeric, Immediate | number])[];
}

/** The field `i` is searched for up to this width. A wider one is worked out from the number. */
const MOST_SEARCHED_BITS = 8;
/** How far right a number may have been shifted to give such a field. */
const SCALES = [0n, 1n, 2n, 3n, 4n, 14n, 16n, 32n, 48n];

const instructionOf = (row: Row, fields: Fields): Instruction => Object.assign(fieldsOf(row, row.value), fields);
const widthOf = (row: Row, letter: Letter): number => row.form.fields[letter]?.width ?? 0;

/** Those of the letters that the row has, and that nothing has decided yet. */
function open(row: Row, fields: Fields, letters: readonly Letter[]): Letter[] {
  return [...new Set(letters)].filter((letter) => fields[letter] === undefined && row.form.pattern.includes(letter));
}

function* assignments(row: Row, letters: readonly Letter[]): Generator<Fields> {
  if (letters.length === 0) yield {};
  else {
    for (const rest of assignments(row, letters.slice(1))) {
      for (let value = 0; value < 1 << widthOf(row, letters[0]); value++) yield { ...rest, [letters[0]]: value };
    }
  }
}

const inverses = new Map<Operand, Map<string, Map<string, Fields[]>>>();

/** The values of an operand's open fields, by the text or the number that they give. */
function inverse(row: Row, fields: Fields, operand: Operand): Map<string, Fields[]> {
  const letters = lettersOf(operand);
  const key = `${row.name} ${row.value} ${fields.f} ${fields.d === 31} ${[...letters, ..."zqrbk"].map((letter) => fields[letter as Letter])}`;
  const known = inverses.get(operand) ?? new Map<string, Map<string, Fields[]>>();
  inverses.set(operand, known);
  let table = known.get(key);
  if (table !== undefined) return table;
  known.set(key, (table = new Map()));
  const instruction = instructionOf(row, fields);
  for (const choice of assignments(row, open(row, fields, letters))) {
    Object.assign(instruction, choice);
    const result = operand.kind === "text" ? operand.text(instruction) : operand.value(instruction);
    if (result === undefined) continue;
    const choices = table.get(String(result)) ?? [];
    choices.push(choice);
    table.set(String(result), choices);
  }
  return table;
}

function* withWord(row: Row, fields: Fields, operand: Operand & { kind: "text" }, word: string): Generator<Fields> {
  const { register } = operand;
  const number = Number(/\d+/.exec(word)?.[0] ?? 31);
  if (register !== undefined && number >> widthOf(row, register) !== 0) return;
  const known = register === undefined ? fields : { ...fields, [register]: number };
  for (const choice of inverse(row, known, operand).get(word) ?? []) yield { ...known, ...choice };
}

function* matchParts(reader: OperandReader, parts: readonly Part[], match: Match): Generator<Match> {
  const { cursor } = reader;
  const { row, fields, numbers } = match;
  const [part, ...rest] = parts;
  const start = cursor.position;
  reader.furthest = Math.max(reader.furthest, start);
  if (parts.length === 0) {
    if (cursor.atEnd) yield match;
  } else if (typeof part === "string") {
    if (reader.accept(part)) yield* matchParts(reader, rest, match);
  } else if (isGroup(part)) {
    yield* matchParts(reader, [...part, ...rest], match);
    cursor.position = start;
    const zeros = Object.fromEntries(open(row, fields, lettersOf(part)).map((letter) => [letter, 0]));
    yield* matchParts(reader, rest, { ...match, fields: { ...fields, ...zeros } });
  } else if (part.kind === "text") {
    const [word, end] = [reader.word(), cursor.position];
    for (const more of word === undefined ? [] : withWord(row, fields, part, word)) {
      cursor.position = end;
      yield* matchParts(reader, rest, { ...match, fields: more });
    }
  } else {
    const given = part.kind === "float" ? reader.float() : reader.immediate(part.kind !== "number");
    if (given !== undefined) yield* matchParts(reader, rest, { ...match, numbers: [...numbers, [part, given]] });
  }
}

/** `suffix` is what the mnemonic has after the row's name: a condition, or the 2 of an instruction on upper halves. */
export function matchRow(reader: OperandReader, row: Row, suffix: string): Match[] {
  const template = templateOf(row.form.operands);
  const place = [/^<2>/, /^\./].findIndex((start) => start.test(row.form.operands));
  if (place < 0 && suffix !== "") return [];
  const starts = place < 0 ? [{}] : [...withWord(row, {}, template[place] as Operand & { kind: "text" }, suffix)];
  const { position } = reader.cursor;
  return starts.flatMap((fields) => {
    const matches = [...matchParts(reader, template.slice(place + 1), { row, fields, numbers: [] })];
    reader.cursor.position = position;
    return matches;
  });
}

function* withNumber(row: Row, fields: Fields, operand: Numeric, given: bigint | number): Generator<Fields> {
  const wanted = [given];
  if (typeof given === "bigint" && given < 0) {
    const isNarrow = fields.f === 0 && /hi|erb/.test(operand.letters) && given >= -(2 ** 32);
    wanted.push(BigInt.asUintN(isNarrow ? 32 : 64, given));
  }
  const letters = open(row, fields, lettersOf(operand));
  if (typeof given === "number" || !letters.includes("i") || widthOf(row, "i") <= MOST_SEARCHED_BITS) {
    for (const value of wanted)
      for (const choice of inverse(row, fields, operand).get(String(value)) ?? []) yield { ...fields, ...choice };
    return;
  }
  const guesses = new Set(
    [given, ~given].flatMap((value) =>
      SCALES.map((scale) => Number(BigInt.asUintN(widthOf(row, "i"), value >> scale))),
    ),
  );
  for (const choice of assignments(
    row,
    letters.filter((letter) => letter !== "i"),
  )) {
    for (const i of guesses) {
      const value = operand.value(instructionOf(row, { ...fields, ...choice, i }));
      if (value !== undefined && wanted.includes(BigInt(value))) yield { ...fields, ...choice, i };
    }
  }
}

/** The word for a match whose numbers have these values, if they fit. */
export function encodeMatch({ row, fields, numbers }: Match, values: readonly (bigint | number)[]): number | undefined {
  const finish = (known: Fields, place: number): number | undefined => {
    const isLast = place === numbers.length;
    const rest = isLast
      ? open(
          row,
          known,
          row.form.fieldList.map(({ letter }) => letter),
        )
      : [];
    for (const choice of isLast ? assignments(row, rest) : withNumber(row, known, numbers[place][0], values[place])) {
      const instruction = instructionOf(row, { ...known, ...choice });
      const word = !isLast ? finish(choice, place + 1) : row.form.allows(instruction) ? wordOf(instruction) : undefined;
      if (word !== undefined) return word;
    }
    return undefined;
  };
  return finish(fields, 0);
}
