// The IR's pure operators are WebAssembly's, under WebAssembly's opcodes, so both back ends share their definition.

/** The 32-bit forms. `widen` gives the 64-bit form. */
export const enum Operator {
  IsZero = 0x45,
  Equal = 0x46,
  NotEqual = 0x47,
  LessSigned = 0x48,
  LessUnsigned = 0x49,
  GreaterSigned = 0x4a,
  GreaterUnsigned = 0x4b,
  AtMostSigned = 0x4c,
  AtMostUnsigned = 0x4d,
  AtLeastSigned = 0x4e,
  AtLeastUnsigned = 0x4f,
  LeadingZeros = 0x67,
  TrailingZeros = 0x68,
  CountOnes = 0x69,
  Add = 0x6a,
  Subtract = 0x6b,
  Multiply = 0x6c,
  DivideSigned = 0x6d,
  DivideUnsigned = 0x6e,
  And = 0x71,
  Or = 0x72,
  Xor = 0x73,
  ShiftLeft = 0x74,
  ShiftRightSigned = 0x75,
  ShiftRight = 0x76,
  RotateLeft = 0x77,
  RotateRight = 0x78,
  Narrow = 0xa7,
  WidenSigned = 0xac,
  Widen = 0xad,
  SignExtend8 = 0xc0,
  SignExtend16 = 0xc1,
}

/** The opcode of an operator on 64-bit operands. */
export function widen(operator: Operator): number {
  if (operator <= Operator.AtLeastUnsigned) return operator + 0x0b;
  return operator <= Operator.RotateRight ? operator + 0x12 : operator + 2;
}

export interface Signature {
  readonly opcode: number;
  readonly operands: 1 | 2;
  readonly wideOperands: boolean;
  readonly wideResult: boolean;
  /** For floating point: the opcodes that make a number of each operand's bits, and bits of the result. */
  readonly fromBits?: number;
  readonly toBits?: number;
}

/** Every integer opcode that the builder can emit. */
export function signatures(): Signature[] {
  const bothWidths = (first: Operator, last: Operator, operands: 1 | 2, isTest: boolean): Signature[] =>
    Array.from({ length: last - first + 1 }, (_, index) => [
      { opcode: first + index, operands, wideOperands: false, wideResult: false },
      { opcode: widen(first + index), operands, wideOperands: true, wideResult: !isTest },
    ]).flat();
  return [
    ...bothWidths(Operator.IsZero, Operator.IsZero, 1, true),
    ...bothWidths(Operator.Equal, Operator.AtLeastUnsigned, 2, true),
    ...bothWidths(Operator.LeadingZeros, Operator.CountOnes, 1, false),
    ...bothWidths(Operator.Add, Operator.DivideUnsigned, 2, false),
    ...bothWidths(Operator.And, Operator.RotateRight, 2, false),
    ...bothWidths(Operator.SignExtend8, Operator.SignExtend16, 1, false),
    { opcode: Operator.Narrow, operands: 1, wideOperands: true, wideResult: false },
    { opcode: Operator.WidenSigned, operands: 1, wideOperands: false, wideResult: true },
    { opcode: Operator.Widen, operands: 1, wideOperands: false, wideResult: true },
  ];
}

/** The result of a 32-bit operator on two constants, where that is worth knowing early. */
export function fold(operator: Operator, a: number, b: number): number | undefined {
  switch (operator) {
    case Operator.Add:
      return a + b;
    case Operator.Subtract:
      return a - b;
    case Operator.And:
      return a & b;
    case Operator.Or:
      return a | b;
    case Operator.Xor:
      return a ^ b;
    case Operator.ShiftLeft:
      return a << b;
    case Operator.ShiftRight:
      return a >>> b;
    case Operator.ShiftRightSigned:
      return a >> b;
    case Operator.Equal:
      return Number(a === b);
    case Operator.NotEqual:
      return Number(a !== b);
    default:
      return undefined;
  }
}

/** Whether `x operator constant` is x. */
export function isIdentity(operator: Operator, constant: number): boolean {
  if (operator === Operator.And) return constant === -1;
  if (operator === Operator.Add || operator === Operator.Subtract) return constant === 0;
  return constant === 0 && operator >= Operator.Or && operator <= Operator.RotateRight;
}
