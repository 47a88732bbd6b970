import type { Encoding, Operand, Part } from "../../encoding/arm/encoding.js";
import { LR, PC, Shift, SP } from "../../encoding/arm/instruction.js";
import { type Names, SHIFT_NAMES } from "../../encoding/arm/names.js";
import { simdLines } from "../../encoding/arm/simd-tables.js";
import { encodings } from "../../encoding/arm/tables.js";
import { stemOf } from "./mnemonics.js";
import type { OperandReader, Token, ValueToken } from "./operands.js";

/** A table row's syntax, with or without its optional group: fixed words and operands, in order. */
export interface Template {
  readonly encoding: Encoding;
  readonly items: readonly (string | Operand)[];
}

/** An operand's value, or the token that will give it, and where it is written. */
export interface Argument {
  readonly value: number | ValueToken;
  readonly position: number;
}

const FIXED_REGISTERS: Record<string, number> = { sp: SP, lr: LR, pc: PC };
const LEFT_OUT: Argument = { value: 0, position: 0 };
const byStem = new Map<boolean, Map<string, Encoding[]>>();
const cache = new Map<string, Template[]>();
const nameTables = new Map<() => Names, Map<string, number>>();

function flatten(parts: readonly Part[], withGroup: boolean): (string | Operand)[] {
  return parts.flatMap((part) => {
    if (typeof part === "string") return part.toLowerCase().match(/\w+|[[\]!^:]/g) ?? [];
    return "kind" in part ? [part] : withGroup ? flatten(part, true) : [];
  });
}

/** The rows of a stem, in the tables' order. Those of Advanced SIMD cost time to make, so they come only on request. */
export function templates(thumb: boolean, stem: string, withSimd: boolean): readonly Template[] {
  const key = stem + (thumb ? ".t" : "") + (withSimd ? ".v" : "");
  let found = cache.get(key);
  if (found) return found;
  let rows = byStem.get(thumb);
  if (!rows) {
    byStem.set(thumb, (rows = new Map()));
    for (const row of encodings(thumb)) rows.set(stemOf(row), [...(rows.get(stemOf(row)) ?? []), row]);
  }
  const lines = withSimd ? simdLines(thumb).filter((line) => line.stem === stem) : [];
  found = [...(rows.get(stem) ?? []), ...lines.flatMap((line) => line.encodings)].flatMap((encoding) => {
    const [short, long] = [false, true].map((withGroup) => flatten(encoding.syntax.parts, withGroup));
    return (short.length === long.length ? [long] : [short, long]).map((items) => ({ encoding, items }));
  });
  cache.set(key, found);
  return found;
}

function nameTable(names: () => Names): Map<string, number> {
  let table = nameTables.get(names);
  if (!table) {
    const pairs = names().flatMap((spellings = [], value) =>
      spellings.map((name) => [name.toLowerCase(), value] as const),
    );
    nameTables.set(names, (table = new Map(pairs)));
  }
  return table;
}

/** Matches one instruction's tokens with templates, and remembers how far the best attempt got. */
export class Matcher {
  /** The position of the furthest token that did not match, or Infinity if operands were missing. */
  furthest = -1;
  private tokens: readonly Token[] = [];
  private index = 0;

  constructor(private readonly reader: OperandReader) {}

  /** One argument for each of the encoding's operands, if the tokens have the template's shape. */
  match({ encoding, items }: Template, tokens: readonly Token[]): Argument[] | undefined {
    this.tokens = tokens;
    this.index = 0;
    // Other branches may go to a label that is named like a register.
    if (encoding.operation === "blxImmediate" && tokens[0]?.kind === "register") return undefined;
    const { operands } = encoding.syntax;
    // What an optional group leaves out is 0.
    const found = new Array<Argument>(operands.length).fill(LEFT_OUT);
    for (const item of items) {
      const position = tokens[this.index]?.position ?? Infinity;
      const value = typeof item === "string" ? this.fixed(item) : this.operand(item);
      if (value === undefined) return this.fail(position);
      if (typeof item !== "string") found[operands.indexOf(item)] = { value, position };
    }
    if (this.index < tokens.length) return this.fail(tokens[this.index].position);
    return found;
  }

  private fail(position: number): undefined {
    this.furthest = Math.max(this.furthest, position);
    return undefined;
  }

  private fixed(text: string): 0 | undefined {
    const token = this.tokens.at(this.index++);
    if (token?.kind === "register") return token.number === FIXED_REGISTERS[text] ? 0 : undefined;
    return token && spelling(token) === text ? 0 : undefined;
  }

  private operand({ kind, name }: Operand): number | ValueToken | undefined {
    const token = this.tokens.at(this.index);
    if (kind.names) {
      const table = nameTable(kind.names);
      const text = token && spelling(token.kind === "word" ? this.constantOr(token, table) : token);
      // The disassembler gives a reserved floating-point system register by its number.
      const reserved = name === "fpreg" && text && /^\d+$/.test(text) ? Number(text) : undefined;
      const value = text ? (table.get(text) ?? table.get(`#${text}`) ?? reserved) : undefined;
      if (value === undefined) return table.get("");
      this.index++;
      return value;
    }
    if (!token) return undefined;
    this.index++;
    switch (kind.syntax) {
      case "number":
        return token.kind === "braced" && name === "opc2" ? token.number : this.number(token);
      case "byteMask":
        return this.number(token);
      case "elements":
        // Here the order of the registers has a meaning, and only one order has an encoding.
        return token.kind === "doubles" && !token.isUnordered ? token.number : undefined;
      case "label": {
        const value = this.reader.asValue(token);
        return value && { ...value, from: kind.aligned ? "alignedPc" : "pc" };
      }
      case "shift":
        return this.shift(token);
      default:
        return token.kind === kind.syntax && "number" in token ? token.number : undefined;
    }
  }

  /** A symbol may stand for a coprocessor's number or a barrier's option. */
  private constantOr(token: Token & { text: string }, table: Map<string, number>): Token {
    return table.has(token.text) ? token : (this.number(token) ?? token);
  }

  private number(token: Token | undefined): ValueToken | undefined {
    if (!token || token.kind === "register" || (token.kind === "word" && token.text === "rrx")) return undefined;
    return this.reader.asValue(token);
  }

  private shift(token: Token): number | ValueToken | undefined {
    const type = token.kind === "word" ? SHIFT_NAMES.indexOf(token.text) : -1;
    if (type < 0) return undefined;
    if (type === Shift.Rrx) return type << 8;
    const amount = this.number(this.tokens.at(this.index++));
    // A shift by 0 of any kind is no shift.
    return amount && { ...amount, convert: (bits) => (bits === 0 ? 0 : bits >>> 8 === 0 ? (type << 8) | bits : NaN) };
  }
}

function spelling(token: Token): string | undefined {
  if (token.kind === "word") return token.text;
  return token.kind === "value" && token.expression.kind === "constant" ? String(token.expression.value) : undefined;
}
