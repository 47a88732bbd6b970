/** The processor's own accesses by linear address: descriptor tables, the TSS and exception frames. */
import { advanceAddress, foldAddress } from "../../../engine/address.js";
import { Access } from "../../../engine/contracts.js";
import type { Core } from "../../../engine/core.js";
import type { Slot } from "../../../engine/state.js";
import { Mode, View } from "../mode.js";

/** Enough for a call gate with 31 parameters. */
const MAX_WORDS = 70;

export class LinearMemory {
  /** What `readWords` gives, and what `writeWords` takes. */
  readonly buffer = new Int32Array(MAX_WORDS);

  constructor(private readonly engine: Core) {}

  /** The address `offset` bytes into the table whose base is in a slot. */
  within(base: Slot, offset: number): number {
    const { words } = this.engine.state;
    if ((this.engine.mode & Mode.Long) === 0) return (words[base] + offset) >>> 0;
    return advanceAddress(foldAddress(words[base], words[base + 1]), offset, 64);
  }

  /** Fills the start of `buffer`. Implicit accesses are the supervisor's, whatever the ring and EFLAGS.AC (4.6). */
  readWords(address: number, count: number, view: number = View.Supervisor): Int32Array {
    const { buffer, engine } = this;
    const host = engine.virtual.direct(address, 4 * count, Access.Read, view);
    if (host === 0) engine.virtual.readBytes(address, new Uint8Array(buffer.buffer, 0, 4 * count), view);
    else
      for (let index = 0; index < count; index++) buffer[index] = engine.memory.view.getInt32(host + 4 * index, true);
    return buffer;
  }

  /** Stores the start of `buffer`, or nothing if any of it faults. */
  writeWords(address: number, count: number, view: number = View.Supervisor): void {
    const { buffer, engine } = this;
    const host = engine.virtual.direct(address, 4 * count, Access.Write, view);
    if (host === 0) engine.virtual.writeBytes(address, new Uint8Array(buffer.buffer, 0, 4 * count), view);
    else for (let index = 0; index < count; index++) engine.memory.view.setInt32(host + 4 * index, buffer[index], true);
  }

  read(base: Slot, offset: number, size: 1 | 2 | 4): number {
    return this.engine.virtual.read(this.within(base, offset), size, View.Supervisor);
  }

  write(base: Slot, offset: number, size: 1 | 2 | 4, value: number): void {
    this.engine.virtual.write(this.within(base, offset), size, value, View.Supervisor);
  }
}
