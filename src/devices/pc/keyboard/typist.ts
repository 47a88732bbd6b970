import type { GuestConsole } from "../../../common/console.js";
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../../engine/clock.js";
import { PlainDevice } from "../ports.js";
import type { KeyboardController, KeyboardObserver } from "./controller.js";
import { ESCAPE_SEQUENCES, keysFor } from "./keys.js";

const MILLISECOND = TICKS_PER_SECOND / 1000;
const ESCAPE = 0x1b;
const [RETURN, LINE_FEED] = [0x0d, 0x0a];

/** When a guest is taken to wait for a key. Times are in milliseconds. */
interface Patience {
  /** It has printed nothing for so long. */
  readonly quiet: number;
  /** If it is busy meanwhile, it gets up to so much longer. It may be busy only with waiting. */
  readonly busy: number;
  /** Or it has looked for a key so often. */
  readonly polls: number;
  /** Or so much time has passed, whatever it did. */
  readonly limit: number;
}

const WITHIN_A_LINE: Patience = { quiet: 5, busy: 0, polls: 100, limit: 5 };
const AT_A_PROMPT: Patience = { quiet: 100, busy: 300, polls: 1000, limit: 2000 };
/** Before the first key, by what is known of a serial port that the input may be meant for. */
const AT_FIRST: Readonly<Record<Rival, Patience>> = {
  none: AT_A_PROMPT,
  unused: { quiet: 2000, busy: 0, polls: 200_000, limit: 10_000 },
  used: { quiet: 2000, busy: 8000, polls: 200_000, limit: 10_000 },
};
/** A guest is busy if it runs instructions for more than this share of the time. */
const BUSY = 0.1;
/** Fewer may only be a driver that empties the buffer. */
const MIN_POLLS = 8;

export type Rival = "none" | "unused" | "used";

export interface TypistWiring {
  /** Whether the keyboard's interrupt would get past the interrupt controllers. */
  isLineOpen(): boolean;
  /** Whether the guest has been reading its input from a serial port. */
  readsSerial(): boolean;
  /** Whether it might yet. Slow to find out. */
  rival(): Rival;
  /** How many the core has run. */
  instructions(): number;
  /** Comes before each key. */
  typing(): void;
}

/**
 * Types the console's input on the keyboard, if no serial port takes it. Drivers throw away what comes before they are
 * ready, so it waits until the guest seems to want a key, as a person would.
 */
export class Typist extends PlainDevice implements KeyboardObserver {
  protected state = {
    /** The keys to press, or with a minus sign to release. */
    strokes: [] as number[],
    /** What was read after an ESC, and was no key's sequence. */
    unused: [] as number[],
    lastByte: undefined as number | undefined,
    waitingSince: 0,
    quietSince: 0,
    busyAt: 0,
    rival: "used" as Rival,
    polls: 0,
    /** While the timer is set: the time and the count of instructions when it was. */
    scheduled: undefined as { time: number; instructions: number } | undefined,
    /** The guest wanted a key, and there was none. */
    isStarved: false,
  };
  private readonly timer: Timer;

  constructor(
    private readonly controller: KeyboardController,
    private readonly console: GuestConsole,
    private readonly clock: Clock,
    private readonly wiring: TypistWiring,
  ) {
    super();
    controller.observer = this;
    this.timer = clock.timer(() => this.wake());
    console.listeners.add(() => {
      this.state.isStarved = false;
      this.consider();
    });
  }

  /** Whether a key may yet raise the interrupt. */
  get armed(): boolean {
    const { console, state } = this;
    const mayCome = !console.closed || console.unread + state.strokes.length + state.unused.length > 0;
    return mayCome && this.controller.interruptsForKeys && !this.wiring.readsSerial();
  }

  /** The guest is busy with something else, such as printing. */
  noteActivity(): void {
    this.state.quietSince = this.clock.now;
  }

  /** Call it when the keyboard's interrupt may have been opened. */
  consider(): void {
    const { state } = this;
    if (state.scheduled || state.isStarved || !this.canInterrupt) return;
    // A serial port is given the time to take what has just come.
    this.schedule(Math.max(this.dueTime, this.clock.now + WITHIN_A_LINE.quiet * MILLISECOND));
  }

  commanded(): void {
    const { state } = this;
    state.waitingSince = state.quietSince = this.clock.now;
    state.polls = 0;
    state.isStarved = false;
  }

  polled(): void {
    const { state } = this;
    if (++state.polls < MIN_POLLS || !this.controller.takesKeys) return;
    if (!state.isStarved && state.polls % AT_A_PROMPT.polls === MIN_POLLS) this.lookForRival();
    if (state.isStarved || state.polls >= this.patience.polls || this.clock.now >= this.dueTime) this.type();
  }

  private get canInterrupt(): boolean {
    return this.armed && this.wiring.isLineOpen();
  }

  private get patience(): Patience {
    const { lastByte, strokes } = this.state;
    if (lastByte === undefined) return AT_FIRST[this.state.rival];
    return strokes.length === 0 && (lastByte === RETURN || lastByte === LINE_FEED) ? AT_A_PROMPT : WITHIN_A_LINE;
  }

  private get dueTime(): number {
    const { quiet, busy, limit } = this.patience;
    const { quietSince, busyAt, waitingSince } = this.state;
    const since = Math.max(quietSince, Math.min(busyAt, quietSince + busy * MILLISECOND));
    return Math.min(since + quiet * MILLISECOND, waitingSince + limit * MILLISECOND);
  }

  private lookForRival(): void {
    if (this.state.lastByte === undefined) this.state.rival = this.wiring.rival();
  }

  private schedule(time: number): void {
    this.state.scheduled = { time: this.clock.now, instructions: this.wiring.instructions() };
    this.timer.set(Math.min(time, this.clock.now + AT_A_PROMPT.quiet * MILLISECOND));
  }

  private wake(): void {
    const { scheduled } = this.state;
    this.state.scheduled = undefined;
    if (!scheduled || !this.canInterrupt) return;
    const ran = this.wiring.instructions() - scheduled.instructions;
    if (ran > BUSY * (this.clock.now - scheduled.time)) this.state.busyAt = this.clock.now;
    this.lookForRival();
    if (this.clock.now < this.dueTime) this.schedule(this.dueTime);
    else this.type();
  }

  private type(): void {
    const { state } = this;
    if (this.wiring.readsSerial()) return;
    while (state.strokes.length === 0 && (state.unused.length > 0 || this.console.hasInput())) {
      const keys = this.readKeys();
      state.strokes = [...keys, ...keys.map((key) => -key).reverse()];
    }
    const stroke = state.strokes.shift();
    state.isStarved = stroke === undefined;
    if (stroke === undefined) return;
    this.wiring.typing();
    this.commanded();
    this.controller.moveKey(Math.abs(stroke), stroke > 0);
  }

  private readKeys(): number[] {
    const { state, console } = this;
    const byte = state.unused.shift() ?? console.read();
    const endsReturn = byte === LINE_FEED && state.lastByte === RETURN;
    state.lastByte = byte;
    if (byte !== ESCAPE || state.unused.length > 0) return endsReturn ? [] : keysFor(byte);
    const sequences = [...ESCAPE_SEQUENCES.keys()];
    for (let text = ""; console.unread > 0 && sequences.some((each) => each.startsWith(text));) {
      state.unused.push(console.read());
      const key = ESCAPE_SEQUENCES.get((text = String.fromCharCode(...state.unused)));
      if (key === undefined) continue;
      state.unused = [];
      return [key];
    }
    return keysFor(byte);
  }
}
