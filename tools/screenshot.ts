// Draws the debugger's screen for the README, from the built program on a real terminal. Usage: screenshot.ts [FILE]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Terminal } from "./support/terminal.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const IMAGE = "programs/x86/remap.s";
const [COLUMNS, ROWS] = [160, 44];
// In pixels.
const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8, 17, 12];
const [BACKGROUND, FOREGROUND, DIM] = ["#14171c", "#d5d9e0", "#7d8694"];
const COLOURS = [DIM, "#ff7b72", "#7ee787", "#f2cc60", "#79b8ff", "#d2a8ff", "#6fd3de", FOREGROUND];
const ESCAPE = "\x1b";

interface Style {
  readonly colour?: string;
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly inverse?: boolean;
}

function restyle(style: Style, code: number): Style {
  if (code >= 30 && code <= 39) return { ...style, colour: COLOURS.at(code - 30) };
  if (code === 7 || code === 27) return { ...style, inverse: code === 7 };
  if (code === 1 || code === 2 || code === 22) return { ...style, bold: code === 1, dim: code === 2 };
  return code === 0 ? {} : style;
}

/** Each word is placed by itself, so that the columns hold in any monospaced font. */
function drawRun(text: string, column: number, row: number, { colour, bold, dim, inverse }: Style): string[] {
  const [left, top] = [MARGIN + CELL_WIDTH * column, MARGIN + CELL_HEIGHT * row];
  const fill = inverse ? BACKGROUND : (colour ?? (dim ? DIM : FOREGROUND));
  const words = [...text.matchAll(/[─│┬]+|[▶◀●↑↓]|[^\s─│┬▶◀●↑↓]+(?: [^\s─│┬▶◀●↑↓]+)*/g)].map(({ 0: word, index }) => {
    const [x, middle] = [left + CELL_WIDTH * index, top + CELL_HEIGHT / 2];
    if (/[─│┬]/.test(word)) {
      const strokes = [...word].flatMap((mark, at) => {
        const centre = x + CELL_WIDTH * (at + 0.5);
        return mark === "─" ? [] : `M${centre} ${mark === "│" ? top : middle}V${top + CELL_HEIGHT}`;
      });
      if (word !== "│") strokes.push(`M${x} ${middle}h${CELL_WIDTH * word.length}`);
      return `<path d="${strokes.join("")}" stroke="#3b424d"/>`;
    }
    const safe = word.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
    const weight = bold ? ' font-weight="bold"' : "";
    return `<text x="${x}" y="${top + 13}" textLength="${CELL_WIDTH * word.length}" fill="${fill}"${weight}>${safe}</text>`;
  });
  const box = `<rect x="${left}" y="${top}" width="${CELL_WIDTH * text.length}" height="${CELL_HEIGHT}" fill="${FOREGROUND}"/>`;
  return inverse ? [box, ...words] : words;
}

function toSvg(screen: string): string {
  let style: Style = {};
  const rows = screen.split("\n").map((line, row) => {
    let column = 0;
    const shapes = line.split(new RegExp(`${ESCAPE}\\[([\\d;]*)m`)).flatMap((part, index) => {
      if (index % 2 === 1) style = part.split(";").map(Number).reduce(restyle, style);
      if (index % 2 === 1 || part === "") return [];
      column += part.length;
      return drawRun(part, column - part.length, row, style);
    });
    return shapes.join("");
  });
  const [width, height] = [2 * MARGIN + CELL_WIDTH * COLUMNS, 2 * MARGIN + CELL_HEIGHT * ROWS];
  const font = 'font-family="ui-monospace, Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="13.3"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" ${font}>`,
    `<title>lookaside debug ${IMAGE}, stopped at a stale TLB entry</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...rows.filter(Boolean),
    "</svg>\n",
  ].join("\n");
}

const terminal = new Terminal(`cd "${ROOT}"; "${process.execPath}" dist/lookaside.js debug ${IMAGE}`, COLUMNS, ROWS);
try {
  await terminal.shows(/q quit/);
  terminal.press("c");
  await terminal.shows(/stopped at a finding/);
  writeFileSync(process.argv[2] ?? `${ROOT}docs/debugger.svg`, toSvg(terminal.screen(true)));
} finally {
  terminal.close();
}
