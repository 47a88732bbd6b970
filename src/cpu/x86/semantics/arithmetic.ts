/** Addition, subtraction and logic. */
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import { bit, constant, truncate } from "../sized.js";

/** Sets the flags of `left - right`. */
export function compare(c: X86Context, left: Value, right: Value): void {
  c.flags.setArithmetic(c.ir.subtract(left, right), c.size, { subtraction: true, left, right });
}

/** `xor %eax, %eax` and the like do not depend on the register's value. */
function usesOneRegister({ operands: [first, second] }: X86Context): boolean {
  return (
    first.kind === "register" &&
    second.kind === "register" &&
    first.index === second.index &&
    first.high === second.high
  );
}

function addOrSubtract(c: X86Context, subtraction: boolean, right: Value, keepsCarry = false): void {
  const left = c.readForWrite(0);
  const result = subtraction ? c.ir.subtract(left, right) : c.ir.add(left, right);
  c.write(0, result);
  c.flags.setArithmetic(
    result,
    c.size,
    { subtraction, left, right },
    keepsCarry ? { carry: c.flags.get("carry") } : {},
  );
}

/** The carry (or borrow) out of each bit of an addition (or subtraction), whatever came into the lowest. */
function carriesOf({ ir }: X86Context, left: Value, right: Value, result: Value, subtraction: boolean): Value {
  const [first, last] = subtraction ? [ir.not(left), result] : [left, ir.not(result)];
  return ir.or(ir.and(first, right), ir.and(ir.or(first, right), last));
}

function withCarry(c: X86Context, subtraction: boolean): void {
  const { ir, size } = c;
  const [left, right] = [c.readForWrite(0), c.read(1)];
  const term = ir.add(right, truncate(ir, c.flags.get("carry"), Math.max(size, 32)));
  const result = subtraction ? ir.subtract(left, term) : ir.add(left, term);
  c.write(0, result);
  const carries = carriesOf(c, left, right, result, subtraction);
  const carry = bit(ir, carries, size - 1);
  const overflow = ir.xor(carry, bit(ir, carries, size - 2));
  c.flags.setResult(result, size, { carry, overflow, adjust: bit(ir, carries, 3) });
}

function addThroughFlag(c: X86Context, flag: "carry" | "overflow"): void {
  const { ir } = c;
  const { size } = c.operands[0];
  const [left, right] = [c.read(0), c.read(1)];
  const result = ir.add(ir.add(left, right), truncate(ir, c.flags.get(flag), size));
  c.write(0, result);
  c.flags.update({ [flag]: bit(ir, carriesOf(c, left, right, result, false), size - 1) });
}

function setLogical(c: X86Context, result: Value): void {
  c.write(0, result);
  c.flags.setResult(result, c.size);
}

export const ARITHMETIC: Record<string, Semantics> = {
  add: (c) => addOrSubtract(c, false, c.read(1)),
  sub: (c) => addOrSubtract(c, true, c.read(1)),
  inc: (c) => addOrSubtract(c, false, constant(c.ir, 1, c.size), true),
  dec: (c) => addOrSubtract(c, true, constant(c.ir, 1, c.size), true),
  adc: (c) => withCarry(c, false),
  sbb: (c) => withCarry(c, true),
  adcx: (c) => addThroughFlag(c, "carry"),
  adox: (c) => addThroughFlag(c, "overflow"),
  cmp: (c) => compare(c, c.read(0), c.read(1)),

  neg(c) {
    const [left, right] = [constant(c.ir, 0, c.size), c.readForWrite(0)];
    const result = c.ir.negate(right);
    c.write(0, result);
    c.flags.setArithmetic(result, c.size, { subtraction: true, left, right });
  },

  and: (c) => setLogical(c, c.ir.and(c.readForWrite(0), c.read(1))),
  or: (c) => setLogical(c, c.ir.or(c.readForWrite(0), c.read(1))),
  xor: (c) => setLogical(c, usesOneRegister(c) ? constant(c.ir, 0, c.size) : c.ir.xor(c.readForWrite(0), c.read(1))),
  not: (c) => c.write(0, c.ir.not(c.readForWrite(0))),
  test: (c) => c.flags.setResult(usesOneRegister(c) ? c.read(0) : c.ir.and(c.read(0), c.read(1)), c.size),
};
