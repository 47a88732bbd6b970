/** The state in which firmware leaves the core. */
import type { X86Cpu } from "../cpu.js";
import { CS, DS, ES, FS, GS, RAX, RBX, RSP, SS } from "../instruction.js";
import { Attribute } from "../state.js";
import { updateSystemMode } from "./control-registers.js";
import { DR6_ONES, DR7_ONES } from "./debug.js";
import { SystemType } from "./descriptor.js";
import { FLOAT_WORDS, INITIAL_CONTROL_WORD, INITIAL_MXCSR, MXCSR } from "./float-setup.js";
import { Cr0, Cr4, DR6, DR7, Efer, GDTR, LDTR, TR } from "./registers.js";
import { FLAT_CODE_32, FLAT_CODE_64, FLAT_DATA, loadFlat, loadNull } from "./segments.js";

/** How a boot protocol enters the kernel. */
export interface Entry {
  readonly address: bigint;
  readonly gdt: { readonly base: number; readonly limit: number };
  readonly codeSelector: number;
  readonly dataSelector: number;
  readonly eax: number;
  readonly ebx: number;
  readonly stack: number;
  /** The PML4's address for a start in long mode. Otherwise the start is in protected mode, with paging off. */
  readonly pageTables?: number;
}

export function startCore(cpu: X86Cpu, entry: Entry): void {
  const { words, mmu } = cpu;
  const { state } = cpu.engine;
  const { pageTables } = entry;
  state.write(DR6, DR6_ONES);
  state.write(DR7, DR7_ONES);
  state.write(MXCSR, INITIAL_MXCSR);
  words[FLOAT_WORDS] = INITIAL_CONTROL_WORD;
  words[GDTR.base] = entry.gdt.base;
  words[GDTR.limit] = entry.gdt.limit;
  loadNull(cpu, LDTR, 0);
  words[TR.attributes] = Attribute.Present | SystemType.BusyTss;
  loadFlat(cpu, CS, entry.codeSelector, pageTables === undefined ? FLAT_CODE_32 : FLAT_CODE_64, 0);
  for (const segment of [ES, SS, DS, FS, GS]) loadFlat(cpu, segment, entry.dataSelector, FLAT_DATA, 0);
  cpu.setGeneral(RAX, entry.eax);
  cpu.setGeneral(RBX, entry.ebx);
  cpu.setGeneral(RSP, entry.stack);

  if (pageTables === undefined) mmu.writeControls(Cr0.PE | Cr0.ET, 0, 0);
  else {
    mmu.writeRoot(pageTables, 0, true);
    const cr0 = Cr0.PE | Cr0.ET | Cr0.NE | Cr0.WP | Cr0.PG;
    mmu.writeControls(cr0, Cr4.PAE, Efer.LME | Efer.LMA | Efer.NXE);
  }
  mmu.forget();
  updateSystemMode(cpu);
  cpu.registers.rip = entry.address;
}
