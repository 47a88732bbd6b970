import { InputError, UnsupportedError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { X86Cpu } from "../../cpu/x86/cpu.js";
import {
  describeCr0,
  describeCr3,
  describeCr4,
  describeEfer,
  describeFlags,
} from "../../cpu/x86/describe-registers.js";
import { disassembleX86 } from "../../encoding/x86/disassemble.js";
import { X86Fault } from "../../cpu/x86/fault.js";
import { floatRegisters } from "../../cpu/x86/float/named-registers.js";
import { CS, DS, ES, FS, GS, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, SS } from "../../encoding/x86/instruction.js";
import { codeSizeOf } from "../../cpu/x86/mode.js";
import { generalName } from "../../encoding/x86/register-names.js";
import { SEGMENT_NAMES } from "../../encoding/x86/rows.js";
import { Flag, GENERAL, SEGMENTS, type SegmentSlots } from "../../cpu/x86/state.js";
import { writeCr0, writeCr3, writeCr4, writeCr8, writeEfer } from "../../cpu/x86/system/control-registers.js";
import { describeAttributes } from "../../cpu/x86/system/descriptor.js";
import { ALL_FLAGS, loadFlags } from "../../cpu/x86/system/eflags.js";
import * as system from "../../cpu/x86/system/registers.js";
import { loadSegment } from "../../cpu/x86/system/segments.js";
import { isWide, type Slot } from "../../engine/state.js";
import type { CpuView, Disassembly, RegisterInfo, ViewedRegister } from "../cpu-view.js";
import { X86Code } from "./code-view.js";
import { tableTexts } from "./table-texts.js";

/** In the order of GDB and of most listings. */
const ORDER = [RAX, RBX, RCX, RDX, RSI, RDI, RBP, RSP, 8, 9, 10, 11, 12, 13, 14, 15];

/** Other names, each for some bits of a register. */
const PARTS = new Map<string, readonly [whole: string, bits: number, shift?: number]>([
  ["pc", ["rip", 64]],
  ["eip", ["rip", 32]],
  ["eflags", ["rflags", 32]],
  ...ORDER.flatMap((index) =>
    [32, 16, 8].map((bits) => [generalName(index, bits), [generalName(index, 64), bits]] as const),
  ),
  ...[..."abcd"].map((letter) => [`${letter}h`, [`r${letter}x`, 8, 8]] as const),
  // As in GDB, this is the whole stack pointer.
  ["sp", ["rsp", 64]],
]);

const word = (value: bigint): number => Number(BigInt.asIntN(32, value));

function inSlot(
  { engine: { state } }: X86Cpu,
  name: string,
  slot: Slot,
  group: RegisterInfo["group"] = "system",
): ViewedRegister {
  return {
    name,
    bits: isWide(slot) ? 64 : 32,
    group,
    read: () => state.read(slot),
    write: (value) => state.write(slot, value),
  };
}

function generalRegisters(cpu: X86Cpu): ViewedRegister[] {
  const { registers } = cpu;
  const common = { bits: 64, group: "general" } as const;
  return [
    ...ORDER.map((index) => inSlot(cpu, generalName(index, 64), GENERAL[index], "general")),
    { ...common, name: "rip", read: () => registers.rip, write: (value) => (registers.rip = value) },
    {
      ...common,
      name: "rflags",
      describe: describeFlags,
      read: () => BigInt(registers.flags),
      write(value) {
        loadFlags(cpu, word(value), ALL_FLAGS & ~Flag.Virtual8086);
        registers.updateMode();
      },
    },
  ];
}

function segmentRegisters(cpu: X86Cpu): ViewedRegister[] {
  const selector = (name: string, slots: SegmentSlots): ViewedRegister => ({
    ...inSlot(cpu, name, slots.selector),
    bits: 16,
    describe: (value) => (value === 0n ? "null" : describeAttributes(cpu.words[slots.attributes])),
    write: undefined,
  });
  const load = (segment: number) => (value: bigint) => {
    loadSegment(cpu, segment, word(value) & 0xffff);
    cpu.registers.updateMode();
  };
  return [
    selector("cs", SEGMENTS[CS]),
    ...[SS, DS, ES, FS, GS].map((segment) => ({
      ...selector(SEGMENT_NAMES[segment], SEGMENTS[segment]),
      write: load(segment),
    })),
    inSlot(cpu, "fs_base", SEGMENTS[FS].base),
    inSlot(cpu, "gs_base", SEGMENTS[GS].base),
    inSlot(cpu, "kernel_gs_base", system.KERNEL_GS_BASE),
    inSlot(cpu, "gdt_base", system.GDTR.base),
    inSlot(cpu, "gdt_limit", system.GDTR.limit),
    inSlot(cpu, "idt_base", system.IDTR.base),
    inSlot(cpu, "idt_limit", system.IDTR.limit),
    selector("ldtr", system.LDTR),
    selector("tr", system.TR),
    inSlot(cpu, "tss_base", system.TR.base),
  ];
}

function controlRegisters(cpu: X86Cpu): ViewedRegister[] {
  const through = (writer: typeof writeCr0) => (value: bigint) => writer(cpu, word(value), word(value >> 32n));
  const control = (
    name: string,
    slot: Slot,
    writer: typeof writeCr0,
    describe: RegisterInfo["describe"],
  ): ViewedRegister => ({
    ...inSlot(cpu, name, slot),
    write: through(writer),
    describe,
  });
  return [
    control("cr0", system.CR0, writeCr0, describeCr0),
    inSlot(cpu, "cr2", system.CR2),
    control("cr3", system.CR3, writeCr3, (value) => describeCr3(value, cpu.words[system.CR4])),
    control("cr4", system.CR4, writeCr4, describeCr4),
    {
      name: "cr8",
      bits: 64,
      group: "system",
      read: () => BigInt(cpu.platform.apic.taskPriority >> 4),
      write: through(writeCr8),
    },
    control("efer", system.EFER, writeEfer, describeEfer),
    { ...inSlot(cpu, "pat", system.PAT), write: undefined },
    inSlot(cpu, "star", system.STAR),
    inSlot(cpu, "lstar", system.LSTAR),
    inSlot(cpu, "fmask", system.FMASK),
    ...[0, 1, 2, 3, 6, 7].map((index) => ({
      ...inSlot(cpu, `dr${index}`, cpu.debug.slotOf(index)),
      write: (value: bigint) => cpu.debug.write(index, value),
    })),
  ];
}

function floatingPointRegisters({ engine: { state } }: X86Cpu): ViewedRegister[] {
  return floatRegisters(state).map((register) => ({ ...register, group: "float" }));
}

export class X86View implements CpuView {
  readonly architecture = "x86";
  readonly code: X86Code;
  readonly tables: CpuView["tables"];
  private all: readonly ViewedRegister[] | undefined;

  constructor(private readonly cpu: X86Cpu) {
    this.code = new X86Code(cpu, this);
    this.tables = tableTexts(cpu);
  }

  get registers(): readonly ViewedRegister[] {
    const groups = [generalRegisters, segmentRegisters, controlRegisters, floatingPointRegisters];
    return (this.all ??= groups.flatMap((list) => list(this.cpu)));
  }

  registerNamed(name: string): RegisterInfo | undefined {
    const bits = PARTS.get(name)?.[1];
    return bits ? { name, bits, group: "general" } : this.registers.find((each) => each.name === name);
  }

  readRegister(name: string): bigint {
    const [whole, bits, shift = 0] = PARTS.get(name) ?? [name, 128];
    return BigInt.asUintN(bits, this.find(whole).read() >> BigInt(shift));
  }

  /** As for an instruction, writing 32 bits clears the upper half, and writing fewer keeps the rest. */
  writeRegister(name: string, value: bigint): void {
    const [whole, bits, shift = 0] = PARTS.get(name) ?? [name, 128];
    const register = this.find(whole);
    const kept = bits < 32 ? register.read() & ~(((1n << BigInt(bits)) - 1n) << BigInt(shift)) : 0n;
    const merged = kept | (BigInt.asUintN(Math.min(bits, register.bits), value) << BigInt(shift));
    if (merged === register.read()) return;
    if (register.write === undefined) throw new InputError(`the register ${name} is read-only`);
    const findings = this.cpu.host.findings.save();
    try {
      register.write(merged);
    } catch (error) {
      if (!(error instanceof X86Fault || error instanceof UnsupportedError)) throw error;
      this.cpu.host.findings.restore(findings);
      throw new InputError(
        `${name} cannot take ${hex(merged)}: ${error instanceof X86Fault ? error.reason : error.message}`,
      );
    }
  }

  disassemble(bytes: Uint8Array, address: bigint, mode: number): Disassembly {
    return disassembleX86(bytes, address, codeSizeOf(mode));
  }

  private find(name: string): ViewedRegister {
    const register = this.registers.find((candidate) => candidate.name === name);
    if (register === undefined) throw new InputError(`there is no register ${name}`);
    return register;
  }
}
