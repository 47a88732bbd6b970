/** Far jumps, calls and returns, `int` and `iret`, after their pseudocode in the Intel SDM, volume 2. */
import { hex } from "../../../common/format.js";
import { addressHigh, foldAddress } from "../../../engine/address.js";
import { defineHelper, type Helper } from "../../../engine/helper.js";
import type { Semantics, X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { CS, DS, ES, FS, GS, type ImmediateOperand } from "../../../encoding/x86/instruction.js";
import { Mode, View } from "../mode.js";
import { Attribute, CONTROL_FLAGS, Flag, SEGMENTS } from "../state.js";
import { type Descriptor, readDescriptor, SystemType } from "./descriptor.js";
import { loadFlags, returnableFlags } from "./eflags.js";
import { addressText, protectionFault } from "./exceptions.js";
import { gateTarget, put, putStack, slotSizeOf } from "./gates.js";
import { readFarPointer } from "./operands.js";
import {
  realFarReturn,
  realInterruptReturn,
  realTransfer,
  requireIoPrivilege3,
  returnToVirtual8086,
} from "./real-mode.js";
import { NMI_BLOCKED, OPERAND } from "./registers.js";
import { returnInSameRing } from "./same-ring.js";
import { checkCodeSegment, checkStackSegment, checkTarget, enterCode, isNullStack } from "./segments.js";
import { type SlotSize, Stack } from "./stack.js";
import { returnFromTask, switchTask, switchThroughGate, TaskSwitch } from "./tasks.js";

const DATA_SEGMENTS = [ES, DS, FS, GS].map((segment) => SEGMENTS[segment]);

function putReturnAddress(cpu: X86Cpu, ip: number): number {
  put(cpu.linear.buffer, 0, ip, addressHigh(ip));
  return put(cpu.linear.buffer, 1, cpu.words[SEGMENTS[CS].selector], 0);
}

/** @param size The size of a call's slots, or 0 for a jump. */
function transfer(cpu: X86Cpu, selector: number, size: SlotSize | 0, length: number): void {
  const { privilege, words } = cpu;
  if (cpu.engine.mode & Mode.NoDescriptors) return realTransfer(cpu, selector, words[OPERAND], size, length);
  const target = readDescriptor(cpu, selector, "CS");
  const ip = cpu.instructionPointer(length);
  if (target.type < 0x10) return transferIndirectly(cpu, target, selector, size !== 0, ip);
  if (target.isCode && !target.isConforming && (selector & 3) > privilege) {
    throw target.fault(Vector.GeneralProtection, `is named with RPL ${selector & 3} from ring ${privilege}`);
  }
  checkCodeSegment(cpu, target, privilege);
  const offset = checkTarget(cpu, target, foldAddress(words[OPERAND], words[OPERAND + 1]));
  target.markAccessed();
  if (size !== 0) {
    const stack = Stack.current(cpu);
    stack.push(size, putReturnAddress(cpu, ip));
    stack.commit();
  }
  enterCode(cpu, target, privilege, offset);
}

/** By a gate, or to a TSS. */
function transferIndirectly(cpu: X86Cpu, target: Descriptor, selector: number, calls: boolean, ip: number): void {
  const { type } = target;
  const isCallGate = type === SystemType.CallGate || (!cpu.long && type === SystemType.CallGate16);
  const isTask = type === SystemType.TaskGate || type === SystemType.Tss || type === SystemType.Tss16;
  if (!isCallGate && (cpu.long || !isTask)) throw target.fault(Vector.GeneralProtection, "is not a code segment");
  if (target.privilege < Math.max(cpu.privilege, selector & 3)) {
    const caller = `ring ${cpu.privilege} and RPL ${selector & 3}`;
    throw target.fault(Vector.GeneralProtection, `has DPL ${target.privilege}, too low for ${caller}`);
  }
  target.requirePresent();
  const kind = calls ? TaskSwitch.Call : TaskSwitch.Jump;
  if (isCallGate) passCallGate(cpu, target, calls, ip);
  else if (type === SystemType.TaskGate) switchThroughGate(cpu, target, kind, ip, cpu.registers.flags);
  else switchTask(cpu, target, selector, kind, ip, cpu.registers.flags);
}

function passCallGate(cpu: X86Cpu, gate: Descriptor, calls: boolean, ip: number): void {
  if (cpu.long) gate.extend();
  const code = gateTarget(cpu, gate);
  const privilege = calls && !code.isConforming ? code.privilege : cpu.privilege;
  checkCodeSegment(cpu, code, privilege);
  const size = slotSizeOf(cpu, gate);
  const inward = privilege !== cpu.privilege;
  const stack = inward ? Stack.inner(cpu, privilege, 0) : Stack.current(cpu, cpu.long);
  const offset = checkTarget(cpu, code, gate.gateOffset);
  code.markAccessed();
  if (inward) {
    const parameters = cpu.long ? 0 : gate.high & 31;
    if (parameters > 0)
      Stack.current(cpu)
        .pop(size, parameters)
        .copyWithin(4, 0, 2 * parameters);
    stack.push(size, putStack(cpu, putReturnAddress(cpu, ip) + parameters));
  } else if (calls) stack.push(size, putReturnAddress(cpu, ip));
  if (calls) stack.commit();
  enterCode(cpu, code, privilege, offset);
}

/** The code segment to which `retf` or `iret` goes back. */
function returnSegment(cpu: X86Cpu, selector: number): Descriptor {
  const code = readDescriptor(cpu, selector, "the CS to return to");
  if (code.isCode && (selector & 3) < cpu.privilege) {
    throw code.fault(
      Vector.GeneralProtection,
      `is named with RPL ${selector & 3}, but a return cannot leave ring ${cpu.privilege} inwards`,
    );
  }
  checkCodeSegment(cpu, code, selector & 3);
  return code;
}

/** The stack that two slots of a frame name. */
function returnStack(
  cpu: X86Cpu,
  low: number,
  high: number,
  selector: number,
  code: Descriptor,
  privilege: number,
): Stack {
  const code64 = cpu.long && code.is64Bit;
  const segment = isNullStack(selector, privilege, code64)
    ? undefined
    : checkStackSegment(cpu, selector, privilege, Vector.GeneralProtection, "the SS to return to");
  return new Stack(cpu, low, high, code64, View.Supervisor).inSegment(selector, segment);
}

function popStack(cpu: X86Cpu, from: Stack, size: SlotSize, code: Descriptor, privilege: number): Stack {
  const frame = from.pop(size, 2);
  return returnStack(cpu, frame[0], frame[1], frame[2] & 0xffff, code, privilege);
}

function finishReturn(cpu: X86Cpu, stack: Stack, code: Descriptor, privilege: number, ip: number): void {
  const { words } = cpu;
  stack.commit();
  // An outer ring must not keep the use of an inner one's segments. Their bases stay.
  if (privilege !== cpu.privilege) {
    for (const { selector, attributes } of DATA_SEGMENTS) {
      const isConforming = (words[attributes] & 0x1c) === 0x1c;
      if (isConforming || ((words[attributes] >> Attribute.PrivilegeShift) & 3) >= privilege) continue;
      words[selector] = 0;
      words[attributes] = Attribute.Unusable;
    }
  }
  enterCode(cpu, code, privilege, ip);
}

function farReturn(cpu: X86Cpu, size: SlotSize, parameterBytes: number): void {
  if (cpu.engine.mode & Mode.NoDescriptors) return realFarReturn(cpu, size, parameterBytes);
  let stack = Stack.current(cpu);
  const frame = stack.pop(size, 2);
  const offset = foldAddress(frame[0], frame[1]);
  const privilege = frame[2] & 3;
  const code = returnSegment(cpu, frame[2] & 0xffff);
  stack.move(parameterBytes);
  if (privilege !== cpu.privilege) {
    stack = popStack(cpu, stack, size, code, privilege);
    stack.move(parameterBytes);
  }
  const ip = checkTarget(cpu, code, offset);
  code.markAccessed();
  finishReturn(cpu, stack, code, privilege, ip);
}

function interruptReturn(cpu: X86Cpu, size: SlotSize, length: number): void {
  const { words } = cpu;
  if (words[NMI_BLOCKED] !== 0) cpu.engine.attend();
  words[NMI_BLOCKED] = 0;
  if (cpu.engine.mode & Mode.NoDescriptors) return realInterruptReturn(cpu, size);
  if (words[CONTROL_FLAGS] & Flag.NestedTask) {
    if (cpu.long) throw protectionFault("EFLAGS.NT is set, but long mode has no task to return to");
    return returnFromTask(cpu, cpu.instructionPointer(length));
  }
  if (size === 8 && cpu.host.trace === undefined && returnInSameRing(cpu)) return cpu.events.returned();
  const code64 = (cpu.engine.mode & Mode.Code64) !== 0;
  let stack = Stack.current(cpu);
  const frame = stack.pop(size, code64 ? 5 : 3);
  const offset = foldAddress(frame[0], frame[1]);
  const selector = frame[2] & 0xffff;
  const flags = frame[4];
  const stackLow = frame[6];
  const stackHigh = frame[7];
  const stackSelector = frame[8] & 0xffff;
  const mask = returnableFlags(cpu);
  if (flags & mask & Flag.Virtual8086) return returnToVirtual8086(cpu, stack, selector, offset, flags);

  const privilege = selector & 3;
  const code = returnSegment(cpu, selector);
  if (code64) stack = returnStack(cpu, stackLow, stackHigh, stackSelector, code, privilege);
  else if (privilege !== cpu.privilege) stack = popStack(cpu, stack, size, code, privilege);
  const ip = checkTarget(cpu, code, offset);
  code.markAccessed();
  loadFlags(cpu, flags, size === 2 ? mask & 0xffff : mask);
  cpu.host.trace?.({
    topic: "exceptions",
    kind: "return",
    text: `iret to ${hex(selector)}:${addressText(ip)}, ring ${privilege}`,
  });
  finishReturn(cpu, stack, code, privilege, ip);
  cpu.events.returned();
}

const TRANSFER = defineHelper<X86Cpu>((cpu, selector, size, length) =>
  transfer(cpu, selector, size as SlotSize | 0, length),
);
const FAR_RETURN = defineHelper<X86Cpu>((cpu, size, bytes) => farReturn(cpu, size as SlotSize, bytes));
const INTERRUPT_RETURN = defineHelper<X86Cpu>((cpu, size, length) => interruptReturn(cpu, size as SlotSize, length));
const INTERRUPT = defineHelper<X86Cpu>((cpu, vector, length) => {
  requireIoPrivilege3(cpu, "int");
  cpu.events.call(vector, length, true);
});
/** Unlike `int n`, `int3` and `into` do not depend on IOPL. */
const TRAP = defineHelper<X86Cpu>((cpu, vector, length) => cpu.events.call(vector, length, true));
const DEBUG_TRAP = defineHelper<X86Cpu>((cpu, vector, length) => {
  if (cpu.firmware?.serve() !== true) cpu.events.call(vector, length, false);
});

function emitTransfer(c: X86Context, size: number): void {
  const { ir } = c;
  const { selector, offset } = readFarPointer(c, 0);
  ir.set(OPERAND, ir.widen(offset));
  ir.call(TRANSFER, selector, size, c.instruction.length);
  ir.resume();
}

function interrupt({ ir, instruction }: X86Context, helper: Helper, vector: number): void {
  ir.call(helper, vector, instruction.length);
  ir.resume();
}

function immediate({ operands }: X86Context): number {
  return Number((operands[0] as ImmediateOperand | undefined)?.value ?? 0);
}

export const FAR_TRANSFERS: Record<string, Semantics> = {
  farJump: (c) => emitTransfer(c, 0),
  farCall: (c) => emitTransfer(c, c.size / 8),
  int: (c) => interrupt(c, INTERRUPT, immediate(c)),
  int1: (c) => interrupt(c, DEBUG_TRAP, Vector.Debug),
  int3: (c) => interrupt(c, TRAP, Vector.Breakpoint),
  into: (c) => c.ir.when(c.flags.get("overflow"), () => interrupt(c, TRAP, Vector.Overflow)),

  farReturn(c) {
    c.ir.call(FAR_RETURN, c.size / 8, immediate(c));
    c.ir.resume();
  },

  iret(c) {
    c.ir.call(INTERRUPT_RETURN, c.size / 8, c.instruction.length);
    c.ir.resume();
  },
};
