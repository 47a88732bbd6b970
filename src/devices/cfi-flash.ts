import type { Stateful } from "../engine/contracts.js";
import type { Device, PhysicalMemory } from "../engine/memory/physical-memory.js";

export const FLASH_BANK_SIZE = 64 << 20;
const SECTOR_SIZE = 256 << 10;
const BUFFER_SIZE = 4096;

const READY = 0x80;
const PROGRAM_ERROR = 0x10;
const ERASE_ERROR = 0x20;
const CONFIRM = 0xd0;

/** Manufacturer and device. */
const IDENTIFIER = [0x89, 0x18];
const FIRST_QUERY = 0x10;
/** The CFI query table: "QRY", Intel's command set, voltages, timeouts, geometry, then the "PRI" table. */
// prettier-ignore
const QUERY = [
  0x51, 0x52, 0x59, 0x01, 0x00, 0x31, 0x00, 0x00, 0x00, 0x00, 0x00, 0x45, 0x55, 0x00, 0x00, 0x07,
  0x07, 0x0a, 0x00, 0x04, 0x04, 0x04, 0x00, 0x19, 0x02, 0x00, 0x0b, 0x00, 0x01, 0xff, 0x00, 0x00,
  0x02, 0x50, 0x52, 0x49, 0x31, 0x30, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01,
];

/** Mapping the array back in is costly, and drivers leave it again at once. So it waits for this many reads. */
const READS_BEFORE_MAPPING = 64;

/** What the next access means. */
type Phase = "array" | "status" | "identifier" | "query" | "program" | "erase" | "lock" | "count" | "fill" | "confirm";

const PHASE_AFTER_COMMAND: Readonly<Record<number, Phase | undefined>> = {
  0x10: "program",
  0x20: "erase",
  0x40: "program",
  0x60: "lock",
  0x70: "status",
  0x90: "identifier",
  0x98: "query",
  0xe8: "count",
};

interface FlashState {
  phase: Phase;
  status: number;
  /** How many reads the device still answers itself; 0 while they go straight to the array. */
  covered: number;
  /** A buffered write: how many stores it still takes, and those it has. */
  remaining: number;
  buffered: readonly { readonly offset: number; readonly data: Uint8Array }[];
}

/**
 * A bank of NOR flash as on QEMU's `virt` board: two 16-bit chips side by side, with Intel's command set. Operations
 * finish at once, no block can be locked, and the contents last for the run.
 */
export class CfiFlash implements Device, Stateful<FlashState> {
  readonly name = "flash";
  private state: FlashState = { phase: "array", status: READY, covered: 0, remaining: 0, buffered: [] };

  /** `base` is that of a read-only region of `memory`, which holds the array. */
  constructor(
    private readonly memory: PhysicalMemory,
    private readonly base: number,
  ) {}

  read(offset: number, data: Uint8Array): void {
    const { state } = this;
    if (state.phase === "array") {
      data.set(this.memory.read(this.base + offset, data.length));
      if (state.covered > 0 && --state.covered === 0) this.memory.cover(this.base, FLASH_BANK_SIZE, false);
      return;
    }
    // Each chip answers on the low byte of its half of the bus.
    const reply = this.reply(offset >>> 2);
    for (let byte = 0; byte < data.length; byte++) data[byte] = byte % 2 === 0 ? reply : 0;
  }

  write(offset: number, data: Uint8Array): void {
    const { state } = this;
    state.phase = this.step(offset, data);
    if (state.phase === "array") return;
    if (state.covered === 0) this.memory.cover(this.base, FLASH_BANK_SIZE, true);
    state.covered = READS_BEFORE_MAPPING;
  }

  save(): FlashState {
    return { ...this.state };
  }

  restore(saved: FlashState): void {
    this.state = { ...saved };
  }

  private reply(index: number): number {
    if (this.state.phase === "identifier") return IDENTIFIER[index & 0xff] ?? 0;
    return this.state.phase === "query" ? (QUERY[index - FIRST_QUERY] ?? 0) : this.state.status;
  }

  private step(offset: number, data: Uint8Array): Phase {
    const { state } = this;
    const [command] = data;
    switch (state.phase) {
      case "program":
        this.memory.write(this.base + offset, data);
        return this.finish(0);
      case "erase":
        if (command !== CONFIRM) return this.finish(PROGRAM_ERROR | ERASE_ERROR);
        this.memory.write(this.base + (offset & -SECTOR_SIZE), new Uint8Array(SECTOR_SIZE).fill(0xff));
        return this.finish(0);
      case "lock":
        return this.finish(0);
      case "count":
        state.remaining = (command | ((data[1] ?? 0) << 8)) + 1;
        state.buffered = [];
        return state.remaining > BUFFER_SIZE / 2 ? this.finish(PROGRAM_ERROR | ERASE_ERROR) : "fill";
      case "fill":
        state.buffered = [...state.buffered, { offset, data: data.slice() }];
        return --state.remaining > 0 ? "fill" : "confirm";
      case "confirm":
        if (command !== CONFIRM) return this.finish(PROGRAM_ERROR | ERASE_ERROR);
        for (const store of state.buffered) this.memory.write(this.base + store.offset, store.data);
        return this.finish(0);
      default:
        if (command === 0x50) state.status = READY;
        return PHASE_AFTER_COMMAND[command] ?? "array";
    }
  }

  private finish(errors: number): Phase {
    this.state.status |= errors;
    return "status";
  }
}
