// A load or store of one device register, made without leaving translated code.
import { Access } from "../contracts.js";
import { STAGING, STORE_VALUE } from "../layout.js";
import type { DeviceMapping, PhysicalMemory } from "./physical-memory.js";

/** Told of every read of a device. */
export interface InputListener {
  /** Changes whenever the clock is consulted. */
  readonly clockReads: number;
  noteInput(physical: number, low: number, high: number, timed: boolean): void;
}

export class DeviceAccess {
  /** The bytes that a device fills, and those that it is given, by size. Making a view costs more than an access. */
  private readonly loaded: Uint8Array[] = [];
  private readonly stored: Uint8Array[] = [];

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly listener: InputListener,
  ) {
    for (let size = 0; size <= 8; size++) {
      this.loaded.push(memory.bytes.subarray(STAGING, STAGING + size));
      this.stored.push(memory.bytes.subarray(STORE_VALUE, STORE_VALUE + size));
    }
  }

  /** Returns the host address at which translated code then makes its own load or store. */
  perform({ base, device }: DeviceMapping, physical: number, bytes: number, access: Access): number {
    if (access === Access.Write) {
      device.write(physical - base, this.stored[bytes], false);
      return STORE_VALUE;
    }
    const { view } = this.memory;
    const { clockReads } = this.listener;
    view.setInt32(STAGING, -1, true);
    view.setInt32(STAGING + 4, -1, true);
    device.read(physical - base, this.loaded[bytes], false);
    this.noteRead(physical, clockReads);
    return STAGING;
  }

  /** Comes once a device has filled the staging area, with the count of the clock's reads from before it did. */
  noteRead(physical: number, clockReads: number): void {
    const { listener } = this;
    const { view } = this.memory;
    const [low, high] = [view.getInt32(STAGING, true), view.getInt32(STAGING + 4, true)];
    listener.noteInput(physical, low, high, listener.clockReads !== clockReads);
  }
}
