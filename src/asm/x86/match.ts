/** Decides which rows, at which operand sizes, fit an instruction's operands. */
import { type CodeSize, CS, ES, NONE, RAX, RBX, RCX, RDI, RDX, RIP, RSI } from "../../encoding/x86/instruction.js";
import {
  allowsSizes,
  bitsOf,
  hasUsualSize,
  holdsData,
  isValidIn,
  movesTableRegister,
  type OperandForm,
  operandSizeOf,
  type Row,
  SEGMENT_NAMES,
} from "../../encoding/x86/rows.js";

import { type Argument, immediate, isPort, type MemoryArgument, type Register } from "./arguments.js";
import { FAR } from "./intel.js";
import type { Candidate } from "./mnemonics.js";

/** A way to encode the instruction. `operands` lines up with the row's, with undefined for one that was left out. */
export interface Match {
  readonly row: Row;
  readonly operands: readonly (Argument | undefined)[];
  readonly codeSize: CodeSize;
  readonly addressSize: CodeSize;
  readonly operandSize: number;
  readonly sizePrefix: boolean;
  readonly wide: boolean;
}

const REGISTER_KINDS: Readonly<Record<string, Register["kind"]>> = {
  C: "control",
  D: "debug",
  S: "segment",
  V: "xmm",
  W: "xmm",
  U: "xmm",
  P: "mmx",
  Q: "mmx",
  N: "mmx",
  STi: "x87",
};
const STRING_BASES: Readonly<Record<string, number>> = { X: RSI, Y: RDI, T: RBX };

export function fitsSigned(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}

/** As in GNU as, a field takes any number whose magnitude it can hold. */
export function fitsLoosely(value: bigint, bits: number): boolean {
  return (value < 0n ? -value : value) >> BigInt(bits) === 0n;
}

function registerFits(register: Register, form: OperandForm, { row, operandSize, codeSize }: Match): boolean {
  const { place } = form;
  const { kind, index } = register;
  if (place === "S" && index === CS && row.operands[0] === form) return false;
  if (kind === REGISTER_KINDS[place]) return true;
  if (kind === "segment") return place === SEGMENT_NAMES[index].toUpperCase();
  if (register.kind !== "register") return index === 0 && place === (kind === "x87" ? "ST" : `${kind.toUpperCase()}0`);
  if (index === RIP) return false;
  if (place === "CL") return index === RCX && register.size === 8 && !register.high;
  if (place === "DX") return index === RDX && register.size === 16;
  if (place === "A" ? index !== RAX || register.high : !(place.length === 1 && "ERGZB".includes(place))) return false;
  // A selector may come from a register of any size, and goes to 64 bits just as to 32.
  if (form.memorySize === "w" && row.table === "system" && register.size > 8 && place === "E") {
    if (row.operands[0] !== form) return row.operation !== "arpl";
    if (register.size === 64 && row.operation !== "smsw") return form.size === "v" && operandSize === 32;
  }
  return register.size === bitsOf(form.size, operandSize, codeSize);
}

function memoryFits(memory: MemoryArgument, form: OperandForm, match: Match): boolean {
  const { place } = form;
  const { base, index, segment, displacement } = memory;
  if (place === "DX") return isPort(memory);
  if (place.length > 1 || isPort(memory)) return false;
  const size = bitsOf(form.memorySize, match.operandSize, match.codeSize);
  const sizeFits = memory.size === FAR ? form.size === "p" : size === 0 || (memory.size ?? size) === size;
  if (!sizeFits) return false;
  if (place === "O") return base === NONE && index === NONE;
  if (place in STRING_BASES) {
    const segmentFits = place !== "Y" || segment === NONE || segment === ES;
    return segmentFits && base === STRING_BASES[place] && index === NONE && displacement.known === 0n;
  }
  return "EMWQ".includes(place) && (match.addressSize < 64 || fitsSigned(displacement.known ?? 0n, 32));
}

function immediateFits(value: bigint | undefined, { place, size }: OperandForm, operandSize: number): boolean {
  if (place === "1") return value === 1n;
  if (place !== "I") return false;
  if (value === undefined) return size !== "s";
  if (size === "s") return fitsLoosely(value, operandSize) && fitsSigned(BigInt.asIntN(operandSize, value), 8);
  return size !== "z" || operandSize < 64 || fitsSigned(value, 32);
}

function fits(argument: Argument | undefined, form: OperandForm, match: Match): boolean {
  if (!argument) return true;
  switch (argument.kind) {
    case "memory":
      return memoryFits(argument, form, match);
    case "immediate":
      if (argument.size === 16 && match.row.operation === "push" && match.operandSize !== 16) return false;
      return immediateFits(argument.value.known, form, match.operandSize);
    case "target":
      return form.place === "J";
    case "far":
      return form.place === "F";
    default:
      return registerFits(argument, form, match);
  }
}

