import { SourceError } from "../asm/diagnostics.js";
import type { Line } from "../asm/source.js";

export interface Token {
  /** Empty at the end of the file. */
  readonly text: string;
  readonly line: Line;
  readonly column: number;
}

export class TokenError extends SourceError {
  constructor(
    message: string,
    readonly token: Token,
    weight?: SourceError["weight"],
  ) {
    super(message, token.column, weight);
  }
}

const TOKEN = /\/\/.*|#.*|\w+|::?=|<<|>>|[<>=!]=|&&|\|\||\S/gu;

/** The program's tokens, without comments. Keywords match in either case. */
export class Tokens {
  private readonly tokens: Token[];
  private index = 0;

  constructor(lines: readonly Line[]) {
    this.tokens = lines.flatMap((line) =>
      [...line.text.matchAll(TOKEN)]
        .filter(([text]) => !/^(\/\/|#)/.test(text))
        .map(({ 0: text, index: column }) => ({ text, line, column })),
    );
    const last = this.tokens.at(-1);
    this.tokens.push({ text: "", line: last?.line ?? lines[0], column: last ? last.column + last.text.length : 0 });
  }

  get current(): Token {
    return this.tokens[this.index];
  }

  take(): Token {
    const token = this.current;
    if (token.text) this.index++;
    return token;
  }

  at(...texts: string[]): boolean {
    return texts.includes(this.current.text.toLowerCase());
  }

  accept(...texts: string[]): boolean {
    const found = this.at(...texts);
    if (found) this.take();
    return found;
  }

  expect(text: string, ...alternatives: string[]): void {
    if (!this.accept(text, ...alternatives)) throw this.expected(`"${text}"`);
  }

  expected(what: string): TokenError {
    const { text } = this.current;
    return new TokenError(`expected ${what}${text ? `, not "${text}"` : " before the end of the file"}`, this.current);
  }
}
