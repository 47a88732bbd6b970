/** Bus 0 behind configuration mechanism 1: PCI Local Bus Specification 3.0, sections 3.2.2.3.2 and 6. */
import type { Stateful } from "../../engine/contracts.js";
import type { PortDevice, WidePortDevice } from "./ports.js";

export const PCI_PORTS = 0xcf8;
const DATA_PORT = 0xcfc;
const RESET_PORT = 0xcf9;
const ENABLE = 1 << 31;
const ADDRESS_BITS = ENABLE | 0xfffffc;
const COMMAND = 4;
const FIRST_BAR = 0x10;
const INTERRUPT_LINE = 0x3c;
/** Red Hat's, by which guests know a virtual machine's chips. */
const SUBSYSTEM = 0x11001af4;

export const enum PciCommand {
  Ports = 1,
  Memory = 2,
  BusMaster = 4,
}

/** A doubleword of configuration space: its first value, and the bits that can be changed. */
type Field = readonly [value: number, writable: number];

export interface PciHeader {
  readonly vendor: number;
  readonly device: number;
  /** The class, the subclass and the programming interface. */
  readonly classCode: number;
  readonly revision: number;
  readonly status?: number;
  readonly hasMoreFunctions?: boolean;
  /** The base address registers by number, each with its low bits, and its size. */
  readonly bars?: Readonly<Record<number, readonly [value: number, size: number]>>;
  /** Further registers, by offset. */
  readonly fields?: Readonly<Record<number, Field>>;
}

/** It starts as a BIOS leaves it: placed, and answering to its ports and memory. */
export class PciFunction implements Stateful<Int32Array> {
  /** Told after each write. */
  changed: (() => void) | undefined;
  private readonly values = new Int32Array(64);
  private readonly writable = new Int32Array(64);

  constructor({ vendor, device, classCode, revision, status = 0, hasMoreFunctions, bars = {}, fields }: PciHeader) {
    const all: Record<number, Field> = {
      0: [vendor | (device << 16), 0],
      [COMMAND]: [0x103 | (status << 16), 0x507],
      0x08: [revision | (classCode << 8), 0],
      0x0c: [hasMoreFunctions ? 0x800000 : 0, 0xffff],
      0x2c: [SUBSYSTEM, 0],
      [INTERRUPT_LINE]: [0, 0xff],
      ...fields,
    };
    for (const [bar, [value, size]] of Object.entries(bars)) all[FIRST_BAR + 4 * Number(bar)] = [value, -size];
    for (const [offset, field] of Object.entries(all)) {
      [this.values[Number(offset) / 4], this.writable[Number(offset) / 4]] = field;
    }
  }

  allows(command: PciCommand): boolean {
    return (this.read(COMMAND) & command) !== 0;
  }

  /** Where a base address register points, unless the Command register has turned its kind of space off. */
  base(bar: number): number | undefined {
    const index = FIRST_BAR / 4 + bar;
    const address = (this.values[index] & this.writable[index]) >>> 0;
    return address !== 0 && this.allows(this.values[index] & 1 ? PciCommand.Ports : PciCommand.Memory)
      ? address
      : undefined;
  }

  /** The bytes from `offset` to the end of its doubleword. */
  read(offset: number): number {
    return this.values[offset >> 2] >>> (8 * (offset & 3));
  }

  write(offset: number, bytes: number, value: number): void {
    const [index, shift] = [offset >> 2, 8 * (offset & 3)];
    const mask = ((-1 >>> (32 - 8 * bytes)) << shift) & this.writable[index];
    this.values[index] = (this.values[index] & ~mask) | ((value << shift) & mask);
    this.changed?.();
  }

  save(): Int32Array {
    return this.values.slice();
  }

  restore(saved: Int32Array): void {
    this.values.set(saved);
  }
}

export class PciBus implements WidePortDevice, Stateful<number> {
  private address = 0;
  private readonly functions = new Map<number, PciFunction>();

  /** Only a doubleword reaches the address register. A byte of it is the chipset's reset port. */
  constructor(private readonly resetPort: PortDevice) {}

  add(device: number, number: number, header: PciHeader): PciFunction {
    const added = new PciFunction(header);
    this.functions.set((device << 3) | number, added);
    return added;
  }

  read(port: number, bytes: number): number {
    if (port >= DATA_PORT) return this.selected?.read((this.address & 0xff) | (port & 3)) ?? -1;
    if (port === RESET_PORT) return this.resetPort.read(port) | ~0xff;
    return port === PCI_PORTS && bytes === 4 ? this.address : -1;
  }

  write(port: number, bytes: number, value: number): void {
    if (port >= DATA_PORT) this.selected?.write((this.address & 0xff) | (port & 3), bytes, value);
    else if (port === RESET_PORT) this.resetPort.write(port, value & 0xff);
    else if (port === PCI_PORTS && bytes === 4) this.address = value & ADDRESS_BITS;
  }

  save(): number {
    return this.address;
  }

  restore(saved: number): void {
    this.address = saved;
  }

  private get selected(): PciFunction | undefined {
    return this.address & ENABLE ? this.functions.get((this.address >> 8) & 0xffff) : undefined;
  }
}
