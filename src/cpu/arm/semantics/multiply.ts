// Multiplies and divides. A multiply accumulates if it has an Ra; a long one has RdLo in `a` and RdHi in `d`.
import type { IrBuilder } from "../../../engine/ir/builder.js";
import type { Value } from "../../../engine/ir/node.js";
import type { EmitContext, Semantics, SemanticsTable } from "../context.js";
import { type Instruction, NONE } from "../../../encoding/arm/instruction.js";
import { setNegativeAndZero, setSaturated } from "./flags.js";

/** Gives 64 bits. */
type Product = (ir: IrBuilder, first: Value, second: Value) => Value;

const unsignedProduct: Product = (ir, first, second) => ir.multiply(ir.widen(first), ir.widen(second));
const signedProduct: Product = (ir, first, second) => ir.multiply(ir.widenSigned(first), ir.widenSigned(second));

const BOTTOM = false;
const TOP = true;

function half(ir: IrBuilder, value: Value, top: boolean): Value {
  return top ? ir.shiftRightSigned(value, 16) : ir.signExtend(value, 16);
}

function halves(firstTop: boolean, secondTop: boolean): Product {
  return (ir, first, second) => ir.widenSigned(ir.multiply(half(ir, first, firstTop), half(ir, second, secondTop)));
}

function wordByHalf(top: boolean): Product {
  return (ir, first, second) => ir.shiftRightSigned(signedProduct(ir, first, half(ir, second, top)), 16);
}

function dual(combine: "add" | "subtract", exchanged: boolean): Product {
  const [low, high] = [halves(BOTTOM, exchanged), halves(TOP, !exchanged)];
  return (ir, first, second) => ir[combine](low(ir, first, second), high(ir, first, second));
}

/** A 32-bit result that sets Q if it overflows. Without Ra, only a sum of two products can. */
function short(product: Product, isSum = false): Semantics {
  return (context, { d, n, m, a }) => {
    const { ir } = context;
    let exact = product(ir, context.read(n), context.read(m));
    if (a !== NONE) exact = ir.add(exact, ir.widenSigned(context.read(a)));
    if (a !== NONE || isSum) setSaturated(ir, ir.notEqual(exact, ir.signExtend(exact, 32)));
    context.write(d, ir.narrow(exact));
  };
}

function writeLong(context: EmitContext, instruction: Instruction, result: Value): void {
  const { ir } = context;
  const [low, high] = [ir.narrow(result), ir.upperHalf(result)];
  context.write(instruction.a, low);
  context.write(instruction.d, high);
  if (context.setsFlags(instruction)) setNegativeAndZero(ir, ir.or(high, ir.notEqual(low, 0)));
}

function long(product: Product): Semantics {
  return (context, instruction) => {
    writeLong(context, instruction, product(context.ir, context.read(instruction.n), context.read(instruction.m)));
  };
}

function accumulateLong(product: Product): Semantics {
  return (context, instruction) => {
    const { ir } = context;
    const { d, n, m, a } = instruction;
    const total = ir.join(context.read(a), context.read(d));
    writeLong(context, instruction, ir.add(total, product(ir, context.read(n), context.read(m))));
  };
}

function mostSignificant(combine: "add" | "subtract", rounds: boolean): Semantics {
  return (context, { d, n, m, a }) => {
    const { ir } = context;
    let exact = signedProduct(ir, context.read(n), context.read(m));
    if (a !== NONE) exact = ir[combine](ir.shiftLeft(ir.widen(context.read(a)), 32), exact);
    context.write(d, ir.upperHalf(rounds ? ir.add(exact, 0x80000000) : exact));
  };
}

/** Dividing by zero gives zero. */
function divide(quotient: "divideSigned" | "divideUnsigned"): Semantics {
  return (context, { d, n, m }) => {
    const { ir } = context;
    const divisor = context.read(m);
    context.write(d, ir.select(divisor, ir[quotient](context.read(n), divisor), 0));
  };
}

export const MULTIPLIES: SemanticsTable = {
  mul(context, instruction) {
    const { ir } = context;
    const { d, n, m, a } = instruction;
    const result = ir.add(ir.multiply(context.read(n), context.read(m)), a === NONE ? 0 : context.read(a));
    if (context.setsFlags(instruction)) setNegativeAndZero(ir, result);
    context.write(d, result);
  },
  mls(context, { d, n, m, a }) {
    const { ir } = context;
    context.write(d, ir.subtract(context.read(a), ir.multiply(context.read(n), context.read(m))));
  },

  umull: long(unsignedProduct),
  smull: long(signedProduct),
  umlal: accumulateLong(unsignedProduct),
  smlal: accumulateLong(signedProduct),
  umaal(context, instruction) {
    const { ir } = context;
    const { d, n, m, a } = instruction;
    const addends = ir.add(ir.widen(context.read(a)), ir.widen(context.read(d)));
    writeLong(context, instruction, ir.add(unsignedProduct(ir, context.read(n), context.read(m)), addends));
  },

  smulbb: short(halves(BOTTOM, BOTTOM)),
  smulbt: short(halves(BOTTOM, TOP)),
  smultb: short(halves(TOP, BOTTOM)),
  smultt: short(halves(TOP, TOP)),
  smulwb: short(wordByHalf(BOTTOM)),
  smulwt: short(wordByHalf(TOP)),
  smlalbb: accumulateLong(halves(BOTTOM, BOTTOM)),
  smlalbt: accumulateLong(halves(BOTTOM, TOP)),
  smlaltb: accumulateLong(halves(TOP, BOTTOM)),
  smlaltt: accumulateLong(halves(TOP, TOP)),

  smuad: short(dual("add", false), true),
  smuadx: short(dual("add", true), true),
  smusd: short(dual("subtract", false)),
  smusdx: short(dual("subtract", true)),
  smlald: accumulateLong(dual("add", false)),
  smlaldx: accumulateLong(dual("add", true)),
  smlsld: accumulateLong(dual("subtract", false)),
  smlsldx: accumulateLong(dual("subtract", true)),

  smmul: mostSignificant("add", false),
  smmulr: mostSignificant("add", true),
  smmls: mostSignificant("subtract", false),
  smmlsr: mostSignificant("subtract", true),

  sdiv: divide("divideSigned"),
  udiv: divide("divideUnsigned"),
};
