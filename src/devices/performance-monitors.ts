import { UnsupportedError } from "../common/errors.js";
import { hex } from "../common/format.js";
import type { Timer } from "../engine/clock.js";
import type { Stateful } from "../engine/contracts.js";
import type { Core } from "../engine/core.js";

/** The cycle counter's number, and its bit in the masks. */
export const CYCLE_COUNTER = 31;
const COUNTERS = [0, 1, 2, 3, 4, 5, CYCLE_COUNTER];
const ALL = 0x8000003f;
const WRAP = 2 ** 32;

/** PMCR */
const [ENABLE, RESET_EVENTS, RESET_CYCLES, DIVIDE] = [1, 2, 4, 8];
const DIVISOR = 64;

const [SOFTWARE_INCREMENT, INSTRUCTIONS, CYCLES] = [0x00, 0x08, 0x11];
const EVENT = 0xff;
const MODE_FILTER = 0xc0000000;

/** A mask with a bit for each counter. */
export type CounterMask = "enabled" | "overflowed" | "interrupting";

interface MonitorState extends Record<CounterMask, number> {
  control: number;
  /** By counter. A divided cycle count has a fraction. */
  values: number[];
  types: number[];
  /** When `values` were right. */
  time: number;
  instructions: number;
}

/** The counters of PMUv2. A cycle is a tick of guest time, and the events that PMCEID0 does not list never happen. */
export class PerformanceMonitors implements Stateful<MonitorState> {
  private state: MonitorState = {
    control: 0,
    enabled: 0,
    overflowed: 0,
    interrupting: 0,
    values: new Array(32).fill(0),
    types: new Array(32).fill(0),
    time: 0,
    instructions: 0,
  };
  private readonly alarm: Timer;

  constructor(
    private readonly engine: Core,
    private readonly interrupt: (level: boolean) => void,
  ) {
    this.alarm = engine.clock.timer(() => this.change(() => undefined));
  }

  /** Whether its interrupt line will rise while the core waits. */
  get armed(): boolean {
    return this.awaited().some((counter) => this.event(counter) === CYCLES);
  }

  get control(): number {
    return this.state.control;
  }

  set control(value: number) {
    this.change((state) => {
      state.control = value & ~(RESET_EVENTS | RESET_CYCLES);
      if (value & RESET_EVENTS) state.values.fill(0, 0, CYCLE_COUNTER);
      if (value & RESET_CYCLES) state.values[CYCLE_COUNTER] = 0;
    });
  }

  mask(name: CounterMask): number {
    this.catchUp();
    return this.state[name];
  }

  changeMask(name: CounterMask, bits: number, set: boolean): void {
    this.change((state) => (state[name] = set ? state[name] | (bits & ALL) : state[name] & ~bits));
  }

  value(counter: number): number {
    this.catchUp();
    return this.state.values[counter] | 0;
  }

  setValue(counter: number, value: number): void {
    if (COUNTERS.includes(counter)) this.change((state) => (state.values[counter] = value >>> 0));
  }

  type(counter: number): number {
    return this.state.types[counter];
  }

  setType(counter: number, type: number): void {
    const fields = counter === CYCLE_COUNTER ? MODE_FILTER : MODE_FILTER | EVENT;
    if (COUNTERS.includes(counter)) this.change((state) => (state.types[counter] = type & fields));
  }

  increment(counters: number): void {
    this.change(() => {
      for (const counter of this.running()) {
        if (counters & (1 << counter) && this.event(counter) === SOFTWARE_INCREMENT) this.add(counter, 1);
      }
    });
  }

  save(): MonitorState {
    return structuredClone(this.state);
  }

  restore(saved: MonitorState): void {
    this.state = structuredClone(saved);
  }

  private running(): number[] {
    const { control, enabled } = this.state;
    return control & ENABLE ? COUNTERS.filter((counter) => enabled & (1 << counter)) : [];
  }

  /** The counters whose overflow would raise the interrupt. */
  private awaited(): number[] {
    const { interrupting, overflowed } = this.state;
    return this.running().filter((counter) => interrupting & ~overflowed & (1 << counter));
  }

  private event(counter: number): number {
    return counter === CYCLE_COUNTER ? CYCLES : this.state.types[counter] & EVENT;
  }

  /** How many ticks or instructions make one count. */
  private period(counter: number): number {
    if (counter === CYCLE_COUNTER && this.state.control & DIVIDE) return DIVISOR;
    return this.event(counter) === CYCLES || this.event(counter) === INSTRUCTIONS ? 1 : Infinity;
  }

  private add(counter: number, amount: number): void {
    const { state } = this;
    const sum = state.values[counter] + amount;
    if (sum >= WRAP) state.overflowed |= 1 << counter;
    state.values[counter] = sum % WRAP;
  }

  private catchUp(): void {
    const { state } = this;
    const { instructions, clock } = this.engine;
    for (const counter of this.running()) {
      const passed = this.event(counter) === CYCLES ? clock.now - state.time : instructions - state.instructions;
      this.add(counter, passed / this.period(counter));
    }
    state.time = clock.now;
    state.instructions = instructions;
  }

  private change(action: (state: MonitorState) => void): void {
    const { state } = this;
    this.catchUp();
    action(state);
    const filtered = this.running().find((counter) => state.types[counter] & MODE_FILTER);
    if (filtered !== undefined) {
      throw new UnsupportedError(
        `counting in some modes only (PMXEVTYPER ${hex(state.types[filtered])}) is not supported`,
      );
    }
    const waits = this.awaited().map((counter) => (WRAP - state.values[counter]) * this.period(counter));
    this.alarm.set(state.time + Math.min(...waits));
    this.interrupt((state.control & ENABLE) !== 0 && (state.overflowed & state.interrupting) !== 0);
  }
}
