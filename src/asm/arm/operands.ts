import { NAMES } from "../../encoding/arm/names.js";
import type { Assembler } from "../assembler.js";
import { Cursor } from "../cursor.js";
import { parseFloatingPoint } from "../directives/data.js";
import { constant, type Expression } from "../expression.js";
import { readRegisterList } from "./register-lists.js";

/** A number or an address, and what to make of it once it is known. */
export interface ValueToken {
  readonly kind: "value";
  readonly position: number;
  readonly expression: Expression;

  /** Whether a value of 0 subtracts, as `#-0` does. */
  readonly minusZero?: boolean;
  /** Count from the PC as the instruction reads it, perhaps rounded down to a word. */
  readonly from?: "pc" | "alignedPc";
  /** Set bit 0 of a Thumb function's address. */
  readonly pointer?: boolean;
  /** Applied to the signed 32-bit value. */
  readonly convert?: (value: number) => number;
  /** Applied instead, to a value of any size. NaN means that it does not fit. */
  readonly convertWhole?: (value: bigint) => number;
}

/** Operands are a flat list of these, without their commas. */
export type Token =
  | ValueToken
  /** Punctuation, or a name in lower case. Any name may also be a symbol: `written` is how it is spelt. */
  | { readonly kind: "word"; readonly position: number; readonly text: string; readonly written?: string }
  | { readonly kind: "register"; readonly position: number; readonly number: number; readonly written?: string }
  /** With the value that operand-kinds.ts gives that syntax. */
  | {
      readonly kind: "list" | "singles" | "doubles" | "braced" | "float";
      readonly position: number;
      readonly number: number;
      /** A list names a register twice, or not in rising order. */
      readonly isUnordered?: boolean;
    }
  /** `=value` */
  | { readonly kind: "literal"; readonly position: number; readonly expression: Expression };

export const word = (text: string, position = 0): Token => ({ kind: "word", text, position });
export const register = (number: number, position = 0): Token => ({ kind: "register", number, position });
export const immediate = (value: number | bigint, position = 0): ValueToken => ({
  kind: "value",
  expression: constant(value),
  position,
});

const SHIFTS = new Set(["lsl", "asl", "lsr", "asr", "ror"]);
const AFTER_NAME = new Set(["", ",", "]", "!", "[", ":"]);
const HALVES: Record<string, ValueToken["convert"]> = {
  ":lower16:": (value) => value & 0xffff,
  ":upper16:": (value) => value >>> 16,
};

export class OperandReader {
  /** From `.req`: a name, and the name that it stands for. */
  readonly aliases = new Map<string, string>();
  private readonly registers = new Map<string, number>();

  constructor(private readonly assembler: Assembler) {
    NAMES.register().forEach((spellings, number) => spellings?.forEach((name) => this.registers.set(name, number)));
  }

  /** `floats` says that `#1.5` may appear. */
  read(cursor: Cursor, floats: boolean): Token[] {
    const tokens: Token[] = [];
    cursor.list(() => {
      const position = cursor.position;
      if (cursor.accept("[")) {
        tokens.push(word("[", position));
        cursor.list(() => this.addressPart(cursor, tokens));
        tokens.push(word("]", cursor.position));
        cursor.expect("]");
      } else if (cursor.accept("{")) tokens.push(this.braces(cursor, position));
      else if (cursor.accept("="))
        tokens.push({ kind: "literal", position, expression: this.assembler.expression(cursor) });
      else if (floats && cursor.match(/#\s*|(?=[-+.\d])/y) !== undefined) {
        tokens.push({ kind: "float", position, number: parseFloatingPoint(cursor) });
      } else this.operand(cursor, tokens);
      if (cursor.peek() === "!" || cursor.peek() === "^") {
        tokens.push(word(cursor.peek(), cursor.position));
        cursor.advance(1);
      }
    });
    if (!cursor.atEnd) throw cursor.expected('"," or the end of the line');
    return tokens;
  }

  /** The register or other name that `name` stands for, in lower case. */
  canonical(name: string): string {
    const text = name.toLowerCase();
    return this.aliases.get(text) ?? text;
  }

  isRegister(name: string): boolean {
    return this.registers.has(name) || /^(?:[sd](?:[12]?\d|3[01])|(?:p|q|cr?)(?:\d|1[0-5]))$/.test(name);
  }

  /** A name, read as a symbol. */
  asValue(token: Token): ValueToken | undefined {
    if (token.kind === "value") return token;
    if ((token.kind !== "word" && token.kind !== "register") || !token.written) return undefined;
    const expression = this.assembler.expression(new Cursor(token.written));
    return { kind: "value", position: token.position, expression };
  }

  /** An alignment follows the base register after a colon, with or without a comma. */
  private addressPart(cursor: Cursor, tokens: Token[]): void {
    const aligns = (): boolean => cursor.match(/:(?!(?:lower|upper)16:)/iy) !== undefined;
    const position = cursor.position;
    if (!aligns()) {
      this.operand(cursor, tokens);
      if (!aligns()) return;
    }
    tokens.push(word(":", position), this.value(cursor));
  }

  private operand(cursor: Cursor, tokens: Token[]): void {
    const position = cursor.position;
    const sign = cursor.match(/[-+]/y);
    const written = cursor.peek() === "$" ? undefined : cursor.name();
    const text = written && this.canonical(written);
    const number = text ? this.registers.get(text) : undefined;
    if (number !== undefined && AFTER_NAME.has(cursor.peek())) {
      if (sign === "-") tokens.push(word(sign, position));
      tokens.push({ kind: "register", position, number, written });
    } else if (text && !sign && AFTER_NAME.has(cursor.peek())) {
      tokens.push({ kind: "word", position, text, written });
      if (cursor.accept("[")) {
        tokens.push(word("[", position), this.value(cursor), word("]", cursor.position));
        cursor.expect("]");
      }
    } else if (text && !sign && SHIFTS.has(text) && tokens.length > 0 && tokens.at(-1)?.kind !== "word") {
      tokens.push(word(text === "asl" ? "lsl" : text, position));
      this.operand(cursor, tokens);
    } else {
      cursor.position = position;
      tokens.push(this.value(cursor));
    }
  }

  private value(cursor: Cursor): ValueToken {
    const position = cursor.position;
    if (!cursor.accept("#")) cursor.accept("$");
    const half = cursor.peek() === ":" ? cursor.match(/:(?:lower|upper)16:/iy) : undefined;
    const negated = cursor.peek() === "-";
    const expression = this.assembler.expression(cursor);
    if (half) return { kind: "value", position, expression, pointer: true, convert: HALVES[half.toLowerCase()] };
    if (cursor.peek() === "(") cursor.match(/\(plt\)/iy);
    const minusZero = negated && expression.kind === "constant" && expression.value === 0n;
    return { kind: "value", position, expression, minusZero };
  }

  private braces(cursor: Cursor, position: number): Token {
    if (/[\d(#]/.test(cursor.peek())) {
      cursor.accept("#");
      const number = this.assembler.integer(cursor, "the option", 0, 255);
      cursor.expect("}");
      return { kind: "braced", position, number };
    }
    const list = readRegisterList(cursor, this.assembler, position, (name) => {
      const text = this.canonical(name);
      return this.registers.has(text) ? `r${this.registers.get(text)}` : text;
    });
    return { ...list, position };
  }
}
