import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import { RAX, RDX } from "../../../encoding/x86/instruction.js";
import { signed, truncate } from "../sized.js";

interface Product {
  readonly low: Value;
  readonly high: Value;
  /** Whether the low half alone is not the product. */
  readonly overflow: Value;
}

function multiply({ ir, size }: X86Context, left: Value, right: Value, isSigned: boolean): Product {
  if (size === 64) {
    const [low, high] = [ir.multiply(left, right), ir.multiplyHigh(left, right, isSigned)];
    return { low, high, overflow: ir.notEqual(high, isSigned ? ir.shiftRightSigned(low, 63) : 0) };
  }
  const extend = (value: Value): Value => (isSigned ? ir.widenSigned(signed(ir, value, size)) : ir.widen(value));
  const whole = ir.multiply(extend(left), extend(right));
  const low = ir.multiply(left, right);
  const overflow = ir.notEqual(whole, extend(truncate(ir, low, size)));
  return { low, high: ir.narrow(ir.shiftRight(whole, size)), overflow };
}

function setFlags(c: X86Context, { low, overflow }: Product): void {
  c.flags.setResult(low, c.size, { carry: overflow, overflow });
}

/** Writes the two results of a multiplication or division: to AL and AH, or else to rAX and rDX. */
export function setAccumulatorPair(c: X86Context, low: Value, high: Value): void {
  const { ir } = c;
  if (c.size === 8) return c.setRegister(RAX, ir.or(truncate(ir, low, 8), ir.shiftLeft(ir.narrow(high), 8)), 16);
  c.setRegister(RAX, low);
  c.setRegister(RDX, high);
}

function widening(c: X86Context, isSigned: boolean): void {
  const product = multiply(c, c.register(RAX), c.read(0), isSigned);
  setAccumulatorPair(c, product.low, product.high);
  setFlags(c, product);
}

export const MULTIPLICATION: Record<string, Semantics> = {
  mul: (c) => widening(c, false),
  imul: (c) => widening(c, true),

  imulTruncated(c) {
    const product = multiply(c, c.read(1), c.read(c.operands.length === 3 ? 2 : 0), true);
    c.write(0, product.low);
    setFlags(c, product);
  },

  mulx(c) {
    const { low, high } = multiply(c, c.register(RDX), c.read(2), false);
    c.write(1, low);
    c.write(0, high);
  },
};
