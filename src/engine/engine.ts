import { InputError, UnsupportedError } from "../common/errors.js";
import { formatSize } from "../common/format.js";
import { addressHigh, foldAddress } from "./address.js";
import { Clock } from "./clock.js";
import type { Block } from "./code/block.js";
import { Breakpoints } from "./code/breakpoints.js";
import { CodeCache } from "./code/code-cache.js";
import { BlockTranslator } from "./code/translation.js";
import { Compiler, DEFAULT_HOT_RUNS } from "./compiler/compiler.js";
import { MAX_REGION_INSTRUCTIONS } from "./compiler/region.js";
import {
  Access,
  GuestFault,
  type Idling,
  type Processor,
  type Stateful,
  TRANSIENT_MODE_MASK,
  viewOf,
  Wakefulness,
} from "./contracts.js";
import { type CoreModule, instantiateCore } from "./core-module.js";
import { HELPER_ROLES, HELPERS, Role } from "./helper.js";
import { FRAME_BITS, FRAME_SIZE, siteIndex, siteMode, siteOffset } from "./ir/packing.js";
import { ABANDONED, CODE_DROPPED, GUEST_MEMORY, HOT_BLOCK, MAX_GUEST_MEMORY } from "./layout.js";
import { FastTlb } from "./memory/fast-tlb.js";
import { type MemoryRegion, PhysicalMemory, type SavedMemory } from "./memory/physical-memory.js";
import { TlbShape } from "./memory/tlb-shape.js";
import { VirtualMemory } from "./memory/virtual-memory.js";
import { ATTENTION, MODE, programSlots, SLEEPING, type Slot, State } from "./state.js";
import { helperSource } from "./waiting/inputs.js";
import { INCONCLUSIVE, Trial, type WaitLoop } from "./waiting/trial.js";
import { type SavedWaits, Waits } from "./waiting/waits.js";
import { instructionsLeft, ONE_CALL, ONE_INSTRUCTION } from "./wasm/budget.js";
import type { SlowPaths } from "./wasm/linkage.js";

/** What a user may choose. Neither choice changes anything that the guest can see. */
export interface EngineSettings {
  /** `interpreter` turns the compiler off. */
  readonly engine?: "compiler" | "interpreter";
  /** How many runs make a block hot. With 0, every block is compiled before it first runs: for tests. */
  readonly hotRuns?: number;
}

export interface EngineOptions extends EngineSettings {
  readonly addressBits: 32 | 64;
  /** RAM and ROM, the busiest first. */
  readonly regions: readonly MemoryRegion[];
  /** The fast TLB's page size, from 6 to the default 12. Below 12, only helpers and devices may change mappings. */
  readonly pageBits?: number;
  /** The smallest unit that the MMU maps or protects, from 4 to the default, which is `pageBits`. */
  readonly granuleBits?: number;
}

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

export interface SavedEngine {
  readonly state: Int32Array;
  readonly instructions: number;
  readonly detours: number;
  readonly clock: ReturnType<Clock["save"]>;
  readonly memory: SavedMemory;
  readonly waits: SavedWaits;
}

/** V8 cannot swap a running function for its optimised version, so hot loops are left this often. */
const SLICE = 200_000;
const ROUNDS_PER_TURN = 1000;
/** So many timer events in a row that wake nobody, and the rest will not either. */
const FRUITLESS_TIMERS = 10_000;

/** One core: its registers, its memory, its translated code and the loop that runs it. */
export class Engine implements Stateful<SavedEngine> {
  readonly state: State;
  readonly tlb: FastTlb;
  readonly memory: PhysicalMemory;
  readonly virtual: VirtualMemory;
  readonly clock = new Clock(this);
  readonly waits: Waits;
  readonly addressBits: 32 | 64;
  /** How many instructions have completed. */
  instructions = 0;
  /** How many faults and interrupts were taken: the steps that complete no instruction. */
  detours = 0;
  /** Called before each instruction, which makes them all run alone. */
  onInstruction: (() => void) | undefined;

