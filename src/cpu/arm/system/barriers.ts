// With one core, a barrier matters only to the TLB model and the cache model.
import { defineHelper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { SemanticsTable } from "../context.js";
import { type ArmMmu, DRAIN_WANTED, DRAINS, FULL_DRAINS, SYNCHRONISATION_WANTED, SYNCHRONISED } from "../mmu.js";

const barrier = defineHelper<{ mmu: ArmMmu }>(({ mmu }, full) => mmu.barrier(full !== 0));
const synchronise = defineHelper<{ mmu: ArmMmu }>(({ mmu }) => mmu.synchronise());

export function dataBarrier(ir: IrBuilder, full: boolean): void {
  ir.when(ir.peek(DRAIN_WANTED), () => ir.call(barrier, Number(full)));
  for (const count of full ? [DRAINS, FULL_DRAINS] : [DRAINS]) ir.set(count, ir.add(ir.get(count), 1));
}

export function instructionBarrier(ir: IrBuilder): void {
  ir.set(SYNCHRONISED, ir.get(FULL_DRAINS));
  ir.when(ir.peek(SYNCHRONISATION_WANTED), () => {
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
