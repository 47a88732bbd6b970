import { DRAWINGS } from "./drawings.js";

/** Code page 437. Every byte is a glyph, so the guest cannot put a control character in a report. */
export const CHARACTERS =
  " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼" +
  String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index)) +
  "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀" +
  "αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";

export type FontHeight = 8 | 14 | 16;

/** For each scan line of a character, the row of its drawing that it shows, or -1. */
const DRAWN_ROWS: Readonly<Record<FontHeight, readonly number[]>> = {
  8: [0, 1, 2, 3, 4, 5, 6, 8],
  14: [-1, -1, 0, 1, 1, 2, 3, 4, 5, 5, 6, 7, 8, -1],
  16: [-1, -1, -1, 0, 1, 1, 2, 3, 4, 5, 5, 6, 7, 8, -1, -1],
};
const DRAWING_PITCH = 6;
/** The dots of a scan line that each column of a drawing lights. */
const COLUMN_DOTS = [0xc0, 0x20, 0x10, 0x08, 0x06];

/** Two scan lines for each combining mark. */
const ACCENTS: Readonly<Record<string, readonly number[]>> = {
  "\u0300": [0x30, 0x18],
  "\u0301": [0x18, 0x30],
  "\u0302": [0x38, 0x6c],
  "\u0303": [0x76, 0xdc],
  "\u0308": [0x00, 0x6c],
  "\u030a": [0x38, 0x38],
  "\u0327": [0x18, 0x70],
};
const CEDILLA = "\u0327";

const FIRST_BOX = 0xb3;
/** The lines that leave the middle of each box-drawing character: up, down, left and right. 1 is single, 2 double. */
const BOX_ARMS = (
  "1100 1110 1120 2210 0210 0120 2220 2200 0220 2020 2010 1020 0110 1001 1011 0111 1101 0011 1111 1102 " +
  "2201 2002 0202 2022 0222 2202 0022 2222 1022 2011 0122 0211 2001 1002 0102 0201 2211 1122 1010 0101"
).split(" ");

const FILLS: Readonly<Record<string, ((line: number, height: number) => number) | undefined>> = {
  "░": (line) => (line & 1 ? 0x22 : 0x88),
  "▒": (line) => (line & 1 ? 0x55 : 0xaa),
  "▓": (line) => (line & 1 ? 0xdd : 0x77),
  "█": () => 0xff,
  "▄": (line, height) => (line >= height / 2 ? 0xff : 0),
  "▀": (line, height) => (line < height / 2 ? 0xff : 0),
  "▌": () => 0xf0,
  "▐": () => 0x0f,
};

const fonts = new Map<FontHeight, Uint8Array>();

/** 256 characters of `height` bytes each, with the leftmost dot in bit 7. */
export function font(height: FontHeight): Uint8Array {
  let bytes = fonts.get(height);
  if (bytes) return bytes;
  fonts.set(height, (bytes = new Uint8Array(256 * height)));
  const drawings = readDrawings();
  for (let code = 0; code < 256; code++) {
    const glyph = bytes.subarray(code * height, (code + 1) * height);
    const fill = FILLS[CHARACTERS[code]];
    const arms = code >= FIRST_BOX ? BOX_ARMS.at(code - FIRST_BOX) : undefined;
    if (fill) glyph.set(glyph.map((_, line) => fill(line, height)));
    else if (arms) drawBox(glyph, arms);
    else drawLetter(glyph, CHARACTERS[code], drawings);
  }
  return bytes;
}

function readDrawings(): Map<string, number[]> {
  const drawings = new Map<string, number[]>();
  for (const block of DRAWINGS.trim().split("\n\n")) {
    const [characters, ...rows] = block.split("\n");
    for (let left = 0; left < characters.length; left += DRAWING_PITCH) {
      drawings.set(
        characters[left],
        rows.map((row) => scanLine(row, left)),
      );
    }
  }
  return drawings;
}

function scanLine(row: string, left: number): number {
  let dots = 0;
  for (let column = 0; column < COLUMN_DOTS.length; column++)
    if (row[left + column] === "#") dots |= COLUMN_DOTS[column];
  // A dot that stands alone is widened, where there is room, so that all stems have one weight.
  const lone = dots & ~(dots << 1) & ~(dots >> 1) & ~(dots << 2);
  return dots | (lone >> 1);
}

function drawLetter(glyph: Uint8Array, character: string, drawings: Map<string, number[]>): void {
  const [letter, mark] = character.normalize("NFD") as Iterable<string | undefined>;
  const drawing = drawings.get(mark && letter === "i" ? "ı" : (letter ?? "")) ?? [];
  const rows = DRAWN_ROWS[glyph.length as FontHeight];
  rows.forEach((row, line) => (glyph[line] = drawing[row] ?? 0));
  if (glyph.length === 8) glyph[7] ||= drawing[7] ?? 0;
  if (!mark) return;
  const top = glyph.findIndex((dots) => dots !== 0);
  glyph.set(ACCENTS[mark], mark === CEDILLA ? Math.min(rows.indexOf(6) + 1, glyph.length - 2) : Math.max(top - 3, 0));
}

/** A double line is a broad one with its middle taken out. */
function drawBox(glyph: Uint8Array, arms: string): void {
  const middle = glyph.length / 2 - 1;
  const paint = (weight: string, breadth: number, on: boolean): void => {
    const [left, right, top, bottom] = [3 - breadth, 4 + breadth, middle - breadth, middle + breadth];
    const rectangles = [
      [left, right, 0, bottom],
      [left, right, top, glyph.length - 1],
      [0, right, top, bottom],
      [left, 7, top, bottom],
    ];
    for (const [from, to, first, last] of rectangles.filter((_, arm) => arms[arm] === weight)) {
      const dots = (0xff >> from) & (0xff << (7 - to));
      for (let line = first; line <= last; line++) glyph[line] = on ? glyph[line] | dots : glyph[line] & ~dots;
    }
  };
  paint("2", 1, true);
  paint("2", 0, false);
  paint("1", 0, true);
}
