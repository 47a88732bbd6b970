// x86 code by the System V conventions, and by the interrupt frames of Intel's SDM, volume 3, chapter 6.
import { InputError } from "../../common/errors.js";
import type { X86Cpu } from "../../cpu/x86/cpu.js";
import { CS, SS } from "../../encoding/x86/instruction.js";
import { codeSizeOf, Mode, privilegeOf } from "../../cpu/x86/mode.js";
import { SEGMENTS } from "../../cpu/x86/state.js";
import { Cr0, CR0, Efer, EFER, LSTAR } from "../../cpu/x86/system/registers.js";
import type {
  CallingConvention,
  CodePlace,
  CodeView,
  DecodedInstruction,
  ExceptionEntry,
  Interrupted,
  Load,
} from "../code-view.js";
import type { CpuView } from "../cpu-view.js";
import { descriptorAt, gates, vectorName } from "./descriptor-tables.js";
import { decodeEffects, GENERAL_NAMES, scratchRegisters } from "./effects.js";

/** The general registers by their numbers in 64-bit DWARF. In 32-bit DWARF those are the encoding's. */
const DWARF_64 = ["rax", "rdx", "rcx", "rbx", "rsi", "rdi", "rbp", "rsp", ...GENERAL_NAMES.slice(8)];
const WITH_ERROR_CODE = [8, 10, 11, 12, 13, 14, 17, 21];
/** The bits of EFLAGS that never change, and their values. */
const [FIXED_FLAGS, FIXED_FLAG_VALUES] = [0xffc0802an, 2n];
const CODE_MODE = Mode.Code32 | Mode.Code64 | (3 << Mode.PrivilegeShift);

export class X86Code implements CodeView {
  readonly longestInstruction = 15;
  readonly modeBitsOfPointer = 0;
  readonly programCounter = ["pc", "rip", "eip"];

  constructor(
    private readonly cpu: X86Cpu,
    private readonly view: CpuView,
  ) {}

  convention(mode: number): CallingConvention {
    const bytes = codeSizeOf(mode) / 8;
    return {
      pointerBytes: bytes,
      stackPointer: "rsp",
      framePointer: "rbp",
      scratch: scratchRegisters(mode),
      frameRecords: [{ returnAddress: bytes, previous: 0, callerStack: 2 * bytes }],
      callLengths: bytes === 2 ? [3, 2, 4, 6] : [5, 7, 6, 4, 3, 2, 8],
      alignment: 1,
    };
  }

  decode(bytes: Uint8Array, address: bigint, mode: number): DecodedInstruction | undefined {
    return decodeEffects(bytes, address, mode, {
      codeBase: this.baseOf(CS, mode),
      interrupted: (word, size, load) => this.interrupted(word, size, mode, load),
    });
  }

  placeOf(pointer: bigint, mode: number): CodePlace {
    const bits = Math.max(codeSizeOf(mode), 32);
    return { pc: BigInt.asUintN(bits, pointer + this.baseOf(CS, mode)), mode };
  }

  steadyMode(mode: number): number {
    return mode;
  }

  stackAddress(offset: bigint): bigint {
    const base = this.baseOf(SS, this.cpu.engine.mode);
    return base === 0n ? offset : BigInt.asUintN(32, offset + base);
  }

  exceptionEntries(load: Load): ExceptionEntry[] {
    const { engine } = this.cpu;
    const entries = gates(this.cpu, load).flatMap(({ vector, handler, wordBytes }): ExceptionEntry[] => {
      if (handler === undefined) return [];
      const mode = (engine.mode & ~CODE_MODE) | (wordBytes === 8 ? Mode.Code64 : wordBytes === 4 ? Mode.Code32 : 0);
      const skipped = this.isProtected && WITH_ERROR_CODE.includes(vector) ? 1 : 0;
      const interrupted: ExceptionEntry["interrupted"] = (register, loadStack) => {
        const stack = register("rsp");
        if (stack === undefined) return undefined;
        const start = stack + BigInt(skipped * wordBytes);
        const word = (index: number): bigint | undefined => loadStack(start + BigInt(index * wordBytes), wordBytes);
        const found = this.interrupted(word, wordBytes, mode, load);
        return found && { ...found, registers: new Map([["rsp", found.stack ?? start + BigInt(3 * wordBytes)]]) };
      };
      return [
        {
          name: vectorName(vector),
          isTrap: vector === 3 || vector > 31 || !this.isProtected,
          pc: handler,
          mode,
          interrupted,
        },
      ];
    });
    return this.cpu.words[EFER] & Efer.SCE ? [...entries, this.systemCallEntry()] : entries;
  }

