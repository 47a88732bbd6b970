// Floating-point operations on one value, in IR, by their mnemonics. Values are bit patterns.
import type { Core } from "../../../engine/core.js";
import { defineHelper, type Helper, Role } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import { FloatOperator } from "../../../engine/ir/floats.js";
import type { Value } from "../../../engine/ir/node.js";
import { convert } from "../../arm/vfp/exact.js";
import { ALTERNATIVE_HALF } from "../../arm/vfp/formats.js";
import { FloatOperations } from "../../arm/vfp/operations.js";
import { FPSCR, Fpscr, FPSCR_FLAGS, OPERANDS, Order, RESULT } from "../../arm/vfp/state.js";
import { DOUBLE, type Format, HALF, SINGLE } from "../../float/formats.js";
import { Rounding } from "../../float/rounding.js";
import * as exact from "./exact.js";

function formatOf(words: Int32Array, size: number): Format {
  return size === 3 ? DOUBLE : size === 2 ? SINGLE : words[FPSCR] & Fpscr.AlternativeHalf ? ALTERNATIVE_HALF : HALF;
}

function helper(operate: (words: Int32Array, format: Format, b: number, c: number) => void): Helper {
  return defineHelper<{ readonly engine: Core }>(({ engine: { state } }, size, b, c) => {
    operate(state.words, formatOf(state.words, size), b, c);
  }, Role.Pure);
}

const EXTREME = helper(exact.extreme);
const MULTIPLY_EXTENDED = helper(exact.multiplyExtended);
const STEP = helper(exact.step);
const ROUND = helper(exact.roundToIntegral);
const TO_FIXED = helper(exact.toFixed);
const FROM_FIXED = helper(exact.fromFixed);
const NARROW_TO_ODD = helper(exact.narrowToOdd);
const CONVERT = helper((words, from, size) => convert(words, from, formatOf(words, size)));
const ESTIMATES: Readonly<Record<string, Helper | undefined>> = {
  frecpe: helper(exact.reciprocalEstimate),
  frsqrte: helper(exact.reciprocalRootEstimate),
  frecpx: helper(exact.reciprocalExponent),
};

/** By the letter in a mnemonic. */
const ROUNDINGS: Readonly<Record<string, number>> = {
  n: Rounding.Nearest,
  p: Rounding.Up,
  m: Rounding.Down,
  z: Rounding.TowardsZero,
  a: exact.TIES_AWAY,
  i: exact.BY_FPCR,
  x: exact.BY_FPCR,
};

const sizeOf = (value: Value): number => (value.wide ? 3 : 2);

export class ScalarFloat {
  readonly basic: FloatOperations;

  constructor(private readonly ir: IrBuilder) {
    this.basic = new FloatOperations(ir);
  }

  /** `d` is the destination's old value. */
  binary(name: string, n: Value, m: Value, d: () => Value): Value {
    const { basic } = this;
    switch (name) {
      case "fadd":
      case "fsub":
        return basic.add(n, m, name === "fsub");
      case "fabd":
        return basic.absolute(basic.add(n, m, true));
      case "fmul":
        return basic.multiply(n, m);
      case "fnmul":
        return basic.negate(basic.multiply(n, m));
      case "fdiv":
        return basic.divide(n, m);
      case "fmla":
      case "fmls":
        return basic.multiplyAdd(d(), name === "fmls" ? basic.negate(n) : n, m);
      case "fmulx":
        return this.exactly(MULTIPLY_EXTENDED, [n, m]);
      case "frecps":
      case "frsqrts":
        return this.exactly(STEP, [basic.negate(n), m], Number(name === "frsqrts"));
      case "fcmle":
      case "fcmlt":
        return this.mask(name === "fcmle" ? "ge" : "gt", m, n);
      case "facge":
      case "facgt":
        return this.mask(name.slice(3), basic.absolute(n), basic.absolute(m));
      default:
        if (name.startsWith("fcm")) return this.mask(name.slice(3), n, m);
        return this.exactly(EXTREME, [n, m], Number(name.startsWith("fmax")), Number(name.endsWith("nm")));
    }
  }

  unary(name: string, n: Value, fractionBits: number): Value {
    const { basic } = this;
    if (name === "fmov") return n;
    if (name === "fabs") return basic.absolute(n);
    if (name === "fneg") return basic.negate(n);
    if (name === "fsqrt") return basic.squareRoot(n);
    if (name.startsWith("frint")) return this.exactly(ROUND, [n], ROUNDINGS[name[5]], Number(name === "frintx"));
    if (name.startsWith("fcvt")) return this.toFixed(name, n, n.wide, fractionBits);
    const estimate = ESTIMATES[name];
    return estimate === undefined ? this.fromFixed(name, n, n.wide, fractionBits) : this.exactly(estimate, [n]);
  }

