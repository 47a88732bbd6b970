// The instructions that raise exceptions, return from them, or reach another mode's registers.
import { Access } from "../../../engine/contracts.js";
import { defineHelper, type Helper } from "../../../engine/helper.js";
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Operand, Value } from "../../../engine/ir/node.js";
import type { EmitContext, SemanticsTable } from "../context.js";
import type { ArmCpu } from "../cpu.js";
import { type Instruction, LR, PC, SP } from "../../../encoding/arm/instruction.js";
import { SUPERVISOR_CALL } from "../exception-kinds.js";
import { UNDEFINED_INSTRUCTION } from "../exceptions.js";
import { AbortCause } from "../mmu.js";
import { blockAddress, listedRegisters } from "../semantics/load-store.js";
import { bankedSlot, MODE_IT, MODE_NAMES, MODE_THUMB, MODE_USER, ProcessorMode } from "../state.js";
import { inUserMode, privileged, savedStatus } from "./status-instructions.js";

const SEMIHOSTING_SVC = { arm: 0x123456, thumb: 0xab };
const SEMIHOSTING_HLT = { arm: 0xe10f0070 | 0, thumb: 0xbabc };

const raiseUndefined = defineHelper(() => {
  throw UNDEFINED_INSTRUCTION;
});
const raiseBreakpoint = defineHelper<ArmCpu>((cpu) => {
  throw cpu.abort(AbortCause.Debug, cpu.engine.pc, Access.Fetch);
});
const supervisorCall = defineHelper<ArmCpu>((cpu, length, it, number) => {
  cpu.engine.mode = (cpu.engine.mode & ~MODE_IT) | it;
  cpu.exceptions.take(SUPERVISOR_CALL, length, number);
});
const returnFromException = defineHelper<ArmCpu>((cpu, target, status) => cpu.exceptions.leave(target, status));
const hypervisorCall = defineHelper<ArmCpu>((cpu) => cpu.board.hypervisorCall());
const semihostingCall = defineHelper<ArmCpu>((cpu) => Number(cpu.board.semihostingCall()));

function divert({ ir }: EmitContext, helper: Helper, ...operands: Operand[]): void {
  ir.call(helper, ...operands);
  ir.resume();
}

export function undefinedInstruction(context: EmitContext): void {
  divert(context, raiseUndefined);
}

export function exceptionReturn(context: EmitContext, target: Value): void {
  if (inUserMode(context.ir)) undefinedInstruction(context);
  else divert(context, returnFromException, target, savedStatus(context.ir));
}

export function isSemihosting({ thumb }: EmitContext, { imm }: Instruction): boolean {
  return imm === (thumb ? SEMIHOSTING_SVC.thumb : SEMIHOSTING_SVC.arm);
}

/** ARMv7 has no HLT, but the semihosting specification has these two trapped all the same. */
export function isSemihostingHalt({ mode }: IrBuilder, word: number): boolean {
  return (
    (mode & (MODE_USER | MODE_IT)) === 0 && word === (mode & MODE_THUMB ? SEMIHOSTING_HLT.thumb : SEMIHOSTING_HLT.arm)
  );
}

/** A call that waits for input is made again when the core wakes. */
export function semihosting({ ir }: Pick<EmitContext, "ir">): void {
  ir.when(ir.call(semihostingCall), () => ir.resumeAfter());
  ir.resume();
}

/** Loads the registers of a list but the PC, as `write` says, and gives the last word. */
function loadList(
  context: EmitContext,
  instruction: Instruction,
  list: number,
  write: (register: number, word: Value) => void,
): Value {
  const registers = listedRegisters(list);
  const words = context.loadWords(blockAddress(context, instruction, registers.length * 4), registers.length);
  registers.forEach((register, position) => register !== PC && write(register, words[position]));
  return words[words.length - 1];
}

/** SMC and the banked-register forms of MRS and MSR are UNDEFINED, as the core has no Secure state and no Hyp mode. */
export const EXCEPTION_INSTRUCTIONS: SemanticsTable = {
  svc(context, instruction) {
    const { ir } = context;
    // As on QEMU, User mode cannot reach the host: its call is its kernel's to answer.
    if (isSemihosting(context, instruction) && !inUserMode(ir)) semihosting(context);
    else divert(context, supervisorCall, ir.length, ir.nextMode & MODE_IT, instruction.imm);
  },
  hvc: privileged(({ ir }) => {
    ir.call(hypervisorCall);
    ir.resumeAfter();
  }),
  bkpt: (context) => divert(context, raiseBreakpoint),

  eret: (context) => exceptionReturn(context, context.read(LR)),
  rfe: privileged((context, instruction) => {
    const [target, status] = context.loadWords(blockAddress(context, instruction, 8), 2);
    divert(context, returnFromException, target, status);
  }),
  ldmReturn: privileged((context, instruction) => {
    const write = (register: number, word: Value): void => context.write(register, word);
    exceptionReturn(context, loadList(context, instruction, instruction.imm | (1 << PC), write));
  }),

  srs: privileged((context, { imm: mode, add, index, writeback }) => {
    if (MODE_NAMES[mode] === undefined) return undefinedInstruction(context);
    const { ir } = context;
    const slot = bankedSlot(mode, SP);
    const base = ir.get(slot);
    const moved = ir.add(base, add ? 8 : -8);
    if (writeback) ir.set(slot, moved);
    context.storeWords(ir.add(add ? base : moved, add === index ? 4 : 0), [context.read(LR), savedStatus(ir)]);
  }),
  stmUser: privileged((context, instruction) => {
    const words = listedRegisters(instruction.imm).map((register) =>
      register === PC ? context.read(PC) : context.ir.get(bankedSlot(ProcessorMode.User, register)),
    );
    context.storeWords(blockAddress(context, instruction, words.length * 4), words);
  }),
  ldmUser: privileged((context, instruction) => {
    loadList(context, instruction, instruction.imm, (register, word) =>
      context.ir.set(bankedSlot(ProcessorMode.User, register), word),
    );
  }),
};
