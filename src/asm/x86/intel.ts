/** Operands in GNU as's Intel syntax, where an address is any sum of registers and numbers. */
import { SIZE_KEYWORDS } from "../../encoding/x86/disassemble.js";
import { NONE, RSI, RSP } from "../../encoding/x86/instruction.js";
import type { Assembler } from "../assembler.js";
import type { Cursor } from "../cursor.js";
import { combine, constant, type Expression, type Operator } from "../expression.js";
import { LIMITS } from "../limits.js";
import {
  acceptRegister,
  type Address,
  addressOf,
  type Argument,
  expectRegister,
  type Quantity,
  type Register,
  skipLinkageSuffix,
} from "./arguments.js";

/** A number plus some registers. An undefined scale is one that was not written. */
interface Sum {
  readonly number: Expression;
  readonly registers: readonly { readonly register: Register; readonly scale: number | undefined }[];
}

/** The size that `FAR PTR` stands for until the operand size is known. */
export const FAR = -1;

const SIZES = new Map<string, number | undefined>([
  ...Object.entries(SIZE_KEYWORDS).map(([bits, keyword]) => [keyword.toLowerCase(), Number(bits)] as const),
  ["mmword", 64],
  ["oword", 128],
  ["far", FAR],
  ["near", undefined],
]);
const SIZE_KEYWORD = new RegExp(`(?:${[...SIZES.keys()].join("|")})(?=\\s+ptr\\b)`, "iy");
/** From the loosest to the tightest. */
const OPERATORS = [/[-+]/y, /[|&^]|(?:or|and|xor)\b/iy, /[*/%]|<<|>>|(?:mod|shl|shr)\b/iy];
const WORD_OPERATORS: Readonly<Record<string, Operator>> = {
  or: "|",
  and: "&",
  xor: "^",
  mod: "%",
  shl: "<<",
  shr: ">>",
};

/** How many more labels an expression adds than it subtracts. With none, it is a number and not an address. */
function labelCount(expression: Expression): number {
  if (expression.kind !== "binary") return expression.kind === "symbol" ? 1 : 0;
  const { operator, left, right } = expression;
  if (operator === "+") return labelCount(left) + labelCount(right);
  return operator === "-" ? labelCount(left) - labelCount(right) : 0;
}

export class IntelArgumentParser {
  private size: number | undefined;
  private segment = NONE;
  private bracketed = false;
  private isOffset = false;
  private depth = 0;

  /** @param bareRegisters Whether registers need no `%`. */
  constructor(
    private readonly assembler: Assembler,
    private readonly cursor: Cursor,
    private readonly bareRegisters: boolean,
  ) {}

  /** @param isBranch A bare expression is then a branch target, not an address in memory. */
  parse(isBranch: boolean): Argument {
    const { cursor } = this;
    const { position } = cursor;
    const { number, registers } = this.sum(0);
    const value = this.quantity(number, position);
    if (isBranch && cursor.accept(":")) {
      const offsetPosition = cursor.position;
      return { kind: "far", selector: value, offset: this.quantity(this.plain(this.sum(0)), offsetPosition) };
    }
    const { size, segment, bracketed, isOffset } = this;
    if (registers.length > 0 && !bracketed) {
      const isAlone = registers.length === 1 && registers[0].scale === undefined && value.known === 0n;
      if (isAlone && segment === NONE) return registers[0].register;
      throw cursor.error("an address with registers needs square brackets", position);
    }
    if (isOffset || (!bracketed && segment === NONE)) {
      if (registers.length > 0) throw cursor.error("OFFSET cannot apply to registers", position);
      if (isBranch && size === undefined) return { kind: "target", value };
      if (isOffset || value.known !== undefined || labelCount(number) === 0) return { kind: "immediate", value, size };
    }
    return { kind: "memory", size, segment, displacement: value, ...this.address(registers, position) };
  }

  private quantity(expression: Expression, position: number): Quantity {
    return { expression, known: this.assembler.known(expression), position };
  }

