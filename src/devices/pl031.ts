import { type Clock, TICKS_PER_SECOND, type Timer } from "../engine/clock.js";
import type { Stateful } from "../engine/contracts.js";
import { RegisterBank, type RuleReporter } from "./registers.js";

/** An alarm further off than this, 52 days of guest time, never comes: guest time must stay an exact number. */
const LAST_TICK = 2 ** 52;

interface Pl031State {
  readonly registers: Uint32Array;
  readonly offset: number;
}

/** The PrimeCell real-time clock. So that runs repeat, it starts at 0, which is 1970, and follows guest time. */
export class Pl031 implements Stateful<Pl031State> {
  readonly registers: RegisterBank<"DR" | "MR" | "LR" | "CR" | "IMSC" | "RIS" | "MIS" | "ICR" | "ID">;
  /** From the seconds of guest time to the count. */
  private offset = 0;
  private readonly alarm: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
    report: RuleReporter,
  ) {
    this.alarm = clock.timer(() => this.setStatus(1));
    const load = (value: number): void => {
      this.offset = value - this.seconds;
      this.setAlarm();
    };
    const registers = {
      DR: { offset: 0x00, access: "read-only", read: () => this.seconds + this.offset },
      MR: { offset: 0x04, write: () => this.setAlarm() },
      LR: { offset: 0x08, write: load },
      CR: { offset: 0x0c, reset: 1, writable: 0 },
      IMSC: { offset: 0x10, writable: 1, write: () => this.setStatus(this.registers.get("RIS")) },
      RIS: { offset: 0x14, access: "read-only" },
      MIS: { offset: 0x18, access: "read-only" },
      ICR: { offset: 0x1c, access: "write-only", write: (value: number) => value & 1 && this.setStatus(0) },
      ID: {
        offset: 0xfe0,
        count: 8,
        access: "read-only",
        reset: [0x31, 0x10, 0x14, 0x00, 0x0d, 0xf0, 0x05, 0xb1],
      },
    } as const;
    this.registers = new RegisterBank({ name: "PL031", registers, sizes: [1, 2, 4], tolerant: true }, report);
  }

  /** Whether its interrupt line will rise with no help from the guest. */
  get armed(): boolean {
    return this.registers.get("IMSC") !== 0 && this.matchTick > this.clock.now && this.matchTick < Infinity;
  }

  save(): Pl031State {
    return { registers: this.registers.save(), offset: this.offset };
  }

  restore(saved: Pl031State): void {
    this.registers.restore(saved.registers);
    this.offset = saved.offset;
  }

  private get seconds(): number {
    return Math.floor(this.clock.now / TICKS_PER_SECOND);
  }

  private get matchTick(): number {
    const tick = (this.seconds + ((this.registers.get("MR") - this.offset - this.seconds) >>> 0)) * TICKS_PER_SECOND;
    return tick > LAST_TICK ? Infinity : tick;
  }

  private setAlarm(): void {
    this.alarm.set(this.matchTick);
  }

  private setStatus(raised: number): void {
    const { registers } = this;
    registers.set("RIS", raised);
    registers.set("MIS", raised & registers.get("IMSC"));
    this.interrupt(registers.get("MIS") !== 0);
  }
}
