// The debugger's expressions: C's operators on whole numbers, with registers, symbols and memory as in GDB.
import { parseAll, type Scanner, SyntaxMistake } from "../../check/assertions/scanner.js";
import { NAME, parseNumber } from "../../check/assertions/values.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import { didYouMean } from "../../common/suggest.js";
import type { Emulator } from "../../library/emulator.js";
import { peekValue, whyUnreadable, wordBytes } from "./machine.js";
import { findRegister } from "./registers.js";

export interface MemoryPlace {
  readonly address: bigint;
  readonly size: number;
  readonly physical: boolean;
}

export interface Expression {
  value(): bigint;
  /** Where the value is kept, if it can be assigned to. */
  readonly place?: () => MemoryPlace;
  readonly register?: { readonly name: string; readonly bits: number };
  readonly variable?: string;
  /** For a symbol alone: all that it names. */
  readonly symbol?: MemoryPlace;
}

export interface Scope {
  readonly emulator: Emulator;
  /** The user's own, by their names with the `$`. */
  readonly variables: Map<string, bigint>;
}

const DEEPEST = 200;
const OPERATOR = /<<|>>|[<>=!]=|&&|\|\||[-+*/%&^|<>]/y;
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].map((row) => row.split(" "));
const POINTER_CAST =
  /\(\s*(?:unsigned\s+)?(char|short|int|unsigned|long(?:\s+long)?|u(?:int)?(?:8|16|32|64)(?:_t)?)\s*\*\s*\)/y;

function calculate(operator: string, left: bigint, right: bigint): bigint {
  if ("/%".includes(operator) && right === 0n) throw new InputError("division by zero");
  if ((operator === "<<" || operator === ">>") && (right < 0n || right > 64n)) {
    throw new InputError(`a shift must be by 0 to 64 bits, not ${right}`);
  }
  // A word that holds all ones equals -1.
  const bits = left >> 32n > 0n || right >> 32n > 0n ? 64 : 32;
  const isEqual = left < 0n || right < 0n ? BigInt.asUintN(bits, left - right) === 0n : left === right;
  // prettier-ignore
  switch (operator) {
    case "|": return left | right;
    case "^": return left ^ right;
    case "&": return left & right;
    case "==": return BigInt(isEqual);
    case "!=": return BigInt(!isEqual);
    case "<": return BigInt(left < right);
    case "<=": return BigInt(left <= right);
    case ">": return BigInt(left > right);
    case ">=": return BigInt(left >= right);
    case "<<": return BigInt.asUintN(64, left << right);
    case ">>": return left >> right;
    case "+": return left + right;
    case "-": return left - right;
    case "*": return (left * right) % (1n << 64n);
    case "/": return left / right;
    default: return left % right;
  }
}

