/** The exceptions by vector: Intel SDM, volume 3, tables 6-1 and 6-4. */
import { hex } from "../../../common/format.js";
import { addressToBigInt } from "../../../engine/address.js";
import { Access, ACCESS_NAMES } from "../../../engine/contracts.js";
import { Vector, X86Fault } from "../fault.js";

const NAMES: Readonly<Record<number, readonly [mnemonic: string, name: string]>> = {
  [Vector.DivideError]: ["#DE", "divide-error"],
  [Vector.Debug]: ["#DB", "debug"],
  [Vector.NonMaskable]: ["NMI", "non-maskable-interrupt"],
  [Vector.Breakpoint]: ["#BP", "breakpoint"],
  [Vector.Overflow]: ["#OF", "overflow"],
  [Vector.BoundRange]: ["#BR", "bound-range"],
  [Vector.InvalidOpcode]: ["#UD", "invalid-opcode"],
  [Vector.DeviceNotAvailable]: ["#NM", "device-not-available"],
  [Vector.DoubleFault]: ["#DF", "double-fault"],
  [Vector.InvalidTss]: ["#TS", "invalid-tss"],
  [Vector.NotPresent]: ["#NP", "segment-not-present"],
  [Vector.StackFault]: ["#SS", "stack-fault"],
  [Vector.GeneralProtection]: ["#GP", "general-protection"],
  [Vector.PageFault]: ["#PF", "page-fault"],
  [Vector.FloatingPoint]: ["#MF", "floating-point-error"],
  [Vector.AlignmentCheck]: ["#AC", "alignment-check"],
  [Vector.SimdFloatingPoint]: ["#XM", "simd-floating-point-exception"],
};

export function mnemonicOf(vector: number): string {
  return NAMES[vector][0];
}

/** As the report's list of faults has it: `page-fault`. */
export function nameOf(vector: number): string {
  return NAMES[vector][1];
}

/** The inverse of `nameOf`. */
export function vectorNamed(name: string): number | undefined {
  const found = Object.entries(NAMES).find(([, names]) => names[1] === name);
  return found && Number(found[0]);
}

export function hasErrorCode(vector: number): boolean {
  return vector === Vector.DoubleFault || vector === Vector.AlignmentCheck || (vector >= 10 && vector <= 14);
}

/** Whether the error code names a selector or a gate. */
export function hasSelectorCode(vector: number): boolean {
  return vector >= Vector.InvalidTss && vector <= Vector.GeneralProtection;
}

/** Table 6-5: whether a second exception, raised while the first is delivered, makes a double fault. */
export function makesDoubleFault(first: number, second: number): boolean {
  if (first === Vector.PageFault) return second === Vector.PageFault || hasSelectorCode(second);
  return (first === Vector.DivideError || hasSelectorCode(first)) && hasSelectorCode(second);
}

export function protectionFault(reason: string): X86Fault {
  return new X86Fault(Vector.GeneralProtection, 0, reason);
}

export function invalidOpcode(reason: string): X86Fault {
  return new X86Fault(Vector.InvalidOpcode, 0, reason);
}

export const enum PageFaultCode {
  Protection = 1 << 0,
  Write = 1 << 1,
  User = 1 << 2,
  Reserved = 1 << 3,
  Fetch = 1 << 4,
}

/** Kernels take these by the million, so the walk is put into words only when somebody asks. */
export class PageFault extends X86Fault {
  constructor(
    errorCode: number,
    reason: string,
    readonly address: number,
    readonly access: Access,
  ) {
    super(Vector.PageFault, errorCode, reason);
  }
}

/** The MMU does not know the segment, so the CPU turns this into #SS if the access was to the stack. */
export class NonCanonicalAccess extends X86Fault {
  constructor(
    readonly address: number,
    readonly access: Access,
  ) {
    super(Vector.GeneralProtection, 0, `${ACCESS_NAMES[access]} of an address that is not canonical`);
  }
}

export function addressText(address: number): string {
  return hex(addressToBigInt(address));
}

/** The 64-bit value of two words. */
export function pairText(low: number, high: number, digits = 1): string {
  return hex((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0), digits);
}

/** `#PF (page fault), error code 0x2: write of VA 0x1000: the page is not present`. */
export function describeFault(fault: X86Fault): string {
  const { vector, errorCode } = fault;
  const code = hasErrorCode(vector) && errorCode !== 0 ? `, error code ${hex(errorCode)}${codeWords(fault)}` : "";
  return `${mnemonicOf(vector)} (${nameOf(vector).replaceAll("-", " ")}${code}): ${describeCause(fault)}`;
}

export function describeCause(fault: X86Fault): string {
  if (!(fault instanceof PageFault)) return fault.reason;
  const who = fault.errorCode & PageFaultCode.User ? "user " : "";
  return `${who}${ACCESS_NAMES[fault.access]} of VA ${addressText(fault.address)}: ${fault.reason}`;
}

function codeWords({ vector, errorCode }: X86Fault): string {
  if (!hasSelectorCode(vector) || errorCode < 2) return "";
  return ` = ${errorCode & 2 ? "IDT" : errorCode & 4 ? "LDT" : "GDT"} entry ${errorCode >> 3}`;
}
