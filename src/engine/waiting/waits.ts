// Lets guest time skip ahead in loops that only wait. All that it decides follows from instruction counts and the
// guest's state, so a run is the same under either engine, stepped or not, and when it is replayed.
import type { Clock } from "../clock.js";
import type { Idling, Stateful } from "../contracts.js";
import { Count, type Statistics } from "../statistics.js";
import { InputLog } from "./inputs.js";
import { LONGEST_TRIAL, type WaitLoop } from "./trial.js";

/** A trial run comes after so many instructions, or so many inputs. Each that finds no wait doubles both numbers. */
const INSTRUCTIONS = { first: 1 << 16, least: 1 << 13, most: 1 << 28 };
const INPUTS = { least: 1 << 8, most: 1 << 17 };
/** A skip is this share of the wait so far, so a loop that watches the time overshoots by no more than that. */
const TIMED_SHARE = 1 / 256;
/** In ticks: far less than any hardware counter takes to wrap. */
const LONGEST_TIMED_SKIP = 100_000;
/** A loop that polls something else can only be waiting for the next timer. */
const UNTIMED_SHARE = 1;
/** A wait is confirmed by another trial run after so many skips. */
const SKIPS_FOR_A_TRIAL = 2048;
/** A loop that reads memory with interrupts masked is given so many timers in which a device could write there. */
const TIMERS_FOR_DMA = 1000;

/** A wait loop with inputs, which the guest was in at its last input. */
interface Poll {
  readonly pcs: readonly number[];
  readonly period: number;
  readonly timed: boolean;
}

/** A wait loop with none. It is acted on once the guest has really been round it, since a trial run takes no fault. */
interface Spin {
  readonly detours: number;
  /** How many more instructions may pass before one at which an interrupt could be taken. */
  readonly patience: number;
  readonly confirmed: WaitLoop | undefined;
}

interface WaitState {
  /** The instruction count at which `act` is next called. */
  due: number;
  instructionInterval: number;
  inputInterval: number;
  inputsLeft: number;
  latched: boolean;
  poll: Poll | undefined;
  /** Of the latest poll: the time when it began and when it was last seen, and the interrupts taken by then. */
  began: number;
  seen: number;
  detours: number;
  /** The instruction count from which it may skip again, and how often it may. */
  nextSkip: number;
  skipsLeft: number;
  spin: Spin | undefined;
  fruitlessTimers: number;
  /** The console's count of bytes at the last trial run. */
  written: number;
}

export interface SavedWaits {
  readonly state: Readonly<WaitState>;
  readonly inputs: Float64Array;
  readonly polledTicks: number;
}

export interface WaitingCore {
  readonly pc: number;
  readonly instructions: number;
  readonly detours: number;
  readonly clock: Clock;
  readonly system: { readonly statistics: Statistics };
  attend(): void;
  tryAhead(): WaitLoop | undefined;
}

export class Waits implements Stateful<SavedWaits> {
  readonly inputs = new InputLog();
  /** How much guest time polling loops have skipped. */
  polledTicks = 0;
  private state: WaitState = {
    due: INSTRUCTIONS.first,
    instructionInterval: INSTRUCTIONS.first,
    inputInterval: INPUTS.least,
    inputsLeft: INPUTS.least,
    latched: false,
    poll: undefined,
    began: 0,
    seen: -Infinity,
    detours: 0,
    nextSkip: 0,
    skipsLeft: 0,
    spin: undefined,
    fruitlessTimers: 0,
    written: 0,
  };

  constructor(
    private readonly core: WaitingCore,
    private readonly processor: { readonly idling?: Idling },
  ) {}

  get due(): number {
    return this.state.due;
  }

  /** Comes at an output for which the device consulted the clock, as one does that latches a counter. */
  noteLatch(): void {
    this.state.latched = true;
  }

  /** Comes at each input. Its instruction must go on by way of the run loop if that then wants attention. */
  noteInput(source: number, low: number, high: number, timed: boolean): void {
    const { core, state, inputs } = this;
    const { pc, instructions } = core;
    if (state.poll !== undefined && !(this.isInPoll(state.poll) && state.poll.pcs.includes(pc))) state.poll = undefined;
    inputs.record(pc, instructions, source, low, high, timed || state.latched);
    state.latched = false;
    if (state.poll === undefined ? --state.inputsLeft > 0 : instructions < state.nextSkip) return;
    state.due = instructions + 1;
    core.attend();
  }

  /** Comes between two instructions, once `due` is reached and no interrupt is. */
  act(): void {
    const { core, state } = this;
    const { idling } = this.processor;
    const { poll, spin } = state;
    state.spin = undefined;
    if (idling === undefined) this.backOff();
    else if (poll !== undefined && this.isInPoll(poll) && state.skipsLeft-- > 0) this.skip(poll);
    else if (spin?.confirmed !== undefined && spin.detours === core.detours) this.rest(idling, spin, spin.confirmed);
    else this.look(idling, spin);
  }