  /** The state, and the engine's own words that follow it. */
  private readonly words: Int32Array;
  private readonly pcSlot: Slot;
  private readonly frameSlot: Slot;
  private readonly core: CoreModule;
  private readonly cache: CodeCache;
  private readonly translator: BlockTranslator;
  private readonly compiler: Compiler | undefined;
  private readonly breakpoints: Breakpoints;
  private stopRequested = false;
  private stepping = false;
  private trial: Trial | undefined = undefined;
  /** Where the outcome lies of a device access whose instruction has to be finished alone; else 0. */
  private performed = 0;
  /** While translated code runs: the instruction count at which its budget is zero. */
  private countAtZero = 0;
  /** What a slow path threw. It waits here, because unwinding through WebAssembly is slow. */
  private thrown: unknown;

  /** The processor need not be ready until the first run. */
  constructor(
    private readonly processor: Processor,
    options: EngineOptions,
  ) {
    const { addressBits, regions, pageBits = FRAME_BITS, granuleBits = pageBits } = options;
    const memory = allocate(regions);
    const shape = new TlbShape(addressBits, pageBits);
    this.addressBits = addressBits;
    ({ pc: this.pcSlot, frame: this.frameSlot } = programSlots(addressBits));
    this.words = new Int32Array(memory.buffer, 0, CODE_DROPPED / 4 + 1);
    this.state = new State(memory.buffer);
    this.tlb = new FastTlb(memory.buffer, shape);
    this.memory = new PhysicalMemory(memory.buffer, regions, this.tlb);
    this.virtual = new VirtualMemory(processor, this.memory, this.tlb, addressBits, granuleBits, this);
    this.waits = new Waits(this, processor);
    this.core = instantiateCore(memory, shape, this.slowPaths());
    this.cache = new CodeCache(memory.buffer, this.memory, this.core);
    this.translator = new BlockTranslator(processor, this.memory, this.virtual, { addressBits, pageBits, granuleBits });
    this.breakpoints = new Breakpoints(this.tlb, this.cache);
    if (options.engine !== "interpreter") {
      this.compiler = new Compiler(
        this.cache,
        this.translator,
        this.core,
        this.tlb,
        options.hotRuns ?? DEFAULT_HOT_RUNS,
      );
    }
  }

  get pc(): number {
    const low = this.words[this.pcSlot];
    return this.addressBits === 32 ? low >>> 0 : foldAddress(low, this.words[this.pcSlot + 1]);
  }

