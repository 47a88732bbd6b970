// Expressions: C's, with registers and physical memory besides, much as in GDB.
import { type Scanner, SyntaxMistake } from "../../check/assertions/scanner.js";
import { parseNumber } from "../../check/assertions/values.js";
import { InputError } from "../../common/errors.js";
import { hex } from "../../common/format.js";
import type { RegisterInfo } from "../../machines/cpu-view.js";
import type { SourceFrame } from "./frames.js";
import { inMemory } from "./memory.js";
import {
  addressOf,
  cast,
  combine,
  dereference,
  elementOf,
  integerOfSize,
  memberOf,
  numberOf,
  pointerBytes,
  repeated,
  type Result,
} from "./operators.js";
import { findRegister } from "./registers.js";
import type { Scope, Visible } from "./scope.js";
import { readType } from "./type-names.js";
import type { CType } from "./types.js";
import { type MemoryPlace, Value } from "./value.js";

/** What a whole expression is, if it is only a name. */
export interface BareName {
  /** A symbol: all that it covers. */
  readonly symbol?: MemoryPlace;
  readonly register?: RegisterInfo;
  /** One of the user's own, with its `$`. */
  readonly variable?: string;
}

export interface Term extends BareName {
  /** Whether DWARF gives the name a type. */
  readonly isTyped?: boolean;
  evaluate(frame: () => SourceFrame): Result;
}

const DEEPEST = 200;
const OPERATOR = /<<|>>|[<>=!]=|&&|\|\||[-+*/%&^|<>@]/y;
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "@", "+ -", "* / %"].map((row) =>
  row.split(" "),
);
/** A symbol may have dots, as `copy.part.0` has. */
const [SYMBOL, IDENTIFIER] = [/[A-Za-z_.$][\w$]*(?:(?:\.|::)[\w$]+)*/y, /[A-Za-z_.$][\w$]*(?:::[\w$]+)*/y];

export class Parser {
  private depth = 0;

  /** Each name must mean something in one of the `places`. It is looked up again in the frame of each evaluation. */
  constructor(
    private readonly scanner: Scanner,
    private readonly scope: Scope,
    private readonly places: readonly Visible[],
  ) {}

  expression(): Term {
    const test = this.binary(0);
    if (!this.scanner.accept("?")) return test;
    const [first, second] = [this.enclosed(":"), this.nested(() => this.expression())];
    return { evaluate: (frame) => (numberOf(test.evaluate(frame)) !== 0n ? first : second).evaluate(frame) };
  }

  /** Reads a type's name if one comes next. */
  type(): CType | undefined {
    const { scope, places } = this;
    const named = (name: string): CType | undefined => places.map((each) => scope.typeNamed(name, each)).find(Boolean);
    return readType(this.scanner, named, pointerBytes(scope.emulator));
  }

  private binary(level: number): Term {
    const { scanner } = this;
    const { emulator } = this.scope;
    let result = this.unary();
    for (const outer = this.depth; ; this.deepen()) {
      const { position } = scanner;
      const operator = scanner.match(OPERATOR) ?? "";
      const own = LEVELS.findIndex((row) => row.includes(operator));
      if (own < level) {
        [scanner.position, this.depth] = [position, outer];
        return result;
      }
      const [left, right] = [result, this.binary(own + 1)];
      const evaluate: Term["evaluate"] = (frame) => {
        const holds = (term: Term): boolean => numberOf(term.evaluate(frame)) !== 0n;
        if (operator === "&&") return BigInt(holds(left) && holds(right));
        if (operator === "||") return BigInt(holds(left) || holds(right));
        if (operator === "@") return repeated(emulator, left.evaluate(frame), numberOf(right.evaluate(frame)));
        return combine(emulator, operator, left.evaluate(frame), right.evaluate(frame));
      };
      result = { evaluate };
    }
  }

  private deepen(): void {
    if (++this.depth > DEEPEST) throw new InputError(`the expression nests more than ${DEEPEST} deep`);
  }

  private nested(read: () => Term): Term {
    const outer = this.depth;
    this.deepen();
    const result = read();
    this.depth = outer;
    return result;
  }

  private unary(): Term {
    return this.nested(() => this.prefixed());
  }

  private prefixed(): Term {
    const { scanner } = this;
    const { emulator } = this.scope;
    if (scanner.accept("sizeof")) return this.sizeOf();
    const type = this.typeInBrackets();
    const sign = type ? "" : scanner.match(/[-~!*&]/y);
    if (sign === undefined) return this.postfixed();
    const operand = this.unary();
    if (type) return applied(operand, (result) => cast(emulator, type, result));
    if (sign === "*") return applied(operand, (result) => dereference(emulator, result));
    if (sign === "-") return applied(operand, (result) => -numberOf(result));
    if (sign === "~") return applied(operand, (result) => ~numberOf(result));
    if (sign === "!") return applied(operand, (result) => BigInt(numberOf(result) === 0n));
    // With no DWARF, a symbol's address is a number, and adding to it counts bytes.
    return operand.symbol && !operand.isTyped
      ? { evaluate: () => operand.symbol?.address ?? 0n }
      : applied(operand, (result) => addressOf(emulator, result));
  }

