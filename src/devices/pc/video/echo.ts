import type { GuestConsole } from "../../../common/console.js";
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../../engine/clock.js";
import { PlainDevice } from "../ports.js";
import { advanceTranscript, endTranscript, Transcript } from "./transcript.js";
import type { TextObserver, Vga } from "./vga.js";

/** Text is held back for so long after the start, in case the guest turns out to print to a serial port. */
const HOLD = TICKS_PER_SECOND;
const SPACE = 0x20;
const MAX_HELD_CHARACTERS = 1 << 16;
/** The screen is read once it has been left alone for so long, so that it is not caught half scrolled. */
const SETTLING = TICKS_PER_SECOND / 1000;

/**
 * Copies the text screen to the console, for as long as the guest has no other way to speak. The screen is read before
 * each store to a row above the last one, which is how every scroll and every clearing begins.
 */
export class ScreenEcho extends PlainDevice implements TextObserver {
  protected state = {
    isOn: true,
    isInsisted: false,
    transcript: new Transcript(),
    /** Undefined once text is no longer held back. */
    held: "" as string | undefined,
    /** When the screen was last written, if that was after it was last read. */
    touchedAt: undefined as number | undefined,
    /** The row of the last store. */
    lastRow: 0,
    isSweeping: false,
  };
  private readonly timer: Timer;

  constructor(
    private readonly vga: Vga,
    private readonly console: GuestConsole,
    private readonly clock: Clock,
    private readonly onActivity: () => void,
  ) {
    super();
    this.timer = clock.timer(() => this.wake());
    vga.observer = this;
    vga.window.beforeTextStore = (offset, data) => this.beforeStore(offset, data);
    vga.window.trapText(true);
  }

  get isOn(): boolean {
    return this.state.isOn;
  }

  /** The guest has written to a serial port. That is its voice, unless it is being typed at. */
  yieldToSerial(): void {
    const { state } = this;
    if (!state.isOn || state.isInsisted) return;
    if (state.held === undefined) this.print(endTranscript(state.transcript));
    this.turn(false);
  }

  /** The user is typing at the screen, and must see it. */
  insist(): void {
    if (this.state.isInsisted) return;
    this.state.isInsisted = true;
    if (!this.state.isOn) this.turn(true);
    this.touched();
    this.release();
  }

  /** Prints all that has not been printed. */
  finish(): void {
    const { state } = this;
    if (!state.isOn) return;
    this.release();
    this.print(advanceTranscript(state.transcript, this.vga.rows ?? [], true) + endTranscript(state.transcript));
  }

  touched(): void {
    const { state, clock } = this;
    if (!state.isOn) return;
    this.onActivity();
    if (state.touchedAt === undefined) this.timer.set(clock.now + SETTLING);
    state.touchedAt = clock.now;
  }

  beforeChange(): void {
    const { state } = this;
    if (state.touchedAt === undefined) return;
    state.touchedAt = undefined;
    this.print(advanceTranscript(state.transcript, this.vga.rows ?? [], false));
  }

  beforeScroll(): void {
    this.beforeChange();
    this.state.transcript.hasScrolled = true;
  }

  private beforeStore(offset: number, data: Uint8Array): void {
    const { state, vga } = this;
    const row = Math.floor(offset / vga.textPitch);
    if (row < state.lastRow) {
      this.beforeChange();
      state.isSweeping = row === 0;
    }
    // A scroll sweeps the screen from the top, and then blanks the last row.
    const blanksRow = row > 0 && offset % vga.textPitch === 0 && data[0] <= SPACE;
    if (blanksRow && state.isSweeping && (vga.window.text?.[offset] ?? 0) > SPACE) state.transcript.hasScrolled = true;
    state.lastRow = row;
    this.touched();
  }

  private wake(): void {
    const { state, clock } = this;
    if (state.touchedAt !== undefined && clock.now < state.touchedAt + SETTLING) {
      return this.timer.set(state.touchedAt + SETTLING);
    }
    this.beforeChange();
    if (clock.now >= HOLD) this.release();
    else if (state.held) this.timer.set(HOLD);
  }

  private turn(on: boolean): void {
    Object.assign(this.state, { isOn: on, transcript: new Transcript(), held: undefined, touchedAt: undefined });
    this.timer.set(Infinity);
    this.vga.window.trapText(on);
  }

  private release(): void {
    const { held } = this.state;
    this.state.held = undefined;
    if (held) this.print(held);
  }

  private print(text: string): void {
    const { state } = this;
    if (state.held === undefined) for (const byte of new TextEncoder().encode(text)) this.console.write(byte, "screen");
    else if ((state.held += text).length > MAX_HELD_CHARACTERS || this.clock.now >= HOLD) this.release();
  }
}
