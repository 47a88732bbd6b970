// Virtio over MMIO (Virtual I/O Device, version 1.2, section 4.2), in its legacy and its modern form.
import type { Clock, Timer } from "../../engine/clock.js";
import type { Stateful } from "../../engine/contracts.js";
import type { Device, PhysicalMemory } from "../../engine/memory/physical-memory.js";
import { type Register, RegisterBank, type RuleReporter } from "../registers.js";
import { MAX_QUEUE_SIZE, Queue, QueueError, type QueueState, type Request } from "./queue.js";

export const TRANSPORT_SIZE = 0x200;
const CONFIGURATION = 0x100;
/** "virt" and "QEMU". */
const [MAGIC, VENDOR] = [0x74726976, 0x554d4551];

const [ANY_LAYOUT, INDIRECT_DESCRIPTORS, EVENT_INDEX] = [1 << 27, 1 << 28, 1 << 29];
/** In the second word of features. */
const VERSION_1 = 1;
const [FEATURES_OK, NEEDS_RESET] = [8, 64];
const [USED_BUFFER, CONFIGURATION_CHANGE] = [1, 2];
/** Further requests wait their turn, so that a full queue cannot hold up the run. */
const BYTES_AT_A_TIME = 1 << 20;
const DEFAULT_QUEUE = { size: 256, alignment: 4096 };

/** What lies behind a transport. */
export interface VirtioFunction extends Partial<Stateful> {
  readonly name: string;
  readonly id: number;
  readonly features: number;
  readonly configuration: Uint8Array;
  readonly queues: number;
  /** How long requests take, in ticks. With none they are done before the driver's next instruction. */
  readonly latency: number;
  /** Whether a request may be done at any time, with no word from the driver. */
  readonly awaitsInput?: boolean;
  /** See `Handler`. */
  handle(queue: number, request: Request): number | undefined;
}

export interface TransportWiring {
  readonly memory: PhysicalMemory;
  readonly clock: Clock;
  readonly isModern: boolean;
  readonly report: RuleReporter;
  interrupt(level: boolean): void;
}

interface TransportState {
  readonly registers: Uint32Array;
  readonly queues: readonly QueueState[];
  readonly accepted: readonly number[];
  readonly notified: number;
  readonly own: unknown;
}

/** Transports side by side, by number. One with nothing behind it has the device ID 0, and drivers pass over it. */
export function transportRow(transports: ReadonlyMap<number, Device>, isModern: boolean): Device {
  const header = new Uint8Array(Uint32Array.of(MAGIC, isModern ? 2 : 1, 0, VENDOR).buffer);
  const at = (offset: number): Device | undefined => transports.get(Math.floor(offset / TRANSPORT_SIZE));
  return {
    name: "virtio transports",
    read(offset, data, split, fetch) {
      const [transport, start] = [at(offset), offset % TRANSPORT_SIZE];
      if (transport) transport.read(start, data, split, fetch);
      else data.fill(0).set(header.subarray(start, start + data.length));
    },
    write: (offset, data, split) => at(offset)?.write(offset % TRANSPORT_SIZE, data, split),
  };
}

export class VirtioTransport implements Device, Stateful<TransportState> {
  readonly name: string;
  private readonly registers: RegisterBank;
  private readonly timer: Timer;
  private queues: QueueState[] = [];
  /** The driver's features, by word. */
  private accepted = [0, 0];
  /** A bit for each queue whose requests are under way. */
  private notified = 0;

  constructor(
    private readonly device: VirtioFunction,
    private readonly wiring: TransportWiring,
  ) {
    this.name = device.name;
    const registers = {
      ...this.commonRegisters(),
      ...(wiring.isModern ? this.modernRegisters() : this.legacyRegisters()),
    };
    this.registers = new RegisterBank({ name: device.name, registers, tolerant: true }, wiring.report);
    this.timer = wiring.clock.timer(() => this.serveNotified());
    this.resetQueues();
  }

  /** Whether its interrupt line could rise with no help from the guest. */
  get armed(): boolean {
    return this.notified !== 0 || (this.device.awaitsInput === true && this.queues[0].ready);
  }

  read(offset: number, data: Uint8Array, split: boolean, fetch?: boolean): void {
    if (offset < CONFIGURATION) return this.registers.read(offset, data, split, fetch);
    const start = offset - CONFIGURATION;
    data.fill(0).set(this.device.configuration.subarray(start, start + data.length));
  }

