// The values and ranges of assertions and test files. Each is read once, into a function of the machine's state.
import { fitted } from "../../common/bytes.js";
import { InputError } from "../../common/errors.js";
import type { Finding } from "../../common/findings.js";
import { hex } from "../../common/format.js";
import { parseInteger } from "../../common/options.js";
import { didYouMean } from "../../common/suggest.js";
import { dottedPath, type Lvalue, type Path, readPath } from "./paths.js";
import { type Range, rangeAt } from "./ranges.js";
import { readVirtual } from "./relations.js";
import { type Scanner, SyntaxMistake } from "./scanner.js";
import type { Space } from "./space.js";

/** Physical addresses, and what answers there. */
export interface Backing extends Range {
  readonly kind: "ram" | "rom" | "device" | "none";
  readonly name: string;
}

/** Addresses that a TLB could get wrong, and the cause for the first. */
export interface Inconsistency {
  readonly ranges: readonly Range[];
  readonly cause: Finding | undefined;
  /** Absent for the current space. */
  readonly other?: { readonly name: string; readonly root: bigint; readonly tag: string };
}

/** A machine at one moment. A name that it does not know is an `InputError`. */
export interface Scope {
  readonly addressBits: number;
  /** A constant, a register, a symbol or an enumerator. */
  value(name: string): bigint;
  /** In bits. Undefined unless the name is a register's or a member's. */
  widthOf(name: string): number | undefined;
  /** A symbol's own value, which has the Thumb bit. */
  pointer(name: string): bigint;
  /** Of a symbol, or of a C type. */
  sizeOf(name: string): bigint;
  lvalue(path: Path): Lvalue;
  offsetOf(type: string, path: Path): bigint;
  /** The size of the variable whose address a name stands for. Undefined for any other name. */
  variableSize(name: string): number | undefined;
  /** Tells the test's author of a likely mistake that is no failure. */
  hint(text: string): void;
  /** The current address space, or the one with this root. */
  space(root?: bigint): Space;
  /** The addresses that a TLB could get wrong. */
  inconsistent(): readonly Range[];
  /** The same within a range, for every declared space. */
  inconsistencies(within: Range): Inconsistency[];
  /** In words, the instruction that made such an address so, if it is known. */
  staleCause(va: bigint): string | undefined;
  /** The current privilege: `kernel`, `user` or a card's package. */
  mode(): string;
  backing(physical: Range): Backing[];
  /** The machine just before the last run or call. */
  before(): Scope;
}

export interface Value {
  (scope: Scope): bigint;
  /** Set if it is a name and nothing more. */
  readonly word?: string;
  /** Set if it names a part of a C variable. */
  readonly lvalue?: (scope: Scope) => Lvalue;
  /** Its width, if it has one. */
  readonly bits?: (scope: Scope) => number | undefined;
}

export const NAME = /[A-Za-z_.$][\w$]*(?:\.[\w$]+)*/y;
/** What only a C type can be. */
const C_TYPE =
  /(?:(?:struct|union|enum|class|unsigned|signed|long|short|const|volatile)\s+\w[\w\s*]*|\w+\s*\*[\s*]*)(?=\))/y;
