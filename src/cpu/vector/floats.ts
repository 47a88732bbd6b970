// Arithmetic on four singles by the host, rounding to nearest. Its results are those of any IEEE 754 machine, and raise
// at most Inexact, unless it meets a NaN, a denormal number, an overflow or an underflow. Architectures differ about
// those, so it also emits the tests for them, and its user falls back on exact arithmetic.
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";
import { floatReciprocal, floatReciprocalRoot } from "./estimates.js";
import { Lanes } from "./lanes.js";

const LEAST_NORMAL = 0x00800000;
const INFINITY = 0x7f800000;
const LEAST_NORMAL_AS_DOUBLE = 0x3810000000000000n;
/** The bits of the single that is two to this power. */
const twoTo = (power: number): number => (127 + power) << 23;
/** The difference between the exponent fields of a single and of a half, in place. */
const HALF_BIAS = (127 - 15) << 23;

/** Emits a vector that is not zero if something holds in any lane. */
type Test = () => Value;

/** The results of earlier operations, which were tested then. */
const notDenormal = new WeakSet<Value>();

/** One instruction's operations. */
export class FloatLanes {
  private readonly words: Lanes;
  private readonly mayBeDenormal = new Set<Value>();
  /** Each exception has a quick test that never misses it, and may have a slower one that is not so often wrong. */
  private readonly exceptions: { readonly quick: Value; readonly closer?: Test }[] = [];
  private readonly roundings: Test[] = [];

  constructor(private readonly ir: IrBuilder) {
    this.words = new Lanes(ir, 32, false);
  }

  /** Whether any operation could be inexact. */
  get rounds(): boolean {
    return this.roundings.length > 0;
  }

  /** Emits a test that gives 0 only if there is no exception but Inexact. Call it once, after the operations. */
  mayBeExceptional(): Value {
    const { words } = this;
    if (this.mayBeDenormal.size > 0) {
      // Doubling drops the sign, and then taking 1 puts zeros last.
      const ranks = [...this.mayBeDenormal].map((a) => words.add(words.add(a, a), words.constant(-1)));
      const least = ranks.reduce((a, b) => words.minimum(a, b));
      this.exceptions.push({ quick: words.atLeast(words.constant(2 * LEAST_NORMAL - 2), least) });
    }
    return this.any(this.exceptions.map(({ quick }) => quick));
  }

  /** The same, but slower, and 1 less often. It comes second. */
  isExceptional(): Value {
    return this.any(this.exceptions.map(({ quick, closer }) => closer?.() ?? quick));
  }

  /** It may give 1 for exact results, but never 0 for an inexact one. */
  isInexact(): Value {
    return this.any(this.roundings.map((test) => test()));
  }

  constant(value: number): Value {
    return this.normal(this.words.constant(new Int32Array(Float32Array.of(value).buffer)[0]));
  }

  /** It changes only the sign, as does `absolute`. */
  negate(a: Value): Value {
    return this.like(a, this.ir.vector("f32x4.neg", a));
  }

  absolute(a: Value): Value {
    return this.like(a, this.ir.vector("f32x4.abs", a));
  }

  add(a: Value, b: Value): Value {
    const sum = this.host("add", a, b);
    this.checkSum(sum, a, b, () => this.lacks("f32x4", sum, a, b));
    return this.normal(sum);
  }

  subtract(a: Value, b: Value): Value {
    const difference = this.host("sub", a, b);
    this.checkSum(difference, a, b, () => this.lacks("f32x4", difference, a, this.negate(b)));
    return this.normal(difference);
  }

  multiply(a: Value, b: Value): Value {
    const { ir, words } = this;
    const product = this.host("mul", a, b);
    this.checkOperands(a, b);
    this.checkFinite(product, a, b);
    const zero = words.constant(0);
    const hasZero = words.or(this.host("eq", a, zero), this.host("eq", b, zero));
    this.exceptions.push({ quick: words.andNot(this.isSmall(product), hasZero) });
    this.roundings.push(() => {
      const [left, right, rounded] = [a, b, product].map((each) => this.toDoubles(each));
      const lacks = (half: number): Value =>
        ir.vector("f64x2.ne", ir.vector("f64x2.mul", left[half], right[half]), rounded[half]);
      return words.or(lacks(0), lacks(1));
    });
    return this.normal(product);
  }

