// Advanced SIMD's integer arithmetic and logic.
import type { Value } from "../../../engine/ir/node.js";
import * as arithmetic from "../../vector/arithmetic.js";
import { unsignedReciprocal, unsignedReciprocalRoot } from "../../vector/estimates.js";
import type { Lanes } from "../../vector/lanes.js";
import { unzip } from "../../vector/permutations.js";
import * as saturating from "../../vector/saturating.js";
import * as shifts from "../../vector/shifts.js";
import type { SimdOperands, SimdTable } from "./operands.js";

type Operation = SimdTable[string];
/** `d` reads the destination's old value. */
type Binary<Result = Value> = (lanes: Lanes, n: Value, m: Value, d: () => Value) => Result;
/** `amount` is the distance of a shift. */
type Unary<Result = Value> = (lanes: Lanes, m: Value, amount: number, d: () => Value) => Result;
type MaySaturate = Value | saturating.Saturated;

function noted(operands: SimdOperands, outcome: MaySaturate): Value {
  return "saturated" in outcome ? operands.noteSaturation(outcome) : outcome;
}

/** `quad` says of Vd, Vn and Vm in turn whether it is a Q register, where they differ. */
function binary(operate: Binary<MaySaturate>, quad: readonly boolean[] = []): Operation {
  return (operands) => {
    const [n, m] = [operands.read("n", quad[1]), operands.read("m", quad[2])];
    const outcome = operate(operands.lanes, n, m, () => operands.read("d", quad[0]));
    operands.write(noted(operands, outcome), quad[0]);
  };
}

/** `quad` is for Vd and Vm. */
function unary(operate: Unary<MaySaturate>, quad: readonly boolean[] = []): Operation {
  return (operands) => {
    const { lanes, instruction } = operands;
    const outcome = operate(lanes, operands.read("m", quad[1]), instruction.amount, () => operands.read("d", quad[0]));
    operands.write(noted(operands, outcome), quad[0]);
  };
}

const long = (operate: Binary<MaySaturate>): Operation => binary(operate, [true, false, false]);
const wide = (operate: Binary): Operation => binary(operate, [true, true, false]);
const narrow = (operate: Binary): Operation => binary(operate, [false, true, true]);
const narrowShift = (operate: Unary<MaySaturate>): Operation => unary(operate, [false, true]);

function pairwise(name: "add" | "minimum" | "maximum"): Operation {
  return binary((lanes, n, m) =>
    lanes[name](unzip(lanes, lanes.count / 2, n, m, 0), unzip(lanes, lanes.count / 2, n, m, 1)),
  );
}

function differenceLong(lanes: Lanes, n: Value, m: Value): Value {
  return lanes.asUnsigned.widen(arithmetic.absoluteDifference(lanes, n, m));
}

/** Either step may saturate. */
function doublingAccumulate(accumulate: typeof saturating.add): Operation {
  return long((lanes, n, m, d) => {
    const product = saturating.doublingMultiplyLong(lanes, n, m);
    const { result, saturated } = accumulate(lanes.wider, d(), product.result);
    return { result, saturated: lanes.or(saturated, product.saturated) };
  });
}

function shiftRightSaturating(rounds: boolean, toUnsigned: boolean): Operation {
  return narrowShift((lanes, m, amount) => {
    const to = toUnsigned ? lanes.narrower.asUnsigned : lanes.narrower;
    return saturating.narrow(lanes, to, shifts.shiftRight(lanes, m, amount, rounds));
  });
}

/** With one register as both sources, it is VMOV. */
const or: Operation = (operands) => {
  const { lanes, instruction } = operands;
  const n = operands.read("n");
  operands.write(instruction.n === instruction.m ? n : lanes.or(n, operands.read("m")));
};

