/** CR0 to CR8 and EFER: Intel SDM, volume 3, section 2.5, and volume 2, "MOV: Move to/from Control Registers". */
import { hex } from "../../../common/format.js";
import { defineHelper } from "../../../engine/helper.js";
import { HIGH_ADDRESS_MASK } from "../../../mmu/x86/formats.js";
import { defineFault, type Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, type X86Fault } from "../fault.js";
import { CS, type SpecialRegisterOperand } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { Attribute, SEGMENTS, SYSTEM_MODE } from "../state.js";
import { SystemType } from "./descriptor.js";
import { pairText, protectionFault } from "./exceptions.js";
import { finishWith, privileged } from "./operands.js";
import { leaveProtectedMode } from "./real-mode.js";
import { CR0, Cr0, CR2, CR3, CR4, Cr4, EFER, Efer, PCID_MASK, TR } from "./registers.js";

const CR0_BITS = Cr0.PE | Cr0.MP | Cr0.EM | Cr0.TS | Cr0.NE | Cr0.WP | Cr0.AM | Cr0.NW | Cr0.CD | Cr0.PG;
/** In the upper word of a value for CR3. */
const KEEP_ENTRIES = 1 << 31;
const SLOTS = new Map([
  [0, CR0],
  [2, CR2],
  [3, CR3],
  [4, CR4],
]);
const TASK_PRIORITY = 8;

/** Reports a write that sets reserved bits, and gives its fault. */
function reserved({ host, events }: X86Cpu, name: string, low: number, high: number): X86Fault {
  const bits = pairText(low, high);
  const message = `the write to ${name} sets reserved bits ${bits}`;
  events.chain.reportUnlessHandled({
    kind: "reg",
    rule: "reserved",
    severity: "error",
    message: `${message}, which raises #GP`,
    fix: `keep bits ${bits} clear: read the register before changing it, and ask CPUID before enabling a feature`,
    access: host.place(),
  });
  return protectionFault(message);
}

/** Brings the mode word into line with CR0 and EFER. */
export function updateSystemMode({ words, registers }: X86Cpu): void {
  const bits = (words[EFER] & Efer.LMA ? Mode.Long : 0) | (words[CR0] & Cr0.AM ? Mode.AlignmentMask : 0);
  const kept = words[SYSTEM_MODE] & (Mode.Breakpoints | Mode.Virtual8086);
  words[SYSTEM_MODE] = kept | bits | (words[CR0] & Cr0.PE ? 0 : Mode.Real);
  registers.updateMode();
}

export function writeCr0(cpu: X86Cpu, low: number, high: number): void {
  const { words } = cpu;
  if (high !== 0) throw reserved(cpu, "CR0", 0, high);
  if (low & Cr0.PG && !(low & Cr0.PE)) throw protectionFault("CR0.PG needs CR0.PE");
  if (low & Cr0.NW && !(low & Cr0.CD)) throw protectionFault("CR0.NW needs CR0.CD");
  let efer = words[EFER];
  if (low & ~words[CR0] & Cr0.PG && efer & Efer.LME) {
    if (!(words[CR4] & Cr4.PAE)) throw protectionFault("long mode needs CR4.PAE to be set before CR0.PG");
    if (words[SEGMENTS[CS].attributes] & Attribute.Long)
      throw protectionFault("long mode cannot start while CS.L is set");
    if ((words[TR.attributes] & 0x1f) === SystemType.BusyTss16)
      throw protectionFault("long mode cannot start with a 16-bit TSS");
    efer |= Efer.LMA;
  } else if (!(low & Cr0.PG)) {
    if (cpu.engine.mode & Mode.Code64) throw protectionFault("64-bit code cannot clear CR0.PG");
    if (words[CR4] & Cr4.PCIDE) throw protectionFault("CR0.PG cannot be cleared while CR4.PCIDE is set");
    efer &= ~Efer.LMA;
  }
  if (!(low & Cr0.PE)) leaveProtectedMode(cpu);
  cpu.mmu.writeControls((low & CR0_BITS) | Cr0.ET, words[CR4], efer);
  updateSystemMode(cpu);
}

