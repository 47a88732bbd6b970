// The entropy device (Virtual I/O Device, version 1.2, section 5.4).
import { Random } from "../../common/random.js";
import type { Request } from "./queue.js";
import type { VirtioFunction } from "./transport.js";

/** The device may fill less than a whole buffer. */
const MOST_BYTES = 1 << 16;

/** So that runs repeat, its bytes are the same each time. */
export class VirtioEntropy implements VirtioFunction {
  readonly name = "virtio entropy device";
  readonly id = 4;
  readonly queues = 1;
  readonly latency = 20_000;
  readonly features = 0;
  readonly configuration = new Uint8Array();
  private readonly random = new Random(1);

  handle(_queue: number, { writable }: Request): number {
    const bytes = Uint8Array.from({ length: Math.min(writable.length, MOST_BYTES) }, () => this.random.word());
    writable.write(0, bytes);
    return bytes.length;
  }

  save(): number {
    return this.random.state;
  }

  restore(saved: number): void {
    this.random.state = saved;
  }
}
