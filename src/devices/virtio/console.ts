// The console with one port (Virtual I/O Device, version 1.2, section 5.3).
import { UnsupportedError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import type { Request } from "./queue.js";
import type { VirtioFunction } from "./transport.js";

export const RECEIVE_QUEUE = 0;
export const TEST_DEVICE_EXIT = "the guest quit through the test device";
/** So that one request cannot hold up the run. */
const LONGEST_OUTPUT = 1 << 20;

/**
 * As a test device it is QEMU's `-chardev testdev`, by which kvm-unit-tests end: it shows nothing, and takes a decimal
 * exit code followed by `q`.
 */
export class VirtioConsole implements VirtioFunction {
  readonly name = "virtio console";
  readonly id = 3;
  readonly queues = 2;
  readonly latency = 0;
  readonly features = 0;
  readonly configuration = new Uint8Array();
  private code = 0;

  constructor(
    private readonly host: Host,
    private readonly isTestDevice: boolean,
    readonly awaitsInput: boolean,
  ) {}

  handle(queue: number, { readable, writable }: Request): number | undefined {
    const { console } = this.host;
    if (queue === RECEIVE_QUEUE) {
      if (!this.awaitsInput || !console.hasInput()) return undefined;
      const bytes = Uint8Array.from({ length: Math.min(writable.length, console.unread) }, () => console.read());
      writable.write(0, bytes);
      return bytes.length;
    }
    if (readable.length > LONGEST_OUTPUT) {
      throw new UnsupportedError(`a write of more than ${formatSize(LONGEST_OUTPUT)} to the virtio console`);
    }
    for (const byte of readable.read(0, readable.length)) {
      if (this.isTestDevice) this.obey(String.fromCharCode(byte));
      else console.write(byte, "virtio");
    }
    return 0;
  }

  save(): number {
    return this.code;
  }

  restore(saved: number): void {
    this.code = saved;
  }

  private obey(character: string): void {
    if (character === "q") this.host.finish({ reason: "exit", code: this.code, message: TEST_DEVICE_EXIT });
    if (/\S/.test(character)) this.code = /\d/.test(character) ? (10 * this.code + Number(character)) | 0 : 0;
  }
}
