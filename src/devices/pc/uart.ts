import type { GuestConsole } from "../../common/console.js";
import type { Clock, Timer } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

const enum Register {
  Data,
  Enable,
  Identification,
  LineControl,
  ModemControl,
  LineStatus,
  ModemStatus,
  Scratch,
}

const enum Enable {
  Receive = 1,
  Transmit = 2,
  LineStatus = 4,
  ModemStatus = 8,
}

const enum Cause {
  ModemStatus = 0,
  None = 1,
  Transmit = 2,
  Receive = 4,
  LineStatus = 6,
  /** There is input, but less than the FIFO's trigger level. */
  Timeout = 12,
}

/** COM1 to COM4. */
export const SERIAL_PORTS = [
  { first: 0x3f8, line: 4 },
  { first: 0x2f8, line: 3 },
  { first: 0x3e8, line: 4 },
  { first: 0x2e8, line: 3 },
] as const;

const DIVISOR_LATCH = 0x80;
const LOOPBACK = 0x10;
const TRANSMITTER_EMPTY = 0x60;
/** Carrier, data set ready and clear to send. */
const CONNECTED = 0xb0;
const RING = 0x40;
const OVERRUN = 2;
const FIFO_SIZE = 16;
const TRIGGER_LEVELS = [1, 4, 8, 14];
/** Drivers empty the receiver just after they set up the line, so no input comes for a character's time. */
const SETTLING_TICKS = 87_000;

/** A 16550A that sends at once. Input waits in the console until the guest reads it, so none is ever lost. */
export class Uart16550 extends PlainDevice implements PortDevice {
  protected state = {
    enable: 0,
    lineControl: 3,
    modemControl: 8,
    scratch: 0,
    divisor: [12, 0],
    fifo: false,
    trigger: 1,
    overrun: false,
    /** The low half of the modem status: the inputs that have changed. */
    changes: 0,
    bytesRead: 0,
    isUsed: false,
    transmitted: false,
    looped: [] as number[],
    settledAt: 0,
  };
  private readonly settled: Timer;

  constructor(
    /** Absent if this port gets no input. */
    private readonly console: GuestConsole | undefined,
    private readonly send: (byte: number) => void,
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
  ) {
    super();
    this.settled = clock.timer(() => this.update());
    console?.listeners.add(() => this.update());
  }

  /** Whether input would raise the interrupt. */
  get armed(): boolean {
    return (this.state.enable & Enable.Receive) !== 0 && this.console !== undefined;
  }

  /** Whether the guest has set the line up, or has sent on it. */
  get isUsed(): boolean {
    return this.state.isUsed;
  }

  /** Whether the guest takes its input here. One byte may have been read only to empty the receiver. */
  get isRead(): boolean {
    return this.state.bytesRead > 1;
  }

  read(port: number): number {
    const { state } = this;
    const register: Register = port & 7;
    if (register <= Register.Enable && state.lineControl & DIVISOR_LATCH) return state.divisor[register];
    switch (register) {
      case Register.Data: {
        const byte = state.modemControl & LOOPBACK ? state.looped.shift() : this.takeInput();
        this.pulse();
        return byte ?? 0;
      }
      case Register.Enable:
        return state.enable;
      case Register.Identification: {
        const { cause } = this;
        if (cause === Cause.Transmit) state.transmitted = false;
        this.update();
        return cause | (state.fifo ? 0xc0 : 0);
      }
      case Register.LineControl:
        return state.lineControl;
      case Register.ModemControl:
        return state.modemControl;
      case Register.LineStatus:
        if (!state.overrun) return TRANSMITTER_EMPTY | Number(this.hasInput);
        state.overrun = false;
        this.update();
        return TRANSMITTER_EMPTY | OVERRUN | Number(this.hasInput);
      case Register.ModemStatus: {
        const status = this.modemInputs | state.changes;
        state.changes = 0;
        this.update();
        return status;
      }
      case Register.Scratch:
        return state.scratch;
    }
  }

  write(port: number, value: number): void {
    const { state } = this;
    const register: Register = port & 7;
    if (register <= Register.Enable && state.lineControl & DIVISOR_LATCH) state.divisor[register] = value;
    else if (register === Register.Data) {
      if (state.modemControl & LOOPBACK) this.loop(value);
      else this.send(value);
      state.isUsed = true;
      state.transmitted = true;
      return this.pulse();
    } else if (register === Register.Enable) {
      if (value & ~state.enable & Enable.Transmit) state.transmitted = true;
      state.enable = value & 15;
    } else if (register === Register.Identification) {
      if (value & 2 || state.fifo !== ((value & 1) !== 0)) state.looped = [];
      state.fifo = (value & 1) !== 0;
      state.trigger = state.fifo ? TRIGGER_LEVELS[value >> 6] : 1;
    } else if (register === Register.LineControl) {
      state.lineControl = value;
      state.isUsed = true;
      state.settledAt = this.clock.now + SETTLING_TICKS;
      this.settled.set(state.settledAt);
    } else if (register === Register.ModemControl) this.controlModem(value);
    else if (register === Register.Scratch) state.scratch = value;
    this.update();
  }

  private get hasInput(): boolean {
    const { modemControl, looped, settledAt } = this.state;
    return modemControl & LOOPBACK
      ? looped.length > 0
      : this.clock.now >= settledAt && this.console?.hasInput() === true;
  }

  private get cause(): Cause {
    const { enable, overrun, modemControl, looped, trigger, transmitted, changes } = this.state;
    if (enable & Enable.LineStatus && overrun) return Cause.LineStatus;
    // The console's input counts as a full FIFO, since some drivers do not know the cause for a time-out.
    const isShort = modemControl & LOOPBACK && looped.length < trigger;
    if (enable & Enable.Receive && this.hasInput) return isShort ? Cause.Timeout : Cause.Receive;
    if (enable & Enable.Transmit && transmitted) return Cause.Transmit;
    return enable & Enable.ModemStatus && changes !== 0 ? Cause.ModemStatus : Cause.None;
  }

  private get modemInputs(): number {
    const lines = this.state.modemControl;
    return lines & LOOPBACK ? ((lines & 0xc) << 4) | ((lines & 2) << 3) | ((lines & 1) << 5) : CONNECTED;
  }

  private takeInput(): number | undefined {
    if (!this.hasInput) return undefined;
    this.state.bytesRead++;
    return this.console?.read();
  }

  /** A byte too many replaces the one in the receiver, but is lost to a full FIFO. */
  private loop(byte: number): void {
    const { state } = this;
    state.overrun ||= state.looped.length === (state.fifo ? FIFO_SIZE : 1);
    state.looped = state.fifo ? [...state.looped, byte].slice(0, FIFO_SIZE) : [byte];
  }

  /** Of the ring indicator, only the end is noted. */
  private controlModem(value: number): void {
    const before = this.modemInputs;
    this.state.modemControl = value & 0x1f;
    this.state.changes |= ((before ^ this.modemInputs) & (before | ~RING)) >> 4;
  }

  /** The next byte comes, or this one has gone, after the line has fallen: an edge-triggered controller sees each. */
  private pulse(): void {
    this.interrupt(false);
    this.update();
  }

  private update(): void {
    this.interrupt(this.cause !== Cause.None);
  }
}
