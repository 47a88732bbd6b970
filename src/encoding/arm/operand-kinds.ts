import { compressArm, compressFloat, compressThumb, expandArm, expandFloat, expandThumb } from "./constants.js";
import { signExtend } from "./field.js";
import { type Operands, Shift } from "./instruction.js";
import { NAMES, type Names } from "./names.js";

/** How an operand is written, and what its value is. */
export type OperandSyntax =
  | "register" // r0 to r15: its number
  | "name" // one of `names`: its index
  | "number" // an expression; `#-0` is -0 where there is a U bit
  | "braced" // a number in braces
  | "float"
  | "label" // the distance from the PC as the instruction reads it, which `aligned` rounds down to a word
  | "shift" // `lsl #3` or `rrx`: `Shift` << 8 | amount
  | "list" // core registers in braces: a bit for each
  | "singles" // `{s2-s5}`: first << 8 | count
  | "doubles"
  | "elements" // `{d0[1], d2[1]}`: see register-lists.ts
  | "byteMask"; // 64 bits whose bytes are 0 or 0xff: a bit for each

type Convert = (raw: number, width: number) => number;

export interface OperandKind {
  readonly syntax: OperandSyntax;
  /** The letters of its field, most significant first. */
  readonly letters: string;
  /** From the field to the value as written. The default is the identity. */
  readonly decode?: Convert;
  /** The inverse, given the field as earlier operands left it. It need not check: `pack` decodes the result. */
  readonly encode?: (value: number, width: number, raw: number) => number;
  /** Where the value goes in a decoded instruction, or how the field fills several places. */
  readonly fills: keyof Operands | Partial<Record<keyof Operands, Convert>>;
  readonly names?: () => Names;
  readonly aligned?: boolean;
  /** Print in hexadecimal, with this many digits. */
  readonly digits?: number;
}

type Extra = Partial<OperandKind>;
type Fills = OperandKind["fills"];

function kind(syntax: OperandSyntax, letters: string, fills: Fills, extra?: Extra): OperandKind {
  return { syntax, letters, fills, ...extra };
}

function named(names: () => Names, letters: string, fills: Fills, extra?: Extra): OperandKind {
  return kind("name", letters, fills, { names, ...extra });
}

function scaled(scale: number): Extra {
  return { decode: (raw) => raw * scale, encode: (value) => value / scale };
}

function signedScaled(scale: number): Extra {
  return { decode: (raw, width) => signExtend(raw, width) * scale, encode: (value) => value / scale };
}

/** A U bit above a magnitude. */
function signAndMagnitude(scale: number): Extra {
  return {
    decode: (raw, width) => (raw >> (width - 1) ? 1 : -1) * (raw & ((1 << (width - 1)) - 1)) * scale,
    encode: (value, width) => (value < 0 || Object.is(value, -0) ? -value / scale : value / scale + (1 << (width - 1))),
  };
}

/** S:J1:J2:imm, where the offset has I1 = NOT(J1 EOR S) and I2 likewise. */
function longBranch(scale: number): Extra {
  const flip = (raw: number, width: number): number => ((raw >> (width - 1)) & 1 ? raw : raw ^ (3 << (width - 3)));
  return {
    decode: (raw, width) => signExtend(flip(raw, width), width) * scale,
    encode: (value, width) => flip(value / scale, width),
  };
}

/** Low registers, and one bit for a high one. */
function lowListAnd(register: number): Extra {
  return {
    decode: (raw) => (raw & 0xff) | ((raw >> 8) << register),
    encode: (list) => (list & 0xff) | ((list >> register) << 8),
  };
}

function fractionBits(size: number): OperandKind {
  return kind("number", "Ii", "imm", { decode: (raw) => size - raw, encode: (value) => size - value });
}

/** An operand that only repeats what others say. */
const DERIVED: Extra = { encode: (_value, _width, raw) => raw };

/** The manual's DecodeImmShift, on type:imm5. */
const shiftType = (raw: number): number => (raw === Shift.Ror << 5 ? Shift.Rrx : raw >> 5);
const shiftAmount = (raw: number): number => (raw === Shift.Lsr << 5 || raw === Shift.Asr << 5 ? 32 : raw & 31);

const armConstant = { imm: expandArm, type: (raw: number) => (raw < 0x100 ? Shift.Lsl : Shift.Ror) };
const thumbConstant = { imm: expandThumb, type: (raw: number) => (raw < 0x400 ? Shift.Lsl : Shift.Ror) };

