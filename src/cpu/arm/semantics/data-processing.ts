import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import { type Instruction, LR, NONE, PC, Shift } from "../../../encoding/arm/instruction.js";
import { add, addWithCarry, setCarry, setNegativeAndZero, subtract } from "./flags.js";
import { shiftedOperand, shifterCarry } from "./shifter.js";

type Combine = (ir: IrBuilder, first: Value, second: Value, setFlags: boolean) => Value;

/** An instruction without Rd is a test. With the PC as Rd, the S bit means an exception return instead. */
function updatesFlags(context: EmitContext, instruction: Instruction): boolean {
  return instruction.d === NONE || (instruction.d !== PC && context.setsFlags(instruction));
}

function writeResult(context: EmitContext, instruction: Instruction, result: Value): void {
  const { d, m, type, amount, setFlags, encoding } = instruction;
  if (d === NONE) return;
  if (d !== PC) return context.write(d, result);
  if (setFlags === 1) return context.core.exceptionReturn(context, result);
  // The manual's ALUWritePC.
  const kind = encoding.operation === "mov" && m === LR && type === Shift.Lsl && amount === 0 ? "return" : "jump";
  if (context.thumb) context.jump(result, kind);
  else context.exchange(result, kind);
}

function arithmetic(combine: Combine): Semantics {
  return (context, instruction) => {
    const { n, m } = instruction;
    // ADR adds its constant to the aligned PC.
    const first = m === NONE ? context.offsetFrom(n, 0) : context.read(n);
    const second = shiftedOperand(context, instruction);
    writeResult(context, instruction, combine(context.ir, first, second, updatesFlags(context, instruction)));
  };
}

function logical(combine: (ir: IrBuilder, first: Value, second: Value) => Value): Semantics {
  return (context, instruction) => {
    const { ir } = context;
    const second = shiftedOperand(context, instruction);
    const result = combine(ir, instruction.n === NONE ? second : context.read(instruction.n), second);
    if (updatesFlags(context, instruction)) {
      const carry = shifterCarry(context, instruction);
      setNegativeAndZero(ir, result);
      if (carry) setCarry(ir, carry);
    }
    writeResult(context, instruction, result);
  };
}

const and = logical((ir, first, second) => ir.and(first, second));
const eor = logical((ir, first, second) => ir.xor(first, second));

export const DATA_PROCESSING: SemanticsTable = {
  and,
  tst: and,
  eor,
  teq: eor,
  orr: logical((ir, first, second) => ir.or(first, second)),
  orn: logical((ir, first, second) => ir.or(first, ir.not(second))),
  bic: logical((ir, first, second) => ir.and(first, ir.not(second))),
  mov: logical((_ir, _first, second) => second),
  mvn: logical((ir, _first, second) => ir.not(second)),

  add: arithmetic(add),
  cmn: arithmetic(add),
  sub: arithmetic(subtract),
  cmp: arithmetic(subtract),
  rsb: arithmetic((ir, first, second, setFlags) => subtract(ir, second, first, setFlags)),
  adc: arithmetic(addWithCarry),
  sbc: arithmetic((ir, first, second, setFlags) => addWithCarry(ir, first, ir.not(second), setFlags)),
  rsc: arithmetic((ir, first, second, setFlags) => addWithCarry(ir, ir.not(first), second, setFlags)),

  movt(context, { d, imm }) {
    const { ir } = context;
    context.write(d, ir.or(ir.and(context.read(d), 0xffff), imm << 16));
  },
};
