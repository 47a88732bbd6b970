import { InputError } from "../../common/errors.js";
import { printable } from "../../common/printable.js";

/** A mistake at `position` in the text of an assertion or a directive. */
export class SyntaxMistake extends InputError {
  constructor(
    message: string,
    readonly position: number,
  ) {
    super(message);
  }
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", e: "\x1b", "0": "\0" };

/** Reads a text from left to right, skipping white space. */
export class Scanner {
  position = 0;
  /** Where the last `->` was that led to a member, and where one is that must not: see `readBeforeArrow`. */
  lastArrow = -1;
  separator = -1;

  constructor(readonly text: string) {
    this.skipSpace();
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** Whether no space came before here. */
  get isJoined(): boolean {
    return /\S/.test(this.text.charAt(this.position - 1));
  }

  /** Whether a sticky pattern matches here. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): string | undefined {
    if (!this.sees(pattern)) return undefined;
    const taken = this.text.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    this.skipSpace();
    return taken;
  }

  /** Takes a mark, or a whole word. */
  accept(token: string): boolean {
    const end = this.position + token.length;
    const runsOn = /\w$/.test(token) && /^(\w|-[a-z])/.test(this.text.slice(end, end + 2));
    if (!this.text.startsWith(token, this.position) || runsOn) return false;
    this.position = end;
    this.skipSpace();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.expected(`"${token}"`);
  }

  require(pattern: RegExp, what: string): string {
    const taken = this.match(pattern);
    if (taken === undefined) throw this.expected(what);
    return taken;
  }

  /** One or more items, with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  /** Text in double quotes, with C's escapes. */
  string(): string {
    const quoted = this.require(/"(?:[^"\\]|\\.)*"/y, "text in double quotes");
    return quoted.slice(1, -1).replace(/\\(?:x([\da-f]{2})|(.))/gi, (_, code: string | undefined, letter: string) => {
      return code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter);
    });
  }

  /** The text from an earlier position up to here. */
  since(position: number): string {
    return this.text.slice(position, this.position).trimEnd().replace(/\s+/g, " ");
  }

  expected(what: string, hint = ""): SyntaxMistake {
    const next = /^(\w{1,40}|\S)/u.exec(this.text.slice(this.position, this.position + 40))?.[0];
    return new SyntaxMistake(
      `expected ${what}${next ? `, not "${printable(next)}"` : " at the end"}${hint}`,
      this.position,
    );
  }

  private skipSpace(): void {
    while (/\s/.test(this.text.charAt(this.position))) this.position++;
  }
}

/** Reads the whole of a text. */
export function parseAll<Result>(text: string, read: (scanner: Scanner) => Result): Result {
  const scanner = new Scanner(text);
  const result = read(scanner);
  if (!scanner.atEnd) throw scanner.expected("nothing more");
  return result;
}
