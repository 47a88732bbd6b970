// The GDT, the IDT and the TSS as they lie in memory, read without any effect on the guest.
import type { X86Cpu } from "../../cpu/x86/cpu.js";
import { Descriptor, IN_LDT, isNull, SystemType } from "../../cpu/x86/system/descriptor.js";
import { Cr0, CR0, GDTR, IDTR, LDTR, type TableSlots } from "../../cpu/x86/system/registers.js";
import type { Load } from "../code-view.js";

export interface Gate {
  readonly vector: number;
  /** Absent in real mode. */
  readonly descriptor?: Descriptor;
  /** Absent unless it is a present interrupt gate or trap gate. */
  readonly handler?: bigint;
  /** The size of each word that it pushes. */
  readonly wordBytes: number;
}

// prettier-ignore
const EXCEPTIONS = [
  "divide error", "debug exception", "NMI", "breakpoint", "overflow", "bound range exceeded", "invalid opcode",
  "device not available", "double fault", "", "invalid TSS", "segment not present", "stack fault",
  "general protection fault", "page fault", "", "x87 error", "alignment check", "machine check", "SIMD exception",
];
const PRESENT = 1 << 15;

export function vectorName(vector: number): string {
  return EXCEPTIONS.at(vector) || `interrupt ${vector}`;
}

function readEntry(cpu: X86Cpu, table: TableSlots, offset: number, size: number, load: Load): bigint | undefined {
  if (offset + size - 1 > cpu.words[table.limit] >>> 0) return undefined;
  return load(cpu.engine.state.read(table.base) + BigInt(offset), size);
}

function toDescriptor(cpu: X86Cpu, code: number, value: bigint): Descriptor {
  const [low, high, upper] = [0n, 32n, 64n].map((shift) => Number(BigInt.asIntN(32, value >> shift)));
  return Object.assign(new Descriptor(cpu, code, low, high), { upper });
}

/** Undefined for a null selector, and for one that lies outside its table or outside memory. */
export function descriptorAt(cpu: X86Cpu, selector: number, load: Load): Descriptor | undefined {
  const read = (size: number): bigint | undefined =>
    readEntry(cpu, selector & IN_LDT ? LDTR : GDTR, selector & ~7, size, load);
  const value = isNull(selector) ? undefined : read(8);
  if (value === undefined) return undefined;
  const descriptor = toDescriptor(cpu, selector, value);
  return cpu.long && descriptor.type < 16 ? toDescriptor(cpu, selector, read(16) ?? value) : descriptor;
}

/** The entries of the IDT, or of real mode's vector table, that are not all zero. */
export function gates(cpu: X86Cpu, load: Load): Gate[] {
  const size = cpu.long ? 16 : cpu.words[CR0] & Cr0.PE ? 8 : 4;
  return Array.from({ length: 256 }, (_, vector): Gate[] => {
    const value = readEntry(cpu, IDTR, vector * size, size, load);
    if (!value) return [];
    if (size === 4) return [{ vector, handler: (value >> 16n) * 16n + (value & 0xffffn), wordBytes: 2 }];
    const descriptor = toDescriptor(cpu, 0, value);
    const wordBytes = cpu.long ? 8 : descriptor.type & SystemType.Wide ? 4 : 2;
    const leadsToCode = (descriptor.type & 0x16) === SystemType.InterruptGate16 && descriptor.high & PRESENT;
    const offset = BigInt.asUintN(8 * wordBytes, (value & 0xffffn) | ((value >> 48n) << 16n));
    const base = cpu.long ? 0 : (descriptorAt(cpu, descriptor.gateSelector, load)?.base ?? 0);
    const handler = cpu.long ? offset : BigInt.asUintN(32, offset + BigInt(base));
    return [{ vector, descriptor, handler: leadsToCode ? handler : undefined, wordBytes }];
  }).flat();
}
