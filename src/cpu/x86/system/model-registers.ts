/** The model-specific registers: Intel SDM, volume 4, table 2-2. One that is not listed raises #GP. */
import { hex } from "../../../common/format.js";
import { defineHelper, Role } from "../../../engine/helper.js";
import type { Slot } from "../../../engine/state.js";
import { PHYSICAL_ADDRESS_BITS } from "../../../mmu/x86/formats.js";
import { defineFault, type Semantics, type X86Context } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector } from "../fault.js";
import { FS, GS, RAX, RCX, RDX } from "../../../encoding/x86/instruction.js";
import { privilegeOf } from "../mode.js";
import { GENERAL, LAYOUT, SEGMENTS } from "../state.js";
import { writeEfer } from "./control-registers.js";
import { protectionFault } from "./exceptions.js";
import { finishWith, privileged } from "./operands.js";
import * as registers from "./registers.js";
import { requireCanonical } from "./segment-instructions.js";

interface ModelRegister {
  readonly name: string;
  read(cpu: X86Cpu): bigint;
  /** Absent if it is read-only. */
  write?(cpu: X86Cpu, low: number, high: number): void;
}

function join(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

function stored(name: string, slot: Slot, check?: (low: number, high: number) => void): ModelRegister {
  return {
    name,
    read: (cpu) => cpu.engine.state.read(slot),
    write({ words }, low, high) {
      check?.(low, high);
      words[slot] = low;
      words[slot + 1] = high;
    },
  };
}

/** It reads back and has no effect. The slot holds what differs from the value at reset. */
function carried(name: string, writable = -1n, reset = 0n): ModelRegister {
  const slot = LAYOUT.wide();
  return {
    name,
    read: (cpu) => cpu.engine.state.read(slot) ^ reset,
    write(cpu, low, high) {
      const changes = join(low, high) ^ reset;
      if (changes & ~writable) throw protectionFault(`bits ${hex(changes & ~writable)} of ${name} cannot change`);
      cpu.engine.state.write(slot, changes);
    },
  };
}

function requireWord(_low: number, high: number): void {
  if (high !== 0) throw protectionFault("the upper half of the register is reserved");
}

function timeStamp({ engine }: X86Cpu): bigint {
  return BigInt.asUintN(64, BigInt(engine.clock.now) + engine.state.read(registers.TSC_OFFSET));
}

function writePat(cpu: X86Cpu, low: number, high: number): void {
  for (const word of [low, high]) {
    // Types 2 and 3 are reserved, as is all above 7.
    if (word & 0xf8f8f8f8 || word & ~(word >> 1) & 0x02020202)
      throw protectionFault("IA32_PAT names a reserved memory type");
  }
  cpu.mmu.writePat(join(low, high));
}

const VARIABLE_RANGES = 8;
const FIXED_RANGES = [0x250, 0x258, 0x259, 0x268, 0x269, 0x26a, 0x26b, 0x26c, 0x26d, 0x26e, 0x26f];
const FRAME_BITS = (1n << BigInt(PHYSICAL_ADDRESS_BITS)) - 0x1000n;

/** No instruction runs speculatively here, so none of the leaks that these bits deny can happen. */
// prettier-ignore
const IMMUNITIES = Object.values({
  RDCL_NO: 0n, SKIP_L1DFL_VMENTRY: 3n, SSB_NO: 4n, MDS_NO: 5n, IF_PSCHANGE_MC_NO: 6n, TAA_NO: 8n, SBDR_SSDP_NO: 13n,
  FBSDP_NO: 14n, PSDP_NO: 15n, BHI_NO: 20n, PBRSB_NO: 24n, GDS_NO: 26n, RFDS_NO: 27n, ITS_NO: 62n,
}).reduce((value, bit) => value | (1n << bit), 0n);

export const MODEL_REGISTERS = new Map<number, ModelRegister>([
  [
    0x10,
    {
      name: "IA32_TIME_STAMP_COUNTER",
      read: timeStamp,
      write: ({ engine }, low, high) =>
        engine.state.write(registers.TSC_OFFSET, join(low, high) - BigInt(engine.clock.now)),
    },
  ],
  [0x17, { name: "IA32_PLATFORM_ID", read: () => 0n }],
  [
    0x1b,
    {
      name: "IA32_APIC_BASE",
      read: (cpu) => BigInt(cpu.platform.apic.base),
      write(cpu, low, high) {
        if (join(low, high) & ~(FRAME_BITS | 0x900n))
          throw protectionFault("IA32_APIC_BASE has reserved bits set; there is no x2APIC");
        cpu.platform.apic.base = Number(join(low, high));
      },
    },
  ],
  [0x3a, { name: "IA32_FEATURE_CONTROL", read: () => 1n }],
  [0x8b, { name: "IA32_BIOS_SIGN_ID", read: () => 0n, write: () => undefined }],
  [0xfe, { name: "IA32_MTRRCAP", read: () => 0x500n | BigInt(VARIABLE_RANGES) }],
  [0x10a, { name: "IA32_ARCH_CAPABILITIES", read: () => IMMUNITIES }],
  [0x174, stored("IA32_SYSENTER_CS", registers.SYSENTER_CS)],
  [0x175, stored("IA32_SYSENTER_ESP", registers.SYSENTER_ESP, requireCanonical)],
  [0x176, stored("IA32_SYSENTER_EIP", registers.SYSENTER_EIP, requireCanonical)],
  [0x179, { name: "IA32_MCG_CAP", read: () => 0n }], // there are no banks, since no machine check ever comes
  [0x17a, carried("IA32_MCG_STATUS", 7n)],
  [0x1a0, carried("IA32_MISC_ENABLE", 0x400c51889n, 0x1801n)],
  [0x1d9, carried("IA32_DEBUGCTL", 0n)],
  ...Array.from({ length: VARIABLE_RANGES }, (_, range): [number, ModelRegister][] => [
    [0x200 + 2 * range, carried(`IA32_MTRR_PHYSBASE${range}`, FRAME_BITS | 7n)],
    [0x201 + 2 * range, carried(`IA32_MTRR_PHYSMASK${range}`, FRAME_BITS | 0x800n)],
  ]).flat(),
  ...FIXED_RANGES.map((number): [number, ModelRegister] => [
    number,
    carried(`fixed-range MTRR ${hex(number)}`, 0x0707070707070707n),
  ]),
  [0x277, { ...stored("IA32_PAT", registers.PAT), write: writePat }],
  [0x2ff, carried("IA32_MTRR_DEF_TYPE", 0xc07n, 0x806n)],
  [0xc0000080, { ...stored("IA32_EFER", registers.EFER), write: writeEfer }],
  [0xc0000081, stored("IA32_STAR", registers.STAR)],
  [0xc0000082, stored("IA32_LSTAR", registers.LSTAR, requireCanonical)],
  [0xc0000083, stored("IA32_CSTAR", registers.CSTAR, requireCanonical)],
  [0xc0000084, stored("IA32_FMASK", registers.FMASK, requireWord)],
  [0xc0000100, stored("IA32_FS_BASE", SEGMENTS[FS].base, requireCanonical)],
  [0xc0000101, stored("IA32_GS_BASE", SEGMENTS[GS].base, requireCanonical)],
  [0xc0000102, stored("IA32_KERNEL_GS_BASE", registers.KERNEL_GS_BASE, requireCanonical)],
  [0xc0000103, stored("IA32_TSC_AUX", registers.TSC_AUX, requireWord)],
]);

function selected({ words }: X86Cpu): ModelRegister {
  const register = MODEL_REGISTERS.get(words[GENERAL[RCX]] >>> 0);
  if (register === undefined) throw protectionFault(`there is no MSR ${hex(words[GENERAL[RCX]])}`);
  return register;
}

function give(cpu: X86Cpu, value: bigint): void {
  cpu.setGeneral(RAX, Number(value & 0xffffffffn));
  cpu.setGeneral(RDX, Number(value >> 32n));
}

const READ = defineHelper<X86Cpu>((cpu) => give(cpu, selected(cpu).read(cpu)));
/** One half of the counter. Kernels read it all the time, so it makes no bigint. */
const READ_TIME_STAMP = defineHelper<X86Cpu>(({ engine, words }, isHigh) => {
  const sum = engine.clock.now + (words[registers.TSC_OFFSET] >>> 0);
  return isHigh ? Math.floor(sum / 2 ** 32) + words[registers.TSC_OFFSET + 1] : sum;
}, Role.Input);
const TIME_STAMP_DISABLED = defineFault(Vector.GeneralProtection, "CR4.TSD keeps the time-stamp counter for ring 0");
const NO_COUNTERS = defineFault(Vector.GeneralProtection, "there are no performance counters");

const WRITE = defineHelper<X86Cpu>((cpu) => {
  const register = selected(cpu);
  if (register.write === undefined) throw protectionFault(`${register.name} is read-only`);
  register.write(cpu, cpu.words[GENERAL[RAX]], cpu.words[GENERAL[RDX]]);
});

function readTimeStamp(c: X86Context): void {
  const { ir } = c;
  if (privilegeOf(ir.mode) !== 0)
    c.raiseIf(ir.and(ir.narrow(ir.get(registers.CR4)), registers.Cr4.TSD), TIME_STAMP_DISABLED);
  const [low, high] = [ir.call(READ_TIME_STAMP, 0), ir.call(READ_TIME_STAMP, 1)];
  c.setRegister(RAX, low, 32);
  c.setRegister(RDX, high, 32);
}

export const MODEL_REGISTER_INSTRUCTIONS: Record<string, Semantics> = {
  rdmsr: privileged((c) => void c.ir.call(READ)),
  wrmsr: privileged((c) => finishWith(c, WRITE)),
  rdpmc: (c) => c.raise(NO_COUNTERS),

  rdtsc(c) {
    readTimeStamp(c);
    c.ir.resumeIfAttended();
  },

  rdtscp(c) {
    readTimeStamp(c);
    c.setRegister(RCX, c.ir.get(registers.TSC_AUX), 32);
    c.ir.resumeIfAttended();
  },
};
