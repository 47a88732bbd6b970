// WebAssembly's 128-bit operators, under the names and opcodes of its core specification (5.4.8).
import { Type } from "./node.js";

export const VECTOR_PREFIX = 0xfd;

/** The operators that take an immediate, or move a vector. */
export const enum VectorOpcode {
  Load = 0,
  Store = 11,
  Constant = 12,
  Shuffle = 13,
  Swizzle = 14,
}

export type LaneBits = 8 | 16 | 32 | 64;

/** Of a narrow lane, the extraction that zero-extends. */
export const EXTRACT_LANE = { 8: 22, 16: 25, 32: 27, 64: 29 } as const;
export const REPLACE_LANE = { 8: 23, 16: 26, 32: 28, 64: 30 } as const;

/** The size of the lane that an opcode extracts or replaces; else 0. */
export function laneBytes(opcode: number): number {
  const bits = ([8, 16, 32, 64] as const).find(
    (each) => opcode === EXTRACT_LANE[each] || opcode === REPLACE_LANE[each],
  );
  return (bits ?? 0) / 8;
}

export interface VectorSignature {
  readonly opcode: number;
  readonly operands: readonly Type[];
  readonly result: Type;
}

const UNARY = { operands: [Type.Vector], result: Type.Vector };
const BINARY = { operands: [Type.Vector, Type.Vector], result: Type.Vector };
const TERNARY = { operands: [Type.Vector, Type.Vector, Type.Vector], result: Type.Vector };
const SHIFT = { operands: [Type.Vector, Type.Word], result: Type.Vector };
const TEST = { operands: [Type.Vector], result: Type.Word };
const SPLAT = { operands: [Type.Word], result: Type.Vector };
const LONG_SPLAT = { operands: [Type.Long], result: Type.Vector };

const FLOAT_TESTS = ["eq", "ne", "lt", "gt", "le", "ge"] as const;
const INTEGER_TESTS = ["eq", "ne", "lt_s", "lt_u", "gt_s", "gt_u", "le_s", "le_u", "ge_s", "ge_u"] as const;
const FLOAT_ARITHMETIC = ["add", "sub", "mul", "div", "min", "max", "pmin", "pmax"] as const;
const SUMS = ["add", "add_sat_s", "add_sat_u", "sub", "sub_sat_s", "sub_sat_u"] as const;
const EXTREMES = ["min_s", "min_u", "max_s", "max_u"] as const;
const SHIFTS = ["shl", "shr_s", "shr_u"] as const;

/** The four forms of an operator that widens half of its operands' lanes. */
function halves<Name extends string, From extends string>(
  name: Name,
  from: From,
): `${Name}_${"low" | "high"}_${From}_${"s" | "u"}`[] {
  return [`${name}_low_${from}_s`, `${name}_high_${from}_s`, `${name}_low_${from}_u`, `${name}_high_${from}_u`];
}