  /** Gives N, Z, C and V in bits 3:0. */
  compare(n: Value, m: Value, quietIsInvalid: boolean): Value {
    this.basic.compare(n, m, quietIsInvalid);
    return this.ir.shiftRight(this.ir.get(FPSCR_FLAGS), 28);
  }

  /** For FCVTZS and its relatives. */
  toFixed(name: string, n: Value, wide: boolean, fractionBits: number): Value {
    const { ir } = this;
    const [signed, mode] = [name[5] === "s", ROUNDINGS[name[4]]];
    const truncates = mode === Rounding.TowardsZero;
    if (truncates && !wide) return ir.narrow(this.basic.toFixed(n, { bits: 32, signed, fractionBits }, true));
    const otherwise = (): void =>
      this.call(TO_FIXED, sizeOf(n), [n], exact.fixedType(wide ? 64 : 32, signed, fractionBits), mode);
    if (!truncates || fractionBits > 0) otherwise();
    else {
      // The host converts sizes from 1 up to 2 to the 63. An unsigned one must be positive.
      const double = n.wide ? n : ir.float(FloatOperator.Promote, n);
      const field = ir.narrow(ir.shiftRight(signed ? this.basic.absolute(double) : double, DOUBLE.fractionBits));
      const fits = ir.lessUnsigned(ir.subtract(field, DOUBLE.bias), 63);
      const result = ir.float(FloatOperator.Truncate, ir.select(fits, double, 0));
      const isKnown = ir.or(
        ir.equal(ir.float(FloatOperator.Convert, result), double),
        ir.and(ir.get(FPSCR), Fpscr.Inexact),
      );
      ir.set(RESULT, result);
      ir.when(ir.isZero(ir.select(fits, isKnown, ir.isZero(n))), otherwise);
    }
    return this.result(wide);
  }

  /** For SCVTF and UCVTF. A double holds any integer of up to 53 bits. */
  fromFixed(name: string, n: Value, double: boolean, fractionBits: number): Value {
    const { ir, basic } = this;
    const signed = name === "scvtf";
    if (!n.wide) return basic.fromFixed(signed ? ir.widenSigned(n) : ir.widen(n), fractionBits, double);
    const fits = ir.lessUnsigned(ir.add(n, signed ? 2 ** 52 : 0), 2 ** 53);
    ir.set(RESULT, ir.widen(basic.fromFixed(ir.select(fits, n, 0), fractionBits, double)));
    ir.when(ir.isZero(fits), () =>
      this.call(FROM_FIXED, double ? 3 : 2, [n], exact.fixedType(64, signed, fractionBits)),
    );
    return this.result(double);
  }

  /** Between the formats of two sizes. */
  convert(n: Value, from: number, to: number, toOdd = false): Value {
    if (from > 1 && to > 1 && !toOdd) return this.basic.changePrecision(n);
    this.call(toOdd ? NARROW_TO_ODD : CONVERT, from, [n], to);
    return this.result(to === 3);
  }

  /** All ones if the relation holds, else zeros. */
  private mask(relation: string, n: Value, m: Value): Value {
    const { ir } = this;
    const flags = this.compare(n, m, relation !== "eq");
    const [isEqual, isGreater] = [Order.Equal, Order.Greater].map((order) => ir.equal(flags, order >>> 28));
    const holds = relation === "eq" ? isEqual : relation === "gt" ? isGreater : ir.or(isEqual, isGreater);
    return ir.negate(n.wide ? ir.widen(holds) : holds);
  }

  private call(operation: Helper, size: number, operands: readonly Value[], b = 0, c = 0): void {
    const { ir } = this;
    operands.forEach((operand, place) => ir.set(OPERANDS[place], ir.widen(operand)));
    ir.call(operation, size, b, c);
  }

  private exactly(operation: Helper, operands: readonly Value[], b = 0, c = 0): Value {
    this.call(operation, sizeOf(operands[0]), operands, b, c);
    return this.result(operands[0].wide);
  }

  private result(wide: boolean): Value {
    const result = this.ir.get(RESULT);
    return wide ? result : this.ir.narrow(result);
  }
}
