import { hex } from "../../common/format.js";
import { advanceIt, decodeArm, decodeThumb, isWideThumb } from "./decode.js";
import { compressArm } from "./constants.js";
import { traps } from "./constraints.js";
import { type Operand, operandValue, type Part } from "./encoding.js";
import { ALWAYS, type Instruction, OUTSIDE_IT, PC, Shift } from "./instruction.js";
import { CONDITION_NAMES, REGISTER_NAMES, SHIFT_NAMES } from "./names.js";
import { formatList } from "./register-lists.js";

export interface DisassemblyOptions {
  readonly thumb: boolean;
  /** ITSTATE, as the previous instruction's `nextIt` gives it. */
  readonly it?: number;
  /** A name for a branch target, such as `main+0x8`. */
  readonly symbolize?: (address: number) => string | undefined;
}

export interface Disassembly {
  /** In UAL, with one space after the mnemonic. An UNDEFINED word is an `.inst` directive. */
  readonly text: string;
  readonly size: 2 | 4;
  /** A 32-bit Thumb instruction has its first halfword on top. */
  readonly word: number;
  /** The address that a direct branch goes to, or that a PC-relative load reads. */
  readonly target?: number;
  readonly nextIt: number;
}

/** Disassembles the instruction at `address`, whose bytes start `code`. Bytes past the end read as 0. */
export function disassembleArm(code: ArrayLike<number>, address: number, options: DisassemblyOptions): Disassembly {
  const [first, second] = [code[0] | (code[1] << 8), code[2] | (code[3] << 8)];
  const thumbWord = isWideThumb(first) ? (first << 16) | second : first;
  return disassembleWord((options.thumb ? thumbWord : (second << 16) | first) >>> 0, address, options);
}

export function disassembleWord(word: number, address: number, options: DisassemblyOptions): Disassembly {
  const { thumb, it = 0 } = options;
  const size = thumb && word >>> 16 === 0 ? 2 : 4;
  const instruction = thumb ? decodeThumb(word) : decodeArm(word);
  if (instruction === undefined || traps(instruction)) {
    const directive = thumb ? (size === 2 ? ".inst.n" : ".inst.w") : ".inst";
    return { text: `${directive} ${hex(word, size * 2)}`, size, word, nextIt: advanceIt(it) };
  }

  const { syntax, operation } = instruction.encoding;
  const target = targetOf(instruction, address);
  const format = (part: Part): string => {
    if (typeof part === "string") return part;
    if (!("kind" in part)) return isLeftOut(part, word) ? "" : part.map(format).join("");
    if (part.kind.syntax !== "label" || target === undefined) return formatOperand(part, word);
    const name = options.symbolize?.(target);
    return name === undefined ? hex(target) : `${hex(target)} <${name}>`;
  };
  const text = `${mnemonicOf(instruction, it)} ${syntax.parts.map(format).join("")}`.trimEnd();
  return { text, size, word, target, nextIt: operation === "it" ? word & 0xff : advanceIt(it) };
}

function isLeftOut(group: readonly Part[], word: number): boolean {
  return group.every((part) => typeof part === "string" || !("kind" in part) || Object.is(operandValue(part, word), 0));
}

function targetOf({ encoding, n, m, imm }: Instruction, address: number): number | undefined {
  const pc = address + (encoding.thumb ? 4 : 8);
  const label = encoding.syntax.operands.find((operand) => operand.kind.syntax === "label");
  if (label) return ((label.kind.aligned ? pc & ~3 : pc) + imm) >>> 0;
  return n === PC && m < 0 && /^v?ldr/.test(encoding.operation) ? ((pc & ~3) + imm) >>> 0 : undefined;
}

function mnemonicOf(instruction: Instruction, it: number): string {
  const { stem, variable, qualifiers } = instruction.encoding.syntax;
  const { cond, setFlags, imm, imm2 } = instruction;
  let letters = variable !== "" && (setFlags === OUTSIDE_IT ? it === 0 : setFlags === 1) ? "s" : "";
  if (variable === "xyz") {
    for (let mask = imm2; (mask & 7) !== 0; mask <<= 1) letters += ((mask >> 3) & 1) === (imm & 1) ? "t" : "e";
  }
  const inBlock = it !== 0 && stem !== "bkpt";
  const condition = inBlock ? (CONDITION_NAMES[it >> 4] ?? "") : cond === ALWAYS ? "" : CONDITION_NAMES[cond];
  return stem + letters + condition + qualifiers;
}

function formatOperand(operand: Operand, word: number): string {
  const { kind } = operand;
  const value = operandValue(operand, word);
  switch (kind.syntax) {
    case "register":
      return REGISTER_NAMES[value];
    case "name":
      return kind.names?.()[value]?.[0] ?? String(value);
    case "braced":
      return `{${value}}`;
    case "float":
      return Number.isInteger(value) ? value.toFixed(1) : String(value);
    case "shift":
      return value >> 8 === Shift.Rrx ? "rrx" : `${SHIFT_NAMES[value >> 8]} #${value & 0xff}`;
    case "list":
      return `{${REGISTER_NAMES.filter((_, register) => (value >> register) & 1).join(", ")}}`;
    case "singles":
    case "doubles":
    case "elements":
      return formatList(kind.syntax === "singles" ? "s" : "d", value);
    case "byteMask":
      return `0x${[7, 6, 5, 4, 3, 2, 1, 0].map((byte) => ((value >> byte) & 1 ? "ff" : "00")).join("")}`;
    default:
      return formatNumber(operand, value, word);
  }
}

function formatNumber({ name, kind, field }: Operand, value: number, word: number): string {
  if (kind.digits !== undefined) return hex(value, kind.digits);
  // A constant with more rotation than it needs is spelt out, since the rotation decides the carry.
  const raw = field.read(word);
  if (name === "const" && compressArm(value) !== raw) return `${raw & 0xff}, ${(raw >> 8) * 2}`;
  return Object.is(value, -0) ? "-0" : String(value);
}