  /** `addend + a * b`, rounded once. A double holds the product, and rounding twice goes wrong only by way of a tie. */
  multiplyAdd(addend: Value, a: Value, b: Value): Value {
    const { ir, words } = this;
    const longs = words.wider;
    const [terms, left, right] = [addend, a, b].map((each) => this.toDoubles(each));
    const products = [0, 1].map((half) => ir.vector("f64x2.mul", left[half], right[half]));
    const sums = [0, 1].map((half) => ir.vector("f64x2.add", terms[half], products[half]));
    const [low, high] = sums.map((sum) => ir.vector("f32x4.demote_f64x2_zero", sum));
    const result = longs.permute(low, high, (half) => 2 * half);
    const inLanes = (test: (half: number) => Value): Value => longs.narrow(test(0), test(1));
    const sumLacks = (): Value => inLanes((half) => this.lacks("f64x2", sums[half], terms[half], products[half]));

    this.checkOperands(addend, a, b);
    this.checkFinite(result, addend, a, b);
    const isTie = words.equal(words.shiftLeft(longs.narrow(sums[0], sums[1]), 3), words.constant(1 << 31));
    this.exceptions.push({ quick: isTie, closer: () => words.and(isTie, sumLacks()) });
    const isTiny = (sum: Value): Value => {
      const isSmall = ir.vector("f64x2.le", ir.vector("f64x2.abs", sum), longs.constant(LEAST_NORMAL_AS_DOUBLE));
      return words.and(isSmall, ir.vector("f64x2.ne", sum, longs.constant(0)));
    };
    this.exceptions.push({ quick: this.isSmall(result), closer: () => inLanes((half) => isTiny(sums[half])) });
    this.roundings.push(sumLacks, () => {
      const rounded = this.toDoubles(result);
      return inLanes((half) => ir.vector("f64x2.ne", rounded[half], sums[half]));
    });
    return this.normal(result);
  }

  /** Of two zeros, the negative one is the less. */
  extreme(which: "min" | "max", a: Value, b: Value): Value {
    const result = this.host(which, a, b);
    this.checkOperands(a, b);
    this.exceptions.push({ quick: this.isNaN(result) });
    return this.normal(result);
  }

  /** Gives masks. */
  compare(relation: "eq" | "ge" | "gt", a: Value, b: Value): Value {
    this.checkOperands(a, b);
    this.exceptions.push({ quick: this.words.or(this.isNaN(a), this.isNaN(b)) });
    return this.host(relation, a, b);
  }

  /** To 32 bits, rounding towards zero. */
  toFixed(a: Value, signed: boolean, fractionBits: number): Value {
    const { ir, words } = this;
    const units = this.scale(a, fractionBits);
    const [below, above] = signed ? [-(2 ** 31), 2 ** 31] : [-1, 2 ** 32];
    const fits = words.and(this.host("gt", units, this.constant(below)), this.host("gt", this.constant(above), units));
    this.checkOperands(a);
    this.exceptions.push({ quick: words.not(fits) });
    this.roundings.push(() => this.host("ne", ir.vector("f32x4.trunc", units), units));
    return ir.vector(`i32x4.trunc_sat_f32x4_${signed ? "s" : "u"}`, units);
  }

  fromFixed(a: Value, signed: boolean, fractionBits: number): Value {
    const { ir, words } = this;
    const units = ir.vector(`f32x4.convert_i32x4_${signed ? "s" : "u"}`, a);
    this.roundings.push(() => {
      // The greatest integer rounds up, and would come back by saturating.
      const back = ir.vector(`i32x4.trunc_sat_f32x4_${signed ? "s" : "u"}`, units);
      return words.or(words.xor(back, a), words.equal(a, words.constant(signed ? 0x7fffffff : -1)));
    });
    return this.normal(this.scale(units, -fractionBits));
  }

  /** From the halves in the low 64 bits. */
  fromHalves(halves: Value): Value {
    const { words } = this;
    const a = words.narrower.widen(halves);
    const magnitude = words.shiftRight(words.shiftLeft(a, 17), 4);
    const normal = words.add(magnitude, words.constant(HALF_BIAS));
    // A denormal half lacks the hidden bit that the least normal exponent gives it.
    const leastNormal = words.constant(twoTo(-14));
    const denormal = this.host("sub", words.or(magnitude, leastNormal), leastNormal);
    this.exceptions.push({ quick: words.atLeast(magnitude, words.constant(31 << 23)) });
    const size = words.select(words.atLeast(magnitude, words.constant(LEAST_NORMAL)), normal, denormal);
    return this.normal(words.or(size, words.shiftLeft(words.shiftRight(a, 15), 31)));
  }

