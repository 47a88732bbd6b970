// The floating-point instructions. A vector is worked out lane by lane, unless the host can do four singles at once.
import type { Value } from "../../../engine/ir/node.js";
import { FPSCR, Fpscr, FPSCR_FLAGS } from "../../arm/vfp/state.js";
import { FloatLanes } from "../../vector/floats.js";
import { unzip } from "../../vector/permutations.js";
import { bitsOf, type Semantics, type SemanticsTable } from "../emitter.js";
import { floatOf } from "../../../encoding/arm64/constants.js";
import { has, type Instruction } from "../../../encoding/arm64/rows.js";
import { laneSize, PRECISION_SIZES, rightShift } from "../../../encoding/arm64/shapes.js";
import { conditionHolds, writeFlags } from "../semantics/flags.js";
import { SimdOperands } from "../simd/operands.js";
import { ScalarFloat } from "./operations.js";

type HostOperation = (float: FloatLanes, n: Value, m: Value, d: Value) => Value;

// prettier-ignore
const ON_FOUR_SINGLES: Readonly<Record<string, HostOperation | undefined>> = {
  fadd:   (float, n, m) => float.add(n, m),
  fsub:   (float, n, m) => float.subtract(n, m),
  fabd:   (float, n, m) => float.absolute(float.subtract(n, m)),
  fmul:   (float, n, m) => float.multiply(n, m),
  fmla:   (float, n, m, d) => float.multiplyAdd(d, n, m),
  fmls:   (float, n, m, d) => float.multiplyAdd(d, float.negate(n), m),
  fmax:   (float, n, m) => float.extreme("max", n, m),
  fmaxnm: (float, n, m) => float.extreme("max", n, m),
  fmin:   (float, n, m) => float.extreme("min", n, m),
  fminnm: (float, n, m) => float.extreme("min", n, m),
  fcmeq:  (float, n, m) => float.compare("eq", n, m),
  fcmge:  (float, n, m) => float.compare("ge", n, m),
  fcmgt:  (float, n, m) => float.compare("gt", n, m),
};

class FloatOperands extends SimdOperands {
  readonly float = new ScalarFloat(this.emitter.ir);
  readonly size = laneSize(this.instruction);

  lane(vector: Value, lane = 0, size = this.size): Value {
    return this.emitter.ir.lane(vector, bitsOf(size), lane);
  }

  /** Zeros, with so many lanes filled in. */
  build(valueOf: (lane: number) => Value, length = this.length, size = this.size): Value {
    const { ir } = this.emitter;
    let vector = ir.splat(8, 0);
    for (let lane = 0; lane < length; lane++) vector = ir.withLane(vector, bitsOf(size), lane, valueOf(lane));
    return vector;
  }

  set(value: Value): void {
    this.emitter.setScalar(this.instruction.d, value);
  }

  binary(name: string, n: Value, m: Value): void {
    const { ir } = this.emitter;
    const host = this.length === 4 && !ir.stepping ? ON_FOUR_SINGLES[name] : undefined;
    const { d } = this;
    if (host === undefined) {
      const result = this.build((lane) =>
        this.float.binary(name, this.lane(n, lane), this.lane(m, lane), () => this.lane(d, lane)),
      );
      return this.write(result, 128);
    }
    // The host's result stands if FPCR rounds to nearest, and FPSR already has every exception that it raises.
    const float = new FloatLanes(ir);
    const result = host(float, n, m, d);
    const status = ir.xor(
      ir.and(ir.get(FPSCR), float.rounds ? Fpscr.Rounding | Fpscr.Inexact : 0),
      float.rounds ? Fpscr.Inexact : 0,
    );
    ir.when(ir.or(float.mayBeExceptional(), status), () => {
      const isInDoubt = ir.select(ir.equal(status, Fpscr.Inexact), float.isInexact(), status);
      ir.aloneIf(ir.or(float.isExceptional(), isInDoubt));
    });
    this.write(result);
  }
}

function floating(operate: (operands: FloatOperands, instruction: Instruction) => void): Semantics {
  return (emitter, instruction) => operate(new FloatOperands(emitter, instruction), instruction);
}

const fractionOf = (instruction: Instruction): number => (has(instruction, "b") ? 64 - instruction.b : 0);

