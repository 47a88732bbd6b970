/** Video memory, and the window on it at PA 0xa0000. Byte `4 * offset + plane` of video memory belongs to that plane. */
import type { Device, PhysicalMemory } from "../../../engine/memory/physical-memory.js";
import { PlainDevice } from "../ports.js";
import { font } from "./font.js";
import {
  CHAIN_4,
  Dispi,
  FRAMEBUFFER_BASE,
  Graphics,
  SEQUENTIAL,
  Sequencer,
  showsText,
  usesDispi,
  type VgaRegisters,
  VIDEO_MEMORY_BYTES,
} from "./registers.js";

export const WINDOW_BASE = 0xa0000;
export const WINDOW_BYTES = 0x20000;
export const PLANES_BYTES = 0x40000;
const BANK_BYTES = 0x10000;
/** By the Memory Map Select field. */
const MAPS = [
  { base: WINDOW_BASE, size: WINDOW_BYTES },
  { base: WINDOW_BASE, size: BANK_BYTES },
  { base: 0xb0000, size: 0x8000 },
  { base: 0xb8000, size: 0x8000 },
];

/**
 * With `text` and `linear` the window is ordinary memory, which is fast, and its bytes are moved to the planes when that
 * ends. With `planar` every access comes here.
 */
type Addressing = "text" | "linear" | "planar";

interface Layout {
  readonly addressing: Addressing;
  readonly base: number;
  readonly size: number;
}

/** All ones in the byte of each plane whose bit is set. */
function planeBytes(planes: number): number {
  return Math.imul(Math.imul(planes & 15, 0x204081) & 0x01010101, 0xff);
}

function layoutOf(registers: VgaRegisters): Layout {
  const { graphics, sequencer } = registers;
  const map = MAPS[(graphics[Graphics.Miscellaneous] >> 2) & 3];
  const [memoryMode, planes] = [sequencer[Sequencer.MemoryMode], sequencer[Sequencer.MapMask]];
  const isText = showsText(registers) && map.base > WINDOW_BASE && !(memoryMode & (CHAIN_4 | SEQUENTIAL));
  if (isText && (planes & 3) === 3) return { addressing: "text", ...map };
  const isLinear = memoryMode & CHAIN_4 && planes === 15 && !usesDispi(registers);
  return { addressing: isLinear ? "linear" : "planar", ...map };
}

