// Arm's "Semihosting for AArch32 and AArch64", version 2. It reaches the console and nothing else of the host.
import { UnsupportedError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Host } from "../common/host.js";
import { TICKS_PER_SECOND } from "../engine/clock.js";
import { type Stateful, viewOf } from "../engine/contracts.js";
import type { Engine } from "../engine/engine.js";
import type { DiskImage } from "./disk.js";

/** Opens a file of the host for reading, by the name that the guest gave, or says why not. */
export type HostFiles = (name: string) => DiskImage | "missing" | "forbidden" | "folder";

const enum Operation {
  Open = 0x01,
  Close = 0x02,
  WriteCharacter = 0x03,
  WriteString = 0x04,
  Write = 0x05,
  Read = 0x06,
  ReadCharacter = 0x07,
  IsError = 0x08,
  IsTerminal = 0x09,
  Seek = 0x0a,
  Length = 0x0c,
  TemporaryName = 0x0d,
  Remove = 0x0e,
  Rename = 0x0f,
  Clock = 0x10,
  Time = 0x11,
  System = 0x12,
  Errno = 0x13,
  CommandLine = 0x15,
  HeapInfo = 0x16,
  Exit = 0x18,
  ExitExtended = 0x20,
  Elapsed = 0x30,
  TickFrequency = 0x31,
}

const enum Handle {
  Input = 1,
  Output,
  Errors,
  Features,
}

const [NO_SUCH_FILE, BAD_HANDLE, NOT_PERMITTED, TOO_LONG, NOT_SEEKABLE] = [2, 9, 13, 7, 29];
const APPLICATION_EXIT = 0x20026;
/** The magic number, then the bits for SYS_EXIT_EXTENDED and for a separate standard error. */
const FEATURES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 3);
/** One call moves no more than this, so that it cannot hold up the run. Its result says how much is left. */
const MAX_TRANSFER = 1 << 20;
const MAX_NAME = 32;

/** What the program is told about itself. */
export interface SemihostedProgram {
  readonly commandLine: string;
  /** The memory that its heap and its stack may share, from the two ends. Zeros leave the choice to its start-up code. */
  readonly free: readonly [start: number, end: number];
}

interface SemihostingState {
  program: SemihostedProgram;
  errno: number;
  featuresRead: number;
}

/** The guest's memory is reached as its own accesses would reach it, so a call may throw a GuestFault. */
export class Semihosting implements Stateful<SemihostingState> {
  private state: SemihostingState = { program: { commandLine: "", free: [0, 0] }, errno: 0, featuresRead: 0 };

  constructor(
    private readonly engine: Engine,
    private readonly host: Host,
  ) {}

  set program(program: SemihostedProgram) {
    this.state.program = program;
  }

  /** Takes r0 and r1, unsigned, and gives r0. Undefined if the call must wait for input, and then be made again. */
  call(operation: Operation, parameter: number): number | undefined {
    const { engine, state } = this;
    const { console } = this.host;
    const field = (index: number): number => engine.virtual.read((parameter + 4 * index) >>> 0, 4, this.view);
    switch (operation) {
      case Operation.Open:
        return this.open(field(0), field(1), field(2));
      case Operation.Close:
        return field(0) >= Handle.Input && field(0) <= Handle.Features ? 0 : this.fail(BAD_HANDLE);
      case Operation.WriteCharacter:
        console.write(engine.virtual.read(parameter, 1, this.view));
        return operation;
      case Operation.WriteString:
        for (const byte of this.readString(parameter)) console.write(byte);
        return operation;
      case Operation.Write:
        return this.write(field(0), field(1), field(2));
      case Operation.Read:
        return this.read(field(0), field(1), field(2));
      case Operation.ReadCharacter:
        return console.hasInput() || console.closed ? console.read() : undefined;
      case Operation.IsError:
        return field(0) >>> 31;
      case Operation.IsTerminal:
        return Number(field(0) >= Handle.Input && field(0) <= Handle.Errors);
      case Operation.Seek:
        if (field(0) !== Handle.Features) return this.fail(NOT_SEEKABLE);
        state.featuresRead = field(1);
        return 0;
      case Operation.Length:
        return field(0) === Handle.Features ? FEATURES.length : 0;
      case Operation.TemporaryName:
      case Operation.Remove:
      case Operation.Rename:
      case Operation.System:
        return this.fail(NOT_PERMITTED);
      case Operation.Clock:
        return Math.floor((100 * engine.clock.now) / TICKS_PER_SECOND);
      case Operation.Time:
        return Math.floor(engine.clock.now / TICKS_PER_SECOND);
      case Operation.Errno:
        return state.errno;
      case Operation.CommandLine:
        return this.giveCommandLine(parameter, field(0), field(1));
      case Operation.HeapInfo: {
        const [start, end] = state.program.free;
        return this.writeWords(field(0), [start, end, end, start]);
      }
      case Operation.Exit:
        return this.exit(parameter, 0);
      case Operation.ExitExtended:
        return this.exit(field(0), field(1));
      case Operation.Elapsed:
        return this.writeWords(parameter, [engine.clock.now % 2 ** 32, engine.clock.now / 2 ** 32]);
      case Operation.TickFrequency:
        return TICKS_PER_SECOND;
      default:
        throw new UnsupportedError(`the semihosting operation ${hex(operation)} is not supported`);
    }
  }

