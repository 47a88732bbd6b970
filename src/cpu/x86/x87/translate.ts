/** From an x87 instruction to IR: a call of the helper that covers every case. */
import { defineHelper } from "../../../engine/helper.js";
import type { Semantics } from "../context.js";
import { deliverPendingError, requireX87 } from "../float/availability.js";
import { type FloatCore, HelperMemory } from "../float/helper-memory.js";
import { X87_DATA_POINTER, X87_INSTRUCTION_POINTER, X87_OPCODE } from "../float/state.js";
import type { MemoryOperand } from "../instruction.js";
import { Mode } from "../mode.js";
import { tableRows } from "../rows.js";
import { Use } from "../segment-checks.js";
import { Execution, memoryBitsOf } from "./execution.js";
import { OPERATIONS } from "./operations.js";
import { TRANSFERS } from "./transfers.js";

const EXACT = { ...TRANSFERS, ...OPERATIONS };
const STORES = /^(fst|fist|fistt|fbst)$/;

/** The request is the row's place in its table, and then the ModRM byte. It gives the unmasked exceptions. */
const EXECUTE = defineHelper<FloatCore>((cpu, low, high, request) => {
  const row = tableRows("x87")[request >> 8];
  const memory = new HelperMemory(cpu, low, high, Math.min(memoryBitsOf(row) / 8, 8));
  const execution = new Execution(cpu, row, request & 7, memory);
  EXACT[row.operation](execution);
  execution.finish();
  return execution.unmasked;
});

const translate: Semantics = (c) => {
  const { ir } = c;
  const { row, modrm } = c.instruction;
  requireX87(c);
  deliverPendingError(c);
  const isReal = (ir.mode & Mode.NoDescriptors) !== 0;
  const address = row.takesMemory
    ? c.addressOf(0, STORES.test(row.operation) ? Use.Write : Use.Read)
    : ir.constant64(0);
  const unmasked = ir.call(
    EXECUTE,
    ir.narrow(address),
    ir.upperHalf(address),
    (tableRows("x87").indexOf(row) << 8) | modrm,
  );
  ir.set(X87_INSTRUCTION_POINTER, isReal ? ir.here() : ir.widen(c.instructionPointer(0)));
  ir.when(unmasked, () => {
    ir.set(X87_OPCODE, ((row.opcode & 7) << 8) | modrm);
    if (row.takesMemory)
      ir.set(X87_DATA_POINTER, isReal ? address : ir.widen(c.offsetOf(c.operands[0] as MemoryOperand)));
  });
  if (row.takesMemory) ir.resumeAfter();
};

export const X87_OPERATIONS: Readonly<Record<string, Semantics>> = Object.fromEntries(
  Object.keys(EXACT).map((name) => [name, translate]),
);
