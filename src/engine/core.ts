import { addressHigh, foldAddress } from "./address.js";
import type { Clock } from "./clock.js";
import { Breakpoints } from "./code/breakpoints.js";
import { type Idling, type Processor, type Stateful, Wakefulness } from "./contracts.js";
import { FastTlb } from "./memory/fast-tlb.js";
import type { PhysicalMemory, SavedMemory } from "./memory/physical-memory.js";
import { VirtualMemory } from "./memory/virtual-memory.js";
import { SLICE } from "./runner.js";
import type { EngineOptions } from "./settings.js";
import { ATTENTION, MODE, programSlots, SLEEPING, type Slot, State } from "./state.js";
import { Activity, Count } from "./statistics.js";
import { System } from "./system.js";
import { Trial, type WaitLoop } from "./waiting/trial.js";
import { type SavedWaits, Waits } from "./waiting/waits.js";

/** Why `run` or `step` returned. */
export const enum Pause {
  /** The instruction limit was reached, or the step was made. */
  Limit,
  /** Nothing happened: the host gets its turn now and then, whatever the guest does. Run again. */
  Turn,
  /** `stop` was called. */
  Stopped,
  /** The next instruction has a breakpoint. `step` passes over it. */
  Breakpoint,
  /** The core sleeps, and only input from outside could wake it. */
  Idle,
  /** The core sleeps, and nothing can wake it. */
  Halted,
}

export interface SavedCore {
  readonly state: Int32Array;
  readonly instructions: number;
  readonly detours: number;
  readonly clock: ReturnType<Clock["save"]>;
  readonly memory: SavedMemory;
  readonly waits: SavedWaits;
}

const ROUNDS_PER_TURN = 1000;
/** So many timer events in a row that wake nobody, and the rest will not either. */
const FRUITLESS_TIMERS = 10_000;

/** One core of a system: its registers, its fast TLB, and the loop that runs it. */
export class Core implements Stateful<SavedCore> {
  readonly system: System;
  readonly state: State;
  readonly tlb: FastTlb;
  readonly virtual: VirtualMemory;
  readonly waits: Waits;
  /** The system's. */
  readonly memory: PhysicalMemory;
  readonly clock: Clock;
  readonly addressBits: 32 | 64;
  /** How many instructions have completed. */
  instructions = 0;
  /** How many faults and interrupts were taken: the steps that complete no instruction. */
  detours = 0;
  /** Called before each instruction, which makes them all run alone. */
  onInstruction: (() => void) | undefined = undefined;

  private readonly words: Int32Array;
  private readonly pcSlot: Slot;
  private readonly breakpoints: Breakpoints;
  private stopRequested = false;

  /** The processor need not be ready until the first run. */
  constructor(
    readonly processor: Processor,
    options: EngineOptions,
  ) {
    const system = (this.system = new System(options, this));
    system.cores.push(this);
    this.memory = system.memory;
    this.clock = system.clock;
    this.addressBits = options.addressBits;
    this.pcSlot = programSlots(options.addressBits).pc;
    this.state = new State(system.buffer);
    this.words = this.state.words;
    this.tlb = new FastTlb(system.buffer, system.shape);
    this.waits = new Waits(this, processor);
    this.virtual = new VirtualMemory(processor, this.memory, this.tlb, this.addressBits, system.granuleBits, this);
    this.breakpoints = new Breakpoints(this.tlb, system.cache);
  }

  get pc(): number {
    const low = this.words[this.pcSlot];
    return this.addressBits === 32 ? low >>> 0 : foldAddress(low, this.words[this.pcSlot + 1]);
  }

  set pc(address: number) {
    this.words[this.pcSlot] = address;
    if (this.addressBits === 64) this.words[this.pcSlot + 1] = addressHigh(address);
  }

  get mode(): number {
    return this.words[MODE];
  }

  set mode(mode: number) {
    this.words[MODE] = mode;
  }

  get sleeping(): boolean {
    return this.words[SLEEPING] !== 0;
  }

  get atBreakpoint(): boolean {
    const { addresses } = this.breakpoints;
    return addresses.size > 0 && addresses.has(this.pc);
  }

  /** The wait loop that the guest is in or about to enter, if there is one. */
  tryAhead(): WaitLoop | undefined {
    const { instructions } = this;
    const { runner, statistics } = this.system;
    const former = statistics.turnTo(Activity.Trials);
    statistics.counts[Count.Trials]++;
    try {
      return (runner.trial = new Trial(this, runner, this.processor.idling as Idling, this.waits.inputs)).run();
    } finally {
      runner.trial = undefined;
      this.instructions = instructions;
      statistics.turnTo(former);
    }
  }

