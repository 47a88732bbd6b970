/** INT 10h: setting a VGA mode, the cursor and the fonts. */
import { hex } from "../../../common/format.js";
import { font } from "../../../devices/pc/video/font.js";
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import type { BiosCall, Functions } from "./call.js";
import { VGA_MODES, type VgaMode } from "./screen.js";
import { Bda, Rom, ROM_BASE, ROM_SEGMENT, romPointer, Variable } from "./variables.js";

const enum Crt {
  MaximumScanLine = 0x09,
  CursorStart = 0x0a,
  StartAddress = 0x0c,
  CursorAddress = 0x0e,
}

const [SEQUENCER, GRAPHICS] = [0x3c4, 0x3ce];
const [UPPER_FONT_VECTOR, FONT_VECTOR] = [0x1f, 0x43];
const FONT_PLACES = { 8: Rom.Font8, 14: Rom.Font14, 16: Rom.Font16 };
const TEXT_LINES = 400;
const GLYPH_BYTES = 32;
const DEFAULT_CURSOR = 0x0607;
const KEPT_MEMORY = 0x80;

/** Two neighbouring registers of the CRT controller, the first of which takes the upper byte. */
function writeCrtPair(call: BiosCall, index: Crt, value: number): void {
  const port = call.word(Bda.CrtPort);
  call.output(port, index | (value & 0xff00), 2);
  call.output(port, (index + 1) | ((value & 0xff) << 8), 2);
}

/** The row, and below it the column. */
export function cursorOf(call: BiosCall, page: number): number {
  return call.word(Bda.Cursors + 2 * (page & 7));
}

export function moveCursor(call: BiosCall, page: number, position: number): void {
  if (page > 7) return;
  call.setWord(Bda.Cursors + 2 * page, position);
  if (page !== call.byte(Bda.Page)) return;
  const cell = (position >> 8) * call.word(Bda.Columns) + (position & 0xff);
  writeCrtPair(call, Crt.CursorAddress, (call.word(Bda.PageStart) >> 1) + cell);
}

/** Programs give the lines of a CGA's 8-line character, which are scaled to the font. */
export function shapeCursor(call: BiosCall, shape: number): void {
  call.setWord(Bda.CursorShape, shape);
  const [height, start, end] = [call.word(Bda.CharacterHeight), (shape >> 8) & 0x3f, shape & 0x1f];
  const scale = (line: number): number => (((line + 1) * height) >> 3) - 1;
  const isScaled = height > 8 && end < 8 && start < 0x20;
  const first = !isScaled ? start : end === start + 1 ? scale(end) - 1 : scale(start);
  writeCrtPair(call, Crt.CursorStart, (first << 8) | (isScaled ? scale(end) : end));
}

export function showPage(call: BiosCall, page: number): void {
  if (page > 7) return;
  const start = page * call.word(Bda.PageBytes);
  call.setByte(Bda.Page, page);
  call.setWord(Bda.PageStart, start);
  writeCrtPair(call, Crt.StartAddress, VGA_MODES[call.byte(Bda.VideoMode)]?.kind === "text" ? start >> 1 : start);
  moveCursor(call, page, cursorOf(call, page));
}

/** Enters a new mode in the data area. */
export function describeMode(call: BiosCall, number: number, mode: Omit<VgaMode, "kind" | "base">): void {
  call.setByte(Bda.VideoMode, number);
  call.setWord(Bda.Columns, mode.columns);
  call.setWord(Bda.PageBytes, mode.pageBytes);
  call.write(Bda.PageStart, new Uint8Array(Bda.CursorShape - Bda.PageStart));
  call.setWord(Bda.CursorShape, DEFAULT_CURSOR);
  call.setByte(Bda.Page, 0);
  call.setWord(Bda.CrtPort, number === 7 ? 0x3b4 : 0x3d4);
  call.setByte(Bda.LastRow, mode.rows - 1);
  call.setWord(Bda.CharacterHeight, mode.height);
}

