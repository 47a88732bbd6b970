/** The system flags of EFLAGS, and the instructions that change them. */
import { defineHelper } from "../../../engine/helper.js";
import type { Value } from "../../../engine/ir/node.js";
import { ATTENTION } from "../../../engine/state.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { Mode, privilegeOf } from "../mode.js";
import { CONTROL_FLAGS, Flag, FLAG_FORM } from "../state.js";
import { INTERRUPT_LINE, Shadow, SHADOW, SHADOW_PC } from "./registers.js";

/** What any ring may change. */
const FREE_FLAGS =
  Flag.Status | Flag.Trap | Flag.Direction | Flag.NestedTask | Flag.Resume | Flag.AlignmentCheck | Flag.Identification;
const VIRTUAL_FLAGS = Flag.VirtualInterrupt | Flag.VirtualInterruptPending;
export const ALL_FLAGS = FREE_FLAGS | Flag.Interrupt | Flag.IoPrivilege | VIRTUAL_FLAGS | Flag.Virtual8086;

export function ioPrivilegeOf(flags: number): number {
  return (flags >> 12) & 3;
}

/** The flags that `iret` may change in the current ring. */
export function returnableFlags(cpu: X86Cpu): number {
  if (cpu.engine.mode & Mode.Real) return ALL_FLAGS & ~(VIRTUAL_FLAGS | Flag.Virtual8086);
  if (cpu.privilege === 0) return cpu.long ? ALL_FLAGS & ~Flag.Virtual8086 : ALL_FLAGS;
  return cpu.privilege <= ioPrivilegeOf(cpu.words[CONTROL_FLAGS]) ? FREE_FLAGS | Flag.Interrupt : FREE_FLAGS;
}

/** Takes the flags in `mask`, which has all the status flags, from an image. The caller updates the mode. */
export function loadFlags(cpu: X86Cpu, image: number, mask: number): void {
  const { words } = cpu;
  // RF lasts for one instruction, and only code that looks for breakpoints clears it again.
  const resume = cpu.engine.mode & Mode.Breakpoints ? 0 : Flag.Resume;
  words[CONTROL_FLAGS] = ((words[CONTROL_FLAGS] & ~mask) | (image & mask)) & ~(Flag.Status | resume);
  words[FLAG_FORM] = image & Flag.Status;
  if (words[INTERRUPT_LINE] !== 0) cpu.engine.attend();
}

export const UPDATE_MODE = defineHelper<X86Cpu>((cpu) => cpu.registers.updateMode());
const NEEDS_IOPL = defineFault(
  Vector.GeneralProtection,
  "EFLAGS.IOPL does not let this ring change the interrupt flag",
);
const NEEDS_IOPL_3 = defineFault(
  Vector.GeneralProtection,
  "pushf and popf need EFLAGS.IOPL to be 3 in virtual-8086 mode",
);
const NOT_IN_RING_0 = defineFault(Vector.InvalidOpcode, "the instruction exists only in ring 0");

/** Whether the ring is at most IOPL. */
function hasIoPrivilege({ ir }: X86Context): Value {
  const privilege = privilegeOf(ir.mode);
  return privilege === 0 ? ir.constant(1) : ir.atLeastUnsigned(ir.field(ir.get(CONTROL_FLAGS), 12, 2), privilege);
}

function checkVirtual8086(c: X86Context): void {
  if (c.ir.mode & Mode.Virtual8086) c.raiseIf(c.ir.isZero(hasIoPrivilege(c)), NEEDS_IOPL_3);
}

/** Holds off interrupts until the next instruction has run. */
export function castShadow({ ir, instruction }: X86Context, shadow: Value | Shadow): void {
  ir.set(SHADOW, shadow);
  ir.set(SHADOW_PC, ir.narrow(ir.here(instruction.length)));
}

function attendIfInterrupted({ ir }: X86Context): void {
  ir.when(ir.get(INTERRUPT_LINE), () => {
    ir.set(ATTENTION, 1);
    ir.resumeAfter();
  });
}

function changeAlignmentCheck(c: X86Context, set: boolean): void {
  const { ir } = c;
  if (privilegeOf(ir.mode) !== 0) return c.raise(NOT_IN_RING_0);
  ir.set(CONTROL_FLAGS, ir.or(ir.and(ir.get(CONTROL_FLAGS), ~Flag.AlignmentCheck), set ? Flag.AlignmentCheck : 0));
  ir.branch(c.instruction.length, (ir.mode & ~Mode.SupervisorWithAc) | (set ? Mode.SupervisorWithAc : 0));
}

export const SYSTEM_FLAGS: Record<string, Semantics> = {
  pushf(c) {
    checkVirtual8086(c);
    c.push(c.ir.and(c.flags.readAll(), ~(Flag.Resume | Flag.Virtual8086)));
  },

  popf(c) {
    const { ir, size } = c;
    checkVirtual8086(c);
    const image = ir.narrow(c.top());
    const old = ir.get(CONTROL_FLAGS);
    const privileged = ir.select(
      hasIoPrivilege(c),
      Flag.Interrupt | (privilegeOf(ir.mode) === 0 ? Flag.IoPrivilege : 0),
      0,
    );
    const mask = ir.and(ir.or(privileged, FREE_FLAGS & ~(Flag.Status | Flag.Resume)), size === 16 ? 0xffff : -1);
    const changes = ir.and(ir.xor(old, image), mask);
    c.moveStack(size / 8);
    c.flags.writeStatus(image);
    ir.set(CONTROL_FLAGS, ir.xor(old, changes));
    ir.when(ir.and(changes, Flag.Trap | Flag.AlignmentCheck), () => {
      ir.set(ATTENTION, 1);
      ir.call(UPDATE_MODE);
      ir.resumeAfter();
    });
    ir.when(ir.and(changes, Flag.Interrupt), () => attendIfInterrupted(c));
  },

  cli(c) {
    c.raiseIf(c.ir.isZero(hasIoPrivilege(c)), NEEDS_IOPL);
    c.ir.set(CONTROL_FLAGS, c.ir.and(c.ir.get(CONTROL_FLAGS), ~Flag.Interrupt));
  },

  sti(c) {
    const { ir } = c;
    c.raiseIf(ir.isZero(hasIoPrivilege(c)), NEEDS_IOPL);
    const old = ir.get(CONTROL_FLAGS);
    castShadow(c, ir.select(ir.and(old, Flag.Interrupt), Shadow.None, Shadow.Interrupts));
    ir.set(CONTROL_FLAGS, ir.or(old, Flag.Interrupt));
    attendIfInterrupted(c);
  },

  clac: (c) => changeAlignmentCheck(c, false),
  stac: (c) => changeAlignmentCheck(c, true),
};
