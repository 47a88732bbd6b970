import type { Semantics, SemanticsTable } from "../context.js";
import { checkSimdEnabled } from "../vfp/access.js";
import { floatingPointOperations } from "./floating-point.js";
import { integerOperations } from "./integers.js";
import { moveOperations } from "./moves.js";
import { SimdOperands, type SimdTable } from "./operands.js";
import { transferOperations } from "./transfers.js";

let tables: { readonly dataProcessing: SimdTable; readonly transfers: SemanticsTable } | undefined;

/** The meaning of any instruction of Advanced SIMD. Its tables are made when the first one is met. */
export const advancedSimd: Semantics = (context, instruction) => {
  tables ??= {
    dataProcessing: { ...integerOperations(), ...floatingPointOperations(), ...moveOperations() },
    transfers: transferOperations(),
  };
  const { operation } = instruction.encoding;
  checkSimdEnabled(context);
  if (operation in tables.transfers) tables.transfers[operation](context, instruction);
  else tables.dataProcessing[operation](new SimdOperands(context.ir, instruction));
};
