import { PlainDevice, type PortDevice } from "./ports.js";

export const TEST_LINE_PORTS = 0x2000;

/** The part of QEMU's `pc-testdev` that has a port for each interrupt line. kvm-unit-tests drive the I/O APIC with it. */
export class TestLines extends PlainDevice implements PortDevice {
  protected state = { lines: 0 };

  constructor(private readonly drive: (lines: number) => void) {
    super();
  }

  read(): number {
    return 0xff;
  }

  write(port: number, level: number): void {
    const { state } = this;
    const bit = 1 << (port - TEST_LINE_PORTS);
    this.drive((state.lines = level ? state.lines | bit : state.lines & ~bit));
  }
}
