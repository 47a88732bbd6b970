/** Prints instructions as GNU objdump does, leaving out prefixes that have no effect. */
import { hex } from "../../common/format.js";
import { decode } from "./decode.js";
import { type CodeSize, DS, FS, type Instruction, type MemoryOperand, NONE, type Operand, RIP } from "./instruction.js";
import { generalName, registerName } from "./register-names.js";
import { hasUsualSize, holdsData, movesTableRegister, type OperandForm, operandSizeOf, SEGMENT_NAMES } from "./rows.js";

export type Syntax = "att" | "intel";

export interface Disassembly {
  text: string;
  /** In bytes. Bytes that are no instruction are listed one at a time, as `(bad)`. */
  length: number;
  /** The address that a direct branch or a RIP-relative operand names. */
  target?: bigint;
}

export const ATT_SUFFIXES: Readonly<Record<number, string>> = { 8: "b", 16: "w", 32: "l", 64: "q" };
const INTEL_SUFFIXES: Readonly<Record<number, string>> = { 8: "b", 16: "w", 32: "d", 64: "q" };
export const SIZE_KEYWORDS: Readonly<Record<number, string>> = {
  8: "BYTE",
  16: "WORD",
  32: "DWORD",
  48: "FWORD",
  64: "QWORD",
  80: "TBYTE",
  128: "XMMWORD",
};

/** Disassembles the instruction at the start of `bytes`, which lies at `address`. */
export function disassembleX86(
  bytes: ArrayLike<number>,
  address: bigint,
  codeSize: CodeSize,
  syntax: Syntax = "att",
): Disassembly {
  const instruction = decode(bytes, 0, bytes.length, codeSize);
  if (typeof instruction === "string") return { text: "(bad)", length: 1 };
  const target = targetOf(instruction, address);
  return { text: formatInstruction(instruction, address, syntax), length: instruction.length, target };
}

function targetOf({ operands, length, operandSize, addressSize }: Instruction, address: bigint): bigint | undefined {
  const next = address + BigInt(length);
  for (const operand of operands) {
    if (operand.kind === "relative") return BigInt.asUintN(operandSize, next + BigInt(operand.offset));
    if (operand.kind === "memory" && operand.base === RIP) {
      return BigInt.asUintN(addressSize, next + operand.displacement);
    }
  }
  return undefined;
}

export function formatInstruction(instruction: Instruction, address: bigint, syntax: Syntax = "att"): string {
  const { row } = instruction;
  if (row.operation === "avx") return instruction.operands.length > 0 ? `${row.mnemonic} ...` : row.mnemonic;
  const format = syntax === "att" ? attOperand : intelOperand;
  const operands = instruction.operands
    .map((operand, index) =>
      operand.kind === "relative"
        ? hex(targetOf(instruction, address) ?? 0n)
        : format(instruction, operand, row.operands[index]),
    )
    .filter((text) => text !== "");
  if (syntax === "att" && !row.attributes.has("unreversed")) operands.reverse();
  const name = [...prefixesOf(instruction), mnemonicOf(instruction, syntax)].join(" ");
  return operands.length > 0 ? `${name} ${operands.join(",")}` : name;
}

function isResized({ row, operandSize, codeSize }: Instruction): boolean {
  return operandSize !== operandSizeOf(row, codeSize, false, false);
}

function prefixesOf(instruction: Instruction): string[] {
  const { row, repeat, operands, addressSize, codeSize } = instruction;
  const prefixes: string[] = [];
  const showsAddressSize = (operand: Operand): boolean =>
    operand.kind === "memory" && (operand.base !== NONE || operand.index !== NONE);
  const usesAddressSize = row.operation.startsWith("loop") || operands.some((operand) => operand.kind === "memory");
  if (addressSize !== codeSize && usesAddressSize && !operands.some(showsAddressSize)) {
    prefixes.push(`addr${addressSize}`);
  }
  if (
    isResized(instruction) &&
    (row.operation === "jcc" || (operands[0]?.kind === "relative" && operands[0].size === 8))
  ) {
    prefixes.push(`data${instruction.operandSize}`);
  }
  if (instruction.lock) prefixes.push("lock");
  if (repeat === 0xf2) prefixes.push("repnz");
  if (repeat === 0xf3) prefixes.push(row.attributes.has("rep") ? "rep" : "repz");
  return prefixes;
}

function mnemonicOf(instruction: Instruction, syntax: Syntax): string {
  const { row, operands, operandSize } = instruction;
  const hasWideImmediate = operandSize === 64 && row.operands.some(({ place, size }) => place === "I" && size === "v");
  const hasWideAddress = operands.some((operand) => operand.kind === "memory" && operand.displacementBytes === 8);
  if (hasWideImmediate || hasWideAddress) return "movabs";
  const size = suffixSize(instruction, syntax) ?? 0;
  return syntax === "att" ? row.attMnemonic + (ATT_SUFFIXES[size] ?? "") : row.mnemonic + (INTEL_SUFFIXES[size] ?? "");
}

