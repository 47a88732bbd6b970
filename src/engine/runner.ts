// Runs translated code for the system's running core, and answers its calls for help.
import { UnsupportedError } from "../common/errors.js";
import { foldAddress } from "./address.js";
import type { Block } from "./code/block.js";
import { MAX_REGION_INSTRUCTIONS } from "./compiler/region.js";
import { Access, GuestFault, type Processor, TRANSIENT_MODE_MASK, viewOf } from "./contracts.js";
import { HELPER_ROLES, HELPERS, Role } from "./helper.js";
import { FRAME_SIZE, siteIndex, siteMode, siteOffset } from "./ir/packing.js";
import { ABANDONED, CODE_DROPPED, DEVICE_EPOCH, HOT_BLOCK, STAGING } from "./layout.js";
import { instantiateServices, type ServiceModule } from "./service-module.js";
import { ATTENTION, MODE, programSlots, type Slot } from "./state.js";
import { Activity, Count } from "./statistics.js";
import type { System } from "./system.js";
import { helperSource } from "./waiting/inputs.js";
import { INCONCLUSIVE, type Trial } from "./waiting/trial.js";
import { instructionsLeft, ONE_CALL, ONE_INSTRUCTION } from "./wasm/budget.js";
import type { SlowPaths } from "./wasm/linkage.js";

/** V8 cannot swap a running function for its optimised version, so hot loops are left this often. */
export const SLICE = 200_000;

const helpers = HELPERS as ((cpu: Processor, a: number, b: number, c: number) => number)[];

export class Runner {
  readonly module: ServiceModule;
  /** While a trial run lasts, it stands in for every slow path. */
  trial: Trial | undefined = undefined;
  /** The state, and the engine's own words that follow it. */
  private readonly words: Int32Array;
  private readonly counts: Float64Array;
  private readonly pcSlot: Slot;
  private readonly frameSlot: Slot;
  private stepping = false;
  /** While translated code runs: the instruction count at which its budget is zero. */
  private countAtZero = 0;
  /** What a slow path threw. It waits here, because unwinding through WebAssembly is slow. */
  private thrown: unknown = undefined;
  /** Where the outcome lies of a device access whose instruction has to be finished alone; else 0. */
  private performed = 0;

  constructor(
    private readonly system: System,
    host: WebAssembly.Memory,
  ) {
    const { shape, statistics } = system;
    this.words = new Int32Array(host.buffer, 0, STAGING / 4);
    this.counts = statistics.counts;
    ({ pc: this.pcSlot, frame: this.frameSlot } = programSlots(shape.wide ? 64 : 32));
    const slowPaths: SlowPaths = {
      locate: statistics.timed(Activity.Misses, (low, high, request, site, budget) =>
        this.locate(low, high, request, site, budget),
      ),
      call: statistics.timed(Activity.Helpers, (helper, a, b, c, site, budget) =>
        this.call(helper, a, b, c, site, budget),
      ),
      retry: (site, budget) => this.retry(site, budget),
      commit: () => this.commit(),
      fetch: statistics.timed(Activity.Misses, (budget) => this.fetch(budget)),
    };
    this.module = instantiateServices(host, shape, slowPaths);
  }

  /** Runs at most `allowed` instructions. False if the next one must run alone. */
  runBlocks(allowed: number): boolean {
    const block = this.nextBlock();
    if (block === undefined || block.instructions > allowed) return false;
    this.words[DEVICE_EPOCH / 4]++;
    if (allowed < MAX_REGION_INSTRUCTIONS) return this.interpret(block.record, block.host);
    const budget = Math.min(allowed - MAX_REGION_INSTRUCTIONS, SLICE);
    this.system.cache.link(block);
    this.countAtZero = this.system.running.instructions + budget;
    this.words[CODE_DROPPED / 4] = 0;
    return this.settle(this.module.run(budget * ONE_INSTRUCTION));
  }

  /** Runs the next instruction with every check, fault and side effect. */
  runAlone(): void {
    const { running: core, statistics } = this.system;
    const former = statistics.turnTo(Activity.Alone);
    this.counts[Count.Alone]++;
    this.words[DEVICE_EPOCH / 4]++;
    this.stepping = true;
    try {
      const physical = this.translateCode(core.pc);
      this.system.translator.checker?.judgeFetch(core.memory.hostOf(physical));
      this.interpret(this.single(physical, this.translateCode), physical);
    } catch (error) {
      this.deliver(error);
    } finally {
      this.stepping = false;
      this.performed = 0;
      statistics.turnTo(former);
    }
  }

  /** Runs the next instruction of a trial run. `find` gives the physical address of a byte of code. */
  rehearse(find: (address: number) => number): void {
    const physical = find(this.system.running.pc);
    try {
      this.interpret(this.single(physical, find), physical);
    } catch (error) {
      throw error instanceof GuestFault || error instanceof UnsupportedError ? INCONCLUSIVE : error;
    }
  }

  private readonly translateCode = (address: number): number => {
    const { virtual, mode } = this.system.running;
    return virtual.translate(address, 1, Access.Fetch, viewOf(mode));
  };

  private nextBlock(): Block | undefined {
    const { running, cache, translator, compiler, statistics } = this.system;
    const { mode } = running;
    const host = this.findCode();
    if (host === 0 || translator.endsBefore?.(host) === true) return undefined;
    const known = cache.find(host, mode);
    if (known !== undefined) return known;
    const former = statistics.turnTo(Activity.Translating);
    const translation = translator.block(running.pc, host, mode);
    const block = translation && cache.add(running.pc, host, mode, translation);
    if (block !== undefined) compiler?.track(block);
    this.counts[Count.Blocks]++;
    statistics.turnTo(former);
    return block;
  }

