// Split virtqueues (Virtual I/O Device, version 1.2, section 2.7).
import { hex } from "../../common/format.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";

export const MAX_QUEUE_SIZE = 1024;
const DESCRIPTOR_BYTES = 16;
const [NEXT, WRITE, INDIRECT] = [1, 2, 4];
const NO_INTERRUPT = 1;

/** The driver broke the rules of a queue. The device takes no more requests until it is reset. */
export class QueueError extends Error {}

/** A queue's place in the guest's memory, and how far the device has come. */
export interface QueueState {
  size: number;
  ready: boolean;
  descriptors: number;
  available: number;
  used: number;
  /** For the legacy interface. */
  alignment: number;
  frameNumber: number;
  /** How many requests are done, modulo 65,536. They are done in order. */
  position: number;
}

interface Buffer {
  readonly address: number;
  readonly length: number;
}

/** The buffers of one direction as one run of bytes, however the driver has divided it. */
export class Buffers {
  length = 0;
  private readonly parts: Buffer[] = [];

  constructor(private readonly memory: PhysicalMemory) {}

  add(buffer: Buffer): void {
    this.parts.push(buffer);
    this.length += buffer.length;
  }

  read(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.each(offset, length, (address, done, count) => bytes.set(this.memory.read(address, count), done));
    return bytes;
  }

  write(offset: number, bytes: Uint8Array): void {
    this.each(offset, bytes.length, (address, done, count) =>
      this.memory.write(address, bytes.subarray(done, done + count)),
    );
  }

  private each(offset: number, length: number, visit: (address: number, done: number, count: number) => void): void {
    let start = 0;
    for (const part of this.parts) {
      const [from, to] = [Math.max(start, offset), Math.min(start + part.length, offset + length)];
      if (from < to) visit(part.address + from - start, from - offset, to - from);
      start += part.length;
    }
  }
}

export interface Request {
  readonly readable: Buffers;
  readonly writable: Buffers;
}

/** Carries out a request and gives how many bytes it wrote, or leaves it in the queue by giving undefined. */
export type Handler = (request: Request) => number | undefined;

export class Queue {
  constructor(
    private readonly memory: PhysicalMemory,
    private readonly state: QueueState,
    /** Whether VIRTIO_F_EVENT_IDX was negotiated. */
    private readonly usesEvents: boolean,
  ) {}

  /** Serves what is available. True if the driver wants an interrupt for it. */
  serve(handler: Handler): boolean {
    const { state } = this;
    const { size, available, used, position: first } = state;
    this.check("the available ring", available, 4 + 2 * size + (this.usesEvents ? 2 : 0));
    this.check("the used ring", used, 4 + 8 * size + (this.usesEvents ? 2 : 0));
    const end = this.halfword(available + 2);
    if (((end - first) & 0xffff) > size) {
      throw new QueueError(`the available index moved from ${first} to ${end} in a queue of ${size}`);
    }
    while (state.position !== end) {
      const slot = state.position % size;
      const head = this.halfword(available + 4 + 2 * slot);
      const written = handler(this.follow(head));
      if (written === undefined) break;
      state.position = (state.position + 1) & 0xffff;
      this.store(used + 4 + 8 * slot, Uint32Array.of(head, written));
      this.store(used + 2, Uint16Array.of(state.position));
    }
    if (this.usesEvents) this.store(used + 4 + 8 * size, Uint16Array.of(end));
    const served = (state.position - first) & 0xffff;
    if (!this.usesEvents) return served > 0 && (this.halfword(available) & NO_INTERRUPT) === 0;
    return ((state.position - this.halfword(available + 4 + 2 * size) - 1) & 0xffff) < served;
  }

  private follow(head: number): Request {
    const request = { readable: new Buffers(this.memory), writable: new Buffers(this.memory) };
    let table = { address: this.state.descriptors, count: this.state.size, isIndirect: false };
    for (let index = head, steps = 0; ;) {
      if (index >= table.count) throw new QueueError(`descriptor ${index} is named in a table of ${table.count}`);
      if (++steps > Math.min(table.count, MAX_QUEUE_SIZE))
        throw new QueueError(`the chain from descriptor ${head} has no end`);
      const place = table.address + DESCRIPTOR_BYTES * index;
      this.check(`descriptor ${index}`, place, DESCRIPTOR_BYTES);
      const fields = new DataView(this.memory.read(place, DESCRIPTOR_BYTES).buffer);
      const address = Number(fields.getBigUint64(0, true));
      const [length, flags] = [fields.getUint32(8, true), fields.getUint16(12, true)];
      this.check(`the buffer of descriptor ${index}`, address, length, (flags & WRITE) === 0);
      if (flags & INDIRECT) {
        if (table.isIndirect) throw new QueueError("an indirect table names another");
        [table, index, steps] = [{ address, count: Math.floor(length / DESCRIPTOR_BYTES), isIndirect: true }, 0, 0];
        continue;
      }
      if (!(flags & WRITE) && request.writable.length > 0) {
        throw new QueueError(`descriptor ${index} is for the device to read, and follows one that it writes`);
      }
      (flags & WRITE ? request.writable : request.readable).add({ address, length });
      if (!(flags & NEXT)) return request;
      index = fields.getUint16(14, true);
    }
  }

  private check(what: string, address: number, length: number, mayBeRom = false): void {
    const region = this.memory.regionAt(address);
    const fits = region && (mayBeRom || !region.readOnly) && address + length <= region.base + region.size;
    if (length > 0 && !fits) throw new QueueError(`${what} lies at PA ${hex(BigInt(address), 8)}, outside RAM`);
  }

  private halfword(address: number): number {
    const [low, high] = this.memory.read(address, 2);
    return low | (high << 8);
  }

  private store(address: number, values: Uint16Array | Uint32Array): void {
    this.memory.write(address, new Uint8Array(values.buffer));
  }
}
