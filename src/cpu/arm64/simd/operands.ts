import type { Value } from "../../../engine/ir/node.js";
import { Lanes } from "../../vector/lanes.js";
import { duplicate } from "../../vector/permutations.js";
import type { Saturated } from "../../vector/saturating.js";
import { bitsOf, type Emitter, type Semantics } from "../emitter.js";
import { has, type Instruction } from "../../../encoding/arm64/rows.js";
import { elementOf, laneSize } from "../../../encoding/arm64/shapes.js";
import { SATURATION } from "../state.js";

export type Outcome = Value | Saturated;

const UNSIGNED = /^(u|cmh)/;

/** The registers of an instruction on vectors, or on their lane 0 alone. */
export class SimdOperands {
  /** The narrower type, where there are two. */
  readonly lanes: Lanes;
  readonly isScalar: boolean;
  readonly name: string;

  constructor(
    readonly emitter: Emitter,
    readonly instruction: Instruction,
  ) {
    emitter.requireFloat();
    this.name = instruction.row.name;
    this.lanes = new Lanes(emitter.ir, bitsOf(laneSize(instruction)), !UNSIGNED.test(this.name));
    this.isScalar = !has(instruction, "q");
  }

  /** How many lanes are in use. */
  get length(): number {
    return this.isScalar ? 1 : this.lanes.count >> (1 - this.instruction.q);
  }

  get n(): Value {
    return this.emitter.vector(this.instruction.n);
  }

  /** A register, one element in every lane, or zeros. */
  get m(): Value {
    const { emitter, instruction, lanes } = this;
    if (!has(instruction, "j")) return has(instruction, "m") ? emitter.vector(instruction.m) : lanes.constant(0);
    const { register, lane } = elementOf(instruction);
    return duplicate(lanes, emitter.vector(register), lane);
  }

  get d(): Value {
    return this.emitter.vector(this.instruction.d);
  }

  /** Brings the half that a widening instruction reads to the bottom. */
  half(value: Value): Value {
    return this.instruction.q ? this.emitter.ir.shuffle(value, value, 64, [1, 1]) : value;
  }

  /** Writes the low bits of the result and clears the rest. A saturation counts in the low `sourceBits`. */
  write(outcome: Outcome, bits = this.length * this.lanes.bits, sourceBits = bits): void {
    this.emitter.setVector(this.instruction.d, this.low(this.noted(outcome, sourceBits), bits));
  }

  writeWide(outcome: Outcome): void {
    this.write(outcome, this.isScalar ? 2 * this.lanes.bits : 128);
  }

  /** The second form of a narrowing instruction writes the upper half, and keeps the lower. */
  writeNarrow(outcome: Outcome, bits: number = this.lanes.bits): void {
    const { emitter, instruction } = this;
    if (this.isScalar) this.write(outcome, bits, 2 * bits);
    else if (!instruction.q) this.write(outcome, 64, 128);
    else this.write(emitter.ir.shuffle(this.d, this.noted(outcome, 128), 64, [0, 2]), 128);
  }

  private low(value: Value, bits: number): Value {
    if (bits === 128) return value;
    const mask = Array.from({ length: 16 }, (_, byte) => (8 * byte < bits ? 0xff : 0));
    return this.lanes.and(value, this.emitter.ir.vectorConstant(mask));
  }

  private noted(outcome: Outcome, bits: number): Value {
    if (!("saturated" in outcome)) return outcome;
    const { ir } = this.emitter;
    ir.set(SATURATION, this.lanes.or(ir.get(SATURATION), this.low(outcome.saturated, bits)));
    return outcome.result;
  }
}

export function simd(operate: (operands: SimdOperands) => void): Semantics {
  return (emitter, instruction) => operate(new SimdOperands(emitter, instruction));
}

/** An entry is under the mnemonic, or under what its signed and unsigned forms have in common. */
export function entryFor<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry {
  return table[name] ?? table[name.slice(1)];
}
