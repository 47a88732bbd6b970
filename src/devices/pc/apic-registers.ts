/** The local APIC's register map: Intel SDM, volume 3, table 10-1. */
import type { Device } from "../../engine/memory/physical-memory.js";
import { type Register, RegisterBank, type RuleReporter } from "../registers.js";
import { Message } from "./apic-message.js";

export const enum LocalVector {
  Timer = 0,
  Lint0 = 3,
  Error = 5,
}

/** What can be set in each entry of the local vector table: timer, thermal, counters, LINT0, LINT1 and error. */
export const ENTRY_BITS = [0x300ff, 0x107ff, 0x107ff, 0x1a7ff, 0x1a7ff, 0x100ff];

function bitmap(offset: number): Register {
  return { offset, count: 8, stride: 16, access: "read-only" };
}

const REGISTERS = {
  ID: { offset: 0x20, writable: 0xff000000 },
  VERSION: { offset: 0x30, access: "read-only", reset: 0x50014 },
  TPR: { offset: 0x80, writable: 0xff },
  // Where these two are not supported, a write is no error (note 1).
  APR: { offset: 0x90, access: "zero" },
  RRD: { offset: 0xc0, access: "zero" },
  PPR: { offset: 0xa0, access: "read-only" },
  EOI: { offset: 0xb0, access: "write-only" },
  LDR: { offset: 0xd0, writable: 0xff000000 },
  DFR: { offset: 0xe0, writable: 0xf0000000, reset: 0xffffffff },
  SVR: { offset: 0xf0, writable: 0x3ff, reset: 0x1ff },
  ISR: bitmap(0x100),
  TMR: bitmap(0x180),
  IRR: bitmap(0x200),
  ESR: { offset: 0x280, writable: 0 },
  ICR: { offset: 0x300, writable: 0xccfff },
  ICR_HIGH: { offset: 0x310, writable: 0xff000000 },
  LVT: {
    offset: 0x320,
    count: ENTRY_BITS.length,
    stride: 16,
    reset: [Message.Masked, Message.Masked, Message.Masked, Message.External, Message.NonMaskable, Message.Masked],
  },
  INITIAL: { offset: 0x380 },
  CURRENT: { offset: 0x390, access: "read-only" },
  DIVIDE: { offset: 0x3e0, writable: 0xb },
} satisfies Record<string, Register>;

export type Name = keyof typeof REGISTERS;
export type Bitmap = "ISR" | "TMR" | "IRR";

export function apicRegisters(
  behaviour: Partial<Record<Name, Partial<Register>>>,
  report: RuleReporter,
): RegisterBank<Name> {
  const registers: Record<Name, Register> = { ...REGISTERS };
  for (const name of Object.keys(behaviour) as Name[]) registers[name] = { ...registers[name], ...behaviour[name] };
  return new RegisterBank({ name: "local APIC", registers, tolerant: true }, report);
}

/** What stands at the registers' address while IA32_APIC_BASE has the APIC disabled. */
export function disabledApic(report: RuleReporter): Device {
  const warn = (type: "read" | "write", result: string): void =>
    report({
      rule: "disabled",
      type,
      severity: "warning",
      message: `${type} of the local APIC while IA32_APIC_BASE has it disabled, so the ${type} ${result}`,
      fix: "set bit 11 of IA32_APIC_BASE first",
    });
  return { name: "local APIC", read: () => warn("read", "gives all ones"), write: () => warn("write", "is ignored") };
}