/** The ways in which the written operands can stand for the row's, which the source may shorten or reorder. */
function arrangements(row: Row, written: readonly Argument[]): (readonly (Argument | undefined)[])[] {
  const forms = row.operands;
  if (written.length === forms.length)
    return row.attributes.has("commutes") ? [written, written.toReversed()] : [written];
  const without = (places: readonly string[]): (Argument | undefined)[][] => {
    const kept = forms.filter((form) => !places.includes(form.place));
    return kept.length === written.length ? [forms.map((form) => written[kept.indexOf(form)])] : [];
  };
  if (forms.some((form) => form.place in STRING_BASES))
    return [...without(["X", "Y", "T", "A", "DX"]), ...without(["A"])];
  if (["in", "out", "fnstsw"].includes(row.operation)) return without(["A"]);
  if (row.operation === "imulTruncated") return written.length === 2 ? [[written[0], ...written]] : [];
  if (row.operation === "aam" || row.operation === "aad") {
    return written.length === 0 ? [[immediate(10)]] : [];
  }
  if (written.length === 0 && forms.some((form) => form.place === "STi")) {
    return [forms.map((form) => (form.place === "STi" ? { kind: "x87", size: 80, index: 1 } : undefined))];
  }
  return without(forms.length === 3 ? ["CL", "XMM0"] : ["1", "ST"]);
}

/** The prefixes that can select the row's operand size, as pairs of 0x66 and REX.W, the default first. */
function sizeChoices({ attributes, operands, operation, fixedSize }: Row, codeSize: CodeSize): [boolean, boolean][] {
  if (attributes.has("w1")) return [[false, true]];
  const uses = (letters: string): boolean => operands.some(({ size }) => size !== "" && letters.includes(size));
  const isSized = attributes.has("sized") || operation.startsWith("extend");
  const choices: [boolean, boolean][] = [[false, false]];
  if (fixedSize) return choices;
  if (isSized || uses("vzps")) choices.push([true, false]);
  if (codeSize === 64 && (isSized || uses("vyp")) && !attributes.has("w0")) choices.push([false, true]);
  return choices;
}

/** Whether the suffix states the size that it is meant to. */
function suffixFits(suffix: number, { row, operands, operandSize, codeSize, sizePrefix, wide }: Match): boolean {
  if (row.operation === "crc32") return suffix === bitsOf(row.operands[1].size, operandSize, codeSize);
  if (movesTableRegister(row) && codeSize === 64) return suffix === 64 && !sizePrefix && !wide;
  const selector = row.operands.findIndex((form) => form.size === "v" && form.memorySize === "w");
  if (selector >= 0 && !row.operands.some((form) => form.place === "G")) {
    const operand = operands[selector];
    return suffix === (operand?.kind === "register" ? operand.size : 16) || (suffix === 32 && selector > 0);
  }
  return suffix === (row.operands.some((form) => form.size === "n") ? bitsOf("n", 0, codeSize) : operandSize);
}

export function matchesOf(
  { row, suffix, absolute }: Candidate,
  written: readonly Argument[],
  codeSize: CodeSize,
  writtenAddressSize: CodeSize,
): Match[] {
  const matches: Match[] = [];
  if (!isValidIn(row, codeSize)) return matches;
  const addressSize =
    row.operation === "jcxz"
      ? (([16, 32, 64] as const).find((size) => row.attributes.has(`a${size}`)) ?? codeSize)
      : writtenAddressSize;
  if (addressSize === (codeSize === 64 ? 16 : 64)) return matches;
  for (const operands of arrangements(row, written)) {
    for (const [sizePrefix, wide] of sizeChoices(row, codeSize)) {
      const operandSize = operandSizeOf(row, codeSize, sizePrefix, wide);
      const match = { row, operands, codeSize, addressSize, operandSize, sizePrefix, wide };
      if (!operands.every((argument, index) => fits(argument, row.operands[index], match))) continue;
      if (!allowsSizes(row, operandSize, addressSize) || (suffix !== undefined && !suffixFits(suffix, match))) continue;
      if (absolute && row.registerInOpcode && operandSize !== 64) continue;
      // In 64-bit code 0x90 is a true NOP, while an exchange would clear the upper half.
      const isNop =
        row.opcode === 0x90 && operands.every((operand) => operand?.kind === "register" && operand.index === RAX);
      if (isNop && row.registerInOpcode && codeSize === 64 && operandSize > 16) {
        if (wide) matches.push({ ...match, wide: false });
      } else matches.push(match);
    }
  }
  return matches;
}

/** Whether the matches differ in the size of an operand that the source gave no size and that has no usual one. */
export function isAmbiguous(matches: readonly Match[]): boolean {
  const sizes = new Set<number>();
  for (const { row, operands, operandSize, codeSize } of matches) {
    if (hasUsualSize(row) || row.mnemonic === "movd") return false;
    const index = row.operands.findIndex((form, at) => holdsData(form) && operands[at]?.kind !== "register");
    if (index >= 0) sizes.add(bitsOf(row.operands[index].memorySize, operandSize, codeSize));
  }
  return sizes.size > 1;
}
