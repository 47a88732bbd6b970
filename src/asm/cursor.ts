import { SourceError } from "./diagnostics.js";

const NAME = /[A-Za-z_.$\u0080-\uffff][\w.$\u0080-\uffff]*/y;
const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const encoder = new TextEncoder();

/** A position in one statement. It always rests on something other than white space. */
export class Cursor {
  /** Set it back to an earlier value to try another reading. */
  position = 0;

  constructor(readonly text: string) {
    this.advance(0);
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** The next character, or "" at the end. */
  peek(ahead = 0): string {
    return this.text.charAt(this.position + ahead);
  }

  /** Moves on by `count` characters, and then past white space. */
  advance(count: number): void {
    let position = this.position + count;
    for (; position < this.text.length; position++) {
      const code = this.text.charCodeAt(position);
      if (code !== 0x20 && code !== 0xa0 && (code < 0x09 || code > 0x0d)) break;
    }
    this.position = position;
  }

  accept(punctuation: string): boolean {
    if (!this.text.startsWith(punctuation, this.position)) return false;
    this.advance(punctuation.length);
    return true;
  }

  expect(punctuation: string): void {
    if (!this.accept(punctuation)) throw this.expected(`"${punctuation}"`);
  }

  /** Takes what a sticky (`y`) pattern matches here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return undefined;
    const found = this.text.slice(this.position, pattern.lastIndex);
    this.advance(found.length);
    return found;
  }

  /** Takes a symbol, mnemonic or register name. */
  name(): string | undefined {
    return this.match(NAME);
  }

  /** Takes a name, which may be in quotes. */
  expectName(what = "a name"): string {
    const name = this.peek() === '"' ? this.string() : this.name();
    if (!name) throw this.expected(what);
    return name;
  }

  /** Takes the rest of the statement. */
  rest(): string {
    const rest = this.text.slice(this.position);
    this.position = this.text.length;
    return rest;
  }

  /** Calls `item` for each of a possibly empty comma-separated list. */
  list(item: () => void): void {
    if (this.atEnd) return;
    do item();
    while (this.accept(","));
  }

  /** Takes a string in double quotes, as UTF-8. */
  bytes(): number[] {
    const start = this.position;
    if (this.peek() !== '"') throw this.expected("a string in double quotes");
    const bytes: number[] = [];
    for (this.position++; this.peek() !== '"';) {
      if (this.atEnd) throw this.error("the string has no closing quote", start);
      bytes.push(...this.character());
    }
    this.advance(1);
    return bytes;
  }

  string(): string {
    return new TextDecoder().decode(Uint8Array.from(this.bytes()));
  }

  /** Takes one character of a string, or one escape, without skipping white space after it. */
  character(): Iterable<number> {
    const code = this.text.codePointAt(this.position) ?? 0;
    this.position += code > 0xffff ? 2 : 1;
    if (code !== 0x5c) return code < 0x80 ? [code] : encoder.encode(String.fromCodePoint(code));
    const escape = /^(?:[0-7]{1,3}|x[\da-f]+|.?)/i.exec(this.text.slice(this.position, this.position + 10))?.[0] ?? "";
    this.position += escape.length;
    if (/^[0-7]/.test(escape)) return [parseInt(escape, 8) & 0xff];
    if (escape.length > 1) return [parseInt(escape.slice(1), 16) & 0xff];
    return escape in ESCAPES ? [ESCAPES[escape]] : encoder.encode(escape);
  }

  error(message: string, position = this.position): SourceError {
    return new SourceError(message, position);
  }

  expected(what: string): SourceError {
    const found = /^(?:[\w.$]{1,40}|.)/su.exec(this.text.slice(this.position, this.position + 40))?.[0];
    return this.error(found ? `expected ${what}, not "${found}"` : `expected ${what} before the end of the line`);
  }
}
