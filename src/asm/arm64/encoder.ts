// From one statement to its word.
import { didYouMean } from "../../common/suggest.js";
import { CONDITIONS } from "../../encoding/arm64/operands.js";
import { type Row, ROWS } from "../../encoding/arm64/rows.js";
import type { Assembler } from "../assembler.js";
import { littleEndian } from "../bytes.js";
import { SourceError } from "../diagnostics.js";
import type { Expression } from "../expression.js";
import type { Place } from "../target.js";
import { encodeMatch, type Match, matchRow, type Numeric } from "./match.js";
import { canonical, type Immediate, type OperandReader } from "./reader.js";

const BY_NAME = new Map<string, Row[]>();
for (const row of ROWS) BY_NAME.set(row.name, [...(BY_NAME.get(row.name) ?? []), row]);

/** GNU as takes a constant for one of these that only fits its opposite. */
const NEGATED = new Map(Object.entries({ add: "sub", sub: "add", adds: "subs", subs: "adds", cmp: "cmn", cmn: "cmp" }));
const INVERTED = new Map(Object.entries({ bic: "and" }));

interface Candidate {
  readonly match: Match;
  /** What to make of its first number. */
  adjust?(value: bigint): bigint;
}

/** The rows that a mnemonic may name, each with the rest of the mnemonic. */
function rowsFor(mnemonic: string): (readonly [Row, string])[] {
  const condition = canonical(mnemonic.replace(/^b\.?/, ""));
  const readings = [[mnemonic, ""]];
  if (mnemonic.startsWith("b") && CONDITIONS.includes(condition)) readings.push(["b", condition]);
  if (mnemonic.endsWith("2")) readings.push([mnemonic.slice(0, -1), "2"]);
  return readings.flatMap(([name, suffix]) => (BY_NAME.get(name) ?? []).map((row) => [row, suffix] as const));
}

/** A sum's constant may be a multiple of 4096 with no shift written, and `:abs_g1:` implies its shift. */
function withImpliedShifts(candidate: Candidate): Candidate[] {
  const { match, adjust = (value) => value } = candidate;
  const [[, given] = []] = match.numbers;
  if (typeof given !== "object" || match.numbers.length > 1 || match.fields.h !== 0) return [candidate];
  const shifted = (h: number): Match => ({ ...match, fields: { ...match.fields, h } });
  if (given.modifier?.startsWith("abs")) return [{ match: shifted(Number(given.modifier[5])) }];
  if (!match.row.form.operands.includes("h*12")) return [candidate];
  return [candidate, { match: shifted(1), adjust: (value) => (value % 4096n === 0n ? adjust(value) / 4096n : -1n) }];
}

function candidatesFor(mnemonic: string, reader: OperandReader): Candidate[] {
  const matches = (name = ""): Match[] => rowsFor(name).flatMap(([row, suffix]) => matchRow(reader, row, suffix));
  const withConstant = (name: string | undefined, adjust: (value: bigint) => bigint): Candidate[] =>
    matches(name)
      .filter(({ row }) => !row.form.pattern.includes("m"))
      .map((match) => ({ match, adjust }));
  return [
    ...matches(mnemonic).map((match) => ({ match })),
    ...withConstant(NEGATED.get(mnemonic), (value) => -value),
    ...withConstant(INVERTED.get(mnemonic), (value) => ~value),
  ].flatMap(withImpliedShifts);
}

function valueOf(
  { kind }: Numeric,
  { expression, modifier }: Immediate,
  place: Pick<Place, "address" | "value" | "label">,
): bigint {
  const value = place.value(expression);
  if (modifier === "lo12") return value & 0xfffn;
  if (modifier?.startsWith("abs")) {
    const part = BigInt.asUintN(64, value) >> (16n * BigInt(modifier[5]));
    return modifier.endsWith("nc") ? part & 0xffffn : part;
  }
  if (kind === "page") return BigInt.asIntN(64, (value & ~0xfffn) - (place.address & ~0xfffn));
  // As in GNU as, a plain number where a label belongs is a distance.
  return kind === "label" && place.label(expression) ? BigInt.asIntN(64, value - place.address) : value;
}

function encode(mnemonic: string, candidates: readonly Candidate[], place: Parameters<typeof valueOf>[2]): Uint8Array {
  for (const { match, adjust } of candidates) {
    const values = match.numbers.map(([operand, given]) =>
      typeof given === "number" ? given : valueOf(operand, given, place),
    );
    if (adjust) values[0] = adjust(BigInt(values[0]));
    const word = encodeMatch(match, values);
    if (word !== undefined) return Uint8Array.from(littleEndian(BigInt(word), 4));
  }
  const [operand, given] = candidates[0].match.numbers.at(0) ?? [];
  const position = typeof given === "object" ? given.position : undefined;
  if (operand === undefined) throw new SourceError(`${mnemonic} does not take this combination of operands`);
  if (operand.kind === "label" || operand.kind === "page")
    throw new SourceError(`the target is misaligned, or too far for ${mnemonic}`, position);
  const advice = mnemonic === "mov" ? "; write ldr with =value" : "";
  throw new SourceError(`no form of ${mnemonic} with these operands can hold this number${advice}`, position);
}

/** `literal` is the address that stands for an operand `=value`, which the reader sees as `.`. */
export function emitInstruction(
  assembler: Assembler,
  mnemonic: string,
  reader: OperandReader,
  literal?: Expression,
): void {
  if (rowsFor(mnemonic).length === 0)
    throw new SourceError(`unknown instruction "${mnemonic}"${didYouMean(mnemonic, BY_NAME.keys())}`);
  const candidates = candidatesFor(mnemonic, reader);
  if (candidates.length === 0) throw reader.cursor.error(`no form of ${mnemonic} takes this here`, reader.furthest);
  reader.cursor.rest();
  const isKnown = candidates.every(({ match }) =>
    match.numbers.every(
      ([{ kind }, given]) =>
        typeof given === "number" || (kind === "number" && assembler.known(given.expression) !== undefined),
    ),
  );
  if (isKnown) {
    assembler.emit(
      encode(mnemonic, candidates, {
        address: 0n,
        value: (each) => assembler.known(each) ?? 0n,
        label: () => undefined,
      }),
    );
    return;
  }
  assembler.defer(4, (place) =>
    encode(mnemonic, candidates, {
      address: place.address,
      value: (each) => place.value(literal ?? each),
      label: (each) => place.label(each),
    }),
  );
}
