import { SourceError } from "./diagnostics.js";
import { calculate, type Expression, type Operator } from "./expression.js";
import { LIMITS } from "./limits.js";
import type { Fragment, Position, Section } from "./sections.js";
import type { AssemblySymbol } from "./symbols.js";

/** A number, or a distance from a `base` whose address is not known yet. */
export interface Value {
  readonly base: Fragment | Section | undefined;
  readonly offset: bigint;
  /** The label that the value points at or near, if it is that label plus a number. */
  readonly label: AssemblySymbol | undefined;
}

/** While reading, only distances within a fragment are known; while relaxing, within a section; at last, addresses. */
export type Stage = "reading" | "relaxing" | "placed";

export class UndefinedSymbol extends SourceError {
  constructor(readonly symbol: AssemblySymbol) {
    const numeric = /^\d+f$/.test(symbol.name);
    super(
      numeric ? `there is no label "${symbol.name.slice(0, -1)}:" after this line` : `"${symbol.name}" is not defined`,
    );
  }
}

const IN_PROGRESS = Symbol();
const COMPARISONS = new Set(["==", "!=", "<>", "<", "<=", ">", ">="]);

export class Evaluator {
  stage: Stage = "reading";
  /** Keeps a symbol that is used twice from being worked out twice, and finds cycles. */
  private readonly memo = new Map<AssemblySymbol, Value | undefined | typeof IN_PROGRESS>();
  private steps = 0;

  /** Undefined if it cannot be known at this stage. */
  value(expression: Expression): Value | undefined {
    if (this.memo.size > 0) this.memo.clear();
    return this.visit(expression, 0);
  }

  /** The signed 64-bit value, if it is a plain number at this stage. */
  number(expression: Expression): bigint | undefined {
    if (expression.kind === "constant") return BigInt.asIntN(64, expression.value);
    const value = this.value(expression);
    return value && !value.base ? BigInt.asIntN(64, value.offset) : undefined;
  }

  charge(steps: number): void {
    if ((this.steps += steps) <= LIMITS.evaluationSteps) return;
    throw new SourceError(`symbols take more than ${LIMITS.evaluationSteps} steps to work out`, undefined, "fatal");
  }

  private visit(expression: Expression, depth: number): Value | undefined {
    if (expression.kind === "constant") return { base: undefined, offset: expression.value, label: undefined };
    if (depth > 4 * LIMITS.expressionDepth) throw new SourceError("the expression's symbols nest too deeply");
    if (this.memo.size > 0) this.charge(4);
    if (expression.kind === "symbol") return this.symbol(expression.symbol, depth);
    const left = this.visit(expression.left, depth + 1);
    const right = left && this.visit(expression.right, depth + 1);
    return left && right && apply(expression.operator, left, right);
  }

  private symbol(symbol: AssemblySymbol, depth: number): Value | undefined {
    if (symbol.position) return this.locate(symbol, symbol.position);
    if (!symbol.expression) {
      if (this.stage !== "placed") return undefined;
      if (symbol.binding !== "weak") throw new UndefinedSymbol(symbol);
      return { base: undefined, offset: 0n, label: symbol };
    }
    const known = this.memo.get(symbol);
    if (known === IN_PROGRESS) throw new SourceError(`"${symbol.name}" is defined in terms of itself`);
    if (this.memo.has(symbol)) return known;
    this.memo.set(symbol, IN_PROGRESS);
    let value = this.visit(symbol.expression, depth + 1);
    if (value && symbol.thumbFunction) value = { ...value, label: symbol };
    this.memo.set(symbol, value);
    return value;
  }

  private locate(label: AssemblySymbol, { fragment, offset }: Position): Value {
    if (this.stage === "reading") return { base: fragment, offset: BigInt(offset), label };
    const inSection = BigInt(fragment.offset + offset);
    if (this.stage === "relaxing") return { base: fragment.section, offset: inSection, label };
    return { base: undefined, offset: fragment.section.address + inSection, label };
  }
}

function apply(operator: Operator, left: Value, right: Value): Value | undefined {
  let base: Value["base"];
  let label: Value["label"];
  if (operator === "+") {
    if (left.base && right.base) return undefined;
    base = left.base ?? right.base;
    label = left.label && right.label ? undefined : (left.label ?? right.label);
  } else if (operator === "-") {
    if (right.base && right.base !== left.base) return undefined;
    base = right.base ? undefined : left.base;
    // A distance to another section is a relative pointer, which a linker would fill in.
    label = left.label?.position?.fragment.section === right.label?.position?.fragment.section ? undefined : left.label;
    if (!right.label) label = left.label;
  } else if (COMPARISONS.has(operator) ? left.base !== right.base : left.base || right.base) return undefined;
  return { base, offset: calculate(operator, left.offset, right.offset), label };
}
