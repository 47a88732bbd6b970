/** The masks and fields of BMI1 and BMI2. */
import { defineHelper } from "../../../engine/helper.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import { constant } from "../sized.js";

function finish(c: X86Context, result: Value, carry: Operand = 0): void {
  c.write(0, result);
  c.flags.setResult(result, c.size, { carry });
}

/** The low `count` bits, or all if there are no more. */
function lowBits({ ir, size }: X86Context, value: Value, count: Value): Value {
  const mask = ir.subtract(ir.shiftLeft(constant(ir, 1, size), count), 1);
  return ir.select(ir.lessUnsigned(count, size), ir.and(value, mask), value);
}

/** Moves bits between the low end of a word and the places that the mask selects. */
const GATHER_OR_SCATTER = defineHelper((_, source, mask, scatters) => {
  let result = 0;
  for (let rest = mask, packed = 1; rest !== 0; rest &= rest - 1, packed <<= 1) {
    const spread = rest & -rest;
    if (source & (scatters ? packed : spread)) result |= scatters ? spread : packed;
  }
  return result;
});

export const BIT_FIELDS: Record<string, Semantics> = {
  andn: (c) => finish(c, c.ir.and(c.ir.not(c.read(1)), c.read(2))),

  blsi(c) {
    const source = c.read(1);
    finish(c, c.ir.and(source, c.ir.negate(source)), c.ir.notEqual(source, 0));
  },

  blsr(c) {
    const source = c.read(1);
    finish(c, c.ir.and(source, c.ir.subtract(source, 1)), c.ir.isZero(source));
  },

  blsmsk(c) {
    const source = c.read(1);
    finish(c, c.ir.xor(source, c.ir.subtract(source, 1)), c.ir.isZero(source));
  },

  bzhi(c) {
    const count = c.ir.and(c.ir.narrow(c.read(2)), 0xff);
    finish(c, lowBits(c, c.read(1), count), c.ir.atLeastUnsigned(count, c.size));
  },

  bextr(c) {
    const { ir } = c;
    const control = ir.narrow(c.read(2));
    const start = ir.and(control, 0xff);
    const shifted = ir.select(ir.lessUnsigned(start, c.size), ir.shiftRight(c.read(1), start), 0);
    finish(c, lowBits(c, shifted, ir.field(control, 8, 8)));
  },

  pdep(c) {
    const { ir } = c;
    const [source, mask] = [c.read(1), c.read(2)];
    const low = ir.call(GATHER_OR_SCATTER, ir.narrow(source), ir.narrow(mask), 1);
    if (c.size === 32) return c.write(0, low);
    const rest = ir.narrow(ir.shiftRight(source, ir.countOnes(ir.narrow(mask))));
    c.write(0, ir.join(low, ir.call(GATHER_OR_SCATTER, rest, ir.upperHalf(mask), 1)));
  },

  pext(c) {
    const { ir } = c;
    const [source, mask] = [c.read(1), c.read(2)];
    const low = ir.call(GATHER_OR_SCATTER, ir.narrow(source), ir.narrow(mask), 0);
    if (c.size === 32) return c.write(0, low);
    const high = ir.call(GATHER_OR_SCATTER, ir.upperHalf(source), ir.upperHalf(mask), 0);
    c.write(0, ir.or(ir.widen(low), ir.shiftLeft(ir.widen(high), ir.countOnes(ir.narrow(mask)))));
  },
};
