// The ARM core's state slots and its mode word.
import { TRANSIENT_MODE_MASK, VIEW_SHIFT } from "../../engine/contracts.js";
import { type Slot, StateLayout } from "../../engine/state.js";

/** Every file that keeps ARM state in slots takes them from here, at module level. */
export const layout = new StateLayout();

/** CPSR.M. Monitor and Hyp modes do not exist on this core. */
export const enum ProcessorMode {
  User = 0x10,
  Fiq = 0x11,
  Irq = 0x12,
  Supervisor = 0x13,
  Abort = 0x17,
  Undefined = 0x1b,
  System = 0x1f,
}

export const MODE_NAMES: Readonly<Record<number, string | undefined>> = {
  [ProcessorMode.User]: "usr",
  [ProcessorMode.Fiq]: "fiq",
  [ProcessorMode.Irq]: "irq",
  [ProcessorMode.Supervisor]: "svc",
  [ProcessorMode.Abort]: "abt",
  [ProcessorMode.Undefined]: "und",
  [ProcessorMode.System]: "sys",
};

/** The fast TLBs, and the `view` that the MMU is asked with. */
export const enum View {
  Privileged,
  User,
  /** Privileged code's accesses with User mode's rights, whose bit it has. */
  Unprivileged = 3,
}

// The mode word. It holds CPSR.M, so that code names its banked registers outright and a change of mode copies nothing.

/** ITSTATE, in the manual's bit order. */
export const MODE_IT = TRANSIENT_MODE_MASK;
export const MODE_USER = View.User << VIEW_SHIFT;
export const MODE_THUMB_SHIFT = 10;
export const MODE_THUMB = 1 << MODE_THUMB_SHIFT;
/** CPSR.E */
export const MODE_BIG_ENDIAN = 1 << 11;
/** SCTLR.A */
export const MODE_STRICT_ALIGNMENT = 1 << 12;
/** No state of the guest's: whether code looks out for unaligned and exclusive accesses (memory-types.ts). */
export const MODE_CHECKS_ALIGNMENT = 1 << 13;
export const MODE_CHECKS_EXCLUSIVES = 1 << 14;
export const MODE_CHECKS = MODE_CHECKS_ALIGNMENT | MODE_CHECKS_EXCLUSIVES;
export const MODE_PROCESSOR_SHIFT = 16;
export const MODE_PROCESSOR = 0x1f << MODE_PROCESSOR_SHIFT;

export function processorModeOf(mode: number): ProcessorMode {
  return (mode & MODE_PROCESSOR) >>> MODE_PROCESSOR_SHIFT;
}

export function withProcessorMode(mode: number, processor: ProcessorMode): number {
  const privilege = processor === ProcessorMode.User ? MODE_USER : 0;
  return (mode & ~(MODE_PROCESSOR | MODE_USER)) | (processor << MODE_PROCESSOR_SHIFT) | privilege;
}

export const SP = 13;
export const LR = 14;

const USER_BANK = layout.words(15);
const BANKS: (readonly Slot[])[] = new Array(32).fill(USER_BANK);
const SAVED_STATUS: Slot[] = new Array(32).fill(layout.word());
for (const mode of [
  ProcessorMode.Fiq,
  ProcessorMode.Irq,
  ProcessorMode.Supervisor,
  ProcessorMode.Abort,
  ProcessorMode.Undefined,
]) {
  const shared = mode === ProcessorMode.Fiq ? 8 : SP;
  BANKS[mode] = [...USER_BANK.slice(0, shared), ...layout.words(15 - shared)];
  SAVED_STATUS[mode] = layout.word();
}

/** The slot of r0 to r14 as a processor mode sees them. */
export function bankedSlot(processor: ProcessorMode, register: number): Slot {
  return BANKS[processor][register];
}

/** The slot of r0 to r14 under a mode word. */
export function registerSlot(mode: number, register: number): Slot {
  return BANKS[processorModeOf(mode)][register];
}

/** System mode's use of an SPSR is UNPREDICTABLE. As on QEMU, it has one of its own. */
export function savedStatusSlot(processor: ProcessorMode): Slot {
  return SAVED_STATUS[processor];
}

// N, Z, C and V are in semantics/flags.ts.
/** 0 or 1. */
export const FLAG_Q = layout.word();
/** GE[3:0], in bits 3:0. */
export const FLAGS_GE = layout.word();

/** CPSR.A, I and F, at their positions in the CPSR. */
export const MASKS = layout.word();
/** The IRQ and FIQ lines, at the positions of the bits that mask them. */
export const LINES = layout.word();

/** Non-zero if User mode's fast TLB was filled under another DACR, and must be dropped when that mode is entered. */
export const USER_VIEW_STALE = layout.word();

/** The local exclusive monitor: 1 in the Exclusive Access state. Exceptions leave it alone: ARMv7 asks for a CLREX. */
export const EXCLUSIVE_OPEN = layout.word();
export const EXCLUSIVE_ADDRESS = layout.word();

/**
 * Coprocessor 10's field is in bits 21:20. Lazy enabling flips it and FPEXC.EN at every thread switch, so they are
 * tested at run time: in the mode word they would have all code translated twice.
 */
export const CPACR = layout.word();
