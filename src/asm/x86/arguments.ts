/** Operands as the source gives them, in either syntax, before a row is chosen. */
import {
  ADDRESSES_16,
  type CodeSize,
  NONE,
  RDX,
  type RegisterOperand,
  RIP,
  RSP,
  type SpecialRegisterOperand,
} from "../../encoding/x86/instruction.js";
import { registerName } from "../../encoding/x86/register-names.js";
import type { Cursor } from "../cursor.js";
import { SourceError } from "../diagnostics.js";
import { constant, type Expression } from "../expression.js";

export type Register = RegisterOperand | SpecialRegisterOperand;

/** An expression, its value if that is known already, and its place in the statement. */
export interface Quantity {
  readonly expression: Expression;
  readonly known: bigint | undefined;
  readonly position: number;
}

export interface Address {
  readonly base: number;
  readonly index: number;
  readonly scale: number;
  /** Undefined if no register shows it. */
  readonly addressSize: CodeSize | undefined;
}

export interface MemoryArgument extends Address {
  readonly kind: "memory";
  /** In bits, if the source states it. */
  readonly size: number | undefined;
  /** An override, or NONE. */
  readonly segment: number;
  readonly displacement: Quantity;
}

export type Argument =
  | Register
  | MemoryArgument
  | { readonly kind: "immediate" | "target"; readonly value: Quantity; readonly size?: number }
  | { readonly kind: "far"; readonly selector: Quantity; readonly offset: Quantity };

/** An operand that the source implies. */
export function immediate(value: number): Argument {
  return { kind: "immediate", value: { expression: constant(value), known: BigInt(value), position: 0 } };
}

let registers: Map<string, Register> | undefined;

function nameRegisters(): Map<string, Register> {
  const named = new Map<string, Register>();
  const add = (register: Register): unknown => named.set(registerName(register), register);
  for (let index = 0; index < 16; index++) {
    for (const size of [8, 16, 32, 64]) add({ kind: "register", size, index, high: false });
    if (index < 4) add({ kind: "register", size: 8, index, high: true });
    if (index < 6) add({ kind: "segment", size: 16, index });
    if (index < 8) add({ kind: "mmx", size: 64, index });
    if (index < 8) named.set(`db${index}`, { kind: "debug", size: 0, index });
    if (index < 8) add({ kind: "debug", size: 0, index });
    add({ kind: "control", size: 0, index });
    add({ kind: "xmm", size: 128, index });
  }
  for (const size of [32, 64]) add({ kind: "register", size, index: RIP, high: false });
  return named.set("st", { kind: "x87", size: 80, index: 0 });
}

/** Takes a register's name, without any `%`, if there is one. */
export function acceptRegister(cursor: Cursor): Register | undefined {
  const start = cursor.position;
  const register = (registers ??= nameRegisters()).get(cursor.name()?.toLowerCase() ?? "");
  if (!register) cursor.position = start;
  if (register?.kind !== "x87") return register;
  const depth = cursor.match(/\(\s*[0-7]\s*\)/y);
  return depth ? { ...register, index: Number(depth.slice(1, -1)) } : register;
}

/** Takes the name of a register, after its `%`. */
export function expectRegister(cursor: Cursor): Register {
  const register = acceptRegister(cursor);
  if (register) return register;
  throw cursor.match(/(?=[yz]mm\d)/iy) === undefined
    ? cursor.expected("a register")
    : cursor.error("the assembler has no AVX instructions");
}

/** Checks that an address can be made of these registers. */
export function addressOf(
  base: Register | undefined,
  index: Register | undefined,
  scale: number,
  position: number,
): Address {
  const fail = (message: string): SourceError => new SourceError(message, position);
  for (const register of [base, index]) {
    if (register && (register.kind !== "register" || register.size === 8)) {
      throw fail(`${registerName(register)} cannot be part of an address`);
    }
  }
  if (![1, 2, 4, 8].includes(scale)) throw fail(`the scale must be 1, 2, 4 or 8, not ${scale}`);
  if (base && index && base.size !== index.size) throw fail("the base and the index differ in size");
  if (index?.index === RSP || index?.index === RIP) throw fail(`${registerName(index)} cannot be an index`);
  if (index && base?.index === RIP) throw fail(`an address based on ${registerName(base)} cannot have an index`);
  const addressSize = (base ?? index)?.size as CodeSize | undefined;
  const address = { base: base?.index ?? NONE, index: index?.index ?? NONE, scale: index ? scale : 1, addressSize };
  if (addressSize === 16 && !isPort(address) && (scale !== 1 || address16Number(address) < 0)) {
    throw fail("a 16-bit address has bx or bp, or si or di, or one of each, and no scale");
  }
  return address;
}

/** AT&T syntax writes the port in DX as `(%dx)`. */
export function isPort({ base, index, addressSize }: Address): boolean {
  return base === RDX && index === NONE && addressSize === 16;
}

/** The `r/m` field of a 16-bit address, or -1. */
export function address16Number({ base, index }: Address): number {
  return ADDRESSES_16.findIndex((pair) => pair[0] === base && pair[1] === index);
}

/** In a linked image a call through the procedure linkage table is a direct one. */
export function skipLinkageSuffix(cursor: Cursor): void {
  cursor.match(/@plt\b/iy);
  if (cursor.peek() === "@") throw cursor.error("there is no dynamic linking, so @PLT is the only relocation suffix");
}
