/**
 * Floating-point lanes in IR. The host's result stands if it is the architecture's, and raises no exception but an
 * inexact one that MXCSR has masked and recorded. Otherwise the instruction runs alone, and then calls exact.ts.
 */
import type { Helper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { VectorOperator } from "../../../engine/ir/vector-operators.js";
import { DOUBLE, type Format, SINGLE, twoTo } from "../../float/formats.js";
import { Exception, FIRST_VECTOR, MXCSR, Mxcsr, SECOND_VECTOR } from "../float/state.js";

type NameIn<Operator, Shape extends string> = Operator extends `${Shape}.${infer Name}` ? Name : never;
/** The operators that both precisions have. */
export type FloatOperatorName = NameIn<VectorOperator, "f32x4"> & NameIn<VectorOperator, "f64x2">;

const INEXACT_IS_MOOT = Exception.Precision | (Exception.Precision << Mxcsr.MaskShift);

/** Where constants are made. */
const BYTES = new Uint8Array(16);
const [SINGLES, DOUBLES] = [new Float32Array(BYTES.buffer), new Float64Array(BYTES.buffer)];

/** What is known of the host's result. Each function emits a test, which gives all ones in a lane that passes. */
export interface Attempt {
  readonly result: Value;
  readonly operands: readonly Value[];
  /** It may miss an exact result. */
  readonly isExact: () => Value;
  /** Whether a result of zero is no underflow, if it can be one. */
  readonly mayBeZero?: () => Value;
  /** Whether an infinite result is no exception, if it can be none. */
  readonly mayBeInfinite?: () => Value;
}

export class FloatLanes {
  readonly format: Format;

  /** @param count How many lanes the instruction works on, from the lowest. */
  constructor(
    readonly ir: IrBuilder,
    readonly bits: 32 | 64,
    readonly count: number,
  ) {
    this.format = bits === 64 ? DOUBLE : SINGLE;
  }

  /** Copies the lanes that count over the others, so that a test can look at them all. */
  spread(value: Value): Value {
    const lanes = Array.from({ length: 128 / this.bits }, (_, lane) => lane % this.count);
    return lanes.length === this.count ? value : this.ir.shuffle(value, value, this.bits, lanes);
  }

  host(name: FloatOperatorName, ...operands: Value[]): Value {
    return this.ir.vector(`${this.bits === 64 ? "f64x2" : "f32x4"}.${name}`, ...operands);
  }

  constant(value: number): Value {
    (this.bits === 64 ? DOUBLES : SINGLES).fill(value);
    return this.ir.vectorConstant(BYTES);
  }

  get leastNormal(): Value {
    return this.constant(this.bits === 64 ? Number.MIN_VALUE * twoTo(DOUBLE.fractionBits) : twoTo(1 - SINGLE.bias));
  }

  and(...masks: Value[]): Value {
    return masks.reduce((all, mask) => this.ir.vector("v128.and", all, mask));
  }

  or(...masks: Value[]): Value {
    return masks.reduce((any, mask) => this.ir.vector("v128.or", any, mask));
  }

  isZero(a: Value): Value {
    return this.host("eq", a, this.constant(0));
  }

  isInfinite(a: Value): Value {
    return this.host("eq", this.host("abs", a), this.constant(Infinity));
  }

  /** Neither a NaN nor a denormal. */
  isOrdinary(a: Value): Value {
    return this.or(this.host("ge", this.host("abs", a), this.leastNormal), this.isZero(a));
  }

  /** Whether the significands end in so many zeros that their product needs no rounding. */
  productFits(a: Value, b: Value): Value {
    const { fractionBits } = this.format;
    const shape = this.bits === 64 ? "i64x2" : "i32x4";
    const endsInZeros = (value: Value, count: number): Value =>
      this.ir.vector(`${shape}.eq`, this.ir.vector(`${shape}.shl`, value, this.bits - count), this.constant(0));
    const areShort = endsInZeros(this.or(a, b), (fractionBits >> 1) + 1);
    return this.or(areShort, endsInZeros(a, fractionBits), endsInZeros(b, fractionBits));
  }

  /** 1 if an inexact result changes nothing in MXCSR, and if it `rounds`, does so as the host does. */
  mayBeInexact(rounds = true): Value {
    const { ir } = this;
    return ir.equal(ir.and(ir.get(MXCSR), INEXACT_IS_MOOT | (rounds ? Mxcsr.Rounding : 0)), INEXACT_IS_MOOT);
  }

  /** Runs the instruction alone unless every lane passes. */
  require(mask: Value): void {
    this.ir.aloneIf(this.ir.isZero(this.ir.vector("i32x4.all_true", mask)));
  }

  requireExact(isExact: () => Value, rounds = true): void {
    this.ir.when(this.ir.isZero(this.mayBeInexact(rounds)), () => this.require(isExact()));
  }

  /** The usual case gets one short test. Zeros, infinities and exact results get a second. */
  settle({ result, operands, isExact, mayBeZero, mayBeInfinite }: Attempt): Value {
    const { ir } = this;
    const size = this.host("abs", result);
    const least = operands.reduce((smallest, operand) => this.host("pmin", smallest, this.host("abs", operand)), size);
    // The least normal number itself is left out, since a result may have been rounded up to it.
    const isAbove = (value: Value): Value => this.host("gt", value, this.leastNormal);
    const isFinite = this.host("lt", size, this.constant(Infinity));
    const mayBeInexact = this.mayBeInexact();
    const isUsual = ir.and(ir.vector("i32x4.all_true", this.and(isAbove(least), isFinite)), mayBeInexact);
    ir.when(ir.isZero(isUsual), () => {
      const isNormal = this.and(isAbove(size), isFinite, this.or(isExact(), ir.splat(32, ir.negate(mayBeInexact))));
      const cases = [isNormal, mayBeZero ? this.and(this.isZero(result), mayBeZero()) : this.isZero(result)];
      if (mayBeInfinite) cases.push(this.and(this.isInfinite(result), mayBeInfinite()));
      ir.aloneIf(ir.and(ir.get(MXCSR), Mxcsr.Rounding));
      this.require(this.and(this.or(...cases), ...operands.map((operand) => this.isOrdinary(operand))));
    });
    return result;
  }

  /** The helper's result if the instruction runs alone, and otherwise what `inline` makes of the spread operands. */
  compute(helper: Helper, option: number, [a, b = a]: readonly Value[], inline: (a: Value, b: Value) => Value): Value {
    if (this.ir.stepping) return this.exact(helper, option, [a, b]);
    const first = this.spread(a);
    return inline(first, b === a ? first : this.spread(b));
  }

  /** The lanes that do not count are zero. */
  exact(helper: Helper, option: number, [a, b = a]: readonly Value[]): Value {
    const { ir } = this;
    ir.set(FIRST_VECTOR, a);
    ir.set(SECOND_VECTOR, b);
    ir.call(helper, this.bits, this.count, option);
    const result = ir.get(FIRST_VECTOR);
    // The state must not show which instructions happened to run alone.
    for (const slot of [FIRST_VECTOR, SECOND_VECTOR]) ir.set(slot, this.constant(0));
    return result;
  }
}
