/** What the manual leaves open in floating-point cases, and so is not compared. */
import { littleEndianValue } from "../../../src/common/bytes.js";
import { Status } from "../../../src/cpu/x86/float/state.js";
import { Class, EXTENDED, magnitudeOf, type Real, unpack } from "../../../src/cpu/x86/x87/real.js";
import { type FloatCase, Image } from "./float-cases.js";

/** The condition codes that an operation defines, from the first pattern that it matches. Otherwise it is C1. */
const CONDITIONS: readonly [RegExp, number][] = [
  [/^(fu?com|ftst|fxam|fprem1?|fninit|fnsave|frstor|fldenv|fxrstor)$/, Status.Conditions],
  [/^(fsin|fcos|fsincos|fptan)$/, Status.C2],
  [/^(f2xm1|fpatan|fyl2x|fyl2xp1|ffree|fnop|fwait|fnclex|f.*cw|fnstsw|fnstenv|fobsolete|loop)$/, 0],
  // Intel's manual has `fcomi` clear C1, and AMD's processors leave it.
  [/^(fu?comi|fcmov)$/, 0],
  [/^f(?!xsave)/, Status.C1],
];

export function definedConditions({ operation }: FloatCase): number {
  return CONDITIONS.find(([pattern]) => pattern.test(operation))?.[1] ?? Status.Conditions;
}

export function stackValue(floats: Uint8Array, index: number): Real {
  return unpack(littleEndianValue(floats.subarray(Image.Stack + 16 * index).subarray(0, 10)), EXTENDED);
}

export function isDefined({ operation, floats }: FloatCase): boolean {
  const top = stackValue(floats, 0);
  const size = top.class === Class.Finite ? magnitudeOf(top) : top.class === Class.Infinity ? Infinity : -Infinity;
  // These take only small operands.
  if (operation === "f2xm1") return size < 0 || size === Infinity || (size === 0 && top.significand === 1n << 63n);
  if (operation === "fyl2xp1") return size < -2;
  return true;
}