  private typeInBrackets(): CType | undefined {
    const { scanner } = this;
    const { position } = scanner;
    const type = scanner.accept("(") ? this.type() : undefined;
    if (type && scanner.accept(")")) return type;
    scanner.position = position;
    return undefined;
  }

  private sizeOf(): Term {
    const type = this.typeInBrackets();
    if (type) return { evaluate: () => BigInt(type.size) };
    const operand = this.unary();
    const untyped = operand.symbol?.size ?? pointerBytes(this.scope.emulator);
    return applied(operand, (result) => BigInt(typeof result === "bigint" ? untyped : result.type.size));
  }

  private postfixed(): Term {
    const { scanner } = this;
    const { emulator } = this.scope;
    let result = this.primary();
    for (let mark; (mark = scanner.match(/->|\.|\[/y)); this.deepen()) {
      const outer = result;
      if (mark === "[") {
        const index = this.enclosed("]");
        result = { evaluate: (frame) => elementOf(emulator, outer.evaluate(frame), numberOf(index.evaluate(frame))) };
      } else {
        const name = scanner.require(/\w+/y, "a member's name");
        result = applied(outer, (value) => memberOf(emulator, value, name));
      }
    }
    return result;
  }

  private primary(): Term {
    const { scanner } = this;
    const { emulator } = this.scope;
    const { position } = scanner;
    if (scanner.accept("(")) return this.enclosed(")");
    const literal = scanner.match(/\d\w*|'[^']'/y);
    if (literal) {
      const number =
        literal[0] === "'" ? BigInt(literal.charCodeAt(1)) : parseNumber(literal.replace(/u?l{0,2}$/i, ""));
      if (number === undefined) throw new SyntaxMistake(`${literal.slice(0, 40)} is not a number`, position);
      return { evaluate: () => number };
    }
    const access = scanner.match(/[up](?:8|16|32|64)\[/y);
    if (access) {
      const type = integerOfSize(parseInt(access.slice(1)) / 8);
      return applied(this.enclosed("]"), (address) => {
        return new Value(type, inMemory(emulator, BigInt.asUintN(64, numberOf(address)), access[0] === "p"));
      });
    }
    const call = scanner.match(/(?:pa|entry)\(/y);
    return call ? this.translated(this.enclosed(")"), call === "entry(") : this.named();
  }

  private enclosed(closer: string): Term {
    const inner = this.nested(() => this.expression());
    this.scanner.expect(closer);
    return inner;
  }

  private translated(operand: Term, wantsEntry: boolean): Term {
    const evaluate: Term["evaluate"] = (frame) => {
      const { va, pa, steps } = this.scope.emulator.walk(addressIn(operand, frame));
      const result = wantsEntry ? steps.at(-1)?.address : pa;
      if (result !== undefined) return result;
      throw new InputError(`${wantsEntry ? "no table serves" : "nothing is mapped at"} VA ${hex(va, 8)}`);
    };
    return { evaluate };
  }

  /** Quotes go around a name with other marks in it, such as `'max<int>'`. */
  private readName(): string {
    const { scanner } = this;
    const quoted = scanner.match(/'[^']+'/y);
    if (quoted) return quoted.slice(1, -1);
    const prefix = scanner.match(/%(?=[a-z])/y) === undefined ? "" : "$";
    const { position } = scanner;
    const whole = scanner.require(SYMBOL, "a value");
    if (!whole.includes(".") || this.scope.emulator.names.symbolNamed(whole)) return prefix + whole;
    scanner.position = position;
    return prefix + scanner.require(IDENTIFIER, "a value");
  }

  private named(): Term {
    const { scope, places } = this;
    const name = this.readName();
    const first = places.map((each) => scope.meaningOf(name, each)).find(Boolean);
    if (!first) throw scope.unknown(name, places[0]);
    const evaluate: Term["evaluate"] = (frame) => {
      if (first.isRegister || name.startsWith("$")) return first.evaluate(frame);
      const { activation, scopes } = frame();
      const visible = { debug: activation.debug, scopes };
      const meaning = scope.meaningOf(name, visible);
      if (!meaning) throw scope.unknown(name, visible);
      return meaning.evaluate(frame);
    };
    const register = first.isRegister ? findRegister(scope.emulator.board, name.replace(/^\$/, "")) : undefined;
    const isOwn = name.startsWith("$") && !register && !first.symbol && name !== "$instructions";
    return { evaluate, symbol: first.symbol, isTyped: first.isTyped, register, variable: isOwn ? name : undefined };
  }
}

function applied(operand: Term, apply: (result: Result) => Result): Term {
  return { evaluate: (frame) => apply(operand.evaluate(frame)) };
}

/** Where a command wants an address, a global's name alone stands for its address, and so does any structure. */
export function addressIn(term: Term, frame: () => SourceFrame): bigint {
  if (term.symbol && !term.isTyped) return term.symbol.address;
  const result = term.evaluate(frame);
  const place = typeof result !== "bigint" && (term.symbol || !result.isScalar) ? result.place : undefined;
  return BigInt.asUintN(64, place?.address ?? numberOf(result));
}