export function setVgaMode(call: BiosCall, number: number, clears: boolean): void {
  const mode = VGA_MODES[number] ?? call.lacks(`video mode ${hex(number)}`);
  describeMode(call, number, mode);
  call.setByte(Bda.VideoControl, 0x60 | (clears ? 0 : KEPT_MEMORY));
  call.setDword(4 * FONT_VECTOR, romPointer(placeFont(call.pc.core.engine.memory, mode.height)));
  call.variables.set(Variable.VbeMode, 0);
  call.pc.vga.beforeTextChange();
  call.pc.vga.setMode(number, clears);
}

/** Few guests want a font, so each comes into the ROM when it is asked for. Gives its offset. */
function placeFont(memory: PhysicalMemory, height: 8 | 14 | 16): number {
  memory.write(ROM_BASE + FONT_PLACES[height], font(height));
  return FONT_PLACES[height];
}

/** Copies glyphs to plane 2. With bit 4 of AL set, the screen then gets as many rows as fit. */
function loadFont(call: BiosCall, glyphs: Uint8Array, height: number, first = 0): void {
  if (height === 0 || height > GLYPH_BYTES) return;
  const registers = (port: number, ...pairs: number[]): void => pairs.forEach((pair) => call.output(port, pair, 2));
  const block = 0xa0000 + (call.bl & 3) * 0x4000 + (call.bl & 4) * 0x800;
  registers(SEQUENCER, 0x0402, 0x0704);
  registers(GRAPHICS, 0x0204, 0x0005, 0x0406);
  for (let index = 0; index * height < glyphs.length && first + index < 256; index++) {
    call.write(block + (first + index) * GLYPH_BYTES, glyphs.subarray(index * height, (index + 1) * height));
  }
  registers(SEQUENCER, 0x0302, 0x0304);
  registers(GRAPHICS, 0x0004, 0x1005, call.byte(Bda.VideoMode) === 7 ? 0x0a06 : 0x0e06);
  if (!(call.al & 0x10)) return;

  const port = call.word(Bda.CrtPort);
  const rows = Math.floor(TEXT_LINES / height);
  call.output(port, Crt.MaximumScanLine);
  call.output(port + 1, (call.input(port + 1) & 0xe0) | (height - 1));
  call.setByte(Bda.LastRow, rows - 1);
  call.setWord(Bda.CharacterHeight, height);
  call.setWord(Bda.PageBytes, Math.ceil((2 * rows * call.word(Bda.Columns)) / 0x800) * 0x800);
  shapeCursor(call, DEFAULT_CURSOR);
}

function fontInformation(call: BiosCall): void {
  const height = ([undefined, undefined, 14, 8, 8, 14, 16, 16] as const)[call.bh & 7];
  const pointer =
    height === undefined
      ? call.dword(4 * (call.bh === 0 ? UPPER_FONT_VECTOR : FONT_VECTOR))
      : ROM_SEGMENT * 0x10000 + placeFont(call.pc.core.engine.memory, height) + (call.bh === 4 ? 128 * 8 : 0);
  [call.cx, call.dl] = [call.word(Bda.CharacterHeight), call.byte(Bda.LastRow)];
  [call.bp, call.es] = [pointer, pointer >>> 16];
}

const loadOwn = (call: BiosCall): void =>
  loadFont(call, call.read(call.esBase + call.bp, Math.min(call.cx, 256) * call.bh), call.bh, call.dx);
const loadBuiltIn = (height: 8 | 14 | 16) => (call: BiosCall) => loadFont(call, font(height), height);

/** Function 11h, by AL. */
export const FONT_FUNCTIONS: Functions = {
  0x00: loadOwn,
  0x01: loadBuiltIn(14),
  0x02: loadBuiltIn(8),
  0x03: (call) => call.output(SEQUENCER, 3 | (call.bl << 8), 2),
  0x04: loadBuiltIn(16),
  0x10: loadOwn,
  0x11: loadBuiltIn(14),
  0x12: loadBuiltIn(8),
  0x14: loadBuiltIn(16),
  0x30: fontInformation,
};
