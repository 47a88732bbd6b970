// Operations by set and way. A line may lie in any way, so they count only once they have covered a whole level.
import type { Maintenance } from "./frame.js";

export interface CacheLevel {
  readonly sets: number;
  readonly ways: number;
}

/** A sweep that has left lines out so far. */
export interface PartialSweep extends CacheLevel {
  /** From 1. */
  readonly level: number;
  readonly cleans: boolean;
  /** Whether an earlier sweep of this sort covered the level. */
  readonly wasComplete: boolean;
  readonly last: Maintenance;
  readonly lines: number;
  /** The first that it left out. */
  readonly set: number;
  readonly way: number;
}

interface Progress {
  /** By set, a bit for each way. */
  readonly done: Int32Array;
  lines: number;
  last: Maintenance;
  wasComplete?: boolean;
}

/** By twice the level, plus 1 if it cleans. */
type Saved = ReadonlyMap<number, Progress>;

export class Sweeps {
  private progress = new Map<number, Progress>();

  constructor(private readonly levels: readonly CacheLevel[]) {}

  /** Takes an operand as the ARMv7-A manual lays it out (B4.2.1). It gives the level that is now complete, or 0. */
  note(operand: number, cleans: boolean, last: Maintenance): number {
    const level = (operand >> 1) & 7;
    if (level >= this.levels.length) return 0;
    const { sets, ways } = this.levels[level];
    const set = (operand >>> 6) & (-1 >>> Math.clz32(sets - 1));
    const way = 1 << (operand >>> Math.clz32(ways - 1));
    if (set >= sets) return 0;
    const key = 2 * level + Number(cleans);
    let sweep = this.progress.get(key);
    if (sweep === undefined) this.progress.set(key, (sweep = { done: new Int32Array(sets), lines: 0, last }));
    sweep.last = last;
    if ((sweep.done[set] & way) !== 0) return 0;
    sweep.done[set] |= way;
    if (++sweep.lines < sets * ways) return 0;
    this.progress.set(key, { done: sweep.done.fill(0), lines: 0, last, wasComplete: true });
    return level + 1;
  }

  partial(): PartialSweep[] {
    return [...this.progress]
      .filter(([, { lines }]) => lines > 0)
      .map(([key, { done, lines, last, wasComplete = false }]) => {
        const { sets, ways } = this.levels[key >> 1];
        const set = done.findIndex((mask) => mask !== 2 ** ways - 1);
        const way = 31 - Math.clz32(~done[set] & (done[set] + 1));
        return { level: (key >> 1) + 1, cleans: (key & 1) === 1, wasComplete, sets, ways, last, lines, set, way };
      });
  }

  save(): Saved {
    return structuredCopy(this.progress);
  }

  restore(saved: Saved): void {
    this.progress = structuredCopy(saved);
  }
}

function structuredCopy(progress: Saved): Map<number, Progress> {
  return new Map([...progress].map(([key, sweep]) => [key, { ...sweep, done: sweep.done.slice() }]));
}

export function describeSweep({ level, lines, sets, ways, set, way }: PartialSweep): string {
  const share = `${lines} of the ${sets * ways} lines of level ${level} (${sets} sets, ${ways} ways)`;
  return `ends a sweep of only ${share}: it leaves out set ${set}, way ${way}`;
}
