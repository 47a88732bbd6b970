/**
 * Real-address and virtual-8086 mode, where a selector is a sixteenth of its segment's base: Intel SDM, volume 3,
 * chapter 20, and the pseudocode of the far transfers in volume 2.
 */
import { hex } from "../../../common/format.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import { CS, DS, ES, FS, GS, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Mode, View } from "../mode.js";
import { Attribute, CONTROL_FLAGS, Flag, SEGMENTS } from "../state.js";
import { ALL_FLAGS, ioPrivilegeOf, loadFlags, returnableFlags } from "./eflags.js";
import { pairText, protectionFault } from "./exceptions.js";
import { IDTR } from "./registers.js";
import { continueAt, loadRealSegment, REAL_LIMIT, resetRealSegment } from "./segments.js";
import { type SlotSize, Stack } from "./stack.js";

/** In the order in which a frame of virtual-8086 mode holds them, after SS. */
export const SAVED_SEGMENTS = [ES, DS, FS, GS];

export function requireIoPrivilege3({ words, engine }: X86Cpu, instruction: string): void {
  if (engine.mode & Mode.Virtual8086 && ioPrivilegeOf(words[CONTROL_FLAGS]) < 3) {
    throw protectionFault(`${instruction} needs EFLAGS.IOPL to be 3 in virtual-8086 mode`);
  }
}

function checkOffset(offset: number, limit: number): number {
  if (offset >>> 0 <= limit >>> 0) return offset >>> 0;
  throw protectionFault(`the new EIP, ${hex(offset)}, lies beyond the limit of its segment, ${hex(limit)}`);
}

function checkInCode({ words }: X86Cpu, offset: number): number {
  return checkOffset(offset, words[SEGMENTS[CS].limit]);
}

/** The last step of a transfer: it cannot fault. */
export function enterRealCode(cpu: X86Cpu, segment: number, ip: number): void {
  loadRealSegment(cpu, CS, segment);
  continueAt(cpu, cpu.privilege, ip);
}

/** Pushes values, the last one first. */
function push(cpu: X86Cpu, size: SlotSize, ...values: number[]): void {
  const stack = Stack.current(cpu);
  values.forEach((value, index) => (cpu.linear.buffer[2 * index] = value));
  stack.push(size, values.length);
  stack.commit();
}

/** @param size The size of a call's slots, or 0 for a jump. */
export function realTransfer(cpu: X86Cpu, segment: number, offset: number, size: SlotSize | 0, length: number): void {
  const ip = checkInCode(cpu, offset);
  if (size !== 0) push(cpu, size, cpu.instructionPointer(length), cpu.words[SEGMENTS[CS].selector]);
  enterRealCode(cpu, segment, ip);
}

export function realFarReturn(cpu: X86Cpu, size: SlotSize, parameterBytes: number): void {
  const stack = Stack.current(cpu);
  const [offset, , segment] = stack.pop(size, 2);
  const ip = checkInCode(cpu, offset);
  stack.move(parameterBytes);
  stack.commit();
  enterRealCode(cpu, segment & 0xffff, ip);
}

export function realInterruptReturn(cpu: X86Cpu, size: SlotSize): void {
  requireIoPrivilege3(cpu, "iret");
  const stack = Stack.current(cpu);
  const [offset, , segment, , flags] = stack.pop(size, 3);
  const ip = checkInCode(cpu, offset);
  stack.commit();
  loadFlags(cpu, flags, returnableFlags(cpu) & (size === 2 ? 0xffff : -1));
  returnTo(cpu, segment & 0xffff, ip);
}

/** Takes an interrupt or an exception in real-address mode. No error code is pushed. */
export function enterThroughVectorTable(cpu: X86Cpu, vector: number, ip: number, flags: number): void {
  const { words, linear } = cpu;
  if (4 * vector + 3 > words[IDTR.limit]) {
    throw new X86Fault(Vector.GeneralProtection, 0, `vector ${vector} lies beyond the interrupt vector table's limit`, [
      `IDTR: base VA ${pairText(words[IDTR.base], 0)}, limit ${hex(words[IDTR.limit])}`,
    ]);
  }
  const handler = linear.readWords(linear.within(IDTR.base, 4 * vector), 1, View.Supervisor)[0];
  push(cpu, 2, ip, words[SEGMENTS[CS].selector], flags);
  words[CONTROL_FLAGS] &= ~(Flag.Interrupt | Flag.Trap | Flag.AlignmentCheck | Flag.Resume);
  enterRealCode(cpu, handler >>> 16, handler & 0xffff);
}

/** The rest of an `iret` from ring 0 whose image of EFLAGS has VM set. `stack` lies just past that image. */
export function returnToVirtual8086(cpu: X86Cpu, stack: Stack, segment: number, offset: number, flags: number): void {
  const frame = stack.pop(4, 2 + SAVED_SEGMENTS.length);
  const ip = checkOffset(offset, REAL_LIMIT);
  cpu.setGeneral(RSP, frame[0]);
  [SS, ...SAVED_SEGMENTS].forEach((each, index) => resetRealSegment(cpu, each, frame[2 + 2 * index] & 0xffff, 3));
  resetRealSegment(cpu, CS, segment, 3);
  loadFlags(cpu, flags, ALL_FLAGS);
  continueAt(cpu, 3, ip);
  returnTo(cpu, segment, ip);
}

/** Clearing CR0.PE leaves the hidden parts as they are, which gives "unreal" mode, but CS can then be written. */
export function leaveProtectedMode({ words }: X86Cpu): void {
  const { attributes } = SEGMENTS[CS];
  words[attributes] = (words[attributes] & ~(Attribute.Code | Attribute.ExpandDown)) | Attribute.Writable;
}

function returnTo(cpu: X86Cpu, segment: number, ip: number): void {
  cpu.host.trace?.({ topic: "exceptions", kind: "return", text: `iret to ${hex(segment)}:${hex(ip)}` });
  enterRealCode(cpu, segment, ip);
  cpu.events.returned();
}
