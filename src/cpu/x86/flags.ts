/** Reads and writes the lazy status flags in IR. state.ts describes how they are kept. */
import type { IrBuilder } from "../../engine/ir/builder.js";
import type { Operand, Value } from "../../engine/ir/node.js";
import { bit, signed, truncate } from "./sized.js";
import { CONTROL_FLAGS, Flag, FLAG_FORM, FLAG_RESULT, FLAG_SOURCE, Form } from "./state.js";

const FLAGS = {
  carry: Flag.Carry,
  parity: Flag.Parity,
  adjust: Flag.Adjust,
  zero: Flag.Zero,
  sign: Flag.Sign,
  overflow: Flag.Overflow,
};
export type FlagName = keyof typeof FLAGS;
const NAMES = Object.keys(FLAGS) as FlagName[];
const RESULT_FLAGS = Flag.Parity | Flag.Zero | Flag.Sign;

/** Flags as 32-bit values that are 0 or 1. */
export type FlagValues = Partial<Record<FlagName, Operand>>;

/** An addition or subtraction. `left` and `right` are clean. */
interface Operation {
  readonly subtraction: boolean;
  readonly left: Value;
  readonly right: Value;
}

/** What the block knows of the flags, for as long as the form slot holds this very value. */
interface Known {
  readonly form: Value;
  readonly values: FlagValues;
  /** Where the flags that `values` lacks come from, if the block knows that. */
  readonly origin?: { readonly result: Value; readonly size: number; readonly operation?: Operation };
}

function position(name: FlagName): number {
  return 31 - Math.clz32(FLAGS[name]);
}

function maskOf(values: FlagValues): number {
  let mask = 0;
  for (const name in values) mask |= FLAGS[name as FlagName];
  return mask;
}

export class StatusFlags {
  constructor(private readonly ir: IrBuilder) {}

  /** Sets the flags of `result = left ± right`, apart from those given. */
  setArithmetic(result: Value, size: number, operation: Operation, values: FlagValues = {}): void {
    this.ir.set(FLAG_SOURCE, this.ir.widen(operation.right));
    const lazy = Flag.Status & ~maskOf(values);
    this.define(this.formOf(size, lazy, values, operation.subtraction), values, { result, size, operation });
  }

  /** Sets ZF, SF and PF by the result, and clears the others, apart from those given. */
  setResult(result: Value, size: number, values: FlagValues = {}): void {
    const form = this.formOf(size, RESULT_FLAGS & ~maskOf(values), values);
    this.define(form, { carry: 0, overflow: 0, adjust: 0, ...values }, { result, size });
  }

  /** Sets the flags given, and leaves the others alone. */
  update(values: FlagValues): void {
    const { ir } = this;
    const known = this.known();
    const mask = maskOf(values);
    const kept = mask === Flag.Status ? 0 : ir.and(ir.get(FLAG_FORM), ~(mask | (mask << Form.LazyShift)));
    const form = this.pack(kept, values);
    ir.set(FLAG_FORM, form);
    ir.notes = { form, values: { ...known?.values, ...values }, origin: known?.origin } satisfies Known;
  }

  /** Sets the flags given, and clears the others. */
  replace(values: FlagValues): void {
    this.update({ carry: 0, parity: 0, adjust: 0, zero: 0, sign: 0, overflow: 0, ...values });
  }

  /** Keeps what `change` does to the flags, by `setResult` or `update`, only if the 32-bit condition is non-zero. */
  changeIf(condition: Value, change: () => void): void {
    const { ir } = this;
    const known = ir.constantOf(condition);
    if (known !== undefined) return known === 0 ? undefined : change();
    const [form, result] = [ir.get(FLAG_FORM), ir.get(FLAG_RESULT)];
    change();
    ir.set(FLAG_FORM, ir.select(condition, ir.get(FLAG_FORM), form));
    if (ir.get(FLAG_RESULT) !== result) ir.set(FLAG_RESULT, ir.select(condition, ir.get(FLAG_RESULT), result));
  }

  /** One flag, as 0 or 1. */
  get(name: FlagName): Value {
    const { ir } = this;
    const known = this.known();
    const value = known?.values[name];
    if (value !== undefined) return typeof value === "number" ? ir.constant(value) : value;
    if (!known?.origin) return this.fromSlots(name);
    const { result, size, operation } = known.origin;
    if (name === "parity") return this.parityOf(result);
    if (name === "sign") return ir.lessSigned(signed(ir, result, size), 0);
    if (name === "zero") {
      return operation?.subtraction ? ir.equal(operation.left, operation.right) : ir.isZero(truncate(ir, result, size));
    }
    const { subtraction, left, right } = operation as Operation;
    if (name === "adjust") return bit(ir, ir.xor(ir.xor(left, right), result), 4);
    if (name === "carry") return ir.lessUnsigned(subtraction ? left : truncate(ir, result, size), right);
    return bit(ir, ir.and(ir.xor(left, result), ir.xor(right, subtraction ? left : result)), size - 1);
  }