/** The size that the mnemonic has to state, because the operands do not. */
function suffixSize(instruction: Instruction, syntax: Syntax): number | undefined {
  const { row, operands, operandSize, codeSize } = instruction;
  const { attributes, operation } = row;
  if (attributes.has("unsized") || row.table === "x87" || operation === "unsupported") return undefined;
  const memory = operands.find((operand) => operand.kind === "memory");
  if (syntax === "att") {
    if (attributes.has("suffix")) return operandSize;
    if (operation === "crc32" || (row.mnemonic.startsWith("cvtsi2") && codeSize === 64)) return memory?.size;
  } else if (memory?.size) return undefined;
  const hasRegister = operands.some((operand, index) => operand.kind === "register" && holdsData(row.operands[index]));
  if (hasRegister || row.table === "simd") return undefined;
  if (movesTableRegister(row)) return codeSize === 64 ? undefined : operandSize;
  if (operation === "sysret" || operation === "sysexit") return codeSize === 64 ? Math.max(operandSize, 32) : undefined;
  if (!hasUsualSize(row)) return memory?.size;
  return isResized(instruction) && row.operands[0]?.size !== "b" && operation !== "jcc" ? operandSize : undefined;
}

function signedHex(value: bigint): string {
  return value < 0n ? `-${hex(-value)}` : hex(value);
}

/** The segment, if the text has to name it. String operands always do. */
function segmentOf(instruction: Instruction, memory: MemoryOperand, form: OperandForm): string | undefined {
  const isOverridden = instruction.segmentOverride >= (instruction.codeSize === 64 ? FS : 0);
  return isOverridden || "XYT".includes(form.place) ? SEGMENT_NAMES[memory.segment] : undefined;
}

function absoluteAddress({ addressSize }: Instruction, memory: MemoryOperand): string {
  return hex(BigInt.asUintN(addressSize, memory.displacement));
}

function attMemory(instruction: Instruction, memory: MemoryOperand, form: OperandForm): string {
  const { addressSize } = instruction;
  const segment = segmentOf(instruction, memory, form);
  const start = segment ? `%${segment}:` : "";
  if (memory.base === NONE && memory.index === NONE) return start + absoluteAddress(instruction, memory);
  const parts = [memory.base === NONE ? "" : `%${generalName(memory.base, addressSize)}`];
  if (memory.index !== NONE) parts.push(`%${generalName(memory.index, addressSize)}`);
  if (memory.index !== NONE && addressSize !== 16) parts.push(String(memory.scale));
  return `${start}${memory.displacementBytes ? signedHex(memory.displacement) : ""}(${parts.join(",")})`;
}

function attOperand(
  instruction: Instruction,
  operand: Exclude<Operand, { kind: "relative" }>,
  form: OperandForm,
): string {
  const star = instruction.row.attributes.has("indirect") ? "*" : "";
  switch (operand.kind) {
    case "immediate":
      return form.place === "1" ? "" : `$${hex(operand.value)}`;
    case "far":
      return `$${hex(operand.selector)},$${hex(operand.offset)}`;
    case "memory":
      return star + attMemory(instruction, operand, form);
    case "debug":
      return `%db${operand.index}`;
    default:
      return form.place === "DX" ? "(%dx)" : form.place === "ST" ? "%st" : `${star}%${registerName(operand)}`;
  }
}

function intelMemory(instruction: Instruction, memory: MemoryOperand, form: OperandForm): string {
  const { addressSize, row } = instruction;
  const keyword = memory.size === 128 && row.table !== "simd" ? "OWORD" : SIZE_KEYWORDS[memory.size];
  const size = keyword && form.place !== "O" ? `${keyword} PTR ` : "";
  const segment = segmentOf(instruction, memory, form);
  if (memory.base === NONE && memory.index === NONE) {
    return `${size}${segment ?? SEGMENT_NAMES[DS]}:${absoluteAddress(instruction, memory)}`;
  }
  const terms = memory.base === NONE ? [] : [generalName(memory.base, addressSize)];
  if (memory.index !== NONE) {
    terms.push(generalName(memory.index, addressSize) + (addressSize === 16 ? "" : `*${memory.scale}`));
  }
  if (memory.displacementBytes) terms.push(signedHex(memory.displacement));
  return `${size}${segment ? `${segment}:` : ""}[${terms.join("+").replace("+-", "-")}]`;
}

function intelOperand(
  instruction: Instruction,
  operand: Exclude<Operand, { kind: "relative" }>,
  form: OperandForm,
): string {
  switch (operand.kind) {
    case "immediate":
      return form.place === "1" ? "1" : hex(operand.value);
    case "far":
      return `${hex(operand.selector)}:${hex(operand.offset)}`;
    case "memory":
      return intelMemory(instruction, operand, form);
    default:
      return form.place === "ST" ? "st" : registerName(operand);
  }
}
