/** The usual cases of the usual x87 instructions, in IR. Any other case runs alone, and then calls the helper. */
import type { Operand, Value } from "../../../engine/ir/node.js";
import type { X86Context } from "../context.js";
import { Exception, Status, X87_REGISTERS, X87_STATUS, X87_TOP, X87_VALID } from "../float/state.js";
import { Use } from "../segment-checks.js";
import { memoryBitsOf, popsOf } from "./execution.js";
import { InlineArithmetic, type Parts } from "./inline-arithmetic.js";
import { EXTENDED, REAL_FORMATS } from "./real.js";

const [SIGNIFICANDS, EXPONENTS] = X87_REGISTERS;
/** The conditions of `fcmov`, numbered as in `jcc`, by its opcode extension. */
const MOVE_CONDITIONS = [2, 4, 6, 10];

/** Nothing changes until `finish`, or until a store, which the instruction must make last. */
class InlineExecution extends InlineArithmetic {
  /** The condition codes that the instruction defines, and those that it sets other than by rounding. */
  defined: number = Status.C1;
  conditions: Operand = 0;
  readonly memoryBits: number;
  private readonly writes: [physical: Value, value: Parts][] = [];
  private readonly physicals = new Map<number, Value>();
  private pushes = 0;

  constructor(readonly c: X86Context) {
    super(c.ir);
    this.memoryBits = memoryBitsOf(c.instruction.row);
  }

  /** The place in the stack of the first or last operand. */
  indexOf(position: 0 | -1): number {
    const operand = this.c.operands.at(position);
    return operand?.kind === "x87" ? operand.index : 0;
  }

  /** ST(index), which may hold anything but must not be empty. */
  get(index: number): Parts {
    const { ir } = this;
    const offset = ir.shiftLeft(this.physical(index), 4);
    this.doubtIf(ir.xor(this.isFull(index), 1));
    return this.unpack(ir.peekAt(EXPONENTS, offset, 4), ir.peekAt(SIGNIFICANDS, offset, 8));
  }

  number(index: number): Parts {
    return this.ordinary(this.get(index));
  }

  /** As `Execution.source`. */
  source(): Parts {
    const { c, ir, memoryBits } = this;
    if (memoryBits === 0) return this.number(c.operands.length === 0 ? 1 : this.indexOf(-1));
    if (!c.instruction.row.attributes.has("integer")) return this.fromReal(c.read(0), REAL_FORMATS[memoryBits]);
    return this.fromInteger(ir.widenSigned(memoryBits === 16 ? ir.signExtend(c.read(0), 16) : c.read(0)));
  }

  loadExtended(): Parts {
    const { c, ir } = this;
    const words = ir.loadMany(c.addressOf(0, Use.Read), 2, 5, c.alignment(64));
    const pair = (first: number): Value => ir.or(words[first], ir.shiftLeft(words[first + 1], 16));
    return this.unpack(words[4], ir.join(pair(0), pair(2)));
  }

  storeExtended(value: Parts): void {
    const { c, ir } = this;
    const words = [0, 16, 32, 48].map((shift) => ir.shiftRight(value.significand, shift));
    this.leaveIfDoubted();
    ir.storeMany(c.addressOf(0, Use.Write), 2, [...words, this.signAndExponent(value)], c.alignment(64));
  }

  store(value: Value): void {
    this.leaveIfDoubted();
    this.c.write(0, value);
  }

  set(index: number, value: Parts): void {
    this.writes.push([this.physical(index), value]);
  }

  push(value: Parts): void {
    this.doubtIf(this.isFull(-1));
    this.set(-1, value);
    this.pushes = 1;
  }

  constant(exponent: number, significand: bigint): Parts {
    return this.unpack(this.ir.constant(exponent), this.ir.constant64(significand));
  }

  finish(): void {
    const { ir } = this;
    const pops = popsOf(this.c.instruction.row);
    this.leaveIfDoubted();
    let valid = ir.get(X87_VALID);
    for (const [physical, value] of this.writes) {
      const offset = ir.shiftLeft(physical, 4);
      ir.pokeAt(SIGNIFICANDS, offset, 8, value.significand);
      ir.pokeAt(EXPONENTS, offset, 4, this.signAndExponent(value));
      valid = ir.or(valid, ir.shiftLeft(1, physical));
    }
    for (let index = 0; index < pops; index++) valid = ir.and(valid, ir.rotateLeft(~1, this.physical(index)));
    ir.set(X87_VALID, valid);
    if (pops !== this.pushes) ir.set(X87_TOP, this.physical(pops - this.pushes));
    const rounding = ir.or(ir.multiply(this.isInexact, Exception.Precision), ir.multiply(this.roundedUp, Status.C1));
    ir.set(X87_STATUS, ir.or(ir.or(ir.and(ir.get(X87_STATUS), ~this.defined), this.conditions), rounding));
  }