  write(offset: number, data: Uint8Array, split: boolean): void {
    if (offset < CONFIGURATION) this.registers.write(offset, data, split);
  }

  /** Does what can be done of a queue's requests. */
  serve(index: number): void {
    const { registers, device, wiring } = this;
    const state = this.queues[index];
    if (!state.ready || registers.get("Status") & NEEDS_RESET) return;
    try {
      const queue = new Queue(wiring.memory, state, (this.accepted[0] & EVENT_INDEX) !== 0);
      let moved = 0;
      const handle = (request: Request): number | undefined => {
        if (moved >= BYTES_AT_A_TIME && device.latency > 0) return void this.notify(index);
        moved += request.readable.length + request.writable.length;
        return device.handle(index, request);
      };
      if (queue.serve(handle)) this.changeInterrupts(USED_BUFFER, 0);
    } catch (error) {
      if (!(error instanceof QueueError)) throw error;
      const fix = "give the device physical addresses, and fill in a chain before making it available";
      wiring.report({ rule: "virtqueue", message: `${device.name}, queue ${index}: ${error.message}`, fix });
      registers.set("Status", registers.get("Status") | NEEDS_RESET);
      if (wiring.isModern) this.changeInterrupts(CONFIGURATION_CHANGE, 0);
    }
  }

  save(): TransportState {
    const { registers, queues, accepted, notified, device } = this;
    const copies = queues.map((queue) => ({ ...queue }));
    return { registers: registers.save(), queues: copies, accepted: [...accepted], notified, own: device.save?.() };
  }

  restore(saved: TransportState): void {
    this.registers.restore(saved.registers);
    this.queues = saved.queues.map((queue) => ({ ...queue }));
    [this.accepted, this.notified] = [[...saved.accepted], saved.notified];
    this.device.restore?.(saved.own);
  }

  private get selected(): QueueState | undefined {
    return this.queues.at(this.registers.get("QueueSel"));
  }

  private offered(word: number): number {
    const { isModern } = this.wiring;
    const first = this.device.features | INDIRECT_DESCRIPTORS | EVENT_INDEX | (isModern ? 0 : ANY_LAYOUT);
    return [first, isModern ? VERSION_1 : 0][word] ?? 0;
  }

  /** A register that sets something in the selected queue. */
  private ofQueue(offset: number, change: (queue: QueueState, value: number) => void): Register {
    return { offset, access: "write-only", write: (value) => this.selected && change(this.selected, value) };
  }

  private commonRegisters(): Record<string, Register> {
    const constant = (offset: number, reset: number): Register => ({ offset, access: "read-only", reset });
    const accept = (value: number): void => {
      const word = this.registers.get("DriverFeaturesSel");
      if (word < this.accepted.length) this.accepted[word] = value & this.offered(word);
    };
    return {
      MagicValue: constant(0x00, MAGIC),
      Version: constant(0x04, this.wiring.isModern ? 2 : 1),
      DeviceID: constant(0x08, this.device.id),
      VendorID: constant(0x0c, VENDOR),
      DeviceFeatures: {
        offset: 0x10,
        access: "read-only",
        read: () => this.offered(this.registers.get("DeviceFeaturesSel")),
      },
      DeviceFeaturesSel: { offset: 0x14, access: "write-only" },
      DriverFeatures: { offset: 0x20, access: "write-only", write: accept },
      DriverFeaturesSel: { offset: 0x24, access: "write-only" },
      QueueSel: { offset: 0x30, access: "write-only" },
      QueueNumMax: { offset: 0x34, access: "read-only", read: () => (this.selected ? MAX_QUEUE_SIZE : 0) },
      QueueNum: this.ofQueue(0x38, (queue, size) => {
        if (size > 0 && size <= MAX_QUEUE_SIZE) queue.size = size;
        if (!this.wiring.isModern) this.placeLegacyRings(queue);
      }),
      QueueNotify: { offset: 0x50, access: "write-only", write: (index) => this.notify(index) },
      InterruptStatus: constant(0x60, 0),
      InterruptACK: { offset: 0x64, access: "write-only", write: (value) => this.changeInterrupts(0, value) },
      Status: { offset: 0x70, writable: 0xff, write: (value) => this.changeStatus(value) },
    };
  }

