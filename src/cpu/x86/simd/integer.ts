/** MMX and SSE integer arithmetic, logic, shifts and packing. */
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { VectorOperator } from "../../../engine/ir/vector-operators.js";
import type { SimdSemantics } from "./operands.js";

const SHAPES = { 16: "i16x8", 32: "i32x4", 64: "i64x2" } as const;

function binary(compute: (ir: IrBuilder, a: Value, b: Value) => Value): SimdSemantics {
  return (s) => s.write(0, compute(s.ir, s.read(0), s.read(1)));
}

/** For an instruction that is one of WebAssembly's. */
function lanewise(operator: VectorOperator): SimdSemantics {
  return binary((ir, a, b) => ir.vector(operator, a, b));
}

function multiplyHigh(sign: "s" | "u"): SimdSemantics {
  return binary((ir, a, b) => {
    const low = ir.vector(`i32x4.extmul_low_i16x8_${sign}`, a, b);
    const high = ir.vector(`i32x4.extmul_high_i16x8_${sign}`, a, b);
    return ir.shuffle(low, high, 16, [1, 3, 5, 7, 9, 11, 13, 15]);
  });
}

function pack(operator: VectorOperator): SimdSemantics {
  return (s) => {
    const [a, b] = [s.read(0), s.read(1)];
    s.write(0, s.ir.vector(operator, s.usesMmx ? s.ir.shuffle(a, b, 64, [0, 2]) : a, b));
  };
}

/** The count has 64 bits, and is not taken modulo the lane's width as WebAssembly's is. */
function shift(bits: keyof typeof SHAPES, name: "shl" | "shr_u" | "shr_s"): SimdSemantics {
  const operator = `${SHAPES[bits]}.${name}` as const;
  return (s) => {
    const { ir } = s;
    const isImmediate = s.c.operands[1].kind === "immediate";
    const count = isImmediate ? ir.constant(s.immediate) : ir.lane(s.read(1), 64, 0);
    const inRange = isImmediate ? ir.constant(Number(s.immediate < bits)) : ir.lessUnsigned(count, bits);
    const shifted = ir.vector(operator, s.read(0), ir.select(inRange, ir.narrow(count), bits - 1));
    s.write(0, name === "shr_s" ? shifted : ir.select(inRange, shifted, s.zero));
  };
}

function bytesFrom(first: number): number[] {
  return Array.from({ length: 16 }, (_, byte) => first + byte);
}

export const INTEGER_LANES: Readonly<Record<string, SimdSemantics>> = {
  paddb: lanewise("i8x16.add"),
  paddw: lanewise("i16x8.add"),
  paddd: lanewise("i32x4.add"),
  paddq: lanewise("i64x2.add"),
  paddsb: lanewise("i8x16.add_sat_s"),
  paddsw: lanewise("i16x8.add_sat_s"),
  paddusb: lanewise("i8x16.add_sat_u"),
  paddusw: lanewise("i16x8.add_sat_u"),
  psubb: lanewise("i8x16.sub"),
  psubw: lanewise("i16x8.sub"),
  psubd: lanewise("i32x4.sub"),
  psubq: lanewise("i64x2.sub"),
  psubsb: lanewise("i8x16.sub_sat_s"),
  psubsw: lanewise("i16x8.sub_sat_s"),
  psubusb: lanewise("i8x16.sub_sat_u"),
  psubusw: lanewise("i16x8.sub_sat_u"),
  pavgb: lanewise("i8x16.avgr_u"),
  pavgw: lanewise("i16x8.avgr_u"),
  pminub: lanewise("i8x16.min_u"),
  pmaxub: lanewise("i8x16.max_u"),
  pminsw: lanewise("i16x8.min_s"),
  pmaxsw: lanewise("i16x8.max_s"),
  pcmpeqb: lanewise("i8x16.eq"),
  pcmpeqw: lanewise("i16x8.eq"),
  pcmpeqd: lanewise("i32x4.eq"),
  pcmpgtb: lanewise("i8x16.gt_s"),
  pcmpgtw: lanewise("i16x8.gt_s"),
  pcmpgtd: lanewise("i32x4.gt_s"),
  pmullw: lanewise("i16x8.mul"),
  pmaddwd: lanewise("i32x4.dot_i16x8_s"),
  pmulhw: multiplyHigh("s"),
  pmulhuw: multiplyHigh("u"),

  pmuludq: binary((ir, ...operands) =>
    ir.vector("i64x2.extmul_low_i32x4_u", ...operands.map((value) => ir.shuffle(value, value, 32, [0, 2, 0, 2]))),
  ),

  psadbw: binary((ir, a, b) => {
    const distances = ir.vector("v128.or", ir.vector("i8x16.sub_sat_u", a, b), ir.vector("i8x16.sub_sat_u", b, a));
    const sums = ir.vector("i32x4.extadd_pairwise_i16x8_u", ir.vector("i16x8.extadd_pairwise_i8x16_u", distances));
    return ir.vector("i64x2.shr_u", ir.vector("i32x4.add", sums, ir.vector("i64x2.shl", sums, 32)), 32);
  }),

  pand: lanewise("v128.and"),
  por: lanewise("v128.or"),
  pandn: binary((ir, a, b) => ir.vector("v128.andnot", b, a)),

  pxor(s) {
    const [a, b] = [s.read(0), s.read(1)];
    s.write(0, a === b ? s.zero : s.ir.vector("v128.xor", a, b));
  },

  psllw: shift(16, "shl"),
  pslld: shift(32, "shl"),
  psllq: shift(64, "shl"),
  psrlw: shift(16, "shr_u"),
  psrld: shift(32, "shr_u"),
  psrlq: shift(64, "shr_u"),
  psraw: shift(16, "shr_s"),
  psrad: shift(32, "shr_s"),
  pslldq: (s) => s.write(0, s.ir.shuffle(s.zero, s.read(0), 8, bytesFrom(16 - Math.min(s.immediate, 16)))),
  psrldq: (s) => s.write(0, s.ir.shuffle(s.read(0), s.zero, 8, bytesFrom(Math.min(s.immediate, 16)))),

  packsswb: pack("i8x16.narrow_i16x8_s"),
  packuswb: pack("i8x16.narrow_i16x8_u"),
  packssdw: pack("i16x8.narrow_i32x4_s"),
};