  save(): SemihostingState {
    return { ...this.state };
  }

  restore(saved: SemihostingState): void {
    this.state = { ...saved };
  }

  private get view(): number {
    return viewOf(this.engine.mode);
  }

  private fail(errno: number): number {
    this.state.errno = errno;
    return -1;
  }

  private exit(reason: number, code: number): number {
    this.host.finish({ reason: "exit", code: reason === APPLICATION_EXIT ? code | 0 : 1 });
    return 0;
  }

  /** Modes 0 to 3 read, 4 to 7 write and 8 to 11 append. */
  private open(address: number, mode: number, length: number): number {
    const name = String.fromCharCode(...this.readBytes(address, Math.min(length, MAX_NAME)));
    if (name === ":tt" && mode < 12) return Handle.Input + (mode >> 2);
    if (name !== ":semihosting-features" || mode > 1) return this.fail(mode < 4 ? NO_SUCH_FILE : NOT_PERMITTED);
    this.state.featuresRead = 0;
    return Handle.Features;
  }

  /** Gives how many bytes it did not write. */
  private write(handle: Handle, address: number, length: number): number {
    if (handle !== Handle.Output && handle !== Handle.Errors) {
      this.fail(BAD_HANDLE);
      return length;
    }
    const bytes = this.readBytes(address, Math.min(length, MAX_TRANSFER));
    for (const byte of bytes) this.host.console.write(byte);
    return length - bytes.length;
  }

  /** Gives how many bytes it did not read. The console gives at most a line. */
  private read(handle: Handle, address: number, length: number): number | undefined {
    const { console } = this.host;
    const bytes: number[] = [];
    if (handle === Handle.Features) {
      bytes.push(...FEATURES.subarray(this.state.featuresRead, this.state.featuresRead + length));
      this.state.featuresRead += bytes.length;
    } else if (handle === Handle.Input) {
      if (length > 0 && !console.hasInput() && !console.closed) return undefined;
      const wanted = Math.min(length, MAX_TRANSFER);
      while (bytes.length < wanted && bytes.at(-1) !== 0x0a && console.hasInput()) bytes.push(console.read());
    } else this.fail(BAD_HANDLE);
    this.engine.virtual.writeBytes(address, Uint8Array.from(bytes), this.view);
    return length - bytes.length;
  }

  private giveCommandLine(block: number, address: number, room: number): number {
    const text = new TextEncoder().encode(`${this.state.program.commandLine}\0`);
    if (text.length > room) return this.fail(TOO_LONG);
    this.engine.virtual.writeBytes(address, text, this.view);
    return this.writeWords(block + 4, [text.length - 1]);
  }

  private readString(address: number): number[] {
    const bytes: number[] = [];
    while (bytes.length < MAX_TRANSFER) {
      const byte = this.engine.virtual.read((address + bytes.length) >>> 0, 1, this.view);
      if (byte === 0) break;
      bytes.push(byte);
    }
    return bytes;
  }

  private readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.engine.virtual.readBytes(address, bytes, this.view);
    return bytes;
  }

  private writeWords(address: number, words: readonly number[]): number {
    words.forEach((word, index) => this.engine.virtual.write((address + 4 * index) >>> 0, 4, word, this.view));
    return 0;
  }
}
