// What start-up code takes for granted, and an emulator's clean start hides.
import { placeOf } from "../../check/cache/explain.js";
import { describeSweep, type PartialSweep } from "../../check/cache/sweeps.js";
import type { Note } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import type { PhysicalMemory } from "../../engine/memory/physical-memory.js";
import type { AddressSpace } from "../../mmu/format.js";

const FRAME = 0x1000;

export interface StartProgress {
  readonly invalidatedTlb: boolean;
  readonly enabledMmu: boolean;
  readonly enabledCache: boolean;
}

export class StartState {
  progress: StartProgress = { invalidatedTlb: false, enabledMmu: false, enabledCache: false };
  /** What the loader filled, its zeros included. */
  loaded: readonly { readonly base: number; readonly size: number }[] = [];

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly host: Host,
  ) {}

  invalidateTlb(): void {
    if (!this.progress.invalidatedTlb) this.progress = { ...this.progress, invalidatedTlb: true };
  }

  /** Comes with each write to SCTLR that leaves the MMU on. */
  enableMmu(space: AddressSpace): void {
    if (this.progress.enabledMmu) return;
    this.progress = { ...this.progress, enabledMmu: true };
    if (!this.progress.invalidatedTlb) {
      const message = "the MMU comes on with a TLB that was never invalidated, and may hold anything after a reset";
      this.report("tlb", message, "before turning the MMU on: TLBIALL; dsb; isb");
    }
    for (const { name, format, table, start, end } of space) {
      const [first, last] = [start, end - 1].map((va) => table.pa + format.index(table, va) * format.descriptorBytes);
      for (let pa = first; pa <= last; pa += FRAME - (pa % FRAME)) {
        if (!this.isUnwritten(pa)) continue;
        const message = `the table of ${name} has descriptors from PA ${hex(pa, 8)} on that nothing ever wrote`;
        const bytes = table.count * format.descriptorBytes;
        this.report("table", message, `clear all ${bytes} bytes of the table: a board's RAM does not start as zeros`);
        break;
      }
    }
  }

  /** Comes with each write to SCTLR that leaves the data cache on. */
  enableCache(sweeps: () => readonly PartialSweep[]): void {
    if (this.progress.enabledCache) return;
    this.progress = { ...this.progress, enabledCache: true };
    const sweep = sweeps().find(({ cleans, wasComplete }) => !cleans && !wasComplete);
    if (sweep === undefined) return;
    const missed = { label: "missed", place: placeOf(sweep.last), text: `${sweep.last.name} ${describeSweep(sweep)}` };
    const message = "the data cache comes on after an invalidation that left lines out";
    this.report("cache", message, "take the numbers of sets and ways from CCSIDR, for each level", missed);
  }

  private isUnwritten(pa: number): boolean {
    const frame = pa - (pa % FRAME);
    const wasLoaded = this.loaded.some(({ base, size }) => base < frame + FRAME && frame < base + size);
    return this.memory.isBacked(pa, 1) && !this.memory.wasWritten(pa) && !wasLoaded;
  }

  private report(rule: string, message: string, fix: string, ...earlier: Note[]): void {
    if (this.host.isHarnessed === true) return;
    const access = this.host.place();
    const notes = [...earlier, { label: "enabled", place: access }];
    this.host.findings.report(`start-state ${rule} ${message}`, () => ({
      kind: "start-state",
      rule,
      severity: "warning",
      message,
      access,
      notes,
      fix,
    }));
  }
}
