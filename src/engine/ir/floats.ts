// WebAssembly's floating-point operators, under their opcodes. The IR keeps a number as the integer with its bits.
import type { Signature } from "./operators.js";

export const enum FloatOperator {
  Equal32 = 0x5b,
  Less32 = 0x5d,
  Equal64 = 0x61,
  Less64 = 0x63,
  SquareRoot32 = 0x91,
  Add32 = 0x92,
  Subtract32 = 0x93,
  Multiply32 = 0x94,
  Divide32 = 0x95,
  SquareRoot64 = 0x9f,
  Add64 = 0xa0,
  Subtract64 = 0xa1,
  Multiply64 = 0xa2,
  Divide64 = 0xa3,
  /** A double to a signed 64-bit integer, towards zero. It must fit. */
  Truncate = 0xb0,
  /** A double to a single. */
  Demote = 0xb6,
  /** A signed 64-bit integer to a double. */
  Convert = 0xb9,
  /** A single to a double. */
  Promote = 0xbb,
}

type Type = { readonly wide: boolean } & Pick<Signature, "fromBits" | "toBits">;

const SINGLE: Type = { wide: false, fromBits: 0xbe, toBits: 0xbc };
const DOUBLE: Type = { wide: true, fromBits: 0xbf, toBits: 0xbd };
const WORD: Type = { wide: false };
const LONG: Type = { wide: true };

function typed(operands: 1 | 2, from: Type, to: Type, ...opcodes: FloatOperator[]): [number, Signature][] {
  const types = { wideOperands: from.wide, wideResult: to.wide, fromBits: from.fromBits, toBits: to.toBits };
  return opcodes.map((opcode) => [opcode, { opcode, operands, ...types }]);
}

export const FLOAT_SIGNATURES: ReadonlyMap<number, Signature> = new Map([
  ...typed(2, SINGLE, WORD, FloatOperator.Equal32, FloatOperator.Less32),
  ...typed(2, DOUBLE, WORD, FloatOperator.Equal64, FloatOperator.Less64),
  ...typed(1, SINGLE, SINGLE, FloatOperator.SquareRoot32),
  ...typed(2, SINGLE, SINGLE, FloatOperator.Add32, FloatOperator.Subtract32),
  ...typed(2, SINGLE, SINGLE, FloatOperator.Multiply32, FloatOperator.Divide32),
  ...typed(1, DOUBLE, DOUBLE, FloatOperator.SquareRoot64),
  ...typed(2, DOUBLE, DOUBLE, FloatOperator.Add64, FloatOperator.Subtract64),
  ...typed(2, DOUBLE, DOUBLE, FloatOperator.Multiply64, FloatOperator.Divide64),
  ...typed(1, DOUBLE, LONG, FloatOperator.Truncate),
  ...typed(1, DOUBLE, SINGLE, FloatOperator.Demote),
  ...typed(1, LONG, DOUBLE, FloatOperator.Convert),
  ...typed(1, SINGLE, DOUBLE, FloatOperator.Promote),
]);
