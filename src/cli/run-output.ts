import { resolve } from "node:path";
import type { Channel, GuestConsole } from "../common/console.js";
import { painter } from "../report/style.js";
import { openPortFile } from "../system/port-file.js";
import { type OutputStream, standardError } from "../system/streams.js";
import { TerminalFilter } from "../system/terminal-filter.js";

const BUFFER_BYTES = 1 << 14;
/** How many milliseconds a reader that has stalled may still take after a timeout or an interruption. */
const READER_GRACE = 1000;
const NEWLINE = 0x0a;
const ERASE_LINE = "\r\x1b[K";

/** Where a channel's bytes can go: with the guest's console, to standard error, or to a file. */
export type Target = "console" | "errors" | { readonly path: string; readonly append: boolean };

/** Output that goes elsewhere than the console, and waits for the next flush. */
interface Diversion {
  readonly stream: OutputStream;
  readonly filter: TerminalFilter | false;
  readonly bytes: number[];
}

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
  /** By the file's path. Standard error has the empty one. */
  private readonly diversions = new Map<string, Diversion>();
  private targets: () => readonly (Diversion | "console")[] = () => ["console"];
  private diverted = 0;
  private errorsMidLine = false;

  constructor(readonly console: OutputStream) {}

  /** Whether a reader is behind, so that the guest should wait. */
  get isCongested(): boolean {
    return this.console.isCongested || standardError.isCongested;
  }

  /** From shortly after that time, a reader that has stalled is not waited for. */
  giveUpSoon(time = Date.now()): void {
    this.console.deadline = standardError.deadline = time + READER_GRACE;
  }

  /** Without `routes`, all goes to the console but semihosting's standard error. No file may be one of `inputs`. */
  route(
    source: GuestConsole,
    routes: ReadonlyMap<Channel, readonly Target[]> | undefined,
    inputs: readonly string[],
  ): void {
    const open = (target: Target): Diversion | "console" => {
      if (target === "console" || (target === "errors" && this.console === standardError)) return "console";
      const path = target === "errors" ? "" : resolve(target.path);
      let diversion = this.diversions.get(path);
      if (!diversion) {
        const stream = target === "errors" ? standardError : openPortFile(target.path, target.append, inputs);
        this.diversions.set(
          path,
          (diversion = { stream, filter: stream.isTerminal && new TerminalFilter(), bytes: [] }),
        );
      }
      return diversion;
    };
    const table = new Map(
      [...(routes ?? [["errors", ["errors"]] as const])].map(([channel, all]) => [channel, all.map(open)]),
    );
    const otherwise = routes ? [] : (["console"] as const);
    this.targets = () => table.get(source.channel) ?? otherwise;
  }

  /** Throws if a file could not be written. */
  check(): void {
    for (const [path, { stream }] of this.diversions) if (path !== "") stream.check();
  }

  guest(byte: number): void {
    this.guestBytes++;
    for (const target of this.targets()) {
      // What shares a terminal must keep its order.
      const isOnErrors = target !== "console" && target.stream === standardError;
      const waitsOnErrors = target === "console" && this.diverted > 0 && this.diversions.get("")?.bytes.length;
      if (this.lines !== "" || waitsOnErrors || (isOnErrors && this.used > 0)) this.flush();
      if (target === "console") this.buffer[this.used++] = byte;
      else {
        target.bytes.push(byte);
        this.diverted++;
      }
      if (this.used === BUFFER_BYTES || this.diverted === BUFFER_BYTES) this.spill();
    }
  }

  /** A line of our own, which must be printable. */
  line(text: string): void {
    if (this.used + this.diverted > 0) this.flush();
    this.lines += `${text}\n`;
    if (this.lines.length >= BUFFER_BYTES) this.spill();
  }

  /** Shows a line that the next output replaces, unless the guest is in the middle of one. For a terminal only. */
  status(text: string): void {
    this.flush();
    if (this.midLine || this.errorsMidLine) return;
    const fitted = text.slice(0, (process.stderr.columns || 80) - 1);
    standardError.write(ERASE_LINE + painter(standardError.hasColour)("dim", fitted));
    this.statusShown = true;
  }

  flush(): void {
    if (this.diverted > 0) this.flushDiversions();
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
    for (const { stream, filter } of this.diversions.values()) stream.write(filter ? filter.finish() : "");
    this.startLine();
    standardError.write("");
  }

  private flushDiversions(): void {
    for (const { stream, filter, bytes } of this.diversions.values()) {
      if (bytes.length === 0) continue;
      if (stream === standardError) {
        this.clearStatus();
        this.errorsMidLine = bytes.at(-1) !== NEWLINE;
      }
      const data = Uint8Array.from(bytes.splice(0));
      stream.offer(filter ? filter.filter(data) : data);
    }
    this.diverted = 0;
  }

  private spill(): void {
    this.flush();
    this.onFlood?.();
  }

  private startLine(): void {
    this.clearStatus();
    if (this.midLine) this.console.write("\n");
    else if (this.errorsMidLine) standardError.write("\n");
    this.midLine = this.errorsMidLine = false;
  }

  private clearStatus(): void {
    if (this.statusShown) standardError.write(ERASE_LINE);
    this.statusShown = false;
  }
}