  private address(registers: Sum["registers"], position: number): Address {
    const scaled = registers.filter(({ scale }) => scale !== undefined);
    if (registers.length > 2 || scaled.length > 1) {
      throw this.cursor.error("an address has at most one base and one scaled index", position);
    }
    const plain = registers.filter(({ scale }) => scale === undefined).map(({ register }) => register);
    if (scaled.length > 0) return addressOf(plain[0], scaled[0].register, scaled[0].scale ?? 1, position);
    const mustSwap = plain.length === 2 && (plain[0].size === 16 ? plain[0].index >= RSI : plain[1].index === RSP);
    const [base, index] = mustSwap ? plain.reverse() : plain;
    return addressOf(base, index, 1, position);
  }

  private plain(sum: Sum): Expression {
    if (sum.registers.length === 0) return sum.number;
    throw this.cursor.error("a register can only be added, or multiplied by a number");
  }

  private sum(level: number): Sum {
    if (level === OPERATORS.length) return this.term();
    const { cursor } = this;
    let left = this.sum(level + 1);
    for (let terms = 0; terms < LIMITS.expressionDepth; terms++) {
      // In `table[rax]` the bracket adds.
      const written = level === 0 && cursor.peek() === "[" ? "+" : cursor.match(OPERATORS[level]);
      if (written === undefined) return left;
      left = this.apply(WORD_OPERATORS[written.toLowerCase()] ?? written, left, this.sum(level + 1));
    }
    throw cursor.error(`the operand has more than ${LIMITS.expressionDepth} terms`);
  }

  private apply(operator: Operator, left: Sum, right: Sum): Sum {
    if (operator === "*" && right.registers.length > 0) [left, right] = [right, left];
    const number = combine(operator, left.number, operator === "+" ? right.number : this.plain(right));
    if (operator === "+" || operator === "-") return { number, registers: [...left.registers, ...right.registers] };
    if (operator !== "*") this.plain(left);
    if (left.registers.length === 0) return { number, registers: [] };
    const factor = this.assembler.known(right.number);
    if (factor === undefined) throw this.cursor.error("the scale must be a number that is known at this point");
    return {
      number,
      registers: left.registers.map(({ register, scale = 1 }) => ({ register, scale: scale * Number(factor) })),
    };
  }

  private term(): Sum {
    if (++this.depth > LIMITS.expressionDepth) {
      throw this.cursor.error(`the expression nests more than ${LIMITS.expressionDepth} deep`);
    }
    const term = this.unary();
    this.depth--;
    return term;
  }

  private unary(): Sum {
    const { cursor } = this;
    const number = (value: Expression): Sum => ({ number: value, registers: [] });
    if (this.keyword() || cursor.accept("+")) return this.term();
    if (cursor.accept("-")) return number(combine("-", constant(0), this.plain(this.term())));
    if (cursor.match(/~|not\b/iy)) return number(combine("^", this.plain(this.term()), constant(-1)));
    const bracket = cursor.match(/[[(]/y);
    if (bracket) {
      this.bracketed ||= bracket === "[";
      const inner = this.sum(0);
      cursor.expect(bracket === "[" ? "]" : ")");
      return inner;
    }
    const register = cursor.accept("%") ? expectRegister(cursor) : this.bareRegisters && acceptRegister(cursor);
    if (register && register.kind === "segment" && cursor.accept(":")) {
      this.segment = register.index;
      return this.term();
    }
    if (register) return { number: constant(0), registers: [{ register, scale: undefined }] };
    const hexadecimal = cursor.match(/\d[\da-f]{0,16}h\b/iy);
    const value = hexadecimal ? constant(BigInt(`0x${hexadecimal.slice(0, -1)}`)) : this.location();
    skipLinkageSuffix(cursor);
    return number(value);
  }

  private location(): Expression {
    if (this.cursor.match(/\$(?![\w.$])/y)) return { kind: "symbol", symbol: this.assembler.here() };
    return this.assembler.term(this.cursor);
  }

  /** Takes a word that qualifies the whole operand. */
  private keyword(): boolean {
    const { cursor } = this;
    const size = cursor.match(SIZE_KEYWORD);
    if (size) this.size = SIZES.get(size.toLowerCase());
    if (size) return cursor.name() !== undefined;
    if (cursor.match(/offset(?![\w.$])/iy)) return (this.isOffset = true);
    return cursor.match(/flat\s*:|short\s(?=\s*[\w.$])/iy) !== undefined;
  }
}
