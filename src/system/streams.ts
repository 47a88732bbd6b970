import { fstatSync, statSync, writeSync } from "node:fs";
import { InputError } from "../common/errors.js";
import { describeSystemError, errorCode } from "./files.js";

/** A pipe holds at least this much without its reader's help. */
const PIPE_BYTES = 4096;
/** More than a guest writes between two looks at the signals. */
const LARGEST_BACKLOG = 16 << 20;

/** Blocks the thread. */
function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function isTerminal(descriptor: number): boolean {
  try {
    // Loading node:tty is slow, so files, pipes and the null device are ruled out without it.
    const status = fstatSync(descriptor);
    const isNull = (): boolean => status.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
    return status.isCharacterDevice() && !isNull() && process.getBuiltinModule("node:tty").isatty(descriptor);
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
  deadline = Infinity;
  private readonly backlog: Uint8Array[] = [];
  private total = 0;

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

  /** Whether the reader has yet to take some of what was offered. */
  get isCongested(): boolean {
    this.drain(Infinity);
    return this.backlog.length > 0;
  }

  write(data: string | Uint8Array): void {
    this.enqueue(data);
    this.drain(0);
  }

  /** Does not wait for a slow reader, so that the caller can attend to signals while the stream is congested. */
  offer(data: string | Uint8Array): void {
    const before = this.total;
    this.enqueue(data);
    if (before < PIPE_BYTES && this.total >= PIPE_BYTES && isEndless(this.descriptor)) {
      // Opening Node's own stream makes the descriptor non-blocking.
      void (this.descriptor === 1 ? process.stdout : process.stderr);
    }
    this.drain(LARGEST_BACKLOG);
  }

  /** Throws if output was lost. A reader that has left, as `head` does, or stopped reading has lost nothing. */
  check(): void {
    if (!this.failure || ["EPIPE", "EAGAIN"].includes(errorCode(this.failure) ?? "")) return;
    throw new InputError(`cannot write to ${this.name}: ${describeSystemError(this.failure)}`);
  }

  private enqueue(data: string | Uint8Array): void {
    const bytes = Buffer.from(data);
    this.total += bytes.length;
    if (!this.failure && bytes.length > 0) this.backlog.push(bytes);
  }

  /** Writes what the reader takes, and waits for it while more than `tolerated` bytes are left. */
  private drain(tolerated: number): void {
    const { backlog } = this;
    while (backlog.length > 0) {
      try {
        backlog[0] = backlog[0].subarray(writeSync(this.descriptor, backlog[0]));
        if (backlog[0].length === 0) backlog.shift();
      } catch (error) {
        const isFull = errorCode(error) === "EAGAIN";
        if (isFull && backlog.reduce((sum, bytes) => sum + bytes.length, 0) <= tolerated) return;
        if (isFull && Date.now() < this.deadline) pause(1);
        else [this.failure, backlog.length] = [error, 0];
      }
    }
  }
}

export const standardOutput = new OutputStream(1, "standard output");
export const standardError = new OutputStream(2, "standard error");
