import type { Semantics } from "../context.js";
import { ARITHMETIC } from "./arithmetic.js";
import { BIT_FIELDS } from "./bit-fields.js";
import { BITS } from "./bits.js";
import { CONTROL } from "./control.js";
import { DECIMAL } from "./decimal.js";
import { DIVISION } from "./division.js";
import { FLAG_CONTROL } from "./flag-control.js";
import { MULTIPLICATION } from "./multiplication.js";
import { SHIFTS } from "./shifts.js";
import { STACK } from "./stack.js";
import { STRINGS } from "./strings.js";
import { TRANSFERS } from "./transfers.js";

/** The meaning of every operation that isa/x86/integer.ts names. */
export const INTEGER_OPERATIONS: Readonly<Record<string, Semantics>> = {
  ...TRANSFERS,
  ...STACK,
  ...ARITHMETIC,
  ...MULTIPLICATION,
  ...DIVISION,
  ...DECIMAL,
  ...SHIFTS,
  ...BITS,
  ...BIT_FIELDS,
  ...CONTROL,
  ...STRINGS,
  ...FLAG_CONTROL,
};
