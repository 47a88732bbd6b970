// What an ARM instruction does to the flow of control, and to the registers and memory that lead to a caller.
import { advanceIt, decodeArm, decodeThumb, isWideThumb } from "../../encoding/arm/decode.js";
import { ALWAYS, type Instruction, NONE, PC, Shift } from "../../encoding/arm/instruction.js";
import {
  LR,
  MODE_IT,
  MODE_NAMES,
  MODE_THUMB,
  ProcessorMode,
  processorModeOf,
  SP,
  withProcessorMode,
} from "../../cpu/arm/state.js";
import { Psr } from "../../cpu/arm/status.js";
import { type CodePlace, type DecodedInstruction, type Flow, isKnown, type PathState } from "../code-view.js";

/** The registers that the AAPCS lets a call change. */
export const SCRATCH = [0, 1, 2, 3, 12, LR];

const BITWISE: Readonly<Record<string, ((left: bigint, right: bigint) => bigint) | undefined>> = {
  and: (left, right) => left & right,
  bic: (left, right) => left & ~right,
  orr: (left, right) => left | right,
  eor: (left, right) => left ^ right,
  mvn: (_, right) => ~right,
};
const FLOWS: Readonly<Record<string, Flow | undefined>> = {
  b: "jump",
  cbz: "jump",
  cbnz: "jump",
  tbb: "jump",
  tbh: "jump",
  bl: "call",
  blx: "call",
  blxImmediate: "call",
  svc: "trap",
  hvc: "trap",
  smc: "trap",
  eret: "exception-return",
  rfe: "exception-return",
  ldmReturn: "exception-return",
  udf: "stop",
};
/** The bit of an MSR's `imm2` that names the SPSR, and the one that names the byte with the mode. */
const [TO_SPSR, CONTROL_BYTE] = [16, 1];

export function bankedName(mode: ProcessorMode, register: number): string {
  if (register < 8) return `r${register}`;
  if (register < SP) return `r${register}_${mode === ProcessorMode.Fiq ? "fiq" : "usr"}`;
  return `${register === SP ? "sp" : "lr"}_${mode === ProcessorMode.System ? "usr" : MODE_NAMES[mode]}`;
}

export function savedStatusName(mode: ProcessorMode): string {
  return `spsr_${MODE_NAMES[mode]}`;
}

/** The mode word that a program status register stands for, if it is a valid one. */
export function modeOfStatus(status: bigint, mode: number): number | undefined {
  const bits = Number(BigInt.asIntN(32, status));
  if (!isKnown(status) || !MODE_NAMES[bits & Psr.Mode]) return undefined;
  const it = ((bits >> 8) & 0xfc) | ((bits >> 25) & 3);
  const state = bits & Psr.Thumb ? MODE_THUMB | it : 0;
  return withProcessorMode((mode & ~(MODE_IT | MODE_THUMB)) | state, bits & Psr.Mode);
}

export function decodeEffects(bytes: Uint8Array, address: bigint, mode: number): DecodedInstruction | undefined {
  const [first, second] = [bytes[0] | (bytes[1] << 8), bytes[2] | (bytes[3] << 8)];
  const isThumb = (mode & MODE_THUMB) !== 0;
  const length = isThumb && !isWideThumb(first) ? 2 : 4;
  // A word of zeros is a valid instruction, but in practice it is memory that holds no code.
  if (length > bytes.length || (first === 0 && second === 0)) return undefined;
  const instruction = isThumb
    ? decodeThumb(length === 2 ? first : (first << 16) | second)
    : decodeArm((second << 16) | first);
  if (!instruction) return undefined;

  const { encoding, n, m, t, imm, writeback } = instruction;
  const { operation } = encoding;
  const it = mode & MODE_IT;
  const nextMode = (mode & ~MODE_IT) | (operation === "it" ? first & 0xff : advanceIt(it));
  const pc = address + (isThumb ? 4n : 8n);
  const condition = it !== 0 ? it >> 4 : instruction.cond;
  const flow = flowOf(instruction);
  const pushesLink = operation === "stm" ? (imm & (1 << LR)) !== 0 : operation === "str" && t === LR;
  return {
    length,
    nextMode,
    flow,
    target: targetOf(instruction, pc, mode & ~MODE_IT),
    literal: operation === "ldr" && n === PC && m === NONE ? BigInt.asUintN(32, (pc & ~3n) + BigInt(imm)) : undefined,
    condition: operation.startsWith("cb") ? "other" : condition >= ALWAYS ? undefined : condition,
    setsFlags:
      flow === "call" ||
      instruction.setFlags === 1 ||
      (it === 0 && instruction.setFlags > 0) ||
      /^(cm|tst|teq|msr|vmrs)/.test(operation),
    savesReturnAddress: pushesLink && n === SP && writeback === 1,
    execute: (state) => new Execution(state, instruction, pc, processorModeOf(mode)).run(flow),
  };
}

