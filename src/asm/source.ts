import { decodeText } from "../common/text.js";
import { SourceError } from "./diagnostics.js";

/** Gives a file's bytes, or undefined if there is no such file. */
export type FileReader = (path: string) => Uint8Array | undefined;

export interface Line {
  readonly file: string;
  readonly number: number;
  readonly text: string;
}

/** One label, directive or instruction, or several labels before one, without comments. */
export interface Statement {
  readonly text: string;
  readonly line: Line;
  /** Where `text` starts in the line, or undefined if substitution has changed it. */
  readonly column: number | undefined;
  /** The statement that called the macro which this one is part of. */
  readonly caller?: Statement;
}

export function splitLines(file: string, source: string | Uint8Array): Line[] {
  const text = typeof source === "string" ? source : decodeText(source);
  return text.split(/\r?\n/).map((line, index) => ({ file, number: index + 1, text: line }));
}

/** A whole line as the place of a diagnostic. */
export function wholeLine(line: Line): Statement {
  return { text: line.text, line, column: 0 };
}

/** Finds included files, beside the file that names them or in the search folders. */
export class Files {
  private readonly cache = new Map<string, Uint8Array | undefined>();

  constructor(
    private readonly reader: FileReader | undefined,
    private readonly folders: readonly string[],
  ) {}

  find(name: string, includer: string, position?: number): { path: string; bytes: Uint8Array } {
    const beside = includer.slice(0, Math.max(includer.lastIndexOf("/"), includer.lastIndexOf("\\")) + 1);
    const prefixes = [beside, ...this.folders.map((folder) => folder.replace(/\/*$/, "/")), ""];
    for (const prefix of name.startsWith("/") ? [""] : prefixes) {
      const path = prefix + name;
      if (!this.cache.has(path)) this.cache.set(path, this.reader?.(path));
      const bytes = this.cache.get(path);
      if (bytes) return { path, bytes };
    }
    throw new SourceError(`cannot find "${name}"; name its folder with -I`, position, "fatal");
  }
}

/** The index just past the string or character constant that starts at `start`. */
export function skipQuoted(text: string, start: number): number {
  let index = start + 1;
  if (text[start] === "'") {
    index += text[index] === "\\" ? 2 : 1;
    return Math.min(text[index] === "'" ? index + 1 : index, text.length);
  }
  while (index < text.length && text[index] !== '"') index += text[index] === "\\" ? 2 : 1;
  return Math.min(index + 1, text.length);
}

/**
 * Removes comments and splits lines at `;`. Besides the target's `comment` character, `//` starts a comment, as does
 * `#` at the start of a statement. `unclosed` is told of a block comment that never ends.
 */
export function splitStatements(lines: readonly Line[], comment: string, unclosed?: (line: Line) => void): Statement[] {
  const statements: Statement[] = [];
  let opened: Line | undefined;
  // The start of a statement that a block comment carries over to a later line.
  let carried = "";
  for (const line of lines) {
    const { text } = line;
    let start = 0;
    let index = 0;
    // The statement's text before `copied`, with block comments blanked so that columns hold.
    let head = "";
    let copied = 0;
    const close = (): void => {
      const whole = head + text.slice(copied, index);
      const trimmed = whole.trim();
      const column = carried ? undefined : start + whole.length - whole.trimStart().length;
      if (opened) carried += trimmed && `${trimmed} `;
      else if (carried || trimmed) statements.push({ text: (carried + trimmed).trimEnd(), line, column });
      if (!opened) carried = "";
      head = "";
      start = copied = index + 1;
    };
    while (index < text.length) {
      const character = text[index];
      if (opened || (character === "/" && text[index + 1] === "*")) {
        const end = text.indexOf("*/", opened ? index : index + 2);
        opened = end < 0 ? (opened ?? line) : undefined;
        const next = end < 0 ? text.length : end + 2;
        head += text.slice(copied, index) + " ".repeat(next - index);
        index = copied = next;
      } else if (character === '"' || character === "'") index = skipQuoted(text, index);
      else if (character === "\\" && text[index + 1] === "@") index += 2;
      else if (character === comment || (character === "/" && text[index + 1] === "/")) break;
      else if (character === "#" && !(head + text.slice(copied, index)).trim()) break;
      else {
        if (character === ";") close();
        index++;
      }
    }
    close();
  }
  if (opened) unclosed?.(opened);
  return statements;
}
