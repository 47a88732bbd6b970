import type { Stateful } from "../contracts.js";

const KEPT = 32;

const enum Field {
  Pc,
  Source,
  Instructions,
  Gap,
  Low,
  High,
  Timed,
  Count,
}

/** A read from outside the core: a device's register, a port or a counter. */
export interface Input {
  readonly pc: number;
  /** A physical address; or, negative, a helper with its first argument. */
  readonly source: number;
  readonly low: number;
  readonly high: number;
  /** Whether the device consulted the clock for it. */
  readonly timed: boolean;
}

export function helperSource(helper: number, argument: number): number {
  return -1 - helper - 0x10000 * (argument >>> 0);
}

/** The latest inputs, which a trial run gets in place of reading a device. */
export class InputLog implements Stateful<Float64Array> {
  /** A ring of records, and then the position of the latest. */
  private readonly ring = new Float64Array(KEPT * Field.Count + 1).fill(-Infinity).fill(0, KEPT * Field.Count);

  /** The instruction count at the latest input. */
  get latestAt(): number {
    return this.ring[this.ring[KEPT * Field.Count] + Field.Instructions];
  }

  record(pc: number, instructions: number, source: number, low: number, high: number, timed: boolean): void {
    const { ring } = this;
    const last = ring[KEPT * Field.Count] | 0;
    const next = (ring[KEPT * Field.Count] = last === (KEPT - 1) * Field.Count ? 0 : last + Field.Count);
    ring[next + Field.Pc] = pc;
    ring[next + Field.Source] = source;
    ring[next + Field.Gap] = instructions - ring[last + Field.Instructions];
    ring[next + Field.Instructions] = instructions;
    ring[next + Field.Low] = low;
    ring[next + Field.High] = high;
    ring[next + Field.Timed] = timed ? 1 : 0;
  }

  /**
   * The latest input of an instruction from a source. One routine may read both bytes of a counter from one port, so
   * an input that came as many instructions after the one before it is preferred.
   */
  find(pc: number, source: number, gap: number): Input | undefined {
    const { ring } = this;
    let found = -1;
    for (let age = 0; age < KEPT; age++) {
      const at = (ring[KEPT * Field.Count] + (KEPT - age) * Field.Count) % (KEPT * Field.Count);
      if (ring[at + Field.Pc] !== pc || ring[at + Field.Source] !== source) continue;
      if (found < 0 || ring[at + Field.Gap] === gap) found = at;
      if (ring[at + Field.Gap] === gap) break;
    }
    if (found < 0) return undefined;
    const [low, high] = [ring[found + Field.Low], ring[found + Field.High]];
    return { pc, source, low, high, timed: ring[found + Field.Timed] !== 0 };
  }

  save(): Float64Array {
    return this.ring.slice();
  }

  restore(saved: Float64Array): void {
    this.ring.set(saved);
  }
}
