/** The system registers, and the meaning of their bits. */
import { LAYOUT, type SegmentSlots } from "../state.js";

export const CR0 = LAYOUT.wide();
export const CR2 = LAYOUT.wide();
export const CR3 = LAYOUT.wide();
export const CR4 = LAYOUT.wide();
export const EFER = LAYOUT.wide();
export const PAT = LAYOUT.wide();

export const STAR = LAYOUT.wide();
export const LSTAR = LAYOUT.wide();
export const CSTAR = LAYOUT.wide();
export const FMASK = LAYOUT.wide();
export const KERNEL_GS_BASE = LAYOUT.wide();
export const SYSENTER_CS = LAYOUT.wide();
export const SYSENTER_ESP = LAYOUT.wide();
export const SYSENTER_EIP = LAYOUT.wide();
/** The time-stamp counter less the guest's time. */
export const TSC_OFFSET = LAYOUT.wide();
export const TSC_AUX = LAYOUT.wide();

export const DEBUG_ADDRESSES = LAYOUT.wides(4);
export const DR6 = LAYOUT.wide();
export const DR7 = LAYOUT.wide();
/** The DR6 bits of a debug trap that is due after the current instruction. */
export const PENDING_DEBUG = LAYOUT.word();

export type TableSlots = Pick<SegmentSlots, "base" | "limit">;

function tableSlots(): TableSlots {
  return { base: LAYOUT.wide(), limit: LAYOUT.word() };
}

export const GDTR = tableSlots();
export const IDTR = tableSlots();
export const LDTR: SegmentSlots = { ...tableSlots(), selector: LAYOUT.word(), attributes: LAYOUT.word() };
export const TR: SegmentSlots = { ...tableSlots(), selector: LAYOUT.word(), attributes: LAYOUT.word() };

/** Non-zero while the interrupt controllers ask for an interrupt. */
export const INTERRUPT_LINE = LAYOUT.word();
export const NMI_PENDING = LAYOUT.word();
/** From the delivery of an NMI to the next `iret`. */
export const NMI_BLOCKED = LAYOUT.word();

/** Non-zero while the A20 gate is shut. */
export const A20_MASKED = LAYOUT.word();

/** What may not come before the instruction whose address ends in SHADOW_PC. */
export const enum Shadow {
  None,
  /** After `sti`. */
  Interrupts,
  /** After a load of SS: debug traps too. */
  Everything,
}

export const SHADOW = LAYOUT.word();
export const SHADOW_PC = LAYOUT.word();

/** Carries a 64-bit value to or from a helper. */
export const OPERAND = LAYOUT.wide();

export const enum Cr0 {
  PE = 1 << 0,
  MP = 1 << 1,
  EM = 1 << 2,
  TS = 1 << 3,
  ET = 1 << 4,
  NE = 1 << 5,
  WP = 1 << 16,
  AM = 1 << 18,
  NW = 1 << 29,
  CD = 1 << 30,
  PG = 1 << 31,
}

/** The bits that exist, which are those of the features that CPUID reports. */
export const enum Cr4 {
  TSD = 1 << 2,
  DE = 1 << 3,
  PSE = 1 << 4,
  PAE = 1 << 5,
  MCE = 1 << 6,
  PGE = 1 << 7,
  PCE = 1 << 8,
  OSFXSR = 1 << 9,
  OSXMMEXCPT = 1 << 10,
  FSGSBASE = 1 << 16,
  PCIDE = 1 << 17,
  SMEP = 1 << 20,
  SMAP = 1 << 21,
  All = TSD | DE | PSE | PAE | MCE | PGE | PCE | OSFXSR | OSXMMEXCPT | FSGSBASE | PCIDE | SMEP | SMAP,
}

export const enum Efer {
  SCE = 1 << 0,
  LME = 1 << 8,
  LMA = 1 << 10,
  NXE = 1 << 11,
  All = SCE | LME | LMA | NXE,
}

export const PCID_MASK = 0xfff;
