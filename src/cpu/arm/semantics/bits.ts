// Extension, packing, reversal and bit fields. Each writes Rd and nothing else.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, SemanticsTable } from "../context.js";
import { NONE } from "../../../encoding/arm/instruction.js";
import { laneOf } from "./parallel.js";
import { shiftedOperand } from "./shifter.js";

function extend(bits: number, signed: boolean): Semantics {
  return (context, { d, n, m, amount }) => {
    const { ir } = context;
    const extended = laneOf(ir, ir.rotateRight(context.read(m), amount), 0, bits, signed);
    context.write(d, ir.add(extended, n === NONE ? 0 : context.read(n)));
  };
}

function extendTwoBytes(signed: boolean): Semantics {
  return (context, { d, n, m, amount }) => {
    const { ir } = context;
    const rotated = ir.rotateRight(context.read(m), amount);
    const addend = n === NONE ? ir.constant(0) : context.read(n);
    const low = ir.add(laneOf(ir, rotated, 0, 8, signed), addend);
    const high = ir.add(laneOf(ir, rotated, 16, 8, signed), ir.shiftRight(addend, 16));
    context.write(d, ir.or(ir.and(low, 0xffff), ir.shiftLeft(high, 16)));
  };
}

/** `mask`'s bits come from Rn, and the others from the shifted Rm. */
function pack(mask: number): Semantics {
  return (context, instruction) => {
    const { ir } = context;
    const kept = ir.and(context.read(instruction.n), mask);
    context.write(instruction.d, ir.or(kept, ir.and(shiftedOperand(context, instruction), ~mask)));
  };
}

function unary(operate: (ir: IrBuilder, value: Value) => Value): Semantics {
  return (context, { d, m }) => context.write(d, operate(context.ir, context.read(m)));
}

/** Exchanges each group of bits in `mask` with the group `distance` above it. */
function swapGroups(ir: IrBuilder, value: Value, mask: number, distance: number): Value {
  return ir.or(ir.shiftLeft(ir.and(value, mask), distance), ir.and(ir.shiftRight(value, distance), mask));
}

export const BIT_OPERATIONS: SemanticsTable = {
  sxtb: extend(8, true),
  sxth: extend(16, true),
  uxtb: extend(8, false),
  uxth: extend(16, false),
  sxtb16: extendTwoBytes(true),
  uxtb16: extendTwoBytes(false),
  pkhbt: pack(0xffff),
  pkhtb: pack(~0xffff),

  clz: unary((ir, value) => ir.leadingZeros(value)),
  rev: unary((ir, value) => ir.reverseBytes(value)),
  rev16: unary((ir, value) => swapGroups(ir, value, 0x00ff00ff, 8)),
  revsh: unary((ir, value) => ir.shiftRightSigned(ir.reverseBytes(value), 16)),
  rbit: unary((ir, value) => {
    const pairs = swapGroups(ir, value, 0x55555555, 1);
    const nibbles = swapGroups(ir, pairs, 0x33333333, 2);
    return ir.reverseBytes(swapGroups(ir, nibbles, 0x0f0f0f0f, 4));
  }),

  sbfx: (context, { d, n, amount, imm }) => context.write(d, laneOf(context.ir, context.read(n), amount, imm, true)),
  ubfx: (context, { d, n, amount, imm }) => context.write(d, laneOf(context.ir, context.read(n), amount, imm, false)),
  bfi(context, { d, n, amount, imm }) {
    const { ir } = context;
    const mask = (-1 >>> (32 - imm)) << amount;
    const inserted = n === NONE ? 0 : ir.and(ir.shiftLeft(context.read(n), amount), mask);
    context.write(d, ir.or(ir.and(context.read(d), ~mask), inserted));
  },
};
