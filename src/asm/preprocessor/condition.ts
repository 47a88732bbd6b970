import { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import { calculate, type Operator, parseInteger } from "../expression.js";
import { LIMITS } from "../limits.js";
import { isIdentifier, type Token } from "./tokens.js";

/** C's precedence, loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index + 1] as const)),
);

interface Integer {
  readonly value: bigint;
  readonly unsigned: boolean;
}

const truth = (holds: boolean): Integer => ({ value: holds ? 1n : 0n, unsigned: false });

function apply(operator: Operator, left: Integer, right: Integer): Integer {
  const unsigned = left.unsigned || (right.unsigned && operator !== "<<" && operator !== ">>");
  const [first, second] = [left, right].map(({ value }) => (unsigned ? BigInt.asUintN(64, value) : value));
  if (operator === "<" || operator === ">=") return truth(first < second === (operator === "<"));
  if (operator === ">" || operator === "<=") return truth(first > second === (operator === ">"));
  if (operator === ">>") return { value: BigInt.asIntN(64, first >> (second & 63n)), unsigned };
  const value = calculate(operator, first, second);
  return ["==", "!=", "&&", "||"].includes(operator) ? truth(value !== 0n) : { value, unsigned };
}

/** Whether the expression of an `#if` holds, once its macros are expanded. */
export function holds(expanded: readonly Token[], isDefined: (name: string) => boolean): boolean {
  const tokens = expanded.filter((token) => token.text !== "");
  let index = 0;
  const accept = (text: string): boolean => tokens[index]?.text === text && ++index > 0;
  const malformed = (): SourceError =>
    new SourceError(`the condition is malformed at ${index < tokens.length ? `"${tokens[index].text}"` : "its end"}`);

  // `live` is false in an operand that C does not evaluate, where dividing by zero is no mistake.
  function unary(live: boolean, depth: number): Integer {
    if (depth > LIMITS.expressionDepth) throw new SourceError("the condition nests too deeply");
    if (accept("(")) {
      const inner = conditional(live, depth + 1);
      if (!accept(")")) throw malformed();
      return inner;
    }
    if (accept("+")) return unary(live, depth + 1);
    if (accept("-")) return apply("-", truth(false), unary(live, depth + 1));
    if (accept("~")) return apply("^", { value: -1n, unsigned: false }, unary(live, depth + 1));
    if (accept("!")) return truth(unary(live, depth + 1).value === 0n);
    if (accept("defined")) {
      const bracketed = accept("(");
      const name = tokens[index++];
      if (!isIdentifier(name) || (bracketed && !accept(")"))) throw malformed();
      return truth(isDefined(name.text));
    }
    const text = tokens.at(index)?.text ?? "";
    const [code] = /^'./.test(text) ? new Cursor(text.slice(1)).character() : [];
    const value = code !== undefined ? BigInt(code) : isIdentifier(tokens[index]) ? 0n : parseInteger(text);
    if (value === undefined) throw malformed();
    index++;
    return { value: BigInt.asIntN(64, value), unsigned: /^\d.*u/i.test(text) || value >= 1n << 63n };
  }

  function binary(above: number, live: boolean, depth: number): Integer {
    let left = unary(live, depth);
    for (;;) {
      const operator = tokens[index]?.text as Operator;
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence <= above) return left;
      index++;
      const decided = operator === (left.value === 0n ? "&&" : "||");
      const right = binary(precedence, live && !decided, depth + 1);
      if (live) left = apply(operator, left, right);
    }
  }

  function conditional(live: boolean, depth: number): Integer {
    const test = binary(0, live, depth);
    if (!accept("?")) return test;
    const whenTrue = conditional(live && test.value !== 0n, depth + 1);
    if (!accept(":")) throw malformed();
    const whenFalse = conditional(live && test.value === 0n, depth + 1);
    return test.value !== 0n ? whenTrue : whenFalse;
  }

  const result = conditional(true, 0);
  if (index < tokens.length) throw malformed();
  return result.value !== 0n;
}
