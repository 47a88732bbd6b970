/** The x86 mode word: all that translated code depends on besides its bytes. `X86State.updateMode` computes it. */
import type { CodeSize } from "../../encoding/x86/instruction.js";

/** The fast TLBs. SMAP lets a supervisor reach user pages only with EFLAGS.AC set. */
export const enum View {
  Supervisor,
  User,
  SupervisorWithAc,
}

export const enum Mode {
  /** Bits 9:8 are the View. */
  User = 1 << 8,
  SupervisorWithAc = 2 << 8,
  PrivilegeShift = 10,
  Code32 = 1 << 12,
  Code64 = 1 << 13,
  Stack32 = 1 << 14,
  /** EFLAGS.TF. */
  SingleStep = 1 << 15,
  /** A bit for each of ES, CS, SS and DS, if it has base 0, a limit of 4 GiB and, CS apart, is writable. */
  FlatShift = 16,
  /** Ring 3 with CR0.AM and EFLAGS.AC set. */
  AlignmentCheck = 1 << 20,
  /** EFER.LMA. This bit and those above it come from the slot SYSTEM_MODE. */
  Long = 1 << 21,
  /** CR0.AM. */
  AlignmentMask = 1 << 22,
  /** DR7 enables a breakpoint. */
  Breakpoints = 1 << 23,
  /** CR0.PE is clear. */
  Real = 1 << 24,
  /** EFLAGS.VM. */
  Virtual8086 = 1 << 25,
  /** In either, a selector is a sixteenth of its segment's base. */
  NoDescriptors = Real | Virtual8086,
}

export function privilegeOf(mode: number): number {
  return (mode >> Mode.PrivilegeShift) & 3;
}

export function codeSizeOf(mode: number): CodeSize {
  return mode & Mode.Code64 ? 64 : mode & Mode.Code32 ? 32 : 16;
}

export function stackSizeOf(mode: number): CodeSize {
  return mode & Mode.Code64 ? 64 : mode & Mode.Stack32 ? 32 : 16;
}

/** Whether offsets in the segment are linear addresses that need no check. */
export function isFlat(mode: number, segment: number): boolean {
  return segment < 4 && (mode & (1 << (Mode.FlatShift + segment))) !== 0;
}
