// Advanced SIMD's integer arithmetic and logic.
import type { Value } from "../../../engine/ir/node.js";
import * as arithmetic from "../../vector/arithmetic.js";
import { unsignedReciprocal, unsignedReciprocalRoot } from "../../vector/estimates.js";
import type { Lanes } from "../../vector/lanes.js";
import { reverse, unzip } from "../../vector/permutations.js";
import * as saturating from "../../vector/saturating.js";
import * as shifts from "../../vector/shifts.js";
import type { SemanticsTable } from "../emitter.js";
import { has } from "../../../encoding/arm64/rows.js";
import { leftShift, rightShift } from "../../../encoding/arm64/shapes.js";
import { entryFor, type Outcome, simd, type SimdOperands } from "./operands.js";

/** `d` is the destination's old value. */
type Table<Second, Result = Outcome> = Readonly<
  Record<string, (lanes: Lanes, n: Value, m: Second, d: Value) => Result>
>;

const by =
  (
    name:
      | "and"
      | "andNot"
      | "xor"
      | "test"
      | "equal"
      | "atLeast"
      | "greater"
      | "maximum"
      | "minimum"
      | "add"
      | "subtract"
      | "multiply",
  ) =>
  (lanes: Lanes, n: Value, m: Value): Value =>
    lanes[name](n, m);

const COMBINATIONS: Table<Value, Value> = { add: by("add"), max: by("maximum"), min: by("minimum") };

// prettier-ignore
const BINARY: Table<Value> = {
  ...COMBINATIONS,
  and: by("and"), bic: by("andNot"), eor: by("xor"), sub: by("subtract"), mul: by("multiply"),
  cmtst: by("test"), cmeq: by("equal"), cmge: by("atLeast"), cmhs: by("atLeast"), cmgt: by("greater"), cmhi: by("greater"),
  qadd: saturating.add, qsub: saturating.subtract, abd: arithmetic.absoluteDifference, pmul: arithmetic.multiplyPolynomials,
  hadd: arithmetic.halvingAdd, rhadd: arithmetic.roundingHalvingAdd, hsub: arithmetic.halvingSubtract,
  cmle:     (lanes, n, m) => lanes.atLeast(m, n),
  cmlt:     (lanes, n, m) => lanes.greater(m, n),
  orr:      (lanes, n, m) => (n === m ? n : lanes.or(n, m)),
  orn:      (lanes, n, m) => lanes.or(n, lanes.not(m)),
  bsl:      (lanes, n, m, d) => lanes.select(d, n, m),
  bit:      (lanes, n, m, d) => lanes.select(m, n, d),
  bif:      (lanes, n, m, d) => lanes.select(m, d, n),
  aba:      (lanes, n, m, d) => lanes.add(d, arithmetic.absoluteDifference(lanes, n, m)),
  mla:      (lanes, n, m, d) => lanes.add(d, lanes.multiply(n, m)),
  mls:      (lanes, n, m, d) => lanes.subtract(d, lanes.multiply(n, m)),
  sqdmulh:  (lanes, n, m) => saturating.doublingMultiplyHigh(lanes, n, m, false),
  sqrdmulh: (lanes, n, m) => saturating.doublingMultiplyHigh(lanes, n, m, true),
  shl:      (lanes, n, m) => new shifts.VariableShift(lanes, m).wrapping(n, false),
  rshl:     (lanes, n, m) => new shifts.VariableShift(lanes, m).wrapping(n, true),
  qshl:     (lanes, n, m) => new shifts.VariableShift(lanes, m).saturating(n, false),
  qrshl:    (lanes, n, m) => new shifts.VariableShift(lanes, m).saturating(n, true),
};

/** Either step may saturate. */
function doublingAccumulate(accumulate: typeof saturating.add): Table<Value>[string] {
  return (lanes, n, m, d) => {
    const twice = saturating.doublingMultiplyLong(lanes, n, m);
    const total = accumulate(lanes.wider, d, twice.result);
    return { ...total, saturated: lanes.or(total.saturated, twice.saturated) };
  };
}

const distance = (lanes: Lanes, n: Value, m: Value): Value =>
  lanes.asUnsigned.widen(arithmetic.absoluteDifference(lanes, n, m));

// prettier-ignore
const LONG: Table<Value> = {
  abdl: distance, sqdmull: saturating.doublingMultiplyLong,
  sqdmlal: doublingAccumulate(saturating.add), sqdmlsl: doublingAccumulate(saturating.subtract),
  addl:  (lanes, n, m) => lanes.wider.add(lanes.widen(n), lanes.widen(m)),
  subl:  (lanes, n, m) => lanes.wider.subtract(lanes.widen(n), lanes.widen(m)),
  addw:  (lanes, n, m) => lanes.wider.add(n, lanes.widen(m)),
  subw:  (lanes, n, m) => lanes.wider.subtract(n, lanes.widen(m)),
  abal:  (lanes, n, m, d) => lanes.wider.add(d, distance(lanes, n, m)),
  mull:  (lanes, n, m) => lanes.multiplyLong(n, m),
  mlal:  (lanes, n, m, d) => lanes.wider.add(d, lanes.multiplyLong(n, m)),
  mlsl:  (lanes, n, m, d) => lanes.wider.subtract(d, lanes.multiplyLong(n, m)),
  pmull: ({ asUnsigned: bytes }, n, m) => arithmetic.multiplyPolynomials(bytes.wider, bytes.widen(n), bytes.widen(m)),
};

/** Adds a value of the other signedness. Flipping the top bit of the accumulator makes the two alike. */
function accumulateMixed(lanes: Lanes, n: Value, _m: undefined, d: Value): Outcome {
  const top = lanes.constant(lanes.asSigned.least);
  const { result, saturated } = saturating.add(lanes.signed ? lanes.asUnsigned : lanes.asSigned, lanes.xor(d, top), n);
  return { result: lanes.xor(result, top), saturated };
}

