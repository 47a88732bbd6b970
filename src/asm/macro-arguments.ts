import type { Architecture } from "../image/image.js";
import { skipQuoted } from "./source.js";

/** A space separates arguments only between two of these, so `a + b` is one argument, and so is ARM's `lsl #2`. */
const WORD_PARTS = { arm: /[\w.$"'\\[\]{}\P{ASCII}]/u, x86: /[-\w.$"'\\*%([{}\P{ASCII}]/u };
/** In text whose every run of white space is one space. */
const spacesOutside = ({ source }: RegExp): RegExp => new RegExp(`(?<!${source}) | (?!${source})`, "gu");
const NEEDLESS_SPACE = {
  arm: spacesOutside(WORD_PARTS.arm),
  arm64: spacesOutside(WORD_PARTS.arm),
  x86: spacesOutside(WORD_PARTS.x86),
};
const QUOTED = /("(?:[^"\\]|\\.)*"|'\\?.'?)/;

/** Drops the white space that GNU as drops before it splits a macro's arguments or compares text. */
export function squeeze(text: string, architecture: Architecture): string {
  const pieces = text.split(QUOTED);
  for (let index = 0; index < pieces.length; index += 2) {
    // The characters on either side decide about a space at an end.
    const [before, after] = [pieces[index - 1]?.slice(-1).replace(/\s/, "+") ?? "", pieces[index + 1]?.[0] ?? ""];
    const squeezed = (before + pieces[index] + after)
      .replace(/\s{2,}|[^\S ]/g, " ")
      .replace(NEEDLESS_SPACE[architecture], "");
    pieces[index] = squeezed.slice(before.length, squeezed.length - after.length);
  }
  return pieces.join("");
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
