// Advanced SIMD's constants and permutations.
import type { Value } from "../../../engine/ir/node.js";
import { FloatLanes } from "../../vector/floats.js";
import type { Lanes } from "../../vector/lanes.js";
import { extract, lookUp, reverse, transpose, unzip, zip } from "../../vector/permutations.js";
import { expandFloat } from "../../../encoding/arm/constants.js";
import { readPair } from "../vfp/registers.js";
import type { SimdOperands, SimdTable } from "./operands.js";

type Operation = SimdTable[string];

function withConstant(operate: (lanes: Lanes, imm: number, d: () => Value) => Value): Operation {
  return (operands) => operands.write(operate(operands.lanes, operands.instruction.imm, () => operands.read("d")));
}

/** Both registers are results: `part` is 0 for Vd and 1 for Vm. */
function exchange(permute: (lanes: Lanes, length: number, d: Value, m: Value, part: number) => Value): Operation {
  return (operands) => {
    const { lanes, length, quad, instruction } = operands;
    const [d, m] = [operands.read("d"), operands.read("m")];
    operands.write(permute(lanes, length, d, m, 1), quad, instruction.m);
    operands.write(permute(lanes, length, d, m, 0));
  };
}

function lookUpInTable(operands: SimdOperands, otherwise?: Value): void {
  const { n, imm: count } = operands.instruction;
  const table = Array.from({ length: Math.ceil(count / 2) }, (_, place) =>
    readPair(operands.ir, n + 2 * place, 2 * place + 1 < count ? n + 2 * place + 1 : undefined),
  );
  operands.write(lookUp(operands.lanes, table, 8 * count, operands.read("m"), otherwise));
}

export const moveOperations = (): SimdTable => ({
  vmovImmediate: withConstant((lanes, imm) => lanes.constant(imm)),
  vmvnImmediate: withConstant((lanes, imm) => lanes.constant(~imm)),
  vorrImmediate: withConstant((lanes, imm, d) => lanes.or(d(), lanes.constant(imm))),
  vbicImmediate: withConstant((lanes, imm, d) => lanes.and(d(), lanes.constant(~imm))),
  vmovFloat: withConstant(({ ir }, imm) => new FloatLanes(ir).constant(expandFloat(imm))),
  vmovByteMask: withConstant(({ ir }, imm) =>
    ir.vectorConstant(Array.from({ length: 16 }, (_, byte) => ((imm >> (byte & 7)) & 1) * 0xff)),
  ),

  vdup: (operands) => operands.write(operands.read("m")),
  vrev: (operands) => operands.write(reverse(operands.lanes, operands.read("m"), operands.instruction.amount)),
  vext(operands) {
    const { lanes, length, instruction } = operands;
    operands.write(extract(lanes, length, operands.read("n"), operands.read("m"), instruction.imm));
  },
  vswp: exchange((_lanes, _length, d, m, part) => (part === 0 ? m : d)),
  vtrn: exchange((lanes, _length, d, m, part) => transpose(lanes, d, m, part)),
  vzip: exchange(zip),
  vuzp: exchange(unzip),
  vtbl: (operands) => lookUpInTable(operands),
  vtbx: (operands) => lookUpInTable(operands, operands.read("d")),
});
