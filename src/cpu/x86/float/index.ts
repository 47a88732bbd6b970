import { UnsupportedError } from "../../../common/errors.js";
import { defineHelper } from "../../../engine/helper.js";
import type { Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { FLOAT_ARITHMETIC } from "../simd/arithmetic.js";
import { CONVERSIONS } from "../simd/conversions.js";
import { INTEGER_LANES } from "../simd/integer.js";
import { MOVES } from "../simd/moves.js";
import { simd } from "../simd/operands.js";
import { X87_OPERATIONS } from "../x87/translate.js";
import { FLOAT_CONTROL } from "./control.js";

const ABSENT_EXTENSION = defineHelper<X86Cpu>((cpu) => {
  const extension = cpu.currentInstruction()?.row.heading;
  throw new UnsupportedError(`the instruction \`${cpu.instructionText()}\`: CPUID offers none of ${extension}`);
});

const SIMD = { ...MOVES, ...INTEGER_LANES, ...FLOAT_ARITHMETIC, ...CONVERSIONS };

/** The meaning of every x87, MMX and SSE operation. */
export const FLOAT_OPERATIONS: Readonly<Record<string, Semantics>> = {
  ...FLOAT_CONTROL,
  ...X87_OPERATIONS,
  ...Object.fromEntries(Object.entries(SIMD).map(([name, semantics]) => [name, simd(semantics)])),
  absentExtension: simd(({ c }) => c.raise(ABSENT_EXTENSION)),
};
