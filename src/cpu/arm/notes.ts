import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Comparison, KnownCarry } from "./semantics/flags.js";
import type { Doubleword } from "./vfp/registers.js";

/** What the instructions of a block so far have established. */
export class Notes {
  comparison: Comparison | undefined;
  carry: KnownCarry | undefined;
  floatingPointEnabled = false;
  simdEnabled = false;
  /** What has been written to each D register. */
  doublewords: (Doubleword | undefined)[] = [];
}

export function notesOf(ir: IrBuilder): Notes {
  return (ir.notes ??= new Notes()) as Notes;
}