  read(register: string): bigint | undefined {
    try {
      const value = this.view.readRegister(register);
      return GENERAL_NAMES.includes(register) ? BigInt.asUintN(codeSizeOf(this.cpu.engine.mode), value) : value;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  write(register: string, value: bigint): void {
    this.view.writeRegister(register, value);
  }

  registerNamed(name: string): string | undefined {
    const whole = name === "sp" ? "rsp" : name.replace(/^e/, "r");
    return GENERAL_NAMES.includes(whole) ? whole : undefined;
  }

  dwarfRegister(number: number, mode: number): { name: string; bytes: number } | undefined {
    const isLong = codeSizeOf(mode) === 64;
    const [count, firstVector, firstFloat] = isLong ? [16, 17, 33] : [8, 21, 11];
    if (number >= 0 && number < count) return { name: (isLong ? DWARF_64 : GENERAL_NAMES)[number], bytes: count / 2 };
    if (number >= firstVector && number < firstVector + count) return { name: `xmm${number - firstVector}`, bytes: 16 };
    return number >= firstFloat && number < firstFloat + 8
      ? { name: `st${number - firstFloat}`, bytes: 10 }
      : undefined;
  }

  private get isProtected(): boolean {
    return (this.cpu.words[CR0] & Cr0.PE) !== 0;
  }

  private baseOf(segment: number, mode: number): bigint {
    return codeSizeOf(mode) === 64 ? 0n : this.cpu.engine.state.read(SEGMENTS[segment].base);
  }

  private systemCallEntry(): ExceptionEntry {
    const { engine } = this.cpu;
    const mode = (engine.mode & ~CODE_MODE) | Mode.Code64;
    const interrupted = (register: (name: string) => bigint | undefined): Interrupted | undefined => {
      const pc = register("rcx");
      return pc === undefined ? undefined : { pc, mode: mode | (3 << Mode.PrivilegeShift), registers: new Map() };
    };
    return { name: "system call", isTrap: true, pc: engine.state.read(LSTAR), mode, interrupted };
  }

  /** What the words of an interrupt frame say, from the instruction pointer on, if they can be one. */
  private interrupted(
    word: (index: number) => bigint | undefined,
    wordBytes: number,
    handlerMode: number,
    load: Load,
  ): (CodePlace & { stack?: bigint }) | undefined {
    const [offset, selector, flags] = [word(0), word(1), word(2)];
    if (offset === undefined || selector === undefined || flags === undefined) return undefined;
    if (!this.isProtected) return { pc: (selector & 0xffffn) * 16n + offset, mode: handlerMode };
    const segment = descriptorAt(this.cpu, Number(selector & 0xffffn), load);
    if (!segment?.isCode || (flags & FIXED_FLAGS) !== FIXED_FLAG_VALUES) return undefined;
    const privilege = Number(selector & 3n);
    const is64Bit = this.cpu.long && segment.is64Bit;
    const size = is64Bit ? Mode.Code64 : segment.high & (1 << 22) ? Mode.Code32 : 0;
    return {
      pc: is64Bit ? offset : BigInt.asUintN(32, offset + BigInt(segment.base)),
      mode: (handlerMode & ~CODE_MODE) | size | (privilege << Mode.PrivilegeShift),
      stack: wordBytes === 8 || privilege > privilegeOf(handlerMode) ? word(3) : undefined,
    };
  }
}
