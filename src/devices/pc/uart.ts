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
}

const enum Cause {
  None = 1,
  Transmit = 2,
  Receive = 4,
}

const DIVISOR_LATCH = 0x80;
const LOOPBACK = 0x10;
const TRANSMITTER_EMPTY = 0x60;
/** Carrier, data set ready and clear to send. */
const CONNECTED = 0xb0;
const FIFO_SIZE = 16;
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
    transmitted: false,
    looped: [] as number[],
    settledAt: 0,
  };
  private readonly settled: Timer;

  constructor(
    private readonly console: GuestConsole,
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
  ) {
    super();
    this.settled = clock.timer(() => this.update());
    console.listeners.add(() => this.update());
  }

  /** Whether input would raise the interrupt. */
  get armed(): boolean {
    return (this.state.enable & Enable.Receive) !== 0;
  }

  read(port: number): number {
    const { state } = this;
    const register: Register = port & 7;
    if (register <= Register.Enable && state.lineControl & DIVISOR_LATCH) return state.divisor[register];
    switch (register) {
      case Register.Data: {
        const byte = state.modemControl & LOOPBACK ? state.looped.shift() : this.hasInput ? this.console.read() : 0;
        this.pulse();
        return Math.max(byte ?? 0, 0);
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
        return TRANSMITTER_EMPTY | Number(this.hasInput);
      case Register.ModemStatus: {
        const lines = state.modemControl;
        return lines & LOOPBACK ? ((lines & 0xc) << 4) | ((lines & 2) << 3) | ((lines & 1) << 5) : CONNECTED;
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
      if (!(state.modemControl & LOOPBACK)) this.console.write(value);
      else if (state.looped.length < FIFO_SIZE) state.looped.push(value);
      state.transmitted = true;
      return this.pulse();
    } else if (register === Register.Enable) {
      if (value & ~state.enable & Enable.Transmit) state.transmitted = true;
      state.enable = value & 15;
    } else if (register === Register.Identification) {
      state.fifo = (value & 1) !== 0;
      if (value & 2) state.looped = [];
    } else if (register === Register.LineControl) {
      state.lineControl = value;
      state.settledAt = this.clock.now + SETTLING_TICKS;
      this.settled.set(state.settledAt);
    } else if (register === Register.ModemControl) state.modemControl = value & 0x1f;
    else if (register === Register.Scratch) state.scratch = value;
    this.update();
  }

  private get hasInput(): boolean {
    const { modemControl, looped, settledAt } = this.state;
    return modemControl & LOOPBACK ? looped.length > 0 : this.clock.now >= settledAt && this.console.hasInput();
  }

  private get cause(): Cause {
    if (this.armed && this.hasInput) return Cause.Receive;
    return this.state.enable & Enable.Transmit && this.state.transmitted ? Cause.Transmit : Cause.None;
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