  /** Has the processor polled before the next instruction. */
  attend(): void {
    this.words[ATTENTION] = 1;
  }

  /** Waits, after the current instruction, until the processor says that it wakes. Guest time skips the wait. */
  sleep(): void {
    this.words[SLEEPING] = this.words[ATTENTION] = 1;
  }

  /** Makes `run` return after the current instruction. */
  stop(): void {
    this.stopRequested = true;
    this.attend();
  }

  /** Virtual addresses before whose instructions `run` pauses. All other code runs at full speed. */
  setBreakpoints(addresses: Iterable<number>): void {
    const { breakpoints } = this;
    breakpoints.set(addresses);
    const any = breakpoints.addresses.size > 0;
    this.virtual.onFetchFill = any ? breakpoints.noteFetch : undefined;
    this.system.translator.endsBefore = any ? (host) => breakpoints.hosts.has(host) : undefined;
  }

  /** Runs until `instructions` is `limit`. What the guest does never depends on where runs begin and end. */
  run(limit: number): Pause {
    const { statistics } = this.system;
    const former = statistics.turnTo(Activity.Running);
    try {
      return this.runTurn(limit);
    } finally {
      statistics.turnTo(former);
    }
  }

  private runTurn(limit: number): Pause {
    this.stopRequested = false;
    const turnEnd = this.instructions + SLICE;
    for (let round = 0; round < ROUNDS_PER_TURN && this.instructions < turnEnd; round++) {
      if (this.instructions >= limit) return Pause.Limit;
      const pause = this.prepare();
      if (pause !== undefined) return pause;
      if (this.atBreakpoint) return Pause.Breakpoint;
      const mustStep = this.words[ATTENTION] !== 0 || this.onInstruction !== undefined;
      const allowed = Math.min(Math.min(limit, this.waits.due) - this.instructions, this.clock.next - this.clock.now);
      if (mustStep || !this.system.runner.runBlocks(allowed)) {
        if (this.atBreakpoint) return Pause.Breakpoint;
        this.runAlone();
      }
      if (this.stopRequested) return Pause.Stopped;
    }
    return Pause.Turn;
  }

  /** Takes one interrupt, or runs one instruction, or takes the fault that it raises. */
  step(): Pause {
    this.stopRequested = false;
    const { pc } = this;
    const pause = this.prepare();
    if (pause !== undefined) return pause;
    if (this.pc === pc || this.words[ATTENTION] !== 0) this.runAlone();
    return this.stopRequested ? Pause.Stopped : Pause.Limit;
  }

  save(): SavedCore {
    const { instructions, detours } = this;
    return {
      state: this.state.words.slice(),
      instructions,
      detours,
      clock: this.clock.save(),
      memory: this.memory.save(),
      waits: this.waits.save(),
    };
  }

  restore(saved: SavedCore): void {
    this.state.words.set(saved.state);
    this.instructions = saved.instructions;
    this.detours = saved.detours;
    this.clock.restore(saved.clock);
    this.memory.restore(saved.memory);
    this.waits.restore(saved.waits);
  }

  /** What happens between two instructions: timers, waiting and interrupts. `run` and `step` begin with it. */
  prepare(): Pause | undefined {
    const { words, clock } = this;
    clock.fire();
    for (let timers = 0; words[SLEEPING] !== 0; timers++) {
      const wakefulness = this.processor.wakefulness();
      if (wakefulness === Wakefulness.Never) return Pause.Halted;
      if (wakefulness === Wakefulness.Wake) {
        words[SLEEPING] = 0;
        this.attend();
      } else if (clock.next === Infinity || timers === FRUITLESS_TIMERS) return Pause.Idle;
      else {
        clock.skip();
        clock.fire();
      }
    }
    if (words[ATTENTION] !== 0) {
      words[ATTENTION] = 0;
      const { pc } = this;
      this.processor.poll();
      if (this.pc !== pc) this.detours++;
    }
    if (this.stopRequested) return Pause.Stopped;
    if (this.instructions < this.waits.due || words[ATTENTION] !== 0) return undefined;
    this.waits.act();
    return words[ATTENTION] === 0 ? undefined : this.prepare();
  }

  private runAlone(): void {
    this.onInstruction?.();
    this.system.runner.runAlone();
  }
}
