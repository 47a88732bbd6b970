// Arm's estimates of reciprocals and of reciprocal square roots, on unsigned lanes of 32 bits. They are defined by
// integer arithmetic on 9 bits, which the host's singles give exactly.
import type { Value } from "../../engine/ir/node.js";
import type { Lanes } from "./lanes.js";

const TWO_TO_19 = 0x49000000;
const TWO_TO_28 = 0x4d800000;

/** The manual's RecipEstimate: from 256 to 511, and to the same. */
function reciprocal(words: Lanes, scaled: Value): Value {
  const { ir } = words;
  const one = words.constant(1);
  const divisor = ir.vector("f32x4.convert_i32x4_s", words.or(words.shiftLeft(scaled, 1), one));
  const quotient = ir.vector("i32x4.trunc_sat_f32x4_s", ir.vector("f32x4.div", words.constant(TWO_TO_19), divisor));
  return words.shiftRight(words.add(quotient, one), 1);
}

/** The manual's RecipSqrtEstimate: from 128 to 511, and to between 256 and 511. */
function reciprocalRoot(words: Lanes, scaled: Value): Value {
  const { ir } = words;
  const one = words.constant(1);
  const [fine, coarse] = [words.or(words.shiftLeft(scaled, 1), one), words.shiftLeft(words.or(scaled, one), 1)];
  const middle = words.select(words.test(scaled, words.constant(256)), coarse, fine);
  const square = ir.vector("f32x4.div", words.constant(TWO_TO_28), ir.vector("f32x4.convert_i32x4_s", middle));
  const root = ir.vector("f32x4.ceil", ir.vector("f32x4.sqrt", square));
  return words.shiftRight(ir.vector("i32x4.trunc_sat_f32x4_s", root), 1);
}

/** Of a fraction of 1. One below a half gives all ones. */
export function unsignedReciprocal(words: Lanes, a: Value): Value {
  const estimate = words.shiftLeft(reciprocal(words, words.shiftRight(a, 23)), 23);
  return words.or(estimate, words.not(words.negative(a)));
}

/** Of a fraction of 1. One below a quarter gives all ones. */
export function unsignedReciprocalRoot(words: Lanes, a: Value): Value {
  const estimate = words.shiftLeft(reciprocalRoot(words, words.shiftRight(a, 23)), 23);
  return words.or(estimate, words.equal(words.shiftRight(a, 30), words.constant(0)));
}

/** A single's hidden bit and the first 8 bits of its fraction. */
function leadingBits(words: Lanes, a: Value): Value {
  return words.or(words.shiftRight(words.shiftLeft(a, 9), 24), words.constant(256));
}

/** Of normal singles whose reciprocals are normal. The estimate's leading bit adds 1 to the exponent. */
export function floatReciprocal(words: Lanes, a: Value): Value {
  const signAndExponent = words.subtract(words.constant(252 << 23), words.and(a, words.constant(-1 << 23)));
  return words.add(signAndExponent, words.shiftLeft(reciprocal(words, leadingBits(words, a)), 15));
}

/** Of positive normal singles. */
export function floatReciprocalRoot(words: Lanes, a: Value): Value {
  const leading = leadingBits(words, a);
  const scaled = words.select(words.test(a, words.constant(1 << 23)), words.shiftRight(leading, 1), leading);
  const exponent = words.shiftRight(words.subtract(words.constant(378), words.shiftRight(a, 23)), 1);
  return words.add(words.shiftLeft(exponent, 23), words.shiftLeft(reciprocalRoot(words, scaled), 15));
}
