/** The x87's loads, stores and moves, in every case. */
import { littleEndianBytes } from "../../../common/bytes.js";
import { Rounding } from "../../float/rounding.js";
import { Exception, Status } from "../float/state.js";
import { Flag } from "../state.js";
import { inUnits } from "./exact.js";
import { type Execution, memoryBitsOf } from "./execution.js";
import { Class, EXTENDED, finite, INDEFINITE, pack, type Real, REAL_FORMATS } from "./real.js";
import { LN_2, LOG10_2, LOG2_10, LOG2_E, ONE, PI } from "./transcendental.js";

export type X87Operation = (x: Execution) => void;

const SIGN = 1n << 79n;
const DECIMAL_DIGITS = 18;
/** What `fcmov` tests, by its opcode extension. */
const MOVE_CONDITIONS = [Flag.Carry, Flag.Zero, Flag.Carry | Flag.Zero, Flag.Parity];

function store(x: Execution, bits: bigint): void {
  const bytes = memoryBitsOf(x.row) / 8;
  if ((x.unmasked & ~Exception.Precision) === 0) return x.memory.write(littleEndianBytes(bits, bytes));
  x.memory.requireWritable(bytes);
  [x.flags, x.c1] = [x.flags & ~Exception.Precision, false];
}

/** ST(0) rounded to an integer, unless that is invalid. */
function integerWithin(x: Execution, least: bigint, most: bigint): bigint | undefined {
  const value = x.real(0);
  const integer = value.class <= Class.Finite ? inUnits(x.roundAt(value, 0), 0) : undefined;
  if (integer !== undefined && integer >= least && integer <= most) return integer;
  [x.flags, x.c1] = [(x.flags & Status.StackFault) | Exception.Invalid, false];
  return undefined;
}

const storeInteger: X87Operation = (x) => {
  const limit = 1n << BigInt(memoryBitsOf(x.row) - 1);
  store(x, integerWithin(x, -limit, limit - 1n) ?? limit);
};

/** It is rounded as the control word says, but raises no exception for that. */
function constant(value: Real): X87Operation {
  return (x) => {
    const rounded = x.round(value);
    [x.flags, x.c1] = [0, false];
    x.push(rounded);
  };
}

function changeSign(change: (bits: bigint) => bigint): X87Operation {
  return (x) => x.setBits(0, x.isEmpty(0) ? x.bits(0) : change(x.bits(0)));
}

export const TRANSFERS: Readonly<Record<string, X87Operation>> = {
  fld(x) {
    const bits = memoryBitsOf(x.row);
    if (bits === 0 || bits === 80) return x.pushBits(bits === 0 ? x.bits(x.register) : x.load());
    const value = x.source();
    x.push(x.propagate(value) ?? value);
    // A denormal is loaded even if its exception is unmasked.
    if (value.isDenormal && x.flags === 0) x.flags = Exception.Denormal;
  },

  fst(x) {
    const bits = memoryBitsOf(x.row);
    if (bits === 0) return x.setBits(x.register, x.bits(0));
    if (bits === 80) return store(x, x.bits(0));
    const value = x.real(0);
    store(x, pack(x.propagate(value) ?? x.round(value, REAL_FORMATS[bits]), REAL_FORMATS[bits]));
  },

  /** The undocumented `fstp` at D9 D8 raises no stack underflow. */
  fstIfFull(x) {
    if (!x.isEmpty(0)) x.setBits(x.register, x.bits(0));
  },

  fist: storeInteger,

  fistt(x) {
    x.rounding = Rounding.TowardsZero;
    storeInteger(x);
  },

  fbld(x) {
    const bits = x.load();
    let value = 0n;
    for (let digit = DECIMAL_DIGITS - 1; digit >= 0; digit--) value = 10n * value + ((bits >> BigInt(4 * digit)) & 15n);
    x.push(finite((bits & SIGN) !== 0n, value, 0));
  },

  fbst(x) {
    const most = 10n ** BigInt(DECIMAL_DIGITS) - 1n;
    const integer = integerWithin(x, -most, most);
    if (integer === undefined) return store(x, pack(INDEFINITE, EXTENDED));
    store(x, BigInt(`0x${integer < 0n ? -integer : integer}`) | (x.bits(0) & SIGN));
  },

  fxch(x) {
    const [top, other] = [x.bits(0), x.bits(x.register)];
    x.setBits(0, other);
    x.setBits(x.register, top);
  },

  fcmov(x) {
    const { opcode, modrmValue } = x.row;
    const holds = ((x.cpu.registers.flags & MOVE_CONDITIONS[modrmValue >> 3]) === 0) === ((opcode & 1) === 1);
    const [top, other] = [x.bits(0), x.bits(x.register)];
    x.setBits(0, x.flags !== 0 ? pack(INDEFINITE, EXTENDED) : holds ? other : top);
    if (x.flags === 0) x.keepC1();
  },

  fchs: changeSign((bits) => bits ^ SIGN),
  fabs: changeSign((bits) => bits & ~SIGN),
  fldz: (x) => x.pushBits(0n),
  fld1: constant(ONE),
  fldpi: constant(PI),
  fldl2t: constant(LOG2_10),
  fldl2e: constant(LOG2_E),
  fldlg2: constant(LOG10_2),
  fldln2: constant(LN_2),
  ffree: (x) => x.free(x.register),
  fincstp: (x) => x.moveTop(1),
  fdecstp: (x) => x.moveTop(-1),
  fnop: (x) => x.keepC1(),
};
