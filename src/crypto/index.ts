export { modularPower, type Power, type PowerOptions } from "./exponentiate.js";
export { type Inverse, type Inversion, modularInverse } from "./invert.js";
export {
  type Counted,
  type Cycle,
  lookAhead,
  modularMultiply,
  modularReduce,
  type Multiplier,
  type MultiplierOptions,
  MULTIPLIERS,
} from "./multiply.js";
export {
  type Digits,
  minimiseWeight,
  recodeBinary,
  recodeCanonical,
  recodeSedlak,
  recodeSimplified,
  valueOfDigits,
  weight,
} from "./recode.js";
