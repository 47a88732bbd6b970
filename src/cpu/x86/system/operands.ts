/** What the system instructions share when they are emitted. */
import type { Helper } from "../../../engine/helper.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import { Vector } from "../fault.js";
import { Mode, privilegeOf } from "../mode.js";
import { Use } from "../segment-checks.js";

const NEEDS_RING_0 = defineFault(Vector.GeneralProtection, "the instruction needs ring 0");

export function privileged(semantics: Semantics): Semantics {
  return (c) => (privilegeOf(c.ir.mode) === 0 ? semantics(c) : c.raise(NEEDS_RING_0));
}

const NEEDS_PROTECTED_MODE = defineFault(
  Vector.InvalidOpcode,
  "the instruction does not exist in real-address or virtual-8086 mode",
);

export function protectedOnly(semantics: Semantics): Semantics {
  return (c) => (c.ir.mode & Mode.NoDescriptors ? c.raise(NEEDS_PROTECTED_MODE) : semantics(c));
}

/** Ends the instruction with a helper that may change the mode or a mapping, or bring on an interrupt. */
export function finishWith({ ir }: X86Context, helper: Helper, ...values: Operand[]): void {
  ir.call(helper, ...values);
  ir.resumeAfter();
}

/** A selector from an operand of any size. */
export function readSelector(c: X86Context, index: number): Value {
  return c.ir.and(c.ir.narrow(c.read(index)), 0xffff);
}

export function readFarPointer(c: X86Context, index: number): { selector: Value; offset: Value } {
  const { ir, size } = c;
  const operand = c.operands[index];
  if (operand.kind === "far") return { selector: ir.constant(operand.selector), offset: ir.constant(operand.offset) };
  const address = c.addressOf(index, Use.Read, size / 8 + 2);
  return { offset: c.load(address, size), selector: c.load(ir.add(address, size / 8), 16) };
}
