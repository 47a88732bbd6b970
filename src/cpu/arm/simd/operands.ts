// The operands of an Advanced SIMD instruction, as vectors. A D register is the low half of one.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { LaneBits } from "../../../engine/ir/vector-operators.js";
import { Lanes } from "../../vector/lanes.js";
import { duplicate } from "../../vector/permutations.js";
import type { Saturated } from "../../vector/saturating.js";
import { type Instruction, NONE } from "../../../encoding/arm/instruction.js";
import { inVector, readPair, writePair } from "../vfp/registers.js";
import { SATURATION } from "../vfp/state.js";

/** Advanced SIMD's operations by their names in isa/arm, which are apart from those of other tables. */
export type SimdTable = Readonly<Record<string, (operands: SimdOperands) => void>>;

export class SimdOperands {
  /** Of the mnemonic's first data type. */
  readonly lanes: Lanes;
  readonly quad: boolean;

  constructor(
    readonly ir: IrBuilder,
    readonly instruction: Instruction,
  ) {
    this.lanes = new Lanes(ir, instruction.size as LaneBits, instruction.signed === 1);
    this.quad = instruction.quad === 1;
  }

  /** How many lanes a register has. */
  get length(): number {
    return this.lanes.count / (this.quad ? 1 : 2);
  }

  /** A scalar is in every lane, and so is the zero of a comparison that has no second register. */
  read(name: "d" | "n" | "m", quad = this.quad): Value {
    const { ir, lanes, instruction } = this;
    const register = instruction[name];
    if (register === NONE) return lanes.constant(0);
    if (name === "m" && instruction.lane !== NONE) {
      const { value, half } = inVector(ir, register);
      return duplicate(lanes, value, (half * lanes.count) / 2 + instruction.lane);
    }
    return readPair(ir, register, quad ? register + 1 : undefined);
  }

  write(value: Value, quad = this.quad, register = this.instruction.d): void {
    writePair(this.ir, value, register, quad ? register + 1 : undefined);
  }

  /** Sets FPSCR.QC if a lane that is in use has saturated, and gives the result. */
  noteSaturation({ result, saturated }: Saturated, quad = this.quad): Value {
    const { ir, lanes } = this;
    const inUse = quad ? saturated : ir.shuffle(saturated, saturated, 64, [0, 0]);
    writePair(ir, lanes.or(readPair(ir, SATURATION, SATURATION + 1), inUse), SATURATION, SATURATION + 1);
    return result;
  }
}
