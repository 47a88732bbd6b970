/** What a BIOS service works with: its caller's registers, flags and memory, and the PC around them. */
import { UnsupportedError } from "../../../common/errors.js";
import { hex } from "../../../common/format.js";
import type { X86Cpu } from "../../../cpu/x86/cpu.js";
import { CS, DS, ES, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, SS } from "../../../encoding/x86/instruction.js";
import { Attribute, Flag, GENERAL, SEGMENTS } from "../../../cpu/x86/state.js";
import { loadSegment } from "../../../cpu/x86/system/segments.js";
import type { PortBus } from "../../../devices/pc/ports.js";
import type { Vga } from "../../../devices/pc/video/vga.js";
import { viewOf as modeView } from "../../../engine/contracts.js";
import { viewOf } from "../boot/bytes.js";
import type { Drives } from "../drives.js";
import { Variables } from "./variables.js";

export interface Pc {
  readonly core: X86Cpu;
  readonly ports: PortBus;
  readonly vga: Vga;
  readonly drives: Drives;
}

export type Service = (call: BiosCall) => void;
/** Services by the value of the register that selects them. */
export type Functions = Readonly<Record<number, Service | undefined>>;

/** Where the ROM goes on after a service: each is a distance from the instruction that called it. See rom.ts. */
export const enum Next {
  Stay = 0,
  Return = 1,
  /** Lets pending interrupts in, and calls the service again. */
  Retry = 2,
  /** Waits for an interrupt, and calls the service again. */
  Sleep = 6,
}

/** The status of a function that this PC does not offer. */
export const NOT_SUPPORTED = 0x86;
/** After IP and CS, in an interrupt's frame. */
const SAVED_FLAGS = 4;

/** The linear address of a far pointer, whose segment is its upper half. */
export function linearOf(pointer: number): number {
  return (pointer >>> 16) * 16 + (pointer & 0xffff);
}

/** The registers are a copy, so that a page fault in virtual-8086 mode can start the service again. */
export class BiosCall {
  declare eax: number;
  declare ebx: number;
  declare ecx: number;
  declare edx: number;
  declare ax: number;
  declare bx: number;
  declare cx: number;
  declare dx: number;
  declare si: number;
  declare di: number;
  declare bp: number;
  declare al: number;
  declare bl: number;
  declare cl: number;
  declare dl: number;
  declare ah: number;
  declare bh: number;
  declare ch: number;
  declare dh: number;
  next = Next.Return;
  readonly variables: Variables;
  private readonly general: number[];

  static {
    const define = (name: string, index: number, bits: number, shift = 0): void => {
      const mask = (2 ** bits - 1) << shift;
      Object.defineProperty(this.prototype, name, {
        get(this: BiosCall) {
          return (this.general[index] & mask) >>> shift;
        },
        set(this: BiosCall, value: number) {
          this.general[index] = (this.general[index] & ~mask) | ((value << shift) & mask);
        },
      });
    };
    for (const [letter, index] of Object.entries({ a: RAX, b: RBX, c: RCX, d: RDX })) {
      define(`e${letter}x`, index, 32);
      define(`${letter}x`, index, 16);
      define(`${letter}l`, index, 8);
      define(`${letter}h`, index, 8, 8);
    }
    for (const [name, index] of Object.entries({ si: RSI, di: RDI, bp: RBP })) define(name, index, 16);
  }

  constructor(
    readonly pc: Pc,
    readonly vector: number,
  ) {
    this.general = GENERAL.slice(0, 8).map((slot) => pc.core.words[slot]);
    this.variables = new Variables(pc.core.engine.memory);
  }

  /** The bases of the caller's segments. */
  get esBase(): number {
    return this.baseOf(ES);
  }

  get dsBase(): number {
    return this.baseOf(DS);
  }

  get es(): number {
    return this.pc.core.words[SEGMENTS[ES].selector];
  }