function flowOf({ encoding: { operation }, d, t, n, m, imm, setFlags }: Instruction): Flow {
  if (Object.hasOwn(FLOWS, operation)) return FLOWS[operation] as Flow;
  if (operation === "bx") return m === LR ? "return" : "jump";
  if (operation === "ldm") return imm & (1 << PC) ? "return" : "next";
  if (operation === "ldr") return t !== PC ? "next" : n === SP ? "return" : "jump";
  if (d !== PC || operation.startsWith("v")) return "next";
  return setFlags === 1 ? "exception-return" : operation === "mov" && m === LR ? "return" : "jump";
}

function targetOf({ encoding: { operation }, imm }: Instruction, pc: bigint, mode: number): CodePlace | undefined {
  if (operation === "blxImmediate")
    return { pc: BigInt.asUintN(32, (pc & ~3n) + BigInt(imm)), mode: mode ^ MODE_THUMB };
  return /^(bl?|cbn?z)$/.test(operation) ? { pc: BigInt.asUintN(32, pc + BigInt(imm)), mode } : undefined;
}

class Execution {
  /** What was written to the PC. */
  private target: bigint | undefined;

  constructor(
    private readonly state: PathState,
    private readonly instruction: Instruction,
    private readonly pc: bigint,
    private readonly processor: ProcessorMode,
  ) {}

  run(flow: Flow): bigint | undefined {
    const { state } = this;
    if (flow === "call") for (const register of SCRATCH) this.write(register, state.unknown());
    else if (flow === "trap") this.write(0, state.unknown());
    else this.operate();
    if (flow !== "exception-return") return this.target;
    const mode = modeOfStatus(state.get(savedStatusName(this.processor)), state.mode);
    if (mode === undefined || this.target === undefined) return state.unknown();
    state.mode = mode;
    return this.target | (mode & MODE_THUMB ? 1n : 0n);
  }

  private read(register: number, bank = this.processor): bigint {
    return register === PC ? this.pc : this.state.get(bankedName(bank, register));
  }

  private write(register: number, value: bigint, bank = this.processor): void {
    const word = isKnown(value) ? BigInt.asUintN(32, value) : value;
    if (register === PC) this.target = word;
    else if (register !== NONE) this.state.set(bankedName(bank, register), word);
  }

  private operate(): void {
    const { state, instruction, processor } = this;
    const { encoding, d, n, m, t, u, a, imm, imm2 } = instruction;
    const { operation } = encoding;
    const forget = (...registers: number[]): void => registers.forEach((each) => this.write(each, state.unknown()));
    if (/^(ldm|stm)/.test(operation)) this.transferMany();
    else if (/^(ldr|str)(?!ex)/.test(operation)) this.transferOne();
    else if (/^v(ldm|stm)/.test(operation)) this.block(imm * (instruction.double ? 8 : 4) + instruction.amount);
    else if (operation === "srs") {
      const address = this.block(8, SP, MODE_NAMES[imm] ? imm : processor);
      state.store(address, this.read(LR));
      state.store(address + 4n, state.get(savedStatusName(processor)));
    } else if (operation === "rfe") {
      const address = this.block(8);
      this.write(PC, state.load(address, 4));
      state.set(savedStatusName(processor), state.load(address + 4n, 4));
    } else if (operation === "bx" || operation === "eret") this.write(PC, this.read(operation === "bx" ? m : LR));
    else if (operation.startsWith("cps")) this.changeMode(imm);
    else if (operation === "mrs") this.write(d, imm2 ? state.get(savedStatusName(processor)) : BigInt(processor));
    else if (operation === "msr") {
      const value = n === NONE ? BigInt(imm) : this.read(n);
      if (imm2 & CONTROL_BYTE && imm2 & TO_SPSR) state.set(savedStatusName(processor), value);
      else if (imm2 & CONTROL_BYTE && isKnown(value)) this.changeMode(Number(value & 0x1fn));
    } else if (operation.startsWith("tb")) forget(PC);
    else if (/^(ldrex|swp|mrr?c|vmrs|vmovToCore)/.test(operation)) forget(t === PC ? NONE : t, u);
    else if (/^[su]m(ull|lal|lsld|aal)/.test(operation)) forget(d, a);
    else if (d !== NONE && !/^(v|mcr)/.test(operation)) this.write(d, this.compute() ?? state.unknown());
  }