/** Each row is the first opcode, the types, the shape, and the names that have that opcode and the next ones. */
// prettier-ignore
const ROWS = [
  [14,  BINARY,     "i8x16", ["swizzle"]],
  [15,  SPLAT,      "i8x16", ["splat"]],
  [16,  SPLAT,      "i16x8", ["splat"]],
  [17,  SPLAT,      "i32x4", ["splat"]],
  [18,  LONG_SPLAT, "i64x2", ["splat"]],
  [35,  BINARY,     "i8x16", INTEGER_TESTS],
  [45,  BINARY,     "i16x8", INTEGER_TESTS],
  [55,  BINARY,     "i32x4", INTEGER_TESTS],
  [65,  BINARY,     "f32x4", FLOAT_TESTS],
  [71,  BINARY,     "f64x2", FLOAT_TESTS],
  [77,  UNARY,      "v128",  ["not"]],
  [78,  BINARY,     "v128",  ["and", "andnot", "or", "xor"]],
  [82,  TERNARY,    "v128",  ["bitselect"]],
  [83,  TEST,       "v128",  ["any_true"]],
  [94,  UNARY,      "f32x4", ["demote_f64x2_zero"]],
  [95,  UNARY,      "f64x2", ["promote_low_f32x4"]],
  [96,  UNARY,      "i8x16", ["abs", "neg", "popcnt"]],
  [99,  TEST,       "i8x16", ["all_true", "bitmask"]],
  [101, BINARY,     "i8x16", ["narrow_i16x8_s", "narrow_i16x8_u"]],
  [103, UNARY,      "f32x4", ["ceil", "floor", "trunc", "nearest"]],
  [107, SHIFT,      "i8x16", SHIFTS],
  [110, BINARY,     "i8x16", SUMS],
  [116, UNARY,      "f64x2", ["ceil", "floor"]],
  [118, BINARY,     "i8x16", EXTREMES],
  [122, UNARY,      "f64x2", ["trunc"]],
  [123, BINARY,     "i8x16", ["avgr_u"]],
  [124, UNARY,      "i16x8", ["extadd_pairwise_i8x16_s", "extadd_pairwise_i8x16_u"]],
  [126, UNARY,      "i32x4", ["extadd_pairwise_i16x8_s", "extadd_pairwise_i16x8_u"]],
  [128, UNARY,      "i16x8", ["abs", "neg"]],
  [130, BINARY,     "i16x8", ["q15mulr_sat_s"]],
  [131, TEST,       "i16x8", ["all_true", "bitmask"]],
  [133, BINARY,     "i16x8", ["narrow_i32x4_s", "narrow_i32x4_u"]],
  [135, UNARY,      "i16x8", halves("extend", "i8x16")],
  [139, SHIFT,      "i16x8", SHIFTS],
  [142, BINARY,     "i16x8", SUMS],
  [148, UNARY,      "f64x2", ["nearest"]],
  [149, BINARY,     "i16x8", ["mul", ...EXTREMES]],
  [155, BINARY,     "i16x8", ["avgr_u", ...halves("extmul", "i8x16")]],
  [160, UNARY,      "i32x4", ["abs", "neg"]],
  [163, TEST,       "i32x4", ["all_true", "bitmask"]],
  [167, UNARY,      "i32x4", halves("extend", "i16x8")],
  [171, SHIFT,      "i32x4", SHIFTS],
  [174, BINARY,     "i32x4", ["add"]],
  [177, BINARY,     "i32x4", ["sub"]],
  [181, BINARY,     "i32x4", ["mul", ...EXTREMES, "dot_i16x8_s"]],
  [188, BINARY,     "i32x4", halves("extmul", "i16x8")],
  [192, UNARY,      "i64x2", ["abs", "neg"]],
  [195, TEST,       "i64x2", ["all_true", "bitmask"]],
  [199, UNARY,      "i64x2", halves("extend", "i32x4")],
  [203, SHIFT,      "i64x2", SHIFTS],
  [206, BINARY,     "i64x2", ["add"]],
  [209, BINARY,     "i64x2", ["sub"]],
  [213, BINARY,     "i64x2", ["mul", "eq", "ne", "lt_s", "gt_s", "le_s", "ge_s", ...halves("extmul", "i32x4")]],
  [224, UNARY,      "f32x4", ["abs", "neg"]],
  [227, UNARY,      "f32x4", ["sqrt"]],
  [228, BINARY,     "f32x4", FLOAT_ARITHMETIC],
  [236, UNARY,      "f64x2", ["abs", "neg"]],
  [239, UNARY,      "f64x2", ["sqrt"]],
  [240, BINARY,     "f64x2", FLOAT_ARITHMETIC],
  [248, UNARY,      "i32x4", ["trunc_sat_f32x4_s", "trunc_sat_f32x4_u"]],
  [250, UNARY,      "f32x4", ["convert_i32x4_s", "convert_i32x4_u"]],
  [252, UNARY,      "i32x4", ["trunc_sat_f64x2_s_zero", "trunc_sat_f64x2_u_zero"]],
  [254, UNARY,      "f64x2", ["convert_low_i32x4_s", "convert_low_i32x4_u"]],
] as const;

type NamesOf<Row> = Row extends readonly [
  number,
  unknown,
  infer Shape extends string,
  readonly (infer Name extends string)[],
]
  ? `${Shape}.${Name}`
  : never;

export type VectorOperator = NamesOf<(typeof ROWS)[number]>;

let signatures: ReadonlyMap<string, VectorSignature> | undefined;

/** By name. Most guests use no vector, so it is made on demand. */
export function vectorSignatures(): ReadonlyMap<string, VectorSignature> {
  return (signatures ??= new Map(
    ROWS.flatMap(([first, types, shape, names]) =>
      names.map((name, index) => [`${shape}.${name}`, { opcode: first + index, ...types }] as const),
    ),
  ));
}
