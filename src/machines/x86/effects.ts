// What an x86 instruction does to the flow of control, and to the registers and memory that lead to a caller.
import { decode } from "../../encoding/x86/decode.js";
import { FS, type Instruction, type MemoryOperand, NONE, type Operand, RIP } from "../../encoding/x86/instruction.js";
import { codeSizeOf, Mode } from "../../cpu/x86/mode.js";
import {
  type CodePlace,
  type DecodedInstruction,
  type Flow,
  isKnown,
  type Load,
  type PathState,
} from "../code-view.js";

/** By their numbers in an encoding. */
export const GENERAL_NAMES = "rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15".split(" ");

interface Segments {
  readonly codeBase: bigint;
  /** What the words of an interrupt frame say. */
  interrupted(
    word: (index: number) => bigint | undefined,
    wordBytes: number,
    load: Load,
  ): (CodePlace & { stack?: bigint }) | undefined;
}

const FLOWS: readonly (readonly [RegExp, Flow])[] = [
  [/^(call|farCall)$/, "call"],
  [/^(jmp|jcc|jcxz|loop.*|farJump)$/, "jump"],
  [/^(int[13o]?|syscall|sysenter)$/, "trap"],
  [/^ret$/, "return"],
  [/^(iret|sysret)$/, "exception-return"],
  [/^(ud|farReturn|sysexit)$/, "stop"],
];
/** Their first operand is only read. */
const READS_ONLY = /^(cmp|test|bt|nop|out|load[A-Z].*|write[A-Z].*|invlpg|invpcid)$/;
/** The registers that are written without being named as the first operand. */
const IMPLIED: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^(i?mul|i?div|rdtscp?|rdmsr|cmpxchg.*|extend.*|xgetbv)$/, ["rax", "rdx"]],
  [/^cpuid$/, ["rax", "rbx", "rcx", "rdx"]],
  [/^(movs|cmps|stos|lods|scas|ins|outs)$/, ["rcx", "rsi", "rdi"]],
  [/^loop/, ["rcx"]],
];

/** Those that the System V conventions let a call change. */
export function scratchRegisters(mode: number): readonly string[] {
  return ["rax", "rcx", "rdx", ...(mode & Mode.Code64 ? ["rsi", "rdi", "r8", "r9", "r10", "r11"] : [])];
}

export function decodeEffects(
  bytes: Uint8Array,
  address: bigint,
  mode: number,
  segments: Segments,
): DecodedInstruction | undefined {
  const instruction = decode(bytes, 0, bytes.length, codeSizeOf(mode));
  // Two zeros are a valid instruction, but in practice they are memory that holds no code.
  if (typeof instruction === "string" || (bytes[0] === 0 && bytes[1] === 0)) return undefined;
  const { length, row, operands, codeSize } = instruction;
  const next = address + BigInt(length);
  const flow = FLOWS.find(([operations]) => operations.test(row.operation))?.[1] ?? "next";
  const first = operands.at(0);
  const { codeBase } = segments;
  const offset = first?.kind === "relative" ? next - codeBase + BigInt(first.offset) : undefined;
  const pc = offset === undefined ? undefined : codeBase + BigInt.asUintN(instruction.operandSize, offset);
  // A call to the next instruction is how 32-bit code learns its own address.
  const pushesAddress = flow === "call" && pc === next;
  return {
    length,
    nextMode: mode,
    flow: pushesAddress ? "next" : flow,
    target: pc === undefined ? undefined : { pc: BigInt.asUintN(Math.max(codeSize, 32), pc), mode },
    condition: /^(jc|loop)/.test(row.operation) ? "other" : undefined,
    repeats: instruction.repeat !== 0 && IMPLIED[2][0].test(row.operation),
    execute(state, load) {
      const execution = new Execution(state, instruction, next);
      if (pushesAddress) return void execution.push(next - codeBase);
      if (flow === "exception-return") return execution.leaveException(segments, load);
      if (flow !== "call" && flow !== "trap") return execution.run();
      for (const register of flow === "call" ? scratchRegisters(mode) : ["rax"]) state.set(register, state.unknown());
      return undefined;
    },
  };
}

class Execution {
  private readonly bytes: number;

  constructor(
    private readonly state: PathState,
    private readonly instruction: Instruction,
    private readonly next: bigint,
  ) {
    this.bytes = instruction.operandSize / 8;
  }