/** What each `<name>` in the tables' syntax column stands for. */
// prettier-ignore
export const OPERAND_KINDS: Readonly<Record<string, OperandKind>> = {
  "Rd":         kind("register", "d", "d"),
  "Rn":         kind("register", "n", "n"),
  "Rm":         kind("register", "m", "m"),
  "Rs":         kind("register", "s", "s"),
  "Ra":         kind("register", "a", "a"),
  "Rt":         kind("register", "t", "t"),
  "Ru":         kind("register", "u", "u"),
  "Rt+1":       kind("register", "t", "u", { ...DERIVED, decode: (raw) => (raw + 1) & 15 }),
  "Rmm":        kind("register", "Mm", "m", { decode: (raw) => raw & 15, encode: (register) => register * 0x11 }),

  "imm":        kind("number", "i", "imm"),
  "imm*2":      kind("number", "i", "imm", scaled(2)),
  "imm*4":      kind("number", "i", "imm", scaled(4)),
  "-imm":       kind("number", "i", "imm", scaled(-1)),
  "+-imm":      kind("number", "Ui", "imm", signAndMagnitude(1)),
  "+-imm*4":    kind("number", "Ui", "imm", signAndMagnitude(4)),
  "imm+1":      kind("number", "i", "imm", { decode: (raw) => raw + 1, encode: (value) => value - 1 }),
  "imm16":      kind("number", "Ii", "imm"),
  "imm2":       kind("number", "j", "imm2"),
  "{imm2}":     kind("braced", "j", "imm2"),
  "code":       kind("number", "i", "imm"),
  "hex4":       kind("number", "i", "imm", { digits: 4 }),
  "hex8":       kind("number", "i", "imm", { digits: 8 }),
  "const":      kind("number", "i", armConstant, { decode: expandArm, encode: compressArm }),
  "thumbConst": kind("number", "i", thumbConstant, { decode: (raw) => expandThumb(raw) >>> 0, encode: compressThumb }),
  // BFI and BFC hold the field's lowest and highest bits.
  "width":      kind("number", "hi", "imm", {
    decode: (raw) => (raw & 31) - (raw >> 5) + 1,
    encode: (width, _width, raw) => (raw & ~31) | (((raw >> 5) + width - 1) & 31),
  }),

  "amount":     kind("number", "h", "amount"),
  "amount32":   kind("number", "h", "amount", { decode: (raw) => raw || 32 }),
  "amount*8":   kind("number", "h", "amount", scaled(8)),
  "type":       named(NAMES.shift, "y", "type"),
  "shift":      kind("shift", "yh", { type: shiftType, amount: shiftAmount }, {
    decode: (raw) => (shiftType(raw) << 8) | shiftAmount(raw),
    encode: (shift) => (Math.min(shift >> 8, Shift.Ror) << 5) | (shift & 31),
  }),

  "+-":         named(NAMES.sign, "U", "add"),
  "!":          named(NAMES.writeback, "W", "writeback"),
  // The 16-bit LDM writes back unless it loads its base.
  "!unlisted":  named(NAMES.writeback, "nr", "writeback", { ...DERIVED, decode: (raw) => ~(raw >> (raw >> 8)) & 1 }),
  "list":       kind("list", "r", "imm"),
  "list+pc":    kind("list", "r", "imm", { decode: (raw) => raw | 0x8000 }),
  "pushList":   kind("list", "r", "imm", lowListAnd(14)),
  "popList":    kind("list", "r", "imm", lowListAnd(15)),
  "list-sp":    kind("list", "r", "imm", {
    decode: (raw) => (raw & 0x1fff) | ((raw >> 13) << 14),
    encode: (list) => (list & 0x1fff) | ((list >> 14) << 13),
  }),
  "{Rt}":       kind("list", "t", { t: (raw) => raw }, { decode: (t) => 1 << t, encode: (list) => 31 - Math.clz32(list) }),

  "forward":    kind("label", "i", "imm", scaled(2)),
  "label*2":    kind("label", "i", "imm", signedScaled(2)),
  "label*4":    kind("label", "i", "imm", signedScaled(4)),
  "labelH":     kind("label", "iH", "imm", signedScaled(2)),
  "label21":    kind("label", "NKJi", "imm", signedScaled(2)),
  "label25":    kind("label", "NJKi", "imm", longBranch(2)),
  "label25*4":  kind("label", "NJKi", "imm", { ...longBranch(4), aligned: true }),

  "cond":       named(NAMES.condition, "i", "imm"),
  "option":     named(NAMES.barrierOptions, "i", "imm"),
  "endian":     named(NAMES.endian, "i", "imm"),
  "iflags":     named(NAMES.interruptFlags, "f", "imm2"),
  "psr":        named(NAMES.status, "R", "imm2"),
  "psr_fields": named(NAMES.statusFields, "Rf", "imm2"),
  "banked":     named(NAMES.bankedRegisters, "RFf", "imm2"),
  "coproc":     named(NAMES.coprocessor, "p", "coproc"),
  "CRd":        named(NAMES.coprocessorRegister, "d", "d"),
  "CRn":        named(NAMES.coprocessorRegister, "n", "n"),
  "CRm":        named(NAMES.coprocessorRegister, "m", "m"),
  "opc1":       kind("number", "i", "imm"),
  "opc2":       kind("number", "j", "imm2"),

  "Sd":         named(NAMES.single, "dD", "d"),
  "Sn":         named(NAMES.single, "nN", "n"),
  "Sm":         named(NAMES.single, "mM", "m"),
  "Sm+1":       named(NAMES.single, "mM", {}, { ...DERIVED, decode: (raw) => raw + 1 }),
  "Dd":         named(NAMES.double, "Dd", "d"),
  "Dn":         named(NAMES.double, "Nn", "n"),
  "Dm":         named(NAMES.double, "Mm", "m"),
  "Slist":      kind("singles", "dDr", { d: (raw) => raw >> 8, imm: (raw) => raw & 0xff }),
  "Dlist":      kind("doubles", "Ddr", { d: (raw) => raw >> 7, imm: (raw) => raw & 0x7f }, {
    decode: (raw) => ((raw >> 7) << 8) | (raw & 0x7f),
    encode: (list) => ((list >> 8) << 7) | (list & 0x7f),
  }),
  "fpreg":      named(NAMES.floatingPointSystem, "i", "imm"),
  "float":      kind("float", "i", { imm: (raw) => raw }, { decode: expandFloat, encode: compressFloat }),
  "zero":       kind("float", "", {}),
  "fraction16": fractionBits(16),
  "fraction32": fractionBits(32),
};
