// Integer operations on the lanes of 128-bit IR values. Nothing in this folder knows an encoding or a register file.
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Operand, Value } from "../../engine/ir/node.js";
import type { LaneBits, VectorOperator } from "../../engine/ir/vector-operators.js";

/** Operations that treat all 128 bits alike. A mask has all bits of a lane set, or none. */
export class Bitwise {
  constructor(readonly ir: IrBuilder) {}

  and(a: Value, b: Value): Value {
    return this.ir.vector("v128.and", a, b);
  }

  andNot(a: Value, b: Value): Value {
    return this.ir.vector("v128.andnot", a, b);
  }

  or(a: Value, b: Value): Value {
    return this.ir.vector("v128.or", a, b);
  }

  xor(a: Value, b: Value): Value {
    return this.ir.vector("v128.xor", a, b);
  }

  not(a: Value): Value {
    return this.ir.vector("v128.not", a);
  }

  select(mask: Value, ifSet: Value, ifClear: Value): Value {
    return this.ir.vector("v128.bitselect", ifSet, ifClear, mask);
  }
}

/** Lanes of one integer type. Results wrap, and comparisons give masks. It fills the gaps in WebAssembly's operators. */
export class Lanes extends Bitwise {
  constructor(
    ir: IrBuilder,
    readonly bits: LaneBits,
    readonly signed: boolean,
  ) {
    super(ir);
  }

  get count(): number {
    return 128 / this.bits;
  }

  get least(): bigint {
    return this.signed ? -(1n << BigInt(this.bits - 1)) : 0n;
  }

  get most(): bigint {
    return (1n << BigInt(this.bits - Number(this.signed))) - 1n;
  }

  get wider(): Lanes {
    return new Lanes(this.ir, (2 * this.bits) as LaneBits, this.signed);
  }

  get narrower(): Lanes {
    return new Lanes(this.ir, (this.bits / 2) as LaneBits, this.signed);
  }

  get asSigned(): Lanes {
    return new Lanes(this.ir, this.bits, true);
  }

  get asUnsigned(): Lanes {
    return new Lanes(this.ir, this.bits, false);
  }

  /** WebAssembly's name for the shape. */
  get shape(): string {
    return `i${this.bits}x${this.count}`;
  }

  /** WebAssembly's operator of this shape. A `*` in its name stands for `s` or `u`. */
  host(name: string, ...operands: Operand[]): Value {
    const operator = `${this.shape}.${name.replace("*", this.signed ? "s" : "u")}`;
    return this.ir.vector(operator as VectorOperator, ...operands);
  }

  constant(value: number | bigint): Value {
    return this.ir.splat(this.bits, value);
  }

  add(a: Value, b: Value): Value {
    return this.host("add", a, b);
  }

  subtract(a: Value, b: Value): Value {
    return this.host("sub", a, b);
  }

  negate(a: Value): Value {
    return this.host("neg", a);
  }

  absolute(a: Value): Value {
    return this.host("abs", a);
  }

  multiply(a: Value, b: Value): Value {
    if (this.bits > 8) return this.host("mul", a, b);
    const pairs = this.wider.asUnsigned;
    const upper = pairs.shiftLeft(pairs.multiply(pairs.shiftRight(a, 8), pairs.shiftRight(b, 8)), 8);
    return this.select(pairs.constant(0xff), pairs.multiply(a, b), upper);
  }

  equal(a: Value, b: Value): Value {
    return this.host("eq", a, b);
  }

  notEqual(a: Value, b: Value): Value {
    return this.host("ne", a, b);
  }

  greater(a: Value, b: Value): Value {
    if (this.signed || this.bits < 64) return this.host("gt_*", a, b);
    const top = this.constant(this.asSigned.least);
    return this.host("gt_s", this.xor(a, top), this.xor(b, top));
  }

  atLeast(a: Value, b: Value): Value {
    return this.bits < 64 ? this.host("ge_*", a, b) : this.not(this.greater(b, a));
  }

  /** Whether the lanes have a set bit in common. */
  test(a: Value, b: Value): Value {
    return this.notEqual(this.and(a, b), this.constant(0));
  }

  /** Whether the top bit is set. */
  negative(a: Value): Value {
    return this.host("gt_s", this.constant(0), a);
  }

  minimum(a: Value, b: Value): Value {
    return this.bits < 64 ? this.host("min_*", a, b) : this.select(this.greater(a, b), b, a);
  }

  maximum(a: Value, b: Value): Value {
    return this.bits < 64 ? this.host("max_*", a, b) : this.select(this.greater(a, b), a, b);
  }

  /** The distance may be the whole lane or more. */
  shiftLeft(a: Value, distance: number): Value {
    if (distance >= this.bits) return this.constant(0);
    return distance === 0 ? a : this.host("shl", a, distance);
  }

  shiftRight(a: Value, distance: number): Value {
    if (distance >= this.bits) return this.signed ? this.negative(a) : this.constant(0);
    return distance === 0 ? a : this.host("shr_*", a, distance);
  }

  /** The lanes of one half of the vector, at twice their width. */
  widen(a: Value, half: Half = "low"): Value {
    return this.wider.host(`extend_${half}_${this.shape}_*`, a);
  }

  /** The whole products of the lanes of one half. */
  multiplyLong(a: Value, b: Value, half: Half = "low"): Value {
    return this.wider.host(`extmul_${half}_${this.shape}_*`, a, b);
  }

  /** The low half of each lane of `a`, and then of `b`. */
  narrow(a: Value, b = a): Value {
    return this.narrower.permute(a, b, (lane) => 2 * lane);
  }

  /** The same for the high halves. */
  narrowHigh(a: Value, b = a): Value {
    return this.narrower.permute(a, b, (lane) => 2 * lane + 1);
  }

  /** `source` gives each lane's origin. The lanes of `b` are numbered after those of `a`. */
  permute(a: Value, b: Value, source: (lane: number) => number): Value {
    const indexes = Array.from({ length: this.count }, (_, lane) => source(lane));
    if (indexes.every((index, lane) => index === lane)) return a;
    if (indexes.every((index, lane) => index === lane + this.count)) return b;
    // The host has cheaper shuffles for one operand than for two.
    return this.ir.shuffle(a, b, this.bits, a === b ? indexes.map((index) => index % this.count) : indexes);
  }
}

export type Half = "low" | "high";
