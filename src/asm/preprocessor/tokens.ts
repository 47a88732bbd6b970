import type { Line } from "../source.js";

export interface Token {
  readonly text: string;
  /** The white space before it. */
  readonly space: string;
  /** Set on a macro's name met inside that macro, which is never expanded again. */
  readonly painted?: boolean;
}

/** As in GCC's assembler mode, `$` is not a letter and a lone quote is just a character. */
const TOKEN =
  /(\s*)([A-Za-z_]\w*|\d(?:[eEpP][-+]|[\w.])*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\\w+|\\.)'|##|\.\.\.|<<|>>|[<>=!]=|&&|\|\||\S)/y;
const COMMENT_OR_QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|\/[/*]/g;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) tokens.push({ space: found[1], text: found[2] });
  return tokens;
}

export function isIdentifier(token: Token | undefined): token is Token {
  return token !== undefined && /^[A-Za-z_]/.test(token.text);
}

/** Joins continued lines and blanks comments. Each result has the number of its first line. */
export function logicalLines(lines: readonly Line[], unclosed: (line: Line) => void): Line[] {
  const result: Line[] = [];
  let index = 0;
  const nextSpliced = (): string => {
    let text = "";
    while (index < lines.length) {
      const part = lines[index++].text;
      const trimmed = part.trimEnd();
      if (!trimmed.endsWith("\\")) return text + part;
      text += trimmed.slice(0, -1);
    }
    return text;
  };
  while (index < lines.length) {
    let first = lines[index];
    let rest = nextSpliced();
    let text = "";
    for (;;) {
      COMMENT_OR_QUOTED.lastIndex = 0;
      const found = COMMENT_OR_QUOTED.exec(rest);
      if (!found || found[0] === "//") {
        text += rest.slice(0, found?.index);
        break;
      }
      let end = found.index + found[0].length;
      if (found[0] === "/*") {
        const opening = lines[index - 1];
        text += rest.slice(0, found.index);
        let start = found.index;
        for (end = rest.indexOf("*/", end); end < 0 && index < lines.length; end = rest.indexOf("*/")) {
          if (!text.trim()) [first, text] = [lines[index], ""];
          [rest, start] = [nextSpliced(), 0];
        }
        if (end < 0) unclosed(opening);
        end = end < 0 ? rest.length : end + 2;
        text += " ".repeat(end - start);
      } else text += rest.slice(0, end);
      rest = rest.slice(end);
    }
    if (text.trim()) result.push(text === first.text ? first : { ...first, text });
  }
  return result;
}
