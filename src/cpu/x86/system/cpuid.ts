/** What CPUID reports: only what exists. */
import { defineHelper } from "../../../engine/helper.js";
import { PHYSICAL_ADDRESS_BITS } from "../../../mmu/x86/formats.js";
import type { Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { RAX, RBX, RCX, RDX } from "../../../encoding/x86/instruction.js";
import { GENERAL } from "../state.js";

/** EAX, EBX, ECX and EDX. */
type Leaf = readonly number[];

function features(bits: Record<string, number>): number {
  return Object.values(bits).reduce((word, bit) => word | (1 << bit), 0);
}

function text(characters: string, count: number): number[] {
  const bytes = new Uint8Array(4 * count);
  new TextEncoder().encodeInto(characters, bytes);
  return [...new Int32Array(bytes.buffer)];
}

const APIC = 1 << 9;
const APIC_ENABLED = 1 << 11;
const EXTENDED = 0x80000000;
const NOTHING = [0, 0, 0, 0];
/** The processor follows Intel's manual wherever AMD's differs. */
const VENDOR = text("GenuineIntel", 3);
const BRAND = text("Lookaside x86-64 processor", 12);

// prettier-ignore
const BASIC: readonly Leaf[] = [
  [7, VENDOR[0], VENDOR[2], VENDOR[1]],
  [
    0x600,
    0x10800, // one logical processor, with lines of 64 bytes
    features({ sse3: 0, cx16: 13, pcid: 17, movbe: 22, popcnt: 23 }),
    features({
      fpu: 0, de: 2, pse: 3, tsc: 4, msr: 5, pae: 6, mce: 7, cx8: 8, sep: 11, mtrr: 12, pge: 13, cmov: 15, pat: 16,
      pse36: 17, clflush: 19, mmx: 23, fxsr: 24, sse: 25, sse2: 26,
    }),
  ],
  [1, 0, 0, 0], // no cache is described
  NOTHING,
  NOTHING,
  NOTHING,
  [features({ arat: 2 }), 0, 0, 0],
  [
    0,
    features({
      fsgsbase: 0, bmi1: 3, x87DataPointerOnlyOnExceptions: 6, smep: 7, bmi2: 8, invpcid: 10, noX87Selectors: 13,
      adx: 19, smap: 20, clflushopt: 23, clwb: 24,
    }),
    0,
    features({ archCapabilities: 29 }),
  ],
];

const EXTENDED_LEAVES: readonly Leaf[] = [
  [EXTENDED + 8, 0, 0, 0],
  [
    0,
    0,
    features({ lahf: 0, lzcnt: 5, prefetchw: 8 }),
    features({ syscall: 11, nx: 20, page1gb: 26, rdtscp: 27, lm: 29 }),
  ],
  BRAND.slice(0, 4),
  BRAND.slice(4, 8),
  BRAND.slice(8),
  NOTHING,
  NOTHING,
  [0, 0, 0, features({ invariantTsc: 8 })],
  [(48 << 8) | PHYSICAL_ADDRESS_BITS, 0, 0, 0],
];

function leafOf(cpu: X86Cpu, number: number, subleaf: number): Leaf {
  if (number === 1 && cpu.platform.apic.base & APIC_ENABLED) return [...BASIC[1].slice(0, 3), BASIC[1][3] | APIC];
  // A leaf that is out of range gives the highest basic one.
  const leaf = BASIC[number] ?? EXTENDED_LEAVES[number - EXTENDED] ?? BASIC[7];
  return leaf === BASIC[7] && subleaf !== 0 ? NOTHING : leaf;
}

const IDENTIFY = defineHelper<X86Cpu>((cpu) => {
  const leaf = leafOf(cpu, cpu.words[GENERAL[RAX]] >>> 0, cpu.words[GENERAL[RCX]]);
  [RAX, RBX, RCX, RDX].forEach((register, index) => cpu.setGeneral(register, leaf[index]));
});

export const cpuid: Semantics = ({ ir }) => void ir.call(IDENTIFY);