function reverseBits({ asUnsigned: bytes }: Lanes, n: Value): Value {
  return [0x55, 0x33, 0x0f].reduce(
    (value, mask, step) =>
      bytes.select(bytes.constant(mask), bytes.shiftRight(value, 1 << step), bytes.shiftLeft(value, 1 << step)),
    n,
  );
}

// prettier-ignore
const UNARY: Table<undefined> = {
  rbit: reverseBits, suqadd: accumulateMixed, usqadd: accumulateMixed, sqabs: saturating.absolute, sqneg: saturating.negate,
  cnt: arithmetic.countOnes, clz: arithmetic.countLeadingZeros, cls: arithmetic.countLeadingSigns,
  addlp: arithmetic.addPairsLong, urecpe: unsignedReciprocal, ursqrte: unsignedReciprocalRoot,
  mvn:   (lanes, n) => lanes.not(n),
  abs:   (lanes, n) => lanes.absolute(n),
  neg:   (lanes, n) => lanes.negate(n),
  rev16: (lanes, n) => reverse(lanes, n, 16),
  rev32: (lanes, n) => reverse(lanes, n, 32),
  rev64: (lanes, n) => reverse(lanes, n, 64),
  adalp: (lanes, n, _, d) => lanes.wider.add(d, arithmetic.addPairsLong(lanes, n)),
};

// prettier-ignore
const SHIFTS: Table<number> = {
  qshl: saturating.shiftLeft, sqshlu: saturating.shiftLeftToUnsigned,
  shl:  (lanes, n, amount) => lanes.shiftLeft(n, amount),
  shr:  (lanes, n, amount) => lanes.shiftRight(n, amount),
  rshr: (lanes, n, amount) => shifts.shiftRight(lanes, n, amount, true),
  sra:  (lanes, n, amount, d) => lanes.add(d, lanes.shiftRight(n, amount)),
  rsra: (lanes, n, amount, d) => lanes.add(d, shifts.shiftRight(lanes, n, amount, true)),
  sli:  (lanes, n, amount, d) => shifts.shiftLeftAndInsert(lanes, d, n, amount),
  sri:  (lanes, n, amount, d) => shifts.shiftRightAndInsert(lanes, d, n, amount),
};

function narrowed({ lanes, name, instruction, n, m }: SimdOperands): Outcome {
  const { wider } = lanes;
  if (name.endsWith("hn")) {
    const whole = name.includes("add") ? wider.add(n, m) : wider.subtract(n, m);
    return name.startsWith("r") ? arithmetic.roundingNarrowHigh(wider, whole) : wider.narrowHigh(whole);
  }
  const value = has(instruction, "h") ? shifts.shiftRight(wider, n, rightShift(instruction), name.includes("rshr")) : n;
  return name.includes("q")
    ? saturating.narrow(wider, name.endsWith("un") ? lanes.asUnsigned : lanes, value)
    : wider.narrow(value);
}

/** Combines the first `length` lanes into lane 0. */
function reduce(lanes: Lanes, value: Value, length: number, combine: Table<Value, Value>[string]): Value {
  let all = value;
  for (let step = length / 2; step >= 1; step /= 2)
    all = combine(
      lanes,
      all,
      lanes.permute(all, all, (lane) => lane ^ step),
      all,
    );
  return all;
}

const shift = (amountOf: typeof leftShift): SemanticsTable[string] =>
  simd((operands) => {
    const { lanes, name, instruction, n, d } = operands;
    operands.write(entryFor(SHIFTS, name)(lanes, n, amountOf(instruction), d));
  });

const widening = (widensFirst: boolean): SemanticsTable[string] =>
  simd((operands) => {
    const { lanes, name, n, m, d } = operands;
    operands.writeWide(entryFor(LONG, name)(lanes, widensFirst ? operands.half(n) : n, operands.half(m), d));
  });

export const SIMD_INTEGERS: SemanticsTable = {
  binary: simd((operands) =>
    operands.write(entryFor(BINARY, operands.name)(operands.lanes, operands.n, operands.m, operands.d)),
  ),
  unary: simd((operands) =>
    operands.write(entryFor(UNARY, operands.name)(operands.lanes, operands.n, undefined, operands.d)),
  ),
  long: widening(true),
  wide: widening(false),
  narrow: simd((operands) => operands.writeNarrow(narrowed(operands))),
  shiftLeft: shift(leftShift),
  shiftRight: shift(rightShift),
  shiftLong: simd((operands) => {
    const { lanes, instruction, n } = operands;
    const amount = has(instruction, "h") ? leftShift(instruction) : lanes.bits;
    operands.writeWide(lanes.wider.shiftLeft(lanes.widen(n, instruction.q ? "high" : "low"), amount));
  }),
  pairwise: simd((operands) => {
    const { lanes, name, length, n, m } = operands;
    const [evens, odds] = [0, 1].map((part) => unzip(lanes, length, n, m, part));
    operands.write(entryFor(COMBINATIONS, name.slice(0, -1))(lanes, evens, odds, n));
  }),
  across: simd((operands) => {
    const { lanes, name, length, n } = operands;
    operands.write(reduce(lanes, n, Math.max(length, 2), entryFor(COMBINATIONS, name.slice(0, -1))), lanes.bits);
  }),
  acrossLong: simd((operands) => {
    const { lanes, length, n } = operands;
    operands.write(
      reduce(lanes.wider, arithmetic.addPairsLong(lanes, n), length / 2, COMBINATIONS.add),
      2 * lanes.bits,
    );
  }),
};
