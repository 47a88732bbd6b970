// The AArch64 state slots and the mode word. The interrupt masks, the counts of barriers and the floating-point
// controls are the slots that the ARMv7 core has for them, since their bits mean the same.
import { VIEW_SHIFT } from "../../engine/contracts.js";
import { programSlots, type Slot } from "../../engine/state.js";
import { layout, View } from "../arm/state.js";

export const { pc: PC } = programSlots(64);
export const LINK = 30;
/** The number that means SP or the zero register. */
export const SPECIAL = 31;

/** X0 to X30. */
export const GENERAL = layout.wides(31);
export const [SP_EL0, SP_EL1] = layout.wides(2);
export const VECTORS = layout.vectors(32);
/** FPSR.QC is set if any bit of this is, so that setting it needs no test. */
export const [SATURATION] = layout.vectors(1);

/** The address that the local exclusive monitor has marked, while it is open. */
export const EXCLUSIVE_ADDRESS = layout.wide();
/** How a 64-bit value travels to or from a helper. */
export const TRANSFER = layout.wide();
export const [ELR, SPSR, ESR, FAR, VBAR, SCTLR, CPACR] = layout.wides(7);

/** At EL0. */
export const MODE_USER = View.User << VIEW_SHIFT;
/** PSTATE.SP */
export const MODE_OWN_STACK = 1 << 10;
/** SCTLR_EL1.A */
export const MODE_STRICT_ALIGNMENT = 1 << 11;

/** The fields of PSTATE in an SPSR. */
export const enum Pstate {
  OwnStack = 1,
  /** The values of the field `Mode`. */
  El0 = 0,
  El1 = 4,
  Mode = 0x1f,
  AArch32 = 0x10,
  Fiq = 1 << 6,
  Irq = 1 << 7,
  Masks = 0xf << 6,
  IllegalState = 1 << 20,
}

export function stackSlot(mode: number): Slot {
  return mode & MODE_OWN_STACK ? SP_EL1 : SP_EL0;
}

/** PSTATE.EL and PSTATE.SP. */
export function statusOfMode(mode: number): number {
  return mode & MODE_USER ? Pstate.El0 : Pstate.El1 | (mode & MODE_OWN_STACK ? Pstate.OwnStack : 0);
}

/** Undefined if the status names no mode of this core. */
export function modeOfStatus(status: number, mode: number): number | undefined {
  const kept = mode & MODE_STRICT_ALIGNMENT;
  if ((status & Pstate.Mode) === Pstate.El0) return kept | MODE_USER;
  if ((status & Pstate.Mode & ~Pstate.OwnStack) !== Pstate.El1) return undefined;
  return kept | (status & Pstate.OwnStack ? MODE_OWN_STACK : 0);
}