  /** Set it last: it takes effect at once. */
  set es(segment: number) {
    loadSegment(this.pc.core, ES, segment);
    this.pc.core.registers.updateMode();
  }

  /** A far pointer to the caller's next instruction. */
  get returnAddress(): number {
    return this.dword(this.frame);
  }

  /** Sets the carry flag that the caller gets back, which is how most services report a failure. */
  setCarry(set: boolean): void {
    this.setFlag(Flag.Carry, set);
  }

  setZero(set: boolean): void {
    this.setFlag(Flag.Zero, set);
  }

  /** Gives a status in AH, with the carry flag set unless it is 0. */
  finish(status = 0): void {
    this.ah = status;
    this.setCarry(status !== 0);
  }

  /** Stops the run, for a service that a PC's BIOS has and this one lacks. */
  lacks(what?: string): never {
    const digits = (value: number, count: number): string => `${hex(value, count).slice(2).toUpperCase()}h`;
    const name = `the BIOS service INT ${digits(this.vector, 2)}, AX=${digits(this.ax, 4)}`;
    throw new UnsupportedError(what === undefined ? name : `${name} (${what})`);
  }

  /** Lets guest time pass. */
  spend(nanoseconds: number): void {
    this.pc.core.engine.clock.advance(nanoseconds);
  }

  input(port: number, bytes = 1): number {
    return this.pc.ports.read(port, bytes) >>> 0;
  }

  output(port: number, value: number, bytes = 1): void {
    this.pc.ports.write(port, bytes, value);
  }

  /** Addresses are linear, so they pass through the caller's page tables and the A20 gate. */
  read(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.pc.core.engine.virtual.readBytes(address, bytes, this.view);
    return bytes;
  }

  readFields(address: number, length: number): DataView {
    return viewOf(this.read(address, length));
  }

  write(address: number, bytes: Uint8Array): void {
    this.pc.core.engine.virtual.writeBytes(address, bytes, this.view);
  }

  byte(address: number): number {
    return this.pc.core.engine.virtual.read(address, 1, this.view);
  }

  word(address: number): number {
    return this.pc.core.engine.virtual.read(address, 2, this.view);
  }

  dword(address: number): number {
    return this.pc.core.engine.virtual.read(address, 4, this.view);
  }

  setByte(address: number, value: number): void {
    this.pc.core.engine.virtual.write(address, 1, value, this.view);
  }

  setWord(address: number, value: number): void {
    this.pc.core.engine.virtual.write(address, 2, value, this.view);
  }

  setDword(address: number, value: number): void {
    this.pc.core.engine.virtual.write(address, 4, value, this.view);
  }

  /** Hands the registers back, and moves on in the ROM. */
  commit(): void {
    const { core } = this.pc;
    if (this.next === Next.Stay) return;
    this.general.forEach((value, index) => (core.words[GENERAL[index]] = value));
    core.engine.pc = this.baseOf(CS) + core.instructionPointer(this.next);
  }

  private get view(): number {
    return modeView(this.pc.core.engine.mode);
  }

  /** The linear address of the top of the stack. */
  private get frame(): number {
    const isBig = this.pc.core.words[SEGMENTS[SS].attributes] & Attribute.Big;
    return (this.baseOf(SS) + (isBig ? this.general[RSP] : this.general[RSP] & 0xffff)) >>> 0;
  }

  private baseOf(segment: number): number {
    return this.pc.core.words[SEGMENTS[segment].base] >>> 0;
  }

  private setFlag(flag: Flag, set: boolean): void {
    const address = this.frame + SAVED_FLAGS;
    this.setWord(address, (this.word(address) & ~flag) | (set ? flag : 0));
  }
}

/** A service that stops the run. */
export function lacking(what: string): Service {
  return (call) => call.lacks(what);
}

/** How a PC's BIOS answers a function that it does not know. Loaders probe for many. */
export const decline: Service = (call) => call.finish(NOT_SUPPORTED);
