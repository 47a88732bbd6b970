import type { Clock, Timer } from "../../../engine/clock.js";
import { PlainDevice, type PortStream, type WidePortDevice } from "../ports.js";
import { type Drive, Status } from "./drive.js";

/** The command block's first port, the control port, and the interrupt line, of the primary and secondary channel. */
export const ATA_CHANNELS = [
  { ports: 0x1f0, controlPort: 0x3f6, line: 14 },
  { ports: 0x170, controlPort: 0x376, line: 15 },
] as const;
const CONTROL_PORT_BIT = 0x200;

const enum Register {
  Data,
  /** Features, when it is written. Up to `Device`, each is one more than its `Pair`. */
  Error,
  Device = 6,
  /** Command, when it is written. */
  Status,
}

const enum Control {
  NoInterrupts = 0x02,
  Reset = 0x04,
  HighOrder = 0x80,
}

const SECOND_DRIVE = 0x10;
const EXECUTE_DIAGNOSTIC = 0x90;
/** A driver may count on some time between its command and the interrupt, as it has on any real drive. */
const LATENCY = 20_000;
/** The status never changes by itself. A driver that goes on reading it can only time out, so time is hurried. */
const VAIN_READS = 1000;

/** What the bus master hears of the channel. */
export interface ChannelObserver {
  commanded(): void;
  interrupted(): void;
}

/** A cable with two places for drives. A command is done at once, and only its interrupt takes time. */
export class AtaChannel extends PlainDevice implements WidePortDevice {
  observer: ChannelObserver | undefined;
  onTimingOut: (() => void) | undefined;
  protected state = { selected: 0, control: 0, isDelaying: false, level: false, vainReads: 0 };
  private readonly timer: Timer;

  constructor(
    readonly drives: readonly Drive[],
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
  ) {
    super();
    this.timer = clock.timer(() => this.endDelay());
    for (const drive of drives) {
      drive.reset();
      drive.onInterrupt = () => {
        this.state.isDelaying = true;
        this.timer.set(clock.now + LATENCY);
        this.update();
      };
    }
  }

  get armed(): boolean {
    return this.state.isDelaying;
  }

  get drive(): Drive {
    return this.drives[this.state.selected];
  }

  /** A guest that is about to learn that the command is done must have had its interrupt. */
  endDelay(): void {
    if (!this.state.isDelaying) return;
    this.state.isDelaying = false;
    this.timer.set(Infinity);
    this.update();
  }

  read(port: number, bytes: number): number {
    if (port & CONTROL_PORT_BIT) return this.readStatus() | ~0xff;
    let value = 0;
    if ((port & 7) === Register.Data) {
      // The data register has 16 bits, however few of them are read.
      for (let byte = 0; byte < Math.max(bytes, 2); byte += 2) {
        const stream = this.stream(port, false);
        if (stream) value |= (stream.bytes[0] | ((stream.bytes.at(1) ?? 0) << 8)) << (8 * byte);
        stream?.advance(2);
      }
    } else for (let byte = 0; byte < bytes; byte++) value |= this.readRegister((port & 7) + byte) << (8 * byte);
    return value;
  }

  write(port: number, bytes: number, value: number): void {
    if (port & CONTROL_PORT_BIT) this.writeControl(value & 0xff);
    else if ((port & 7) === Register.Data) {
      for (let byte = 0; byte < Math.max(bytes, 2); byte += 2) {
        const stream = this.stream(port, true);
        stream?.bytes.set([value >> (8 * byte), value >> (8 * byte + 8)].slice(0, stream.bytes.length));
        stream?.advance(2);
      }
    } else {
      for (let byte = 0; byte < bytes; byte++) this.writeRegister((port & 7) + byte, (value >> (8 * byte)) & 0xff);
    }
  }

  stream(port: number, isWrite: boolean): PortStream | undefined {
    const { drive } = this;
    const { transfer } = drive.state;
    if ((port & 7) !== Register.Data || !transfer || transfer.usesDma || (transfer.isWrite ?? false) !== isWrite)
      return;
    const advance = (count: number): void => {
      this.endDelay();
      this.state.vainReads = 0;
      drive.advance(count);
      // A packet may have asked for DMA.
      if (drive.state.transfer?.usesDma) this.observer?.commanded();
    };
    return { bytes: transfer.block.subarray(transfer.position), advance };
  }

  private readStatus(): number {
    const { disk, state } = this.drive;
    if (++this.state.vainReads > VAIN_READS) {
      this.clock.advance(LATENCY);
      this.onTimingOut?.();
    }
    return disk && this.state.control & Control.Reset ? Status.Busy : state.status;
  }

  private readRegister(register: Register): number {
    const { state } = this.drive;
    if (register > Register.Status) return 0xff;
    if (register === Register.Status) {
      this.acknowledge();
      return this.readStatus();
    }
    // As on QEMU, a cable with no drive reads as zeros.
    if (!this.drives.some(({ disk }) => disk)) return 0;
    if (register === Register.Error) return state.error;
    if (register === Register.Device) return state.device;
    return (state.pairs[register - 1] >> (this.state.control & Control.HighOrder ? 8 : 0)) & 0xff;
  }

  private writeRegister(register: Register, value: number): void {
    const { state } = this;
    if (register > Register.Status || state.control & Control.Reset) return;
    state.control &= ~Control.HighOrder;
    state.vainReads = 0;
    if (register === Register.Status) return this.command(value);
    for (const { state: each } of this.drives) {
      if (register === Register.Device) each.device = value | 0xa0;
      else each.pairs[register - 1] = (each.pairs[register - 1] << 8) | value;
    }
    if (register !== Register.Device) return;
    state.selected = value & SECOND_DRIVE ? 1 : 0;
    this.update();
  }

  private writeControl(value: number): void {
    const endsReset = this.state.control & ~value & Control.Reset;
    this.state.control = value;
    if (value & Control.Reset || endsReset) this.reset();
    this.update();
  }

  private command(command: number): void {
    this.acknowledge();
    if (command === EXECUTE_DIAGNOSTIC) {
      this.reset();
      if (this.drive.disk) this.drive.interrupt();
    } else this.drive.start(command);
    this.observer?.commanded();
  }

  private reset(): void {
    for (const drive of this.drives) drive.reset();
    this.state.selected = 0;
  }

  private acknowledge(): void {
    this.endDelay();
    this.drive.state.isInterrupting = false;
    this.update();
  }

  private update(): void {
    const { state } = this;
    const level = this.drive.state.isInterrupting && !state.isDelaying && !(state.control & Control.NoInterrupts);
    if (level === state.level) return;
    state.level = level;
    if (level) this.observer?.interrupted();
    this.interrupt(level);
  }
}
