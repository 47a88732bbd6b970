// Arithmetic on the bytes or halfwords of a register.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { Semantics, SemanticsTable } from "../context.js";
import { NONE } from "../../../encoding/arm/instruction.js";
import { FLAGS_GE } from "../state.js";
import { clamp } from "./saturate.js";

interface Prefix {
  readonly signed: boolean;
  /** Only a result that wraps sets the GE flags. */
  readonly result: "wrap" | "saturate" | "halve";
}

interface Lanes {
  /** `+` or `-` for each lane, lowest first. */
  readonly signs: string;
  /** The halves of the second operand change places. */
  readonly exchanged?: boolean;
}

const PREFIXES: Record<string, Prefix> = {
  s: { signed: true, result: "wrap" },
  q: { signed: true, result: "saturate" },
  sh: { signed: true, result: "halve" },
  u: { signed: false, result: "wrap" },
  uq: { signed: false, result: "saturate" },
  uh: { signed: false, result: "halve" },
};

const LANES: Record<string, Lanes> = {
  add16: { signs: "++" },
  asx: { signs: "-+", exchanged: true },
  sax: { signs: "+-", exchanged: true },
  sub16: { signs: "--" },
  add8: { signs: "++++" },
  sub8: { signs: "----" },
};

export function laneOf(ir: IrBuilder, value: Value, lowest: number, bits: number, signed: boolean): Value {
  return signed ? ir.signExtend(ir.shiftRight(value, lowest), bits) : ir.field(value, lowest, bits);
}

function parallel({ signed, result }: Prefix, { signs, exchanged }: Lanes): Semantics {
  const bits = 32 / signs.length;
  return (context, { d, n, m }) => {
    const { ir } = context;
    const [first, second] = [context.read(n), ir.rotateRight(context.read(m), exchanged ? 16 : 0)];
    let packed = ir.constant(0);
    let flags = ir.constant(0);
    for (let lowest = 0; lowest < 32; lowest += bits) {
      const adds = signs[lowest / bits] === "+";
      const [left, right] = [laneOf(ir, first, lowest, bits, signed), laneOf(ir, second, lowest, bits, signed)];
      let lane = adds ? ir.add(left, right) : ir.subtract(left, right);
      if (result === "saturate") lane = clamp(ir, lane, bits, signed);
      else if (result === "halve") lane = ir.shiftRightSigned(lane, 1);
      else {
        const atLeast = ir.atLeastSigned(lane, adds && !signed ? 1 << bits : 0);
        flags = ir.or(ir.select(atLeast, (bits === 8 ? 1 : 3) << (lowest / 8), 0), flags);
      }
      packed = ir.or(ir.shiftLeft(ir.field(lane, 0, bits), lowest), packed);
    }
    if (result === "wrap") ir.set(FLAGS_GE, flags);
    context.write(d, packed);
  };
}

export const PARALLEL: SemanticsTable = {
  ...Object.fromEntries(
    Object.entries(PREFIXES).flatMap(([prefix, kind]) =>
      Object.entries(LANES).map(([name, lanes]) => [prefix + name, parallel(kind, lanes)]),
    ),
  ),

  sel(context, { d, n, m }) {
    const { ir } = context;
    // The first product puts GE[k] at bit 8k, and the second fills its byte.
    const mask = ir.multiply(ir.and(ir.multiply(ir.get(FLAGS_GE), 0x00204081), 0x01010101), 0xff);
    context.write(d, ir.or(ir.and(context.read(n), mask), ir.and(context.read(m), ir.not(mask))));
  },

  usad8(context, { d, n, m, a }) {
    const { ir } = context;
    let sum = a === NONE ? ir.constant(0) : context.read(a);
    for (let lowest = 0; lowest < 32; lowest += 8) {
      const difference = ir.subtract(ir.field(context.read(n), lowest, 8), ir.field(context.read(m), lowest, 8));
      sum = ir.add(ir.select(ir.lessSigned(difference, 0), ir.negate(difference), difference), sum);
    }
    context.write(d, sum);
  },
};
