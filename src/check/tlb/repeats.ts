import type { Stateful } from "../../engine/contracts.js";

// One stale code page draws a finding at every instruction, which runs a thousand times slower and hides other bugs.
export const MAX_OCCURRENCES_OF_ORIGIN = 100_000;
export const MAX_FINDINGS_OF_ORIGIN = 200;
const MAX_ORIGINS = 10_000;

interface Counts {
  readonly occurrences: number;
  readonly findings: number;
}

/** Counts what each origin instruction has been blamed for, to tell when enough has been said of it. */
export class Repeats implements Stateful<ReadonlyMap<number, Counts>> {
  private counts = new Map<number, Counts>();

  note(origin: number, isNew: boolean): void {
    const { occurrences = 0, findings = 0 } = this.counts.get(origin) ?? {};
    if (occurrences === 0 && this.counts.size === MAX_ORIGINS) return;
    this.counts.set(origin, { occurrences: occurrences + 1, findings: findings + Number(isNew) });
  }

  isExhausted(origin: number, maxFindings = MAX_FINDINGS_OF_ORIGIN): boolean {
    const counts = this.counts.get(origin);
    if (counts === undefined) return this.counts.size === MAX_ORIGINS;
    return counts.occurrences >= MAX_OCCURRENCES_OF_ORIGIN || counts.findings >= maxFindings;
  }

  save(): ReadonlyMap<number, Counts> {
    return new Map(this.counts);
  }

  restore(saved: ReadonlyMap<number, Counts>): void {
    this.counts = new Map(saved);
  }
}
