// With one core and no caches, a barrier matters only to the TLB model.
import { defineHelper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { SemanticsTable } from "../context.js";
import { type ArmMmu, SYNCHRONISATION_WANTED } from "../mmu.js";

const barrier = defineHelper<{ mmu: ArmMmu }>(({ mmu }, full) => mmu.barrier(full !== 0));
const synchronise = defineHelper<{ mmu: ArmMmu }>(({ mmu }) => mmu.synchronise());

export function dataBarrier(ir: IrBuilder, full: boolean): void {
  ir.call(barrier, Number(full));
}

export function instructionBarrier(ir: IrBuilder): void {
  ir.when(ir.get(SYNCHRONISATION_WANTED), () => {
    ir.call(synchronise);
    ir.resumeAfter();
  });
}

export const BARRIERS: SemanticsTable = {
  // ST, ISHST, NSHST and OSHST end in 10. The reserved options act as SY.
  dsb: ({ ir }, { imm }) => dataBarrier(ir, (imm & 3) !== 2),
  dmb: () => undefined,
  isb: ({ ir }) => instructionBarrier(ir),
};
