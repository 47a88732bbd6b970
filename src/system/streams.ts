import { fstatSync, writeSync } from "node:fs";
import { InputError } from "../common/errors.js";
import { describeSystemError, errorCode } from "./files.js";

/** Blocks the thread. */
function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function isTerminal(descriptor: number): boolean {
  try {
    // Loading node:tty is slow, and only a character device can be a terminal.
    return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(descriptor);
  } catch {
    return false;
  }
}

/** Whether it is a pipe or a socket, whose other end may keep us waiting for ever. */
export function isEndless(descriptor: number): boolean {
  try {
    const status = fstatSync(descriptor);
    return status.isFIFO() || status.isSocket();
  } catch {
    return false;
  }
}

/**
 * Standard output or standard error. A write returns when it is done, so a slow reader holds the program back and
 * nothing piles up in memory. It never throws: after a failure the stream drops what it is given.
 */
export class OutputStream {
  /** Why the stream takes no more. */
  failure: unknown;
  /** The time after which a reader that takes nothing is given up on. */
  private deadline = Infinity;

  constructor(
    private readonly descriptor: number,
    readonly name: string,
  ) {}

  get isTerminal(): boolean {
    return isTerminal(this.descriptor);
  }

  /** Whether to write in colour, by the conventions of NO_COLOR and FORCE_COLOR. */
  get hasColour(): boolean {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    if (NO_COLOR) return false;
    return FORCE_COLOR ? FORCE_COLOR !== "0" : TERM !== "dumb" && this.isTerminal;
  }

  giveUpAt(deadline: number): void {
    // Opening Node's own stream makes a pipe's descriptor non-blocking.
    if (this.deadline === Infinity && isEndless(this.descriptor))
      void process[this.descriptor === 1 ? "stdout" : "stderr"];
    this.deadline = deadline;
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    for (let done = 0; done < bytes.length && !this.failure;) {
      try {
        done += writeSync(this.descriptor, bytes, done);
      } catch (error) {
        if (errorCode(error) === "EAGAIN" && Date.now() < this.deadline) pause(1);
        else this.failure = error;
      }
    }
  }

  /** Throws if output was lost. A reader that has left, as `head` does, or stopped reading has lost nothing. */
  check(): void {
    if (!this.failure || ["EPIPE", "EAGAIN"].includes(errorCode(this.failure) ?? "")) return;
    throw new InputError(`cannot write to ${this.name}: ${describeSystemError(this.failure)}`);
  }
}

export const standardOutput = new OutputStream(1, "standard output");
export const standardError = new OutputStream(2, "standard error");
