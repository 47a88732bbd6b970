import { defineHelper } from "../../engine/helper.js";
import type { AccessOptions, IrBuilder } from "../../engine/ir/builder.js";
import type { Value } from "../../engine/ir/node.js";
import type { LaneBits } from "../../engine/ir/vector-operators.js";
import type { Instruction } from "../../encoding/arm64/rows.js";
import { CPACR, GENERAL, MODE_STRICT_ALIGNMENT, MODE_USER, SCTLR, SPECIAL, stackSlot, VECTORS } from "./state.js";
import { Exception, ExceptionClass } from "./syndromes.js";

export type Semantics = (emitter: Emitter, instruction: Instruction) => void;

/** By the operation names of isa/arm64. */
export type SemanticsTable = Readonly<Record<string, Semantics>>;

/** What is known of N, Z, C and V, for as long as their slots hold `slots`. */
export interface KnownFlags {
  readonly slots: readonly Value[];
  /** Gives 0 or 1, or undefined if it has no shorter way than the usual one. */
  test(condition: number): Value | undefined;
}

const raise = defineHelper((_, type, details) => {
  throw new Exception(type, details);
});

/** SCTLR_EL1.SA and SA0 */
const [CHECK_STACK, CHECK_USER_STACK] = [1 << 3, 1 << 4];
/** CPACR_EL1.FPEN */
const [FLOAT_AT_EL1, FLOAT_AT_EL0] = [1 << 20, 3 << 20];
/** The CV and COND fields of a trap's syndrome. */
export const UNCONDITIONAL = 0x1e << 20;

export const bitsOf = (size: number): LaneBits => (8 << size) as LaneBits;

/** Registers and exceptions as instructions see them, and what the instructions of a block have established so far. */
export class Emitter {
  flags: KnownFlags | undefined;
  /** A value of SP that has passed its alignment check. */
  alignedStack: Value | undefined;
  floatIsEnabled = false;

  constructor(readonly ir: IrBuilder) {}

  get atEl0(): boolean {
    return (this.ir.mode & MODE_USER) !== 0;
  }

  /** A general register or the zero register, of 64 bits or 32. */
  read(register: number, wide: number | boolean = true): Value {
    return this.sized(register === SPECIAL ? this.ir.constant64(0) : this.ir.get(GENERAL[register]), wide);
  }

  readOrStack(register: number, wide: number | boolean = true): Value {
    return this.sized(this.ir.get(register === SPECIAL ? stackSlot(this.ir.mode) : GENERAL[register]), wide);
  }

  /** A value of 32 bits clears the upper half. */
  write(register: number, value: Value): void {
    if (register !== SPECIAL) this.ir.set(GENERAL[register], this.ir.widen(value));
  }

  writeOrStack(register: number, value: Value): void {
    this.ir.set(register === SPECIAL ? stackSlot(this.ir.mode) : GENERAL[register], this.ir.widen(value));
  }

  /** Writes `base + offset`. SP stays known to be aligned if it moves by a multiple of 16. */
  writeMoved(register: number, base: Value, offset: number, moved = this.ir.add(base, offset)): void {
    if (register === SPECIAL && base === this.alignedStack && offset % 16 === 0) this.alignedStack = moved;
    this.writeOrStack(register, moved);
  }

  constant(value: number | bigint, wide: number | boolean): Value {
    return this.sized(this.ir.constant64(value), wide);
  }

  /** The base register of an access. */
  base(register: number): Value {
    const { ir } = this;
    const base = this.readOrStack(register);
    if (register !== SPECIAL || base === this.alignedStack) return base;
    this.alignedStack = base;
    const misaligned = ir.and(ir.narrow(base), 15);
    if (ir.stepping) {
      const isChecked = ir.and(ir.narrow(ir.get(SCTLR)), this.atEl0 ? CHECK_USER_STACK : CHECK_STACK);
      this.raiseIf(ir.select(isChecked, misaligned, 0), ExceptionClass.StackAlignment);
    } else ir.aloneIf(misaligned);
    return base;
  }

  /** For an access that SCTLR_EL1.A applies to. */
  aligned(bytes: number): AccessOptions {
    return { alignment: this.ir.mode & MODE_STRICT_ALIGNMENT ? bytes : 1 };
  }

  vector(register: number): Value {
    this.requireFloat();
    return this.ir.get(VECTORS[register & 31]);
  }

  setVector(register: number, value: Value): void {
    this.requireFloat();
    this.ir.set(VECTORS[register & 31], value);
  }

  /** Lane 0, as an integer. */
  scalar(register: number, size: number): Value {
    return this.ir.lane(this.vector(register), bitsOf(size), 0);
  }

  /** Clears the rest of the register. */
  setScalar(register: number, value: Value): void {
    const { ir } = this;
    this.setVector(register, ir.withLane(ir.splat(8, 0), value.wide ? 64 : 32, 0, value));
  }

  /** It must come before any effect of the instruction. */
  requireFloat(): void {
    if (this.floatIsEnabled) return;
    this.floatIsEnabled = true;
    const { ir } = this;
    const needed = this.atEl0 ? FLOAT_AT_EL0 : FLOAT_AT_EL1;
    this.raiseIf(
      ir.notEqual(ir.and(ir.narrow(ir.get(CPACR)), needed), needed),
      ExceptionClass.FloatAccess,
      UNCONDITIONAL,
    );
  }

  /** Abandons the instruction for an exception. */
  raise(type: ExceptionClass, details = 0): void {
    this.ir.call(raise, type, details);
    this.ir.resume();
  }

  /** Only an instruction that runs alone has the call, which would cost compiled code its host registers. */
  raiseIf(condition: Value, type: ExceptionClass, details = 0): void {
    if (this.ir.stepping) this.ir.when(condition, () => this.raise(type, details));
    else this.ir.aloneIf(condition);
  }

  private sized(value: Value, wide: number | boolean): Value {
    return wide ? value : this.ir.narrow(value);
  }
}
