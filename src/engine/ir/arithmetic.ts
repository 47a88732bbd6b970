import { FLOAT_SIGNATURES, type FloatOperator } from "./floats.js";
import { integerType, Kind, Node, operand, type Operand, Type, type Value } from "./node.js";
import { fold, isIdentity, Operator, type Signature, widen } from "./operators.js";

/**
 * The pure half of the IR builder. Both operands of an operator have one width, and so has its result, except that a
 * comparison gives a 32-bit 0 or 1. Shift and rotate counts are taken modulo the width, and may be of either width.
 */
export class Arithmetic {
  readonly nodes: Node[] = [];

  protected append(node: Node): Node {
    this.nodes.push(node);
    return node;
  }

  constant(value: number): Value {
    return new Node(Kind.Constant, Type.Word, undefined, undefined, undefined, value | 0, 0);
  }

  /** From a safe integer, which may be negative, or from a bigint. */
  constant64(value: number | bigint): Value {
    return typeof value === "number"
      ? this.constantPair(value, Math.floor(value / 2 ** 32))
      : this.constantPair(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  constantPair(low: number, high: number): Value {
    return new Node(Kind.Constant, Type.Long, undefined, undefined, undefined, low | 0, high | 0);
  }

  /** The value as a signed word, if it is a constant that fits one. */
  constantOf(value: Value): number | undefined {
    return value.kind === Kind.Constant && value.type !== Type.Vector && (!value.wide || value.y === value.x >> 31)
      ? value.x
      : undefined;
  }

  protected toValue(value: Operand, type: Type): Value {
    const made = typeof value !== "number" ? value : type === Type.Long ? this.constant64(value) : this.constant(value);
    if (made.type !== type) throw new TypeError(`expected a ${32 << type}-bit value`);
    return made;
  }

  private unary(operator: Operator, a: Value, wideResult = a.wide): Value {
    return this.append(
      new Node(Kind.Operate, integerType(wideResult), a, undefined, undefined, a.wide ? widen(operator) : operator, 0),
    );
  }

  private binary(operator: Operator, left: Operand, right: Operand): Value {
    const wide = typeof left === "number" ? typeof right !== "number" && right.wide : left.wide;
    const a = this.toValue(left, integerType(wide));
    const b = this.toValue(right, integerType(wide));
    const known = this.constantOf(b);
    if (known !== undefined) {
      if (isIdentity(operator, known)) return a;
      const folded = a.kind === Kind.Constant && !wide ? fold(operator, a.x, known) : undefined;
      if (folded !== undefined) return this.constant(folded);
    }
    const wideResult = wide && operator > Operator.AtLeastUnsigned;
    return this.append(
      new Node(Kind.Operate, integerType(wideResult), a, b, undefined, wide ? widen(operator) : operator, 0),
    );
  }

  private shift(operator: Operator, value: Operand, count: Operand): Value {
    if (typeof count === "number") return this.binary(operator, value, count);
    return this.binary(
      operator,
      value,
      typeof value !== "number" && value.wide ? this.widen(count) : this.narrow(count),
    );
  }

  add(a: Operand, b: Operand): Value {
    return this.binary(Operator.Add, a, b);
  }

  subtract(a: Operand, b: Operand): Value {
    return this.binary(Operator.Subtract, a, b);
  }

  multiply(a: Operand, b: Operand): Value {
    return this.binary(Operator.Multiply, a, b);
  }

  and(a: Operand, b: Operand): Value {
    return this.binary(Operator.And, a, b);
  }

  or(a: Operand, b: Operand): Value {
    return this.binary(Operator.Or, a, b);
  }

  xor(a: Operand, b: Operand): Value {
    return this.binary(Operator.Xor, a, b);
  }

  equal(a: Operand, b: Operand): Value {
    return this.binary(Operator.Equal, a, b);
  }

  notEqual(a: Operand, b: Operand): Value {
    return this.binary(Operator.NotEqual, a, b);
  }

  lessSigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.LessSigned, a, b);
  }

  lessUnsigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.LessUnsigned, a, b);
  }

  greaterSigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.GreaterSigned, a, b);
  }

  greaterUnsigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.GreaterUnsigned, a, b);
  }

  atMostSigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.AtMostSigned, a, b);
  }

  atMostUnsigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.AtMostUnsigned, a, b);
  }

  atLeastSigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.AtLeastSigned, a, b);
  }

  atLeastUnsigned(a: Operand, b: Operand): Value {
    return this.binary(Operator.AtLeastUnsigned, a, b);
  }

  shiftLeft(a: Operand, count: Operand): Value {
    return this.shift(Operator.ShiftLeft, a, count);
  }

  shiftRight(a: Operand, count: Operand): Value {
    return this.shift(Operator.ShiftRight, a, count);
  }

  shiftRightSigned(a: Operand, count: Operand): Value {
    return this.shift(Operator.ShiftRightSigned, a, count);
  }

  rotateLeft(a: Operand, count: Operand): Value {
    return this.shift(Operator.RotateLeft, a, count);
  }

  rotateRight(a: Operand, count: Operand): Value {
    return this.shift(Operator.RotateRight, a, count);
  }

  not(a: Value): Value {
    return this.xor(a, -1);
  }

  negate(a: Value): Value {
    return this.subtract(0, a);
  }

  isZero(a: Value): Value {
    return a.kind === Kind.Constant ? this.constant(Number((a.x | a.y) === 0)) : this.unary(Operator.IsZero, a, false);
  }

  /** The width, for zero. */
  leadingZeros(a: Value): Value {
    return this.unary(Operator.LeadingZeros, a);
  }

  /** The width, for zero. */
  trailingZeros(a: Value): Value {
    return this.unary(Operator.TrailingZeros, a);
  }

  countOnes(a: Value): Value {
    return this.unary(Operator.CountOnes, a);
  }

  /** Copies bit `bits - 1` into the bits above it, keeping the width. */
  signExtend(a: Value, bits: number): Value {
    if (bits === 8) return this.unary(Operator.SignExtend8, a);
    if (bits === 16) return this.unary(Operator.SignExtend16, a);
    if (bits === 32 && a.wide) return this.widenSigned(this.narrow(a));
    const spare = (a.wide ? 64 : 32) - bits;
    return this.shiftRightSigned(this.shiftLeft(a, spare), spare);
  }

  /** `count` bits (at most 32) from bit `lowest` up, keeping the width. */
  field(a: Value, lowest: number, count: number): Value {
    const shifted = this.shiftRight(a, lowest);
    return lowest + count === (a.wide ? 64 : 32) ? shifted : this.and(shifted, 2 ** count - 1);
  }

  /** The low 32 bits. */
  narrow(a: Value): Value {
    if (!a.wide) return a;
    if (a.kind === Kind.Constant) return this.constant(a.x);
    if (a.kind === Kind.Operate && (a.x === Operator.Widen || a.x === Operator.WidenSigned)) return operand(a.a);
    return this.append(new Node(Kind.Operate, Type.Word, a, undefined, undefined, Operator.Narrow, 0));
  }

  /** The high 32 bits of a 64-bit value. */
  upperHalf(a: Value): Value {
    return this.narrow(this.shiftRight(a, 32));
  }

  /** Zero-extends to 64 bits. */
  widen(a: Value): Value {
    if (a.wide) return a;
    return a.kind === Kind.Constant ? this.constantPair(a.x, 0) : this.unary(Operator.Widen, a, true);
  }

  widenSigned(a: Value): Value {
    if (a.wide) return a;
    return a.kind === Kind.Constant ? this.constantPair(a.x, a.x >> 31) : this.unary(Operator.WidenSigned, a, true);
  }

  /** Two words as one 64-bit value. */
  join(low: Value, high: Value): Value {
    return this.or(this.widen(low), this.shiftLeft(this.widen(high), 32));
  }

  /** `ifSet` where the 32-bit condition is non-zero. Two plain numbers give 32 bits. */
  select(condition: Value, ifSet: Operand, ifClear: Operand): Value {
    const type = typeof ifSet !== "number" ? ifSet.type : typeof ifClear !== "number" ? ifClear.type : Type.Word;
    const a = this.toValue(ifSet, type);
    const b = this.toValue(ifClear, type);
    if (condition.kind === Kind.Constant) return condition.x === 0 ? b : a;
    return this.append(new Node(Kind.Select, type, a, b, this.toValue(condition, Type.Word), 0, 0));
  }

  /** Never traps: a zero divisor counts as 1. */
  divideUnsigned(a: Value, b: Value): Value {
    return this.binary(Operator.DivideUnsigned, a, this.select(this.isZero(b), 1, b));
  }

  /** Rounds towards zero and never traps: a zero divisor counts as 1, and the least value divided by -1 wraps. */
  divideSigned(a: Value, b: Value): Value {
    const divisor = this.select(this.atMostUnsigned(this.add(b, 1), 1), 1, b);
    return this.select(this.equal(b, -1), this.negate(a), this.binary(Operator.DivideSigned, a, divisor));
  }

  /** Bits 127:64 of the product of two 64-bit values. */
  multiplyHigh(a: Value, b: Value, signed: boolean): Value {
    const [a0, a1] = [this.field(a, 0, 32), this.shiftRight(a, 32)];
    const [b0, b1] = [this.field(b, 0, 32), this.shiftRight(b, 32)];
    const first = this.add(this.multiply(a1, b0), this.shiftRight(this.multiply(a0, b0), 32));
    const second = this.add(this.multiply(a0, b1), this.field(first, 0, 32));
    const high = this.add(this.multiply(a1, b1), this.add(this.shiftRight(first, 32), this.shiftRight(second, 32)));
    if (!signed) return high;
    const excess = this.add(this.and(this.shiftRightSigned(a, 63), b), this.and(this.shiftRightSigned(b, 63), a));
    return this.subtract(high, excess);
  }

  /** IEEE 754 arithmetic on bit patterns, rounding to nearest. Which NaN it gives is up to the host. */
  float(operator: FloatOperator, a: Operand, b?: Operand): Value {
    const { wideOperands, wideResult } = FLOAT_SIGNATURES.get(operator) as Signature;
    const second = b === undefined ? undefined : this.toValue(b, integerType(wideOperands));
    return this.append(
      new Node(
        Kind.Operate,
        integerType(wideResult),
        this.toValue(a, integerType(wideOperands)),
        second,
        undefined,
        operator,
        0,
      ),
    );
  }

  reverseBytes(a: Value): Value {
    if (a.wide) return this.join(this.reverseBytes(this.upperHalf(a)), this.reverseBytes(this.narrow(a)));
    return this.or(this.rotateRight(this.and(a, 0x00ff00ff), 8), this.rotateLeft(this.and(a, 0xff00ff00), 8));
  }
}
