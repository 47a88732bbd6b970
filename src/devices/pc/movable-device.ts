import type { Stateful } from "../../engine/contracts.js";
import type { Device, PhysicalMemory } from "../../engine/memory/physical-memory.js";

/** Registers whose physical address the guest chooses. */
export class MovableDevice implements Stateful<number | undefined> {
  private base: number | undefined;

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly size: number,
    private readonly device: Device,
  ) {}

  /** With no address, the registers are nowhere. */
  place(base: number | undefined): void {
    if (base === this.base) return;
    if (this.base !== undefined) this.memory.removeDevice(this.device);
    if (base !== undefined) this.memory.addDevice(base, this.size, this.device);
    this.base = base;
  }

  save(): number | undefined {
    return this.base;
  }

  restore(saved: number | undefined): void {
    this.place(saved);
  }
}
