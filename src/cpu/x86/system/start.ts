/** The state in which firmware leaves the core. */
import type { X86Cpu } from "../cpu.js";
import { startFloatUnits } from "../float/state.js";
import { CS, DS, ES, FS, GS, RAX, RBX, RDX, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Attribute, Flag } from "../state.js";
import { updateSystemMode } from "./control-registers.js";
import { DR6_ONES, DR7_ONES } from "./debug.js";
import { SystemType } from "./descriptor.js";
import { loadFlags } from "./eflags.js";
import { CR0, Cr0, CR4, Cr4, DR6, DR7, EFER, Efer, GDTR, IDTR, LDTR, TR } from "./registers.js";
import {
  continueAt,
  FLAT_CODE_32,
  FLAT_CODE_64,
  FLAT_DATA,
  loadFlat,
  loadNull,
  REAL_LIMIT,
  resetRealSegment,
} from "./segments.js";

/** Ring 0 with flat segments. */
export interface FlatMode {
  readonly address: bigint;
  readonly gdt: { readonly base: number; readonly limit: number };
  readonly codeSelector: number;
  readonly dataSelector: number;
  /** The PML4's address for long mode. Otherwise it is protected mode, with paging off. */
  readonly pageTables?: number;
}

/** How a boot protocol enters the kernel. */
export interface Entry extends FlatMode {
  readonly eax: number;
  readonly ebx: number;
  readonly stack: number;
}

/** How a BIOS enters a boot sector, or a loader the real-mode part of a kernel. */
export interface RealEntry {
  readonly segment: number;
  readonly offset: number;
  /** For SS too. */
  readonly dataSegment: number;
  readonly eax: number;
  readonly edx: number;
  readonly stack: number;
  readonly interrupts: boolean;
}

const VECTOR_TABLE_LIMIT = 0x3ff;

function reset(cpu: X86Cpu): void {
  const { words } = cpu;
  const { state } = cpu.engine;
  state.write(DR6, DR6_ONES);
  state.write(DR7, DR7_ONES);
  startFloatUnits(state);
  loadNull(cpu, LDTR, 0);
  words[TR.attributes] = Attribute.Present | SystemType.BusyTss;
}

export function startInRealMode(cpu: X86Cpu, entry: RealEntry): void {
  const { words } = cpu;
  reset(cpu);
  words[IDTR.limit] = VECTOR_TABLE_LIMIT;
  words[GDTR.limit] = REAL_LIMIT;
  cpu.mmu.writeControls(Cr0.ET, 0, 0);
  updateSystemMode(cpu);
  enterRealMode(cpu, entry);
}

/** The core must be in real-address mode already. */
export function enterRealMode(cpu: X86Cpu, entry: RealEntry): void {
  for (const segment of [ES, SS, DS, FS, GS]) resetRealSegment(cpu, segment, entry.dataSegment, 0);
  resetRealSegment(cpu, CS, entry.segment, 0);
  cpu.setGeneral(RAX, entry.eax);
  cpu.setGeneral(RDX, entry.edx);
  cpu.setGeneral(RSP, entry.stack);
  loadFlags(cpu, entry.interrupts ? Flag.Interrupt : 0, Flag.Status | Flag.Direction | Flag.Interrupt);
  continueAt(cpu, 0, entry.offset);
}

export function startCore(cpu: X86Cpu, entry: Entry): void {
  reset(cpu);
  cpu.setGeneral(RAX, entry.eax);
  cpu.setGeneral(RBX, entry.ebx);
  cpu.setGeneral(RSP, entry.stack);
  for (const segment of [FS, GS]) loadFlat(cpu, segment, entry.dataSelector, FLAT_DATA, 0);
  enterMode(cpu, entry);
}

/** Leaves alone the bits of the control registers that have nothing to do with the mode. */
export function enterMode(cpu: X86Cpu, { address, gdt, codeSelector, dataSelector, pageTables }: FlatMode): void {
  const { words, mmu } = cpu;
  words[GDTR.base] = gdt.base;
  words[GDTR.limit] = gdt.limit;
  loadFlat(cpu, CS, codeSelector, pageTables === undefined ? FLAT_CODE_32 : FLAT_CODE_64, 0);
  for (const segment of [ES, SS, DS]) loadFlat(cpu, segment, dataSelector, FLAT_DATA, 0);
  const cr0 = words[CR0] | Cr0.PE | Cr0.ET;
  if (pageTables === undefined)
    mmu.writeControls(cr0 & ~Cr0.PG, words[CR4] & ~Cr4.PAE, words[EFER] & ~(Efer.LME | Efer.LMA));
  else {
    mmu.writeRoot(pageTables, 0, true);
    mmu.writeControls(
      cr0 | Cr0.NE | Cr0.WP | Cr0.PG,
      words[CR4] | Cr4.PAE,
      words[EFER] | Efer.LME | Efer.LMA | Efer.NXE,
    );
  }
  mmu.forget();
  updateSystemMode(cpu);
  cpu.registers.rip = address;
}
