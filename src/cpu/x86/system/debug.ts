/** The debug registers and single-stepping: Intel SDM, volume 3, sections 17.2 and 17.3. */
import { foldAddress } from "../../../engine/address.js";
import { Access } from "../../../engine/contracts.js";
import { defineHelper } from "../../../engine/helper.js";
import type { AccessObserver } from "../../../engine/memory/virtual-memory.js";
import type { Slot } from "../../../engine/state.js";
import { alignDown } from "../../../mmu/entry.js";
import type { Semantics } from "../context.js";
import type { X86Cpu } from "../cpu.js";
import { Vector, X86Fault } from "../fault.js";
import type { SpecialRegisterOperand } from "../../../encoding/x86/instruction.js";
import { Mode } from "../mode.js";
import { CONTROL_FLAGS, Flag, SYSTEM_MODE } from "../state.js";
import { invalidOpcode, protectionFault } from "./exceptions.js";
import { finishWith } from "./operands.js";
import { CR4, Cr4, DEBUG_ADDRESSES, DR6, DR7, OPERAND, PENDING_DEBUG, Shadow } from "./registers.js";

export const enum Dr6 {
  Breakpoints = 15,
  RegisterAccess = 1 << 13,
  SingleStep = 1 << 14,
  TaskSwitch = 1 << 15,
}

export const DR6_ONES = 0xffff0ff0n;
export const DR7_ONES = 0x400n;
const DR6_WRITABLE = 0xe00fn;
const DR7_WRITABLE = 0xffff23ffn;
const GENERAL_DETECT = 1 << 13;
const LENGTHS = [1, 2, 8, 4];

/** A bit for each value of a breakpoint's R/W field. */
const enum Trigger {
  Execute = 1 << 0,
  Write = 1 << 1,
  Port = 1 << 2,
  Access = 1 << 3,
}

export class DebugUnit implements AccessObserver {
  private stopObserving: (() => void) | undefined;

  constructor(private readonly cpu: X86Cpu) {}

  /** DR0 to DR3, DR6 or DR7. */
  slotOf(index: number): Slot {
    return index < 4 ? DEBUG_ADDRESSES[index] : index & 1 ? DR7 : DR6;
  }

  write(index: number, value: bigint): void {
    const { engine, words } = this.cpu;
    const slot = this.slotOf(index);
    if (index >= 4 && value >> 32n !== 0n) throw protectionFault("bits 63:32 of DR6 and DR7 are reserved");
    if (slot === DR6) return engine.state.write(DR6, (value & DR6_WRITABLE) | DR6_ONES);
    engine.state.write(slot, slot === DR7 ? (value & DR7_WRITABLE) | DR7_ONES : value);
    words[SYSTEM_MODE] = (words[SYSTEM_MODE] & ~Mode.Breakpoints) | (words[DR7] & 0xff ? Mode.Breakpoints : 0);
    this.cpu.registers.updateMode();
    this.watch();
  }

  /** Makes the engine show the accesses that the registers now ask for. */
  watch(): void {
    this.stopObserving?.();
    this.stopObserving = this.cpu.words[DR7] & 0xff ? this.cpu.engine.virtual.addObserver(this) : undefined;
  }

  covers(address: number): boolean {
    return this.matches(Trigger.Write | Trigger.Access, alignDown(address, 0x1000), 0x1000) !== 0;
  }

  observe(address: number, _physical: number, data: Uint8Array, access: Access): void {
    this.trap(this.matches(Trigger.Access | (access === Access.Write ? Trigger.Write : 0), address, data.length));
  }

  observePort(port: number, bytes: number): void {
    if (this.cpu.words[CR4] & Cr4.DE) this.trap(this.matches(Trigger.Port, port, bytes));
  }

  /** Comes before each instruction while TF is set or a breakpoint is enabled. */
  beforeInstruction(): void {
    const { cpu } = this;
    const flags = cpu.words[CONTROL_FLAGS];
    cpu.words[CONTROL_FLAGS] = flags & ~Flag.Resume;
    const hits =
      flags & Flag.Resume || cpu.shadow === Shadow.Everything ? 0 : this.matches(Trigger.Execute, cpu.engine.pc, 1);
    if (hits !== 0) throw this.exception(hits);
    this.trap(flags & Flag.Trap ? Dr6.SingleStep : 0);
  }

  /** The #DB for these DR6 bits. */
  exception(bits: number): X86Fault {
    const { words } = this.cpu;
    words[DR6] = (words[DR6] & ~Dr6.Breakpoints) | bits;
    words[DR7] &= ~GENERAL_DETECT;
    const others =
      bits & Dr6.SingleStep
        ? "EFLAGS.TF is set"
        : bits & Dr6.TaskSwitch
          ? "the T bit of the TSS is set"
          : "DR7.GD is set";
    return new X86Fault(Vector.Debug, 0, bits & Dr6.Breakpoints ? "a debug register's breakpoint was hit" : others);
  }

  /** The checks of a move to or from a debug register, in their order. */
  admit(index: number): void {
    const { words, privilege } = this.cpu;
    if (index > 7) throw invalidOpcode("there is no such debug register");
    if ((index === 4 || index === 5) && words[CR4] & Cr4.DE)
      throw invalidOpcode("DR4 and DR5 do not exist while CR4.DE is set");
    if (words[DR7] & GENERAL_DETECT) throw this.exception(Dr6.RegisterAccess);
    if (privilege !== 0) throw protectionFault("the instruction needs ring 0");
  }

  private trap(bits: number): void {
    if (bits === 0) return;
    this.cpu.words[PENDING_DEBUG] |= bits;
    this.cpu.engine.attend();
  }

  /** A bit for each enabled breakpoint of those kinds that overlaps a range. */
  private matches(triggers: number, address: number, bytes: number): number {
    const { words } = this.cpu;
    const control = words[DR7];
    let hits = 0;
    for (let index = 0; index < 4; index++) {
      const fields = control >> (16 + 4 * index);
      if (((control >> (2 * index)) & 3) === 0 || ((triggers >> (fields & 3)) & 1) === 0) continue;
      const length = LENGTHS[(fields >> 2) & 3];
      const slot = DEBUG_ADDRESSES[index];
      const start = alignDown(foldAddress(words[slot], words[slot + 1]), length);
      if (address < start + length && start < address + bytes) hits |= 1 << index;
    }
    return hits;
  }
}

export const BEFORE_INSTRUCTION = defineHelper<X86Cpu>((cpu) => cpu.debug.beforeInstruction());

const READ = defineHelper<X86Cpu>(({ debug, engine: { state } }, index) => {
  debug.admit(index);
  state.write(OPERAND, state.read(debug.slotOf(index)));
});

const WRITE = defineHelper<X86Cpu>(({ debug, engine: { state } }, index) => {
  debug.admit(index);
  debug.write(index, state.read(OPERAND));
});

export const DEBUG_REGISTERS: Record<string, Semantics> = {
  readDebug(c) {
    c.ir.call(READ, (c.operands[1] as SpecialRegisterOperand).index);
    c.write(0, c.ir.get(OPERAND));
  },

  writeDebug(c) {
    c.ir.set(OPERAND, c.ir.widen(c.read(1)));
    finishWith(c, WRITE, (c.operands[0] as SpecialRegisterOperand).index);
  },
};