export function writeCr3(cpu: X86Cpu, low: number, high: number): void {
  const keeps = (high & KEEP_ENTRIES) !== 0 && (cpu.words[CR4] & Cr4.PCIDE) !== 0;
  const upper = keeps ? high & ~KEEP_ENTRIES : high;
  if (upper & ~HIGH_ADDRESS_MASK) throw reserved(cpu, "CR3", 0, upper & ~HIGH_ADDRESS_MASK);
  cpu.mmu.writeRoot(low, upper, keeps);
}

export function writeCr4(cpu: X86Cpu, low: number, high: number): void {
  const { words } = cpu;
  if (high !== 0 || low & ~Cr4.All) throw reserved(cpu, "CR4", low & ~Cr4.All, high);
  if (cpu.long && !(low & Cr4.PAE)) throw protectionFault("CR4.PAE cannot be cleared in long mode");
  if (low & ~words[CR4] & Cr4.PCIDE) {
    if (!cpu.long) throw protectionFault("CR4.PCIDE needs long mode");
    if (words[CR3] & PCID_MASK)
      throw protectionFault(`CR4.PCIDE needs bits 11:0 of CR3 clear, not ${hex(words[CR3] & PCID_MASK)}`);
  }
  cpu.mmu.writeControls(words[CR0], low, words[EFER]);
}

export function writeEfer(cpu: X86Cpu, low: number, high: number): void {
  const { words } = cpu;
  if (high !== 0 || low & ~Efer.All) throw reserved(cpu, "EFER", low & ~Efer.All, high);
  if ((low ^ words[EFER]) & Efer.LME && words[CR0] & Cr0.PG)
    throw protectionFault("EFER.LME cannot change while paging is on");
  cpu.mmu.writeControls(words[CR0], words[CR4], (low & ~Efer.LMA) | (words[EFER] & Efer.LMA));
}

export function writeCr8(cpu: X86Cpu, low: number, high: number): void {
  if (high !== 0 || low & ~15) throw reserved(cpu, "CR8", low & ~15, high);
  cpu.platform.apic.taskPriority = low << 4;
}

const WRITE_CR0 = defineHelper<X86Cpu>(writeCr0);
const WRITERS = new Map([
  [0, WRITE_CR0],
  [3, defineHelper<X86Cpu>(writeCr3)],
  [4, defineHelper<X86Cpu>(writeCr4)],
  [TASK_PRIORITY, defineHelper<X86Cpu>(writeCr8)],
]);
const READ_CR8 = defineHelper<X86Cpu>((cpu) => cpu.platform.apic.taskPriority >> 4);
const NO_SUCH_REGISTER = defineFault(Vector.InvalidOpcode, "there is no such control register");

/** A register that does not exist gives #UD in every ring. */
function move(operand: number, semantics: (index: number) => Semantics): Semantics {
  return (c) => {
    const { index } = c.operands[operand] as SpecialRegisterOperand;
    if (SLOTS.has(index) || index === TASK_PRIORITY) privileged(semantics(index))(c);
    else c.raise(NO_SUCH_REGISTER);
  };
}

export const CONTROL_REGISTERS: Record<string, Semantics> = {
  readControl: move(1, (index) => (c) => {
    const slot = SLOTS.get(index);
    c.write(0, slot === undefined ? c.ir.call(READ_CR8) : c.ir.get(slot));
  }),

  writeControl: move(0, (index) => (c) => {
    const { ir } = c;
    const value = ir.widen(c.read(1));
    const writer = WRITERS.get(index);
    if (writer === undefined) ir.set(CR2, value);
    else finishWith(c, writer, ir.narrow(value), ir.upperHalf(value));
  }),

  // It can set PE, but not clear it.
  lmsw: privileged((c) => {
    const { ir } = c;
    finishWith(c, WRITE_CR0, ir.or(ir.and(ir.narrow(ir.get(CR0)), ~0xe), ir.and(c.read(0), 0xf)));
  }),

  smsw: (c) => c.write(0, c.ir.get(CR0)),
  clts: privileged(({ ir }) => ir.set(CR0, ir.and(ir.get(CR0), ~Cr0.TS))),
};
