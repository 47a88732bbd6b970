import { PlainDevice, type PortDevice } from "./ports.js";

export { POWER_PORTS } from "./power.js";
export const SYSTEM_CONTROL_PORT = 0x92;
export const DMA_PAGE_PORTS = 0x80;

const [FAST_RESET, A20] = [1, 2];
/** In the Reset Control register. */
const [HARD_RESET, RESET_CPU] = [2, 4];

/** What the chipset and the keyboard controller drive besides interrupts. */
export interface SystemLines {
  a20: boolean;
  reset(): void;
}

/** The PIIX3's odd ports: port 0x92, Reset Control, and the DMA page registers, the first of which takes POST codes. */
export class Chipset extends PlainDevice implements PortDevice {
  protected state = { resetControl: 0, pages: new Uint8Array(16) };

  constructor(private readonly lines: SystemLines) {
    super();
  }

  read(port: number): number {
    if (port === SYSTEM_CONTROL_PORT) return this.lines.a20 ? A20 : 0;
    return port < SYSTEM_CONTROL_PORT ? this.state.pages[port & 15] : this.state.resetControl;
  }

  write(port: number, value: number): void {
    const { state, lines } = this;
    if (port < SYSTEM_CONTROL_PORT) return void (state.pages[port & 15] = value);
    if (port === SYSTEM_CONTROL_PORT) lines.a20 = (value & A20) !== 0;
    else state.resetControl = value & HARD_RESET;
    if (value & (port === SYSTEM_CONTROL_PORT ? FAST_RESET : RESET_CPU)) lines.reset();
  }
}
