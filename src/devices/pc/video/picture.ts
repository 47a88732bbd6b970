/** What the monitor shows. Blinking things are on, and pixel panning is left out. */
import {
  Attribute,
  Crt,
  Dispi,
  DispiEnable,
  dispiPitch,
  Graphics,
  rowHeight,
  scanLines,
  Sequencer,
  SHIFT_256,
  showsText,
  startAddress,
  usesDispi,
  type VgaRegisters,
} from "./registers.js";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green and blue for each pixel, row by row. */
  readonly pixels: Uint8Array;
}

/** Gives a pixel as 0xRRGGBB. */
type Painter = (x: number, y: number) => number;

export function pictureSize(registers: VgaRegisters): { width: number; height: number } {
  const { dispi, crt } = registers;
  if (usesDispi(registers)) return { width: dispi[Dispi.Width], height: dispi[Dispi.Height] };
  const dots = (crt[Crt.HorizontalDisplayEnd] + 1) * characterWidth(registers);
  return { width: dots << halvesClock(registers), height: scanLines(registers) };
}

/** `memory` is all of video memory in a DISPI mode, and otherwise the four planes. */
export function drawPicture(registers: VgaRegisters, memory: Uint8Array): Picture {
  const { width, height } = pictureSize(registers);
  const painter = usesDispi(registers) ? dispiPainter : showsText(registers) ? textPainter : graphicsPainter;
  const paint = painter(registers, memory);
  const shift = usesDispi(registers) ? 0 : halvesClock(registers);
  const pixels = new Uint8Array(3 * width * height);
  for (let y = 0, next = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const colour = paint(x >> shift, y);
      pixels[next++] = colour >> 16;
      pixels[next++] = colour >> 8;
      pixels[next++] = colour;
    }
  }
  return { width, height, pixels };
}

function characterWidth(registers: VgaRegisters): number {
  return showsText(registers) && !(registers.sequencer[Sequencer.ClockingMode] & 1) ? 9 : 8;
}

function halvesClock({ sequencer }: VgaRegisters): number {
  return (sequencer[Sequencer.ClockingMode] >> 3) & 1;
}

/** Scales a field of so many bits to a byte. */
function widen(value: number, bits: number): number {
  const field = value & ((1 << bits) - 1);
  return (field << (8 - bits)) | (field >> (2 * bits - 8));
}

function dacColours({ palette, pixelMask, dispi }: VgaRegisters): number[] {
  const bits = dispi[Dispi.Enable] & DispiEnable.WideDac ? 8 : 6;
  return Array.from({ length: 256 }, (_, index) => {
    const [red, green, blue] = palette.subarray(3 * (index & pixelMask));
    return (widen(red, bits) << 16) | (widen(green, bits) << 8) | widen(blue, bits);
  });
}

/** Sixteen colours go through the attribute controller before the DAC. */
function attributeColours(registers: VgaRegisters): number[] {
  const { attribute } = registers;
  const dac = dacColours(registers);
  const select = attribute[Attribute.ColourSelect] << 4;
  const selected = attribute[Attribute.ModeControl] & 0x80 ? 0xf0 : 0xc0;
  return Array.from({ length: 16 }, (_, index) => {
    return dac[(attribute[index & attribute[Attribute.PlaneEnable]] & ~selected) | (select & selected)];
  });
}

function planarPixel(memory: Uint8Array, place: number, x: number): number {
  let colour = 0;
  for (let plane = 0; plane < 4; plane++) colour |= ((memory[place + plane] >> (7 - (x & 7))) & 1) << plane;
  return colour;
}

/** For each scan line, its row's address in a plane and its line within that row. Line Compare starts again at 0. */
function scanRows(registers: VgaRegisters): { address: number; line: number }[] {
  const { crt } = registers;
  const split =
    1 + (crt[Crt.LineCompare] | ((crt[Crt.Overflow] & 0x10) << 4) | ((crt[Crt.MaximumScanLine] & 0x40) << 3));
  const height = rowHeight(registers);
  return Array.from({ length: scanLines(registers) }, (_, y) => {
    const [start, lines] = y < split ? [startAddress(registers), y] : [0, y - split];
    const address = start + 2 * crt[Crt.Offset] * Math.floor(lines / height);
    return { address, line: (lines % height) >> (crt[Crt.MaximumScanLine] >> 7) };
  });
}

function textPainter(registers: VgaRegisters, planes: Uint8Array): Painter {
  const { crt, attribute, sequencer } = registers;
  const [colours, rows, width] = [attributeColours(registers), scanRows(registers), characterWidth(registers)];
  const maps = sequencer[Sequencer.CharacterMapSelect];
  const fonts = [((maps & 3) << 14) | ((maps & 0x10) << 9), ((maps & 0xc) << 12) | ((maps & 0x20) << 8)];
  const cursor = crt[Crt.CursorStart] & 0x20 ? -1 : (crt[Crt.CursorHigh] << 8) | crt[Crt.CursorLow];
  const backgrounds = attribute[Attribute.ModeControl] & 8 ? 7 : 15;
  return (x, y) => {
    const { address, line } = rows[y];
    const cell = (address + Math.floor(x / width)) & 0x3fff;
    const [code, style] = [planes[4 * cell], planes[4 * cell + 1]];
    const dots = planes[4 * (fonts[(style >> 3) & 1] + 32 * code + line) + 2];
    // The ninth dot repeats the eighth in the characters that draw lines.
    const ninth = attribute[Attribute.ModeControl] & 4 && code >> 5 === 6 ? dots & 1 : 0;
    const isCursor = cell === cursor && line >= (crt[Crt.CursorStart] & 31) && line <= (crt[Crt.CursorEnd] & 31);
    const isLit = isCursor || ((dots << 1) | ninth) & (0x100 >> (x % width));
    return colours[isLit ? style & 15 : (style >> 4) & backgrounds];
  };
}

function graphicsPainter(registers: VgaRegisters, planes: Uint8Array): Painter {
  const rows = scanRows(registers);
  const place = (x: number, y: number): number => 4 * ((rows[y].address + (x >> 3)) & 0xffff);
  if (registers.graphics[Graphics.Mode] & SHIFT_256) {
    const colours = dacColours(registers);
    return (x, y) => colours[planes[place(x, y) + ((x >> 1) & 3)]];
  }
  const colours = attributeColours(registers);
  return (x, y) => colours[planarPixel(planes, place(x, y), x)];
}

function dispiPainter(registers: VgaRegisters, memory: Uint8Array): Painter {
  const { dispi } = registers;
  const [bits, pitch] = [dispi[Dispi.BitsPerPixel], dispiPitch(registers)];
  const colours = bits === 4 ? attributeColours(registers) : dacColours(registers);
  return (screenX, y) => {
    const [x, line] = [screenX + dispi[Dispi.XOffset], (y + dispi[Dispi.YOffset]) * pitch];
    if (bits === 4) return colours[planarPixel(memory, line + 4 * (x >> 3), x)];
    const place = line + x * ((bits + 1) >> 3);
    if (bits === 8) return colours[memory[place]];
    const word = memory[place] | (memory[place + 1] << 8);
    if (bits >= 24) return word | (memory[place + 2] << 16);
    const greenBits = bits - 10;
    return (widen(word >> (5 + greenBits), 5) << 16) | (widen(word >> 5, greenBits) << 8) | widen(word, 5);
  };
}
