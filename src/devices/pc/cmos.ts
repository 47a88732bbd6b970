/** The MC146818A real-time clock, and its memory. */
import { type Clock, TICKS_PER_SECOND, type Timer } from "../../engine/clock.js";
import { PlainDevice, type PortDevice } from "./ports.js";

const enum Index {
  Seconds = 0,
  Minutes = 2,
  Hours = 4,
  Weekday = 6,
  Day,
  Month,
  Year,
  StatusA,
  StatusB,
  StatusC,
  StatusD,
  Floppies = 0x10,
  Equipment = 0x14,
  Century = 0x32,
}

/** The bits of status register B. Register C has the three interrupts' flags in the same places. */
const enum Status {
  Hours24 = 0x02,
  Binary = 0x04,
  Update = 0x10,
  Alarm = 0x20,
  Periodic = 0x40,
  Interrupts = Update | Alarm | Periodic,
  Set = 0x80,
}

const FIELDS = [
  Index.Seconds,
  Index.Minutes,
  Index.Hours,
  Index.Weekday,
  Index.Day,
  Index.Month,
  Index.Year,
  Index.Century,
];
/** Each is followed by its alarm. */
const ALARMED = [Index.Seconds, Index.Minutes, Index.Hours];
/** An alarm byte from here up matches any value. */
const ANY = 0xc0;
const AFTERNOON = 0x80;
const DAY = 86_400;
/** Register A announces an update for this long before it. */
const UPDATE_WARNING = 244_000;
const UPDATE_IN_PROGRESS = 0x80;
const DIVIDER_RESET = 0x60;
const FLOPPY_1440K = 0x40;

