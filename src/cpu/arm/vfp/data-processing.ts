// Floating-point data-processing instructions and conversions.
import type { Value } from "../../../engine/ir/node.js";
import { Rounding } from "../../float/rounding.js";
import type { Semantics, SemanticsTable } from "../context.js";
import { NONE } from "../../../encoding/arm/instruction.js";
import { whenEnabled } from "./access.js";
import { FloatOperations } from "./operations.js";
import { readRegister, writeRegister } from "./registers.js";

function unary(operate: (float: FloatOperations, m: Value) => Value): Semantics {
  return ({ ir }, { d, m, double }) => {
    writeRegister(ir, d, operate(new FloatOperations(ir), readRegister(ir, double === 1, m)));
  };
}

/** `d` is the destination's old value. */
function binary(operate: (float: FloatOperations, n: Value, m: Value, d: Value) => Value): Semantics {
  return ({ ir }, { d, n, m, double }) => {
    const read = (register: number): Value => readRegister(ir, double === 1, register);
    writeRegister(ir, d, operate(new FloatOperations(ir), read(n), read(m), read(d)));
  };
}

function compare(quietIsInvalid: boolean): Semantics {
  return ({ ir }, { d, m, double }) => {
    const zero = double ? ir.constant64(0) : ir.constant(0);
    const second = m === NONE ? zero : readRegister(ir, double === 1, m);
    new FloatOperations(ir).compare(readRegister(ir, double === 1, d), second, quietIsInvalid);
  };
}

function toInteger(truncates: boolean): Semantics {
  return ({ ir }, { d, m, double, signed }) => {
    const integer = { bits: 32, signed: signed === 1, fractionBits: 0 };
    const result = new FloatOperations(ir).toFixed(readRegister(ir, double === 1, m), integer, truncates);
    writeRegister(ir, d, ir.narrow(result));
  };
}

const ARITHMETIC: SemanticsTable = {
  vmov: unary((_float, m) => m),
  vabs: unary((float, m) => float.absolute(m)),
  vneg: unary((float, m) => float.negate(m)),
  vsqrt: unary((float, m) => float.squareRoot(m)),

  vadd: binary((float, n, m) => float.add(n, m)),
  vsub: binary((float, n, m) => float.add(n, m, true)),
  vmul: binary((float, n, m) => float.multiply(n, m)),
  vdiv: binary((float, n, m) => float.divide(n, m)),
  vnmul: binary((float, n, m) => float.negate(float.multiply(n, m))),
  vmla: binary((float, n, m, d) => float.add(d, float.multiply(n, m))),
  vmls: binary((float, n, m, d) => float.add(d, float.negate(float.multiply(n, m)))),
  vnmls: binary((float, n, m, d) => float.add(float.negate(d), float.multiply(n, m))),
  vnmla: binary((float, n, m, d) => float.add(float.negate(d), float.negate(float.multiply(n, m)))),
  vfma: binary((float, n, m, d) => float.multiplyAdd(d, n, m)),
  vfms: binary((float, n, m, d) => float.multiplyAdd(d, float.negate(n), m)),
  vfnms: binary((float, n, m, d) => float.multiplyAdd(float.negate(d), n, m)),
  vfnma: binary((float, n, m, d) => float.multiplyAdd(float.negate(d), float.negate(n), m)),

  /** The manual's VFPExpandImm. */
  vmovImmediate({ ir }, { d, imm, double }) {
    const exponent = imm & 0x40 ? (double ? 0x3fc00000 : 0x3e000000) : 0x40000000;
    const top = ((imm & 0x80) << 24) | exponent | ((imm & 0x3f) << (double ? 16 : 19));
    writeRegister(ir, d, double ? ir.constantPair(0, top) : ir.constant(top));
  },
};

const ALWAYS_SCALAR: SemanticsTable = {
  vcmp: compare(false),
  vcmpe: compare(true),

  vcvtPrecision: unary((float, m) => float.changePrecision(m)),
  vcvtFromHalf({ ir }, { d, m, amount }) {
    writeRegister(ir, d, new FloatOperations(ir).convertHalf(ir.shiftRight(readRegister(ir, false, m), amount), false));
  },
  vcvtToHalf({ ir }, { d, m, amount }) {
    const half = new FloatOperations(ir).convertHalf(readRegister(ir, false, m), true);
    writeRegister(ir, d, ir.or(ir.and(readRegister(ir, false, d), ~(0xffff << amount)), ir.shiftLeft(half, amount)));
  },

  vcvtToInteger: toInteger(true),
  vcvtrToInteger: toInteger(false),
  vcvtFromInteger({ ir }, { d, m, double, signed }) {
    const integer = readRegister(ir, false, m);
    const units = signed ? ir.widenSigned(integer) : ir.widen(integer);
    writeRegister(ir, d, new FloatOperations(ir).fromFixed(units, 0, double === 1));
  },
  vcvtToFixed({ ir }, { d, imm, amount, double, signed }) {
    const fixed = { bits: amount, signed: signed === 1, fractionBits: imm };
    const result = new FloatOperations(ir).toFixed(readRegister(ir, double === 1, d), fixed, true);
    writeRegister(ir, d, double ? result : ir.narrow(result));
  },
  vcvtFromFixed({ ir }, { d, imm, amount, double, signed }) {
    const register = ir.widen(readRegister(ir, double === 1, d));
    const units = signed ? ir.signExtend(register, amount) : ir.field(register, 0, amount);
    writeRegister(ir, d, new FloatOperations(ir).fromFixed(units, imm, double === 1, Rounding.Nearest));
  },
};

export const VFP_DATA_PROCESSING = { ...whenEnabled(ARITHMETIC, true), ...whenEnabled(ALWAYS_SCALAR, false) };
