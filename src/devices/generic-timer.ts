import { type Clock, TICKS_PER_SECOND, type Timer } from "../engine/clock.js";
import type { Stateful } from "../engine/contracts.js";

/** The system counter's frequency on QEMU's `virt` board. */
export const COUNTER_FREQUENCY = 62_500_000;
const TICKS_PER_COUNT = TICKS_PER_SECOND / COUNTER_FREQUENCY;

const ENABLE = 1;
const MASKED = 2;
const CONDITION_MET = 4;
/** A later count than this, 52 days of guest time, never comes: guest time must stay an exact number. */
const LAST_COUNT = 2 ** 52 / TICKS_PER_COUNT;

interface TimerState {
  readonly control: number;
  readonly compare: bigint;
}

/** The physical or the virtual timer of the ARM Generic Timer. With no Hyp mode, both see the same count. */
export class GenericTimer implements Stateful<TimerState> {
  private state: TimerState = { control: 0, compare: 0n };
  private readonly alarm: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly interrupt: (level: boolean) => void,
  ) {
    this.alarm = clock.timer(() => this.update());
  }

  get count(): number {
    return Math.floor(this.clock.now / TICKS_PER_COUNT);
  }

  /** CNTP_CTL or CNTV_CTL. */
  get control(): number {
    return this.state.control | (this.state.control & ENABLE && this.expired ? CONDITION_MET : 0);
  }

  set control(value: number) {
    this.state = { ...this.state, control: value & (ENABLE | MASKED) };
    this.update();
  }

  /** CNTP_CVAL or CNTV_CVAL. */
  get compare(): bigint {
    return this.state.compare;
  }

  set compare(value: bigint) {
    this.state = { ...this.state, compare: BigInt.asUintN(64, value) };
    this.update();
  }

  /** CNTP_TVAL or CNTV_TVAL: a signed word. */
  get remaining(): number {
    return Number(BigInt.asIntN(32, this.compare - BigInt(this.count)));
  }

  set remaining(value: number) {
    this.compare = BigInt(this.count + (value | 0));
  }

  /** Whether its interrupt line will rise with no help from the guest. */
  get armed(): boolean {
    return this.state.control === ENABLE && !this.expired && this.compare <= LAST_COUNT;
  }

  save(): TimerState {
    return this.state;
  }

  restore(saved: TimerState): void {
    this.state = saved;
  }

  private get expired(): boolean {
    return this.count >= this.compare;
  }

  private update(): void {
    this.alarm.set(this.armed ? Number(this.compare) * TICKS_PER_COUNT : Infinity);
    this.interrupt(this.state.control === ENABLE && this.expired);
  }
}
