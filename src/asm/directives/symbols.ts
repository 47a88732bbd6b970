import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import { combine, constant, type Expression, reference } from "../expression.js";
import { LIMITS } from "../limits.js";
import type { AssemblySymbol } from "../symbols.js";
import type { Directive, Directives } from "../target.js";
import { align, origin } from "./space.js";

/** A `variable` may be set again; a `formula` is worked out afresh at each use. */
type Assignment = "variable" | "fixed" | "formula";

export function assign(assembler: Assembler, name: string, cursor: Cursor, kind: Assignment): void {
  if (name === ".") return origin(cursor, assembler);
  const start = cursor.position;
  const expression = simplify(assembler, assembler.expression(cursor));
  const symbol = assembler.symbols.define(name, assembler.statement, kind === "variable");
  symbol.expression = expression;
  if (kind === "formula") symbol.formula = cursor.text.slice(start, cursor.position);
}

/** Keeps `.set next, next + 8` from growing a longer chain of symbols at every round of a repeat. */
function simplify(assembler: Assembler, expression: Expression): Expression {
  const value = assembler.evaluator.value(expression);
  if (value && !value.base) return constant(value.offset);
  if (value?.label?.position) {
    return combine("+", reference(value.label), constant(value.offset - BigInt(value.label.position.offset)));
  }
  if (expression.kind !== "binary" || expression.right.kind !== "constant") return expression;
  const { left, operator, right } = expression;
  const earlier = left.kind === "symbol" ? left.symbol.expression : undefined;
  const adds = earlier?.kind === "binary" && earlier.operator === "+" && earlier.right.kind === "constant";
  if (!adds || (operator !== "+" && operator !== "-")) return expression;
  return combine("+", earlier.left, combine(operator, earlier.right, right));
}

function assignment(kind: Assignment): Directive {
  return (cursor, assembler) => {
    const name = cursor.expectName();
    cursor.expect(",");
    assign(assembler, name, cursor, kind);
  };
}

function attribute(change: Partial<AssemblySymbol>): Directive {
  return (cursor, { symbols }) => cursor.list(() => Object.assign(symbols.get(cursor.expectName()), change));
}

/** `.comm` and `.lcomm` reserve zeroed space after the rest of `.bss`. */
const common: Directive = (cursor, assembler) => {
  const name = cursor.expectName();
  cursor.expect(",");
  const size = assembler.integer(cursor, "the size", 0, LIMITS.sectionBytes);
  const natural = 2 ** Math.min(3, Math.floor(Math.log2(size || 1)));
  const position = cursor.position;
  const boundary = cursor.accept(",") ? assembler.integer(cursor, "the alignment", 0, 2 ** 31) || 1 : natural;
  if (!Number.isInteger(Math.log2(boundary))) throw cursor.error("the alignment must be a power of 2", position);
  const symbol = assembler.symbols.define(name, assembler.statement, false);
  const resumed = assembler.subsection;
  assembler.subsection = assembler.section(".bss").subsection(1);
  align(assembler, boundary);
  Object.assign(symbol, { position: assembler.position, type: "object", size: constant(size) });
  assembler.skip(size);
  assembler.subsection = resumed;
};

const TYPES = new Map<string, AssemblySymbol["type"]>([
  ["function", "function"],
  ["stt_func", "function"],
  ["object", "object"],
  ["stt_object", "object"],
  ["common", "object"],
  ["notype", undefined],
  ["stt_notype", undefined],
]);

export const symbolDirectives: Directives = {
  ".set": assignment("variable"),
  ".equ": assignment("variable"),
  ".equiv": assignment("fixed"),
  ".eqv": assignment("formula"),
  ".global": attribute({ binding: "global" }),
  ".globl": attribute({ binding: "global" }),
  ".weak": attribute({ binding: "weak" }),
  ".local": attribute({ binding: "local" }),
  ".hidden": attribute({ hidden: true }),
  ".internal": attribute({ hidden: true }),
  ".protected": attribute({ hidden: true }),
  ".extern": attribute({}),
  ".comm": common,
  ".lcomm": common,
  ".type": (cursor, { symbols }) => {
    const symbol = symbols.get(cursor.expectName());
    cursor.accept(",");
    cursor.match(/[@%#]/y);
    const position = cursor.position;
    const type = cursor.expectName("a type such as %function").toLowerCase();
    if (!TYPES.has(type)) throw cursor.error(`the symbol type "${type}" is not supported`, position);
    symbol.type = TYPES.get(type);
  },
  ".size": (cursor, assembler) => {
    const symbol = assembler.symbols.get(cursor.expectName());
    cursor.expect(",");
    symbol.size = assembler.expression(cursor);
  },
};
