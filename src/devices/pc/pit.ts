import { UnsupportedError } from "../../common/errors.js";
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
  count = 0x10000;
  /** When counting began, if it has. */
  start: number | undefined = undefined;
  /** The pulses counted when the gate fell. */
  paused = 0;
  lowWritten: number | undefined = undefined;
  readsHigh = false;
  latched: number[] = [];

  constructor(public gate: boolean) {}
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
      this.schedule();
    });
  }

  get armed(): boolean {
    return this.nextEdge < Infinity;
  }

  read(port: number): number {
    const { channels, speaker } = this.state;
    if (port === CONTROL_PORT) return 0xff;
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
        const status = (Number(this.output(each)) << 7) | (each.bytes << 4) | (each.mode << 1);
        if (!(value & 0x10) && each.latched.length < 3) each.latched.unshift(status);
      }
    } else if (value & 0x30) {
      if (value & 1) throw new UnsupportedError("counting in BCD on the PIT");
      const mode = (value >> 1) & 7;
      const { gate, count } = channels[value >> 6];
      channels[value >> 6] = { ...new Channel(gate), count, bytes: (value >> 4) & 3, mode: mode > 5 ? mode - 4 : mode };
    } else this.latch(channels[value >> 6]);
  }

  private latch(channel: Channel): void {
    if (channel.latched.length > 0) return;
    const value = this.value(channel);
    channel.latched = [value & 0xff, value >> 8].filter((_, index) => channel.bytes & (1 << index));
  }

  private load(channel: Channel, byte: number): void {
    if (channel.bytes === 3 && channel.lowWritten === undefined) return void (channel.lowWritten = byte);
    channel.count = (channel.bytes === 1 ? byte : (byte << 8) | (channel.lowWritten ?? 0)) || 0x10000;
    channel.lowWritten = undefined;
    channel.paused = 0;
    // Modes 1 and 5 wait for the gate to rise.
    if (channel.mode % 4 !== 1) channel.start = this.clock.now;
  }

  private setSpeaker(value: number): void {
    const channel = this.state.channels[2];
    const gate = (value & 1) !== 0;
    this.state.speaker = value & 15;
    if (gate === channel.gate) return;
    if (!gate) channel.paused = this.pulses(channel);
    else if (channel.mode % 4 !== 0) channel.start = this.clock.now;
    else if (channel.start !== undefined) channel.start = this.clock.now - channel.paused * PULSE;
    channel.gate = gate;
  }

  private pulses({ start, gate, mode, paused }: Channel): number {
    if (start === undefined) return 0;
    return gate || mode % 4 === 1 ? Math.floor((this.clock.now - start) / PULSE) : paused;
  }

  private value(channel: Channel): number {
    const { mode, count } = channel;
    const pulses = this.pulses(channel);
    return (count - (mode === 2 ? pulses % count : mode === 3 ? (2 * pulses) % count : pulses)) & 0xffff;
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
    const periods = Math.floor(this.pulses(channel) / count);
    if (start === undefined || (mode >> 1 !== 1 && periods > 0)) return Infinity;
    return Math.floor(start + (periods + 1) * count * PULSE) + 1;
  }

  private schedule(): void {
    this.timer.set(this.nextEdge);
  }
}