  /** To halves in the low 64 bits. */
  toHalves(a: Value): Value {
    const { ir, words } = this;
    const magnitude = ir.vector("f32x4.abs", a);
    const isZero = words.equal(magnitude, words.constant(0));
    this.exceptions.push({ quick: words.andNot(this.isOutside(magnitude, twoTo(-14), 0x477fe000), isZero) });
    this.roundings.push(() => words.shiftLeft(a, 19));
    const toEven = words.add(words.shiftRight(words.shiftLeft(a, 18), 31), words.constant(0xfff - HALF_BIAS));
    const size = words.andNot(words.shiftRight(words.add(magnitude, toEven), 13), isZero);
    return words.narrow(words.or(size, words.shiftLeft(words.shiftRight(a, 31), 15)));
  }

  reciprocalEstimate(a: Value): Value {
    this.exceptions.push({ quick: this.isOutside(this.absolute(a), LEAST_NORMAL, twoTo(126) - 1) });
    return this.normal(floatReciprocal(this.words, a));
  }

  reciprocalRootEstimate(a: Value): Value {
    this.exceptions.push({ quick: this.isOutside(a, LEAST_NORMAL, INFINITY - 1) });
    return this.normal(floatReciprocalRoot(this.words, a));
  }

  private host(name: "add" | "sub" | "mul" | "min" | "max" | "eq" | "ne" | "ge" | "gt", a: Value, b: Value): Value {
    return this.ir.vector(`f32x4.${name}`, a, b);
  }

  private any(tests: readonly Value[]): Value {
    if (tests.length === 0) return this.ir.constant(0);
    const all = tests.reduce((a, b) => this.words.or(a, b));
    return this.ir.vector("v128.any_true", all);
  }

  private normal(a: Value): Value {
    notDenormal.add(a);
    return a;
  }

  private like(a: Value, result: Value): Value {
    return notDenormal.has(a) ? this.normal(result) : result;
  }

  private checkOperands(...operands: Value[]): void {
    for (const operand of operands) if (!notDenormal.has(operand)) this.mayBeDenormal.add(operand);
  }

  /** A tiny sum is exact, and so is denormal or a true zero. */
  private checkSum(sum: Value, a: Value, b: Value, rounding: Test): void {
    this.checkOperands(a, b, sum);
    this.checkFinite(sum, a, b);
    this.roundings.push(rounding);
  }

  /** An infinity that comes from an operand is no overflow. */
  private checkFinite(result: Value, ...operands: Value[]): void {
    const { words } = this;
    const quick = this.host("sub", result, result);
    const isInfinite = (a: Value): Value => words.equal(this.absolute(a), words.constant(INFINITY));
    const closer = (): Value => {
      const overflows = operands.reduce((rest, operand) => words.andNot(rest, isInfinite(operand)), quick);
      return words.or(overflows, this.isNaN(result));
    };
    this.exceptions.push({ quick, closer });
  }

  /** Whether `sum` is not exactly `a + b`. Taking the larger term from a sum is always exact. */
  private lacks(shape: "f32x4" | "f64x2", sum: Value, a: Value, b: Value): Value {
    const { ir } = this;
    const differs = (term: Value, other: Value): Value =>
      ir.vector(`${shape}.ne`, ir.vector(`${shape}.sub`, sum, term), other);
    return this.words.or(differs(a, b), differs(b, a));
  }

  private isNaN(a: Value): Value {
    return this.host("ne", a, a);
  }

  /** The least normal number counts, since a result may have been rounded up to it. */
  private isSmall(a: Value): Value {
    return this.host("ge", this.words.constant(LEAST_NORMAL), this.absolute(a));
  }

  private isOutside(a: Value, least: number, most: number): Value {
    const { words } = this;
    return words.greater(words.subtract(a, words.constant(least)), words.constant(most - least));
  }

  private scale(a: Value, power: number): Value {
    return power === 0 ? a : this.host("mul", a, this.words.constant(twoTo(power)));
  }

  private toDoubles(a: Value): Value[] {
    const upper = this.words.wider.permute(a, a, () => 1);
    return [a, upper].map((half) => this.ir.vector("f64x2.promote_low_f32x4", half));
  }
}
