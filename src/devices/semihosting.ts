// Arm's "Semihosting for AArch32 and AArch64", version 2. It reaches the console, and reads the files that it is given.
import { UnsupportedError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Host } from "../common/host.js";
import { addressHigh, advanceAddress, foldAddress } from "../engine/address.js";
import { TICKS_PER_SECOND } from "../engine/clock.js";
import { type Stateful, viewOf } from "../engine/contracts.js";
import type { Core } from "../engine/core.js";
import { diskImageOf } from "./disk.js";
import { Errno, type HostFiles, OpenFiles } from "./semihosting-files.js";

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
  FirstFile,
}

const APPLICATION_EXIT = 0x20026;
/** The magic number, then the bits for SYS_EXIT_EXTENDED and for a separate standard error. */
const FEATURES = diskImageOf(":semihosting-features", Uint8Array.of(0x53, 0x48, 0x46, 0x42, 3));
/** One call moves no more than this, so that it cannot hold up the run. Its result says how much is left. */
const MAX_TRANSFER = 1 << 20;
const MAX_NAME = 4096;

function isConsole(handle: Handle): boolean {
  return handle >= Handle.Input && handle <= Handle.Errors;
}

/** What the program is told about itself. */
export interface SemihostedProgram {
  readonly commandLine: string;
  /** The memory that its heap and its stack may share, from the two ends. Zeros leave the choice to its start-up code. */
  readonly free: readonly [start: number, end: number];
}

interface SemihostingState {
  program: SemihostedProgram;
  errno: number;
}

/** The guest's memory is reached as its own accesses would reach it, so a call may throw a GuestFault. */
export class Semihosting implements Stateful<SemihostingState> {
  private state: SemihostingState = { program: { commandLine: "", free: [0, 0] }, errno: 0 };
  readonly files: OpenFiles;

  constructor(
    private readonly engine: Core,
    private readonly host: Host,
    hostFiles?: HostFiles,
  ) {
    this.files = new OpenFiles(Handle.FirstFile, hostFiles);
  }

  set program(program: SemihostedProgram) {
    this.state.program = program;
  }

