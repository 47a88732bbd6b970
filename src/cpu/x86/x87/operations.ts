/** The x87's arithmetic and comparisons, in every case. */
import { Exception, Status } from "../float/state.js";
import { Flag } from "../state.js";
import * as arithmetic from "./arithmetic.js";
import type { Calculation } from "./calculation.js";
import type { Execution } from "./execution.js";
import { Class, EXTENDED, INDEFINITE, type Real, special, unpack } from "./real.js";
import * as transcendental from "./transcendental.js";
import type { X87Operation } from "./transfers.js";

type Unary = (calculation: Calculation, a: Real) => Real;

const UNORDERED = Status.C3 | Status.C2 | Status.C0;
/** What `fxam` gives, by Class. */
const CLASS_CONDITIONS = [Status.C3, Status.C2, Status.C2 | Status.C0, Status.C0, 0];

function binary(compute: arithmetic.Binary, isReversed = false): X87Operation {
  return (x) => {
    const [b, a] = [x.source(), x.real(x.indexOf(0))];
    const result = x.operate(a, b, () => (isReversed ? compute(x, b, a) : compute(x, a, b)));
    x.set(x.indexOf(0), result);
  };
}

/** Its operands are ST(0) and ST(1). */
function ofTopTwo(compute: arithmetic.Binary, destination: number): X87Operation {
  return (x) => {
    const [a, b] = [x.real(0), x.real(1)];
    const result = x.operate(a, b, () => compute(x, a, b));
    x.set(destination, result);
  };
}

function ofTop(x: Execution, compute: Unary): Real {
  const a = x.real(0);
  return x.operate(a, a, () => compute(x, a));
}

function unary(compute: Unary): X87Operation {
  return (x) => x.set(0, ofTop(x, compute));
}

/** It replaces ST(0) by one result and pushes another, unless the first is a NaN, which is then pushed too. */
function twoResults(first: Unary, second: Unary): X87Operation {
  return (x) => {
    const a = x.real(0);
    const replaced = x.overflows() ? INDEFINITE : ofTop(x, first);
    const pushed = replaced.class === Class.NaN ? replaced : second(x, a);
    x.set(0, replaced);
    x.push(pushed);
  };
}

/** An angle of 2^63 or more is left as it is, with C2 set. */
function trigonometric(operation: X87Operation, pushes: boolean): X87Operation {
  return (x) => {
    const isInRange = transcendental.isInTrigonometricRange(x.real(0)) || (pushes && !x.isEmpty(-1));
    x.setConditions(isInRange ? 0 : Status.C2, Status.C2);
    if (isInRange) operation(x);
  };
}

function remainder(toNearest: boolean): X87Operation {
  return (x) => {
    let conditions = 0;
    const compute: arithmetic.Binary = (_, a, b) => {
      if (a.class === Class.Infinity || b.class === Class.Zero) return x.invalid();
      if (a.class === Class.Zero || b.class === Class.Infinity) return a;
      const step = arithmetic.partialRemainder(a, b, toNearest);
      conditions = step.conditions;
      return x.round(step.remainder);
    };
    ofTopTwo(compute, 0)(x);
    const hasQuotient = !x.isAbandoned && unpack(x.contents(0), EXTENDED).class !== Class.NaN;
    x.setConditions(hasQuotient ? conditions : 0, hasQuotient ? Status.Conditions : Status.C2);
  };
}

/** The condition codes for ST(0) against `b`. Only the unordered comparisons accept a quiet NaN. */
function compare(x: Execution, b: Real, isUnordered: boolean): number {
  const a = x.real(0);
  if (x.propagate(a, b)) {
    if (!isUnordered) x.flags |= Exception.Invalid;
    return UNORDERED;
  }
  if (a.isDenormal || b.isDenormal) x.flags |= Exception.Denormal;
  return [Status.C0, Status.C3, 0][arithmetic.order(a, b) + 1];
}

/** C0, C2 and C3 lie eight bits above CF, PF and ZF. */
function compareToFlags(isUnordered: boolean): X87Operation {
  return (x) => {
    const { registers } = x.cpu;
    registers.flags = (registers.flags & ~Flag.Status) | (compare(x, x.source(), isUnordered) >> 8);
  };
}

export const OPERATIONS: Readonly<Record<string, X87Operation>> = {
  fadd: binary(arithmetic.add),
  fsub: binary(arithmetic.subtract),
  fsubr: binary(arithmetic.subtract, true),
  fmul: binary(arithmetic.multiply),
  fdiv: binary(arithmetic.divide),
  fdivr: binary(arithmetic.divide, true),
  fsqrt: unary(arithmetic.squareRoot),
  frndint: unary(arithmetic.roundToInteger),
  fscale: ofTopTwo(arithmetic.scale, 0),
  fxtract: twoResults(arithmetic.exponentOf, (_, a) => arithmetic.significandOf(a)),
  fprem: remainder(false),
  fprem1: remainder(true),

  fcom: (x) => x.setConditions(compare(x, x.source(), false)),
  fucom: (x) => x.setConditions(compare(x, x.source(), true)),
  ftst: (x) => x.setConditions(compare(x, special(Class.Zero, false), false)),
  fcomi: compareToFlags(false),
  fucomi: compareToFlags(true),

  fxam(x) {
    const value = unpack(x.contents(0), EXTENDED);
    const kind = value.isDenormal ? Status.C3 | Status.C2 : CLASS_CONDITIONS[value.class];
    x.setConditions((x.isEmpty(0) ? Status.C3 | Status.C0 : kind) | (value.negative ? Status.C1 : 0));
  },

  fsin: trigonometric(unary(transcendental.sine), false),
  fcos: trigonometric(unary(transcendental.cosine), false),
  fsincos: trigonometric(twoResults(transcendental.sine, transcendental.cosine), true),
  fptan: trigonometric(
    twoResults(transcendental.tangent, () => transcendental.ONE),
    true,
  ),
  f2xm1: unary(transcendental.powerOfTwoLessOne),
  fpatan: ofTopTwo(transcendental.arctangent, 1),
  fyl2x: ofTopTwo(transcendental.logarithm, 1),
  fyl2xp1: ofTopTwo(transcendental.logarithmOfSuccessor, 1),
};