  run(): bigint | undefined {
    const { state, instruction } = this;
    const { operation } = instruction.row;
    const [first, second] = instruction.operands;
    if (operation === "jmp" && first.kind !== "relative") return this.read(first);
    if (operation === "farJump") return state.unknown();
    if (operation === "ret") {
      const target = this.pop();
      if (first) state.set("rsp", state.get("rsp") + this.read(first));
      return target;
    }
    if (operation === "pusha")
      GENERAL_NAMES.slice(0, 8)
        .map((name) => state.get(name))
        .forEach((value) => this.push(value));
    else if (operation === "popa") {
      for (const name of GENERAL_NAMES.slice(0, 8).reverse()) state.set(name === "rsp" ? "skipped" : name, this.pop());
    } else if (operation.startsWith("push")) this.push(first ? this.read(first) : state.unknown());
    else if (/^pop(?!cnt)/.test(operation)) this.write(first, this.pop());
    else if (operation === "leave") {
      state.set("rsp", state.get("rbp"));
      state.set("rbp", this.pop());
    } else if (operation === "enter") {
      this.push(state.get("rbp"));
      state.set("rbp", state.get("rsp"));
      state.set("rsp", state.get("rsp") - this.read(first));
    } else if (operation === "xchg") {
      const [one, other] = [this.read(first), this.read(second)];
      this.write(first, other);
      this.write(second, one);
    } else if (!READS_ONLY.test(operation)) {
      const implied = IMPLIED.find(([operations]) => operations.test(operation))?.[1] ?? [];
      if (!/^i?(mul|div)$/.test(operation)) this.write(first, this.compute() ?? state.unknown());
      for (const register of implied) state.set(register, state.unknown());
    }
    return undefined;
  }

  leaveException(segments: Segments, load: Load): bigint {
    const { state, bytes } = this;
    if (this.instruction.row.operation === "sysret") {
      state.mode |= 3 << Mode.PrivilegeShift;
      return state.get("rcx");
    }
    const stack = state.get("rsp");
    const word = (index: number): bigint | undefined => {
      const value = state.load(stack + BigInt(index * bytes), bytes);
      return isKnown(value) ? value : undefined;
    };
    const found = segments.interrupted(word, bytes, load);
    if (!found) return state.unknown();
    state.set("rsp", found.stack ?? stack + BigInt(3 * bytes));
    state.mode = found.mode;
    return found.pc - (found.mode & Mode.Code64 ? 0n : segments.codeBase);
  }

  push(value: bigint): void {
    const { state } = this;
    state.set("rsp", state.get("rsp") - BigInt(this.bytes));
    state.store(state.get("rsp"), value);
  }

  private pop(): bigint {
    const { state, bytes } = this;
    const value = state.load(state.get("rsp"), bytes);
    state.set("rsp", state.get("rsp") + BigInt(bytes));
    return value;
  }

  private compute(): bigint | undefined {
    const { row, operands } = this.instruction;
    const [first, second] = operands;
    if (row.operation === "lea") return this.addressOf(second as MemoryOperand);
    if (row.operation === "mov") return this.read(second);
    if (!/^(add|sub|and)$/.test(row.operation)) return undefined;
    const [left, right] = [this.read(first), this.read(second)];
    if (!isKnown(right)) return undefined;
    if (row.operation === "and") return isKnown(left) ? left & right : undefined;
    return left + BigInt.asIntN(first.size, row.operation === "add" ? right : -right);
  }

  private addressOf({ base, index, displacement, segment }: MemoryOperand): bigint {
    if (index !== NONE || segment >= FS) return this.state.unknown();
    const address =
      displacement + (base === NONE ? 0n : base === RIP ? this.next : this.state.get(GENERAL_NAMES[base]));
    return isKnown(address) ? BigInt.asUintN(this.instruction.addressSize, address) : address;
  }

  /** A part of a value that is not known has no relation to the whole. */
  private fit(value: bigint, bits: number): bigint {
    if (isKnown(value)) return BigInt.asUintN(bits, value);
    return bits >= this.instruction.codeSize ? value : this.state.unknown();
  }

  private read(operand: Operand): bigint {
    const { state } = this;
    if (operand.kind === "immediate") return operand.value;
    if (operand.kind === "register" && !operand.high)
      return this.fit(state.get(GENERAL_NAMES[operand.index]), operand.size);
    if (operand.kind !== "memory" || operand.size === 0) return state.unknown();
    return this.fit(state.load(this.addressOf(operand), operand.size / 8), operand.size);
  }

  private write(operand: Operand | undefined, value: bigint): void {
    const { state } = this;
    if (operand?.kind !== "memory" && operand?.kind !== "register") return;
    const isWhole = operand.size >= Math.min(this.instruction.codeSize, operand.kind === "memory" ? 64 : 32);
    const fitted = isWhole ? this.fit(value, operand.size) : state.unknown();
    if (operand.kind === "memory") state.store(this.addressOf(operand), fitted);
    else state.set(GENERAL_NAMES[operand.index], fitted);
  }
}
