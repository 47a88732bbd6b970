import { UnsupportedError } from "../../common/errors.js";
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

const enum Index {
  StatusA = 0xa,
  StatusB,
  StatusC,
  StatusD,
}

/** The bits of status register B. Register C has the three interrupts' flags in the same places. */
const enum Status {
  Hours24 = 0x02,
  Binary = 0x04,
  Update = 0x10,
  Alarm = 0x20,
  Periodic = 0x40,
}

const HOURS = 4;
/** So that runs repeat, the clock always starts here. */
const EPOCH = Date.UTC(2000, 0, 1);
const FIELDS: Readonly<Record<number, ((date: Date) => number) | undefined>> = {
  0: (date) => date.getUTCSeconds(),
  2: (date) => date.getUTCMinutes(),
  [HOURS]: (date) => date.getUTCHours(),
  6: (date) => date.getUTCDay() + 1,
  7: (date) => date.getUTCDate(),
  8: (date) => date.getUTCMonth() + 1,
  9: (date) => date.getUTCFullYear() % 100,
  0x32: (date) => Math.floor(date.getUTCFullYear() / 100),
};
/** Register A announces an update for this long before it. */
const UPDATE_WARNING = 244_000;

/** The MC146818 clock, which follows guest time, and its memory with the sizes of RAM. */
export class Cmos extends PlainDevice implements PortDevice {
  protected state = { index: 0, bytes: new Uint8Array(128), flagsReadAt: 0 };
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
    memory: number,
  ) {
    super();
    this.timer = clock.timer(() => interrupt(true));
    const { bytes } = this.state;
    bytes.set([0x26, Status.Hours24, 0, 0x80], Index.StatusA);
    const extended = Math.min(memory / 1024 - 1024, 0xffff);
    const above16M = Math.max(Math.floor(memory / 0x10000) - 0x100, 0);
    for (const [index, size] of [
      [0x15, 640],
      [0x17, extended],
      [0x30, extended],
      [0x34, above16M],
    ])
      bytes.set([size, size >> 8], index);
  }

  get armed(): boolean {
    return this.nextInterrupt < Infinity && this.nextInterrupt > this.clock.now;
  }

  read(port: number): number {
    const { index, bytes } = this.state;
    const { now } = this.clock;
    if (!(port & 1)) return 0xff;
    if (index === Index.StatusA)
      return bytes[index] | (now % TICKS_PER_SECOND > TICKS_PER_SECOND - UPDATE_WARNING ? 0x80 : 0);
    if (index === Index.StatusC) return this.takeFlags();
    const value = FIELDS[index]?.(new Date(EPOCH + (now * 1000) / TICKS_PER_SECOND));
    if (value === undefined) return bytes[index];
    const isTwelveHour = index === HOURS && !(bytes[Index.StatusB] & Status.Hours24);
    const number = isTwelveHour ? value % 12 || 12 : value;
    const coded = bytes[Index.StatusB] & Status.Binary ? number : number + 6 * Math.floor(number / 10);
    return coded | (isTwelveHour && value >= 12 ? 0x80 : 0);
  }

  write(port: number, value: number): void {
    const { index, bytes } = this.state;
    if (!(port & 1)) return void (this.state.index = value & 0x7f);
    if (FIELDS[index]) throw new UnsupportedError("setting the real-time clock");
    if (index === Index.StatusB && value & Status.Alarm) throw new UnsupportedError("the real-time clock's alarm");
    if (index !== Index.StatusC && index !== Index.StatusD)
      bytes[index] = index === Index.StatusA ? value & 0x7f : value;
    this.timer.set(this.nextInterrupt);
  }

  /** When a flag was or will be set, since they were last read. */
  private flagTime(flag: Status): number {
    const rate = this.state.bytes[Index.StatusA] & 15;
    if (flag === Status.Periodic && rate === 0) return Infinity;
    const period = flag === Status.Update ? TICKS_PER_SECOND : TICKS_PER_SECOND * 2 ** (rate + (rate < 3 ? 7 : 0) - 16);
    return (Math.floor(this.state.flagsReadAt / period) + 1) * period;
  }

  private get nextInterrupt(): number {
    const enabled = [Status.Update, Status.Periodic].filter((flag) => this.state.bytes[Index.StatusB] & flag);
    return Math.min(...enabled.map((flag) => this.flagTime(flag)));
  }

  private takeFlags(): number {
    const { now } = this.clock;
    const flags = [Status.Update, Status.Periodic].reduce(
      (all, flag) => all | (this.flagTime(flag) <= now ? flag : 0),
      0,
    );
    this.state.flagsReadAt = now;
    this.interrupt(false);
    this.timer.set(this.nextInterrupt);
    return flags | (flags & this.state.bytes[Index.StatusB] ? 0x80 : 0);
  }
}
