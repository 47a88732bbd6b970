import type { TlbModel } from "../../check/tlb/model.js";
import { hex } from "../../common/format.js";
import { MASKS } from "../../cpu/arm/state.js";
import { Psr } from "../../cpu/arm/status.js";
import { waitFor } from "../../cpu/arm/system/waiting.js";
import type { GuestFault } from "../../engine/contracts.js";
import { mappings } from "../../mmu/enumerate.js";
import type { AddressSpace } from "../../mmu/format.js";
import { describeResolution, describeRights } from "../../mmu/guarded/describe.js";
import { PAGE_BITS } from "../../mmu/guarded/step.js";
import { ALIAS, rightsOf } from "../../mmu/guarded/table-format.js";
import { VirtBoard } from "../arm/virt.js";
import type { Mapping, ReportFields, ReportSection } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { callProcedure } from "./calls.js";
import { CallOnReference, EVERYTHING, GuardedMmu, STALL } from "./mmu.js";
import { addMmuRegisters } from "./registers.js";

export class GptMachine extends VirtBoard<GuardedMmu> {
  readonly name = "gpt";

  constructor(setup: BoardSetup) {
    super(setup, (engine, machine) => new GuardedMmu(engine, machine, setup), { granuleBits: PAGE_BITS });
    addMmuRegisters(this.core);
  }

  override get tlbModel(): TlbModel {
    return this.core.mmu.model;
  }

  override intercept(fault: GuestFault): boolean {
    const { engine } = this;
    if (fault instanceof CallOnReference) {
      const text = `call on reference to VA ${hex(fault.va, 8)}, of the procedure at VA ${hex(fault.procedure, 8)}`;
      this.trace?.({ topic: "mmu", kind: "call", text });
      callProcedure(this.core, fault);
      return true;
    }
    // With one core, only an interrupt handler can unlock the entry.
    if (fault === STALL) waitFor(engine, (Psr.Irq | Psr.Fiq) & ~engine.state.words[MASKS]);
    return fault === STALL;
  }

  physicalAddress(virtual: bigint): number | undefined {
    const { mmu } = this.core;
    if (virtual >= EVERYTHING) return undefined;
    if (!mmu.enabled) return Number(virtual);
    const { outcome, target } = mmu.resolve(Number(virtual));
    return outcome === "page" ? target : undefined;
  }

  override addressSpace(root?: bigint): AddressSpace | undefined {
    return this.core.mmu.addressSpace(root);
  }

  override *mappings(): Generator<Mapping> {
    for (const { root, start, end, entry } of mappings(this.engine.memory, this.addressSpace() ?? [])) {
      const target = entry.translate(start);
      const text = `${root.format.leafName(entry)}, ${describeRights(rightsOf(entry.attributes))}`;
      const place = entry.attributes & ALIAS ? { text: `${text}, to VA ${hex(target, 8)}` } : { text, pa: target };
      yield { va: start, size: end - start, ...place };
    }
  }

  override explain(virtual: bigint): string[] {
    const { mmu } = this.core;
    return mmu.enabled && virtual < EVERYTHING
      ? describeResolution(mmu.resolve(Number(virtual)))
      : super.explain(virtual);
  }

  override forgetTlb(): void {
    this.core.mmu.forget();
  }

  reportFields(): ReportFields {
    const { counters } = this.core.mmu;
    return { ...this.tlbModel.reportFields(), ...(counters && { gpt: counters.counts }) };
  }

  override reportSections(): ReportSection[] {
    const counts = this.core.mmu.counters?.counts;
    if (!counts || counts.hits + counts.misses === 0) return [];
    const { hits, misses, tlb1Hits, tlb1Misses, steps, probes, aliases, calls, refillCycles } = counts;
    const lines = [
      `TLB0: hits ${hits}, misses ${misses}`,
      ...(tlb1Hits + tlb1Misses > 0 ? [`TLB1: hits ${tlb1Hits}, misses ${tlb1Misses}`] : []),
      `walks: steps ${steps}, probes ${probes}, aliases ${aliases}, calls ${calls}`,
      `refills in software would cost ${refillCycles} cycles on an Alpha 21064`,
    ];
    return [{ title: "guarded page tables", lines }];
  }

  override mmuSections(): ReportSection[] {
    const { k, j, hints, tlb1 } = this.core.mmu.control;
    const kind = k === 1 ? "simple" : `${k}${j > 1 ? `/${j}` : ""}-associative${hints ? " with hints" : ""}`;
    return [{ title: "tables", lines: [`${kind}, TLB1 ${tlb1 ? "on" : "off"}`] }, ...this.reportSections()];
  }

  override conclude(): void {
    this.tlbModel.conclude();
  }
}

export function createBoard(setup: BoardSetup): GptMachine {
  return new GptMachine(setup).start(setup);
}
