// Measuring and breaking lines that have been painted.
import { printable } from "../../common/printable.js";

const ESCAPE = "\x1b";
const COLOUR = new RegExp(`${ESCAPE}\\[[\\d;]*m`, "g");
const COMMAND = new RegExp(`${ESCAPE}\\[[\\d;?]*[A-Za-z]`, "g");
const RESET = `${ESCAPE}[0m`;

export function unpainted(line: string): string {
  return line.replace(COLOUR, "");
}

export function widthOf(line: string): number {
  return unpainted(line).length;
}

export function padded(line: string, width: number): string {
  return line + " ".repeat(Math.max(0, width - widthOf(line)));
}

/** Reverse video is no colour, so it is there under NO_COLOR too. */
export function inverse(text: string): string {
  return `${ESCAPE}[7m${text}${RESET}`;
}

/** Breaks a line at spaces. Its later parts are indented a little more than the first, or than what follows its label. */
export function wrapped(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const indent = " ".repeat(Math.min(2 + (/^ *(\S+ {2,})?/.exec(unpainted(line))?.[0].length ?? 0), width >> 2));
  const lines = [""];
  let colour = "";
  for (const word of line.split(/(?<= )(?<![PV]A )(?! )/)) {
    const last = lines[lines.length - 1];
    if (widthOf(last) + unpainted(word).trimEnd().length > width && unpainted(last).trim() !== "") {
      lines[lines.length - 1] = last.trimEnd() + (colour && RESET);
      lines.push(indent + colour);
    }
    lines[lines.length - 1] += word;
    colour = (word.match(COLOUR)?.at(-1) ?? colour).replace(RESET, "");
  }
  return lines;
}

/** A guest's output as a dumb terminal would show it. Its colours and cursor movements are dropped. */
export function consoleLines(output: string, width: number): string[] {
  return output
    .replace(COMMAND, "")
    .split("\n")
    .flatMap((line) => {
      const cells: string[] = [];
      let column = 0;
      for (const character of line) {
        if (character === "\r") column = 0;
        else if (character === "\b") column = Math.max(0, column - 1);
        else if (character === "\t") column += 8 - (column % 8);
        else if (character !== "\x07" && character !== "\0") cells[column++] = character;
      }
      const text = printable(Array.from(cells, (cell = " ") => cell).join(""));
      return text.match(new RegExp(`.{1,${Math.max(1, width)}}`, "gu")) ?? [""];
    });
}
