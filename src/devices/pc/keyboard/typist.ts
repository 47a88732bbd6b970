import type { GuestConsole } from "../../../common/console.js";
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../../engine/clock.js";
import { PlainDevice } from "../ports.js";
import type { KeyboardController, KeyboardObserver } from "./controller.js";
import { ESCAPE_SEQUENCES, keysFor } from "./keys.js";

const MILLISECOND = TICKS_PER_SECOND / 1000;
const ESCAPE = 0x1b;
const [RETURN, LINE_FEED] = [0x0d, 0x0a];

/** A guest waits for a key once it has been quiet for so long, or has looked for one so often. */
interface Patience {
  readonly time: number;
  readonly polls: number;
}

/** Before the first key and after Enter. */
const AT_A_PROMPT: Patience = { time: 100 * MILLISECOND, polls: 1000 };
/** Before the first key, if the input may be meant for a serial port that the guest has yet to read. */
const WITH_A_SERIAL_PORT: Patience = { time: 2000 * MILLISECOND, polls: 200_000 };
const WITHIN_A_LINE: Patience = { time: 5 * MILLISECOND, polls: 100 };
/** A guest that is never quiet gets its key after so many times the patience. */
const MAX_WAITS = 5;
/** Fewer may only be a driver that empties the buffer. */
const MIN_POLLS = 8;

export interface TypistWiring {
  /** Whether the keyboard's interrupt would get past the interrupt controllers. */
  isLineOpen(): boolean;
  /** Whether a serial port gets the input too, and whether the guest has been reading it there. */
  serialInput(): "none" | "possible" | "taken";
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
    polls: 0,
    isScheduled: false,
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
    return mayCome && this.controller.interruptsForKeys && this.wiring.serialInput() !== "taken";
  }

  /** The guest is busy with something else, such as printing. */
  noteActivity(): void {
    this.state.quietSince = this.clock.now;
  }

  /** Call it when the keyboard's interrupt may have been opened. */
  consider(): void {
    const { state } = this;
    if (state.isScheduled || state.isStarved || !this.canInterrupt) return;
    // A serial port is given the time to take what has just come.
    this.schedule(Math.max(this.dueTime, this.clock.now + WITHIN_A_LINE.time));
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
    if (state.isStarved || state.polls >= this.patience.polls || this.clock.now >= this.dueTime) this.type();
  }

  private get canInterrupt(): boolean {
    return this.armed && this.wiring.isLineOpen();
  }

  private get patience(): Patience {
    const { lastByte, strokes } = this.state;
    if (lastByte === undefined) return this.wiring.serialInput() === "none" ? AT_A_PROMPT : WITH_A_SERIAL_PORT;
    return strokes.length === 0 && (lastByte === RETURN || lastByte === LINE_FEED) ? AT_A_PROMPT : WITHIN_A_LINE;
  }

  private get dueTime(): number {
    const { time } = this.patience;
    return Math.min(this.state.quietSince + time, this.state.waitingSince + MAX_WAITS * time);
  }

  private schedule(time: number): void {
    this.state.isScheduled = true;
    this.timer.set(time);
  }

  private wake(): void {
    this.state.isScheduled = false;
    if (!this.canInterrupt) return;
    if (this.clock.now < this.dueTime) this.schedule(this.dueTime);
    else this.type();
  }

  private type(): void {
    const { state } = this;
    if (this.wiring.serialInput() === "taken") return;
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
