import type { Stateful } from "./contracts.js";

/** Guest time is one nanosecond per instruction, plus the idle waits that were skipped. */
export const TICKS_PER_SECOND = 1e9;

export interface Timer {
  /** Fires between the two instructions where `clock.now` reaches `tick`. Infinity cancels. */
  set(tick: number): void;
}

interface SavedClock {
  readonly skipped: number;
  readonly deadlines: readonly number[];
}

export class Clock implements Stateful<SavedClock> {
  /** The earliest deadline. */
  next = Infinity;
  /** Changes whenever the time is asked for. */
  reads = 0;
  private skipped = 0;
  private deadlines: number[] = [];
  private readonly actions: (() => void)[] = [];

  constructor(private readonly core: { readonly instructions: number; attend(): void }) {}

  get now(): number {
    this.reads = (this.reads + 1) & 0xffff;
    return this.core.instructions + this.skipped;
  }

  /** Make timers while wiring the board. Their deadlines are part of the engine's snapshot. */
  timer(action: () => void): Timer {
    const index = this.actions.push(action) - 1;
    this.deadlines.push(Infinity);
    return {
      set: (tick) => {
        if (this.deadlines[index] === Math.ceil(tick)) return;
        this.deadlines[index] = Math.ceil(tick);
        this.next = Math.min(...this.deadlines);
        this.core.attend();
      },
    };
  }

  /** Runs the actions that are due, earliest first. */
  fire(): void {
    while (this.next <= this.now) {
      const index = this.deadlines.indexOf(this.next);
      this.deadlines[index] = Infinity;
      this.next = Math.min(...this.deadlines);
      this.actions[index]();
      this.core.attend();
    }
  }

  /** Lets time pass in which no instruction runs, as while a coprocessor stalls the core. */
  advance(ticks: number): void {
    this.skipped += ticks;
    this.core.attend();
  }

  /** Moves time on to the next deadline, which must exist. */
  skip(): void {
    this.skipped += Math.max(0, this.next - this.now);
  }

  save(): SavedClock {
    return { skipped: this.skipped, deadlines: [...this.deadlines] };
  }

  restore(saved: SavedClock): void {
    this.skipped = saved.skipped;
    this.deadlines = this.actions.map((_, index) => saved.deadlines[index] ?? Infinity);
    this.next = Math.min(...this.deadlines);
  }
}