// prettier-ignore
export const integerOperations = (): SimdTable => ({
  vand: binary((lanes, n, m) => lanes.and(n, m)),
  vbic: binary((lanes, n, m) => lanes.andNot(n, m)),
  vorr: or,
  vorn: binary((lanes, n, m) => lanes.or(n, lanes.not(m))),
  veor: binary((lanes, n, m) => lanes.xor(n, m)),
  vbsl: binary((lanes, n, m, d) => lanes.select(d(), n, m)),
  vbit: binary((lanes, n, m, d) => lanes.select(m, n, d())),
  vbif: binary((lanes, n, m, d) => lanes.select(m, d(), n)),
  vmvn: unary((lanes, m) => lanes.not(m)),

  vtst: binary((lanes, n, m) => lanes.test(n, m)),
  vceq: binary((lanes, n, m) => lanes.equal(n, m)),
  vcge: binary((lanes, n, m) => lanes.atLeast(n, m)),
  vcgt: binary((lanes, n, m) => lanes.greater(n, m)),
  vcle: binary((lanes, n, m) => lanes.atLeast(m, n)),
  vclt: binary((lanes, n, m) => lanes.greater(m, n)),
  vmax: binary((lanes, n, m) => lanes.maximum(n, m)),
  vmin: binary((lanes, n, m) => lanes.minimum(n, m)),

  vadd:    binary((lanes, n, m) => lanes.add(n, m)),
  vsub:    binary((lanes, n, m) => lanes.subtract(n, m)),
  vqadd:   binary(saturating.add),
  vqsub:   binary(saturating.subtract),
  vhadd:   binary(arithmetic.halvingAdd),
  vrhadd:  binary(arithmetic.roundingHalvingAdd),
  vhsub:   binary(arithmetic.halvingSubtract),
  vaddl:   long((lanes, n, m) => lanes.wider.add(lanes.widen(n), lanes.widen(m))),
  vsubl:   long((lanes, n, m) => lanes.wider.subtract(lanes.widen(n), lanes.widen(m))),
  vaddw:   wide((lanes, n, m) => lanes.wider.add(n, lanes.widen(m))),
  vsubw:   wide((lanes, n, m) => lanes.wider.subtract(n, lanes.widen(m))),
  vaddhn:  narrow((lanes, n, m) => lanes.narrowHigh(lanes.add(n, m))),
  vsubhn:  narrow((lanes, n, m) => lanes.narrowHigh(lanes.subtract(n, m))),
  vraddhn: narrow((lanes, n, m) => arithmetic.roundingNarrowHigh(lanes, lanes.add(n, m))),
  vrsubhn: narrow((lanes, n, m) => arithmetic.roundingNarrowHigh(lanes, lanes.subtract(n, m))),

  vabs:  unary((lanes, m) => lanes.absolute(m)),
  vneg:  unary((lanes, m) => lanes.negate(m)),
  vqabs: unary(saturating.absolute),
  vqneg: unary(saturating.negate),
  vabd:  binary(arithmetic.absoluteDifference),
  vaba:  binary((lanes, n, m, d) => lanes.add(d(), arithmetic.absoluteDifference(lanes, n, m))),
  vabdl: long(differenceLong),
  vabal: long((lanes, n, m, d) => lanes.wider.add(d(), differenceLong(lanes, n, m))),

  vpadd:  pairwise("add"),
  vpmax:  pairwise("maximum"),
  vpmin:  pairwise("minimum"),
  vpaddl: unary(arithmetic.addPairsLong),
  vpadal: unary((lanes, m, _amount, d) => lanes.wider.add(d(), arithmetic.addPairsLong(lanes, m))),

  vmul:     binary((lanes, n, m) => lanes.multiply(n, m)),
  vmla:     binary((lanes, n, m, d) => lanes.add(d(), lanes.multiply(n, m))),
  vmls:     binary((lanes, n, m, d) => lanes.subtract(d(), lanes.multiply(n, m))),
  vmull:    long((lanes, n, m) => lanes.multiplyLong(n, m)),
  vmlal:    long((lanes, n, m, d) => lanes.wider.add(d(), lanes.multiplyLong(n, m))),
  vmlsl:    long((lanes, n, m, d) => lanes.wider.subtract(d(), lanes.multiplyLong(n, m))),
  vqdmulh:  binary((lanes, n, m) => saturating.doublingMultiplyHigh(lanes, n, m, false)),
  vqrdmulh: binary((lanes, n, m) => saturating.doublingMultiplyHigh(lanes, n, m, true)),
  vqdmull:  long(saturating.doublingMultiplyLong),
  vqdmlal:  doublingAccumulate(saturating.add),
  vqdmlsl:  doublingAccumulate(saturating.subtract),
  vmulPolynomial:  binary(arithmetic.multiplyPolynomials),
  vmullPolynomial: long((lanes, n, m) => arithmetic.multiplyPolynomials(lanes.wider, lanes.widen(n), lanes.widen(m))),

  vcnt:    unary(arithmetic.countOnes),
  vclz:    unary(arithmetic.countLeadingZeros),
  vcls:    unary(arithmetic.countLeadingSigns),
  vrecpe:  unary(unsignedReciprocal),
  vrsqrte: unary(unsignedReciprocalRoot),

  vshl:     unary((lanes, m, amount) => lanes.shiftLeft(m, amount)),
  vqshl:    unary(saturating.shiftLeft),
  vqshlu:   unary(saturating.shiftLeftToUnsigned),
  vshll:    unary((lanes, m, amount) => lanes.wider.shiftLeft(lanes.widen(m), amount), [true, false]),
  vsli:     unary((lanes, m, amount, d) => shifts.shiftLeftAndInsert(lanes, d(), m, amount)),
  vsri:     unary((lanes, m, amount, d) => shifts.shiftRightAndInsert(lanes, d(), m, amount)),
  vshr:     unary((lanes, m, amount) => lanes.shiftRight(m, amount)),
  vrshr:    unary((lanes, m, amount) => shifts.shiftRight(lanes, m, amount, true)),
  vsra:     unary((lanes, m, amount, d) => lanes.add(d(), lanes.shiftRight(m, amount))),
  vrsra:    unary((lanes, m, amount, d) => lanes.add(d(), shifts.shiftRight(lanes, m, amount, true))),
  vshrn:    narrowShift((lanes, m, amount) => lanes.narrow(lanes.shiftRight(m, amount))),
  vrshrn:   narrowShift((lanes, m, amount) => lanes.narrow(shifts.shiftRight(lanes, m, amount, true))),
  vqshrn:   shiftRightSaturating(false, false),
  vqrshrn:  shiftRightSaturating(true, false),
  vqshrun:  shiftRightSaturating(false, true),
  vqrshrun: shiftRightSaturating(true, true),

  // Vn holds the distances.
  vshlRegister:   binary((lanes, n, m) => new shifts.VariableShift(lanes, n).wrapping(m, false)),
  vrshlRegister:  binary((lanes, n, m) => new shifts.VariableShift(lanes, n).wrapping(m, true)),
  vqshlRegister:  binary((lanes, n, m) => new shifts.VariableShift(lanes, n).saturating(m, false)),
  vqrshlRegister: binary((lanes, n, m) => new shifts.VariableShift(lanes, n).saturating(m, true)),
});
