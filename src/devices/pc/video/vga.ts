import { UnsupportedError } from "../../../common/errors.js";
import type { Device, PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import { PlainDevice, type PortDevice, type WidePortDevice } from "../ports.js";
import { readDispi, writeDispi } from "./dispi.js";
import { loadMode } from "./modes.js";
import { drawPicture, type Picture, pictureSize } from "./picture.js";
import {
  Crt,
  Dispi,
  DispiEnable,
  dispiPitch,
  FRAMEBUFFER_BASE,
  Graphics,
  showsText,
  usesDispi,
  VgaRegisters,
  VIDEO_MEMORY_BYTES,
} from "./registers.js";
import { textRows } from "./text.js";
import { VideoWindow } from "./window.js";

export { FRAMEBUFFER_BASE, VIDEO_MEMORY_BYTES };
export const VGA_PORTS = 0x3b0;
export const DISPI_PORTS = 0x1ce;

/** By their colour addresses. */
const enum Port {
  AttributeAddress = 0x3c0,
  AttributeData,
  MiscellaneousWrite,
  SequencerAddress = 0x3c4,
  SequencerData,
  PixelMask,
  DacReadAddress,
  DacWriteAddress,
  DacData,
  FeatureRead,
  MiscellaneousRead = 0x3cc,
  GraphicsAddress = 0x3ce,
  GraphicsData,
  CrtAddress = 0x3d4,
  CrtData,
  Status = 0x3da,
}

const SEQUENCER_BITS = [0x03, 0x3d, 0x0f, 0x3f, 0x0e, 0, 0, 0xff];
const GRAPHICS_BITS = [0x0f, 0x0f, 0x0f, 0x1f, 0x03, 0x7b, 0x0f, 0x0f, 0xff];
/** Where QEMU's second base address register shows the ports. */
const [MAPPED_PORTS, MAPPED_DISPI] = [0x400, 0x500];

/** Follows the text screen. */
export interface TextObserver {
  /** What is on the screen may be about to go. */
  beforeChange(): void;
  beforeScroll(): void;
  /** Something may have been written. */
  touched(): void;
}

/** QEMU's standard VGA. It starts in mode 3. */
export class Vga extends PlainDevice implements PortDevice {
  readonly window: VideoWindow;
  observer: TextObserver | undefined;
  protected state = {
    registers: new VgaRegisters(),
    addresses: { attribute: 0x20, sequencer: 0, graphics: 0, crt: 0, dispi: 0, dacRead: 0, dacWrite: 0 },
    awaitsAttributeData: false,
    isReadingDac: false,
    /** The DAC takes a colour once it has all three parts. */
    colour: [] as number[],
    features: 0,
    retrace: false,
  };

  readonly dispiPorts: WidePortDevice = {
    read: (port) => {
      const { addresses, registers } = this.state;
      return port === DISPI_PORTS ? addresses.dispi : readDispi(registers, addresses.dispi);
    },
    write: (port, _, value) => {
      if (port === DISPI_PORTS) this.state.addresses.dispi = value & 0xffff;
      else this.writeDispi(this.state.addresses.dispi, value & 0xffff);
    },
  };

  readonly mappedRegisters: Device = {
    name: "VGA registers",
    read: (offset, data) => data.forEach((_, byte) => (data[byte] = this.readMapped(offset + byte))),
    write: (offset, data) => {
      if (offset >> 5 === MAPPED_DISPI >> 5) this.writeDispi((offset & 31) >> 1, data[0] | ((data.at(1) ?? 0) << 8));
      else if (offset >> 5 === MAPPED_PORTS >> 5) {
        data.forEach((value, byte) => this.write(Port.AttributeAddress + (offset & 31) + byte, value));
      }
    },
  };

  constructor(private readonly memory: PhysicalMemory) {
    super();
    this.window = new VideoWindow(memory, () => this.state.registers);
    this.setMode(3);
  }

  /** Undefined in a graphics mode. */
  get rows(): string[] | undefined {
    const { text } = this.window;
    return text && textRows(this.state.registers, text);
  }

  /** The bytes from one row of text to the next. */
  get textPitch(): number {
    return 4 * this.state.registers.crt[Crt.Offset];
  }

  /** Undefined in a text mode. */
  get graphicsSize(): { width: number; height: number } | undefined {
    return showsText(this.state.registers) ? undefined : pictureSize(this.state.registers);
  }

  picture(): Picture {
    const { registers } = this.state;
    const memory = usesDispi(registers) ? this.memory.read(FRAMEBUFFER_BASE, VIDEO_MEMORY_BYTES) : this.window.planes;
    return drawPicture(registers, memory);
  }

  /** For the BIOS: false if there is no such mode. */
  setMode(mode: number, clear = true): boolean {
    const { registers } = this.state;
    this.beforeTextChange();
    if (!loadMode(registers, mode)) return false;
    registers.dispi[Dispi.Enable] = 0;
    this.window.update();
    if (clear) this.window.clear();
    if (showsText(registers)) this.window.loadFont();
    return true;
  }

  /** For the BIOS. */
  setFramebuffer(width: number, height: number, bitsPerPixel: number, clear = true): void {
    this.setMode(bitsPerPixel === 4 ? 0x12 : 0x13, false);
    this.writeDispi(Dispi.Width, width);
    this.writeDispi(Dispi.Height, height);
    this.writeDispi(Dispi.BitsPerPixel, bitsPerPixel);
    this.setBank(0);
    this.writeDispi(Dispi.Enable, DispiEnable.Enabled | DispiEnable.Linear | (clear ? 0 : DispiEnable.KeepMemory));
  }

  setBank(bank: number): void {
    this.writeDispi(Dispi.Bank, bank);
  }

  /** For the BIOS, whose stores reach no device: call it before text is scrolled or cleared. */
  beforeTextChange(): void {
    this.observer?.touched();
    this.observer?.beforeScroll();
  }

  read(address: number): number {
    const { state } = this;
    const { registers, addresses } = state;
    switch (this.decode(address)) {
      case Port.AttributeAddress:
        return addresses.attribute;
      case Port.AttributeData:
        return registers.attribute[addresses.attribute & 31] ?? 0;
      case Port.SequencerAddress:
        return addresses.sequencer;
      case Port.SequencerData:
        return registers.sequencer[addresses.sequencer];
      case Port.PixelMask:
        return registers.pixelMask;
      case Port.DacReadAddress:
        return state.isReadingDac ? 3 : 0;
      case Port.DacWriteAddress:
        return addresses.dacWrite;
      case Port.DacData:
        return registers.palette[addresses.dacRead++ % registers.palette.length];
      case Port.FeatureRead:
        return state.features;
      case Port.MiscellaneousRead:
        return registers.miscellaneous;
      case Port.GraphicsAddress:
        return addresses.graphics;
      case Port.GraphicsData:
        return registers.graphics[addresses.graphics];
      case Port.CrtAddress:
        return addresses.crt;
      case Port.CrtData:
        return registers.crt[addresses.crt] ?? 0;
      case Port.Status:
        // As on QEMU, every other read finds a retrace, so that a wait for one ends at once.
        state.awaitsAttributeData = false;
        state.retrace = !state.retrace;
        return state.retrace ? 9 : 0;
      default:
        return this.decode(address) === undefined ? 0xff : 0;
    }
  }

  write(address: number, value: number): void {
    const { state } = this;
    const { registers, addresses } = state;
    switch (this.decode(address)) {
      case Port.AttributeAddress:
        return this.writeAttribute(value);
      case Port.MiscellaneousWrite:
        return void (registers.miscellaneous = value & ~0x10);
      case Port.SequencerAddress:
        return void (addresses.sequencer = value & 7);
      case Port.SequencerData:
        return this.writeLayout(registers.sequencer, addresses.sequencer, value & SEQUENCER_BITS[addresses.sequencer]);
      case Port.PixelMask:
        return void (registers.pixelMask = value);
      case Port.DacReadAddress:
        state.isReadingDac = true;
        return void (addresses.dacRead = 3 * value);
      case Port.DacWriteAddress:
        state.isReadingDac = false;
        state.colour = [];
        return void (addresses.dacWrite = value);
      case Port.DacData:
        return this.writeDac(value);
      case Port.GraphicsAddress:
        return void (addresses.graphics = value & 15);
      case Port.GraphicsData:
        if (addresses.graphics === Graphics.Mode && (value & 0x60) === 0x20)
          throw new UnsupportedError("the VGA's four-colour CGA modes");
        return this.writeLayout(registers.graphics, addresses.graphics, value & GRAPHICS_BITS[addresses.graphics]);
      case Port.CrtAddress:
        return void (addresses.crt = value);
      case Port.CrtData:
        return this.writeCrt(addresses.crt, value);
      case Port.Status:
        return void (state.features = value & 0x0b);
    }
  }

  /** The CRT controller answers either at 0x3bx or at 0x3dx. */
  private decode(address: number): Port | undefined {
    const group = address & ~15;
    if (group === Port.AttributeAddress) return address;
    const isColour = (this.state.registers.miscellaneous & 1) !== 0;
    return isColour === (group !== VGA_PORTS) ? 0x3d0 | (address & 15) : undefined;
  }

  private writeAttribute(value: number): void {
    const { state } = this;
    const index = state.addresses.attribute & 31;
    if (!state.awaitsAttributeData) state.addresses.attribute = value & 0x3f;
    else state.registers.attribute[index] = index < 16 ? value & 0x3f : value;
    state.awaitsAttributeData = !state.awaitsAttributeData;
  }

  private writeLayout(group: Uint8Array, index: number, value: number): void {
    this.observer?.beforeChange();
    group[index] = value;
    this.window.update();
  }

  private writeDac(value: number): void {
    const { registers, addresses, colour } = this.state;
    if (colour.push(registers.dispi[Dispi.Enable] & DispiEnable.WideDac ? value : value & 0x3f) < 3) return;
    registers.palette.set(colour.splice(0), 3 * addresses.dacWrite);
    addresses.dacWrite = (addresses.dacWrite + 1) & 0xff;
  }

  private writeCrt(index: Crt, value: number): void {
    const { crt } = this.state.registers;
    if (index === Crt.CursorLow) this.observer?.touched();
    else if (index === Crt.StartAddressLow && value !== crt[index]) this.observer?.beforeScroll();
    else if (index !== Crt.CursorHigh) this.observer?.beforeChange();
    // The Protect bit locks registers 0 to 7, but for Line Compare's bit in the Overflow register.
    const isLocked = index <= Crt.Overflow && crt[Crt.VerticalRetraceEnd] & 0x80;
    const writable = !isLocked ? 0xff : index === Crt.Overflow ? 0x10 : 0;
    crt[index] = (crt[index] & ~writable) | (value & writable);
  }

  private writeDispi(index: Dispi, value: number): void {
    const { registers } = this.state;
    const wasOn = usesDispi(registers);
    this.observer?.beforeChange();
    writeDispi(registers, index, value);
    this.window.update();
    if (!wasOn && usesDispi(registers) && !(value & DispiEnable.KeepMemory)) {
      this.window.clear(registers.dispi[Dispi.Height] * dispiPitch(registers));
    }
  }

  private readMapped(offset: number): number {
    if (offset >> 5 === MAPPED_PORTS >> 5) return this.read(Port.AttributeAddress + (offset & 31));
    if (offset >> 5 !== MAPPED_DISPI >> 5) return 0;
    return readDispi(this.state.registers, (offset & 31) >> 1) >> (8 * (offset & 1));
  }
}
