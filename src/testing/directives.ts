// Finds the directives in a test file's comments. docs/testing.md is the manual of this format.
import type { Diagnostics } from "../asm/diagnostics.js";
import { type Line, wholeLine } from "../asm/source.js";
import { didYouMean } from "../common/suggest.js";

/** Files must mean the same in every release, so no word may be added: what is new gets a word after the colon. */
export const HEADS = ["test", "options", "given", "pre", "frame", "run", "call", "post", "expect", "needs"] as const;
export type Head = (typeof HEADS)[number];

/** What other test tools call them. */
const SYNONYMS: Readonly<Record<string, Head>> = {
  assert: "expect",
  ensure: "post",
  ensures: "post",
  requires: "pre",
  setup: "given",
  args: "options",
};

/** A line's share of a directive's text. */
interface Piece {
  readonly line: Line;
  readonly column: number;
  readonly text: string;
}

export interface Directive {
  readonly head: Head;
  /** The pieces' texts, a line for each. */
  readonly text: string;
  readonly pieces: readonly Piece[];
}

/** Whether a text is well formed after this head. */
export type Validator = (head: Head, text: string) => boolean;

const HEAD = /^([A-Za-z][\w-]{0,20})(\s*:\s*|\s+)/;
const LINE_COMMENT = /^\s*(?:@+|#+|\/\/+)\s*/;
const IN_BLOCK = /^\s*(?:\/\*+|\*+(?!\/))?\s*/;
const AFTER_CODE = /(?:@|#|\/\/|\/\*)\s*expect:/;

/** Reports a mistake at a position in a directive's text. */
export function reportAt(diagnostics: Diagnostics, { pieces }: Directive, message: string, position = 0): void {
  let [index, offset] = [0, position];
  while (index < pieces.length - 1 && offset > pieces[index].text.length) offset -= pieces[index++].text.length + 1;
  diagnostics.error(wholeLine(pieces[index].line), message, pieces[index].column + offset);
}

/** For each line, its text if it is all comment. In a `.test` file, every line but a `#` comment counts as that. */
function comments(lines: readonly Line[], isBare: boolean): (Piece | undefined)[] {
  let inBlock = false;
  return lines.map((line) => {
    const { text } = line;
    if (isBare)
      return /^\s*#/.test(text)
        ? undefined
        : { line, column: text.length - text.trimStart().length, text: text.trim() };
    const isBlock = inBlock || /^\s*\/\*/.test(text);
    const start = (isBlock ? IN_BLOCK : LINE_COMMENT).exec(text)?.[0].length;
    if (isBlock || start === undefined)
      inBlock = text.includes("/*") || text.includes("*/") ? text.lastIndexOf("/*") > text.lastIndexOf("*/") : inBlock;
    const end = isBlock && text.includes("*/") ? text.indexOf("*/") : text.length;
    return start === undefined ? undefined : { line, column: start, text: text.slice(start, end).trimEnd() };
  });
}

function after(piece: Piece, length: number, head: Head | undefined): Piece {
  const text = piece.text.slice(length);
  const remark =
    head === "test"
      ? undefined
      : [...text.matchAll(/"(?:[^"\\]|\\.)*"?|(?<=\s|^)(?:\/\/|#)(?=\s)/g)].find(([found]) => found[0] !== '"');
  return { line: piece.line, column: piece.column + length, text: text.slice(0, remark?.index).trimEnd() };
}

export function findDirectives(
  lines: readonly Line[],
  isBare: boolean,
  diagnostics: Diagnostics,
  isValid: Validator,
): Directive[] {
  const found = comments(lines, isBare);
  const directives: Directive[] = [];
  const taken = new Set<number>();
  for (let index = 0; index < found.length; index++) {
    const comment = found[index];
    const [start, word, mark] = (comment && HEAD.exec(comment.text)) ?? [];
    const head = HEADS.find((each) => each === word);
    if (!comment || !start || !head || !mark?.includes(":")) continue;
    const pieces = [after(comment, start.length, head)];
    taken.add(index);
    for (let next; head !== "test" && head !== "needs" && (next = found[index + 1]); taken.add(++index)) {
      if (!/[*,]$/.test(pieces[pieces.length - 1].text) && !next.text.startsWith("* ")) break;
      pieces.push(after(next, 0, head));
    }
    directives.push({ head, text: pieces.map(({ text }) => text).join("\n"), pieces });
  }
  for (const [index, line] of lines.entries()) {
    const comment = found[index];
    if (taken.has(index) || comment?.text === "") continue;
    const problem = comment
      ? misspelling(comment, taken.has(index - 1) || taken.has(index + 1), isBare, isValid)
      : misplacement(line, isBare, isValid);
    if (problem) diagnostics.error(wholeLine(line), problem, comment?.column ?? line.text.search(AFTER_CODE));
  }
  return directives;
}

/** Prose may have any one of three signs of a directive, but not two: its word, its text and its place. */
function misspelling(
  comment: Piece,
  isBesideDirective: boolean,
  isBare: boolean,
  isValid: Validator,
): string | undefined {
  const [start = "", word = "", mark = ""] = HEAD.exec(comment.text) ?? [];
  const { text } = after(comment, start.length, undefined);
  const lowerCase = word.toLowerCase();
  const nearest = HEADS.find((head) => head !== "needs" && didYouMean(word, [head]) !== "");
  const meant =
    HEADS.find((head) => head === lowerCase) ?? (Object.hasOwn(SYNONYMS, lowerCase) ? SYNONYMS[lowerCase] : nearest);
  const hint = meant ? `; did you mean "${meant}:"?` : "";
  if (isBare) return `this is no directive${hint || `: a line must start with ${HEADS.join(":, ")}: or #`}`;
  if (!mark.includes(":")) {
    return meant && meant === word && meant !== "run" && meant !== "call" && isValid(meant, text)
      ? `a directive needs a colon${hint}`
      : undefined;
  }
  const fits = (meant ? [meant] : (["expect", "given"] as const)).some((head) => isValid(head, text));
  if (Number(meant !== undefined) + Number(fits) + Number(isBesideDirective) < 2) return undefined;
  return `there is no directive "${word}:"${hint} If this is prose, reword it`.replace(/" If/, '". If');
}

function misplacement({ text }: Line, isBare: boolean, isValid: Validator): string | undefined {
  const found = isBare ? null : AFTER_CODE.exec(text);
  const isDirective = found && isValid("expect", text.slice(found.index + found[0].length).replace("*/", ""));
  return isDirective ? "a directive must have its line to itself" : undefined;
}
