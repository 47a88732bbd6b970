/** The modes of the linear framebuffer, and the structures of VBE 3.0 that describe them. */
import { FRAMEBUFFER_BASE, VIDEO_MEMORY_BYTES } from "../../../devices/pc/video/vga.js";
import { Bytes } from "../boot/bytes.js";
import { WINDOW_FUNCTION } from "./rom.js";
import { Rom, romPointer } from "./variables.js";

export interface VbeMode {
  readonly number: number;
  readonly width: number;
  readonly height: number;
  readonly bitsPerPixel: number;
}

const DEPTHS = [8, 15, 16, 24, 32];

/** A width, a height, and a mode number for each of DEPTHS, or 0. Those above 11Bh are QEMU's, which boot code hard-wires. */
// prettier-ignore
const RESOLUTIONS = [
  [ 320,  200, 0x146, 0x10d, 0x10e, 0x10f, 0x140],
  [ 640,  400, 0x100,     0,     0,     0, 0x141],
  [ 640,  480, 0x101, 0x110, 0x111, 0x112, 0x142],
  [ 800,  600, 0x103, 0x113, 0x114, 0x115, 0x143],
  [1024,  768, 0x105, 0x116, 0x117, 0x118, 0x144],
  [1152,  864, 0x148, 0x149, 0x14a, 0x14b, 0x14c],
  [1280,  720,     0,     0, 0x18d, 0x18e, 0x18f],
  [1280,  768,     0,     0, 0x175, 0x176, 0x177],
  [1280,  800,     0,     0, 0x178, 0x179, 0x17a],
  [1280,  960,     0,     0, 0x17b, 0x17c, 0x17d],
  [1280, 1024, 0x107, 0x119, 0x11a, 0x11b, 0x145],
  [1400, 1050,     0,     0, 0x181, 0x182, 0x183],
  [1440,  900,     0,     0, 0x17e, 0x17f, 0x180],
  [1600,  900,     0,     0, 0x193, 0x194, 0x195],
  [1600, 1200, 0x11c, 0x11d, 0x11e, 0x11f, 0x147],
  [1680, 1050,     0,     0, 0x184, 0x185, 0x186],
  [1920, 1080,     0,     0, 0x190, 0x191, 0x192],
  [1920, 1200,     0,     0, 0x187, 0x188, 0x189],
  [2560, 1440,     0,     0, 0x196, 0x197, 0x198],
  [2560, 1600,     0,     0, 0x18a, 0x18b, 0x18c],
];

export const VBE_MODES: readonly VbeMode[] = RESOLUTIONS.flatMap(([width, height, ...numbers]) =>
  numbers.map((number, index) => ({ number, width, height, bitsPerPixel: DEPTHS[index] })),
)
  .filter(({ number }) => number !== 0)
  .sort((one, other) => one.number - other.number);

export const MODE_NUMBER = 0x1ff;
export const USES_FRAMEBUFFER = 0x4000;
const VENDOR = "Lookaside\0";

export function vbeMode(number: number): VbeMode | undefined {
  return VBE_MODES.find((mode) => mode.number === (number & MODE_NUMBER));
}

export function pitchOf({ width, bitsPerPixel }: VbeMode): number {
  return width * Math.ceil(bitsPerPixel / 8);
}

/** The size and the position of red, green, blue and the spare bits. */
export function colourFields({ bitsPerPixel }: VbeMode): number[] {
  if (bitsPerPixel === 8) return [0, 0, 0, 0, 0, 0, 0, 0];
  if (bitsPerPixel === 15) return [5, 10, 5, 5, 5, 0, 1, 15];
  if (bitsPerPixel === 16) return [5, 11, 6, 5, 5, 0, 0, 0];
  return [8, 16, 8, 8, 8, 0, ...(bitsPerPixel === 32 ? [8, 24] : [0, 0])];
}

/** What the controller's information points at. It belongs at Rom.VideoTables. */
export function videoTables(): Uint8Array {
  return new Bytes()
    .text(VENDOR)
    .u16(...VBE_MODES.map(({ number }) => number), 0xffff)
    .done();
}

/** VbeInfoBlock, without the 256 bytes that only a caller of version 2 has room for. */
export function controllerInformation(): Uint8Array {
  const vendor = romPointer(Rom.VideoTables);
  return new Bytes()
    .text("VESA")
    .u16(0x300)
    .u32(vendor, 1, vendor + VENDOR.length) // the DAC can take 8 bits
    .u16(VIDEO_MEMORY_BYTES >> 16, 0)
    .u32(vendor, vendor, vendor)
    .align(256)
    .done();
}

/** ModeInfoBlock. */
export function modeInformation(mode: VbeMode): Uint8Array {
  const { width, height, bitsPerPixel } = mode;
  const pitch = pitchOf(mode);
  const spareImages = Math.min(Math.floor(VIDEO_MEMORY_BYTES / (Math.ceil((pitch * height) / 0x10000) << 16)), 256) - 1;
  return new Bytes()
    .u16(0xbb) // supported, colour, graphics, not VGA, with a linear framebuffer
    .u8(7, 0) // window A can be moved, read and written
    .u16(64, 64, 0xa000, 0)
    .u32(WINDOW_FUNCTION)
    .u16(pitch, width, height)
    .u8(8, 16, 1, bitsPerPixel, 1, bitsPerPixel === 8 ? 4 : 6, 0, spareImages, 1) // packed pixels or direct colour
    .u8(...colourFields(mode), bitsPerPixel === 32 ? 2 : 0)
    .u32(FRAMEBUFFER_BASE, 0)
    .u16(0, pitch)
    .u8(0, 0, ...colourFields(mode))
    .align(256)
    .done();
}

/** EDID 1.4, for a monitor that prefers 1280 by 800, as QEMU's does. */
export function monitorIdentification(): Uint8Array {
  const edid = new Bytes()
    .u8(0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0)
    .u8(0x31, 0x73, 0, 0, 0, 0, 0, 0, 1, 10, 1, 4) // the maker "LKS", the year 2000, the version
    .u8(0xa5, 32, 20, 120, 0x06) // digital, the size in cm, gamma 2.2, sRGB and a preferred timing
    .u8(0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54) // sRGB's primaries
    .u8(0x21, 0x08, 0) // 640 by 480, 800 by 600 and 1024 by 768
    .u16(...new Array<number>(8).fill(0x0101))
    .u16(7100) // 71 MHz
    .u8(0x00, 160, 0x50, 0x20, 23, 0x30, 48, 32, 0x36, 0, 0x40, 200, 0x10, 0, 0, 0x1a); // 500h by 320h, and the blanking
  for (let unused = 0; unused < 3; unused++) edid.u8(0, 0, 0, 0x10, ...new Array<number>(14).fill(0));
  return edid.u8(0, 0).checksum(127).done();
}
