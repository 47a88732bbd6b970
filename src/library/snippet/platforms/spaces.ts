import { MemoryState } from "../../../check/assertions/memory-state.js";
import { TableSpace } from "../../../check/assertions/table-space.js";
import type { Machine } from "../../../machines/machine.js";

/** The machine's tables as assertions see them. `walkerBits` are the descriptor bits that its hardware sets. */
export function tableSpace(machine: Machine, root: bigint | undefined, walkerBits = 0): TableSpace {
  return new TableSpace(new MemoryState(machine.engine.memory), machine.addressSpace(root), walkerBits);
}
