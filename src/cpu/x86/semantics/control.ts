/** Near branches, and the unprivileged instructions that exist to fault. */
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import { Vector } from "../fault.js";
import { type ImmediateOperand, RCX, type RelativeOperand } from "../../../encoding/x86/instruction.js";
import { Use } from "../segment-checks.js";
import { signed, truncate } from "../sized.js";

const UNDEFINED_ON_PURPOSE = defineFault(Vector.InvalidOpcode, "the instruction exists to raise this exception");
const OUT_OF_BOUNDS = defineFault(Vector.BoundRange, "the index is outside its bounds");

function transfer(c: X86Context, isCall: boolean): void {
  const commit = isCall ? (): void => c.push(c.instructionPointer()) : undefined;
  const [operand] = c.operands;
  if (operand.kind === "relative") return c.branch(c.instruction.length + operand.offset, commit, isCall);
  const target = c.checkTarget(c.read(0));
  commit?.();
  if (isCall) c.ir.jumpAndLink(target);
  else c.ir.jump(target);
}

function branchIf(c: X86Context, condition: Value, commit?: () => void): void {
  const { offset } = c.operands[0] as RelativeOperand;
  c.ir.when(condition, () => c.branch(c.instruction.length + offset, commit));
}

function loop(c: X86Context, condition: Value | number): void {
  const { ir } = c;
  const { addressSize } = c.instruction;
  const count = truncate(ir, ir.subtract(c.register(RCX, addressSize), 1), addressSize);
  const commit = (): void => c.setRegister(RCX, count, addressSize);
  branchIf(c, ir.and(ir.notEqual(count, 0), condition), commit);
  commit();
}

export const CONTROL: Record<string, Semantics> = {
  jmp: (c) => transfer(c, false),
  call: (c) => transfer(c, true),
  jcc: (c) => branchIf(c, c.flags.condition(c.instruction.row.condition)),
  jcxz: (c) => branchIf(c, c.ir.isZero(c.register(RCX, c.instruction.addressSize))),
  loop: (c) => loop(c, -1),
  loope: (c) => loop(c, c.flags.get("zero")),
  loopne: (c) => loop(c, c.ir.isZero(c.flags.get("zero"))),

  ret(c) {
    const target = c.checkTarget(c.top());
    c.moveStack(c.size / 8 + Number((c.operands[0] as ImmediateOperand | undefined)?.value ?? 0));
    c.ir.jumpBack(target);
  },

  bound(c) {
    const { ir, size } = c;
    const index = signed(ir, c.read(0), size);
    const options = { ...c.alignment(size), signed: true };
    const [lower, upper] = ir.loadMany(c.addressOf(1, Use.Read), size === 16 ? 2 : 4, 2, options);
    c.raiseIf(ir.or(ir.lessSigned(index, lower), ir.greaterSigned(index, upper)), OUT_OF_BOUNDS);
  },

  ud: (c) => c.raise(UNDEFINED_ON_PURPOSE),
};
