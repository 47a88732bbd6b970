/** What a VGA BIOS puts in the registers for the standard modes. */
import type { VgaRegisters } from "./registers.js";

interface StandardMode {
  readonly miscellaneous: number;
  /** Each register of the group in turn, in hexadecimal. */
  readonly sequencer: string;
  readonly crt: string;
  readonly graphics: string;
  readonly attribute: string;
}

const SIXTEEN_COLOURS = "00 01 02 03 04 05 14 07 38 39 3a 3b 3c 3d 3e 3f";

const TEXT_80: StandardMode = {
  miscellaneous: 0x67,
  sequencer: "03 00 03 00 02",
  crt: "5f 4f 50 82 55 81 bf 1f 00 4f 0d 0e 00 00 00 00 9c 8e 8f 28 1f 96 b9 a3 ff",
  graphics: "00 00 00 00 00 10 0e 0f ff",
  attribute: `${SIXTEEN_COLOURS} 0c 00 0f 08 00`,
};
const TEXT_40: StandardMode = {
  ...TEXT_80,
  sequencer: "03 08 03 00 02",
  crt: "2d 27 28 90 2b a0 bf 1f 00 4f 0d 0e 00 00 00 00 9c 8e 8f 14 1f 96 b9 a3 ff",
};
const PLANAR: StandardMode = {
  miscellaneous: 0xe3,
  sequencer: "03 01 0f 00 06",
  crt: "5f 4f 50 82 54 80 0b 3e 00 40 00 00 00 00 00 00 ea 8c df 28 00 e7 04 e3 ff",
  graphics: "00 00 00 00 00 00 05 0f ff",
  attribute: `${SIXTEEN_COLOURS} 01 00 0f 00 00`,
};

const MODES: Readonly<Record<number, StandardMode | undefined>> = {
  0x00: TEXT_40,
  0x01: TEXT_40,
  0x02: TEXT_80,
  0x03: TEXT_80,
  0x07: {
    ...TEXT_80,
    miscellaneous: 0x66,
    graphics: "00 00 00 00 00 10 0a 0f ff",
    attribute: "00 07 07 07 07 07 07 07 00 3f 3f 3f 3f 3f 3f 3f 0e 00 0f 08 00",
  },
  0x0d: {
    ...PLANAR,
    miscellaneous: 0x63,
    sequencer: "03 09 0f 00 06",
    crt: "2d 27 28 90 2b 80 bf 1f 00 c0 00 00 00 00 00 00 9c 8e 8f 14 00 96 b9 e3 ff",
  },
  0x0e: {
    ...PLANAR,
    miscellaneous: 0x63,
    crt: "5f 4f 50 82 54 80 bf 1f 00 c0 00 00 00 00 00 00 9c 8e 8f 28 00 96 b9 e3 ff",
  },
  0x10: {
    ...PLANAR,
    miscellaneous: 0xa3,
    crt: "5f 4f 50 82 54 80 bf 1f 00 40 00 00 00 00 00 00 83 85 5d 28 0f 63 ba e3 ff",
  },
  0x11: { ...PLANAR, attribute: `${"00 3f ".repeat(8)}01 00 0f 00 00` },
  0x12: PLANAR,
  0x13: {
    miscellaneous: 0x63,
    sequencer: "03 01 0f 00 0e",
    crt: "5f 4f 50 82 54 80 bf 1f 00 41 00 00 00 00 00 00 9c 8e 8f 28 40 96 b9 a3 ff",
    graphics: "00 00 00 00 00 40 05 0f ff",
    attribute: "00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f 41 00 0f 00 00",
  },
};

const GREYS = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
/** The levels of each circle of 24 hues: three saturations at each of three intensities. */
const CIRCLES = [
  [0, 16, 31, 47, 63],
  [31, 39, 47, 55, 63],
  [45, 49, 54, 58, 63],
  [0, 7, 14, 21, 28],
  [14, 17, 21, 24, 28],
  [20, 22, 24, 26, 28],
  [0, 4, 8, 12, 16],
  [8, 10, 12, 14, 16],
  [11, 12, 13, 15, 16],
];

function bytesOf(text: string): number[] {
  return text.split(" ").map((byte) => parseInt(byte, 16));
}

/** The EGA's six bits are rgbRGB: a third and two thirds of each primary. */
function egaColour(bits: number): number[] {
  return [2, 1, 0].map((bit) => 42 * ((bits >> bit) & 1) + 21 * ((bits >> (bit + 3)) & 1));
}

function circle(levels: readonly number[]): number[] {
  const level = (step: number): number => levels[Math.max(0, Math.min(4, step % 24, 16 - (step % 24)))];
  return Array.from({ length: 24 }, (_, hue) => [level(hue), level(hue + 16), level(hue + 8)]).flat();
}

function paletteOf(mode: number): number[] {
  if (mode !== 0x13) return Array.from({ length: 64 }, (_, bits) => egaColour(bits)).flat();
  const greys = GREYS.flatMap((grey) => [grey, grey, grey]);
  return [...bytesOf(SIXTEEN_COLOURS).flatMap(egaColour), ...greys, ...CIRCLES.flatMap(circle)];
}

/** False if there is no such mode. */
export function loadMode(registers: VgaRegisters, number: number): boolean {
  const mode = MODES[number];
  if (!mode) return false;
  registers.miscellaneous = mode.miscellaneous;
  for (const group of ["sequencer", "crt", "graphics", "attribute"] as const)
    registers[group].set(bytesOf(mode[group]));
  registers.palette.fill(0).set(paletteOf(number));
  registers.pixelMask = 0xff;
  return true;
}
