/** INT 10h, function 4Fh: VESA BIOS Extension Core Functions 3.0, on the Bochs display interface. */
import { VIDEO_MEMORY_BYTES } from "../../../devices/pc/video/vga.js";
import { Bytes } from "../boot/bytes.js";
import type { BiosCall, Pc } from "./call.js";
import { readColours, writeColours } from "./palette.js";
import { VGA_MODES } from "./screen.js";
import { Bda, Rom, ROM_BASE, Variable, Variables } from "./variables.js";
import {
  controllerInformation,
  MODE_NUMBER,
  modeInformation,
  monitorIdentification,
  USES_FRAMEBUFFER,
  type VbeMode,
  vbeMode,
  videoTables,
} from "./vbe-modes.js";
import { describeMode, setVgaMode } from "./video-mode.js";

const [SUCCESS, FAILURE, NOT_SUPPORTED] = [0x004f, 0x014f, 0x0100];
const KEEPS_MEMORY = 0x8000;
const [INDEX_PORT, DATA_PORT] = [0x1ce, 0x1cf];
const WIDE_DAC = 0x20;

const enum Dispi {
  BitsPerPixel = 3,
  Enable,
  Bank,
  VirtualWidth,
  XOffset = 8,
  YOffset,
}

function readRegister(call: BiosCall, index: Dispi): number {
  call.output(INDEX_PORT, index, 2);
  return call.input(DATA_PORT, 2);
}

function writeRegister(call: BiosCall, index: Dispi, value: number): void {
  call.output(INDEX_PORT, index, 2);
  call.output(DATA_PORT, value, 2);
}

/** @param flags The mode's number with its flags, as function 3 gives it back. */
export function setVbeMode({ vga, core }: Pc, { width, height, bitsPerPixel }: VbeMode, flags: number): void {
  vga.setFramebuffer(width, height, bitsPerPixel, (flags & KEEPS_MEMORY) === 0);
  new Variables(core.engine.memory).set(Variable.VbeMode, flags);
}

export function moveWindow(call: BiosCall): boolean {
  // The function is invalid in a mode that uses the linear framebuffer.
  if (call.variables.get(Variable.VbeMode) & USES_FRAMEBUFFER) return false;
  if (call.bl !== 0 || call.bh > 1 || (call.bh === 0 && call.dx >= VIDEO_MEMORY_BYTES >> 16)) return false;
  if (call.bh === 0) writeRegister(call, Dispi.Bank, call.dx);
  else call.dx = readRegister(call, Dispi.Bank);
  return true;
}

function scanLineLength(call: BiosCall): boolean {
  if (call.variables.get(Variable.VbeMode) === 0 || call.bl > 3) return false;
  const bytes = Math.ceil(readRegister(call, Dispi.BitsPerPixel) / 8) || 1;
  if (call.bl === 0 || call.bl === 2)
    writeRegister(call, Dispi.VirtualWidth, call.bl === 0 ? call.cx : Math.ceil(call.cx / bytes));
  call.cx = readRegister(call, Dispi.VirtualWidth);
  call.bx = call.cx * bytes;
  call.dx = Math.min(VIDEO_MEMORY_BYTES / (call.cx * bytes), 0xffff);
  return true;
}

function displayStart(call: BiosCall): boolean {
  if (call.bl === 1) [call.cx, call.dx] = [readRegister(call, Dispi.XOffset), readRegister(call, Dispi.YOffset)];
  else if (call.bl & 0x7f) return false;
  else {
    writeRegister(call, Dispi.XOffset, call.cx);
    writeRegister(call, Dispi.YOffset, call.dx);
  }
  return true;
}

/** Each entry is blue, green, red and a spare byte. */
function paletteData(call: BiosCall): boolean {
  const [address, first, count] = [call.esBase + call.di, call.dx, call.cx];
  if (first + count > 256 || (call.bl & 0x7f) > 1) return false;
  for (let index = 0; index < count; index++) {
    const at = address + 4 * index;
    if (call.bl === 1) call.write(at, Uint8Array.of(...readColours(call, first + index, 1).reverse(), 0));
    else writeColours(call, first + index, call.read(at, 3).reverse());
  }
  return true;
}

/** Each says whether it succeeded. */
const FUNCTIONS: Readonly<Record<number, ((call: BiosCall) => boolean) | undefined>> = {
  0x00(call) {
    const address = call.esBase + call.di;
    const isVersion2 = new TextDecoder().decode(call.read(address, 4)) === "VBE2";
    call.pc.core.engine.memory.write(ROM_BASE + Rom.VideoTables, videoTables());
    call.write(
      address,
      new Bytes()
        .append(controllerInformation())
        .align(isVersion2 ? 512 : 256)
        .done(),
    );
    return true;
  },
  0x01(call) {
    const mode = vbeMode(call.cx);
    if (mode) call.write(call.esBase + call.di, modeInformation(mode));
    return mode !== undefined;
  },
  0x02(call) {
    const [number, mode] = [call.bx & MODE_NUMBER, vbeMode(call.bx)];
    if (VGA_MODES[number]) setVgaMode(call, number, (call.bx & KEEPS_MEMORY) === 0);
    else if ([0x6a, 0x102, 0x104, 0x106].includes(number)) call.lacks("a VBE mode with 16 colours");
    else if (!mode) return false;
    else {
      describeMode(call, 0xff, { columns: mode.width >> 3, rows: mode.height >> 4, height: 16, pageBytes: 0 });
      setVbeMode(call.pc, mode, call.bx);
    }
    return true;
  },
  0x03(call) {
    call.bx = call.variables.get(Variable.VbeMode) || call.byte(Bda.VideoMode);
    return true;
  },
  0x04: (call) => call.lacks("save or restore the video state"),
  0x05: moveWindow,
  0x06: scanLineLength,
  0x07: displayStart,
  0x08(call) {
    const others = readRegister(call, Dispi.Enable) & ~WIDE_DAC;
    if (call.bl === 0) writeRegister(call, Dispi.Enable, others | (call.bh >= 8 ? WIDE_DAC : 0));
    call.bh = readRegister(call, Dispi.Enable) & WIDE_DAC ? 8 : 6;
    return call.bl <= 1;
  },
  0x09: paletteData,
  0x15(call) {
    // The display data channel: DDC2, at a second for each block.
    if (call.bl === 0) call.bx = 0x0102;
    else if (call.bl === 1 && call.dx === 0) call.write(call.esBase + call.di, monitorIdentification());
    else return false;
    return true;
  },
};

/** The other functions are optional, and AL tells a caller that they are not there. */
export function vbeService(call: BiosCall): void {
  const service = FUNCTIONS[call.al];
  call.ax = !service ? NOT_SUPPORTED : service(call) ? SUCCESS : FAILURE;
}