  save(): SavedWaits {
    return { state: { ...this.state }, inputs: this.inputs.save(), polledTicks: this.polledTicks };
  }

  restore(saved: SavedWaits): void {
    this.state = { ...saved.state };
    this.inputs.restore(saved.inputs);
    this.polledTicks = saved.polledTicks;
  }

  /** The rounds of a loop differ in length, as where it divides in software. */
  private isInPoll({ period }: Poll): boolean {
    return this.core.instructions - this.inputs.latestAt <= 2 * period;
  }

  private look(idling: Idling, earlier: Spin | undefined): void {
    const { core, state } = this;
    const wasPolling = state.poll !== undefined && this.isInPoll(state.poll);
    const loop = core.tryAhead();
    const printed = state.written !== idling.written();
    state.written = idling.written();
    state.poll = undefined;
    if (loop === undefined || (loop.sleeps && loop.interruptible)) return this.backOff();
    const timed = loop.inputs.some((input) => input.timed);
    // A timer may be read by way of a command, but any other output is work.
    if (loop.outputs && (!timed || printed)) return this.backOff();
    if (loop.inputs.length > 0) return this.beginPoll(loop, timed, wasPolling);
    const spin = { detours: core.detours, patience: loop.period, confirmed: undefined };
    if (earlier?.detours === core.detours) return this.rest(idling, spin, loop);
    state.spin = spin;
    state.due = core.instructions + LONGEST_TRIAL;
  }

  private beginPoll({ inputs, period }: WaitLoop, timed: boolean, continues: boolean): void {
    const { core, state } = this;
    const { now, next } = core.clock;
    if (!timed && next === Infinity) return this.backOff();
    // An interrupt's handler breaks the pattern, but it is still the same wait.
    const resumes = timed && state.detours !== core.detours && now - state.seen < LONGEST_TIMED_SKIP;
    if (!continues && !resumes) state.began = now;
    state.poll = { pcs: inputs.map(({ pc }) => pc), period, timed };
    state.skipsLeft = SKIPS_FOR_A_TRIAL;
    this.hurry();
    // A skip is not worth leaving translated code for until it saves some rounds.
    state.nextSkip = core.instructions + (timed ? Math.max(0, period / TIMED_SHARE - (now - state.began)) : 0);
  }

  private skip({ period, timed }: Poll): void {
    const { core, state } = this;
    const { now, next } = core.clock;
    const waited = now - state.began;
    const share = timed ? Math.min(waited * TIMED_SHARE, LONGEST_TIMED_SKIP) : waited * UNTIMED_SHARE;
    const ticks = next === Infinity && !timed ? 0 : Math.floor(Math.min(share, next - now));
    if (!timed && ticks < Math.floor(share)) state.poll = undefined;
    this.advance(ticks);
    this.polledTicks += ticks;
    state.seen = now + ticks;
    state.detours = core.detours;
    state.nextSkip = core.instructions + period - 1;
    state.due = core.instructions + state.instructionInterval;
  }

  /** The guest is in a loop that only an interrupt, or a timer that changes a device or memory, can end. */
  private rest(idling: Idling, spin: Spin, loop: WaitLoop): void {
    const { core, state } = this;
    if (loop.interruptible && !idling.interruptible() && spin.patience > 0) {
      state.spin = { ...spin, patience: spin.patience - 1, confirmed: loop };
      state.due = core.instructions + 1;
      return;
    }
    if (state.detours !== core.detours) state.fruitlessTimers = 0;
    state.detours = core.detours;
    this.hurry();
    const { clock } = core;
    const mayChange = loop.polls || (loop.loads && state.fruitlessTimers++ < TIMERS_FOR_DMA);
    if (mayChange && clock.next !== Infinity) this.advance(clock.next - clock.now);
    else if (loop.polls) this.backOff();
    else idling.sleep();
  }

  private advance(ticks: number): void {
    this.core.system.statistics.counts[Count.Skips]++;
    this.core.clock.advance(ticks);
  }

  private hurry(): void {
    this.schedule(INSTRUCTIONS.least, INPUTS.least);
  }

  private backOff(): void {
    const { instructionInterval, inputInterval } = this.state;
    this.state.fruitlessTimers = 0;
    this.schedule(Math.min(2 * instructionInterval, INSTRUCTIONS.most), Math.min(2 * inputInterval, INPUTS.most));
  }

  private schedule(instructions: number, inputs: number): void {
    const { state } = this;
    state.due = this.core.instructions + instructions;
    state.instructionInterval = instructions;
    state.inputsLeft = state.inputInterval = inputs;
  }
}
