/** Where the BIOS keeps things. All its state is in guest memory, and so in snapshots. */
import type { PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import { Bytes } from "../boot/bytes.js";

/** The BIOS data area, which guests read and write too. */
export enum Bda {
  SerialPorts = 0x400,
  ExtendedArea = 0x40e,
  Equipment = 0x410,
  MemorySize = 0x413,
  ShiftFlags = 0x417,
  KeyHead = 0x41a,
  KeyTail = 0x41c,
  KeyBuffer = 0x41e,
  FloppyStatus = 0x441,
  VideoMode = 0x449,
  Columns = 0x44a,
  PageBytes = 0x44c,
  PageStart = 0x44e,
  Cursors = 0x450,
  CursorShape = 0x460,
  Page = 0x462,
  CrtPort = 0x463,
  Ticks = 0x46c,
  Midnight = 0x470,
  DiskStatus = 0x474,
  DiskCount = 0x475,
  KeyBufferStart = 0x480,
  KeyBufferEnd = 0x482,
  LastRow = 0x484,
  CharacterHeight = 0x485,
  VideoControl = 0x487,
  KeyboardMode = 0x496,
  WaitCount = 0x49c,
  WaitActive = 0x4a0,
}

export const ROM_SEGMENT = 0xf000;
export const ROM_BASE = ROM_SEGMENT << 4;

/** Offsets in the ROM. The ACPI and MP tables and a loader's GDT come first. From E6F5 on, the PC/AT fixed the places. */
export enum Rom {
  Font16 = 0x2000,
  Font14 = 0x3000,
  Font8 = 0x4000,
  VideoTables = 0x5000,
  Variables = 0x6000,
  Code = 0xd000,
  Configuration = 0xe6f5,
  DisketteParameters = 0xefc7,
  LowFont8 = 0xfa6e,
  Reset = 0xfff0,
  Date = 0xfff5,
}

export function romPointer(offset: number): number {
  return ((ROM_SEGMENT << 16) | offset) >>> 0;
}

export const enum Variable {
  /** The VBE mode with its flags, or 0 in a VGA mode. */
  VbeMode,
  /** How often in a row INT 16h was asked for a key and had none. */
  EmptyPolls,
  /** The low word of the instruction count when it last had none. */
  LastEmptyPoll,
  /** Whether INT 16h has masked the timer while it waits. */
  TimerHeld,
  /** The letters of the drives that are still to be tried, the next in the low byte. */
  BootOrder,
  /** The sector of the CD's boot catalog, once the CD has been booted. */
  BootCatalog,
}

/** The BIOS's private words. They lie in the ROM's segment, since boot sectors put their stacks in the extended area. */
export class Variables {
  constructor(private readonly memory: PhysicalMemory) {}

  get(variable: Variable): number {
    return this.memory.readWord(ROM_BASE + Rom.Variables + 4 * variable);
  }

  set(variable: Variable, value: number): void {
    this.memory.write(ROM_BASE + Rom.Variables + 4 * variable, new Bytes().u32(value).done());
  }
}