  private leaveIfDoubted(): void {
    if (this.ir.constantOf(this.doubt) !== 0) this.ir.aloneIf(this.doubt);
    this.doubt = this.ir.constant(0);
  }

  private physical(index: number): Value {
    const { ir, physicals } = this;
    const physical =
      physicals.get(index) ?? (index === 0 ? ir.get(X87_TOP) : ir.and(ir.add(ir.get(X87_TOP), index), 7));
    physicals.set(index, physical);
    return physical;
  }

  private isFull(index: number): Value {
    return this.ir.and(this.ir.shiftRight(this.ir.get(X87_VALID), this.physical(index)), 1);
  }

  private unpack(top: Value, significand: Value): Parts {
    return { sign: this.ir.shiftRight(top, 15), exponent: this.ir.and(top, 0x7fff), significand };
  }

  private signAndExponent({ sign, exponent }: Parts): Value {
    return this.ir.or(this.ir.shiftLeft(sign, 15), exponent);
  }
}

type Inline = (x: InlineExecution) => void;

function binary(name: "add" | "subtract" | "multiply" | "divide", isReversed = false): Inline {
  return (x) => {
    const [b, a] = [x.source(), x.number(x.indexOf(0))];
    x.set(x.indexOf(0), isReversed ? x[name](b, a) : x[name](a, b));
  };
}

function compare(x: InlineExecution, b: Parts): void {
  const { less, equal } = x.compare(x.number(0), b);
  x.defined = Status.Conditions;
  x.conditions = x.ir.or(x.ir.multiply(less, Status.C0), x.ir.multiply(equal, Status.C3));
}

const compareToFlags: Inline = (x) => {
  const { less, equal } = x.compare(x.number(0), x.source());
  x.c.flags.replace({ carry: less, zero: equal });
};

function changeSign(change: (x: InlineExecution, sign: Value) => Value): Inline {
  return (x) => {
    const value = x.get(0);
    x.set(0, { ...value, sign: change(x, value.sign) });
  };
}

const OPERATIONS: Readonly<Record<string, Inline | undefined>> = {
  fld: (x) => x.push(x.memoryBits === 0 ? x.get(x.indexOf(0)) : x.memoryBits === 80 ? x.loadExtended() : x.source()),
  fldz: (x) => x.push(x.constant(0, 0n)),
  fld1: (x) => x.push(x.constant(EXTENDED.bias, 1n << 63n)),
  fist: (x) => x.store(x.toInteger(x.number(0), x.memoryBits, false)),
  fistt: (x) => x.store(x.toInteger(x.number(0), x.memoryBits, true)),

  fst(x) {
    if (x.memoryBits === 0) x.set(x.indexOf(0), x.get(0));
    else if (x.memoryBits === 80) x.storeExtended(x.get(0));
    else x.store(x.toReal(x.number(0), REAL_FORMATS[x.memoryBits]));
  },

  fxch(x) {
    x.set(0, x.get(x.indexOf(0)));
    x.set(x.indexOf(0), x.get(0));
  },

  fcmov(x) {
    const { opcode, modrmValue } = x.c.instruction.row;
    const holds = x.c.flags.condition(MOVE_CONDITIONS[modrmValue >> 3] + (opcode & 1));
    const [top, other] = [x.get(0), x.get(x.indexOf(-1))];
    const chosen = (part: keyof Parts): Value => x.ir.select(holds, other[part], top[part]);
    x.set(0, { sign: chosen("sign"), exponent: chosen("exponent"), significand: chosen("significand") });
    x.defined = 0;
  },

  fchs: changeSign(({ ir }, sign) => ir.xor(sign, 1)),
  fabs: changeSign(({ ir }) => ir.constant(0)),
  fadd: binary("add"),
  fsub: binary("subtract"),
  fsubr: binary("subtract", true),
  fmul: binary("multiply"),
  fdiv: binary("divide"),
  fdivr: binary("divide", true),
  fsqrt: (x) => x.set(0, x.squareRoot(x.number(0))),

  frndint(x) {
    const value = x.number(0);
    x.set(0, { ...x.fromInteger(x.toInteger(value, 64, false)), sign: value.sign });
  },

  fcom: (x) => compare(x, x.source()),
  fucom: (x) => compare(x, x.source()),
  ftst: (x) => compare(x, x.constant(0, 0n)),
  fcomi: compareToFlags,
  fucomi: compareToFlags,
};

/** False if the instruction has no inline form. */
export function emitInline(c: X86Context): boolean {
  const operation = OPERATIONS[c.instruction.row.operation];
  if (operation === undefined) return false;
  const execution = new InlineExecution(c);
  operation(execution);
  execution.finish();
  return true;
}
