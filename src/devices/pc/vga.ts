import { UnsupportedError } from "../../common/errors.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import { PlainDevice, type PortDevice } from "./ports.js";

const TEXT_BUFFER = 0xb8000;
const BUFFER_CELLS = 0x4000;
const [COLUMNS, ROWS] = [80, 25];
const [SEQUENCER, GRAPHICS, CRT] = [0x3c4, 0x3ce, 0x3d4];
const STATUS_PORT = 0x3da;
const START_ADDRESS = 0xc;
const GRAPHICS_MODE = 6;

/** Code page 437. Every byte is a glyph, so the guest cannot put a control character in a report. */
const GLYPHS =
  " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼" +
  String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index)) +
  "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀" +
  "αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";

/** The 80 by 25 text screen, whose buffer is ordinary RAM. The indexed registers read back; the start address scrolls. */
export class VgaText extends PlainDevice implements PortDevice {
  protected state = { indexes: new Map<number, number>(), registers: new Map<number, number>(), retrace: false };

  constructor(private readonly memory: PhysicalMemory) {
    super();
  }

  /** Without the spaces at the end of each line, and the empty lines at the end. */
  get lines(): string[] {
    const cells = this.memory.read(TEXT_BUFFER, 2 * BUFFER_CELLS);
    const start = (this.register(CRT, START_ADDRESS) << 8) | this.register(CRT, START_ADDRESS + 1);
    const glyph = (cell: number): string => GLYPHS[cells[2 * ((start + cell) % BUFFER_CELLS)]];
    const lines = Array.from({ length: ROWS }, (_, row) =>
      Array.from({ length: COLUMNS }, (_, column) => glyph(row * COLUMNS + column))
        .join("")
        .trimEnd(),
    );
    return lines.slice(0, lines.findLastIndex((line) => line !== "") + 1);
  }

  read(port: number): number {
    const { state } = this;
    if (port === STATUS_PORT) {
      state.retrace = !state.retrace;
      return state.retrace ? 9 : 0;
    }
    // The registers are at their colour addresses.
    if (port === 0x3cc) return 0x67;
    const index = state.indexes.get(port & ~1) ?? 0;
    return port & 1 ? this.register(port & ~1, index) : index;
  }

  write(port: number, value: number): void {
    const { indexes, registers } = this.state;
    const group = port & ~1;
    if (group !== SEQUENCER && group !== GRAPHICS && group !== CRT) return;
    const index = indexes.get(group) ?? 0;
    if (port === group) indexes.set(group, value);
    else if (group === GRAPHICS && index === GRAPHICS_MODE && value & 1)
      throw new UnsupportedError("VGA graphics modes");
    else registers.set((group << 8) | index, value);
  }

  private register(group: number, index: number): number {
    return this.state.registers.get((group << 8) | index) ?? 0;
  }
}
