import { type Clock, TICKS_PER_SECOND } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

/** ACPI's power-management registers, where QEMU has them. */
export const POWER_PORTS = 0x600;
export const SYSTEM_CONTROL_PORT = 0x92;
export const RESET_PORT = 0xcf9;
/** QEMU's fw_cfg: a selector, and then the item's bytes. */
export const CONFIGURATION_PORTS = 0x510;

const POWER_CONTROL = 4;
const POWER_TIMER = 8;
const POWER_TIMER_RATE = 3_579_545;
/** In the control register's upper byte. */
const SLEEP_ENABLE = 0x20;
const A20 = 2;

export interface PowerSwitch {
  off(): void;
  reset(): void;
}

/** The PC's odd ports: power off, reset, the ACPI timer, and the few fw_cfg items that describe the machine. */
export class Chipset extends PlainDevice implements PortDevice {
  protected state = { item: 0, position: 0 };
  /** The signature, the interface's version, RAM, and the number of processors now and at most. */
  private readonly items: Readonly<Record<number, number | undefined>>;

  constructor(
    private readonly clock: Clock,
    private readonly power: PowerSwitch,
    memory: number,
  ) {
    super();
    this.items = { 0: 0x554d4551, 1: 1, 3: memory, 5: 1, 15: 1 };
  }

  select(item: number): void {
    this.state = { item, position: 0 };
  }

  read(port: number): number {
    const { state } = this;
    if (port === SYSTEM_CONTROL_PORT) return A20;
    if (port === CONFIGURATION_PORTS + 1)
      return state.position < 4 ? (this.items[state.item] ?? 0) >> (8 * state.position++) : 0;
    const offset = port - POWER_PORTS;
    if (offset < POWER_TIMER || offset >= POWER_TIMER + 4) return Number(offset === POWER_CONTROL);
    return (((this.clock.now / TICKS_PER_SECOND) * POWER_TIMER_RATE) & 0xffffff) >> (8 * (offset - POWER_TIMER));
  }

  write(port: number, value: number): void {
    if (port === POWER_PORTS + POWER_CONTROL + 1 && value & SLEEP_ENABLE) this.power.off();
    else if (port === SYSTEM_CONTROL_PORT ? value & 1 : port === RESET_PORT && value & 4) this.power.reset();
  }
}
