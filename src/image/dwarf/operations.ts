// The operations of DWARF expressions.
import { MalformedData } from "../byte-reader.js";

/** Table 7.9, and GNU's forerunners of some codes. */
// prettier-ignore
export const enum Op {
  Address = 0x03, Dereference = 0x06, Constant1 = 0x08, Constant8Signed = 0x0f, ConstantUnsigned, ConstantSigned,
  Duplicate, Drop, Over, Pick, Swap, Rotate, Absolute = 0x19, And, Divide, Minus, Modulo, Multiply, Negate, Not, Or, Plus,
  PlusConstant, ShiftLeft, ShiftRight, ShiftRightArithmetic, Xor, Branch, Equal, GreaterOrEqual, Greater, LessOrEqual,
  Less, NotEqual, Skip, Literal0, Register0 = 0x50, BaseRegister0 = 0x70, Register = 0x90, FrameBase, BaseRegister, Piece,
  DereferenceSize, Nop = 0x96, FrameAddress = 0x9c, BitPiece, ImplicitValue, StackValue, ImplicitPointer, AddressIndex,
  ConstantIndex, EntryValue, TypedConstant, TypedRegister, TypedDereference, Convert = 0xa8, Reinterpret,
  GnuUninitialised = 0xf0, GnuParameterReference = 0xfa,
}
export const GNU_CODES: Readonly<Record<number, Op | undefined>> = {
  0xf2: Op.ImplicitPointer,
  0xf3: Op.EntryValue,
  0xf4: Op.TypedConstant,
  0xf5: Op.TypedRegister,
  0xf6: Op.TypedDereference,
  0xf7: Op.Convert,
  0xf9: Op.Reinterpret,
};

type Operator = (left: bigint, right: bigint) => bigint | boolean;
const shiftCount = (count: bigint): bigint => (count < 0n || count > 128n ? 128n : count);
/** With whether each takes an operand that has no type as signed. */
export const OPERATORS: Readonly<Record<number, readonly [signed: boolean, Operator] | undefined>> = {
  [Op.And]: [false, (left, right) => left & right],
  [Op.Or]: [false, (left, right) => left | right],
  [Op.Xor]: [false, (left, right) => left ^ right],
  [Op.Plus]: [false, (left, right) => left + right],
  [Op.Minus]: [false, (left, right) => left - right],
  [Op.Multiply]: [false, (left, right) => left * right],
  [Op.Divide]: [true, (left, right) => left / known(right || undefined)],
  [Op.Modulo]: [false, (left, right) => left % known(right || undefined)],
  [Op.ShiftLeft]: [false, (left, right) => left << shiftCount(right)],
  [Op.ShiftRight]: [false, (left, right) => left >> shiftCount(right)],
  [Op.ShiftRightArithmetic]: [true, (left, right) => left >> shiftCount(right)],
  [Op.Equal]: [true, (left, right) => left === right],
  [Op.NotEqual]: [true, (left, right) => left !== right],
  [Op.Less]: [true, (left, right) => left < right],
  [Op.LessOrEqual]: [true, (left, right) => left <= right],
  [Op.Greater]: [true, (left, right) => left > right],
  [Op.GreaterOrEqual]: [true, (left, right) => left >= right],
};
export const FLOAT_OPERATORS: Readonly<Record<number, ((left: number, right: number) => number) | undefined>> = {
  [Op.Plus]: (left, right) => left + right,
  [Op.Minus]: (left, right) => left - right,
  [Op.Multiply]: (left, right) => left * right,
  [Op.Divide]: (left, right) => left / right,
};

export function known<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new MalformedData("it needs a value that is not known");
  return value;
}
