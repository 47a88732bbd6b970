/** Shifts and rotates. A count of zero changes no flag. */
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, X86Context } from "../context.js";
import { bit, signed, truncate } from "../sized.js";

interface Shifted {
  readonly result: Value;
  readonly carry: Value;
}

type Shift = (c: X86Context, value: Value, count: Value) => Shifted;

function define(shift: Shift, isRotate: boolean): Semantics {
  return (c) => {
    const { ir, size, flags } = c;
    const value = c.readForWrite(0);
    const count = ir.and(c.read(c.operands.length - 1), size === 64 ? 63 : 31);
    const { result, carry } = shift(c, value, count);
    c.write(0, result);
    // OF is defined only for a count of 1, where it always says whether the sign changed.
    const overflow = (ir.constantOf(count) ?? 1) === 1 ? bit(ir, ir.xor(value, result), size - 1) : 0;
    flags.changeIf(count, () =>
      isRotate ? flags.update({ carry, overflow }) : flags.setResult(result, size, { carry, overflow }),
    );
  };
}

const shiftLeft: Shift = ({ ir, size }, value, count) => ({
  result: ir.shiftLeft(value, count),
  carry: bit(ir, value, ir.subtract(size, count)),
});

const shiftRight: Shift = ({ ir }, value, count) => ({
  result: ir.shiftRight(value, count),
  carry: bit(ir, value, ir.subtract(count, 1)),
});

const shiftRightSigned: Shift = ({ ir, size }, value, count) => {
  const extended = signed(ir, value, size);
  return { result: ir.shiftRightSigned(extended, count), carry: bit(ir, extended, ir.subtract(count, 1)) };
};

/** Copies of a narrow value fill 32 bits, so that rotating those rotates it. */
function repeated({ ir, size }: X86Context, value: Value): Value {
  return size < 32 ? ir.multiply(value, size === 8 ? 0x01010101 : 0x00010001) : value;
}

const rotateLeft: Shift = (c, value, count) => {
  const result = c.ir.rotateLeft(repeated(c, value), count);
  return { result, carry: bit(c.ir, result, 0) };
};

const rotateRight: Shift = (c, value, count) => {
  const result = c.ir.rotateRight(repeated(c, value), count);
  return { result, carry: bit(c.ir, result, c.size - 1) };
};

/** Rotates a ring of the value and CF. */
function throughCarry(leftwards: boolean): Shift {
  return ({ ir, size, flags }, value, fullCount) => {
    const ring = ir.constant(size + 1);
    const count = size < 32 ? ir.subtract(fullCount, ir.multiply(ir.divideUnsigned(fullCount, ring), ring)) : fullCount;
    const [forward, back] = leftwards ? (["shiftLeft", "shiftRight"] as const) : (["shiftRight", "shiftLeft"] as const);
    const oldCarry = flags.get("carry");
    const [lower, upper] = [ir.subtract(count, 1), ir.subtract(size, count)];
    const carried = ir.shiftLeft(truncate(ir, oldCarry, size), leftwards ? lower : upper);
    const rotated = ir.or(ir.or(ir[forward](value, count), carried), ir[back](ir[back](value, 1), upper));
    const carry = bit(ir, value, leftwards ? upper : lower);
    return { result: ir.select(count, rotated, value), carry: ir.select(count, carry, oldCarry) };
  };
}

/** With 16 bits, a count above 16 leaves the result undefined. */
function double(leftwards: boolean): Shift {
  return (c, value, count) => {
    const { ir, size } = c;
    const { result, carry } = (leftwards ? shiftLeft : shiftRight)(c, value, count);
    const incoming = ir[leftwards ? "shiftRight" : "shiftLeft"](c.read(1), ir.subtract(size, count));
    return { result: ir.select(count, ir.or(result, incoming), value), carry };
  };
}

export const SHIFTS: Record<string, Semantics> = {
  shl: define(shiftLeft, false),
  shr: define(shiftRight, false),
  sar: define(shiftRightSigned, false),
  shld: define(double(true), false),
  shrd: define(double(false), false),
  rol: define(rotateLeft, true),
  ror: define(rotateRight, true),
  rcl: define(throughCarry(true), true),
  rcr: define(throughCarry(false), true),
  shlx: (c) => c.write(0, c.ir.shiftLeft(c.read(1), c.read(2))),
  shrx: (c) => c.write(0, c.ir.shiftRight(c.read(1), c.read(2))),
  sarx: (c) => c.write(0, c.ir.shiftRightSigned(c.read(1), c.read(2))),
  rorx: (c) => c.write(0, c.ir.rotateRight(c.read(1), c.read(2))),
};
