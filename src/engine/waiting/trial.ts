// A trial run asks whether the guest would get anywhere if its inputs stood still. It runs ahead on a copy of the
// registers, keeps its stores aside and touches no device, so the guest cannot tell that it took place.
import { advanceAddress } from "../address.js";
import type { Idling } from "../contracts.js";
import { HELPER_ROLES, Role } from "../helper.js";
import { FRAME_BITS, Purpose, requestAlignment, requestBytes, requestPurpose } from "../ir/packing.js";
import { FORCED_MISS, STAGING, STORE_VALUE } from "../layout.js";
import { Frame, type PhysicalMemory } from "../memory/physical-memory.js";
import { ATTENTION, programSlots } from "../state.js";
import { helperSource, type Input, type InputLog } from "./inputs.js";

/** A loop is found if it has begun by a checkpoint, and comes round before the next. */
const CHECKPOINTS = [4, 64, 512, 2048, 4096];
export const LONGEST_TRIAL = CHECKPOINTS[CHECKPOINTS.length - 1];
/** Code that changes more memory than this is at work. */
const MAX_CHANGED_BYTES = 96;
/** No MMU maps anything smaller. */
const GRANULE = 16;

/** Thrown where a trial run cannot go on. */
export const INCONCLUSIVE = new Error("the trial run met something that it cannot foresee");

/** A loop that comes round to the same registers and memory, for as long as its inputs stay the same. */
export interface WaitLoop {
  /** In instructions. */
  period: number;
  readonly inputs: Input[];
  /** Whether it writes to a device, reads memory, has a WFI or HLT, and could be interrupted at some point. */
  outputs: boolean;
  loads: boolean;
  /** Whether it reads a device in memory, even if only a steady register. */
  polls: boolean;
  sleeps: boolean;
  interruptible: boolean;
}

/** The core, as a trial run drives it. */
export interface TrialCore {
  readonly pc: number;
  readonly addressBits: 32 | 64;
  readonly memory: PhysicalMemory;
  readonly state: { readonly words: Int32Array };
}

export interface TrialRunner {
  /** Runs the next instruction, with its accesses and helper calls going to the trial. */
  rehearse(find: (address: number) => number): void;
}

interface Checkpoint {
  readonly pc: number;
  readonly words: Int32Array;
  readonly changed: ReadonlyMap<number, number>;
}

export class Trial {
  /** The bytes that differ from memory's, by host address. */
  private readonly changed = new Map<number, number>();
  private readonly granules = new Map<number, number>();
  private loop = emptyLoop();
  private sinceInput = 0;
  private uncommitted: { readonly address: number; readonly bytes: number } | undefined;

  /** The slots that say nothing of the guest's progress. */
  private readonly ignored: readonly number[];

  constructor(
    private readonly core: TrialCore,
    private readonly runner: TrialRunner,
    private readonly idling: Idling,
    private readonly inputs: InputLog,
  ) {
    const { frame } = programSlots(core.addressBits);
    this.ignored = [ATTENTION, frame, frame + 1, ...idling.bookkeeping];
  }

  run(): WaitLoop | undefined {
    const { words } = this.core.state;
    const { view } = this.core.memory;
    const registers = words.slice();
    view.setInt32(FORCED_MISS, -1, true);
    try {
      return this.search();
    } catch (error) {
      if (error === INCONCLUSIVE) return undefined;
      throw error;
    } finally {
      view.setInt32(FORCED_MISS, 0, true);
      words.set(registers);
    }
  }

  /** Stands in for the slow path of an access. */
  locate(address: number, request: number): number {
    const bytes = requestBytes(request);
    if ((address & (requestAlignment(request) - 1)) !== 0) throw INCONCLUSIVE;
    switch (requestPurpose(request)) {
      case Purpose.Store:
        this.store(address, bytes, STORE_VALUE);
        return STORE_VALUE;
      case Purpose.StoreMany:
        this.uncommitted = { address, bytes };
        return STAGING;
      default:
        this.load(address, bytes);
        return STAGING;
    }
  }

  commit(): void {
    if (this.uncommitted !== undefined) this.store(this.uncommitted.address, this.uncommitted.bytes, STAGING);
    this.uncommitted = undefined;
  }

  /** Stands in for a helper that is not pure. */
  call(helper: number, argument: number): number {
    const role = HELPER_ROLES[helper];
    if (role === Role.Input) return this.input(helperSource(helper, argument)).low;
    if (role === Role.Output) this.loop.outputs = true;
    else if (role === Role.Sleep) this.loop.sleeps = true;
    else if (role !== Role.Hint) throw INCONCLUSIVE;
    return 0;
  }

