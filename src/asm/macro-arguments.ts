import { skipQuoted } from "./source.js";

/** Operators bind what is on both sides of them into one argument: `a + b` is one, `a b` and `a #b` are two. */
const SPACE_AT_OPERATOR = /("(?:[^"\\]|\\.)*"|'\\?.'?)|\s*([+/|&^<>=!,:~]|[-*%](?=\s))\s*|\s+(\))|(\s)\s*/g;

/** Drops the white space that GNU as drops before it splits a macro's arguments or compares text. */
export function squeeze(text: string): string {
  return text.replace(SPACE_AT_OPERATOR, (_all, quoted?: string, operator?: string, bracket?: string) => {
    return quoted ?? operator ?? bracket ?? " ";
  });
}

/** Takes a macro's arguments one at a time. Commas or spaces separate them, but spaces in brackets do not. */
export class ArgumentReader {
  private readonly text: string;
  private index = 0;

  /** With `evaluate`, it reads as `.altmacro` does: `<text>` quotes, and `%expression` is a number. */
  constructor(
    text: string,
    private readonly evaluate?: (expression: string) => string,
  ) {
    this.text = evaluate ? text : squeeze(text);
  }

  get atEnd(): boolean {
    return this.index >= this.text.length;
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.index;
    const found = pattern.exec(this.text);
    if (found) this.index = pattern.lastIndex;
    return found;
  }

  separator(): void {
    this.match(/\s*,?\s*/y);
  }

  rest(): string {
    const rest = this.text.slice(this.index);
    this.index = this.text.length;
    return rest;
  }

  next(): string {
    const value = this.alternate() ?? (this.text[this.index] === '"' ? this.quoted() : this.bare());
    this.separator();
    return value;
  }

  private alternate(): string | undefined {
    if (!this.evaluate) return undefined;
    const expression = this.match(/%([^,]*)/y);
    if (expression) return this.evaluate(expression[1]);
    return this.match(/<((?:!.|[^>!])*)>/y)?.[1].replace(/!(.)/g, "$1");
  }

  private quoted(): string {
    const start = this.index;
    this.index = skipQuoted(this.text, start);
    return this.evaluate ? this.text.slice(start, this.index) : this.text.slice(start + 1, this.index - 1);
  }

  private bare(): string {
    const start = this.index;
    for (let depth = 0; !this.atEnd;) {
      const character = this.text[this.index];
      if (character === "," || (depth === 0 && (character === " " || character === "\t"))) break;
      if (character === "(" || character === "[") depth++;
      if ((character === ")" || character === "]") && depth > 0) depth--;
      this.index = character === '"' || character === "'" ? skipQuoted(this.text, this.index) : this.index + 1;
    }
    return this.text.slice(start, this.index);
  }
}
