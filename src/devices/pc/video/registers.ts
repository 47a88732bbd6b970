/** The VGA's registers, by the names of IBM's technical reference, and the Bochs display interface (DISPI) beside them. */

export const FRAMEBUFFER_BASE = 0xfd000000;
export const VIDEO_MEMORY_BYTES = 16 * 2 ** 20;

export const enum Sequencer {
  ClockingMode = 1,
  MapMask,
  CharacterMapSelect,
  MemoryMode,
}

export const enum Graphics {
  SetReset,
  EnableSetReset,
  ColourCompare,
  DataRotate,
  ReadMapSelect,
  Mode,
  Miscellaneous,
  ColourDontCare,
  BitMask,
}

export const enum Crt {
  HorizontalDisplayEnd = 0x01,
  Overflow = 0x07,
  MaximumScanLine = 0x09,
  CursorStart,
  CursorEnd,
  StartAddressHigh,
  StartAddressLow,
  CursorHigh,
  CursorLow,
  VerticalRetraceEnd = 0x11,
  VerticalDisplayEnd,
  Offset,
  LineCompare = 0x18,
}

export const enum Attribute {
  ModeControl = 0x10,
  PlaneEnable = 0x12,
  ColourSelect = 0x14,
}

export const enum Dispi {
  Id,
  Width,
  Height,
  BitsPerPixel,
  Enable,
  Bank,
  VirtualWidth,
  VirtualHeight,
  XOffset,
  YOffset,
  VideoMemory,
}

export const enum DispiEnable {
  Enabled = 0x01,
  Capabilities = 0x02,
  WideDac = 0x20,
  Linear = 0x40,
  KeepMemory = 0x80,
}

/** In the sequencer's Memory Mode register. */
export const SEQUENTIAL = 4;
export const CHAIN_4 = 8;
/** In the graphics controller's Mode register. */
export const SHIFT_256 = 0x40;

export class VgaRegisters {
  miscellaneous = 0;
  sequencer = new Uint8Array(8);
  graphics = new Uint8Array(16);
  crt = new Uint8Array(0x19);
  attribute = new Uint8Array(0x15);
  /** Red, green and blue for each of 256 colours. */
  palette = new Uint8Array(768);
  pixelMask = 0xff;
  dispi = new Uint16Array(Dispi.VideoMemory + 1);
}

export function usesDispi({ dispi }: VgaRegisters): boolean {
  return (dispi[Dispi.Enable] & DispiEnable.Enabled) !== 0;
}

export function showsText(registers: VgaRegisters): boolean {
  return !usesDispi(registers) && !(registers.graphics[Graphics.Miscellaneous] & 1);
}

export function startAddress({ crt }: VgaRegisters): number {
  return (crt[Crt.StartAddressHigh] << 8) | crt[Crt.StartAddressLow];
}

export function scanLines({ crt }: VgaRegisters): number {
  const overflow = crt[Crt.Overflow];
  return 1 + (crt[Crt.VerticalDisplayEnd] | ((overflow & 2) << 7) | ((overflow & 0x40) << 3));
}

/** How many scan lines show one row of characters or of pixels. */
export function rowHeight({ crt }: VgaRegisters): number {
  return ((crt[Crt.MaximumScanLine] & 31) + 1) << (crt[Crt.MaximumScanLine] >> 7);
}

/** The bytes from one line of a DISPI mode to the next. */
export function dispiPitch({ dispi }: VgaRegisters): number {
  const bits = dispi[Dispi.BitsPerPixel];
  return (dispi[Dispi.VirtualWidth] * (bits === 15 ? 16 : bits)) / 8;
}
