/** Enters a handler through the IDT: Intel SDM, volume 2, "INT n/INTO/INT3/INT1". */
import { addressHigh } from "../../../engine/address.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { CS, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Mode, View } from "../mode.js";
import { CONTROL_FLAGS, Flag, GENERAL, SEGMENTS } from "../state.js";
import { Dr6 } from "./debug.js";
import { type Descriptor, readDescriptor, readGate, SystemType } from "./descriptor.js";
import { enterThroughVectorTable, SAVED_SEGMENTS } from "./real-mode.js";
import { PENDING_DEBUG } from "./registers.js";
import { checkCodeSegment, checkTarget, enterCode, loadNull } from "./segments.js";
import { type SlotSize, Stack } from "./stack.js";
import { switchThroughGate, TaskSwitch } from "./tasks.js";

export const NO_ERROR_CODE = -1;

/** The code segment that a gate leads to. */
export function gateTarget(cpu: X86Cpu, gate: Descriptor): Descriptor {
  const code = readDescriptor(cpu, gate.gateSelector, "the gate's code segment");
  const isNarrow = cpu.long && !code.is64Bit;
  // A call gate checks the size before the present bit, and an interrupt gate after it.
  if (!isNarrow || gate.type !== SystemType.CallGate)
    checkCodeSegment(cpu, code, Math.min(code.privilege, cpu.privilege));
  if (isNarrow) throw code.fault(Vector.GeneralProtection, "is not 64-bit code, as a gate needs");
  return code;
}

export function slotSizeOf(cpu: X86Cpu, gate: Descriptor): SlotSize {
  return cpu.long ? 8 : gate.type & SystemType.Wide ? 4 : 2;
}

/**
 * @param software Whether the gate's DPL counts, as it does for `int`.
 * @param ip Where the handler returns to.
 * @param flags The image of EFLAGS to save.
 */
export function enterHandler(
  cpu: X86Cpu,
  vector: number,
  software: boolean,
  errorCode: number,
  ip: number,
  flags: number,
): void {
  const { words, long } = cpu;
  const { mode } = cpu.engine;
  if (mode & Mode.Real) {
    words[PENDING_DEBUG] &= software ? Dr6.Breakpoints : 0;
    return enterThroughVectorTable(cpu, vector, ip, flags);
  }
  const gate = readGate(cpu, vector);
  const isTask = !long && gate.type === SystemType.TaskGate;
  if (!isTask && (gate.type | (long ? 1 : 9)) !== SystemType.TrapGate) {
    throw gate.fault(Vector.GeneralProtection, `is not ${long ? "a 64-bit" : "an"} interrupt or trap gate`);
  }
  if (software && gate.privilege < cpu.privilege) {
    throw gate.fault(Vector.GeneralProtection, `has DPL ${gate.privilege}, so ring ${cpu.privilege} cannot call it`);
  }
  gate.requirePresent();
  // A breakpoint that a load of SS held back is taken in the handler of a following `int` (6.8.3).
  words[PENDING_DEBUG] &= software ? Dr6.Breakpoints : 0;
  if (isTask) return switchThroughGate(cpu, gate, TaskSwitch.Call, ip, flags, errorCode);

  const code = gateTarget(cpu, gate);
  const privilege = code.isConforming ? cpu.privilege : code.privilege;
  const isVirtual = (mode & Mode.Virtual8086) !== 0;
  if (isVirtual && privilege !== 0) {
    throw code.fault(Vector.GeneralProtection, "would not run in ring 0, as a handler for virtual-8086 mode must");
  }
  const ist = long ? gate.high & 7 : 0;
  const switches = ist !== 0 || privilege !== cpu.privilege;
  const stack = switches
    ? Stack.inner(cpu, privilege, ist)
    : new Stack(cpu, words[GENERAL[RSP]], words[GENERAL[RSP] + 1], long, privilege === 3 ? View.User : View.Supervisor);
  const target = checkTarget(cpu, code, gate.gateOffset);
  code.markAccessed();

  const frame = cpu.linear.buffer;
  let end = 0;
  if (errorCode !== NO_ERROR_CODE) end = put(frame, end, errorCode, 0);
  end = put(frame, end, ip, addressHigh(ip));
  end = put(frame, end, words[SEGMENTS[CS].selector], 0);
  end = put(frame, end, flags, 0);
  if (long || switches) end = putStack(cpu, end);
  if (isVirtual) for (const segment of SAVED_SEGMENTS) end = put(frame, end, words[SEGMENTS[segment].selector], 0);
  if (long) stack.low &= ~15;
  stack.push(slotSizeOf(cpu, gate), end);

  stack.commit();
  if (isVirtual) for (const segment of SAVED_SEGMENTS) loadNull(cpu, SEGMENTS[segment], 0);
  const interrupts = gate.type & 1 ? 0 : Flag.Interrupt;
  words[CONTROL_FLAGS] &= ~(Flag.Trap | Flag.NestedTask | Flag.Resume | Flag.Virtual8086 | interrupts);
  enterCode(cpu, code, privilege, target);
}

/** Sets one slot of a frame, and returns the next one's index. */
export function put(frame: Int32Array, index: number, low: number, high: number): number {
  frame[2 * index] = low;
  frame[2 * index + 1] = high;
  return index + 1;
}

/** Adds the stack pointer and SS to a frame. */
export function putStack({ words, linear }: X86Cpu, index: number): number {
  put(linear.buffer, index, words[GENERAL[RSP]], words[GENERAL[RSP] + 1]);
  return put(linear.buffer, index + 1, words[SEGMENTS[SS].selector], 0);
}