  private legacyRegisters(): Record<string, Register> {
    const place = this.ofQueue(0x40, (queue, frameNumber) => {
      if (frameNumber === 0) return this.reset();
      const pageSize = this.registers.get("GuestPageSize");
      // As on QEMU, with no page size the number is an address.
      const descriptors = frameNumber * ((pageSize & -pageSize) >>> 0 || 1);
      this.placeLegacyRings(Object.assign(queue, { frameNumber, descriptors, ready: true }));
    });
    return {
      GuestPageSize: { offset: 0x28, access: "write-only" },
      QueueAlign: this.ofQueue(0x3c, (queue, alignment) => {
        if (alignment > 0) this.placeLegacyRings(Object.assign(queue, { alignment }));
      }),
      QueuePFN: { ...place, access: "read-write", read: () => this.selected?.frameNumber ?? 0 },
    };
  }

  private modernRegisters(): Record<string, Register> {
    const address = (
      name: string,
      offset: number,
      field: "descriptors" | "available" | "used",
    ): Record<string, Register> => ({
      [`${name}Low`]: this.ofQueue(offset, (queue, low) => (queue[field] += low - (queue[field] % 2 ** 32))),
      [`${name}High`]: this.ofQueue(
        offset + 4,
        (queue, high) => (queue[field] = high * 2 ** 32 + (queue[field] % 2 ** 32)),
      ),
    });
    const ready = this.ofQueue(0x44, (queue, value) => (queue.ready = value !== 0));
    return {
      QueueReady: { ...ready, access: "read-write", read: () => Number(this.selected?.ready ?? false) },
      ...address("QueueDesc", 0x80, "descriptors"),
      ...address("QueueDriver", 0x90, "available"),
      ...address("QueueDevice", 0xa0, "used"),
      SHMSel: { offset: 0xac, access: "write-only" },
      // A length of all ones says that there is no such shared memory region.
      SHMRegion: { offset: 0xb0, count: 4, access: "read-only", reset: 0xffffffff },
      ConfigGeneration: { offset: 0xfc, access: "read-only" },
    };
  }

  private placeLegacyRings(queue: QueueState): void {
    queue.available = queue.descriptors + 16 * queue.size;
    queue.used = Math.ceil((queue.available + 4 + 2 * queue.size) / queue.alignment) * queue.alignment;
  }

  private notify(index: number): void {
    if (index >= this.queues.length) return;
    if (this.device.latency === 0) return this.serve(index);
    if (this.notified === 0) this.timer.set(this.wiring.clock.now + this.device.latency);
    this.notified |= 1 << index;
  }

  private serveNotified(): void {
    const { notified } = this;
    this.notified = 0;
    for (const index of this.queues.keys()) if (notified & (1 << index)) this.serve(index);
  }

  private changeStatus(status: number): void {
    if (status === 0) this.reset();
    else if (status & FEATURES_OK && this.wiring.isModern && !(this.accepted[1] & VERSION_1)) {
      // The device may refuse such a driver (section 6.2). QEMU's does not.
      const message = `${this.name}: the driver of a modern device did not accept VIRTIO_F_VERSION_1`;
      this.wiring.report({
        rule: "features",
        type: "write",
        severity: "warning",
        message,
        fix: "accept feature bit 32",
      });
    }
  }

  private reset(): void {
    const pageSize = this.wiring.isModern ? undefined : this.registers.get("GuestPageSize");
    this.registers.reset();
    if (pageSize !== undefined) this.registers.set("GuestPageSize", pageSize);
    this.resetQueues();
    [this.accepted, this.notified] = [[0, 0], 0];
    this.timer.set(Infinity);
    this.changeInterrupts(0, 0);
  }

  private resetQueues(): void {
    const unplaced = { ready: false, descriptors: 0, available: 0, used: 0, frameNumber: 0, position: 0 };
    this.queues = Array.from({ length: this.device.queues }, () => ({ ...DEFAULT_QUEUE, ...unplaced }));
  }

  private changeInterrupts(raised: number, cleared: number): void {
    const status = (this.registers.get("InterruptStatus") | raised) & ~cleared;
    this.registers.set("InterruptStatus", status);
    this.wiring.interrupt(status !== 0);
  }
}
