// Reads the operands of one statement. What a word is depends on the row that is tried, so it reads at any position.
import { keyOf, systemName } from "../../encoding/arm64/system-rows.js";
import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import type { Expression } from "../expression.js";

export interface Immediate {
  readonly expression: Expression;
  /** Such as `lo12`, from `:lo12:`. */
  readonly modifier: string | undefined;
  readonly position: number;
}

const SYNONYMS = new Map(Object.entries({ fp: "x29", lr: "x30", ip0: "x16", ip1: "x17", hs: "cs", lo: "cc" }));
const REGISTER = /^(?:[wx](?:[12]?\d|30|zr)|w?sp|[bhsdqv](?:[12]?\d|3[01]))(?:\.|$)/;
const MODIFIER = /:(?:lo12|pg_hi21|abs_g[0-3](?:_nc)?):/iy;
const FLOAT = /(?:0f)?[-+]?\d+\.?\d*(?:e[-+]?\d+)?(?![\w.])/iy;
const LONGEST_LIST = 4;

export const isRegister = (word: string): boolean => REGISTER.test(word);

/** A condition, or any other word, in the disassembler's spelling. */
export const canonical = (word: string): string => SYNONYMS.get(word) ?? word;

export class OperandReader {
  /** The furthest that any row has matched. */
  furthest = 0;
  private readonly immediates = new Map<number, readonly [Immediate, number]>();

  constructor(
    private readonly assembler: Assembler,
    readonly cursor: Cursor,
    private readonly aliases: ReadonlyMap<string, string>,
  ) {}

  /** Takes a template's own text. `#` is optional. */
  accept(text: string): boolean {
    const { cursor } = this;
    return (text.match(/\w+|\S/g) ?? []).every((token) =>
      /\w/.test(token) ? cursor.match(/[a-z]+/iy)?.toLowerCase() === token : cursor.accept(token) || token === "#",
    );
  }

  /** A register, a list of them or a keyword, as the disassembler would print it. */
  word(): string | undefined {
    const { cursor } = this;
    const number = cursor.match(/#(?:0x[\da-f]+|\d+)\b/iy);
    if (number !== undefined) return `#${Number(number.slice(1))}`;
    const word = cursor.accept("{") ? this.list() : this.name();
    if (word === undefined || !/^[{v]/.test(word) || !cursor.accept("[")) return word;
    const lane = this.assembler.constant(cursor);
    cursor.expect("]");
    return `${word.replace(/\.\d+/g, ".")}[${lane}]`;
  }

  /** Undefined if a register or a bracket comes next. A label may have any name. */
  immediate(isLabel: boolean): Immediate | undefined {
    const { cursor, immediates } = this;
    const { position } = cursor;
    const isOther = /^[[\]{,]/.test(cursor.peek()) || (!isLabel && isRegister(this.name() ?? ""));
    cursor.position = position;
    if (isOther || cursor.atEnd) return undefined;
    let known = immediates.get(position);
    if (known === undefined) {
      cursor.accept("#");
      const modifier = cursor.match(MODIFIER)?.slice(1, -1).toLowerCase();
      known = [{ expression: this.assembler.expression(cursor), modifier, position }, cursor.position];
      immediates.set(position, known);
    }
    cursor.position = known[1];
    return known[0];
  }

  float(): number | undefined {
    const text = this.cursor.match(FLOAT);
    return text === undefined ? undefined : Number(text.replace(/^0f/i, ""));
  }

  private name(): string | undefined {
    const [base, ...rest] = this.cursor.name()?.toLowerCase().split(".") ?? [""];
    if (base === "") return undefined;
    const numbers = /^s([23])_([0-7])_c(1[0-5]|\d)_c(1[0-5]|\d)_([0-7])$/.exec(base);
    if (numbers) return systemName(keyOf(numbers.slice(1).map(Number))).toLowerCase();
    return [this.aliases.get(base) ?? canonical(base), ...rest].join(".");
  }

  private list(): string {
    const { cursor } = this;
    const items: string[] = [];
    cursor.list(() => {
      const first = this.name() ?? "";
      const last = cursor.accept("-") ? (this.name() ?? "") : first;
      const [from, to] = [first, last].map((name) => parseInt(name.slice(1), 10));
      if (!(to >= from && to - from < LONGEST_LIST)) throw cursor.error("this is no list of vector registers");
      for (let number = from; number < to; number++) items.push(first.replace(/\d+/, String(number)));
      items.push(last);
    });
    cursor.expect("}");
    return `{${items.join(", ")}}`;
  }
}