class Parser {
  private depth = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly scope: Scope,
  ) {}

  binary(level = 0): Expression {
    const { scanner } = this;
    let result = this.unary();
    for (const outer = this.depth; ; this.deepen()) {
      const { position } = scanner;
      const operator = scanner.match(OPERATOR) ?? "";
      const own = LEVELS.findIndex((row) => row.includes(operator));
      if (own < level) {
        [scanner.position, this.depth] = [position, outer];
        return result;
      }
      const [left, right] = [result.value, this.binary(own + 1).value];
      if (operator === "&&") result = { value: () => BigInt(left() !== 0n && right() !== 0n) };
      else if (operator === "||") result = { value: () => BigInt(left() !== 0n || right() !== 0n) };
      else result = { value: () => calculate(operator, left(), right()) };
    }
  }

  private get wordBytes(): number {
    return wordBytes(this.scope.emulator.board);
  }

  private deepen(): void {
    if (++this.depth > DEEPEST) throw new InputError(`the expression nests more than ${DEEPEST} deep`);
  }

  private unary(): Expression {
    this.deepen();
    const result = this.prefixed();
    this.depth--;
    return result;
  }

  private prefixed(): Expression {
    const { scanner } = this;
    const sign = scanner.match(/[-~!*&]/y);
    if (sign === undefined) return this.primary();
    const type = sign === "*" ? scanner.match(POINTER_CAST) : undefined;
    const operand = this.unary();
    if (sign === "*") return this.memory(operand.value, () => this.sizeOf(type));
    if (sign === "-") return { value: () => -operand.value() };
    if (sign === "~") return { value: () => ~operand.value() };
    if (sign === "!") return { value: () => BigInt(operand.value() === 0n) };
    if (!operand.symbol && !operand.place) throw new InputError("& takes a symbol or a place in memory");
    return { value: () => (operand.symbol ?? operand.place?.())?.address ?? 0n };
  }

  private sizeOf(type = ""): number {
    if (/char|8/.test(type)) return 1;
    if (/short|16/.test(type)) return 2;
    if (/64|long\s+long/.test(type)) return 8;
    return type === "" || type.includes("long") ? this.wordBytes : 4;
  }

  private primary(): Expression {
    const { scanner } = this;
    const { position } = scanner;
    if (scanner.accept("(")) return this.enclosed(")");
    const literal = scanner.match(/\d\w*|'[^']'/y);
    if (literal) {
      const number = literal[0] === "'" ? BigInt(literal.charCodeAt(1)) : parseNumber(literal);
      if (number === undefined) throw new SyntaxMistake(`${literal.slice(0, 40)} is not a number`, position);
      return { value: () => number };
    }
    const access = scanner.match(/[up](?:8|16|32|64)\[/y);
    if (access) return this.memory(this.enclosed("]").value, () => parseInt(access.slice(1)) / 8, access[0] === "p");
    const call = scanner.match(/(?:pa|entry)\(/y);
    if (call) return this.translated(this.enclosed(")"), call === "entry(");
    const isRegister = scanner.match(/%(?=[a-z])/y) !== undefined;
    return this.named((isRegister ? "$" : "") + scanner.require(NAME, "a value"));
  }

  private enclosed(closer: string): Expression {
    const inner = this.binary();
    this.scanner.expect(closer);
    return inner;
  }

  private translated(operand: Expression, wantsEntry: boolean): Expression {
    const value = (): bigint => {
      const { va, pa, steps } = this.scope.emulator.walk(addressOf(operand));
      const result = wantsEntry ? steps.at(-1)?.address : pa;
      if (result === undefined)
        throw new InputError(`${wantsEntry ? "no table serves" : "nothing is mapped at"} VA ${hex(va, 8)}`);
      return result;
    };
    return { value };
  }

  private memory(address: () => bigint, size: () => number, physical = false): Expression {
    const { board } = this.scope.emulator;
    const place = (): MemoryPlace => ({ address: BigInt.asUintN(64, address()), size: size(), physical });
    const value = (): bigint => {
      const { address, size } = place();
      const found = peekValue(board, address, size, physical);
      if (found !== undefined) return found;
      const isFirst = peekValue(board, address, 1, physical) === undefined;
      throw new InputError(whyUnreadable(board, isFirst ? address : address + BigInt(size - 1), physical));
    };
    return { value, place };
  }

  /** A symbol hides a register of the same name, which `$` still reaches. */
  private named(word: string): Expression {
    const { emulator, variables } = this.scope;
    const { names, board } = emulator;
    const address = names.addressOf(word);
    if (address !== undefined) {
      const { kind, size = 0 } = names.symbolNamed(word) ?? {};
      const symbol = { address, size, physical: false };
      const isVariable = kind === "object" && [1, 2, 4, 8].includes(size);
      return {
        ...(isVariable
          ? this.memory(
              () => address,
              () => size,
            )
          : { value: () => address }),
        symbol,
      };
    }
    const register = findRegister(board, word.replace(/^\$/, ""));
    if (register) return { register, value: () => board.cpu.readRegister(register.name) };
    if (word === "$instructions") return { value: () => BigInt(emulator.instructions) };
    const known = emulator.registers.map(({ name }) => name);
    if (!word.startsWith("$")) {
      throw new InputError(`there is no symbol or register "${word}"${didYouMean(word, [...known, ...names.list()])}`);
    }
    const value = (): bigint => {
      const found = variables.get(word);
      if (found !== undefined) return found;
      throw new InputError(`there is no register or variable ${word}${didYouMean(word.slice(1), known)}`);
    };
    return { value, variable: word };
  }
}

export function readExpression(scanner: Scanner, scope: Scope): Expression {
  return new Parser(scanner, scope).binary();
}

export function parseExpression(text: string, scope: Scope): Expression {
  return parseAll(text, (scanner) => readExpression(scanner, scope));
}

/** Where a command wants an address, a variable's name alone stands for its address. */
export function addressOf(expression: Expression): bigint {
  return BigInt.asUintN(64, expression.symbol?.address ?? expression.value());
}