  private changeMode(mode: number): void {
    if (MODE_NAMES[mode] && this.processor !== ProcessorMode.User)
      this.state.mode = withProcessorMode(this.state.mode, mode);
  }

  /** The second operand, if it is a constant or a register that is at most shifted left. */
  private operand(): bigint | undefined {
    const { m, s, imm, type, amount } = this.instruction;
    if (m === NONE) return BigInt(imm);
    if (s !== NONE || type !== Shift.Lsl) return undefined;
    const value = this.read(m);
    return amount === 0 ? value : isKnown(value) ? value << BigInt(amount) : undefined;
  }

  private base(): bigint {
    const { n, m } = this.instruction;
    return n === NONE ? 0n : n === PC && m === NONE ? this.pc & ~3n : this.read(n);
  }

  private compute(): bigint | undefined {
    const { encoding, d } = this.instruction;
    const { operation } = encoding;
    const right = this.operand();
    if (operation === "mov" || right === undefined) return right;
    if (!isKnown(right)) return undefined;
    const left = operation === "movt" ? this.read(d) : this.base();
    if (operation === "add" || operation === "sub") {
      return left + BigInt.asIntN(32, operation === "add" ? right : -right);
    }
    if (!isKnown(left)) return undefined;
    return operation === "movt" ? (left & 0xffffn) | (right << 16n) : BITWISE[operation]?.(left, right);
  }

  private transferOne(): void {
    const { state, instruction } = this;
    const { encoding, n, m, t, u, add, index, writeback } = instruction;
    const [base, offset] = [this.base(), this.operand()];
    const moved =
      offset === undefined || !isKnown(offset) ? state.unknown() : m === NONE || add ? base + offset : base - offset;
    const address = index ? moved : base;
    const isWords = /^...d?$/.test(encoding.operation);
    (u === NONE ? [t] : [t, u]).forEach((register, position) => {
      const place = address + BigInt(4 * position);
      if (encoding.operation.startsWith("str")) state.store(place, isWords ? this.read(register) : state.unknown());
      else this.write(register, isWords ? state.load(place, 4) : state.unknown());
    });
    if (writeback) this.write(n, moved);
  }

  /** The lowest address of a block of memory. It writes the base back. */
  private block(bytes: number, register = this.instruction.n, bank = this.processor): bigint {
    const { add, index, writeback } = this.instruction;
    const base = this.read(register, bank);
    const moved = base + BigInt(add ? bytes : -bytes);
    if (writeback) this.write(register, moved, bank);
    return (add ? base : moved) + (add === index ? 4n : 0n);
  }

  private transferMany(): void {
    const { state, instruction } = this;
    const { operation } = instruction.encoding;
    const bank = operation.endsWith("User") ? ProcessorMode.User : this.processor;
    const registers = Array.from({ length: 16 }, (_, number) => number).filter((each) => instruction.imm & (1 << each));
    const values = registers.map((register) => this.read(register, bank));
    const address = this.block(4 * registers.length);
    registers.forEach((register, position) => {
      const place = address + BigInt(4 * position);
      if (operation.startsWith("stm")) state.store(place, values[position]);
      else this.write(register, state.load(place, 4), bank);
    });
  }
}