export const FLOATING_POINT: SemanticsTable = {
  floatBinary: floating((operands) => operands.binary(operands.name, operands.n, operands.m)),
  floatPairwise: floating((operands) => {
    const { lanes, length, name, n, m } = operands;
    operands.binary(name.slice(0, -1), unzip(lanes, length, n, m, 0), unzip(lanes, length, n, m, 1));
  }),
  floatUnary: floating((operands, instruction) => {
    const { float, name, n } = operands;
    const fractionBits = has(instruction, "h") ? rightShift(instruction) : 0;
    operands.write(
      operands.build((lane) => float.unary(name, operands.lane(n, lane), fractionBits)),
      128,
    );
  }),
  floatAcross: floating((operands) => {
    const { float, name, isScalar, n } = operands;
    const combine = (a: Value, b: Value): Value => float.binary(name.slice(0, -1), a, b, () => a);
    const pair = (first: number): Value => combine(operands.lane(n, first), operands.lane(n, first + 1));
    operands.set(isScalar ? pair(0) : combine(pair(0), pair(2)));
  }),
  fusedMultiply: floating((operands, { o, n, m, a }) => {
    const { emitter, size } = operands;
    const { basic } = operands.float;
    const signed = (register: number, negates: boolean): Value =>
      negates ? basic.negate(emitter.scalar(register, size)) : emitter.scalar(register, size);
    operands.set(basic.multiplyAdd(signed(a, o > 1), signed(n, o === 1 || o === 2), signed(m, false)));
  }),
  floatImmediate: floating((operands, { y, i }) => {
    const bits = y
      ? new BigInt64Array(Float64Array.of(floatOf(i)).buffer)
      : new Int32Array(Float32Array.of(floatOf(i)).buffer);
    operands.write(operands.lanes.constant(bits[0]));
  }),

  floatCompare: floating((operands, { o }) => {
    writeFlags(operands.emitter, operands.float.compare(operands.lane(operands.n), operands.lane(operands.m), o === 1));
  }),
  floatConditionalCompare: floating((operands, { o, c, i }) => {
    const { emitter, float, n, m } = operands;
    const { ir } = emitter;
    ir.set(FPSCR_FLAGS, i << 28);
    ir.when(conditionHolds(emitter, c), () => float.basic.compare(operands.lane(n), operands.lane(m), o === 1));
    writeFlags(emitter, ir.shiftRight(ir.get(FPSCR_FLAGS), 28));
  }),
  floatSelect: floating((operands, { c }) => {
    const { emitter, n, m } = operands;
    operands.set(emitter.ir.select(conditionHolds(emitter, c), operands.lane(n), operands.lane(m)));
  }),

  changePrecision: floating((operands, { p, o }) => {
    operands.set(
      operands.float.convert(operands.lane(operands.n, 0, PRECISION_SIZES[p]), PRECISION_SIZES[p], PRECISION_SIZES[o]),
    );
  }),
  floatNarrow: floating((operands) => {
    const { float, lanes, size, name, isScalar, n } = operands;
    const narrowed = (lane: number): Value => float.convert(operands.lane(n, lane), size, size - 1, name === "fcvtxn");
    operands.writeNarrow(operands.build(narrowed, isScalar ? 1 : lanes.count, size - 1), lanes.bits / 2);
  }),
  floatWiden: floating((operands) => {
    const { float, lanes, size } = operands;
    const source = operands.half(operands.n);
    operands.write(
      operands.build((lane) => float.convert(operands.lane(source, lane, size - 1), size - 1, size), lanes.count),
      128,
    );
  }),

  toGeneral: floating(({ emitter, float, name, size }, instruction) => {
    const { f, n, d } = instruction;
    emitter.write(d, float.toFixed(name, emitter.scalar(n, size), f === 1, fractionOf(instruction)));
  }),
  fromGeneral: floating((operands, instruction) => {
    const { f, y, n } = instruction;
    operands.set(
      operands.float.fromFixed(operands.name, operands.emitter.read(n, f), y === 1, fractionOf(instruction)),
    );
  }),
  moveToGeneral: (emitter, { f, n, d }) => emitter.write(d, emitter.scalar(n, 2 + f)),
  moveFromGeneral: (emitter, { f, n, d }) => emitter.setScalar(d, emitter.read(n, f)),
  moveUpperToGeneral: (emitter, { n, d }) => emitter.write(d, emitter.ir.lane(emitter.vector(n), 64, 1)),
  moveUpperFromGeneral: (emitter, { n, d }) =>
    emitter.setVector(d, emitter.ir.withLane(emitter.vector(d), 64, 1, emitter.read(n))),
};
