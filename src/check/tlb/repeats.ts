import type { Stateful } from "../../engine/contracts.js";
import type { Moment } from "./rules.js";
import type { Difference, Kind } from "./verdict.js";

// One stale code page draws a finding at every instruction, which runs a thousand times slower. So past these bounds,
// each further entry of the origin is reported once and then muted. It stays possible, and may still differ in other ways.
export const MAX_OCCURRENCES_OF_ORIGIN = 10_000;
export const MAX_FINDINGS_OF_ORIGIN = 200;
const MAX_ORIGINS = 10_000;
const MAX_MUTED = 256;

interface Counts {
  readonly occurrences: number;
  readonly findings: number;
}

interface SavedRepeats {
  readonly counts: ReadonlyMap<string, Counts>;
  readonly muted: ReadonlyMap<number, number>;
}

/** Counts what each origin instruction has been blamed for, to tell when enough has been said of it. */
export class Repeats implements Stateful<SavedRepeats> {
  private counts = new Map<string, Counts>();
  /** For what no possible entry stands for: a bit for each difference, by the instruction count of its origin. */
  private muted = new Map<number, number>();

  /** True if the origin has now drawn enough findings of this kind. */
  note({ rank }: Kind, { pc }: Moment, isNew: boolean): boolean {
    const key = `${rank} ${pc}`;
    const known = this.counts.get(key);
    if (known === undefined && this.counts.size === MAX_ORIGINS) return true;
    const counts = { occurrences: (known?.occurrences ?? 0) + 1, findings: (known?.findings ?? 0) + Number(isNew) };
    this.counts.set(key, counts);
    return counts.occurrences >= MAX_OCCURRENCES_OF_ORIGIN || counts.findings >= MAX_FINDINGS_OF_ORIGIN;
  }

  isMuted({ instructions }: Moment, difference: Difference): boolean {
    return ((this.muted.get(instructions) ?? 0) & (1 << difference)) !== 0;
  }

  /** True if others had to be unmuted to make room. */
  mute({ instructions }: Moment, difference: Difference): boolean {
    const isFull = this.muted.size === MAX_MUTED;
    if (isFull) this.muted.clear();
    this.muted.set(instructions, (this.muted.get(instructions) ?? 0) | (1 << difference));
    return isFull;
  }

  save(): SavedRepeats {
    return { counts: new Map(this.counts), muted: new Map(this.muted) };
  }

  restore(saved: SavedRepeats): void {
    this.counts = new Map(saved.counts);
    this.muted = new Map(saved.muted);
  }
}
