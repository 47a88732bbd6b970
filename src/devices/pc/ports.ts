import type { Stateful } from "../../engine/contracts.js";

/** A device on the I/O bus. It sees a wider access as one byte after another, as an ISA device does. */
export interface PortDevice {
  read(port: number): number;
  write(port: number, value: number): void;
}

/** A device that sees each access whole. */
export interface WidePortDevice {
  read(port: number, bytes: number): number;
  write(port: number, bytes: number, value: number): void;
  /** The buffer behind a data port, if `rep ins` or `rep outs` may move it in one piece. */
  stream?(port: number, isWrite: boolean): PortStream | undefined;
}

/** The bytes that the next reads of a port would give, or that the next writes would fill. */
export interface PortStream {
  readonly bytes: Uint8Array;
  /** So many of them have been moved. */
  advance(count: number): void;
}

export type PortRange = readonly [first: number, count: number];

/** Ports that a PCI base address register places. The device is given offsets from the base. */
export interface MovablePorts {
  readonly count: number;
  readonly device: PortDevice;
  /** Undefined while they are turned off. */
  base(): number | undefined;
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

/** A map from ports to devices, as arrays, because guests poll. */
class PortTable<Device> {
  private readonly indexes = new Uint8Array(0x10000 + 3);
  private readonly devices: (Device | undefined)[] = [undefined];

  get(port: number): Device | undefined {
    return this.devices[this.indexes[port]];
  }

  add(device: Device, ranges: readonly PortRange[]): void {
    const index = this.devices.push(device) - 1;
    for (const [first, count] of ranges) this.indexes.fill(index, first, first + count);
  }
}

/** The I/O address space. Where nothing answers, reads give all ones and writes vanish: that is how kernels probe. */
export class PortBus {
  private readonly devices = new PortTable<PortDevice>();
  private readonly wideDevices = new PortTable<WidePortDevice>();
  private readonly movable: MovablePorts[] = [];

  add(device: PortDevice, ...ranges: PortRange[]): void {
    this.devices.add(device, ranges);
  }

  addWide(device: WidePortDevice, ...ranges: PortRange[]): void {
    this.wideDevices.add(device, ranges);
  }

  addMovable(ports: MovablePorts): void {
    this.movable.push(ports);
  }

  read(port: number, bytes: number): number {
    const whole = this.wideDevices.get(port);
    if (whole) return lowBytes(whole.read(port, bytes), bytes) | 0;
    let value = 0;
    for (let byte = 0; byte < bytes; byte++) value |= (this.readByte(port + byte) & 0xff) << (8 * byte);
    return value;
  }

  write(port: number, bytes: number, value: number): void {
    const whole = this.wideDevices.get(port);
    if (whole) return whole.write(port, bytes, lowBytes(value, bytes));
    for (let byte = 0; byte < bytes; byte++) this.writeByte(port + byte, (value >> (8 * byte)) & 0xff);
  }

  stream(port: number, isWrite: boolean): PortStream | undefined {
    return this.wideDevices.get(port)?.stream?.(port, isWrite);
  }

  private readByte(port: number): number {
    const fixed = this.devices.get(port);
    if (fixed) return fixed.read(port);
    for (const { device, count, base } of this.movable) {
      const offset = port - (base() ?? Infinity);
      if (offset >= 0 && offset < count) return device.read(offset);
    }
    return 0xff;
  }

  private writeByte(port: number, value: number): void {
    const fixed = this.devices.get(port);
    if (fixed) return fixed.write(port, value);
    for (const { device, count, base } of this.movable) {
      const offset = port - (base() ?? Infinity);
      if (offset >= 0 && offset < count) return device.write(offset, value);
    }
  }
}

function lowBytes(value: number, bytes: number): number {
  return (value << (32 - 8 * bytes)) >>> (32 - 8 * bytes);
}
