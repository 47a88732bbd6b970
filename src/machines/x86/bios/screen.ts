/** The screen as INT 10h's services for characters and pixels see it, in whichever mode the data area names. */
import { font } from "../../../devices/pc/video/font.js";
import { FRAMEBUFFER_BASE } from "../../../devices/pc/video/vga.js";
import type { BiosCall } from "./call.js";
import { Bda, Variable } from "./variables.js";
import { vbeMode } from "./vbe-modes.js";

export interface VgaMode {
  readonly kind: "text" | "planar" | "packed";
  readonly columns: number;
  readonly rows: number;
  /** Of a character, in scan lines. */
  readonly height: 8 | 14 | 16;
  readonly base: number;
  readonly pageBytes: number;
}

const text = (columns: number, base = 0xb8000): VgaMode => ({
  ...{ kind: "text", columns, rows: 25, height: 16, base },
  pageBytes: columns === 80 ? 0x1000 : 0x800,
});

export const VGA_MODES: Readonly<Record<number, VgaMode | undefined>> = {
  0x00: text(40),
  0x01: text(40),
  0x02: text(80),
  0x03: text(80),
  0x07: text(80, 0xb0000),
  0x0d: { kind: "planar", columns: 40, rows: 25, height: 8, base: 0xa0000, pageBytes: 0x2000 },
  0x0e: { kind: "planar", columns: 80, rows: 25, height: 8, base: 0xa0000, pageBytes: 0x4000 },
  0x10: { kind: "planar", columns: 80, rows: 25, height: 14, base: 0xa0000, pageBytes: 0x8000 },
  0x11: { kind: "planar", columns: 80, rows: 30, height: 16, base: 0xa0000, pageBytes: 0xa000 },
  0x12: { kind: "planar", columns: 80, rows: 30, height: 16, base: 0xa0000, pageBytes: 0xa000 },
  0x13: { kind: "packed", columns: 40, rows: 25, height: 8, base: 0xa0000, pageBytes: 0x2000 },
};

const [SEQUENCER, GRAPHICS] = [0x3c4, 0x3ce];
const [MAP_MASK, READ_MAP] = [2, 4];
const SPACE = 0x20;
/** In a colour: the pixels are combined with those that are there. */
const EXCLUSIVE_OR = 0x80;

/** Both corners belong to it. */
export interface Window {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export class Screen {
  readonly columns: number;
  readonly rows: number;
  readonly isText: boolean;
  private readonly isPlanar: boolean;
  private readonly base: number;
  private readonly bitsPerPixel: number;
  /** The bytes of one character in a line of memory, and how many lines it takes. */
  private readonly cellBytes: number;
  private readonly cellLines: number;

  constructor(
    private readonly call: BiosCall,
    page: number,
  ) {
    const vbe = vbeMode(call.variables.get(Variable.VbeMode));
    const mode = VGA_MODES[vbe ? 0x13 : call.byte(Bda.VideoMode)] ?? text(80);
    this.columns = Math.max(call.word(Bda.Columns) & 0x1ff, 1);
    this.rows = call.byte(Bda.LastRow) + 1;
    this.isText = mode.kind === "text";
    this.isPlanar = mode.kind === "planar";
    this.base = vbe ? FRAMEBUFFER_BASE : mode.base + (mode.kind === "packed" ? 0 : page * call.word(Bda.PageBytes));
    this.bitsPerPixel = vbe?.bitsPerPixel ?? 8;
    this.cellBytes = this.isText ? 2 : this.isPlanar ? 1 : 8 * Math.ceil(this.bitsPerPixel / 8);
    this.cellLines = this.isText ? 1 : vbe ? 16 : mode.height;
  }

  /** The character and its attribute. */
  readCell(row: number, column: number): number {
    if (!this.isText) this.call.lacks("read a character in a graphics mode");
    return this.call.word(this.addressOf(row, column));
  }

