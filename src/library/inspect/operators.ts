// C's operators. Arithmetic is on whole numbers of any size, and only a pointer keeps its type through it.
import { InputError } from "../../common/errors.js";
import type { Emulator } from "../emulator.js";
import { inMemory } from "./memory.js";
import { arrayOf, type CType, integerType, pointerTo } from "./types.js";
import { constantValue, Value } from "./value.js";

/** A number has no type unless it comes from something that has one. */
export type Result = bigint | Value;

export function numberOf(result: Result): bigint {
  return typeof result === "bigint" ? result : result.toBigInt();
}

export function integerOfSize(bytes: number): CType {
  return integerType(`uint${8 * bytes}_t`, bytes, false);
}

export function pointerBytes(emulator: Emulator): number {
  const { board } = emulator;
  return Math.max(4, board.cpu.code.convention(board.engine.mode).pointerBytes);
}

/** What a pointer points at, or an array's element. */
function targetOf(result: Result): CType | undefined {
  return typeof result !== "bigint" && /pointer|array/.test(result.type.kind) ? result.type.shape.target : undefined;
}

function pointer(emulator: Emulator, target: CType, address: bigint): Value {
  // 32-bit start-up code may look at the variables of a 64-bit kernel.
  return constantValue(
    pointerTo(() => target, address >> 32n > 0n ? 8 : pointerBytes(emulator)),
    address,
  );
}

/** A number, or a pointer to nothing in particular, points at a word. */
export function dereference(emulator: Emulator, result: Result): Value {
  if (typeof result !== "bigint" && result.type.kind === "array") return result.element(0);
  const target = targetOf(result);
  const type = target && target.kind !== "void" ? target : integerOfSize(pointerBytes(emulator));
  return new Value(type, inMemory(emulator, BigInt.asUintN(64, numberOf(result))));
}

export function addressOf(emulator: Emulator, result: Result): Value {
  const place = typeof result === "bigint" ? undefined : result.place;
  if (typeof result === "bigint" || !place) throw new InputError("& takes a symbol or a place in memory");
  return pointer(emulator, result.type, place.address);
}

/** As in GDB, `.` and `->` both follow a pointer. */
export function memberOf(emulator: Emulator, result: Result, name: string): Value {
  if (typeof result === "bigint")
    throw new InputError(`a number has no member "${name}": cast it, as in (struct page *)ADDRESS`);
  return (targetOf(result) ? dereference(emulator, result) : result).member(name);
}

export function elementOf(emulator: Emulator, result: Result, index: bigint): Value {
  if (!targetOf(result)) throw new InputError("only an array or a pointer can be indexed");
  const isArray = typeof result !== "bigint" && result.type.kind === "array";
  return isArray ? result.element(Number(index)) : dereference(emulator, combine(emulator, "+", result, index));
}

/** GDB's `@`: so many objects from this one on. */
export function repeated(emulator: Emulator, result: Result, count: bigint): Value {
  const place = typeof result === "bigint" ? undefined : result.place;
  if (typeof result === "bigint" || !place || count <= 0n || count >> 32n)
    throw new InputError("@ takes a place in memory and a count");
  return new Value(arrayOf(result.type, Number(count)), inMemory(emulator, place.address, place.physical));
}

/** A cast to a structure looks at the same memory in another way. */
export function cast(emulator: Emulator, type: CType, result: Result): Value {
  const converted = constantValue(type, 0n);
  if (converted.isScalar && type.kind !== "float") {
    return constantValue(type, type.kind === "bool" ? BigInt(numberOf(result) !== 0n) : numberOf(result));
  }
  const place = typeof result === "bigint" || type.kind === "float" ? undefined : result.place;
  if (!place) throw new InputError(`this value cannot be cast to ${type.name}`);
  return new Value(type, inMemory(emulator, place.address, place.physical));
}

export function combine(emulator: Emulator, operator: string, left: Result, right: Result): Result {
  const [first, second] = [targetOf(left), targetOf(right)];
  const target = first ?? second;
  if (!target || (operator !== "+" && !(operator === "-" && first)))
    return calculate(operator, numberOf(left), numberOf(right));
  const size = BigInt(target.size || 1);
  if (first && second) return calculate(operator, numberOf(left), numberOf(right)) / (operator === "-" ? size : 1n);
  const address = calculate(operator, numberOf(left) * (first ? 1n : size), numberOf(right) * (first ? size : 1n));
  return pointer(emulator, target, address);
}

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
