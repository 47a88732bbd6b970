// Who may use the floating-point unit and Advanced SIMD.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics } from "../context.js";
import { notesOf } from "../notes.js";
import { CPACR, MODE_USER } from "../state.js";
import { FPEXC, FPEXC_ENABLE, FPSCR, Fpscr } from "./state.js";

const CPACR_ASEDIS = 1 << 31;

/** Non-zero if CPACR denies the current privilege access to coprocessor 10. */
export function denied(ir: IrBuilder): Value {
  return ir.and(ir.not(ir.get(CPACR)), (ir.mode & MODE_USER ? 3 : 1) << 20);
}

function disabled(ir: IrBuilder): Value {
  return ir.or(denied(ir), ir.and(ir.not(ir.get(FPEXC)), FPEXC_ENABLE));
}

/** Makes the instruction UNDEFINED if the condition is non-zero. Only a run of it alone has the exception's code. */
export function undefinedWhen(context: EmitContext, condition: Value): void {
  const { ir } = context;
  if (ir.stepping) ir.when(condition, () => context.undefinedInstruction());
  else ir.aloneWhen(condition);
}

/** The manual's CheckVFPEnabled. In a block, one test serves all instructions up to the next system instruction. */
export function checkEnabled(context: EmitContext, hasVectorForm: boolean): void {
  const { ir } = context;
  const notes = notesOf(ir);
  if (notes.floatingPointEnabled) return;
  const vector = hasVectorForm || !ir.stepping ? ir.and(ir.get(FPSCR), Fpscr.Vector) : 0;
  undefinedWhen(context, ir.or(disabled(ir), vector));
  notes.floatingPointEnabled = true;
}

/** The manual's CheckAdvSIMDEnabled. */
export function checkSimdEnabled(context: EmitContext): void {
  const { ir } = context;
  const notes = notesOf(ir);
  if (notes.simdEnabled) return;
  undefinedWhen(context, ir.or(disabled(ir), ir.and(ir.get(CPACR), CPACR_ASEDIS)));
  notes.simdEnabled = true;
}

export function whenEnabled(table: Record<string, Semantics>, hasVectorForm: boolean): Record<string, Semantics> {
  const guard =
    (semantics: Semantics): Semantics =>
    (context, instruction) => {
      checkEnabled(context, hasVectorForm);
      semantics(context, instruction);
    };
  return Object.fromEntries(Object.entries(table).map(([name, semantics]) => [name, guard(semantics)]));
}