  /** Takes the first two registers, the second as an address, and gives the first, signed. Undefined if the call must wait for input, and then be made again. */
  call(operation: Operation, parameter: number): number | undefined {
    const { engine, state, files } = this;
    const { console } = this.host;
    const field = (index: number): number => this.readField(parameter, index);
    switch (operation) {
      case Operation.Open:
        return this.open(field(0), field(1), field(2));
      case Operation.Close:
        return isConsole(field(0)) || files.close(field(0)) ? 0 : this.fail(Errno.BadHandle);
      case Operation.WriteCharacter:
        console.write(engine.virtual.read(parameter, 1, this.view), "semihosting");
        return operation;
      case Operation.WriteString:
        for (const byte of this.readString(parameter)) console.write(byte, "semihosting");
        return operation;
      case Operation.Write:
        return this.write(field(0), field(1), field(2));
      case Operation.Read:
        return this.read(field(0), field(1), field(2));
      case Operation.ReadCharacter:
        return console.hasInput() || console.closed ? console.read() : undefined;
      case Operation.IsError:
        return this.isWide ? Number(addressHigh(field(0)) < 0) : field(0) >>> 31;
      case Operation.IsTerminal:
        return Number(isConsole(field(0)));
      case Operation.Seek:
        if (isConsole(field(0))) return this.fail(Errno.NotSeekable);
        return files.seek(field(0), field(1)) ? 0 : this.fail(Errno.BadHandle);
      case Operation.Length:
        return isConsole(field(0)) ? 0 : (files.get(field(0))?.file.size ?? this.fail(Errno.BadHandle));
      case Operation.TemporaryName:
      case Operation.Remove:
      case Operation.Rename:
      case Operation.System:
        return this.fail(Errno.NotPermitted);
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
        return this.writeFields(field(0), [start, end, end, start]);
      }
      case Operation.Exit:
        return this.isWide ? this.exit(field(0), field(1)) : this.exit(parameter, 0);
      case Operation.ExitExtended:
        return this.exit(field(0), field(1));
      case Operation.Elapsed:
        return this.writeFields(
          parameter,
          this.isWide ? [engine.clock.now] : [engine.clock.now % 2 ** 32, engine.clock.now / 2 ** 32],
        );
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

  /** Whether the fields of a block have 64 bits, as in AArch64. */
  private get isWide(): boolean {
    return this.engine.addressBits === 64;
  }

  private advance(address: number, bytes: number): number {
    return advanceAddress(address, bytes, this.engine.addressBits);
  }

  private fail(errno: number): number {
    this.state.errno = errno;
    return -1;
  }

  private exit(reason: number, code: number): number {
    this.host.finish({ reason: "exit", code: reason === APPLICATION_EXIT ? code | 0 : 1 });
    return 0;
  }

  /** The modes are fopen's: 0 and 1 read, 2 and 3 also write, 4 to 7 write and 8 to 11 append. */
  private open(address: number, mode: number, length: number): number {
    if (mode >= 12 || length > MAX_NAME) return this.fail(Errno.Invalid);
    // As on QEMU, the name ends at its terminator even if the length counts that too.
    const [name] = new TextDecoder().decode(this.readBytes(address, length)).split("\0");
    if (name === ":tt") return Handle.Input + (mode >> 2);
    const result =
      name === FEATURES.name && mode < 2 ? this.files.add(FEATURES) : this.files.openByName(name, mode >= 2);
    return result < 0 ? this.fail(-result) : result;
  }

  /** Gives how many bytes it did not write. */
  private write(handle: Handle, address: number, length: number): number {
    if (handle !== Handle.Output && handle !== Handle.Errors) {
      this.fail(Errno.BadHandle);
      return length;
    }
    const bytes = this.readBytes(address, Math.min(length, MAX_TRANSFER));
    for (const byte of bytes) this.host.console.write(byte, handle === Handle.Errors ? "errors" : "semihosting");
    return length - bytes.length;
  }

  /** Gives how many bytes it did not read. The console gives at most a line. */
  private read(handle: Handle, address: number, length: number): number | undefined {
    const { console } = this.host;
    if (!isConsole(handle)) return this.readFile(handle, address, length);
    const bytes: number[] = [];
    if (handle === Handle.Input) {
      if (length > 0 && !console.hasInput() && !console.closed) return undefined;
      const wanted = Math.min(length, MAX_TRANSFER);
      while (bytes.length < wanted && bytes.at(-1) !== 0x0a && console.hasInput()) bytes.push(console.read());
    } else this.fail(Errno.BadHandle);
    this.engine.virtual.writeBytes(address, Uint8Array.from(bytes), this.view);
    return length - bytes.length;
  }

  /** C libraries take a short read for the end of the file, so this gives all that was asked for. */
  private readFile(handle: number, address: number, length: number): number {
    const open = this.files.get(handle);
    if (!open) this.fail(Errno.BadHandle);
    const total = open ? Math.max(0, Math.min(length, open.file.size - open.position)) : 0;
    for (let done = 0; open && done < total; done += MAX_TRANSFER) {
      const piece = new Uint8Array(Math.min(MAX_TRANSFER, total - done));
      open.file.read(open.position + done, piece);
      this.engine.virtual.writeBytes(this.advance(address, done), piece, this.view);
    }
    if (open) this.files.seek(handle, open.position + total);
    return length - total;
  }

  private giveCommandLine(block: number, address: number, room: number): number {
    const text = new TextEncoder().encode(`${this.state.program.commandLine}\0`);
    if (text.length > room) return this.fail(Errno.TooLong);
    this.engine.virtual.writeBytes(address, text, this.view);
    return this.writeFields(this.advance(block, this.isWide ? 8 : 4), [text.length - 1]);
  }

  private readString(address: number): number[] {
    const bytes: number[] = [];
    while (bytes.length < MAX_TRANSFER) {
      const byte = this.engine.virtual.read(this.advance(address, bytes.length), 1, this.view);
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

  private readField(block: number, index: number): number {
    const word = (offset: number): number => this.engine.virtual.read(this.advance(block, offset), 4, this.view);
    return this.isWide ? foldAddress(word(8 * index), word(8 * index + 4)) : word(4 * index);
  }

  private writeFields(address: number, values: readonly number[]): number {
    const words = this.isWide ? values.flatMap((value) => [value % 2 ** 32, value / 2 ** 32]) : values;
    words.forEach((word, index) => this.engine.virtual.write(this.advance(address, 4 * index), 4, word, this.view));
    return 0;
  }
}
