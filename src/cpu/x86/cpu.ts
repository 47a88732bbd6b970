import type { TlbOptions } from "../../check/tlb/rules.js";
import { hex } from "../../common/format.js";
import type { Host } from "../../common/host.js";
import { addressToBigInt, advanceAddress } from "../../engine/address.js";
import {
  Access,
  ACCESS_NAMES,
  type CodeReader,
  type GuestFault,
  type Idling,
  type Processor,
  type Stateful,
  type Translator,
  type Wakefulness,
} from "../../engine/contracts.js";
import { Core } from "../../engine/core.js";
import type { EngineOptions } from "../../engine/settings.js";
import type { IrBuilder } from "../../engine/ir/builder.js";
import { decodeFrom } from "../../encoding/x86/decode.js";
import { formatInstruction } from "../../encoding/x86/disassemble.js";
import { Vector, X86Fault } from "./fault.js";
import { idling } from "./idling.js";
import { CS, type Instruction } from "../../encoding/x86/instruction.js";
import { X86Mmu } from "./mmu.js";
import { codeSizeOf, Mode } from "./mode.js";
import { GENERAL, PC, PRIVILEGE, SEGMENTS, type X86Core, X86State } from "./state.js";
import { MaskedA20 } from "./system/a20.js";
import { DebugUnit } from "./system/debug.js";
import { Events } from "./system/events.js";
import { addressText } from "./system/exceptions.js";
import { LinearMemory } from "./system/linear.js";
import type { PortAccess } from "./system/port-bursts.js";
import { A20_MASKED, EFER, Efer, Shadow, SHADOW, SHADOW_PC } from "./system/registers.js";
import { emitInstruction, type Fetched, fetchInstruction } from "./translate.js";

/** What the core asks of the board around it. */
export interface X86Platform {
  readonly ports: PortAccess;
  /** IA32_APIC_BASE, and the register behind CR8. */
  readonly apic: { base: number; taskPriority: number };
  /** By the tables alone. */
  physicalAddress(virtual: bigint): number | undefined;
  /** Comes before the finding for an access that nothing answers. It may stop the run instead. */
  noteUnbacked(physical: number): void;
  /** Asserts FERR#: an x87 exception is pending, and CR0.NE is clear. */
  signalFloatError(): void;
  /** The vector of the interrupt that the core now takes. */
  acknowledge(): number;
  /** Whether an interrupt, or with `maskable` false an NMI, could come while the core does nothing. */
  expectsInterrupt(maskable: boolean): boolean;
}

/** Firmware whose services are written in TypeScript. Its ROM calls them with `int1`, which works in every mode. */
export interface Firmware {
  /** Runs the service of the current instruction, and moves on. False if the instruction is not the ROM's. */
  serve(): boolean;
}

/** An x86-64 core. */
export class X86Cpu implements Processor<Fetched>, X86Core {
  readonly engine: Core;
  readonly words: Int32Array;
  readonly registers: X86State;
  readonly mmu: X86Mmu;
  translator: Translator;
  firmware: Firmware | undefined;
  readonly linear: LinearMemory;
  readonly debug = new DebugUnit(this);
  readonly events: Events;
  readonly idling: Idling;
  /** What holds state outside the engine. */
  readonly parts: readonly Stateful[];

  constructor(
    readonly host: Host,
    readonly platform: X86Platform,
    options: Omit<EngineOptions, "addressBits"> & TlbOptions,
  ) {
    this.engine = new Core(this, { ...options, addressBits: 64 });
    this.words = this.engine.state.words;
    this.registers = new X86State(this.engine.state);
    this.mmu = this.translator = new X86Mmu(this.engine, host, options);
    this.linear = new LinearMemory(this.engine);
    this.events = new Events(this);
    this.idling = idling(this);
    this.parts = [this.mmu, this.events.chain, { save: () => undefined, restore: () => this.restored() }];
  }

  /** Whether the A20 gate is open. */
  get a20(): boolean {
    return this.words[A20_MASKED] === 0;
  }

  setA20(open: boolean): void {
    if (open === this.a20) return;
    this.words[A20_MASKED] = Number(!open);
    this.applyA20();
  }

  /** EFER.LMA. */
  get long(): boolean {
    return (this.words[EFER] & Efer.LMA) !== 0;
  }

  get privilege(): number {
    return this.words[PRIVILEGE];
  }

  /** What the previous instruction holds off. */
  get shadow(): Shadow {
    return this.words[SHADOW_PC] === this.words[PC] ? this.words[SHADOW] : Shadow.None;
  }

  setGeneral(index: number, low: number, high = 0): void {
    this.words[GENERAL[index]] = low;
    this.words[GENERAL[index] + 1] = high;
  }

  /** The current instruction's offset in CS, plus `delta`. */
  instructionPointer(delta = 0): number {
    const { engine, words } = this;
    if (engine.mode & Mode.Code64) return advanceAddress(engine.pc, delta, 64);
    return (words[PC] - words[SEGMENTS[CS].base] + delta) >>> 0;
  }

  /** Read through the tables, with no effect on the guest. */
  currentInstruction(): Instruction | undefined {
    const { memory, pc, mode } = this.engine;
    const instruction = decodeFrom((offset) => {
      const walk = this.mmu.walk(advanceAddress(pc, offset, 64));
      return walk.mapped && memory.isBacked(walk.pa, 1) ? memory.read(walk.pa, 1)[0] : 0xff;
    }, codeSizeOf(mode));
    return typeof instruction === "string" ? undefined : instruction;
  }

  instructionText(): string {
    const instruction = this.currentInstruction();
    return instruction ? formatInstruction(instruction, addressToBigInt(this.engine.pc)).replace(/\s+/, " ") : "(bad)";
  }

  decode(code: CodeReader, mode: number): Fetched {
    return fetchInstruction(code, mode);
  }

  emit(ir: IrBuilder, instruction: Fetched): void {
    emitInstruction(ir, instruction);
  }

  deliver(fault: GuestFault): void {
    this.events.raise(fault as X86Fault);
  }

  misaligned(address: number, access: Access): GuestFault {
    const reason = `${ACCESS_NAMES[access]} of VA ${addressText(address)} is misaligned, and EFLAGS.AC is set`;
    return new X86Fault(Vector.AlignmentCheck, 0, reason);
  }

  unbacked(address: number, physical: number, _bytes: number, access: Access): void {
    this.platform.noteUnbacked(physical);
    const place = this.host.place();
    const type = ACCESS_NAMES[access];
    this.host.findings.report(`mem unbacked ${access === Access.Fetch ? place.pc >> 12n : place.pc}`, () => ({
      kind: "mem",
      rule: "unbacked",
      severity: "error",
      message: `${type} of VA ${addressText(address)} reaches PA ${hex(physical, 8)}, where there is no memory or device`,
      fix: "use only what the boot loader's memory map lists, or give more --memory",
      access: { ...place, type, va: addressToBigInt(address) },
    }));
  }

  poll(): void {
    this.events.poll();
  }

  wakefulness(): Wakefulness {
    return this.events.wakefulness();
  }

  private applyA20(): void {
    this.translator = this.a20 ? this.mmu : new MaskedA20(this.mmu);
    this.engine.tlb.flush();
  }

  private restored(): void {
    this.debug.watch();
    if (this.a20 !== (this.translator === this.mmu)) this.applyA20();
  }
}
