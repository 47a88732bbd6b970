import { PlainDevice, type WidePortDevice } from "./ports.js";

/** A selector, and then the item's bytes. */
export const CONFIGURATION_PORTS = 0x510;

/** QEMU's fw_cfg, with the few items that describe the machine. Its directory of files is empty. */
export class FirmwareConfiguration extends PlainDevice implements WidePortDevice {
  protected state = { item: 0, position: 0 };
  /** The signature, the interface's version, RAM, and the number of processors now and at most. */
  private readonly items: Readonly<Record<number, number | undefined>>;

  constructor(memory: number) {
    super();
    this.items = { 0: 0x554d4551, 1: 1, 3: memory, 5: 1, 15: 1 };
  }

  read(): number {
    const { state } = this;
    return state.position < 4 ? ((this.items[state.item] ?? 0) >> (8 * state.position++)) & 0xff : 0;
  }

  write(port: number, _bytes: number, item: number): void {
    if (port === CONFIGURATION_PORTS) this.state = { item, position: 0 };
  }
}
