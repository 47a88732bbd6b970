import type { Stateful } from "../../engine/contracts.js";

/** A device on the I/O bus. It sees a wider access as one byte after another, as an ISA device does. */
export interface PortDevice {
  read(port: number): number;
  write(port: number, value: number): void;
}

/** A device whose whole state is plain data. */
export abstract class PlainDevice implements Stateful<object> {
  protected abstract state: object;

  save(): object {
    return structuredClone(this.state);
  }

  restore(saved: object): void {
    this.state = structuredClone(saved);
  }
}

/** The I/O address space. Where nothing answers, reads give all ones and writes vanish: that is how kernels probe. */
export class PortBus {
  private readonly devices = new Map<number, PortDevice>();
  private readonly wideWriters = new Map<number, (value: number) => void>();

  add(device: PortDevice, ...ranges: (readonly [first: number, count: number])[]): void {
    for (const [first, count] of ranges) {
      for (let port = first; port < first + count; port++) this.devices.set(port, device);
    }
  }

  /** For a port that takes a write of any size whole. */
  onWrite(port: number, write: (value: number) => void): void {
    this.wideWriters.set(port, write);
  }

  read(port: number, bytes: number): number {
    let value = 0;
    for (let byte = 0; byte < bytes; byte++) {
      value |= ((this.devices.get(port + byte)?.read(port + byte) ?? 0xff) & 0xff) << (8 * byte);
    }
    return value;
  }

  write(port: number, bytes: number, value: number): void {
    const whole = this.wideWriters.get(port);
    if (whole) return whole((value << (32 - 8 * bytes)) >>> (32 - 8 * bytes));
    for (let byte = 0; byte < bytes; byte++)
      this.devices.get(port + byte)?.write(port + byte, (value >> (8 * byte)) & 0xff);
  }
}
