/** `syscall`, `sysret`, `sysenter` and `sysexit`, which load fixed segments and read no descriptor. */
import { addressHigh, foldAddress } from "../../../engine/address.js";
import { defineHelper, type Helper } from "../../../engine/helper.js";
import type { Slot } from "../../../engine/state.js";
import type { Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { CS, RCX, RDX, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { CONTROL_FLAGS, Flag, GENERAL } from "../state.js";
import { Dr6 } from "./debug.js";
import { ALL_FLAGS, loadFlags } from "./eflags.js";
import { addressText, invalidOpcode, protectionFault } from "./exceptions.js";
import { privileged } from "./operands.js";
import {
  CSTAR,
  EFER,
  Efer,
  FMASK,
  LSTAR,
  PENDING_DEBUG,
  STAR,
  SYSENTER_CS,
  SYSENTER_EIP,
  SYSENTER_ESP,
} from "./registers.js";
import { requireCanonical } from "./segment-instructions.js";
import { continueAt, FLAT_CODE_32, FLAT_CODE_64, FLAT_DATA, loadFlat } from "./segments.js";

const R11 = 11;

/**
 * Intel's processors have the pair only in 64-bit code. AMD's, and QEMU, also have `syscall` in compatibility mode,
 * and so has this one for a kernel that asks for it by giving IA32_CSTAR an entry point.
 */
function requireSyscall(cpu: X86Cpu, isCall: boolean): void {
  const hasEntry = isCall && cpu.long && (cpu.words[CSTAR] | cpu.words[CSTAR + 1]) !== 0;
  if (!(cpu.engine.mode & Mode.Code64) && !hasEntry) throw invalidOpcode("the instruction exists only in 64-bit code");
  if (!(cpu.words[EFER] & Efer.SCE)) throw invalidOpcode("EFER.SCE is clear");
}

function sysenterSelector({ words, engine }: X86Cpu): number {
  if (engine.mode & Mode.Real) throw protectionFault("the instruction needs protected mode");
  if ((words[SYSENTER_CS] & 0xfffc) === 0) throw protectionFault("IA32_SYSENTER_CS is null");
  return words[SYSENTER_CS] & 0xfffc;
}

/** Whether the instruction traps depends on the new TF, not the old. */
function replaceFlags(cpu: X86Cpu, flags: number): void {
  loadFlags(cpu, flags, ALL_FLAGS & ~Flag.Virtual8086);
  cpu.words[PENDING_DEBUG] = flags & Flag.Trap ? Dr6.SingleStep : 0;
  if (flags & Flag.Trap) cpu.engine.attend();
}

function enter(
  cpu: X86Cpu,
  name: string,
  code: number,
  stack: number,
  privilege: number,
  wide: boolean,
  target: Slot,
): void {
  const ip = foldAddress(cpu.words[target], wide ? cpu.words[target + 1] : 0);
  cpu.host.trace?.({
    topic: "exceptions",
    kind: privilege === 0 ? "call" : "return",
    text: `${name} to VA ${addressText(ip)}`,
  });
  loadFlat(cpu, CS, code, wide ? FLAT_CODE_64 : FLAT_CODE_32, privilege);
  loadFlat(cpu, SS, stack, FLAT_DATA, privilege);
  continueAt(cpu, privilege, ip);
}

const SYSCALL = defineHelper<X86Cpu>((cpu, length) => {
  requireSyscall(cpu, true);
  const { words } = cpu;
  const ip = cpu.instructionPointer(length);
  const { flags } = cpu.registers;
  cpu.setGeneral(RCX, ip, addressHigh(ip));
  cpu.setGeneral(R11, flags);
  replaceFlags(cpu, flags & ~words[FMASK]);
  const target = cpu.engine.mode & Mode.Code64 ? LSTAR : CSTAR;
  enter(cpu, "syscall", words[STAR + 1] & 0xfffc, words[STAR + 1] + 8, 0, true, target);
});

const SYSRET = defineHelper<X86Cpu>((cpu, _, size) => {
  requireSyscall(cpu, false);
  const { words } = cpu;
  if (cpu.privilege !== 0) throw protectionFault("the instruction needs ring 0");
  if (size === 64) requireCanonical(words[GENERAL[RCX]], words[GENERAL[RCX] + 1]);
  const base = words[STAR + 1] >>> 16;
  replaceFlags(cpu, words[GENERAL[R11]] & ~Flag.Resume);
  enter(cpu, "sysret", (size === 64 ? base + 16 : base) | 3, (base + 8) | 3, 3, size === 64, GENERAL[RCX]);
  cpu.events.returned();
});

const SYSENTER = defineHelper<X86Cpu>((cpu) => {
  const { words, long } = cpu;
  const code = sysenterSelector(cpu);
  words[CONTROL_FLAGS] &= ~(Flag.Interrupt | Flag.Virtual8086);
  cpu.setGeneral(RSP, words[SYSENTER_ESP], long ? words[SYSENTER_ESP + 1] : 0);
  enter(cpu, "sysenter", code, code + 8, 0, long, SYSENTER_EIP);
});

const SYSEXIT = defineHelper<X86Cpu>((cpu, _, size) => {
  const { words } = cpu;
  const wide = size === 64;
  const code = (sysenterSelector(cpu) + (wide ? 32 : 16)) | 3;
  if (wide) for (const index of [RCX, RDX]) requireCanonical(words[GENERAL[index]], words[GENERAL[index] + 1]);
  cpu.setGeneral(RSP, words[GENERAL[RCX]], wide ? words[GENERAL[RCX] + 1] : 0);
  enter(cpu, "sysexit", code, code + 8, 3, wide, GENERAL[RDX]);
  cpu.events.returned();
});

function through(helper: Helper): Semantics {
  return ({ ir, instruction, size }) => {
    ir.call(helper, instruction.length, size);
    ir.resume();
  };
}

export const SYSTEM_CALLS: Record<string, Semantics> = {
  syscall: through(SYSCALL),
  sysret: through(SYSRET),
  sysenter: through(SYSENTER),
  sysexit: privileged(through(SYSEXIT)),
};
