import type { Emulator } from "../../src/index.js";

export const QUEUE_SIZE = 8;
/** Each queue has a descriptor table here, 8 KiB after the last one's. */
export const RINGS = 0x4010_0000;
export const [NEXT, WRITE, INDIRECT] = [1, 2, 4];

export type Descriptor = readonly [address: number, length: number, flags: number, next?: number];

/** Drives one of the ARM board's virtio transports from outside, while the guest runs a loop. */
export class VirtioDriver {
  constructor(
    private readonly machine: Emulator,
    private readonly base = 0x0a00_3e00,
  ) {}

  read(offset: number): number {
    const data = new Uint8Array(4);
    const mapping = this.machine.board.engine.memory.deviceAt(this.base);
    mapping?.device.read(this.base - mapping.base + offset, data, false);
    return new DataView(data.buffer).getUint32(0, true);
  }

  write(offset: number, value: number): void {
    const mapping = this.machine.board.engine.memory.deviceAt(this.base);
    mapping?.device.write(this.base - mapping.base + offset, new Uint8Array(Uint32Array.of(value).buffer), false);
  }

  /** Sets up the device and its first queues, by whichever interface it has. */
  start(features = 0, queues = 1): this {
    const isModern = this.read(0x04) === 2;
    const writes = [
      [0x70, 0],
      [0x70, 3],
      [0x20, features],
    ];
    writes.push(
      ...(isModern
        ? [
            [0x24, 1],
            [0x20, 1],
            [0x70, 11],
          ]
        : [[0x28, 4096]]),
    );
    for (let queue = 0; queue < queues; queue++) {
      const { table, available, used } = ringsOf(queue);
      writes.push([0x30, queue], [0x38, QUEUE_SIZE]);
      writes.push(
        ...(isModern
          ? [
              [0x80, table],
              [0x90, available],
              [0xa0, used],
              [0x44, 1],
            ]
          : [[0x40, table / 4096]]),
      );
    }
    for (const [offset, value] of [...writes, [0x70, 15]]) this.write(offset, value);
    return this;
  }

  writeTable(address: number, descriptors: readonly Descriptor[]): void {
    const words = descriptors.flatMap(([at, length, flags, next], index) => [
      at,
      0,
      length,
      flags | ((next ?? index + 1) << 16),
    ]);
    this.machine.physical.write(address, new Uint8Array(Uint32Array.from(words).buffer));
  }

  /** Makes a chain available, from descriptor 0 on, and tells the device. */
  offer(descriptors: readonly Descriptor[], queue = 0): void {
    const { table, available } = ringsOf(queue);
    this.writeTable(table, descriptors);
    this.setHalfword(available + 2, this.halfword(available + 2) + 1);
    this.write(0x50, queue);
  }

  /** The same, and lets the device finish. */
  submit(descriptors: readonly Descriptor[], queue = 0): void {
    this.offer(descriptors, queue);
    this.machine.run({ maxInstructions: 30_000 });
  }

  usedCount(queue = 0): number {
    return this.halfword(ringsOf(queue).used + 2);
  }

  halfword(address: number): number {
    const [low, high] = this.machine.physical.read(address, 2);
    return low | (high << 8);
  }

  setHalfword(address: number, value: number): void {
    this.machine.physical.write(address, Uint8Array.of(value, value >> 8));
  }
}

export function ringsOf(queue: number): { table: number; available: number; used: number } {
  const table = RINGS + 0x2000 * queue;
  return { table, available: table + 16 * QUEUE_SIZE, used: table + 0x1000 };
}
