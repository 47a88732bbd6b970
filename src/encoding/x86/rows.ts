/** Reads the tables of isa/x86, whose README.md explains the notation. Each is parsed on first use. */
import { INTEGER } from "../../../isa/x86/integer.js";
import { SIMD_EXTENDED } from "../../../isa/x86/simd-extended.js";
import { SIMD } from "../../../isa/x86/simd.js";
import { SYSTEM } from "../../../isa/x86/system.js";
import { X87 } from "../../../isa/x86/x87.js";
import type { CodeSize } from "./instruction.js";

const TABLES = { integer: INTEGER, system: SYSTEM, x87: X87, simd: SIMD + SIMD_EXTENDED };
export type TableName = keyof typeof TABLES;

export const CONDITIONS: readonly string[] = "o no b ae e ne be a s ns p np l ge le g".split(" ");
export const SEGMENT_NAMES: readonly string[] = ["es", "cs", "ss", "ds", "fs", "gs"];
/** The bytes that select each opcode map. */
export const ESCAPES: readonly (readonly number[])[] = [[], [0x0f], [0x0f, 0x38], [0x0f, 0x3a]];
/** The prefix that each value of VEX `pp` stands for. */
export const VEX_PREFIXES: readonly number[] = [0, 0x66, 0xf3, 0xf2];

export interface OperandForm {
  /** A letter, or a whole name such as `CL`. */
  place: string;
  /** The size letters of a register or immediate, and of memory. */
  size: string;
  memorySize: string;
}

export interface Row {
  table: TableName;
  heading: string;
  /** The opcode column, which with the mnemonic identifies the row. */
  encoding: string;
  mnemonic: string;
  attMnemonic: string;
  operands: readonly OperandForm[];
  operation: string;
  attributes: ReadonlySet<string>;
  /** Letters of `oszapc`. */
  undefinedFlags: string;
  vex: boolean;
  /** The prefix that is part of the opcode: 0 if there may be none, undefined if any is allowed. */
  prefix: number | undefined;
  /** An index into ESCAPES. */
  map: number;
  opcode: number;
  hasModrm: boolean;
  /** The row matches if `(modrm & modrmMask) === modrmValue`. */
  modrmMask: number;
  modrmValue: number;
  /** What the ModRM `r/m` operand may be. */
  takesRegister: boolean;
  takesMemory: boolean;
  registerInOpcode: boolean;
  /** An index into CONDITIONS, in a `+cc` row. */
  condition: number;
  /** The operand size, if no prefix can change it. */
  fixedSize: number | undefined;
}

const NAMED_PLACES = new Set(["1", "CL", "DX", "ST", "STi", "XMM0", "ES", "CS", "SS", "DS", "FS", "GS"]);
const FIXED_SIZES: Readonly<Record<string, number>> = { "": 0, b: 8, w: 16, d: 32, q: 64, t: 80, x: 128 };

function parseOperand(text: string): OperandForm {
  if (NAMED_PLACES.has(text)) return { place: text, size: "", memorySize: "" };
  return { place: text[0], size: text[1] ?? "", memorySize: text[3] ?? text[1] ?? "" };
}

/** Whether the operand is one that can be a general register or memory, and so can show the operand size. */
export function holdsData(form: OperandForm): boolean {
  return form.place.length === 1 && "ERMGZBAOXYT".includes(form.place);
}

/** Whether it is an SSE instruction in the sense of CR4.OSFXSR, which those on MMX registers alone are not. */
export function namesXmm({ operands }: Row): boolean {
  return operands.some(({ place }) => place === "V" || place === "W" || place === "U");
}

function fixedSizeOf(operands: readonly OperandForm[]): number | undefined {
  const sizes = operands.filter(holdsData).map((form) => form.size);
  if (sizes.length === 0 || !sizes.every((size) => size in FIXED_SIZES)) return undefined;
  return sizes[0] === "b" || sizes[0] === "w" ? FIXED_SIZES[sizes[0]] : undefined;
}

const OPCODE = /^(vex )?(?:(\w\w): )?(0f (?:3[8a] )?)?(\w\w)(\+r|\+cc)?(?: \/(\w)| =(\w\w))?$/;

