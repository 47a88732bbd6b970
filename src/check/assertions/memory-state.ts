import { FRAME_BITS, FRAME_SIZE } from "../../engine/ir/packing.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import type { Range } from "./ranges.js";
import type { Change } from "./space.js";

const ZEROS = new Uint8Array(FRAME_SIZE);

/** Physical memory as it is, or as it was when `freeze` was called. */
export class MemoryState {
  constructor(
    private readonly memory: PhysicalMemory,
    private readonly frames?: ReadonlyMap<number, Uint8Array>,
  ) {}

  /** It shares what a snapshot would share, so it costs only the frames written since the last one. */
  freeze(): MemoryState {
    return this.frames ? this : new MemoryState(this.memory, this.memory.save().frames);
  }

  thawed(): MemoryState {
    return new MemoryState(this.memory);
  }

  readWord(pa: number): number {
    const host = this.frames ? this.memory.hostOf(pa) : 0;
    if (host === 0) return this.memory.readWord(pa);
    const frame = this.frames?.get(host >>> FRAME_BITS) ?? ZEROS;
    const at = host & (FRAME_SIZE - 1);
    return (frame[at] | (frame[at + 1] << 8) | (frame[at + 2] << 16) | (frame[at + 3] << 24)) >>> 0;
  }

  read({ start, end }: Range): Uint8Array | undefined {
    const [first, length] = [Number(start), Number(end - start)];
    if (!this.memory.isBacked(first, length)) return undefined;
    if (!this.frames) return this.memory.read(first, length);
    return Uint8Array.from({ length }, (_, index) => {
      const pa = first + index;
      return this.readWord(pa - (pa % 4)) >>> (8 * (pa % 4));
    });
  }

  exists({ start, end }: Range): boolean {
    for (let next = Number(start); next < end;) {
      const place = this.memory.regionAt(next) ?? this.memory.deviceAt(next);
      if (!place) return false;
      next = place.base + place.size;
    }
    return true;
  }

  /** The runs of bytes that have changed since it was frozen, in rising order. */
  *changes(): Generator<Change> {
    const now = this.memory.save().frames;
    for (const frame of [...now.keys()].sort((first, second) => first - second)) {
      const [before, after] = [this.frames?.get(frame) ?? ZEROS, now.get(frame) ?? ZEROS];
      for (let start = 0; before !== after && start < FRAME_SIZE; start++) {
        if (before[start] === after[start]) continue;
        let end = start;
        while (end < FRAME_SIZE && before[end] !== after[end]) end++;
        const pa = BigInt(this.memory.physicalOf(frame * FRAME_SIZE + start));
        yield { pa, before: before.subarray(start, end), after: after.subarray(start, end) };
        start = end;
      }
    }
  }
}
