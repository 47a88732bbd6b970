import type { Architecture } from "../image/image.js";
import { skipQuoted } from "./source.js";

/** A space separates arguments only between two of these, so `a + b` is one argument, and so is ARM's `lsl #2`. */
const WORD_PARTS = { arm: /[\w.$"'\\[\]{}\P{ASCII}]/u, x86: /[-\w.$"'\\*%([{}\P{ASCII}]/u };
const QUOTED_OR_SPACE = /"(?:[^"\\]|\\.)*"|'\\?.'?|(\s+)/g;

/** Drops the white space that GNU as drops before it splits a macro's arguments or compares text. */
export function squeeze(text: string, architecture: Architecture): string {
  const part = WORD_PARTS[architecture];
  return text.replace(QUOTED_OR_SPACE, (all, space: string | undefined, index: number) => {
    if (!space) return all;
    return part.test(text.charAt(index - 1)) && part.test(text.charAt(index + space.length)) ? " " : "";
  });
}

/** Takes a macro's arguments one at a time. Commas or spaces separate them, but spaces in brackets do not. */
export class ArgumentReader {
  private index = 0;

  /** With `evaluate`, it reads as `.altmacro` does: `<text>` quotes, and `%expression` is a number. */
  constructor(
    private readonly text: string,
    private readonly evaluate?: (expression: string) => string,
  ) {}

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
