/** INT 10h: the VGA's BIOS. */
import { type BiosCall, type Functions, lacking } from "./call.js";
import { PALETTE_FUNCTIONS, setCgaColours } from "./palette.js";
import { Screen } from "./screen.js";
import { Bda } from "./variables.js";
import { vbeService } from "./vbe.js";
import { cursorOf, FONT_FUNCTIONS, moveCursor, setVgaMode, shapeCursor, showPage } from "./video-mode.js";

const [BELL, BACKSPACE, LINE_FEED, RETURN] = [7, 8, 10, 13];
const LAST_FUNCTION = 0x1c;

function activePage(call: BiosCall): number {
  return call.byte(Bda.Page) & 7;
}

/** Writes a character as a terminal does, and gives the cursor's new position. */
function type(screen: Screen, position: number, character: number, colour: number | undefined): number {
  let [row, column] = [position >> 8, position & 0xff];
  if (character === BACKSPACE) column = Math.max(column - 1, 0);
  else if (character === RETURN) column = 0;
  else if (character === LINE_FEED) row++;
  else if (character !== BELL) screen.writeCell(row, column++, character, colour);
  if (column >= Math.min(screen.columns, 0x100)) [row, column] = [row + 1, 0];
  if (row >= screen.rows) {
    row = screen.rows - 1;
    screen.scroll({ top: 0, left: 0, bottom: row, right: screen.columns - 1 }, 1, screen.isText ? 7 : 0);
  }
  return (row << 8) | column;
}

function teletype(call: BiosCall): void {
  const page = activePage(call);
  const screen = new Screen(call, page);
  moveCursor(call, page, type(screen, cursorOf(call, page), call.al, screen.isText ? undefined : call.bl));
}

/** Bit 0 of AL moves the cursor, and bit 1 says that an attribute follows each character. */
function writeString(call: BiosCall): void {
  const page = call.bh === 0xff ? activePage(call) : call.bh & 7;
  const screen = new Screen(call, page);
  const step = call.al & 2 ? 2 : 1;
  const bytes = call.read(call.esBase + call.bp, call.cx * step);
  let position = call.dh === 0xff ? cursorOf(call, page) : call.dx;
  for (let at = 0; at < bytes.length; at += step) {
    position = type(screen, position, bytes[at], step === 2 ? bytes[at + 1] : call.bl);
  }
  if (call.al & 1) moveCursor(call, page, position);
}

/** Writes CX copies at the cursor, which stays. */
function repeatCharacter(call: BiosCall, hasAttribute: boolean): void {
  const screen = new Screen(call, call.bh & 7);
  const { columns, rows, isText } = screen;
  const position = cursorOf(call, call.bh);
  const first = (position >> 8) * columns + (position & 0xff);
  for (let cell = first; cell < Math.min(first + call.cx, rows * columns); cell++) {
    screen.writeCell(
      Math.floor(cell / columns),
      cell % columns,
      call.al,
      hasAttribute || !isText ? call.bl : undefined,
    );
  }
}

function scroll(call: BiosCall, count: number): void {
  const window = { top: call.ch, left: call.cl, bottom: call.dh, right: call.dl };
  new Screen(call, activePage(call)).scroll(window, count, call.bh);
}

/** A text mode has no pixels. */
function withPixels(call: BiosCall, use: (screen: Screen) => void): void {
  const screen = new Screen(call, 0);
  if (!screen.isText && call.cx < 8 * screen.columns && call.dx < screen.rows * call.word(Bda.CharacterHeight))
    use(screen);
}

function alternateSelect(call: BiosCall): void {
  if (call.bl === 0x10)
    [call.bx, call.cx] = [3, 9]; // colour, 256K, and the switches of an enhanced display
  // Requests for what holds already: 400 scan lines, and each feature as it is after a reset.
  else if (call.bl >= 0x30 && call.bl <= 0x36 && call.al === ({ 0x30: 2, 0x33: 1 }[call.bl] ?? 0)) call.al = 0x12;
  else if (call.bl >= 0x30 && call.bl <= 0x36) call.lacks("change the VGA's configuration");
}

const FUNCTIONS: Functions = {
  0x00(call) {
    const number = call.al & 0x7f;
    setVgaMode(call, number, number === call.al);
    call.al = number > 7 ? 0x20 : 0x30;
  },
  0x01: (call) => shapeCursor(call, call.cx),
  0x02: (call) => moveCursor(call, call.bh, call.dx),
  0x03: (call) => ([call.cx, call.dx] = [call.word(Bda.CursorShape), cursorOf(call, call.bh)]),
  0x04: (call) => (call.ax = call.bx = call.cx = call.dx = 0), // there is no light pen
  0x05: (call) => showPage(call, call.al),
  0x06: (call) => scroll(call, call.al),
  0x07: (call) => scroll(call, -call.al),
  0x08(call) {
    const position = cursorOf(call, call.bh);
    call.ax = new Screen(call, call.bh & 7).readCell(position >> 8, position & 0xff);
  },
  0x09: (call) => repeatCharacter(call, true),
  0x0a: (call) => repeatCharacter(call, false),
  0x0b: setCgaColours,
  0x0c: (call) => withPixels(call, (screen) => screen.writePixel(call.cx, call.dx, call.al)),
  0x0d: (call) => withPixels(call, (screen) => (call.al = screen.readPixel(call.cx, call.dx))),
  0x0e: teletype,
  0x0f(call) {
    call.al = call.byte(Bda.VideoMode) | (call.byte(Bda.VideoControl) & 0x80);
    [call.ah, call.bh] = [call.word(Bda.Columns), call.byte(Bda.Page)];
  },
  0x10: (call) => (PALETTE_FUNCTIONS[call.al] ?? call.lacks("a function for the palette"))(call),
  0x11: (call) => (FONT_FUNCTIONS[call.al] ?? call.lacks("a function for fonts"))(call),
  0x12: alternateSelect,
  0x13: writeString,
  0x1a(call) {
    if (call.al === 0) call.bx = 8; // a VGA with a colour display
    call.al = 0x1a;
  },
  0x1b: lacking("the VGA's state and abilities"),
  0x1c: lacking("save or restore the video state"),
  0x4f: vbeService,
};

/** The functions past the VGA's belong to other makers' cards, and callers take an unchanged AX for a no. */
export function videoService(call: BiosCall): void {
  const service = FUNCTIONS[call.ah];
  if (service) service(call);
  else if (call.ah <= LAST_FUNCTION) call.lacks();
}