const TYPE = /u(?:8|16|32|64)\b/y;
const OPERATOR = /<<|>>|-(?!>)|[+*/%&^|]/y;
const PRECEDENCE: Readonly<Record<string, number>> = { "|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, "+": 5, "-": 5 };
const PRODUCT = 6;
const DEEPEST = 200;

function calculate(operator: string, left: bigint, right: bigint): bigint {
  if ((operator === "/" || operator === "%") && right === 0n) throw new InputError("division by zero");
  if ((operator === "<<" || operator === ">>") && (right < 0n || right > 64n)) {
    throw new InputError(`a shift must be by 0 to 64 bits, not ${right}`);
  }
  // prettier-ignore
  switch (operator) {
    case "|": return left | right;
    case "^": return left ^ right;
    case "&": return left & right;
    case "<<": return left << right;
    case ">>": return left >> right;
    case "+": return left + right;
    case "-": return left - right;
    case "*": return left * right;
    case "/": return left / right;
    default: return left % right;
  }
}

/** A number with perhaps a unit: `4K`. */
export function parseNumber(text: string): bigint | undefined {
  const unit = "KMGT".indexOf(text.slice(-1).toUpperCase()) + 1;
  const number = parseInteger(unit ? text.slice(0, -1) : text);
  return number === undefined ? undefined : number << BigInt(10 * unit);
}

/** Outside brackets `*` separates assertions, so only there can it multiply. */
export function readValue(scanner: Scanner): Value {
  return binary(scanner, 0, 0, false);
}

/** Checks a value, and gives it back as it was written. */
export function readValueText(scanner: Scanner): string {
  const { position } = scanner;
  readValue(scanner);
  return scanner.since(position);
}

export function readAddress(scanner: Scanner): Value {
  const value = readValue(scanner);
  return Object.assign((scope: Scope) => fitted(value(scope), scope.addressBits), { word: value.word });
}

/** A type's size in bytes. */
export function readType(scanner: Scanner): number {
  return Number(scanner.require(TYPE, "u8, u16, u32 or u64").slice(1)) / 8;
}

export function seesType(scanner: Scanner): boolean {
  return scanner.sees(TYPE);
}

/** Physical addresses may be wider than virtual ones. */
export function checkedRange(start: bigint, length: bigint, bits: number): Range {
  const range = rangeAt(fitted(start, bits), length);
  if (length <= 0n) throw new InputError(`the range from ${hex(range.start, 8)} is empty`);
  if (range.end > 1n << BigInt(bits)) throw new InputError(`the range from ${hex(range.start, 8)} wraps around`);
  return range;
}

export type RangeValue = (scope: Scope, bits?: number) => Range;

/** `START..+LENGTH`, `START..END` or a symbol with a size. The start may have been read already. */
export function readRange(scanner: Scanner, start = readValue(scanner)): RangeValue {
  const { word, lvalue } = start;
  let length: Value;
  if (scanner.accept("..+")) length = readValue(scanner);
  else if (scanner.accept("..")) {
    const end = readValue(scanner);
    length = (scope) => end(scope) - start(scope);
  } else if (lvalue) {
    return (scope, bits = scope.addressBits) => checkedRange(lvalue(scope).address, BigInt(lvalue(scope).size), bits);
  } else if (word) length = (scope) => scope.sizeOf(word);
  else throw scanner.expected('"..+" and a length');
  return (scope, bits = scope.addressBits) => checkedRange(start(scope), length(scope), bits);
}

/** One or more, with spaces or commas between them. */
export function readRanges(scanner: Scanner): RangeValue[] {
  const ranges = [readRange(scanner)];
  while (scanner.accept(",") || scanner.sees(/(?!in\b)[\w(.$]/y)) ranges.push(readRange(scanner));
  return ranges;
}

function binary(scanner: Scanner, above: number, outerDepth: number, inBrackets: boolean): Value {
  let value = unary(scanner, outerDepth + 1);
  for (let depth = outerDepth + 1; ; depth++) {
    const { position } = scanner;
    const operator = scanner.match(OPERATOR);
    const precedence = operator === undefined ? 0 : (PRECEDENCE[operator] ?? (inBrackets ? PRODUCT : 0));
    if (operator === undefined || precedence <= above) {
      scanner.position = position;
      return value;
    }
    const [left, right] = [value, binary(scanner, precedence, depth, inBrackets)];
    value = (scope) => calculate(operator, left(scope), right(scope));
  }
}

const FUNCTIONS: Readonly<Record<string, (operand: Value, scanner: Scanner) => Value>> = {
  old: (operand) => Object.assign((scope: Scope) => operand(scope.before()), { bits: operand.bits }),
  pa: (operand) => (scope) => {
    const va = fitted(operand(scope), scope.addressBits);
    return scope.space().lookUp(va).pa ?? refuse(`pa(): VA ${hex(va, 8)} is not mapped`);
  },
  entry: (operand) => (scope) => {
    const va = fitted(operand(scope), scope.addressBits);
    return scope.space().lookUp(va).trace.at(-1)?.start ?? refuse(`entry(): no table serves VA ${hex(va, 8)}`);
  },
  sizeof: ({ word, lvalue }, scanner) => {
    if (lvalue) return (scope) => BigInt(lvalue(scope).size);
    if (!word) throw new SyntaxMistake("sizeof takes a symbol, a member or a type", scanner.position);
    return (scope) => scope.sizeOf(word);
  },
};

function refuse(message: string): never {
  throw new InputError(message);
}

function unary(scanner: Scanner, depth: number): Value {
  const { position } = scanner;
  if (depth > DEEPEST) throw new SyntaxMistake(`the value nests more than ${DEEPEST} deep`, position);
  const inner = (closer: string): Value => {
    const value = binary(scanner, 0, depth, true);
    scanner.expect(closer);
    return value;
  };
  const sign = scanner.match(/[-~]/y);
  if (sign) {
    const operand = unary(scanner, depth + 1);
    return (scope) => (sign === "-" ? -operand(scope) : ~operand(scope));
  }
  if (scanner.accept("(")) return inner(")");
  if (scanner.accept("&")) {
    const symbol = scanner.require(NAME, "a symbol");
    const path = readPath(scanner, symbol, () => inner("]"));
    return (scope) => (path ? scope.lvalue(path(scope)).address : scope.pointer(symbol));
  }
  const literal = scanner.match(/\d\w*|'[^']'/y);
  if (literal) {
    const number = literal[0] === "'" ? BigInt(literal.charCodeAt(1)) : parseNumber(literal);
    if (number === undefined) throw new SyntaxMistake(`${literal.slice(0, 40)} is not a number`, position);
    return () => number;
  }
  if (scanner.sees(/u(?:8|16|32|64)\s*\[/y)) {
    const size = readType(scanner);
    scanner.expect("[");
    const address = inner("]");
    const load = (scope: Scope): bigint => {
      const range = checkedRange(address(scope), BigInt(size), scope.addressBits);
      return readVirtual(scope.space(), range) ?? refuse(`VA ${hex(range.start, 8)} is not mapped, so it has no value`);
    };
    return Object.assign(load, { bits: () => 8 * size });
  }
  const isCall = scanner.sees(/[a-z]+\(/y);
  // AT&T syntax puts this before a register.
  scanner.match(/%(?=[a-z])/iy);
  const word = scanner.require(NAME, "a value");
  if (isCall && word === "offsetof") {
    scanner.expect("(");
    const type = scanner.require(/\w[\w\s]*/y, "a type").trim();
    scanner.expect(",");
    const member = scanner.require(NAME, "a member");
    const path = readPath(scanner, member, () => inner("]"));
    scanner.expect(")");
    return (scope) => scope.offsetOf(type, path?.(scope) ?? dottedPath(member));
  }
  if (isCall) {
    if (!Object.hasOwn(FUNCTIONS, word)) {
      throw new SyntaxMistake(
        `there is no function ${word}${didYouMean(word, [...Object.keys(FUNCTIONS), "offsetof"])}`,
        position,
      );
    }
    scanner.expect("(");
    const type = word === "sizeof" ? scanner.match(C_TYPE) : undefined;
    if (type === undefined) return FUNCTIONS[word](inner(")"), scanner);
    scanner.expect(")");
    return (scope) => scope.sizeOf(type.trim());
  }
  const path = readPath(scanner, word, () => inner("]"));
  if (path) {
    const lvalue = (scope: Scope): Lvalue => scope.lvalue(path(scope));
    return Object.assign((scope: Scope) => lvalue(scope).read(), {
      lvalue,
      bits: (scope: Scope) => lvalue(scope).bits,
    });
  }
  return Object.assign((scope: Scope) => scope.value(word), { word, bits: (scope: Scope) => scope.widthOf(word) });
}
