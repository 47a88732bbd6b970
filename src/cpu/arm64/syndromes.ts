// The synchronous exceptions, as ESR_EL1 tells them apart (Armv8-A manual, D1.10).
import { hex } from "../../common/format.js";
import { Access, GuestFault } from "../../engine/contracts.js";

/** ESR_EL1.EC. An abort has the next class if it comes from EL1. */
export const enum ExceptionClass {
  Unknown = 0x00,
  Wait = 0x01,
  FloatAccess = 0x07,
  IllegalState = 0x0e,
  SupervisorCall = 0x15,
  SystemAccess = 0x18,
  InstructionAbort = 0x20,
  PcAlignment = 0x22,
  DataAbort = 0x24,
  StackAlignment = 0x26,
  Breakpoint = 0x3c,
}

/** The name in the list of faults, and the words for it. */
const CLASSES: Readonly<Record<number, readonly [name: string, title: string] | undefined>> = {
  [ExceptionClass.Unknown]: ["undefined", "undefined instruction"],
  [ExceptionClass.Wait]: ["trap", "trapped WFI or WFE"],
  [ExceptionClass.FloatAccess]: ["float-trap", "use of floating point or Advanced SIMD, which CPACR_EL1.FPEN has off"],
  [ExceptionClass.IllegalState]: ["illegal-return", "illegal exception return"],
  [ExceptionClass.SupervisorCall]: ["svc", "supervisor call"],
  [ExceptionClass.SystemAccess]: ["trap", "trapped system instruction"],
  [ExceptionClass.InstructionAbort]: ["prefetch-abort", "instruction abort"],
  [ExceptionClass.PcAlignment]: ["pc-alignment", "PC alignment fault"],
  [ExceptionClass.DataAbort]: ["data-abort", "data abort"],
  [ExceptionClass.StackAlignment]: ["sp-alignment", "SP alignment fault"],
  [ExceptionClass.Breakpoint]: ["breakpoint", "BRK instruction"],
};

/** The fault status codes. Those of a walk have its level added. */
export const enum FaultStatus {
  AddressSize = 0x00,
  Translation = 0x04,
  AccessFlag = 0x08,
  Permission = 0x0c,
  External = 0x10,
  ExternalOnWalk = 0x14,
  Alignment = 0x21,
}

const WALK_FAULTS = ["address size fault", "translation fault", "access flag fault", "permission fault"];
const WRITE_NOT_READ = 1 << 6;

function statusWords(status: number): string {
  if (status === FaultStatus.Alignment) return "alignment fault";
  if (status === FaultStatus.External) return "synchronous external abort";
  return `level-${status & 3} ${WALK_FAULTS[status >> 2] ?? "synchronous external abort on the table walk"}`;
}

/** Such as `data abort, level-3 translation fault on a write`. */
export function describeSyndrome(syndrome: number): string {
  const type = syndrome >>> 26;
  const family = type & ~1;
  const isAbort = family === ExceptionClass.DataAbort || family === ExceptionClass.InstructionAbort;
  const title = CLASSES[isAbort ? family : type]?.[1] ?? `class ${hex(type)}`;
  if (!isAbort) return title;
  const use = family === ExceptionClass.DataAbort ? ` on a ${syndrome & WRITE_NOT_READ ? "write" : "read"}` : "";
  return `${title}, ${statusWords(syndrome & 0x3f)}${use}`;
}

export class Exception extends GuestFault {
  readonly name: string;

  constructor(
    readonly type: ExceptionClass,
    /** ESR_EL1.ISS */
    readonly details = 0,
  ) {
    super();
    this.name = CLASSES[type]?.[0] ?? "trap";
  }
}

export class Abort extends Exception {
  constructor(
    readonly va: bigint,
    readonly access: Access,
    readonly status: number,
    /** The walk as it was at the fault, a line for each step. */
    readonly explain: () => string[] = () => [],
  ) {
    const type = access === Access.Fetch ? ExceptionClass.InstructionAbort : ExceptionClass.DataAbort;
    super(type, status | (access === Access.Write ? WRITE_NOT_READ : 0));
  }
}

/** A vector's offset within its group of four. */
export const enum Vector {
  Synchronous = 0,
  Irq = 0x80,
  Fiq = 0x100,
}

export function describeEntry(vector: Vector, syndrome: number, fault?: Exception): string {
  if (vector !== Vector.Synchronous) return vector === Vector.Irq ? "IRQ" : "FIQ";
  return describeSyndrome(syndrome) + (fault instanceof Abort ? ` at VA ${hex(fault.va, 8)}` : "");
}
