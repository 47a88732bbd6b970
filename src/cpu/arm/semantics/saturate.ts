import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, SemanticsTable } from "../context.js";
import { setSaturated } from "./flags.js";
import { shiftedOperand } from "./shifter.js";

/** The nearest number of `bits` bits to a signed value of either width. */
export function clamp(ir: IrBuilder, value: Value, bits: number, signed: boolean): Value {
  const least = signed ? -(2 ** (bits - 1)) : 0;
  const most = 2 ** (signed ? bits - 1 : bits) - 1;
  return ir.select(ir.lessSigned(value, least), least, ir.select(ir.greaterSigned(value, most), most, value));
}

/** Clamps, and sets Q if that changes the value. */
function saturate(ir: IrBuilder, value: Value, bits: number, signed: boolean): Value {
  const result = clamp(ir, value, bits, signed);
  setSaturated(ir, ir.notEqual(result, value));
  return result;
}

function saturatingSum(combine: "add" | "subtract", doubles: boolean): Semantics {
  return (context, { d, n, m }) => {
    const { ir } = context;
    let second = ir.widenSigned(context.read(n));
    if (doubles) second = saturate(ir, ir.add(second, second), 32, true);
    context.write(d, ir.narrow(saturate(ir, ir[combine](ir.widenSigned(context.read(m)), second), 32, true)));
  };
}

function saturateWord(signed: boolean): Semantics {
  return (context, instruction) => {
    context.write(instruction.d, saturate(context.ir, shiftedOperand(context, instruction), instruction.imm, signed));
  };
}

function saturateHalves(signed: boolean): Semantics {
  return (context, { d, m, imm }) => {
    const { ir } = context;
    const low = saturate(ir, ir.signExtend(context.read(m), 16), imm, signed);
    const high = saturate(ir, ir.shiftRightSigned(context.read(m), 16), imm, signed);
    context.write(d, ir.or(ir.and(low, 0xffff), ir.shiftLeft(high, 16)));
  };
}

export const SATURATING: SemanticsTable = {
  qadd: saturatingSum("add", false),
  qsub: saturatingSum("subtract", false),
  qdadd: saturatingSum("add", true),
  qdsub: saturatingSum("subtract", true),
  ssat: saturateWord(true),
  usat: saturateWord(false),
  ssat16: saturateHalves(true),
  usat16: saturateHalves(false),
};
