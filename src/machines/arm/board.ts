import type { TlbModel } from "../../check/tlb/model.js";
import { TableMmu } from "../../cpu/arm/table-mmu.js";
import type { AddressSpace } from "../../mmu/format.js";
import { walk } from "../../mmu/walk.js";
import type { ReportFields } from "../machine.js";
import type { BoardSetup } from "../setup.js";
import { VirtBoard } from "./virt.js";

export class ArmMachine extends VirtBoard<TableMmu> {
  readonly name = "arm";

  constructor(setup: BoardSetup) {
    super(setup, (engine, machine) => new TableMmu(engine, machine, setup));
  }

  override get tlbModel(): TlbModel {
    return this.core.mmu.model;
  }

  physicalAddress(virtual: bigint): number | undefined {
    const space = this.addressSpace();
    if (space === undefined) return virtual >> 32n === 0n ? Number(virtual) : undefined;
    const path = walk(this.engine.memory, space, Number(virtual));
    return path.mapped ? path.pa : undefined;
  }

  override addressSpace(root?: bigint): AddressSpace | undefined {
    return this.core.mmu.addressSpace(root);
  }

  override forgetTlb(): void {
    this.core.mmu.forget();
  }

  reportFields(): ReportFields {
    return this.tlbModel.reportFields();
  }

  override conclude(): void {
    this.tlbModel.conclude();
  }
}

export function createBoard(setup: BoardSetup): ArmMachine {
  return new ArmMachine(setup).start(setup);
}
