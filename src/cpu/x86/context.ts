import { defineHelper, type Helper } from "../../engine/helper.js";
import type { AccessOptions, AccessSize, IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";
import { FRAME_SIZE } from "../../engine/ir/packing.js";
import { hex } from "../../common/format.js";
import { Vector, X86Fault } from "./fault.js";
import { StatusFlags } from "./flags.js";
import {
  CS,
  type Instruction,
  type MemoryOperand,
  NONE,
  type Operand,
  type RegisterOperand,
  RIP,
  RSP,
  SS,
} from "../../encoding/x86/instruction.js";
import { isFlat, Mode, stackSizeOf } from "./mode.js";
import { linearAddress, Use } from "./segment-checks.js";
import { constant, truncate } from "./sized.js";
import { GENERAL, SEGMENTS } from "./state.js";

/** Gives a row its meaning. */
export type Semantics = (c: X86Context) => void;

/** A helper that throws this fault. */
export function defineFault(vector: Vector, reason: string): Helper {
  return defineHelper(() => {
    throw new X86Fault(vector, 0, reason);
  });
}

const NON_CANONICAL_TARGET = defineHelper((_, low, high) => {
  const target = hex((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0));
  throw new X86Fault(Vector.GeneralProtection, 0, `the branch target, VA ${target}, is not canonical`);
});

/**
 * What one instruction's semantics work with. Sizes are in bits, and values are as sized.ts describes.
 *
 * A fault must find nothing changed. So an instruction makes its loads first, then its store, and only then sets
 * registers and flags.
 */
export class X86Context {
  /** The operand size. */
  readonly size: number;
  readonly operands: readonly Operand[];
  readonly flags: StatusFlags;
  /** The address of the operand that `readForWrite` read. */
  private modified: Value | undefined;

  constructor(
    readonly ir: IrBuilder,
    readonly instruction: Instruction,
  ) {
    this.size = instruction.operandSize;
    this.operands = instruction.operands;
    this.flags = new StatusFlags(ir);
  }

  register(index: number, size = this.size): Value {
    return truncate(this.ir, this.ir.get(GENERAL[index]), size);
  }

  /** Writing 32 bits clears the upper half; writing fewer keeps the rest. */
  setRegister(index: number, value: Value, size = this.size): void {
    this.writeRegister({ kind: "register", size, index, high: false }, value);
  }

  /** Leaves all 64 bits of the register alone unless the condition is non-zero. */
  writeRegisterIf(condition: Value, register: RegisterOperand, value: Value): void {
    const slot = GENERAL[register.index];
    this.ir.set(slot, this.ir.select(condition, this.merged(register, value), this.ir.get(slot)));
  }

  /** The value of operand `index`, in Intel order: a general register, an immediate, or at most 64 bits of memory. */
  read(index: number): Value {
    const { ir } = this;
    const operand = this.operands[index];
    switch (operand.kind) {
      case "register":
        return operand.high
          ? ir.field(this.register(operand.index, 32), 8, 8)
          : this.register(operand.index, operand.size);
      case "immediate":
        return constant(ir, operand.value, operand.size);
      case "memory":
        return this.load(this.addressOf(index, Use.Read), operand.size);
      default:
        throw new TypeError(`${this.instruction.row.mnemonic} reads an operand of kind ${operand.kind}`);
    }
  }

  /** The first half of a read-modify-write, which faults as a write does. */
  readForWrite(index: number): Value {
    const operand = this.operands[index];
    if (operand.kind !== "memory") return this.read(index);
    this.modified = this.addressOf(index, Use.Write);
    return this.load(this.modified, operand.size, true);
  }

  write(index: number, value: Value): void {
    const operand = this.operands[index];
    if (operand.kind === "register") this.writeRegister(operand, value);
    else this.store(this.modified ?? this.addressOf(index, Use.Write), operand.size, value);
  }

  /** The effective address of a memory operand: a clean value of the address size, or of a smaller `size`. */
  offsetOf(memory: MemoryOperand, size: number = this.instruction.addressSize): Value {
    const { ir } = this;
    const width = Math.max(size, 32);
    const displacement = constant(ir, memory.displacement, width);
    let sum: Value | undefined;
    if (memory.base === RIP) sum = truncate(ir, ir.here(this.instruction.length), width);
    else if (memory.base !== NONE) sum = this.register(memory.base, width);
    if (memory.index !== NONE) {
      const scaled = ir.shiftLeft(this.register(memory.index, width), Math.log2(memory.scale));
      sum = sum ? ir.add(sum, scaled) : scaled;
    }
    return truncate(ir, sum ? ir.add(sum, displacement) : displacement, size);
  }

  /** The linear address of memory operand `index`, once its segment has allowed this use of that many bytes. */
  addressOf(index: number, use: Use, bytes = this.operands[index].size / 8 || 1): Value {
    const memory = this.operands[index] as MemoryOperand;
    return linearAddress(this.ir, memory.segment, this.offsetOf(memory), bytes, use);
  }

  /** From a linear address. */
  load(address: Value, size: number, forWrite = false): Value {
    return this.ir.load(address, (size / 8) as AccessSize, { ...this.alignment(size), forWrite });
  }

  store(address: Value, size: number, value: Value): void {
    this.ir.store(address, (size / 8) as AccessSize, size === 64 ? this.ir.widen(value) : value, this.alignment(size));
  }

  /** The options that make an access of this size raise #AC where it should. */
  alignment(size: number): AccessOptions {
    return { alignment: this.ir.mode & Mode.AlignmentCheck ? size / 8 : 1 };
  }

  get stackSize(): number {
    return stackSizeOf(this.ir.mode);
  }

  /** The linear address of `bytes` bytes at `delta` from a stack offset, by default the stack pointer. */
  stackAddress(delta: number, bytes: number, use: Use, from = this.register(RSP, this.stackSize)): Value {
    return linearAddress(this.ir, SS, truncate(this.ir, this.ir.add(from, delta), this.stackSize), bytes, use);
  }

  moveStack(delta: number): void {
    this.setRegister(RSP, this.ir.add(this.register(RSP, this.stackSize), delta), this.stackSize);
  }

  /** The value on top of the stack. Follow with `moveStack` once nothing can fault. */
  top(size = this.size): Value {
    return this.load(this.stackAddress(0, size / 8, Use.Read), size);
  }

  push(value: Value, size = this.size): void {
    this.store(this.stackAddress(-size / 8, size / 8, Use.Write), size, value);
    this.moveStack(-size / 8);
  }

  /** This instruction's offset in CS, plus `delta`: 64 bits wide in 64-bit code, otherwise 32. */
  instructionPointer(delta = this.instruction.length): Value {
    const { ir } = this;
    if (ir.mode & Mode.Code64) return ir.here(delta);
    const linear = ir.narrow(ir.here(delta));
    return isFlat(ir.mode, CS) ? linear : ir.subtract(linear, ir.narrow(ir.get(SEGMENTS[CS].base)));
  }

  /** Faults unless the instruction lies within the limit of CS. The CPU calls it before any semantics. */
  checkFetch(): void {
    if (isFlat(this.ir.mode, CS)) return;
    linearAddress(this.ir, CS, this.instructionPointer(0), this.instruction.length, Use.Execute);
  }

  /** The linear address for `ir.jump` of a clean offset in CS. A bad target faults at the branch itself. */
  checkTarget(target: Value): Value {
    const { ir } = this;
    if (!(ir.mode & Mode.Code64)) return linearAddress(ir, CS, target, 1, Use.Execute);
    const isWild = ir.notEqual(ir.signExtend(target, 48), target);
    this.raiseIf(isWild, NON_CANONICAL_TARGET, ir.narrow(target), ir.upperHalf(target));
    return target;
  }

  /** Goes `delta` bytes from this instruction, running `commit` once the target is known to be good. */
  branch(delta: number, commit?: () => void, isCall = false): void {
    const { ir } = this;
    if (!(ir.mode & Mode.Code64) && (this.size === 16 || !isFlat(ir.mode, CS))) {
      const target = this.checkTarget(truncate(ir, this.instructionPointer(delta), this.size === 16 ? 16 : 32));
      commit?.();
      return isCall ? ir.jumpAndLink(target) : ir.jump(target);
    }
    commit?.();
    if (isCall) return ir.jumpAndLink(ir.mode & Mode.Code64 ? ir.here(delta) : ir.widen(ir.narrow(ir.here(delta))));
    if (!(ir.mode & Mode.Code64) && (ir.offset + delta < 0 || ir.offset + delta >= FRAME_SIZE)) {
      // Addresses wrap at 4 GiB, as when a kernel jumps to its higher half.
      const target = ir.here(delta);
      ir.when(ir.upperHalf(target), () => ir.jump(ir.widen(ir.narrow(target))));
    }
    ir.branch(delta);
  }

  /** Ends the instruction with a helper that always throws. */
  raise(fault: Helper): void {
    this.ir.call(fault);
    this.ir.resume();
  }

  /** Only an instruction that runs alone makes the call, after which compiled code would have to reload its registers. */
  raiseIf(condition: Value, fault: Helper, ...details: Value[]): void {
    const { ir } = this;
    if (ir.stepping) ir.when(condition, () => ir.call(fault, ...details));
    else ir.aloneWhen(condition);
  }

  private writeRegister(register: RegisterOperand, value: Value): void {
    this.ir.set(GENERAL[register.index], this.merged(register, value));
  }

  /** The whole register, with the value in the operand's part of it. */
  private merged({ index, size, high }: RegisterOperand, value: Value): Value {
    const { ir } = this;
    const clean = ir.widen(truncate(ir, value, size));
    if (size >= 32) return clean;
    const shift = high ? 8 : 0;
    return ir.or(ir.and(ir.get(GENERAL[index]), ~(((1 << size) - 1) << shift)), ir.shiftLeft(clean, shift));
  }
}
