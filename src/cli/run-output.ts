import { painter } from "../report/style.js";
import { type OutputStream, standardError } from "../system/streams.js";
import { TerminalFilter } from "../system/terminal-filter.js";

const BUFFER_BYTES = 1 << 14;
/** How many milliseconds a reader that has stalled may still take after a timeout or an interruption. */
const READER_GRACE = 1000;
const NEWLINE = 0x0a;
const ERASE_LINE = "\r\x1b[K";

/** What a run prints as it goes, in order: the guest's console, and our own lines on standard error. */
export class RunOutput {
  /** Called when a buffer has filled and been written. */
  onFlood: (() => void) | undefined;
  /** How many bytes the guest has written. */
  guestBytes = 0;
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private used = 0;
  private lines = "";
  private filter: TerminalFilter | false | undefined;
  private midLine = false;
  private statusShown = false;

  constructor(readonly console: OutputStream) {}

  /** Whether a reader is behind, so that the guest should wait. */
  get isCongested(): boolean {
    return this.console.isCongested || standardError.isCongested;
  }

  /** From shortly after that time, a reader that has stalled is not waited for. */
  giveUpSoon(time = Date.now()): void {
    this.console.deadline = standardError.deadline = time + READER_GRACE;
  }

  guest(byte: number): void {
    if (this.lines !== "") this.flush();
    this.guestBytes++;
    this.buffer[this.used++] = byte;
    if (this.used === BUFFER_BYTES) this.spill();
  }

  /** A line of our own, which must be printable. */
  line(text: string): void {
    if (this.used > 0) this.flush();
    this.lines += `${text}\n`;
    if (this.lines.length >= BUFFER_BYTES) this.spill();
  }

  /** Shows a line that the next output replaces, unless the guest is in the middle of one. For a terminal only. */
  status(text: string): void {
    this.flush();
    if (this.midLine) return;
    const fitted = text.slice(0, (process.stderr.columns || 80) - 1);
    standardError.write(ERASE_LINE + painter(standardError.hasColour)("dim", fitted));
    this.statusShown = true;
  }

  flush(): void {
    if (this.used > 0) {
      const bytes = this.buffer.subarray(0, this.used);
      this.clearStatus();
      this.filter ??= this.console.isTerminal && new TerminalFilter();
      this.console.offer(this.filter ? this.filter.filter(bytes) : bytes);
      this.midLine = (this.filter !== false || this.console === standardError) && bytes[this.used - 1] !== NEWLINE;
      this.used = 0;
    } else if (this.lines !== "") {
      this.startLine();
      standardError.offer(this.lines);
      this.lines = "";
    }
  }

  /** Leaves the terminal as it was found, with the cursor at the start of a line. */
  finish(): void {
    this.flush();
    this.console.write(this.filter ? this.filter.finish() : "");
    this.startLine();
    standardError.write("");
  }

  private spill(): void {
    this.flush();
    this.onFlood?.();
  }

  private startLine(): void {
    this.clearStatus();
    if (this.midLine) this.console.write("\n");
    this.midLine = false;
  }

  private clearStatus(): void {
    if (this.statusShown) standardError.write(ERASE_LINE);
    this.statusShown = false;
  }
}
