import { type Clock, TICKS_PER_SECOND, type Timer } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

const PULSE = TICKS_PER_SECOND / 1_193_182;
const CONTROL_PORT = 0x43;
/** It holds channel 2's gate and shows its output. */
export const SPEAKER_PORT = 0x61;
const REFRESH_PERIOD = 15_085;

class Channel {
  mode = 3;
  /** 1: the low byte; 2: the high byte; 3: one and then the other. */
  bytes = 3;
  isDecimal = false;
  count = 0x10000;
  /** A count that takes over at `time`, or when the gate next rises. */
  pending: { count: number; time: number } | undefined = undefined;
  /** When counting began, if it has. */
  start: number | undefined = undefined;
  /** The pulses counted when the gate fell. */
  paused = 0;
  lowWritten: number | undefined = undefined;
  readsHigh = false;
  latched: number[] = [];

  constructor(public gate: boolean) {}
}

function modulusOf({ isDecimal }: Channel): number {
  return isDecimal ? 10_000 : 0x10000;
}

function fromDecimal(digits: number): number {
  return [12, 8, 4, 0].reduce((value, shift) => 10 * value + ((digits >> shift) & 15), 0);
}

/** The 8254 timer, which follows guest time. Channel 0 raises an interrupt. */
export class Pit extends PlainDevice implements PortDevice {
  protected state = { channels: [new Channel(true), new Channel(true), new Channel(false)], speaker: 0 };
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    interrupt: (level: boolean) => void,
  ) {
    super();
    this.timer = clock.timer(() => {
      interrupt(true);
      interrupt(false);
      this.catchUp();
      this.schedule();
    });
  }

  get armed(): boolean {
    return this.nextEdge < Infinity;
  }

  read(port: number): number {
    const { channels, speaker } = this.state;
    if (port === CONTROL_PORT) return 0xff;
    this.catchUp();
    if (port === SPEAKER_PORT) {
      return speaker | (((this.clock.now / REFRESH_PERIOD) & 1) << 4) | (Number(this.output(channels[2])) << 5);
    }
    const channel = channels[port & 3];
    const latched = channel.latched.shift();
    if (latched !== undefined) return latched;
    const isHigh = channel.bytes === 2 || channel.readsHigh;
    channel.readsHigh = channel.bytes === 3 && !isHigh;
    return this.value(channel) >> (isHigh ? 8 : 0);
  }

  write(port: number, value: number): void {
    this.catchUp();
    if (port === SPEAKER_PORT) return this.setSpeaker(value);
    if (port === CONTROL_PORT) this.control(value);
    else this.load(this.state.channels[port & 3], value);
    this.schedule();
  }

  private control(value: number): void {
    const { channels } = this.state;
    if (value >> 6 === 3) {
      for (const each of channels.filter((_, index) => value & (2 << index))) {
        if (!(value & 0x20)) this.latch(each);
        const isNull = each.start === undefined || each.pending !== undefined;
        const status =
          (Number(this.output(each)) << 7) |
          (Number(isNull) << 6) |
          (each.bytes << 4) |
          (each.mode << 1) |
          Number(each.isDecimal);
        if (!(value & 0x10) && each.latched.length < 3) each.latched.unshift(status);
      }
    } else if (value & 0x30) {
      const mode = (value >> 1) & 7;
      const { gate, count } = channels[value >> 6];
      channels[value >> 6] = {
        ...new Channel(gate),
        count,
        isDecimal: (value & 1) !== 0,
        bytes: (value >> 4) & 3,
        mode: mode > 5 ? mode - 4 : mode,
      };
    } else this.latch(channels[value >> 6]);
  }

  private latch(channel: Channel): void {
    if (channel.latched.length > 0) return;
    const value = this.value(channel);
    channel.latched = [value & 0xff, value >> 8].filter((_, index) => channel.bytes & (1 << index));
  }

  private load(channel: Channel, byte: number): void {
    if (channel.bytes === 3 && channel.lowWritten === undefined) {
      // In mode 0 the first byte stops the count.
      if (channel.mode === 0) Object.assign(channel, { count: this.value(channel) || 1, start: undefined });
      return void (channel.lowWritten = byte);
    }
    const written = channel.bytes === 1 ? byte : (byte << 8) | (channel.lowWritten ?? 0);
    const count = (channel.isDecimal ? fromDecimal(written) : written) || modulusOf(channel);
    const { mode, start, gate } = channel;
    channel.lowWritten = undefined;
    // Modes 1 and 5 wait for the gate to rise, and a periodic mode for the end of its period.
    if (mode % 4 === 1) channel.pending = { count, time: Infinity };
    else if (mode >> 1 === 1 && start !== undefined && gate) channel.pending = { count, time: this.periodEnd(channel) };
    else Object.assign(channel, { count, paused: 0, start: this.clock.now });
  }

  /** Puts the counts that were waiting to use. */
  private catchUp(): void {
    for (const channel of this.state.channels) {
      const { pending } = channel;
      if (!pending || this.clock.now <= pending.time) continue;
      Object.assign(channel, { count: pending.count, start: pending.time, pending: undefined });
    }
  }

  private periodEnd(channel: Channel): number {
    const { start = Infinity, count } = channel;
    return start + (Math.floor(this.pulses(channel) / count) + 1) * count * PULSE;
  }

  private setSpeaker(value: number): void {
    const channel = this.state.channels[2];
    const gate = (value & 1) !== 0;
    this.state.speaker = value & 15;
    if (gate === channel.gate) return;
    if (!gate) channel.paused = this.pulses(channel);
    else if (channel.mode % 4 !== 0) {
      const { pending, count, start } = channel;
      if (pending || start !== undefined) channel.start = this.clock.now;
      Object.assign(channel, { count: pending?.count ?? count, pending: undefined });
    } else if (channel.start !== undefined) channel.start = this.clock.now - channel.paused * PULSE;
    channel.gate = gate;
  }

  private pulses({ start, gate, mode, paused }: Channel): number {
    if (start === undefined) return 0;
    return gate || mode % 4 === 1 ? Math.floor((this.clock.now - start) / PULSE) : paused;
  }

  private value(channel: Channel): number {
    const { mode, count } = channel;
    const pulses = this.pulses(channel);
    const modulus = modulusOf(channel);
    const left = count - (mode === 2 ? pulses % count : mode === 3 ? (2 * pulses) % count : pulses % modulus);
    const value = (left + modulus) % modulus;
    return channel.isDecimal ? parseInt(String(value), 16) : value;
  }

  private output(channel: Channel): boolean {
    const { mode, count, start, gate } = channel;
    const pulses = this.pulses(channel);
    if (start === undefined) return mode !== 0;
    if (mode <= 1) return pulses >= count;
    if (mode >= 4) return pulses !== count;
    return !gate || (mode === 2 ? pulses % count !== count - 1 : pulses % count < (count + 1) >> 1);
  }

  /** When channel 0's output next rises. */
  private get nextEdge(): number {
    const [channel] = this.state.channels;
    const { start, mode, count } = channel;
    if (start === undefined || (mode >> 1 !== 1 && this.pulses(channel) >= count)) return Infinity;
    return Math.floor(this.periodEnd(channel)) + 1;
  }

  private schedule(): void {
    this.timer.set(this.nextEdge);
  }
}
