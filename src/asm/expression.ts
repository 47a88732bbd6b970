import { Cursor } from "./cursor.js";
import { SourceError } from "./diagnostics.js";
import { LIMITS } from "./limits.js";
import type { AssemblySymbol, SymbolTable } from "./symbols.js";

export type Expression =
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "symbol"; readonly symbol: AssemblySymbol }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Expression; readonly right: Expression };

/** GNU as binds the bitwise operators tighter than `+`, and shifts as tightly as `*`. */
// prettier-ignore
const PRECEDENCE = {
  "*": 6, "/": 6, "%": 6, "<<": 6, ">>": 6,
  "|": 5, "&": 5, "^": 5, "!": 5,
  "+": 4, "-": 4,
  "==": 3, "!=": 3, "<>": 3, "<": 3, "<=": 3, ">": 3, ">=": 3,
  "&&": 2,
  "||": 1,
} as const;
export type Operator = keyof typeof PRECEDENCE;

/** A `!` with nothing after it is ARM's write-back mark. */
const OPERATOR = /<<|>>|[=!<>]=|<>|&&|\|\||[-+*/%|&^<>]|!(?=\s*[\w.(~-])/y;
const NUMBER = /\d\w*/y;

/** Applies an operator in 64 bits. A true comparison is -1, as in GNU as. */
export function calculate(operator: Operator, first: bigint, second: bigint): bigint {
  const left = BigInt.asIntN(64, first);
  const right = BigInt.asIntN(64, second);
  if (right === 0n && (operator === "/" || operator === "%")) throw new SourceError("division by zero");
  // prettier-ignore
  switch (operator) {
    case "+": return BigInt.asIntN(64, left + right);
    case "-": return BigInt.asIntN(64, left - right);
    case "*": return BigInt.asIntN(64, left * right);
    case "/": return BigInt.asIntN(64, left / right);
    case "%": return left % right;
    case "<<": return right < 0n || right > 63n ? 0n : BigInt.asIntN(64, left << right);
    case ">>": return right < 0n || right > 63n ? 0n : BigInt.asIntN(64, BigInt.asUintN(64, left) >> right);
    case "|": return left | right;
    case "&": return left & right;
    case "^": return left ^ right;
    case "!": return left | ~right;
    case "==": return left === right ? -1n : 0n;
    case "!=": case "<>": return left !== right ? -1n : 0n;
    case "<": return left < right ? -1n : 0n;
    case "<=": return left <= right ? -1n : 0n;
    case ">": return left > right ? -1n : 0n;
    case ">=": return left >= right ? -1n : 0n;
    case "&&": return left && right ? 1n : 0n;
    case "||": return left || right ? 1n : 0n;
  }
}

export function constant(value: bigint | number): Expression {
  return { kind: "constant", value: BigInt(value) };
}

export function reference(symbol: AssemblySymbol): Expression {
  return { kind: "symbol", symbol };
}

export function combine(operator: Operator, left: Expression, right: Expression): Expression {
  if (left.kind !== "constant" || right.kind !== "constant") return { kind: "binary", operator, left, right };
  return constant(calculate(operator, left.value, right.value));
}

/** A decimal, `0x`, `0b` or octal number, with any of C's suffixes. */
export function parseInteger(text: string): bigint | undefined {
  const digits = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(?:ul{0,2}|l{1,2}u?)?$/i.exec(text)?.[1];
  if (digits === undefined || digits.length > 140) return undefined;
  return BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
}

export class ExpressionParser {
  private depth = 0;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly here: () => AssemblySymbol,
    private readonly charge: (steps: number) => void,
  ) {}

  expression(cursor: Cursor, above = 0): Expression {
    let left = this.term(cursor);
    for (;;) {
      const position = cursor.position;
      const operator = cursor.match(OPERATOR) as Operator | undefined;
      if (operator === undefined || PRECEDENCE[operator] <= above) {
        cursor.position = position;
        return left;
      }
      const right = this.expression(cursor, PRECEDENCE[operator]);
      const divides = operator === "/" || operator === "%";
      if (divides && right.kind === "constant" && right.value === 0n) throw cursor.error("division by zero", position);
      left = combine(operator, left, right);
    }
  }

  /** A number, a symbol or a bracketed expression, with any unary operators. */
  term(cursor: Cursor): Expression {
    if (this.depth >= LIMITS.expressionDepth) {
      throw cursor.error(`the expression nests more than ${LIMITS.expressionDepth} deep`);
    }
    this.depth++;
    try {
      return this.unary(cursor);
    } finally {
      this.depth--;
    }
  }

  private unary(cursor: Cursor): Expression {
    const first = cursor.peek();
    if (first >= "0" && first <= "9") return this.number(cursor);
    if (cursor.accept("(")) {
      const inner = this.expression(cursor);
      cursor.expect(")");
      return inner;
    }
    if (cursor.accept("+")) return this.term(cursor);
    if (cursor.accept("-")) return combine("-", constant(0), this.term(cursor));
    if (cursor.accept("~")) return combine("^", this.term(cursor), constant(-1));
    if (cursor.accept("!")) return combine("&", combine("==", this.term(cursor), constant(0)), constant(1));
    if (first === "'") {
      cursor.position++;
      const [code] = cursor.atEnd ? [0x20] : cursor.character();
      cursor.advance(cursor.peek() === "'" ? 1 : 0);
      return constant(code ?? 0x5c);
    }
    const name = cursor.expectName("a number or a symbol");
    if (name === ".") return reference(this.here());
    const symbol = this.symbols.get(name);
    if (symbol.formula !== undefined) {
      this.charge(symbol.formula.length * 8);
      return this.term(new Cursor(`(${symbol.formula})`));
    }
    return symbol.expression?.kind === "constant" ? symbol.expression : reference(symbol);
  }

  private number(cursor: Cursor): Expression {
    const position = cursor.position;
    const text = cursor.match(NUMBER) ?? "";
    const value = parseInteger(text);
    if (value !== undefined) return constant(value);
    if (!/^\d+[bf]$/i.test(text)) throw cursor.error(`"${text}" is not a number`, position);
    const label = parseInt(text, 10);
    const symbol = /f$/i.test(text) ? this.symbols.forward(label) : this.symbols.backward(label);
    if (!symbol) throw cursor.error(`there is no label "${label}:" before this line`, position);
    return reference(symbol);
  }
}
