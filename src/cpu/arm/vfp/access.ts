// Who may use the floating-point unit, and its registers as IR values.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics } from "../context.js";
import { notesOf } from "../notes.js";
import { CPACR, MODE_USER } from "../state.js";
import { DOUBLES, FPEXC, FPEXC_ENABLE, FPSCR, Fpscr } from "./state.js";

/** Non-zero if CPACR denies the current privilege access to coprocessor 10. */
export function denied(ir: IrBuilder): Value {
  return ir.and(ir.not(ir.get(CPACR)), (ir.mode & MODE_USER ? 3 : 1) << 20);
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
  const disabled = ir.or(denied(ir), ir.and(ir.not(ir.get(FPEXC)), FPEXC_ENABLE));
  const vector = hasVectorForm || !ir.stepping ? ir.and(ir.get(FPSCR), Fpscr.Vector) : 0;
  undefinedWhen(context, ir.or(disabled, vector));
  notes.floatingPointEnabled = true;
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

/** A D register, or an S register. Those from 32 up are the halves of D16 to D31. */
export function readRegister(ir: IrBuilder, double: boolean, register: number): Value {
  if (double) return ir.get(DOUBLES[register]);
  const pair = ir.get(DOUBLES[register >> 1]);
  return register & 1 ? ir.upperHalf(pair) : ir.narrow(pair);
}

/** A D register if the value has 64 bits, else an S register. */
export function writeRegister(ir: IrBuilder, register: number, value: Value): void {
  if (value.wide) return ir.set(DOUBLES[register], value);
  const other = readRegister(ir, false, register ^ 1);
  ir.set(DOUBLES[register >> 1], register & 1 ? ir.join(other, value) : ir.join(value, other));
}
