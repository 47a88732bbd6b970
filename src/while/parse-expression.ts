import { parseInteger } from "../common/options.js";
import { didYouMean } from "../common/suggest.js";
import { type Arithmetic, calculate, type Comparison, type Condition, type Value } from "./syntax.js";
import { type Token, TokenError, type Tokens } from "./tokens.js";

/** Of operators in one expression, and of statements inside one another. */
export const NESTING_LIMIT = 200;

/** Loosest first. Unlike C's, the bitwise operators bind tighter than comparisons. */
const LEVELS = ["or ||", "and &&", "< <= > >= == = !=", "|", "^", "&", "<< >>", "+ -", "*"];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index + 1] as const)),
);
const [OR, AND, COMPARISON] = [1, 2, 3];

interface Parsed {
  readonly node: Value | Condition;
  readonly start: Token;
}

const number = (value: number): Value => ({ kind: "number", value });

function arithmetic(operator: Arithmetic, left: Value, right: Value): Value {
  if (left.kind === "number" && right.kind === "number") return number(calculate(operator, left.value, right.value));
  return { kind: "arithmetic", operator, left, right };
}

function isValue(node: Value | Condition): node is Value {
  return node.kind === "number" || node.kind === "load" || node.kind === "arithmetic";
}

function asValue({ node, start }: Parsed): Value {
  if (!isValue(node)) throw new TokenError("expected a value, not a condition", start);
  return node;
}

function asCondition({ node, start }: Parsed): Condition {
  if (isValue(node)) throw new TokenError("expected a condition, not a value; compare it with != 0", start);
  return node;
}

export class ExpressionParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly constants: ReadonlyMap<string, number>,
  ) {}

  value(): Value {
    return asValue(this.binary(COMPARISON, 0));
  }

  condition(): Condition {
    return asCondition(this.binary(0, 0));
  }

  private binary(above: number, outerDepth: number): Parsed {
    let left = this.unary(outerDepth);
    for (let depth = outerDepth + 1; ; depth++) {
      const precedence = PRECEDENCE.get(this.tokens.current.text.toLowerCase()) ?? 0;
      if (precedence <= above) return left;
      const { text } = this.tokens.take();
      const right = this.binary(precedence, depth);
      let node: Value | Condition;
      if (precedence === OR || precedence === AND) {
        node = { kind: precedence === OR ? "or" : "and", left: asCondition(left), right: asCondition(right) };
      } else if (precedence === COMPARISON) {
        const operator = (text === "=" ? "==" : text) as Comparison;
        node = { kind: "compare", operator, left: asValue(left), right: asValue(right) };
      } else node = arithmetic(text as Arithmetic, asValue(left), asValue(right));
      left = { node, start: left.start };
    }
  }

  private unary(depth: number): Parsed {
    const start = this.tokens.current;
    if (depth > NESTING_LIMIT) throw new TokenError(`the expression nests more than ${NESTING_LIMIT} deep`, start);
    return { node: this.operand(depth + 1), start };
  }

  private operand(depth: number): Value | Condition {
    const { tokens } = this;
    if (tokens.accept("-")) return arithmetic("-", number(0), asValue(this.unary(depth)));
    if (tokens.accept("~")) return arithmetic("^", asValue(this.unary(depth)), number(0xffffffff));
    if (tokens.accept("not", "!")) return { kind: "not", operand: asCondition(this.binary(AND, depth)) };
    if (tokens.at("true", "false")) return { kind: "truth", value: tokens.take().text.toLowerCase() === "true" };
    if (tokens.at("(", "[")) {
      const loads = tokens.take().text === "[";
      const inner = this.binary(0, depth);
      tokens.expect(loads ? "]" : ")");
      return loads ? { kind: "load", address: asValue(inner) } : inner.node;
    }
    if (!/^\w/.test(tokens.current.text)) throw tokens.expected("a value");
    const token = tokens.take();
    if (/^\d/.test(token.text)) {
      const value = parseInteger(token.text);
      if (value === undefined || value > 0xffffffffn)
        throw new TokenError(`${token.text} is not a 32-bit number`, token);
      return number(Number(value));
    }
    const value = this.constants.get(token.text);
    if (value !== undefined) return number(value);
    throw new TokenError(`"${token.text}" is not defined${didYouMean(token.text, this.constants.keys())}`, token);
  }
}
