import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Comparison, KnownCarry } from "./semantics/flags.js";

/** What the instructions of a block so far have established. */
export class Notes {
  comparison: Comparison | undefined;
  carry: KnownCarry | undefined;
  floatingPointEnabled = false;
}

export function notesOf(ir: IrBuilder): Notes {
  return (ir.notes ??= new Notes()) as Notes;
}
