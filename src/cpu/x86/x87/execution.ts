/** One x87 instruction at work on the register stack: Intel SDM, volume 1, sections 8.1.2 and 8.5.1.1. */
import { littleEndianValue } from "../../../common/bytes.js";
import type { State } from "../../../engine/state.js";
import type { FloatCore, HelperMemory } from "../float/helper-memory.js";
import {
  Exception,
  physicalRegister,
  readStack,
  Status,
  writeStack,
  X87_CONTROL,
  X87_STATUS,
  X87_TOP,
  X87_VALID,
} from "../float/state.js";
import { bitsOf, type Row } from "../../../encoding/x86/rows.js";
import { Calculation } from "./calculation.js";
import { Class, EXTENDED, fromInteger, INDEFINITE, pack, type Real, REAL_FORMATS, special, unpack } from "./real.js";

export function popsOf({ attributes }: Row): number {
  return attributes.has("pop2") ? 2 : Number(attributes.has("pop"));
}

/** The bits of the row's memory operand, or 0. */
export function memoryBitsOf({ takesMemory, operands }: Row): number {
  return takesMemory ? bitsOf(operands[0].memorySize, 32, 32) : 0;
}

export class Execution extends Calculation {
  /** The condition codes other than C1 that the instruction defines, and their values. */
  private defined = 0;
  private conditions = 0;
  private readonly state: State;
  private readonly words: Int32Array;

  /** @param register The `i` of ST(i), if the row has that operand. */
  constructor(
    readonly cpu: FloatCore,
    readonly row: Row,
    readonly register: number,
    readonly memory: HelperMemory,
  ) {
    super(cpu.engine.state.words[X87_CONTROL]);
    this.state = cpu.engine.state;
    this.words = this.state.words;
  }

  /** Whether an unmasked exception of the operands keeps the instruction from changing any register. */
  get isAbandoned(): boolean {
    return (this.unmasked & Exception.PreComputation) !== 0;
  }

  isEmpty(index: number): boolean {
    return ((this.words[X87_VALID] >> physicalRegister(this.words, index)) & 1) === 0;
  }

  /** The bits of ST(index), whatever its tag. */
  contents(index: number): bigint {
    return readStack(this.state, index);
  }

  /** The bits of ST(index), or after a stack underflow those of the indefinite. */
  bits(index: number): bigint {
    if (!this.isEmpty(index)) return this.contents(index);
    this.flags |= Exception.Invalid | Status.StackFault;
    return pack(INDEFINITE, EXTENDED);
  }

  real(index: number): Real {
    const value = unpack(this.bits(index), EXTENDED);
    return this.isEmpty(index) ? special(Class.Unsupported, false) : value;
  }

  load(): bigint {
    return littleEndianValue(this.memory.read(memoryBitsOf(this.row) / 8));
  }

  /** The memory operand, or else the last register that the row names, or else ST(1). */
  source(): Real {
    const { row } = this;
    const bits = memoryBitsOf(row);
    if (bits === 0) return this.real(row.operands.length === 0 ? 1 : this.indexOf(-1));
    if (row.attributes.has("integer")) return fromInteger(BigInt.asIntN(bits, this.load()));
    return unpack(this.load(), REAL_FORMATS[bits]);
  }

  /** The place in the stack of the row's first or last operand. */
  indexOf(position: 0 | -1): number {
    return this.row.operands.at(position)?.place === "STi" ? this.register : 0;
  }

  setBits(index: number, bits: bigint): void {
    if (this.isAbandoned) return;
    writeStack(this.state, index, bits);
    this.words[X87_VALID] |= 1 << physicalRegister(this.words, index);
  }

  set(index: number, value: Real): void {
    this.setBits(index, pack(value, EXTENDED));
  }

  /** Raises a stack overflow, which hides any other exception but an underflow, if a push would cause one. */
  overflows(): boolean {
    if (this.isEmpty(-1)) return false;
    if (!(this.flags & Status.StackFault)) [this.flags, this.c1] = [Exception.Invalid | Status.StackFault, true];
    return true;
  }

  pushBits(bits: bigint): void {
    const pushed = this.overflows() ? pack(INDEFINITE, EXTENDED) : bits;
    if (this.isAbandoned) return;
    this.moveTop(-1);
    this.setBits(0, pushed);
  }

  push(value: Real): void {
    this.pushBits(pack(value, EXTENDED));
  }

  free(index: number): void {
    this.words[X87_VALID] &= ~(1 << physicalRegister(this.words, index));
  }

  moveTop(delta: number): void {
    this.words[X87_TOP] = physicalRegister(this.words, delta);
  }

  setConditions(conditions: number, defined: number = Status.Conditions): void {
    this.defined = defined & ~Status.C1;
    this.conditions = conditions & this.defined;
    if (defined & Status.C1) this.c1 = (conditions & Status.C1) !== 0;
  }

  keepC1(): void {
    this.c1 = (this.words[X87_STATUS] & Status.C1) !== 0;
  }

  /** Pops what the row says, and sets the status word. */
  finish(): void {
    const { words } = this;
    // With an unmasked overflow or underflow, nothing is stored in memory either (8.5.4 and 8.5.5).
    const isRefused = this.row.takesMemory && this.row.operation === "fst" && this.unmasked & ~Exception.Precision;
    for (let pops = this.isAbandoned || isRefused ? 0 : popsOf(this.row); pops > 0; pops--) {
      this.free(0);
      this.moveTop(1);
    }
    if (this.isAbandoned) this.flags &= Exception.PreComputation | Status.StackFault;
    const c1 = this.c1 && (!this.isAbandoned || this.flags & Status.StackFault) ? Status.C1 : 0;
    words[X87_STATUS] = (words[X87_STATUS] & ~(this.defined | Status.C1)) | this.conditions | c1 | this.flags;
  }
}
