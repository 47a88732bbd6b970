import type { Stateful } from "../engine/contracts.js";
import type { Device } from "../engine/memory/physical-memory.js";

const FUNCTION_SIZE = 0x1000;
/** QEMU's generic host bridge, 1b36:0008, with its class and its subsystem, by offset. */
const HOST_BRIDGE: Readonly<Record<number, number | undefined>> = {
  0x00: 0x0008_1b36,
  0x08: 0x0600_0000,
  0x2c: 0x1100_1af4,
};
/** The writable bits of the command register, the cache line size and the interrupt line. */
const WRITABLE: Readonly<Record<number, number | undefined>> = { 0x04: 0x07, 0x05: 0x05, 0x0c: 0xff, 0x3c: 0xff };

interface PciState {
  readonly written: Readonly<Record<number, number | undefined>>;
  readonly wasFound: boolean;
}

/** The configuration space (ECAM) of a PCI Express bus that holds only its host bridge. */
export class PciConfiguration implements Device, Stateful<PciState> {
  readonly name = "PCIe configuration space";
  private state: PciState = { written: {}, wasFound: false };

  /** Whether the guest has read the host bridge's identity, with which every scan begins. */
  get wasFound(): boolean {
    return this.state.wasFound;
  }

  /** Where no function answers, `data` stays all ones. */
  read(offset: number, data: Uint8Array): void {
    if (offset >= FUNCTION_SIZE) return;
    if (offset === 0) this.state = { ...this.state, wasFound: true };
    for (let byte = 0; byte < data.length; byte++) {
      const at = offset + byte;
      data[byte] = this.state.written[at] ?? (HOST_BRIDGE[at & ~3] ?? 0) >>> (8 * (at & 3));
    }
  }

  write(offset: number, data: Uint8Array): void {
    data.forEach((value, byte) => {
      const writable = WRITABLE[offset + byte];
      if (writable)
        this.state = { ...this.state, written: { ...this.state.written, [offset + byte]: value & writable } };
    });
  }

  save(): PciState {
    return this.state;
  }

  restore(saved: PciState): void {
    this.state = saved;
  }
}
