/** From an x87 instruction to IR: its inline form, or a call of the helper that covers every case. */
import { defineHelper } from "../../../engine/helper.js";
import type { Semantics, X86Context } from "../context.js";
import { deliverPendingError, requireX87 } from "../float/availability.js";
import { type FloatCore, HelperMemory } from "../float/helper-memory.js";
import { X87_DATA_POINTER, X87_INSTRUCTION_POINTER, X87_OPCODE } from "../float/state.js";
import type { MemoryOperand } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { tableRows } from "../../../encoding/x86/rows.js";
import { Use } from "../segment-checks.js";
import { Execution, memoryBitsOf } from "./execution.js";
import { emitInline } from "./inline.js";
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

/** In real and virtual-8086 mode the pointers are saved as linear addresses. */
function noteInstruction(c: X86Context): void {
  const { ir } = c;
  ir.set(X87_INSTRUCTION_POINTER, ir.mode & Mode.NoDescriptors ? ir.here() : ir.widen(c.instructionPointer(0)));
}

function callHelper(c: X86Context): void {
  const { ir } = c;
  const { row, modrm } = c.instruction;
  const use = STORES.test(row.operation) ? Use.Write : Use.Read;
  const address = row.takesMemory ? c.addressOf(0, use) : ir.constant64(0);
  const request = (tableRows("x87").indexOf(row) << 8) | modrm;
  ir.when(ir.call(EXECUTE, ir.narrow(address), ir.upperHalf(address), request), () => {
    ir.set(X87_OPCODE, ((row.opcode & 7) << 8) | modrm);
    if (!row.takesMemory) return;
    const offset = ir.widen(c.offsetOf(c.operands[0] as MemoryOperand));
    ir.set(X87_DATA_POINTER, ir.mode & Mode.NoDescriptors ? address : offset);
  });
  noteInstruction(c);
  if (row.takesMemory) ir.resumeAfter();
}

const translate: Semantics = (c) => {
  requireX87(c);
  deliverPendingError(c);
  if (!c.ir.stepping && emitInline(c)) noteInstruction(c);
  else callHelper(c);
};

export const X87_OPERATIONS: Readonly<Record<string, Semantics>> = Object.fromEntries(
  Object.keys(EXACT).map((name) => [name, translate]),
);
