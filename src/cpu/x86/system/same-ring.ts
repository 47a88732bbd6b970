/**
 * Shortcuts for an interrupt, and its return, that leave 64-bit code in its ring and its segments. Each changes nothing
 * and gives false unless every check passes and every access is unremarkable; the full algorithm then decides.
 */
import { addressHigh, foldAddress } from "../../../engine/address.js";
import { Access, viewOf } from "../../../engine/contracts.js";
import { FRAME_SIZE } from "../../../engine/ir/packing.js";
import type { Slot } from "../../../engine/state.js";
import type { X86Cpu } from "../cpu.js";
import { CS, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Mode, View } from "../mode.js";
import { Attribute, CONTROL_FLAGS, Flag, GENERAL, PC, SEGMENTS, type SegmentSlots } from "../state.js";
import { IN_LDT, SystemType } from "./descriptor.js";
import { loadFlags, returnableFlags } from "./eflags.js";
import { GDTR, IDTR, PENDING_DEBUG } from "./registers.js";

const [CODE, STACK] = [SEGMENTS[CS], SEGMENTS[SS]];
const STACK_POINTER = GENERAL[RSP];
const FRAME_BYTES = 40;
/** Ring 0 of 64-bit code, with no single-stepping and no breakpoints. */
const PLAIN_MASK = Mode.Code64 | (3 << Mode.PrivilegeShift) | Mode.SingleStep | Mode.Breakpoints;
/** In a gate's second word: present, an interrupt or trap gate, and no IST. */
const GATE_MASK = 0x9e07;
const PLAIN_GATE = (Attribute.Present | SystemType.InterruptGate) << 8;

/** The host address, or 0. Call it only for an access that the full algorithm would make too. */
function locate({ engine }: X86Cpu, low: number, high: number, bytes: number, access: Access, view: number): number {
  const isWhole = (low & (FRAME_SIZE - 1)) + bytes <= FRAME_SIZE;
  const host = isWhole ? engine.tlb.findUsable(low, high, access, view) : 0;
  return host !== 0 ? host : engine.virtual.direct(foldAddress(low, high), bytes, access, view);
}

function locateEntry(cpu: X86Cpu, base: Slot, offset: number, bytes: number): number {
  const low = (cpu.words[base] + offset) | 0;
  return low >>> 0 < offset ? 0 : locate(cpu, low, cpu.words[base + 1], bytes, Access.Read, View.Supervisor);
}

/** Whether loading the register's own selector again would change nothing. */
function isCurrent(cpu: X86Cpu, slots: SegmentSlots): boolean {
  const { words } = cpu;
  const selector = words[slots.selector];
  if (selector === 0) return slots === STACK && words[slots.attributes] === Attribute.Unusable;
  if (selector & (IN_LDT | 3) || selector + 7 > words[GDTR.limit] || words[slots.base] !== 0) return false;
  const host = locateEntry(cpu, GDTR.base, selector, 8);
  if (host === 0) return false;
  const { view } = cpu.engine.memory;
  const low = view.getInt32(host, true);
  const high = view.getInt32(host + 4, true);
  const limit = low | (high & 0xf0000);
  if (low >>> 16 !== 0 || (high & 0xff0000ff) !== 0 || ((high >> 8) & 0xf0ff) !== words[slots.attributes]) return false;
  return words[slots.limit] === (words[slots.attributes] & Attribute.Granular ? (limit << 12) | 0xfff : limit);
}

/** `int`, or an interrupt with no error code. */
export function enterInSameRing(cpu: X86Cpu, vector: number, ip: number, flags: number): boolean {
  const { words, engine } = cpu;
  const { view } = engine.memory;
  if ((engine.mode & PLAIN_MASK) !== Mode.Code64 || words[PENDING_DEBUG] !== 0 || 16 * vector + 15 > words[IDTR.limit])
    return false;
  const gate = locateEntry(cpu, IDTR.base, 16 * vector, 16);
  if (gate === 0) return false;
  const first = view.getInt32(gate, true);
  const second = view.getInt32(gate + 4, true);
  const targetHigh = view.getInt32(gate + 8, true);
  if ((second & GATE_MASK) !== PLAIN_GATE || first >>> 16 !== words[CODE.selector]) return false;
  if ((targetHigh << 16) >> 16 !== targetHigh || !isCurrent(cpu, CODE)) return false;

  const low = words[STACK_POINTER];
  const high = words[STACK_POINTER + 1];
  const top = ((low & ~15) - FRAME_BYTES) | 0;
  if (low >>> 0 < FRAME_SIZE) return false;
  const frame = locate(cpu, top, high, FRAME_BYTES, Access.Write, View.Supervisor);
  if (frame === 0) return false;
  put(view, frame, ip, addressHigh(ip));
  put(view, frame + 8, words[CODE.selector], 0);
  put(view, frame + 16, flags, 0);
  put(view, frame + 24, low, high);
  put(view, frame + 32, words[STACK.selector], 0);
  words[STACK_POINTER] = top;
  words[CONTROL_FLAGS] &= ~(Flag.NestedTask | Flag.Resume | (second & 0x100 ? 0 : Flag.Interrupt));
  words[PC] = (first & 0xffff) | (second & 0xffff0000);
  words[PC + 1] = targetHigh;
  return true;
}

/** `iretq`, with EFLAGS.NT clear. */
export function returnInSameRing(cpu: X86Cpu): boolean {
  const { words, engine } = cpu;
  const { view } = engine.memory;
  if ((engine.mode & PLAIN_MASK) !== Mode.Code64) return false;
  const frame = locate(
    cpu,
    words[STACK_POINTER],
    words[STACK_POINTER + 1],
    FRAME_BYTES,
    Access.Read,
    viewOf(engine.mode),
  );
  if (frame === 0) return false;
  const ipHigh = view.getInt32(frame + 4, true);
  const flags = view.getInt32(frame + 16, true);
  if ((ipHigh << 16) >> 16 !== ipHigh || (flags ^ words[CONTROL_FLAGS]) & (Flag.Trap | Flag.AlignmentCheck))
    return false;
  if (
    view.getUint16(frame + 8, true) !== words[CODE.selector] ||
    view.getUint16(frame + 32, true) !== words[STACK.selector]
  )
    return false;
  if (!isCurrent(cpu, CODE) || !isCurrent(cpu, STACK)) return false;
  words[PC] = view.getInt32(frame, true);
  words[PC + 1] = ipHigh;
  words[STACK_POINTER] = view.getInt32(frame + 24, true);
  words[STACK_POINTER + 1] = view.getInt32(frame + 28, true);
  loadFlags(cpu, flags, returnableFlags(cpu));
  return true;
}

function put(view: DataView, host: number, low: number, high: number): void {
  view.setInt32(host, low, true);
  view.setInt32(host + 4, high, true);
}
