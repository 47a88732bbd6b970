/** The operands of an MMX or SSE instruction, as 128-bit values. */
import type { AccessOptions, IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { LaneBits } from "../../../engine/ir/vector-operators.js";
import type { Semantics, X86Context } from "../context.js";
import { requireAlignment, requireMmx, requireSse } from "../float/availability.js";
import { X87_REGISTERS, X87_TOP, X87_VALID, XMM } from "../float/state.js";
import type { ImmediateOperand } from "../../../encoding/x86/instruction.js";
import { namesXmm } from "../../../encoding/x86/rows.js";
import { Use } from "../segment-checks.js";

export type SimdSemantics = (s: SimdContext) => void;

const ZEROS = new Uint8Array(16);

export class SimdContext {
  readonly ir: IrBuilder;
  readonly usesMmx: boolean;

  constructor(readonly c: X86Context) {
    this.ir = c.ir;
    this.usesMmx = c.operands.some(({ kind }) => kind === "mmx");
  }

  /** The last operand. */
  get immediate(): number {
    return Number((this.c.operands.at(-1) as ImmediateOperand).value);
  }

  get zero(): Value {
    return this.ir.vectorConstant(ZEROS);
  }

  /** An operand of fewer than 128 bits is repeated to fill them. */
  read(index: number): Value {
    const { c, ir } = this;
    const operand = c.operands[index];
    if (operand.kind === "xmm") return ir.get(XMM[operand.index]);
    const bits = operand.size as LaneBits | 0 | 128;
    if (bits !== 0 && bits !== 128) return ir.splat(bits, this.readLow(index, bits));
    const address = c.addressOf(index, Use.Read, 16);
    return ir.loadVectors(address, 1, this.alignment(address))[0];
  }

  /** The low bits of an operand, as an integer. One that is not an MMX or XMM register must have that size. */
  readLow(index: number, bits: LaneBits): Value {
    const { c, ir } = this;
    const operand = c.operands[index];
    if (operand.kind === "xmm") return ir.lane(ir.get(XMM[operand.index]), bits, 0);
    return operand.kind === "mmx" ? ir.peekAt(X87_REGISTERS[2 * operand.index], 0, bits === 64 ? 8 : 4) : c.read(index);
  }

  /** An MMX register takes the lower half. */
  write(index: number, value: Value): void {
    const { c, ir } = this;
    const operand = c.operands[index];
    if (operand.kind === "xmm") return ir.set(XMM[operand.index], value);
    if (operand.kind === "mmx") return this.writeLow(index, ir.lane(value, 64, 0));
    const address = c.addressOf(index, Use.Write);
    ir.storeVectors(address, [value], this.alignment(address));
  }

  /** Writes an integer, zero-extended to the operand's size. */
  writeLow(index: number, value: Value): void {
    const { c, ir } = this;
    const operand = c.operands[index];
    if (operand.kind === "xmm") return this.write(index, ir.withLane(this.zero, 64, 0, ir.widen(value)));
    if (operand.kind !== "mmx") return c.write(index, value);
    ir.pokeAt(X87_REGISTERS[2 * operand.index], 0, 8, ir.widen(value));
    ir.pokeAt(X87_REGISTERS[2 * operand.index + 1], 0, 4, ir.constant(0xffff));
  }

  /** Replaces the lowest lane of the destination by that of `value`. */
  merge(bits: 32 | 64, value: Value): void {
    this.write(0, this.ir.shuffle(this.read(0), value, bits, bits === 64 ? [2, 1] : [4, 1, 2, 3]));
  }

  /** What an instruction with an MMX register does to the x87's state (volume 3, 12.2). */
  enterMmx(): void {
    this.ir.set(X87_TOP, 0);
    this.ir.set(X87_VALID, 0xff);
  }

  /** A misaligned access makes its instruction run alone, and only then is it tested. */
  private alignment(address: Value): AccessOptions {
    if (this.c.instruction.row.attributes.has("unaligned")) return {};
    if (this.ir.stepping) requireAlignment(this.c, address);
    return { alignment: 16 };
  }
}

export function requireSimd(c: X86Context): SimdContext {
  const s = new SimdContext(c);
  const isSse = namesXmm(c.instruction.row);
  if (isSse) requireSse(c);
  if (s.usesMmx || !isSse) requireMmx(c);
  return s;
}

export function simd(semantics: SimdSemantics): Semantics {
  return (c) => {
    const s = requireSimd(c);
    semantics(s);
    if (s.usesMmx && !c.ir.closed) s.enterMmx();
  };
}