export class VideoWindow extends PlainDevice implements Device {
  readonly name = "VGA memory";
  /** Told before a store to the text buffer, while `trapText` is on. */
  beforeTextStore: ((offset: number, data: Uint8Array) => void) | undefined;
  protected state = {
    layout: { addressing: "text", ...MAPS[3] } as Layout,
    latches: 0,
    trapsText: false,
    owesFont: false,
  };

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly registers: () => VgaRegisters,
  ) {
    super();
  }

  /** The characters and attributes, in place, while the window shows them. */
  get text(): Uint8Array | undefined {
    const { addressing, base, size } = this.state.layout;
    const host = this.memory.hostOf(base);
    return addressing === "text" ? this.memory.bytes.subarray(host, host + size) : undefined;
  }

  /** A copy of the four planes. */
  get planes(): Uint8Array {
    const { addressing, base, size } = this.state.layout;
    const planes = this.memory.read(FRAMEBUFFER_BASE, PLANES_BYTES);
    const window = this.memory.read(base, size);
    if (addressing === "linear") planes.set(window);
    else if (addressing === "text") window.forEach((byte, offset) => (planes[oddEvenPlace(offset)] = byte));
    if (this.state.owesFont) drawFont(planes);
    return planes;
  }

  /** Call it after a change to the registers. */
  update(): void {
    const { memory, state } = this;
    const [old, layout] = [state.layout, layoutOf(this.registers())];
    if (old.addressing === layout.addressing && old.base === layout.base && old.size === layout.size) return;
    const { planes } = this;
    if (old.addressing !== "planar") memory.write(FRAMEBUFFER_BASE, planes);
    this.divert(false);
    state.layout = layout;
    state.owesFont = false;
    this.divert(true);
    const window = planes.subarray(0, layout.size);
    if (layout.addressing === "planar") return;
    memory.write(layout.base, layout.addressing === "text" ? window.map((_, at) => planes[oddEvenPlace(at)]) : window);
  }

  trapText(on: boolean): void {
    this.divert(false);
    this.state.trapsText = on;
    this.divert(true);
  }

  /** Fills the window of a text mode with spaces, or the start of video memory with zeros. */
  clear(bytes = PLANES_BYTES): void {
    const { addressing, base, size } = this.state.layout;
    if (addressing === "text") {
      return this.memory.write(base, new Uint8Array(new Uint16Array(size / 2).fill(0x0720).buffer));
    }
    this.memory.write(FRAMEBUFFER_BASE, new Uint8Array(bytes));
    if (addressing === "linear") this.memory.write(base, new Uint8Array(size));
  }

  /** Puts the built-in font in plane 2. Few guests look there, so it is drawn only when the planes are wanted. */
  loadFont(): void {
    this.state.owesFont = true;
  }

  read(offset: number, data: Uint8Array): void {
    const { addressing, base } = this.state.layout;
    if (addressing !== "planar") return data.set(this.memory.read(WINDOW_BASE + offset, data.length));
    for (let byte = 0; byte < data.length; byte++) data[byte] = this.readByte(WINDOW_BASE + offset + byte - base);
  }

  write(offset: number, data: Uint8Array): void {
    const { addressing, base } = this.state.layout;
    const start = WINDOW_BASE + offset - base;
    if (addressing === "planar") return data.forEach((byte, index) => this.writeByte(start + index, byte));
    this.beforeTextStore?.(start, data);
    this.memory.write(WINDOW_BASE + offset, data);
  }

  /** Starts or stops sending the guest's accesses here. */
  private divert(on: boolean): void {
    const { layout, trapsText } = this.state;
    if (layout.addressing === "planar") this.memory.cover(layout.base, layout.size, on);
    else if (layout.addressing === "text" && trapsText) this.memory.trapStores(layout.base, layout.size, on);
  }

  private banked(offset: number): number {
    const registers = this.registers();
    return usesDispi(registers) ? offset + registers.dispi[Dispi.Bank] * BANK_BYTES : offset;
  }

  /** Where a byte of video memory lies in `memory.bytes`. */
  private host(place: number): number {
    return this.memory.hostOf(FRAMEBUFFER_BASE + (place % VIDEO_MEMORY_BYTES));
  }

  private readByte(windowOffset: number): number {
    const { graphics, sequencer } = this.registers();
    const { bytes, view } = this.memory;
    const offset = this.banked(windowOffset);
    const plane = graphics[Graphics.ReadMapSelect] & 3;
    if (sequencer[Sequencer.MemoryMode] & CHAIN_4) return bytes[this.host(offset)];
    if (graphics[Graphics.Mode] & 0x10) return bytes[this.host(oddEvenPlace(offset) | (plane & 2))];
    const latches = (this.state.latches = view.getInt32(this.host(4 * offset), true));
    if (!(graphics[Graphics.Mode] & 8)) return latches >> (8 * plane);
    // Read mode 1 gives a 1 for each pixel that has the colour sought.
    const differences =
      (latches ^ planeBytes(graphics[Graphics.ColourCompare])) & planeBytes(graphics[Graphics.ColourDontCare]);
    return ~(differences | (differences >> 8) | (differences >> 16) | (differences >> 24));
  }

  private writeByte(windowOffset: number, byte: number): void {
    const { sequencer } = this.registers();
    const offset = this.banked(windowOffset);
    const [memoryMode, planes] = [sequencer[Sequencer.MemoryMode], sequencer[Sequencer.MapMask]];
    if (memoryMode & CHAIN_4) this.store(offset & ~3, planes & (1 << (offset & 3)), byte * 0x01010101);
    else if (memoryMode & SEQUENTIAL) this.store(4 * offset, planes, this.combine(byte));
    else this.store(2 * (offset & ~1), planes & (5 << (offset & 1)), byte * 0x01010101);
  }

  /** What the four write modes make of a byte and the latches, for each plane. */
  private combine(byte: number): number {
    const { graphics } = this.registers();
    const { latches } = this.state;
    const mode = graphics[Graphics.Mode] & 3;
    if (mode === 1) return latches;
    const rotated = ((byte * 0x101) >> (graphics[Graphics.DataRotate] & 7)) & 0xff;
    const forced = planeBytes(mode === 3 ? 15 : graphics[Graphics.EnableSetReset]);
    const source =
      mode === 2
        ? planeBytes(byte)
        : ((rotated * 0x01010101) & ~forced) | (planeBytes(graphics[Graphics.SetReset]) & forced);
    const operation = (graphics[Graphics.DataRotate] >> 3) & 3;
    const result = [source, source & latches, source | latches, source ^ latches][operation];
    const mask = (graphics[Graphics.BitMask] & (mode === 3 ? rotated : 0xff)) * 0x01010101;
    return (result & mask) | (latches & ~mask);
  }

  private store(place: number, planes: number, word: number): void {
    const { memory } = this;
    const [host, mask] = [this.host(place), planeBytes(planes)];
    memory.prepareStore(host, 4);
    memory.view.setInt32(host, (memory.view.getInt32(host, true) & ~mask) | (word & mask), true);
  }
}

/** Each character has 32 bytes of the first map. */
function drawFont(planes: Uint8Array): void {
  const glyphs = font(16);
  for (let at = 0; at < 32 * 256; at++) planes[4 * at + 2] = at % 32 < 16 ? glyphs[16 * (at >> 5) + (at % 32)] : 0;
}

/** Even addresses reach plane 0, and odd ones plane 1. */
function oddEvenPlace(offset: number): number {
  return 2 * (offset & ~1) + (offset & 1);
}
