import { InputError } from "../../common/errors.js";
import { type LoggedFinding, MAX_FINDINGS } from "../../common/findings.js";
import type { Emulator } from "../emulator.js";
import { Inspector } from "../inspect/inspector.js";
import type { Machine } from "../../machines/machine.js";
import { HISTORY_LIMITS, type HistoryLimits } from "../../machines/replay/history.js";
import { type Hit, Points } from "./points.js";
import { Timeline } from "../../machines/replay/timeline.js";

/** Why a motion ended. */
export interface Halt {
  /** `start` is the start of history, `end` the end of the machine, and `idle` a core that only input can wake. */
  readonly reason: "arrived" | "hit" | "start" | "end" | "idle" | "interrupted" | "limit";
  readonly hits?: readonly Hit[];
  /** The frame that the motion was about, where that is not the innermost: the pc is at the start of an inlined call. */
  readonly frame?: number;
}

/** A movement through time. It may be abandoned wherever it yields; it yields `idle` while it waits for input. */
export type Motion<Result = Halt> = Generator<"idle" | undefined, Result>;

/** A finding, and the step at which it first occurred. */
export interface Sighting {
  readonly finding: LoggedFinding;
  readonly steps: number;
}

export interface SessionOptions {
  readonly maxInstructions?: number;
  /** How many seconds one motion may take. */
  readonly timeout?: number;
  readonly history?: HistoryLimits;
}

// In milliseconds.
const SLICE = 15;
const IDLE_WAIT = 10;

/** One machine under a debugger. The screen, scripts and GDB are its clients. */
export class DebugSession {
  /** @internal */
  readonly board: Machine;
  /** @internal */
  readonly timeline: Timeline;
  readonly inspector: Inspector;
  readonly points: Points;
  /** Every finding of this run, also those that lie ahead after a step back. */
  sightings: readonly Sighting[] = [];
  /** The registers as they were before the last motion. */
  previous: ReadonlyMap<string, bigint> = new Map();
  isRunning = false;
  /** Called between the slices of a motion. A client that has one can bring input, so an idle guest is waited for. */
  onSlice: (() => void) | undefined;
  /** Awaited between slices, so that a slow reader of the output can hold the guest back. */
  whenReady: (() => Promise<void>) | undefined;
  /** Told when a motion ends and, with no halt, when the machine is changed. */
  readonly listeners = new Set<(halt?: Halt) => void>();
  private interrupted = false;

  constructor(
    readonly emulator: Emulator,
    readonly options: SessionOptions = {},
  ) {
    const board = (this.board = emulator.board);
    this.timeline = new Timeline(board, options.history ?? HISTORY_LIMITS);
    this.inspector = new Inspector(emulator);
    this.points = new Points(board);
    for (const finding of board.findings.all) this.sight(finding);
    board.findings.listeners.add((finding) => this.sight(finding));
  }

  /** A step is an instruction, or the taking of an exception. `end` is the furthest that the run has reached. */
  get position(): { readonly steps: number; readonly end: number } {
    return { steps: this.timeline.steps, end: this.timeline.end };
  }

  /** What is kept for going back, and the most that may be. */
  get history(): HistoryLimits & { readonly limits: HistoryLimits } {
    const { count, bytes } = this.timeline.history;
    return { checkpoints: count, bytes, limits: this.options.history ?? HISTORY_LIMITS };
  }

  /** Runs a motion in slices, between which the host attends to keys and sockets. */
  async perform(motion: Motion): Promise<Halt> {
    if (this.isRunning) throw new InputError("the guest is running; interrupt it first");
    const { cpu } = this.board;
    const registers = cpu.registers.filter(({ group }) => group !== "float");
    this.previous = new Map(registers.map(({ name }) => [name, cpu.readRegister(name)]));
    [this.isRunning, this.interrupted] = [true, false];
    let halt: Halt;
    try {
      halt = await this.drive(motion);
    } finally {
      this.isRunning = false;
    }
    for (const listener of this.listeners) listener(halt);
    return halt;
  }

  interrupt(): void {
    this.interrupted = true;
  }

  /** Changes the machine. `apply` is called again in every replay. */
  change(apply: () => void): void {
    if (this.isRunning) throw new InputError("the guest is running; interrupt it first");
    this.intervene(apply);
    for (const listener of this.listeners) listener();
  }

  /** Types at the guest's console; with no text, ends its input. */
  send(input?: Uint8Array | string): void {
    this.intervene(() => (input === undefined ? this.emulator.closeInput() : this.emulator.send(input)));
  }

  sightingOf(finding: LoggedFinding): Sighting | undefined {
    return this.sightings.find((each) => isSame(each.finding, finding));
  }

  /** The finding with its count so far. Undefined while it lies ahead. */
  logged({ finding }: Sighting): LoggedFinding | undefined {
    return this.board.findings.all.find((each) => isSame(each, finding));
  }

  /** Gives the guest's output as it is first written, and not again in a replay. */
  onNewOutput(listener: (byte: number) => void): () => void {
    const { timeline } = this;
    return this.emulator.on("output", (byte) => timeline.steps >= timeline.end && listener(byte));
  }

  private intervene(apply: () => void): void {
    this.timeline.intervene(apply);
    this.sightings = this.sightings.filter(({ steps }) => steps < this.timeline.steps || steps === 0);
  }

  private async drive(motion: Motion): Promise<Halt> {
    const deadline = performance.now() + 1000 * (this.options.timeout ?? Infinity);
    for (;;) {
      const sliceEnd = performance.now() + SLICE;
      let next = motion.next();
      while (!next.done && next.value !== "idle" && performance.now() < sliceEnd) next = motion.next();
      if (next.done) return next.value;
      const isIdle = next.value === "idle";
      if (isIdle && !this.onSlice) return { reason: "idle" };
      await new Promise((resolve) => (isIdle ? setTimeout(resolve, IDLE_WAIT) : setImmediate(resolve)));
      await this.whenReady?.();
      this.onSlice?.();
      this.points.refresh();
      if (this.interrupted) return { reason: "interrupted" };
      if (performance.now() >= deadline) return { reason: "limit" };
    }
  }

  /** A replay meets the same findings again. */
  private sight(finding: LoggedFinding): void {
    if (finding.count > 1 || finding.suppressed || this.sightings.length >= MAX_FINDINGS) return;
    if (!this.sightingOf(finding)) this.sightings = [...this.sightings, { finding, steps: this.timeline.steps }];
  }
}

function isSame(first: LoggedFinding, second: LoggedFinding): boolean {
  return (
    first.message === second.message && first.access?.pc === second.access?.pc && first.origin?.pc === second.origin?.pc
  );
}
