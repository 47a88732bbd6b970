// Keeps enough of a run to go through it again, at next to no cost: a few checkpoints, and the console's input.
import type { Pause } from "../../engine/core.js";
import { FRAME_SIZE } from "../../engine/ir/packing.js";
import { Frame } from "../../engine/memory/physical-memory.js";
import type { Machine } from "../machine.js";
import { type Input, Replay, type Stretch } from "./replay.js";
import { type Pace, Timeline } from "./timeline.js";

/** Most runs end before their first checkpoint. */
const PACE: Pace = { shortest: 1000, longest: 30_000, share: 1 / 16, runningPerSaving: 25 };
const LIMITS = { checkpoints: 12, bytes: 512 << 20 };
/** A run that is likely to stay clean keeps no more memory in checkpoints, until it has run for so many milliseconds. */
const BYTES_WHILE_CLEAN = 16 << 20;
const LONG_RUN = 120_000;
const MAX_STRETCHES = 16;
/** Once the console has had so much input, the recording starts afresh. A delivery counts as some bytes too. */
const MAX_INPUT_BYTES = 32 << 20;
const BYTES_PER_DELIVERY = 256;
/** A program that changes the machine between very short runs may spend so long on checkpoints, in milliseconds. */
const FIRST_ALLOWANCE = 200;
const ALLOWED_SHARE = 1 / 10;

type Source = () => Uint8Array | undefined;

export class Recording {
  /** Whether the machine is in the middle of a run or of a replay. */
  isBusy = false;
  /** The oldest first. Never changed in place. */
  private closed: readonly Stretch[] = [];
  private current: { readonly timeline: Timeline; readonly start: number; readonly inputs: Input[] } | undefined;
  private end = 0;
  private isUntouched = true;
  private inputBytes = 0;
  private readonly began = performance.now();
  private spent = 0;

  /** It is not `isPossible` where a replay would reach beyond the machine, as to a file or a caller's device. */
  constructor(
    private readonly machine: Machine,
    public isPossible: boolean,
  ) {}

  runUntil(limit: number): Pause {
    return this.record((driver) => driver.runUntil(limit));
  }

  step(): Pause {
    return this.record((driver) => driver.step());
  }

  /** Comes with a change from outside that cannot be made again. What follows is a stretch of its own. */
  interrupt(): void {
    this.isUntouched = false;
    if (this.current === undefined) return;
    this.closed = this.save();
    this.current = undefined;
  }

  /** Gives the console some bytes of input, or its end, by a function that a replay calls again. */
  deliver(bytes: number, apply: () => void): void {
    if (this.isUnbroken) this.current?.timeline.intervene(apply);
    else {
      this.interrupt();
      apply();
    }
    this.inputBytes += bytes + BYTES_PER_DELIVERY;
  }

  /** The same source of console input, but that what it gives is kept. */
  logged(source: Source): Source {
    return () => {
      const bytes = source();
      if (bytes === undefined || bytes.length === 0) return bytes;
      const { instructions, clock } = this.machine.engine;
      const { current } = this;
      current?.inputs.push({
        instructions,
        clock: clock.now,
        bytes: new Uint8Array(bytes),
        serial: current.timeline.serial,
      });
      this.inputBytes += bytes.length + BYTES_PER_DELIVERY;
      return bytes;
    };
  }

  /** Lets `visit` take the machine elsewhere in time, unseen by any listener, and then puts it back. */
  excursion<Result>(visit: (replay: Replay) => Result): Result | undefined {
    if (!this.isPossible || this.isBusy) return undefined;
    const { machine } = this;
    if (!this.isUnbroken) this.interrupt();
    const timeline = this.current?.timeline;
    const present = timeline?.capture();
    const snapshot = present?.snapshot ?? machine.snapshot();
    const end = timeline?.end ?? 0;
    const replay = new Replay(machine, this.save());
    this.isBusy = true;
    try {
      return visit(replay);
    } finally {
      if (present) timeline?.restore(present);
      else machine.restore(snapshot);
      if (timeline) timeline.end = end;
      replay.close();
      this.isBusy = false;
    }
  }

  /** The past, for a snapshot. */
  save(): readonly Stretch[] {
    const { closed, current, end } = this;
    return current ? [...closed.slice(1 - MAX_STRETCHES), { ...current, end }] : closed;
  }

  restore(saved: readonly Stretch[]): void {
    this.isUntouched = false;
    this.closed = saved;
    this.current = undefined;
  }

  /** A debugger moves the machine by itself. */
  private get isUnbroken(): boolean {
    const { current, machine } = this;
    return current !== undefined && (this.isBusy || machine.engine.instructions === this.end);
  }

  private record(run: (driver: Pick<Machine, "runUntil" | "step">) => Pause): Pause {
    const { machine } = this;
    if (this.inputBytes > MAX_INPUT_BYTES) this.forget();
    if (!this.isUnbroken) this.begin();
    const timeline = this.current?.timeline;
    this.isBusy = true;
    try {
      const pause = run(timeline ?? machine);
      if (timeline === undefined && machine.stop) machine.conclude();
      return pause;
    } finally {
      this.isBusy = false;
      this.end = machine.engine.instructions;
    }
  }

  private begin(): void {
    const { machine } = this;
    const start = machine.engine.instructions;
    const isAsLoaded = this.isUntouched && start === 0 && machine.startedWith !== undefined;
    this.interrupt();
    // What lies ahead of a machine that was moved back is no longer its past.
    if (this.closed.some(({ end }) => end > start)) this.closed = [];
    const now = performance.now();
    if (!this.isPossible || this.spent > FIRST_ALLOWANCE + ALLOWED_SHARE * (now - this.began)) return;
    const pace = {
      ...PACE,
      isAffordable: (timeline: Timeline, running: number) => this.isAffordable(timeline, running),
    };
    this.current = { timeline: new Timeline(machine, LIMITS, pace, isAsLoaded), start, inputs: [] };
    this.spent += performance.now() - now;
  }

  private isAffordable({ history }: Timeline, running: number): boolean {
    const { findings, startedWith, engine } = this.machine;
    if (running > LONG_RUN || startedWith?.dropsFlush !== undefined || findings.failed) return true;
    const dirty = engine.memory.frames.reduce((count, flags) => count + Number((flags & Frame.Dirty) !== 0), 0);
    return history.bytes + dirty * FRAME_SIZE <= BYTES_WHILE_CLEAN;
  }

  private forget(): void {
    this.restore([]);
    this.inputBytes = 0;
  }
}
