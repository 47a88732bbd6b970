/** The Bochs display interface, with the limits of QEMU's standard VGA. */
import {
  CHAIN_4,
  Dispi,
  DispiEnable,
  dispiPitch,
  Graphics,
  SEQUENTIAL,
  Sequencer,
  SHIFT_256,
  usesDispi,
  type VgaRegisters,
  VIDEO_MEMORY_BYTES,
} from "./registers.js";

const [FIRST_ID, LATEST_ID] = [0xb0c0, 0xb0c5];
const [MAX_WIDTH, MAX_HEIGHT] = [16000, 12000];
const DEPTHS = [4, 8, 15, 16, 24, 32];
const BANKS = VIDEO_MEMORY_BYTES >> 16;

export function readDispi({ dispi }: VgaRegisters, index: Dispi): number {
  if (index === Dispi.Id) return dispi[index] || LATEST_ID;
  if (index === Dispi.VideoMemory) return BANKS;
  const givesMost = dispi[Dispi.Enable] & DispiEnable.Capabilities && index <= Dispi.BitsPerPixel;
  return givesMost ? [MAX_WIDTH, MAX_HEIGHT, 32][index - Dispi.Width] : (dispi[index] ?? 0);
}

export function writeDispi(registers: VgaRegisters, index: Dispi, value: number): void {
  const { dispi } = registers;
  if (index === Dispi.VirtualHeight || (index === Dispi.Id && (value < FIRST_ID || value > LATEST_ID))) return;
  if (index === Dispi.Enable && value & DispiEnable.Enabled && !usesDispi(registers)) {
    dispi[Dispi.VirtualWidth] = dispi[Dispi.XOffset] = dispi[Dispi.YOffset] = 0;
  }
  dispi[index] = index === Dispi.Bank ? value % BANKS : value;
  if (!usesDispi(registers) || index === Dispi.Bank) return;
  fitToMemory(registers);
  openWindow(registers);
}

function fitToMemory(registers: VgaRegisters): void {
  const { dispi } = registers;
  if (!DEPTHS.includes(dispi[Dispi.BitsPerPixel])) dispi[Dispi.BitsPerPixel] = 8;
  const width = (dispi[Dispi.Width] = Math.min(dispi[Dispi.Width] & ~7 || 8, MAX_WIDTH));
  dispi[Dispi.VirtualWidth] = Math.max(width, Math.min(dispi[Dispi.VirtualWidth] & ~7, MAX_WIDTH));
  const lines = Math.floor(VIDEO_MEMORY_BYTES / dispiPitch(registers));
  const height = (dispi[Dispi.Height] = Math.min(dispi[Dispi.Height] || 1, MAX_HEIGHT, lines));
  dispi[Dispi.VirtualHeight] = lines;
  dispi[Dispi.XOffset] = Math.min(dispi[Dispi.XOffset], MAX_WIDTH);
  if (dispi[Dispi.YOffset] + height > lines) dispi[Dispi.YOffset] = 0;
}

/** A bank of 64K appears at PA 0xa0000: as planes with four bits for each pixel, and otherwise as plain bytes. */
function openWindow({ dispi, graphics, sequencer }: VgaRegisters): void {
  const isPlanar = dispi[Dispi.BitsPerPixel] === 4;
  graphics[Graphics.Miscellaneous] = (graphics[Graphics.Miscellaneous] & ~0x0c) | 5;
  graphics[Graphics.Mode] = (graphics[Graphics.Mode] & ~0x70) | (isPlanar ? 0 : SHIFT_256);
  sequencer[Sequencer.MemoryMode] = 2 | SEQUENTIAL | (isPlanar ? 0 : CHAIN_4);
  if (!isPlanar) sequencer[Sequencer.MapMask] = 15;
}