  /** Whether a condition, numbered as in an opcode, holds: 0 or 1. */
  condition(code: number): Value {
    const direct = this.comparison(code);
    if (direct) return direct;
    const { ir } = this;
    const less = (): Value => ir.xor(this.get("sign"), this.get("overflow"));
    const tests = [
      () => this.get("overflow"),
      () => this.get("carry"),
      () => this.get("zero"),
      () => ir.or(this.get("zero"), this.get("carry")),
      () => this.get("sign"),
      () => this.get("parity"),
      less,
      () => ir.or(this.get("zero"), less()),
    ];
    const holds = tests[code >> 1]();
    return code & 1 ? ir.isZero(holds) : holds;
  }

  /** The six status flags, placed as in EFLAGS. */
  readStatus(): Value {
    return this.pack(0, Object.fromEntries(NAMES.map((name) => [name, this.get(name)])));
  }

  /** The whole of EFLAGS. */
  readAll(): Value {
    return this.ir.or(this.ir.or(this.ir.get(CONTROL_FLAGS), this.readStatus()), Flag.AlwaysSet);
  }

  /** Takes the six status flags from a 32-bit image of EFLAGS. */
  writeStatus(image: Value): void {
    this.ir.set(FLAG_FORM, this.ir.and(image, Flag.Status));
  }

  private known(): Known | undefined {
    const known = this.ir.notes as Known | undefined;
    return known && known.form === this.ir.get(FLAG_FORM) ? known : undefined;
  }

  private define(form: Value, values: FlagValues, origin: Required<Known>["origin"]): void {
    this.ir.set(FLAG_RESULT, this.ir.widen(origin.result));
    this.ir.set(FLAG_FORM, form);
    this.ir.notes = { form, values, origin } satisfies Known;
  }

  private formOf(size: number, lazy: number, values: FlagValues, subtraction = false): Value {
    const fields = ((64 - size) << Form.SpareBitsShift) | (lazy << Form.LazyShift);
    return this.pack(fields | (subtraction ? Form.Subtraction : 0), values);
  }

  private pack(start: Operand, values: FlagValues): Value {
    const { ir } = this;
    let word = ir.or(start, 0);
    for (const name in values)
      word = ir.or(word, ir.shiftLeft(values[name as FlagName] ?? 0, position(name as FlagName)));
    return word;
  }

  /** A condition as one comparison, after a subtraction or a test in this block. */
  private comparison(code: number): Value | undefined {
    const { ir } = this;
    const known = this.known();
    if (!known?.origin) return undefined;
    const { result, size, operation } = known.origin;
    const { carry, zero, sign, overflow } = known.values;
    if (zero !== undefined || sign !== undefined) return undefined;
    const difference = operation?.subtraction ? operation : undefined;
    if (code >= 12) {
      const compare = (["lessSigned", "atLeastSigned", "atMostSigned", "greaterSigned"] as const)[code - 12];
      if (overflow === 0) return ir[compare](signed(ir, result, size), 0);
      if (!difference || overflow !== undefined) return undefined;
      return ir[compare](signed(ir, difference.left, size), signed(ir, difference.right, size));
    }
    if (!difference) return undefined;
    if (code === 5) return ir.notEqual(difference.left, difference.right);
    if (carry !== undefined) return undefined;
    if (code === 3) return ir.atLeastUnsigned(difference.left, difference.right);
    if (code === 6) return ir.atMostUnsigned(difference.left, difference.right);
    return code === 7 ? ir.greaterUnsigned(difference.left, difference.right) : undefined;
  }

  private parityOf(result: Value): Value {
    const { ir } = this;
    return ir.and(ir.not(ir.countOnes(truncate(ir, result, 8))), 1);
  }

  /** A flag that an earlier block left. It takes no branch and no call. */
  private fromSlots(name: FlagName): Value {
    const { ir } = this;
    const form = ir.get(FLAG_FORM);
    const lazy = ir.and(ir.shiftRight(form, Form.LazyShift + position(name)), this.lazyValue(name, form));
    return ir.or(lazy, bit(ir, form, position(name)));
  }

  /** Shifting the operands to the top of 64 bits makes every size alike. */
  private lazyValue(name: FlagName, form: Value): Value {
    const { ir } = this;
    const rawResult = ir.get(FLAG_RESULT);
    if (name === "parity") return this.parityOf(rawResult);
    const spare = name === "adjust" ? 60 : ir.widen(ir.shiftRight(form, Form.SpareBitsShift));
    const result = ir.shiftLeft(rawResult, spare);
    if (name === "zero") return ir.isZero(result);
    if (name === "sign") return ir.lessSigned(result, 0);
    const source = ir.shiftLeft(ir.get(FLAG_SOURCE), spare);
    // Either way there is a sum of the source and another term: left + source, or result + source.
    const subtraction = ir.and(form, Form.Subtraction);
    const sum = ir.select(subtraction, ir.add(result, source), result);
    if (name !== "overflow") return ir.lessUnsigned(sum, source);
    return ir.notEqual(ir.lessSigned(sum, ir.subtract(sum, source)), ir.lessSigned(source, 0));
  }
}
