import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import { RAM_BASE, type Window } from "./memory-map.js";

/** Where other boards have RAM, which is what an image that is linked there was probably made for. By 256 MiB. */
const OTHER_RAM: Readonly<Record<number, string | undefined>> = {
  0x1: "an i.MX6",
  0x2: "a Cortex-M microcontroller",
  0x6: "a Versatile Express A9",
  0x8: "a Versatile Express A15 or a BeagleBone",
};

const span = ({ base, size }: Window): string => `PA ${hex(base, 8)} to ${hex(base + size - 1, 8)}`;

/** Refuses what lies outside memory, or on top of something else. */
export class Loader {
  readonly loaded: (Window & { readonly what: string })[] = [];

  constructor(
    private readonly memory: PhysicalMemory,
    readonly ram: Window,
  ) {}

  /** The end of all that is in RAM. */
  get end(): number {
    return Math.max(RAM_BASE, ...this.loaded.map(({ base, size }) => base + size));
  }

  readonly isBacked = (base: number, size: number): boolean => this.memory.isBacked(base, size);

  isFree({ base, size }: Window): boolean {
    return this.memory.isBacked(base, size) && this.overlapping({ base, size }) === undefined;
  }

  place(what: string, base: number, bytes: Uint8Array, size = bytes.length): Window {
    const window = { base, size };
    if (!this.memory.isBacked(base, size)) {
      const advice = base >= RAM_BASE ? "give --memory a larger size" : `link it for RAM, or use --base`;
      const board = OTHER_RAM[Math.floor(base / 2 ** 28)];
      const guess =
        board === undefined ? "" : `. If it is for another board, such as ${board}, build it for QEMU's virt`;
      throw new InputError(
        `${what} lies at ${span(window)}, outside RAM (${span(this.ram)}) and flash: ${advice}${guess}`,
      );
    }
    const other = this.overlapping(window);
    if (other !== undefined)
      throw new InputError(`${what} at ${span(window)} overlaps ${other.what} at ${span(other)}`);
    this.memory.write(base, bytes);
    this.memory.tracker?.loads(this.memory.hostOf(base), bytes);
    if (size > 0) this.loaded.push({ ...window, what });
    return window;
  }

  private overlapping({ base, size }: Window): (typeof this.loaded)[number] | undefined {
    return this.loaded.find((other) => size > 0 && base < other.base + other.size && other.base < base + size);
  }
}
