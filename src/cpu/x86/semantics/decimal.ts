/** Binary-coded decimal, which 64-bit code lacks. */
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import { RAX } from "../../../encoding/x86/instruction.js";
import { DIVISION_BY_ZERO } from "./division.js";

function lowDigitOverflowed(c: X86Context): Value {
  return c.ir.or(c.ir.greaterUnsigned(c.ir.and(c.register(RAX, 8), 15), 9), c.flags.get("adjust"));
}

function adjustPacked(c: X86Context, sign: 1 | -1): void {
  const { ir } = c;
  const before = c.register(RAX, 8);
  const adjust = lowDigitOverflowed(c);
  const highOverflowed = ir.or(ir.greaterUnsigned(before, 0x99), c.flags.get("carry"));
  const partial = ir.add(before, ir.select(adjust, sign * 6, 0));
  const result = ir.add(partial, ir.select(highOverflowed, sign * 0x60, 0));
  c.setRegister(RAX, result, 8);
  c.flags.setResult(result, 8, { adjust, carry: ir.or(highOverflowed, ir.greaterUnsigned(partial, 0xff)) });
}

function adjustUnpacked(c: X86Context, sign: 1 | -1): void {
  const { ir } = c;
  const adjust = lowDigitOverflowed(c);
  c.setRegister(RAX, ir.and(ir.add(c.register(RAX, 16), ir.select(adjust, sign * 0x106, 0)), 0xff0f), 16);
  c.flags.update({ adjust, carry: adjust });
}

export const DECIMAL: Record<string, Semantics> = {
  daa: (c) => adjustPacked(c, 1),
  das: (c) => adjustPacked(c, -1),
  aaa: (c) => adjustUnpacked(c, 1),
  aas: (c) => adjustUnpacked(c, -1),

  aam(c) {
    const { ir } = c;
    const [value, base] = [c.register(RAX, 8), c.read(0)];
    c.raiseIf(ir.isZero(base), DIVISION_BY_ZERO);
    const high = ir.divideUnsigned(value, base);
    const low = ir.subtract(value, ir.multiply(high, base));
    c.setRegister(RAX, ir.or(ir.shiftLeft(high, 8), low), 16);
    c.flags.setResult(low, 8);
  },

  aad(c) {
    const { ir } = c;
    const digits = c.register(RAX, 16);
    const result = ir.and(ir.add(digits, ir.multiply(ir.shiftRight(digits, 8), c.read(0))), 0xff);
    c.setRegister(RAX, result, 16);
    c.flags.setResult(result, 8);
  },
};