/** It follows guest time. So that runs repeat, it always starts on Saturday, 1 January 2000. */
export class Cmos extends PlainDevice implements PortDevice {
  protected state = { index: 0, bytes: new Uint8Array(128), caughtUpAt: 0, nextUpdate: TICKS_PER_SECOND };
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
    memory: number,
    hasFloppy: boolean,
  ) {
    super();
    this.timer = clock.timer(() => this.update());
    const { bytes } = this.state;
    bytes.set([0x26, Status.Hours24, 0, 0x80], Index.StatusA);
    this.fields = [0, 0, 0, 7, 1, 1, 0, 20];
    bytes[Index.Floppies] = hasFloppy ? FLOPPY_1440K : 0;
    // A coprocessor and a mouse.
    bytes[Index.Equipment] = 6 | Number(hasFloppy);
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
    return this.nextInterrupt < Infinity;
  }

  read(port: number): number {
    const { index, bytes } = this.state;
    if (!(port & 1)) return 0xff;
    this.catchUp();
    const value = bytes[index];
    if (index === Index.StatusA && this.isCounting && this.clock.now >= this.state.nextUpdate - UPDATE_WARNING) {
      return value | UPDATE_IN_PROGRESS;
    }
    if (index !== Index.StatusC) return value;
    const request = this.isRequesting ? 0x80 : 0;
    bytes[index] = 0;
    this.update();
    return value | request;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const { index, bytes } = state;
    // Bit 7 masks the chipset's NMIs, of which there are none.
    if (!(port & 1)) return void (state.index = value & 0x7f);
    this.catchUp();
    if (index === Index.StatusA) {
      // The first update comes half a second after the divider is let go.
      if (!this.isDividing) state.nextUpdate = this.clock.now + TICKS_PER_SECOND / 2;
      bytes[index] = value & ~UPDATE_IN_PROGRESS;
    } else if (index === Index.StatusB) {
      // The data sheet has software rewrite the time in a new format. QEMU converts it, and kernels rely on that.
      const { fields, isCounting } = this;
      bytes[index] = value & Status.Set ? value & ~Status.Update : value;
      if (isCounting) this.fields = fields;
    } else if (index !== Index.StatusC && index !== Index.StatusD) bytes[index] = value;
    this.update();
  }

  private get isDividing(): boolean {
    return (this.state.bytes[Index.StatusA] & DIVIDER_RESET) !== DIVIDER_RESET;
  }

  private get isCounting(): boolean {
    return this.isDividing && !this.has(Status.Set);
  }

  private get isRequesting(): boolean {
    return this.has(this.state.bytes[Index.StatusC] & Status.Interrupts);
  }

  /** The values of `FIELDS`. */
  private get fields(): number[] {
    return FIELDS.map((index) => this.decode(index, this.state.bytes[index]));
  }

  private set fields(values: readonly number[]) {
    FIELDS.forEach((index, place) => (this.state.bytes[index] = this.encode(index, values[place])));
  }

  /** When the periodic flag is next set. */
  private get nextPeriod(): number {
    const rate = this.state.bytes[Index.StatusA] & 15;
    if (rate === 0 || !this.isDividing) return Infinity;
    const period = TICKS_PER_SECOND * 2 ** (rate + (rate < 3 ? 7 : 0) - 16);
    return (Math.floor(this.state.caughtUpAt / period) + 1) * period;
  }

  private get nextInterrupt(): number {
    if (this.isRequesting) return Infinity;
    const updates = this.has(Status.Update) ? 1 : this.has(Status.Alarm) ? this.updatesToAlarm(DAY) : Infinity;
    const update = this.isCounting ? this.state.nextUpdate + (updates - 1) * TICKS_PER_SECOND : Infinity;
    return Math.min(update, this.has(Status.Periodic) ? this.nextPeriod : Infinity);
  }

  private has(bits: Status): boolean {
    return (this.state.bytes[Index.StatusB] & bits) !== 0;
  }

  private decode(index: Index, byte: number): number {
    const isTwelveHour = index === Index.Hours && !this.has(Status.Hours24);
    const digits = isTwelveHour ? byte & ~AFTERNOON : byte;
    const value = this.has(Status.Binary) ? digits : digits - 6 * (digits >> 4);
    return isTwelveHour ? (value % 12) + (byte & AFTERNOON ? 12 : 0) : value;
  }

  private encode(index: Index, value: number): number {
    const isTwelveHour = index === Index.Hours && !this.has(Status.Hours24);
    const number = isTwelveHour ? value % 12 || 12 : value;
    const digits = this.has(Status.Binary) ? number : number + 6 * Math.floor(number / 10);
    return digits | (isTwelveHour && value >= 12 ? AFTERNOON : 0);
  }

  /** After how many updates the time matches the alarm. Infinity if that takes more than `most`. */
  private updatesToAlarm(most: number): number {
    const { bytes } = this.state;
    const [seconds, minutes, hours] = this.fields;
    const alarm = ALARMED.map((index) => (bytes[index + 1] >= ANY ? -1 : this.decode(index, bytes[index + 1])));
    const matches = (place: number, value: number): boolean => alarm[place] === -1 || alarm[place] === value;
    for (let updates = 1; updates <= Math.min(most, DAY); updates++) {
      const time = (3600 * hours + 60 * minutes + seconds + updates) % DAY;
      if (matches(0, time % 60) && matches(1, Math.floor(time / 60) % 60) && matches(2, Math.floor(time / 3600))) {
        return updates;
      }
    }
    return Infinity;
  }

  /** Does what the chip has done since it was last looked at. */
  private catchUp(): void {
    const { state } = this;
    const { now } = this.clock;
    if (this.nextPeriod <= now) state.bytes[Index.StatusC] |= Status.Periodic;
    state.caughtUpAt = now;
    if (now < state.nextUpdate) return;
    const updates = Math.floor((now - state.nextUpdate) / TICKS_PER_SECOND) + 1;
    state.nextUpdate += updates * TICKS_PER_SECOND;
    if (!this.isCounting) return;
    state.bytes[Index.StatusC] |= Status.Update | (this.updatesToAlarm(updates) < Infinity ? Status.Alarm : 0);
    const [seconds, minutes, hours, weekday, day, month, year, century] = this.fields;
    const date = new Date(Date.UTC(100 * century + year, month - 1, day, hours, minutes, seconds + updates));
    const days = Math.floor((3600 * hours + 60 * minutes + seconds + updates) / DAY);
    this.fields = [
      date.getUTCSeconds(),
      date.getUTCMinutes(),
      date.getUTCHours(),
      ((weekday + days + 6) % 7) + 1,
      date.getUTCDate(),
      date.getUTCMonth() + 1,
      date.getUTCFullYear() % 100,
      Math.floor(date.getUTCFullYear() / 100),
    ];
  }

  private update(): void {
    this.catchUp();
    this.interrupt(this.isRequesting);
    this.timer.set(this.nextInterrupt);
  }
}
