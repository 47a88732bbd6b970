import { Pause } from "../../engine/core.js";
import type { Machine } from "../machine.js";
import { type Checkpoint, History, type HistoryLimits, type Moment } from "./history.js";

/** Whatever came from outside the machine: console input, or a change to a register or to memory. */
interface Intervention extends Moment {
  /** Guest time, which passes without a step while the core sleeps. */
  readonly clock: number;
  apply(): void;
}

export const NEVER: Moment = { steps: Infinity, instructions: Infinity };

/** How often checkpoints are taken. The interval between them bounds the replay that going back needs. */
export interface Pace {
  /** In milliseconds of running. */
  readonly shortest: number;
  readonly longest: number;
  /** Between those two, the interval is this share of all the running so far. */
  readonly share: number;
  /** The machine runs at least so many times as long as a checkpoint takes, before it takes the next. */
  readonly runningPerSaving: number;
  /** Asked before each checkpoint, with the milliseconds of all running so far. */
  readonly isAffordable?: (timeline: Timeline, running: number) => boolean;
}

const FOR_STEPPING_BACK: Pace = { shortest: 4, longest: 100, share: 1 / 100, runningPerSaving: 12 };

/** A run that can be gone through again: the machine is deterministic, and all that it was given is logged. */
export class Timeline {
  readonly history: History;
  /** The furthest step that this run has reached. */
  end = 0;
  /** That of the checkpoint last taken. */
  serial = 0;
  /** Set while a replay is to leave the history as it is. */
  isFrozen = false;
  private readonly interventions: Intervention[] = [];
  private applied = 0;
  /** The step of the last checkpoint that the machine passed, and the time that it has run since. */
  private base = 0;
  private running = 0;
  private interval: number;
  private lastCost = 0;
  private allRunning = 0;

  constructor(
    private readonly board: Machine,
    limits: HistoryLimits,
    private readonly pace = FOR_STEPPING_BACK,
    /** Whether nothing has happened to the machine since it was loaded. */
    isAsLoaded = false,
  ) {
    this.interval = pace.shortest;
    this.history = new History(isAsLoaded ? { ...this.now, applied: 0, serial: 0 } : this.capture(), limits);
  }

  /** Finding that the core cannot go on is a step too, so that there is a moment before it. */
  get steps(): number {
    const { engine, stop } = this.board;
    return engine.instructions + engine.detours + Number(stop?.reason === "halt" || stop?.reason === "unsupported");
  }

  get now(): Moment {
    return { steps: this.steps, instructions: this.board.engine.instructions };
  }

  /** Runs for a short while, and not past the goal. The goal's count of instructions may be too low, but not too high. */
  advance(goal: Moment): Pause {
    const { board } = this;
    const limit = Math.min(goal.instructions, this.interventions.at(this.applied)?.instructions ?? Infinity);
    if (board.engine.instructions < limit) return this.move(() => board.runUntil(limit));
    return board.engine.atBreakpoint ? Pause.Breakpoint : this.step();
  }

  /** As the machine's own, at the end of the timeline. */
  runUntil(limit: number): Pause {
    return this.move(() => this.board.runUntil(limit));
  }

  step(): Pause {
    return this.move(() => this.board.step());
  }

  /** Changes the machine from outside. The old future is gone. */
  intervene(apply: () => void): void {
    const clock = this.board.engine.clock.now;
    apply();
    this.interventions.length = this.applied;
    this.applied = this.interventions.push({ ...this.now, clock, apply });
    this.history.dropAfter(this.steps);
    this.end = this.steps;
  }

  restore(checkpoint: Checkpoint): void {
    if (checkpoint.snapshot) this.board.restore(checkpoint.snapshot);
    else this.board.reload();
    this.applied = checkpoint.applied;
    [this.base, this.running] = [checkpoint.steps, 0];
    this.replayInterventions();
  }

  checkpoint(): void {
    if (this.isFrozen || this.board.stop || this.history.upTo(this.steps).steps === this.steps) return;
    const began = performance.now();
    this.history.add(this.capture());
    [this.base, this.running] = [this.steps, 0];
    // One slow checkpoint may only have met the garbage collector.
    const cost = performance.now() - began;
    const { pace } = this;
    this.interval = Math.max(
      pace.shortest,
      Math.min(pace.longest, pace.share * this.allRunning),
      pace.runningPerSaving * Math.min(cost, this.lastCost),
    );
    this.lastCost = cost;
  }

  capture(): Checkpoint {
    return { ...this.now, snapshot: this.board.snapshot(), applied: this.applied, serial: ++this.serial };
  }

  private move(run: () => Pause): Pause {
    const { board } = this;
    if (board.stop) return Pause.Stopped;
    const began = performance.now();
    const pause = run();
    const spent = performance.now() - began;
    this.running += spent;
    this.allRunning += spent;
    if (board.stop) board.conclude();
    this.end = Math.max(this.end, this.steps);
    if (this.replayInterventions()) return Pause.Limit;
    if (this.running >= this.interval && (pause === Pause.Turn || pause === Pause.Limit)) {
      const { steps } = this.history.upTo(this.steps);
      if (steps > this.base) [this.base, this.running] = [steps, 0];
      else if (this.pace.isAffordable?.(this, this.allRunning) === false) this.running = 0;
      else this.checkpoint();
    }
    return pause;
  }

  private replayInterventions(): boolean {
    const { engine } = this.board;
    const before = this.applied;
    for (let next; (next = this.interventions.at(this.applied)) && next.steps <= this.steps; this.applied++) {
      for (let last = -1; engine.clock.now < next.clock && engine.clock.now > last; engine.prepare()) {
        last = engine.clock.now;
      }
      next.apply();
    }
    return this.applied > before;
  }
}
