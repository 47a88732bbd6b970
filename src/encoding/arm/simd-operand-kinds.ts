// The operands that only Advanced SIMD has.
import { NONE } from "./instruction.js";
import { NAMES } from "./names.js";
import type { OperandKind } from "./operand-kinds.js";
import { ALL_LANES, packList, unpackList } from "./register-lists.js";

/** `<3D*2[x]>` is three D registers, of which every second is taken, and one lane of each. */
function elementList(count: number, spacing: number, index: string | undefined): OperandKind {
  const first = (raw: number): number => raw & 31;
  const lane = (raw: number): number => (index === undefined ? NONE : index === "[]" ? ALL_LANES : raw >> 5);
  return {
    syntax: "elements",
    letters: "xDd",
    fills: { d: first, lane, imm: () => count, spacing: () => spacing },
    decode: (raw) => packList({ first: first(raw), count, spacing, lane: lane(raw) }),
    encode: (value) => (unpackList(value).lane << 5) | unpackList(value).first,
  };
}

/** It is written in bits, and gives `amount` in bytes. 0 means that none is written. */
function alignment(bitsOf: (raw: number, width: number) => number, encode: (bits: number) => number): OperandKind {
  const fills = { amount: (raw: number, width: number) => bitsOf(raw, width) / 8 };
  return { syntax: "number", letters: "a", fills, decode: bitsOf, encode };
}

/** The manual's AdvSIMDExpandImm, for a byte that is shifted left by whole bytes. */
function shiftedByte(expand: (byte: number, bytes: number) => number, least: number): OperandKind {
  return {
    syntax: "number",
    letters: "hi",
    fills: "imm",
    decode: (raw) => expand(raw & 0xff, least + (raw >> 8)),
    encode(value) {
      const bytes = [0, 1, 2, 3].find((each) => each >= least && expand((value >> (8 * each)) & 0xff, each) === value);
      return bytes === undefined ? 0 : ((bytes - least) << 8) | ((value >> (8 * bytes)) & 0xff);
    },
  };
}

function quadword(letter: "d" | "n" | "m"): OperandKind {
  const letters = letter.toUpperCase() + letter;
  return { syntax: "name", letters, fills: { [letter]: (raw: number) => 2 * raw }, names: NAMES.quadword };
}

export function simdOperandKind(name: string): OperandKind {
  const [list, count, spaced, index] = /^(\d)D(\*2)?(\[x?\])?$/.exec(name) ?? [];
  if (list) return elementList(Number(count), spaced ? 2 : 1, index);
  // With no field of its own, the alignment is the only one that the encoding has.
  const bits = Number(/^align(\d+)$/.exec(name)?.[1]);
  if (bits) return alignment((raw, width) => (raw === width ? bits : 0), Math.sign);

  switch (name) {
    case "Qd":
    case "Qn":
    case "Qm":
      return quadword(name[1] as "d" | "n" | "m");
    case "x":
      return { syntax: "number", letters: "x", fills: "lane" };
    case "align":
      return alignment(
        (raw) => raw && 32 << raw,
        (value) => value && 26 - Math.clz32(value),
      );
    case "right": {
      const complement = (value: number, width: number): number => (1 << width) - value;
      return { syntax: "number", letters: "h", fills: "amount", decode: complement, encode: complement };
    }
    case "byte":
      return shiftedByte((byte, bytes) => byte << (8 * bytes), 0);
    case "byte:ones":
      return shiftedByte((byte, bytes) => ((byte + 1) << (8 * bytes)) - 1, 1);
    case "byteMask":
      return { syntax: "byteMask", letters: "i", fills: "imm" };
    case "table":
      return {
        syntax: "elements",
        letters: "iNn",
        fills: { n: (raw) => raw & 31, imm: (raw) => (raw >> 5) + 1 },
        decode: (raw) => ((raw & 31) << 8) | ((raw >> 5) + 1),
        encode: (value) => ((unpackList(value).count - 1) << 5) | unpackList(value).first,
      };
    default:
      throw new Error(`no operand is called <${name}>`);
  }
}