  private readonly findCode = (address: number): number => {
    const physical = this.translate(address);
    if (!this.core.memory.readsAsMemory(physical)) throw INCONCLUSIVE;
    return physical;
  };

  /** The physical address of a byte. */
  private translate(address: number): number {
    const offset = address & (GRANULE - 1);
    const physical = this.granules.get(address - offset) ?? this.idling.physicalAddress(address - offset);
    if (physical === undefined) throw INCONCLUSIVE;
    this.granules.set(address - offset, physical);
    return physical + offset;
  }

  private search(): WaitLoop | undefined {
    const { core } = this;
    let checkpoint: Checkpoint | undefined;
    let [usedDevices, polled] = [false, false];
    for (let done = 0; done < LONGEST_TRIAL; done++) {
      if (CHECKPOINTS.includes(done)) {
        checkpoint = { pc: core.pc, words: this.registers(), changed: new Map(this.changed) };
        const { inputs, outputs, polls } = this.loop;
        [usedDevices, polled] = [usedDevices || inputs.length > 0 || outputs, polled || polls];
        this.loop = emptyLoop();
      }
      this.loop.interruptible ||= this.idling.interruptible();
      this.runner.rehearse(this.findCode);
      this.loop.period++;
      this.sinceInput++;
      if (core.pc !== checkpoint?.pc || !this.isBackAt(checkpoint)) continue;
      // Where a device had a say on the way to a loop with no inputs, the guest may never come there.
      const { inputs, polls } = this.loop;
      return inputs.length === 0 && (usedDevices || (polled && !polls)) ? undefined : this.loop;
    }
    return undefined;
  }

  private registers(): Int32Array {
    const words = this.core.state.words.slice();
    for (const slot of this.ignored) words[slot] = 0;
    return words;
  }

  private isBackAt({ words, changed }: Checkpoint): boolean {
    const now = this.core.state.words;
    for (let slot = 0; slot < words.length; slot++) {
      if (now[slot] !== words[slot] && !this.ignored.includes(slot)) return false;
    }
    return changed.size === this.changed.size && [...changed].every(([host, byte]) => this.changed.get(host) === byte);
  }

  private load(address: number, bytes: number): void {
    const { memory } = this.core;
    if (this.hostOf(address, 0) === 0) {
      if (bytes > 8) throw INCONCLUSIVE;
      const physical = this.translate(address);
      const mapping = bytes > 4 ? undefined : memory.deviceAt(physical);
      const steady = mapping?.device.steady?.(physical - mapping.base, bytes);
      this.loop.polls = true;
      const { low, high } = steady === undefined ? this.input(physical) : { low: steady, high: 0 };
      memory.view.setInt32(STAGING, low, true);
      memory.view.setInt32(STAGING + 4, high, true);
      return;
    }
    this.loop.loads = true;
    for (let offset = 0; offset < bytes; offset++) {
      const host = this.hostOf(address, offset);
      if (host === 0) throw INCONCLUSIVE;
      memory.bytes[STAGING + offset] = this.changed.get(host) ?? memory.bytes[host];
    }
  }

  private store(address: number, bytes: number, from: number): void {
    const { memory } = this.core;
    for (let offset = 0; offset < bytes; offset++) {
      const host = this.hostOf(address, offset);
      if (host === 0 || (memory.frames[host >>> FRAME_BITS] & Frame.ReadOnly) !== 0) this.loop.outputs = true;
      else if (memory.bytes[host] === memory.bytes[from + offset]) this.changed.delete(host);
      else this.changed.set(host, memory.bytes[from + offset]);
    }
    if (this.changed.size > MAX_CHANGED_BYTES) throw INCONCLUSIVE;
  }

  /** 0 for a device. */
  private hostOf(address: number, offset: number): number {
    const { memory, addressBits } = this.core;
    const host = memory.hostOf(this.translate(advanceAddress(address, offset, addressBits)));
    return (memory.frames[host >>> FRAME_BITS] & Frame.Covered) === 0 ? host : 0;
  }

  private input(source: number): Input {
    const input = this.inputs.find(this.core.pc, source, this.sinceInput);
    if (input === undefined) throw INCONCLUSIVE;
    this.sinceInput = 0;
    this.loop.inputs.push(input);
    return input;
  }
}

function emptyLoop(): WaitLoop {
  return { period: 0, inputs: [], outputs: false, loads: false, polls: false, sleeps: false, interruptible: false };
}
