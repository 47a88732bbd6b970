import { Arithmetic } from "./arithmetic.js";
import { Kind, Node, type Operand, Type, type Value, VectorConstant } from "./node.js";
import {
  EXTRACT_LANE,
  type LaneBits,
  REPLACE_LANE,
  VectorOpcode,
  type VectorOperator,
  type VectorSignature,
  vectorSignatures,
} from "./vector-operators.js";

/** The IR builder's operators on 128-bit values. Lane 0 is the least significant, and lies first in memory. */
export class VectorArithmetic extends Arithmetic {
  /** Any of WebAssembly's operators that has no immediate. Which NaN a result holds is up to the host. */
  vector(operator: VectorOperator, ...operands: Operand[]): Value {
    const signature = vectorSignatures().get(operator) as VectorSignature;
    if (operands.length !== signature.operands.length) throw new TypeError(`wrong number of operands for ${operator}`);
    const [a, b, c] = operands.map((operand, index) => this.toValue(operand, signature.operands[index]));
    return this.append(new Node(Kind.Vector, signature.result, a, b, c, signature.opcode, 0));
  }

  /** From its 16 bytes. */
  vectorConstant(bytes: ArrayLike<number>): Value {
    return new VectorConstant(bytes);
  }

  /** The same value in every lane. A number or a bigint gives a constant. */
  splat(bits: LaneBits, value: Operand | bigint): Value {
    if (typeof value === "object") {
      const operator = ({ 8: "i8x16.splat", 16: "i16x8.splat", 32: "i32x4.splat", 64: "i64x2.splat" } as const)[bits];
      return this.vector(operator, bits === 64 ? value : this.narrow(value));
    }
    const byteOf = (index: number): number => Number((BigInt(value) >> BigInt((8 * index) % bits)) & 0xffn);
    return new VectorConstant(Array.from({ length: 16 }, (_, index) => byteOf(index)));
  }

  /** A lane of 64 bits gives a 64-bit value. The others are zero-extended to 32 bits. */
  lane(vector: Value, bits: LaneBits, index: number): Value {
    const type = bits === 64 ? Type.Long : Type.Word;
    const source = this.toValue(vector, Type.Vector);
    return this.append(
      new Node(Kind.Vector, type, source, undefined, undefined, EXTRACT_LANE[bits], laneIndex(bits, index)),
    );
  }

  withLane(vector: Value, bits: LaneBits, index: number, value: Operand): Value {
    const narrowed = bits === 64 || typeof value === "number" ? value : this.narrow(value);
    const [source, lane] = [
      this.toValue(vector, Type.Vector),
      this.toValue(narrowed, bits === 64 ? Type.Long : Type.Word),
    ];
    return this.append(
      new Node(Kind.Vector, Type.Vector, source, lane, undefined, REPLACE_LANE[bits], laneIndex(bits, index)),
    );
  }

  /** Each index picks a lane of the result: the lanes of `a` are numbered from 0, and those of `b` follow. */
  shuffle(a: Value, b: Value, bits: LaneBits, indexes: readonly number[]): Value {
    const size = bits / 8;
    const bytes = indexes.flatMap((index) => Array.from({ length: size }, (_, byte) => index * size + byte));
    if (bytes.some((byte) => !(byte >= 0 && byte < 32))) throw new RangeError("a shuffle names no lane");
    const [first, second] = [this.toValue(a, Type.Vector), this.toValue(b, Type.Vector)];
    return this.append(
      new Node(Kind.Vector, Type.Vector, first, second, new VectorConstant(bytes), VectorOpcode.Shuffle, 0),
    );
  }
}

function laneIndex(bits: LaneBits, index: number): number {
  if (!(index >= 0 && index < 128 / bits)) throw new RangeError(`no lane ${index} of ${bits} bits`);
  return index;
}