  /** The host address of the next instruction, if its page is in the fast TLB or can be put there; else 0. */
  private findCode(): number {
    const { pc, tlb, virtual, mode } = this.system.running;
    const view = viewOf(mode);
    const host = tlb.find(pc, Access.Fetch, view);
    return host === 0 && virtual.direct(pc, 1, Access.Fetch, view) !== 0 ? tlb.find(pc, Access.Fetch, view) : host;
  }

  /** The bytecode of the next instruction by itself. `find` translates the address of any bytes in another page. */
  private single(physical: number, find: (address: number) => number): number {
    const { running, memory, cache, translator } = this.system;
    const { pc, mode } = running;
    const host = memory.hostOf(physical);
    const isMemory = memory.readsAsMemory(physical);
    const known = isMemory ? cache.findSingle(host, mode) : undefined;
    if (known !== undefined) return known.record;
    const translation = translator.single(pc, physical, mode, find);
    const lasts = isMemory && translation.continuation === 0;
    return lasts ? cache.add(pc, host, mode, translation).record : cache.addTransient(translation);
  }

  /** Runs one block and no more. `place` has the block's offset in its frame. */
  private interpret(record: number, place: number): boolean {
    const { words, pcSlot, frameSlot, system } = this;
    words[frameSlot] = words[pcSlot] - (place & (FRAME_SIZE - 1));
    if (system.shape.wide) words[frameSlot + 1] = words[pcSlot + 1];
    this.countAtZero = system.running.instructions;
    return this.settle(this.module.interpret(ONE_CALL, record));
  }

  /** Takes stock after translated code. False if it abandoned an instruction so that it would run alone. */
  private settle(budget: number): boolean {
    const { words } = this;
    const { running, cache, compiler } = this.system;
    if (words[ABANDONED / 4] !== 0) {
      words[ABANDONED / 4] = 0;
      const { thrown } = this;
      this.thrown = undefined;
      if (thrown !== undefined) this.deliver(thrown);
      return thrown !== undefined;
    }
    running.instructions = this.countAtZero - instructionsLeft(budget);
    if (words[HOT_BLOCK / 4] !== 0) {
      const block = this.stepping || this.trial !== undefined ? undefined : cache.blockOf(words[HOT_BLOCK / 4]);
      words[HOT_BLOCK / 4] = 0;
      if (block !== undefined) compiler?.onHot(block, running.pc);
    }
    return true;
  }

  private deliver(thrown: unknown): void {
    if (!(thrown instanceof GuestFault) || this.trial !== undefined) throw thrown;
    const core = this.system.running;
    const { instructions, detours } = core;
    core.processor.deliver(thrown);
    core.detours = core.instructions === instructions ? detours + 1 : detours;
  }

  /** Translated code keeps neither pc nor the count up to date, so every way out of it begins here. */
  private arrive(site: number, budget: number): void {
    const { words } = this;
    words[this.pcSlot] = words[this.frameSlot] + siteOffset(site);
    words[MODE] = (words[MODE] & ~TRANSIENT_MODE_MASK) | siteMode(site);
    this.system.running.instructions = this.countAtZero - instructionsLeft(budget) + siteIndex(site);
  }

  private abandon(thrown?: unknown): number {
    this.thrown = thrown;
    this.words[ABANDONED / 4] = 1;
    return 0;
  }

  private locate(low: number, high: number, request: number, site: number, budget: number): number {
    this.arrive(site, budget);
    const { words, trial, performed } = this;
    const { virtual } = this.system.running;
    try {
      if (trial !== undefined) return trial.locate(foldAddress(low, high), request);
      if (performed !== 0) return performed;
      const staged = virtual.locateDevice(low, high, request);
      if (staged !== 0) {
        this.counts[Count.DeviceAccesses]++;
        if (this.stepping || (words[ATTENTION] | words[CODE_DROPPED / 4]) === 0) return staged;
        this.performed = staged;
        return this.abandon();
      }
      this.counts[Count.Misses]++;
      const address = foldAddress(low, high);
      const host = virtual.locateQuietly(address, request);
      return (host !== 0 ? host : this.stepping ? virtual.locate(address, request) : this.abandon()) | 0;
    } catch (error) {
      return this.abandon(error);
    }
  }

  private call(helper: number, a: number, b: number, c: number, site: number, budget: number): number {
    this.arrive(site, budget);
    const { running, clock } = this.system;
    const role = HELPER_ROLES[helper];
    this.counts[Count.Helpers]++;
    try {
      if (role === Role.Pure) return helpers[helper](running.processor, a, b, c) | 0;
      if (this.trial !== undefined) return this.trial.call(helper, a);
      this.words[DEVICE_EPOCH / 4]++;
      const { reads } = clock;
      const result = helpers[helper](running.processor, a, b, c) | 0;
      if (role === Role.Input) running.waits.noteInput(helperSource(helper, a), result, 0, clock.reads !== reads);
      else if (role === Role.Output && clock.reads !== reads) running.waits.noteLatch();
      return result;
    } catch (error) {
      return this.abandon(error);
    }
  }

  private retry(site: number, budget: number): number {
    this.arrive(site, budget);
    this.abandon();
    return -1;
  }

  private commit(): number {
    try {
      (this.trial ?? this.system.running.virtual).commit();
    } catch (error) {
      this.abandon(error);
    }
    return this.words[ABANDONED / 4];
  }

  private fetch(budget: number): number {
    this.counts[Count.Misses]++;
    this.system.running.instructions = this.countAtZero - instructionsLeft(budget);
    return this.findCode() | 0;
  }
}
