/** INT 10h, functions 0Bh and 10h: the attribute controller and the DAC. */
import type { BiosCall, Functions } from "./call.js";
import { Bda } from "./variables.js";

const [ATTRIBUTE_PORT, DAC_MASK, DAC_READ_INDEX, DAC_WRITE_INDEX, DAC_DATA] = [0x3c0, 0x3c6, 0x3c7, 0x3c8, 0x3c9];
const [MODE_CONTROL, OVERSCAN] = [0x10, 0x11];
const [BLINK, SHOWS_PICTURE] = [0x08, 0x20];
const PALETTE_AND_OVERSCAN = [...Array(16).keys(), OVERSCAN];

/** A read of the status register makes the next write to the attribute controller an index. */
function selectAttribute(call: BiosCall, index: number): void {
  call.input(call.word(Bda.CrtPort) + 6);
  call.output(ATTRIBUTE_PORT, index);
}

function readAttribute(call: BiosCall, index: number): number {
  selectAttribute(call, index | SHOWS_PICTURE);
  const value = call.input(ATTRIBUTE_PORT + 1);
  call.input(call.word(Bda.CrtPort) + 6);
  return value;
}

function writeAttribute(call: BiosCall, index: number, value: number): void {
  selectAttribute(call, index);
  call.output(ATTRIBUTE_PORT, value);
  call.output(ATTRIBUTE_PORT, SHOWS_PICTURE);
}

/** Red, green and blue for each. */
export function readColours(call: BiosCall, first: number, count: number): Uint8Array {
  call.output(DAC_READ_INDEX, first & 0xff);
  return new Uint8Array(3 * count).map(() => call.input(DAC_DATA));
}

export function writeColours(call: BiosCall, first: number, parts: Uint8Array): void {
  call.output(DAC_WRITE_INDEX, first & 0xff);
  for (const part of parts) call.output(DAC_DATA, part);
}

/** Function 0Bh, the CGA's: the background colour, or one of its two palettes. */
export function setCgaColours(call: BiosCall): void {
  const intensity = call.bl & 0x10;
  if (call.bh === 0) writeAttribute(call, 0, (call.bl & 7) | (call.bl & 8 ? 0x10 : 0));
  for (const index of [1, 2, 3]) {
    const old = readAttribute(call, index);
    writeAttribute(call, index, call.bh === 0 ? (old & ~0x10) | intensity : (old & ~1) | (call.bl & 1));
  }
}

/** By AL. */
export const PALETTE_FUNCTIONS: Functions = {
  0x00: (call) => writeAttribute(call, call.bl & 0x1f, call.bh),
  0x01: (call) => writeAttribute(call, OVERSCAN, call.bh),
  0x02: (call) =>
    call.read(call.esBase + call.dx, 17).forEach((value, at) => writeAttribute(call, PALETTE_AND_OVERSCAN[at], value)),
  0x03: (call) =>
    writeAttribute(call, MODE_CONTROL, (readAttribute(call, MODE_CONTROL) & ~BLINK) | (call.bl & 1 ? BLINK : 0)),
  0x07: (call) => (call.bh = readAttribute(call, call.bl & 0x1f)),
  0x08: (call) => (call.bh = readAttribute(call, OVERSCAN)),
  0x09: (call) =>
    call.write(
      call.esBase + call.dx,
      Uint8Array.from(PALETTE_AND_OVERSCAN, (index) => readAttribute(call, index)),
    ),
  0x10: (call) => writeColours(call, call.bl, Uint8Array.of(call.dh, call.ch, call.cl)),
  0x12: (call) => writeColours(call, call.bx, call.read(call.esBase + call.dx, 3 * Math.min(call.cx, 256))),
  0x15: (call) => ([call.dh, call.ch, call.cl] = readColours(call, call.bl, 1)),
  0x17: (call) => call.write(call.esBase + call.dx, readColours(call, call.bx, Math.min(call.cx, 256))),
  0x18: (call) => call.output(DAC_MASK, call.bl),
  0x19: (call) => (call.bl = call.input(DAC_MASK)),
};
