// MRS, MSR and CPS. Kernels mask and unmask interrupts all the time, so only a change of mode leaves translated code.
import type { Core } from "../../../engine/core.js";
import { defineHelper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import { ATTENTION } from "../../../engine/state.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import { NONE } from "../../../encoding/arm/instruction.js";
import { readFlags, writeFlags } from "../semantics/flags.js";
import { FLAG_Q, FLAGS_GE, LINES, MASKS, MODE_USER, processorModeOf, savedStatusSlot } from "../state.js";
import { GE_SHIFT, Psr, Q_SHIFT, statusOfMode, writeCpsr } from "../status.js";

/** In MSR's `imm2`, above the four bits that name the bytes to write. */
const TO_SPSR = 16;
const CPS_FLAGS_SHIFT = 6;

const changeStatus = defineHelper<{ engine: Core }>(({ engine }, value, mask) => writeCpsr(engine, value, mask));

export function inUserMode(ir: IrBuilder): boolean {
  return (ir.mode & MODE_USER) !== 0;
}

/** The instruction is UNDEFINED in User mode. That is also what becomes of one that is UNPREDICTABLE there. */
export function privileged(semantics: Semantics): Semantics {
  return (context, instruction) =>
    inUserMode(context.ir) ? context.undefinedInstruction() : semantics(context, instruction);
}

export function savedStatus(ir: IrBuilder): Value {
  return ir.get(savedStatusSlot(processorModeOf(ir.mode)));
}

function takeUnmaskedInterrupt(ir: IrBuilder): void {
  ir.when(ir.and(ir.get(LINES), ir.not(ir.get(MASKS))), () => {
    ir.set(ATTENTION, 1);
    ir.resumeAfter();
  });
}

function merge(ir: IrBuilder, old: Value, value: Value, mask: number): Value {
  return ir.or(ir.and(old, ~mask), ir.and(value, mask));
}

function writeCurrentStatus({ ir }: EmitContext, value: Value, mask: number): void {
  if (mask & Psr.Flags) {
    writeFlags(ir, value);
    ir.set(FLAG_Q, ir.field(value, Q_SHIFT, 1));
  }
  if (mask & Psr.Ge) ir.set(FLAGS_GE, ir.field(value, GE_SHIFT, 4));
  if (mask & Psr.Masks) ir.set(MASKS, merge(ir, ir.get(MASKS), value, mask & Psr.Masks));
  const inModeWord = mask & (Psr.Mode | Psr.BigEndian);
  if (inModeWord !== 0) {
    ir.when(ir.and(ir.xor(value, statusOfMode(ir.mode)), inModeWord), () => {
      ir.call(changeStatus, value, inModeWord);
      ir.resumeAfter();
    });
  }
  if (mask & (Psr.Irq | Psr.Fiq) && !ir.closed) takeUnmaskedInterrupt(ir);
}

function changeProcessorState(disable: boolean): Semantics {
  return ({ ir }, { imm: mode, imm2 }) => {
    if (inUserMode(ir)) return;
    const masks = imm2 << CPS_FLAGS_SHIFT;
    if (masks !== 0) ir.set(MASKS, disable ? ir.or(ir.get(MASKS), masks) : ir.and(ir.get(MASKS), ~masks));
    if (mode !== NONE && mode !== processorModeOf(ir.mode)) {
      ir.call(changeStatus, mode, Psr.Mode);
      ir.resumeAfter();
    } else if (!disable) takeUnmaskedInterrupt(ir);
  };
}

const readSavedStatus = privileged((context, { d }) => context.write(d, savedStatus(context.ir)));

export const STATUS_INSTRUCTIONS: SemanticsTable = {
  mrs(context, instruction) {
    if (instruction.imm2 !== 0) return readSavedStatus(context, instruction);
    const { ir } = context;
    const extra = ir.or(ir.shiftLeft(ir.get(FLAG_Q), Q_SHIFT), ir.shiftLeft(ir.get(FLAGS_GE), GE_SHIFT));
    const control = ir.or(ir.get(MASKS), statusOfMode(ir.mode) & Psr.Writable);
    context.write(instruction.d, ir.or(ir.or(readFlags(ir), extra), control));
  },

  msr(context, { n, imm, imm2 }) {
    const { ir } = context;
    const value = n === NONE ? ir.constant(imm) : context.read(n);
    let bytes = 0;
    for (let byte = 0; byte < 4; byte++) if (imm2 & (1 << byte)) bytes |= 0xff << (8 * byte);
    if ((imm2 & TO_SPSR) === 0) {
      writeCurrentStatus(context, value, bytes & (inUserMode(ir) ? Psr.UserWritable : Psr.Writable));
    } else if (inUserMode(ir)) context.undefinedInstruction();
    else ir.set(savedStatusSlot(processorModeOf(ir.mode)), merge(ir, savedStatus(ir), value, bytes & Psr.All));
  },

  cps: changeProcessorState(true),
  cpsid: changeProcessorState(true),
  cpsie: changeProcessorState(false),
};