  set pc(address: number) {
    this.writeAddress(this.pcSlot, address);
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

  get clockReads(): number {
    return this.clock.reads;
  }

  noteInput(source: number, low: number, high: number, timed: boolean): void {
    this.waits.noteInput(source, low, high, timed);
  }

  /** The wait loop that the guest is in or about to enter, if there is one. */
  tryAhead(): WaitLoop | undefined {
    const { instructions, frameSlot } = this;
    const idling = this.processor.idling as Idling;
    const ignored = [ATTENTION, frameSlot, (frameSlot + 1) as Slot, ...idling.bookkeeping];
    try {
      return (this.trial = new Trial(this, idling, this.waits.inputs, ignored)).run();
    } finally {
      this.trial = undefined;
      this.instructions = instructions;
    }
  }

  rehearse(physical: number): void {
    const trial = this.trial as Trial;
    const fetch = (address: number): number => {
      const next = trial.translate(address);
      if (!this.memory.readsAsMemory(next)) throw INCONCLUSIVE;
      return next;
    };
    try {
      this.interpret(this.single(fetch(this.pc), fetch), physical);
    } catch (error) {
      throw error instanceof GuestFault || error instanceof UnsupportedError ? INCONCLUSIVE : error;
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
    this.translator.endsBefore = any ? (host) => breakpoints.hosts.has(host) : undefined;
  }

  /** Runs until `instructions` is `limit`. What the guest does never depends on where runs begin and end. */
  run(limit: number): Pause {
    this.stopRequested = false;
    const turnEnd = this.instructions + SLICE;
    for (let round = 0; round < ROUNDS_PER_TURN && this.instructions < turnEnd; round++) {
      if (this.instructions >= limit) return Pause.Limit;
      const pause = this.prepare();
      if (pause !== undefined) return pause;
      if (this.atBreakpoint) return Pause.Breakpoint;
      const mustStep = this.words[ATTENTION] !== 0 || this.onInstruction !== undefined;
      const allowed = Math.min(Math.min(limit, this.waits.due) - this.instructions, this.clock.next - this.clock.now);
      if (mustStep || !this.runBlocks(allowed)) {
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

  save(): SavedEngine {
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

  restore(saved: SavedEngine): void {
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

  /** Runs at most `allowed` instructions. False if the next one must run alone. */
  private runBlocks(allowed: number): boolean {
    const block = this.nextBlock();
    if (block === undefined || block.instructions > allowed) return false;
    if (allowed >= MAX_REGION_INSTRUCTIONS) {
      const budget = Math.min(allowed - MAX_REGION_INSTRUCTIONS, SLICE);
      this.cache.link(block);
      this.countAtZero = this.instructions + budget;
      this.words[CODE_DROPPED / 4] = 0;
      return this.settle(this.core.run(budget * ONE_INSTRUCTION));
    }
    return this.interpret(block.record, block.host);
  }

  private nextBlock(): Block | undefined {
    const { pc, mode } = this;
    const host = this.findCode();
    if (host === 0 || this.translator.endsBefore?.(host) === true) return undefined;
    const known = this.cache.find(host, mode);
    if (known !== undefined) return known;
    const translation = this.translator.block(pc, host, mode);
    if (translation === undefined) return undefined;
    const block = this.cache.add(pc, host, mode, translation);
    this.compiler?.track(block);
    return block;
  }

  /** The host address of the next instruction, if its page is in the fast TLB or can be put there; else 0. */
  private findCode(): number {
    const { pc, tlb } = this;
    const view = viewOf(this.mode);
    const host = tlb.find(pc, Access.Fetch, view);
    return host === 0 && this.virtual.direct(pc, 1, Access.Fetch, view) !== 0 ? tlb.find(pc, Access.Fetch, view) : host;
  }

  /** Runs the next instruction with every check, fault and side effect. */
  private runAlone(): void {
    this.onInstruction?.();
    const fetch = (address: number): number => this.virtual.translate(address, 1, Access.Fetch, viewOf(this.mode));
    this.stepping = true;
    try {
      const physical = fetch(this.pc);
      this.interpret(this.single(physical, fetch), physical);
    } catch (error) {
      this.deliver(error);
    } finally {
      this.stepping = false;
      this.performed = 0;
    }
  }

  /** The bytecode of the next instruction by itself. `fetch` translates the address of any bytes in another page. */
  private single(physical: number, fetch: (address: number) => number): number {
    const { pc, mode, memory, cache } = this;
    const host = memory.hostOf(physical);
    const isMemory = memory.readsAsMemory(physical);
    const known = isMemory ? cache.findSingle(host, mode) : undefined;
    if (known !== undefined) return known.record;
    const translation = this.translator.single(pc, physical, mode, fetch);
    const lasts = isMemory && translation.continuation === 0;
    return lasts ? cache.add(pc, host, mode, translation).record : cache.addTransient(translation);
  }

  /** Runs one block and no more. `place` has the block's offset in its frame. */
  private interpret(record: number, place: number): boolean {
    const { words, pcSlot, frameSlot } = this;
    words[frameSlot] = words[pcSlot] - (place & (FRAME_SIZE - 1));
    if (this.addressBits === 64) words[frameSlot + 1] = words[pcSlot + 1];
    this.countAtZero = this.instructions;
    return this.settle(this.core.interpret(ONE_CALL, record));
  }

  /** Takes stock after translated code. False if it abandoned an instruction so that it would run alone. */
  private settle(budget: number): boolean {
    const { words } = this;
    if (words[ABANDONED / 4] !== 0) {
      words[ABANDONED / 4] = 0;
      const { thrown } = this;
      this.thrown = undefined;
      if (thrown !== undefined) this.deliver(thrown);
      return thrown !== undefined;
    }
    this.instructions = this.countAtZero - instructionsLeft(budget);
    if (words[HOT_BLOCK / 4] !== 0) {
      const block = this.stepping || this.trial !== undefined ? undefined : this.cache.blockOf(words[HOT_BLOCK / 4]);
      words[HOT_BLOCK / 4] = 0;
      if (block !== undefined) this.compiler?.onHot(block, this.pc);
    }
    return true;
  }

  private deliver(thrown: unknown): void {
    if (!(thrown instanceof GuestFault) || this.trial !== undefined) throw thrown;
    const { instructions, detours } = this;
    this.processor.deliver(thrown);
    this.detours = this.instructions === instructions ? detours + 1 : detours;
  }

  private slowPaths(): SlowPaths {
    const { words, virtual, clock, pcSlot, frameSlot } = this;
    const helpers = HELPERS as ((cpu: Processor, a: number, b: number, c: number) => number)[];
    // Translated code keeps neither pc nor the count up to date, so every way out of it begins here.
    const arrive = (site: number, budget: number): void => {
      words[pcSlot] = words[frameSlot] + siteOffset(site);
      words[MODE] = (words[MODE] & ~TRANSIENT_MODE_MASK) | siteMode(site);
      this.instructions = this.countAtZero - instructionsLeft(budget) + siteIndex(site);
    };
    const abandon = (thrown?: unknown): number => {
      this.thrown = thrown;
      words[ABANDONED / 4] = 1;
      return 0;
    };
    return {
      locate: (low, high, request, site, budget) => {
        arrive(site, budget);
        const address = foldAddress(low, high);
        try {
          if (this.trial !== undefined) return this.trial.locate(address, request);
          if (this.performed !== 0) return this.performed;
          const staged = virtual.locateDevice(address, request);
          if (staged !== 0) {
            if ((words[ATTENTION] | words[CODE_DROPPED / 4]) === 0 || this.stepping) return staged;
            this.performed = staged;
            return abandon();
          }
          const host = virtual.locateQuietly(address, request);
          return (host !== 0 ? host : this.stepping ? virtual.locate(address, request) : abandon()) | 0;
        } catch (error) {
          return abandon(error);
        }
      },
      call: (helper, a, b, c, site, budget) => {
        arrive(site, budget);
        try {
          const role = HELPER_ROLES[helper];
          if (this.trial !== undefined && role !== Role.Pure) return this.trial.call(helper, a);
          const { reads } = clock;
          const result = helpers[helper](this.processor, a, b, c) | 0;
          if (role === Role.Input) this.waits.noteInput(helperSource(helper, a), result, 0, clock.reads !== reads);
          else if (role === Role.Output && clock.reads !== reads) this.waits.noteLatch();
          return result;
        } catch (error) {
          return abandon(error);
        }
      },
      retry: (site, budget) => {
        arrive(site, budget);
        abandon();
        return -1;
      },
      commit: () => {
        try {
          (this.trial ?? virtual).commit();
        } catch (error) {
          abandon(error);
        }
        return words[ABANDONED / 4];
      },
      fetch: (budget) => {
        this.instructions = this.countAtZero - instructionsLeft(budget);
        return this.findCode() | 0;
      },
    };
  }

  private writeAddress(slot: Slot, address: number): void {
    this.words[slot] = address;
    if (this.addressBits === 64) this.words[slot + 1] = addressHigh(address);
  }
}

function allocate(regions: readonly MemoryRegion[]): WebAssembly.Memory {
  const bytes = regions.reduce((sum, region) => sum + region.size, 0);
  if (bytes > MAX_GUEST_MEMORY) {
    throw new InputError(
      `${formatSize(bytes)} of guest memory is too much: the most is ${formatSize(MAX_GUEST_MEMORY)}`,
    );
  }
  const pages = Math.ceil((GUEST_MEMORY + bytes) / 0x10000);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}