  /** @param colour In a text mode it is the attribute, and undefined keeps the one that is there. */
  writeCell(row: number, column: number, character: number, colour: number | undefined): void {
    const address = this.addressOf(row * this.cellLines, column);
    if (this.isText)
      return this.call.write(address, Uint8Array.from(colour === undefined ? [character] : [character, colour]));
    const glyph = font(this.cellLines as 8 | 14 | 16).subarray(character * this.cellLines);
    const combines = this.isPlanar && ((colour ?? 0) & EXCLUSIVE_OR) !== 0;
    this.eachPlane((plane) => {
      for (let line = 0; line < this.cellLines; line++) {
        const at = this.addressOf(row * this.cellLines + line, column);
        const bytes = this.paint(glyph[line], colour ?? 7, plane);
        if (combines) bytes[0] ^= this.call.byte(at);
        this.call.write(at, bytes);
      }
    });
  }

  /** Moves a window's contents up, or down if `count` is negative. A count of 0 clears it. */
  scroll(window: Window, count: number, colour: number): void {
    const { call, cellLines } = this;
    const [bottom, right] = [Math.min(window.bottom, this.rows - 1), Math.min(window.right, this.columns - 1)];
    const [first, lines] = [window.top * cellLines, (bottom - window.top + 1) * cellLines];
    const length = (right - window.left + 1) * this.cellBytes;
    if (lines <= 0 || length <= 0) return;
    if (this.isText) call.pc.vga.beforeTextChange();
    const lineAt = (line: number): number => this.addressOf(first + line, window.left);
    this.eachPlane((plane) => {
      const cell = this.isText ? [SPACE, colour] : this.paint(0xff, colour, plane);
      const blank = new Uint8Array(length).map((_, index) => cell[index % cell.length]);
      const moved = Array.from({ length: lines }, (_, line) => {
        const source = line + count * cellLines;
        return count !== 0 && source >= 0 && source < lines ? call.read(lineAt(source), length) : blank;
      });
      moved.forEach((bytes, line) => call.write(lineAt(line), bytes));
    });
  }

  readPixel(x: number, y: number): number {
    if (!this.isPlanar) return this.call.byte(this.addressOf(y, x / 8));
    let colour = 0;
    this.eachPlane((plane) => (colour |= ((this.call.byte(this.addressOf(y, x >> 3)) >> (~x & 7)) & 1) << plane));
    return colour;
  }

  writePixel(x: number, y: number, colour: number): void {
    const { call } = this;
    if (!this.isPlanar) return call.write(this.addressOf(y, x / 8), Uint8Array.from(this.pixel(colour)));
    const [address, bit] = [this.addressOf(y, x >> 3), 0x80 >> (x & 7)];
    this.eachPlane((plane) => {
      const old = call.byte(address) & (colour & EXCLUSIVE_OR ? 0xff : ~bit);
      call.setByte(address, old ^ ((colour >> plane) & 1 ? bit : 0));
    });
  }

  private addressOf(line: number, column: number): number {
    return this.base + (line * this.columns + column) * this.cellBytes;
  }

  private eachPlane(visit: (plane: number) => void): void {
    if (!this.isPlanar) return visit(0);
    const select = (mask: number, plane: number): void => {
      this.call.output(SEQUENCER, MAP_MASK | (mask << 8), 2);
      this.call.output(GRAPHICS, READ_MAP | (plane << 8), 2);
    };
    for (let plane = 0; plane < 4; plane++) {
      select(1 << plane, plane);
      visit(plane);
    }
    select(15, 0);
  }

  /** Eight pixels on black. */
  private paint(bits: number, colour: number, plane: number): Uint8Array {
    if (this.isPlanar) return Uint8Array.of((colour >> plane) & 1 ? bits : 0);
    return Uint8Array.from([7, 6, 5, 4, 3, 2, 1, 0].flatMap((bit) => this.pixel((bits >> bit) & 1 ? colour : 0)));
  }

  /** With no palette, the four bits of a colour are the text screen's: intensity, red, green and blue. */
  private pixel(colour: number): number[] {
    const { bitsPerPixel } = this;
    if (bitsPerPixel === 8) return [colour];
    const [blue, green, red] = [1, 2, 4].map((bit) => (colour & bit ? 0xaa : 0) + (colour & 8 ? 0x55 : 0));
    if (bitsPerPixel >= 24) return [blue, green, red, 0].slice(0, bitsPerPixel / 8);
    const greenBits = bitsPerPixel - 10;
    const word = (blue >> 3) | ((green >> (8 - greenBits)) << 5) | ((red >> 3) << (5 + greenBits));
    return [word & 0xff, word >> 8];
  }
}
