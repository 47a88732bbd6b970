/** SSE's conversions between singles, doubles and integers. */
import { FloatOperator } from "../../../engine/ir/floats.js";
import type { Value } from "../../../engine/ir/node.js";
import { SINGLE, twoTo } from "../../float/formats.js";
import { CHANGE_PRECISION, Conversion, FROM_INTEGER, TO_INTEGER } from "./exact.js";
import { FloatLanes } from "./float-lanes.js";
import type { SimdContext, SimdSemantics } from "./operands.js";

const LARGEST_SINGLE = twoTo(128) - twoTo(104);

/** A conversion from or to an MMX register enters MMX's state even if it then raises #XM. */
function sourceOf(s: SimdContext): Value {
  const source = s.read(1);
  if (s.ir.stepping && s.usesMmx) s.enterMmx();
  return source;
}

/** The upper half is zero. */
function demote(doubles: FloatLanes, a: Value): Value {
  const { ir } = doubles;
  const size = doubles.host("abs", a);
  const isAbove = doubles.host("ge", size, doubles.constant(twoTo(1 - SINGLE.bias)));
  const isBelow = doubles.host("le", size, doubles.constant(LARGEST_SINGLE));
  doubles.require(doubles.or(doubles.and(isAbove, isBelow), doubles.isZero(a)));
  const result = ir.vector("f32x4.demote_f64x2_zero", a);
  doubles.requireExact(() => doubles.host("eq", ir.vector("f64x2.promote_low_f32x4", result), a));
  return result;
}

function changePrecision(from: 32 | 64, count: number): SimdSemantics {
  return (s) => {
    const lanes = new FloatLanes(s.ir, from, count);
    const result = lanes.compute(CHANGE_PRECISION, 0, [s.read(1)], (a) => {
      if (from === 64) return demote(lanes, a);
      lanes.require(lanes.isOrdinary(a));
      return s.ir.vector("f64x2.promote_low_f32x4", a);
    });
    if (count === 1) s.merge(from === 64 ? 32 : 64, result);
    else s.write(0, result);
  };
}

function fromGeneralRegister(bits: 32 | 64): SimdSemantics {
  return (s) => {
    const { ir } = s;
    const integer = s.c.read(1);
    const [lanes, doubles] = [new FloatLanes(ir, bits, 1), new FloatLanes(ir, 64, 1)];
    const wide = ir.widenSigned(integer);
    if (ir.stepping) return s.merge(bits, lanes.exact(FROM_INTEGER, Conversion.WideInteger, [ir.splat(64, wide)]));
    if (integer.wide) {
      // A single would be rounded twice.
      const mayRound = bits === 64 ? lanes.mayBeInexact() : 0;
      ir.aloneIf(ir.greaterUnsigned(ir.notEqual(ir.signExtend(wide, 54), wide), mayRound));
    }
    const double = ir.splat(64, ir.float(FloatOperator.Convert, wide));
    s.merge(bits, bits === 64 ? double : demote(doubles, double));
  };
}

function singlesFromIntegers(s: SimdContext, count: number): Value {
  const lanes = new FloatLanes(s.ir, 32, count);
  return lanes.compute(FROM_INTEGER, 0, [sourceOf(s)], (a) => {
    const result = s.ir.vector("f32x4.convert_i32x4_s", a);
    lanes.requireExact(() => lanes.host("lt", lanes.host("abs", result), lanes.constant(twoTo(24))));
    return result;
  });
}

const doublesFromIntegers: SimdSemantics = (s) => s.write(0, s.ir.vector("f64x2.convert_low_i32x4_s", s.read(1)));

function toIntegers(bits: 32 | 64, count: number, truncates: boolean): SimdSemantics {
  return (s) => {
    const { ir, c } = s;
    const lanes = new FloatLanes(ir, bits, count);
    const isWide = count === 1 && c.operands[0].size === 64;
    const option = (isWide ? Conversion.WideInteger : 0) | (truncates ? Conversion.Truncates : 0);
    const source = sourceOf(s);
    const rounded = (a: Value): Value => {
      const whole = (): Value => lanes.host(truncates ? "trunc" : "nearest", a);
      const value = truncates ? a : whole();
      lanes.require(lanes.host("lt", lanes.host("abs", value), lanes.constant(twoTo(isWide ? 63 : 31))));
      lanes.requireExact(() => lanes.host("eq", whole(), a), !truncates);
      return value;
    };
    if (count > 1) {
      const operator = bits === 64 ? "i32x4.trunc_sat_f64x2_s_zero" : "i32x4.trunc_sat_f32x4_s";
      return s.write(
        0,
        lanes.compute(TO_INTEGER, option, [source], (a) => ir.vector(operator, rounded(a))),
      );
    }
    if (ir.stepping) return c.write(0, ir.lane(lanes.exact(TO_INTEGER, option, [source]), 64, 0));
    const value = ir.lane(rounded(lanes.spread(source)), bits, 0);
    c.write(0, ir.float(FloatOperator.Truncate, bits === 64 ? value : ir.float(FloatOperator.Promote, value)));
  };
}

export const CONVERSIONS: Readonly<Record<string, SimdSemantics>> = {
  cvtps2pd: changePrecision(32, 2),
  cvtpd2ps: changePrecision(64, 2),
  cvtss2sd: changePrecision(32, 1),
  cvtsd2ss: changePrecision(64, 1),

  cvtsi2ss: fromGeneralRegister(32),
  cvtsi2sd: fromGeneralRegister(64),
  cvtdq2ps: (s) => s.write(0, singlesFromIntegers(s, 4)),
  cvtpi2ps: (s) => s.merge(64, singlesFromIntegers(s, 2)),
  cvtdq2pd: doublesFromIntegers,
  cvtpi2pd: doublesFromIntegers,

  cvtss2si: toIntegers(32, 1, false),
  cvtsd2si: toIntegers(64, 1, false),
  cvtps2pi: toIntegers(32, 2, false),
  cvtpd2pi: toIntegers(64, 2, false),
  cvtps2dq: toIntegers(32, 4, false),
  cvtpd2dq: toIntegers(64, 2, false),
  cvttss2si: toIntegers(32, 1, true),
  cvttsd2si: toIntegers(64, 1, true),
  cvttps2pi: toIntegers(32, 2, true),
  cvttpd2pi: toIntegers(64, 2, true),
  cvttps2dq: toIntegers(32, 4, true),
  cvttpd2dq: toIntegers(64, 2, true),
};
