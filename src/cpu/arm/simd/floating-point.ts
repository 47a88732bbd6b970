// Advanced SIMD's floating-point instructions. The host's result stands if it raises no exception that FPSCR has not
// already recorded. Otherwise the instruction runs again alone, where it calls the exact arithmetic.
import type { Value } from "../../../engine/ir/node.js";
import { FloatLanes } from "../../vector/floats.js";
import { Lanes } from "../../vector/lanes.js";
import { unzip } from "../../vector/permutations.js";
import { NONE } from "../../../encoding/arm/instruction.js";
import { readPair } from "../vfp/registers.js";
import { FPSCR, Fpscr } from "../vfp/state.js";
import { type LaneOperation, onEachLane } from "./exact.js";
import type { SimdOperands, SimdTable } from "./operands.js";

type Operation = SimdTable[string];

/** What the host's and the exact arithmetic have in common. `T` is four lanes for one, and one lane for the other. */
interface Arithmetic<T> {
  negate(a: T): T;
  absolute(a: T): T;
  add(a: T, b: T): T;
  subtract(a: T, b: T): T;
  multiply(a: T, b: T): T;
  multiplyAdd(addend: T, a: T, b: T): T;
  compare(relation: "eq" | "ge" | "gt", a: T, b: T): T;
  extreme(which: "min" | "max", a: T, b: T): T;
  toFixed(a: T, signed: boolean, fractionBits: number): T;
  fromFixed(a: T, signed: boolean, fractionBits: number): T;
}

type Formula = <T>(float: Arithmetic<T>, n: T, m: T, d: T, signed: boolean, amount: number) => T;
type HostFormula = (float: FloatLanes, n: Value, m: Value, d: Value, signed: boolean, amount: number) => Value;

/** A D register is in both halves, so that the other half raises no exception of its own. */
function read(operands: SimdOperands, name: "d" | "n" | "m"): Value {
  const { ir, quad, instruction } = operands;
  const register = instruction[name];
  if (register === NONE) return new FloatLanes(ir).constant(0);
  return quad || (name === "m" && instruction.lane !== NONE) ? operands.read(name) : readPair(ir, register, register);
}

/** The value that `host` emits, unless it is in doubt. */
function attempt({ ir }: SimdOperands, host: (float: FloatLanes) => Value): Value {
  const float = new FloatLanes(ir);
  const result = host(float);
  const lacksInexact = float.rounds ? ir.isZero(ir.and(ir.get(FPSCR), Fpscr.Inexact)) : undefined;
  ir.when(ir.or(float.mayBeExceptional(), lacksInexact ?? 0), () => {
    ir.aloneIf(ir.or(float.isExceptional(), lacksInexact ? ir.and(lacksInexact, float.isInexact()) : 0));
  });
  return result;
}

function compute(operands: SimdOperands, host: HostFormula, exact: LaneOperation, [n, m, d]: Value[]): Value {
  const { signed, amount } = operands.instruction;
  if (operands.ir.stepping) return onEachLane(operands.ir, exact, [n, m, d], signed, amount);
  return attempt(operands, (float) => host(float, n, m, d, signed === 1, amount));
}

function withExact(host: HostFormula, exact: LaneOperation): Operation {
  return (operands) => {
    const vectors = [read(operands, "n"), read(operands, "m"), read(operands, "d")];
    operands.write(compute(operands, host, exact, vectors));
  };
}

const lanewise = (formula: Formula): Operation => withExact(formula, formula);

function pairwise(formula: Formula): Operation {
  return (operands) => {
    const [n, m] = [operands.read("n"), operands.read("m")];
    const [evens, odds] = [0, 1].map((part) => unzip(operands.lanes, 2, n, m, part));
    operands.write(compute(operands, formula, formula, [evens, odds, odds]));
  };
}

/** The exact arithmetic gets the usual result in place of Vd, and corrects it. */
function estimate(name: "reciprocalEstimate" | "reciprocalRootEstimate"): Operation {
  const exact: LaneOperation = (lane, _n, m, usual) => lane[name](m, usual);
  return (operands) => {
    const m = read(operands, "m");
    const usual = operands.ir.stepping ? new FloatLanes(operands.ir)[name](m) : m;
    operands.write(compute(operands, (float) => float[name](m), exact, [m, m, usual]));
  };
}

