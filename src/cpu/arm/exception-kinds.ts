import { hex } from "../../common/format.js";
import { Access, ACCESS_NAMES } from "../../engine/contracts.js";
import type { Abort } from "./mmu.js";
import { ProcessorMode } from "./state.js";
import { Psr } from "./status.js";

export interface Exception {
  /** As the report's `faults` name it. */
  readonly name: string;
  readonly title: string;
  readonly kind: "fault" | "call" | "interrupt";
  /** From the vector base. */
  readonly offset: number;
  readonly mode: ProcessorMode;
  readonly masks: number;
}

const [I, F, A] = [Psr.Irq, Psr.Fiq, Psr.Abort];

// prettier-ignore
export const [UNDEFINED, SUPERVISOR_CALL, PREFETCH_ABORT, DATA_ABORT, IRQ, FIQ]: readonly Exception[] = [
  { name: "undefined",      title: "undefined instruction", kind: "fault",     offset: 0x04, mode: ProcessorMode.Undefined,  masks: I },
  { name: "svc",            title: "supervisor call",       kind: "call",      offset: 0x08, mode: ProcessorMode.Supervisor, masks: I },
  { name: "prefetch-abort", title: "prefetch abort",        kind: "fault",     offset: 0x0c, mode: ProcessorMode.Abort,      masks: I | A },
  { name: "data-abort",     title: "data abort",            kind: "fault",     offset: 0x10, mode: ProcessorMode.Abort,      masks: I | A },
  { name: "irq",            title: "IRQ",                   kind: "interrupt", offset: 0x18, mode: ProcessorMode.Irq,        masks: I | A },
  { name: "fiq",            title: "FIQ",                   kind: "interrupt", offset: 0x1c, mode: ProcessorMode.Fiq,        masks: I | A | F },
];

export const WRITE_NOT_READ = 1 << 11;

/** The DFSR or IFSR that an abort leaves. */
export function statusRegister({ status, access }: Abort): number {
  return status | (access === Access.Write ? WRITE_NOT_READ : 0);
}

/** `cause` is the abort, or the number of the call. */
export function describeException({ title }: Exception, cause?: Abort | number): string {
  if (cause === undefined) return title;
  if (typeof cause === "number") return `${title} ${hex(cause)}`;
  return `${title} (${cause.reason}) on the ${ACCESS_NAMES[cause.access]} of VA ${hex(cause.va, 8)}`;
}
