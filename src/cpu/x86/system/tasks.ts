/** Hardware task switches, which protected mode alone has: Intel SDM, volume 3, section 7.3. */
import { UnsupportedError } from "../../../common/errors.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { CS, DS, ES, FS, GS, SS } from "../../../encoding/x86/instruction.js";
import { View } from "../mode.js";
import { Flag, GENERAL, SEGMENTS } from "../state.js";
import { writeCr3 } from "./control-registers.js";
import { Dr6 } from "./debug.js";
import { type Descriptor, readDescriptor, SystemType } from "./descriptor.js";
import { ALL_FLAGS, loadFlags } from "./eflags.js";
import { CR0, Cr0, CR3, DR7, GDTR, LDTR, PENDING_DEBUG, TR } from "./registers.js";
import {
  checkCodeSegment,
  checkTarget,
  continueAt,
  enterCode,
  loadLdt,
  loadNull,
  loadSegment,
  readSystemDescriptor,
  resetRealSegment,
} from "./segments.js";
import { Stack } from "./stack.js";

export const enum TaskSwitch {
  Jump,
  Call,
  Return,
}

/** The words of a 32-bit TSS. */
const enum Field {
  Cr3 = 7,
  Eip,
  Flags,
  General,
  Segments = 18,
  Ldt = 24,
  Trap,
  Count,
}

const LOCAL_BREAKPOINTS = 0x155;

export function switchThroughGate(
  cpu: X86Cpu,
  gate: Descriptor,
  kind: TaskSwitch,
  ip: number,
  flags: number,
  errorCode = -1,
): void {
  const tss = readSystemDescriptor(cpu, gate.gateSelector, "the gate's TSS", Vector.GeneralProtection);
  switchTask(cpu, tss, gate.gateSelector, kind, ip, flags, errorCode);
}

/** `iret` with EFLAGS.NT set. */
export function returnFromTask(cpu: X86Cpu, ip: number): void {
  const link = cpu.linear.read(TR.base, 0, 2);
  const tss = readSystemDescriptor(cpu, link, "the previous task (EFLAGS.NT is set)", Vector.InvalidTss);
  switchTask(cpu, tss, link, TaskSwitch.Return, ip, cpu.registers.flags & ~Flag.NestedTask);
}

/** @param ip Where the old task goes on, with these `flags`. */
export function switchTask(
  cpu: X86Cpu,
  tss: Descriptor,
  selector: number,
  kind: TaskSwitch,
  ip: number,
  flags: number,
  errorCode = -1,
): void {
  const { words, linear } = cpu;
  const returns = kind === TaskSwitch.Return;
  if ((tss.type | SystemType.Wide) !== (returns ? SystemType.BusyTss : SystemType.Tss)) {
    throw returns
      ? tss.fault(Vector.InvalidTss, "is not a busy TSS")
      : tss.fault(Vector.GeneralProtection, "is not an available TSS");
  }
  tss.requirePresent();
  if (words[TR.selector] === 0)
    throw new X86Fault(Vector.InvalidTss, 0, "no TSS is loaded, to hold the old task's state");
  if (!(tss.type & words[TR.attributes] & SystemType.Wide))
    throw new UnsupportedError("a task switch with a 16-bit TSS");
  if (tss.limit >>> 0 < 4 * Field.Count - 1) throw tss.fault(Vector.InvalidTss, "has a limit below 0x67");

  const next = linear.readWords(tss.base >>> 0, Field.Count).slice(0, Field.Count);
  saveTask(cpu, ip, flags);
  if (kind === TaskSwitch.Call) {
    cpu.engine.virtual.write(tss.base >>> 0, 2, words[TR.selector], View.Supervisor);
    next[Field.Flags] |= Flag.NestedTask;
  } else {
    const typeByte = (words[TR.selector] & ~7) + 5;
    linear.write(GDTR.base, typeByte, 1, linear.read(GDTR.base, typeByte, 1) & ~SystemType.Busy);
  }
  tss.changeType(SystemType.BusyTss);
  tss.loadInto(TR, selector);
  loadTask(cpu, next, errorCode);
}

function saveTask({ words, linear }: X86Cpu, ip: number, flags: number): void {
  const general = GENERAL.slice(0, 8).map((slot) => words[slot]);
  linear.buffer.set([ip, flags, ...general, ...SEGMENTS.map(({ selector }) => words[selector])]);
  linear.writeWords(linear.within(TR.base, 4 * Field.Eip), Field.Ldt - Field.Eip);
}

/** Gives the descriptor of the new task's code. */
function loadSegments(cpu: X86Cpu, selectorOf: (segment: number) => number, ip: number): Descriptor {
  const code = readDescriptor(cpu, selectorOf(CS), "the new task's CS", Vector.InvalidTss);
  checkCodeSegment(cpu, code, cpu.privilege, Vector.InvalidTss);
  code.markAccessed();
  enterCode(cpu, code, cpu.privilege, ip);
  for (const segment of [SS, DS, ES, FS, GS]) loadSegment(cpu, segment, selectorOf(segment), Vector.InvalidTss);
  return code;
}

/** From here on, a fault belongs to the new task. */
function loadTask(cpu: X86Cpu, task: Int32Array, errorCode: number): void {
  const { words } = cpu;
  const selectorOf = (segment: number): number => task[Field.Segments + segment] & 0xffff;
  const isVirtual = (task[Field.Flags] & Flag.Virtual8086) !== 0;
  const privilege = isVirtual ? 3 : selectorOf(CS) & 3;
  words[CR0] |= Cr0.TS;
  cpu.debug.write(7, cpu.engine.state.read(DR7) & ~BigInt(LOCAL_BREAKPOINTS));
  // Only a switch that changes CR3 invalidates (4.10.4.1).
  if (words[CR0] & Cr0.PG && task[Field.Cr3] !== words[CR3]) writeCr3(cpu, task[Field.Cr3], 0);
  loadFlags(cpu, task[Field.Flags], ALL_FLAGS);
  for (let index = 0; index < 8; index++) cpu.setGeneral(index, task[Field.General + index]);
  for (const segment of [ES, CS, SS, DS, FS, GS]) {
    if (isVirtual) resetRealSegment(cpu, segment, selectorOf(segment), privilege);
    else loadNull(cpu, SEGMENTS[segment], selectorOf(segment));
  }
  loadNull(cpu, LDTR, task[Field.Ldt] & 0xffff);
  continueAt(cpu, privilege, task[Field.Eip] >>> 0);

  try {
    loadLdt(cpu, task[Field.Ldt] & 0xffff, Vector.InvalidTss);
    const code = isVirtual ? undefined : loadSegments(cpu, selectorOf, task[Field.Eip] >>> 0);
    if (errorCode >= 0) {
      const stack = Stack.current(cpu);
      cpu.linear.buffer[0] = errorCode;
      stack.push(4, 1);
      stack.commit();
    }
    if (code) checkTarget(cpu, code, task[Field.Eip]);
  } finally {
    cpu.registers.updateMode();
  }
  if (task[Field.Trap] & 1) words[PENDING_DEBUG] |= Dr6.TaskSwitch;
  cpu.engine.attend();
}
