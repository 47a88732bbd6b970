// Lets the MMU judge the accesses that some types of memory forbid. Each check comes after its access.
import type { Access } from "../../../engine/contracts.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { ArmMmu } from "../mmu.js";
import { MODE_CHECKS_ALIGNMENT, MODE_CHECKS_EXCLUSIVES, MODE_STRICT_ALIGNMENT } from "../state.js";

type Core = { readonly mmu?: ArmMmu };
const unaligned = defineHelper<Core>(
  ({ mmu }, va, bytes, access) => mmu?.types?.unaligned(va >>> 0, bytes, access),
  Role.Hint,
);
const exclusive = defineHelper<Core>(({ mmu }, va, access) => mmu?.types?.exclusive(va >>> 0, access), Role.Hint);

/** Whether an unaligned access leaves the fast path: to fault, or in a block to run again alone. */
export function needsAlignment(ir: IrBuilder): boolean {
  return (ir.mode & (ir.stepping ? MODE_STRICT_ALIGNMENT : MODE_STRICT_ALIGNMENT | MODE_CHECKS_ALIGNMENT)) !== 0;
}

export function checkAlignment(ir: IrBuilder, address: Value, bytes: number, access: Access): void {
  if (ir.stepping && bytes > 1) ir.when(ir.and(address, bytes - 1), () => ir.call(unaligned, address, bytes, access));
}

export function checkExclusive(ir: IrBuilder, address: Value, access: Access): void {
  if (ir.stepping || ir.mode & MODE_CHECKS_EXCLUSIVES) ir.call(exclusive, address, access);
}
