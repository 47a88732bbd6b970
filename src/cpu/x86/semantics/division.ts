/** Division, which leaves the flags (all undefined) as they were. */
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import { Vector } from "../fault.js";
import { RAX, RDX } from "../../../encoding/x86/instruction.js";
import { signed } from "../sized.js";
import { setAccumulatorPair } from "./multiplication.js";

export const DIVISION_BY_ZERO = defineFault(Vector.DivideError, "division by zero");
const QUOTIENT_TOO_LARGE = defineFault(Vector.DivideError, "the quotient is too large for its register");

function finish(c: X86Context, dividend: Value, divisor: Value, quotient: Value): void {
  setAccumulatorPair(c, quotient, c.ir.subtract(dividend, c.ir.multiply(quotient, divisor)));
}

/** A dividend of at most 64 bits. */
function divideNarrow(c: X86Context, operand: Value, isSigned: boolean): void {
  const { ir, size } = c;
  const unsigned =
    size === 8
      ? ir.widen(c.register(RAX, 16))
      : ir.or(ir.shiftLeft(ir.widen(c.register(RDX)), size), ir.widen(c.register(RAX)));
  const dividend = isSigned ? ir.signExtend(unsigned, 2 * size) : unsigned;
  const divisor = isSigned ? ir.widenSigned(signed(ir, operand, size)) : ir.widen(operand);
  const quotient = isSigned ? ir.divideSigned(dividend, divisor) : ir.divideUnsigned(dividend, divisor);
  const fitted = isSigned ? ir.signExtend(quotient, size) : ir.field(quotient, 0, size);
  c.raiseIf(ir.notEqual(fitted, quotient), QUOTIENT_TOO_LARGE);
  finish(c, dividend, divisor, quotient);
}

/** The quotient of 128 bits by 64, where `high < divisor`: Knuth's algorithm D, with two digits of 32 bits. */
function longQuotient(ir: IrBuilder, high: Value, low: Value, divisor: Value): Value {
  const shift = ir.leadingZeros(divisor);
  const normal = ir.shiftLeft(divisor, shift);
  const [normalHigh, normalLow] = [ir.shiftRight(normal, 32), ir.field(normal, 0, 32)];
  const digits = ir.shiftLeft(low, shift);
  let rest = ir.or(ir.shiftLeft(high, shift), ir.shiftRight(ir.shiftRight(low, 1), ir.not(shift)));
  let quotient = ir.constant64(0);
  for (const next of [ir.shiftRight(digits, 32), ir.field(digits, 0, 32)]) {
    // The estimate from the divisor's upper digit is too large by at most two.
    const estimate = ir.divideUnsigned(rest, normalHigh);
    const owed = ir.multiply(estimate, normalLow);
    const available = ir.or(ir.shiftLeft(ir.subtract(rest, ir.multiply(estimate, normalHigh)), 32), next);
    const excess = ir.add(ir.greaterUnsigned(ir.subtract(owed, available), normal), 1);
    const digit = ir.subtract(estimate, ir.widen(ir.select(ir.greaterUnsigned(owed, available), excess, 0)));
    rest = ir.subtract(ir.or(ir.shiftLeft(rest, 32), next), ir.multiply(digit, normal));
    quotient = ir.or(ir.shiftLeft(quotient, 32), digit);
  }
  return quotient;
}

function signedLongQuotient(c: X86Context, high: Value, low: Value, divisor: Value): Value {
  const { ir } = c;
  const negateIf = (condition: Value, value: Value): Value => ir.select(condition, ir.negate(value), value);
  const [negativeDividend, negativeDivisor] = [ir.lessSigned(high, 0), ir.lessSigned(divisor, 0)];
  const highSize = ir.select(negativeDividend, ir.add(ir.not(high), ir.widen(ir.isZero(low))), high);
  const divisorSize = negateIf(negativeDivisor, divisor);
  const size = longQuotient(ir, highSize, negateIf(negativeDividend, low), divisorSize);
  const negative = ir.xor(negativeDividend, negativeDivisor);
  const largest = ir.add(ir.constant64(2n ** 63n - 1n), ir.widen(negative));
  c.raiseIf(ir.or(ir.atLeastUnsigned(highSize, divisorSize), ir.greaterUnsigned(size, largest)), QUOTIENT_TOO_LARGE);
  return negateIf(negative, size);
}

/** Compilers divide only 64 bits by 64, which takes one host division. */
function divideWide(c: X86Context, divisor: Value, isSigned: boolean): void {
  const { ir } = c;
  const [high, low] = [c.register(RDX), c.register(RAX)];
  const isShort = isSigned
    ? ir.and(ir.equal(high, ir.shiftRightSigned(low, 63)), ir.notEqual(divisor, -1))
    : ir.isZero(high);
  ir.when(ir.isZero(isShort), () => {
    if (!isSigned) c.raiseIf(ir.atLeastUnsigned(high, divisor), QUOTIENT_TOO_LARGE);
    finish(
      c,
      low,
      divisor,
      isSigned ? signedLongQuotient(c, high, low, divisor) : longQuotient(ir, high, low, divisor),
    );
  });
  ir.when(isShort, () => finish(c, low, divisor, ir[isSigned ? "divideSigned" : "divideUnsigned"](low, divisor)));
}

function divide(c: X86Context, isSigned: boolean): void {
  const divisor = c.read(0);
  c.raiseIf(c.ir.isZero(divisor), DIVISION_BY_ZERO);
  (c.size === 64 ? divideWide : divideNarrow)(c, divisor, isSigned);
}

export const DIVISION: Record<string, Semantics> = {
  div: (c) => divide(c, false),
  idiv: (c) => divide(c, true),
};
