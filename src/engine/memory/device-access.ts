// Loads and stores of device registers, which translated code makes without leaving for the run loop.
import { Access } from "../contracts.js";
import { DEVICE_EPOCH, STAGING, STEADY_READS, STORE_VALUE } from "../layout.js";
import type { DeviceMapping, PhysicalMemory } from "./physical-memory.js";

/**
 * A record of a steady read, as byte offsets. The service module answers the same read from it, for as long as
 * `DEVICE_EPOCH` stays the same: that changes whenever a device may have.
 */
export const enum Steady {
  Word = 0,
  Request = 4,
  Epoch = 8,
  Value = 12,
  Bytes = 16,
}

/** An address's bits that choose its record. */
export const STEADY_INDEX_MASK = 0xffc;

/** Told of every read of a device that is not steady. */
export interface InputListener {
  readonly clock: { readonly reads: number };
  readonly waits: { noteInput(physical: number, low: number, high: number, timed: boolean): void };
}

export class DeviceAccess {
  /** The bytes that a device fills, and those that it is given, by size. Making a view costs more than an access. */
  private readonly loaded: Uint8Array[] = [];
  private readonly stored: Uint8Array[] = [];
  private readonly words: Int32Array;

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly listener: InputListener,
  ) {
    this.words = new Int32Array(memory.bytes.buffer, 0, (STEADY_READS + 4 * (STEADY_INDEX_MASK + 4)) / 4);
    for (let size = 0; size <= 8; size++) {
      this.loaded.push(memory.bytes.subarray(STAGING, STAGING + size));
      this.stored.push(memory.bytes.subarray(STORE_VALUE, STORE_VALUE + size));
    }
  }

  /** Reads a steady register into the staging area. False if it is not one. */
  readSteady(physical: number, bytes: number): boolean {
    const mapping = bytes > 4 ? undefined : this.memory.deviceAt(physical);
    const value = mapping?.device.steady?.(physical - mapping.base, bytes);
    if (value !== undefined) this.words[STAGING / 4] = value;
    return value !== undefined;
  }

  /** Lets translated code repeat the steady read just made. `word` is the page's in the fast TLB. */
  remember(low: number, word: number, request: number): void {
    const { words } = this;
    if ((low & 3) !== 0) return;
    const record = STEADY_READS / 4 + (low & STEADY_INDEX_MASK);
    words[record + Steady.Word / 4] = word;
    words[record + Steady.Request / 4] = request;
    words[record + Steady.Epoch / 4] = words[DEVICE_EPOCH / 4];
    words[record + Steady.Value / 4] = words[STAGING / 4];
  }

  /** Returns the host address at which translated code then makes its own load or store. */
  perform({ base, device }: DeviceMapping, physical: number, bytes: number, access: Access): number {
    const clockReads = this.begin();
    if (access === Access.Write) {
      device.write(physical - base, this.stored[bytes], false);
      return STORE_VALUE;
    }
    device.read(physical - base, this.loaded[bytes], false);
    this.noteRead(physical, clockReads);
    return STAGING;
  }

  /** Comes before a device is accessed. Returns what `noteRead` needs. */
  begin(): number {
    const { words } = this;
    words[DEVICE_EPOCH / 4]++;
    words[STAGING / 4] = words[STAGING / 4 + 1] = -1;
    return this.listener.clock.reads;
  }

  /** Comes once a device has filled the staging area. */
  noteRead(physical: number, clockReads: number): void {
    const { words, listener } = this;
    listener.waits.noteInput(physical, words[STAGING / 4], words[STAGING / 4 + 1], listener.clock.reads !== clockReads);
  }
}