function sign(name: "negate" | "absolute"): Operation {
  return (operands) => operands.write(new FloatLanes(operands.ir)[name](operands.read("m")));
}

const fromHalf: LaneOperation = (lane, _n, m) => lane.fromHalf(m);
const toHalf: LaneOperation = (lane, _n, m) => lane.toHalf(m);

// prettier-ignore
export const floatingPointOperations = (): SimdTable => ({
  vabsFloat: sign("absolute"),
  vnegFloat: sign("negate"),
  vaddFloat: lanewise((float, n, m) => float.add(n, m)),
  vsubFloat: lanewise((float, n, m) => float.subtract(n, m)),
  vabdFloat: lanewise((float, n, m) => float.absolute(float.subtract(n, m))),
  vmulFloat: lanewise((float, n, m) => float.multiply(n, m)),
  vmlaFloat: lanewise((float, n, m, d) => float.add(d, float.multiply(n, m))),
  vmlsFloat: lanewise((float, n, m, d) => float.subtract(d, float.multiply(n, m))),
  vfmaFloat: lanewise((float, n, m, d) => float.multiplyAdd(d, n, m)),
  vfmsFloat: lanewise((float, n, m, d) => float.multiplyAdd(d, float.negate(n), m)),
  vmaxFloat: lanewise((float, n, m) => float.extreme("max", n, m)),
  vminFloat: lanewise((float, n, m) => float.extreme("min", n, m)),

  vpaddFloat: pairwise((float, n, m) => float.add(n, m)),
  vpmaxFloat: pairwise((float, n, m) => float.extreme("max", n, m)),
  vpminFloat: pairwise((float, n, m) => float.extreme("min", n, m)),

  vceqFloat:  lanewise((float, n, m) => float.compare("eq", n, m)),
  vcgeFloat:  lanewise((float, n, m) => float.compare("ge", n, m)),
  vcgtFloat:  lanewise((float, n, m) => float.compare("gt", n, m)),
  vcleFloat:  lanewise((float, n, m) => float.compare("ge", m, n)),
  vcltFloat:  lanewise((float, n, m) => float.compare("gt", m, n)),
  vacgeFloat: lanewise((float, n, m) => float.compare("ge", float.absolute(n), float.absolute(m))),
  vacgtFloat: lanewise((float, n, m) => float.compare("gt", float.absolute(n), float.absolute(m))),

  vrecpeFloat:  estimate("reciprocalEstimate"),
  vrsqrteFloat: estimate("reciprocalRootEstimate"),
  vrecpsFloat: withExact(
    (float, n, m) => float.subtract(float.constant(2), float.multiply(n, m)),
    (lane, n, m) => lane.reciprocalStep(n, m),
  ),
  vrsqrtsFloat: withExact(
    (float, n, m) => float.multiply(float.subtract(float.constant(3), float.multiply(n, m)), float.constant(0.5)),
    (lane, n, m) => lane.reciprocalRootStep(n, m),
  ),

  vcvtToFixed:   lanewise((float, _n, m, _d, signed, amount) => float.toFixed(m, signed, amount)),
  vcvtFromFixed: lanewise((float, _n, m, _d, signed, amount) => float.fromFixed(m, signed, amount)),
  vcvtFromHalf(operands) {
    const { ir } = operands;
    const m = operands.read("m", false);
    const exactly = (): Value => onEachLane(ir, fromHalf, [m, new Lanes(ir, 16, false).widen(m)], 0, 0);
    operands.write(ir.stepping ? exactly() : attempt(operands, (float) => float.fromHalves(m)));
  },
  vcvtToHalf(operands) {
    const { ir } = operands;
    const m = operands.read("m");
    const exactly = (): Value => new Lanes(ir, 32, false).narrow(onEachLane(ir, toHalf, [m, m], 0, 0));
    operands.write(ir.stepping ? exactly() : attempt(operands, (float) => float.toHalves(m)), false);
  },
});