function parseLine(line: string, table: TableName, heading: string): Row[] {
  const [encoding, mnemonic, forms, operation, words = "", undefinedFlags = ""] = line.trim().split(/ *\| */);
  const match = OPCODE.exec(encoding);
  if (!match) throw new Error(`malformed opcode in the x86 ${table} table: ${line}`);
  const [, vex, prefix, escape, opcode, addend, digit, exact] = match;
  const operands = forms ? forms.split(",").map(parseOperand) : [];
  const attributes = new Set(words ? words.split(" ") : []);
  const hasPlace = (places: string): boolean => operands.some((form) => places.includes(form.place));
  const hasDigit = digit !== undefined && digit !== "r";
  const row: Row = {
    table,
    heading,
    encoding,
    mnemonic,
    attMnemonic: /att=(\w+)/.exec(words)?.[1] ?? mnemonic,
    operands,
    operation,
    attributes,
    undefinedFlags,
    vex: vex !== undefined,
    prefix: prefix === undefined ? undefined : parseInt(prefix, 16) || 0,
    map: escape === undefined ? 0 : ["0f ", "0f 38 ", "0f 3a "].indexOf(escape) + 1,
    opcode: parseInt(opcode, 16),
    hasModrm: digit !== undefined || exact !== undefined,
    modrmMask: exact ? (attributes.has("anyrm") ? 0xf8 : 0xff) : hasDigit ? 0x38 : 0,
    modrmValue: exact ? parseInt(exact, 16) : hasDigit ? Number(digit) << 3 : 0,
    takesRegister: !hasPlace("M"),
    takesMemory: hasPlace("EMWQ"),
    registerInOpcode: addend === "+r",
    condition: -1,
    fixedSize: fixedSizeOf(operands),
  };
  if (addend !== "+cc") return [row];
  return CONDITIONS.map((name, condition) => {
    const named = mnemonic.replace("*", name);
    return { ...row, mnemonic: named, attMnemonic: named, opcode: row.opcode + condition, condition };
  });
}

const parsed = new Map<TableName, Row[]>();

/** The rows of one table, with a row for each condition of a `+cc` line. */
export function tableRows(table: TableName): readonly Row[] {
  let rows = parsed.get(table);
  if (rows) return rows;
  parsed.set(table, (rows = []));
  let heading = "";
  for (const line of TABLES[table].split("\n")) {
    if (line.startsWith("#")) heading = line.slice(2);
    else if (line) rows.push(...parseLine(line, table, heading));
  }
  return rows;
}

export function allRows(): Row[] {
  return (Object.keys(TABLES) as TableName[]).flatMap(tableRows);
}

export function isValidIn(row: Row, codeSize: CodeSize): boolean {
  return codeSize === 64 ? !row.attributes.has("i64") : !row.attributes.has("long") && !row.attributes.has("w1");
}

/** The operand size that a row has with these prefixes. Near branches in 64-bit code ignore 0x66, as on Intel CPUs. */
export function operandSizeOf(row: Row, codeSize: CodeSize, sizePrefix: boolean, wide: boolean): number {
  if (row.fixedSize) return row.fixedSize;
  if (row.prefix !== undefined && (row.vex || row.prefix === 0 || row.prefix === 0x66)) return wide ? 64 : 32;
  if (codeSize !== 64) return (codeSize === 16) === sizePrefix ? 32 : 16;
  if (wide || row.attributes.has("f64")) return 64;
  return sizePrefix ? 16 : row.attributes.has("d64") ? 64 : 32;
}

/** Whether the instruction has a size to fall back on when neither a suffix nor a register states one. */
export function hasUsualSize({ attributes }: Row): boolean {
  return attributes.has("sized") || attributes.has("d64") || attributes.has("f64");
}

/** These ignore the operand size in 64-bit code. */
export function movesTableRegister({ operation }: Row): boolean {
  return /^[ls][gi]dt$/.test(operation);
}

/** The address size with or without the prefix 0x67. */
export function addressSizeOf(codeSize: CodeSize, sizePrefix: boolean): CodeSize {
  return !sizePrefix ? codeSize : codeSize === 32 ? 16 : 32;
}

/** Whether the attributes `o16` to `o64` and `a16` to `a64` allow these sizes. */
export function allowsSizes({ attributes }: Row, operandSize: number, addressSize: number): boolean {
  if (attributes.has("o16") || attributes.has("o32") || attributes.has("o64")) return attributes.has(`o${operandSize}`);
  if (attributes.has("a16") || attributes.has("a32") || attributes.has("a64")) return attributes.has(`a${addressSize}`);
  return true;
}

/** The bits that a size letter stands for in an encoding. */
export function bitsOf(letter: string, operandSize: number, codeSize: CodeSize): number {
  switch (letter) {
    case "v":
      return operandSize;
    case "z":
      return Math.min(operandSize, 32);
    case "y":
      return Math.max(operandSize, 32);
    case "s":
      return 8;
    case "n":
      return Math.max(codeSize, 32);
    case "p":
      return operandSize + 16;
    case "a":
      return operandSize * 2;
    default:
      return FIXED_SIZES[letter];
  }
}
