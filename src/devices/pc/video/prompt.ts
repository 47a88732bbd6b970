import { PlainDevice } from "../ports.js";

const KEPT_BYTES = 512;

/** Tells whether a guest that logs to a serial port speaks to its user on the text screen. */
export class PromptFinder extends PlainDevice {
  protected state = {
    /** The screen's last line when the log began. A boot loader may have left it. */
    leftOver: undefined as string | undefined,
    /** The end of the log. */
    ring: new Uint8Array(KEPT_BYTES),
    next: 0,
  };

  constructor(private readonly lastLine: () => string) {
    super();
  }

  /** Whether the screen ends in a line that is new, and is not in the log. */
  get hasPrompt(): boolean {
    const { leftOver, ring, next } = this.state;
    const line = this.lastLine();
    const log = String.fromCharCode(...ring.subarray(next), ...ring.subarray(0, next));
    return leftOver !== undefined && line !== leftOver && !log.replace(/\s/g, "").includes(line.replace(/\s/g, ""));
  }

  log(byte: number): void {
    const { state } = this;
    state.leftOver ??= this.lastLine();
    state.ring[state.next] = byte;
    state.next = (state.next + 1) % KEPT_BYTES;
  }
}
