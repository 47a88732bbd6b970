// The other ways to write VFP's and Advanced SIMD's instructions: the manual's pseudo-instructions and its "data type
// flexibility" (A7.2.3).
import { NONE } from "../../encoding/arm/instruction.js";
import { ALL_LANES, packList } from "../../encoding/arm/register-lists.js";
import { immediate, type Token, type ValueToken } from "./operands.js";
import { type Context, isZero, type Rule, type Spelling, spellings } from "./spellings.js";

/** The kinds of data type that may be written for a less specific one. */
const MORE_SPECIFIC: Record<string, string> = { "": "isupf", i: "su" };

function dataTypes(qualifiers: string): { kind: string; bits: number }[] | undefined {
  if (!/^(\.([isupf]?(8|16|32|64)|f))*$/.test(qualifiers)) return undefined;
  const types = [...qualifiers.matchAll(/\.(\D?)(\d*)/g)];
  return types.map(([, kind, bits]) => ({ kind, bits: Number(bits || 32) }));
}

/** Whether the data types that were written will do for a row's. A row with none takes any. */
export function typesAgree(wanted: string, written: string): boolean {
  const [needed = [], given] = [dataTypes(wanted), dataTypes(written)];
  if (given === undefined || (needed.length > 0 && given.length !== needed.length)) return false;
  return needed.every(({ kind, bits }, index) => {
    const other = given[index];
    return (
      other.bits === bits && (other.kind === kind || (other.kind !== "" && MORE_SPECIFIC[kind]?.includes(other.kind)))
    );
  });
}

const bitsOf = ({ qualifiers = "" }: Spelling): number => dataTypes(qualifiers)?.[0]?.bits ?? 0;
const isVector = (token?: Token): boolean => token?.kind === "word" && /^[dq]\d+$/.test(token.text);
const isRegister = (token?: Token): boolean => token?.kind === "word" && /^[sdq]\d+$/.test(token.text);

/** The stems whose destination may be left out, if it is the first source. */
const OPTIONAL_DESTINATION =
  /^v(q?add|q?sub|r?hadd|hsub|addw|subw|n?mul|div|qr?dmulh|abd|p?max|p?min|padd|and|bic|orr|orn|eor|bsl|bit|bif|tst|a?c(eq|ge|gt|le|lt)|q?r?shl|qshlu|r?shr|r?sra|sli|sri|recps|rsqrts|ext|ml[as])$/;

const impliedDestination: Rule = (spelling) => {
  const { stem, tokens } = spelling;
  // A scalar's index is three tokens.
  const index = tokens.some((token) => token.kind === "word" && token.text === "[") ? 3 : 0;
  const isShort = tokens.length - index === (stem === "vext" ? 3 : 2);
  if (!isShort || !OPTIONAL_DESTINATION.test(stem) || !isRegister(tokens[0])) return undefined;
  if (/^v(and|bic|orr|orn)$/.test(stem) && !isVector(tokens[1])) return undefined;
  return [{ ...spelling, tokens: [tokens[0], ...tokens] }];
};

const REVERSED: Record<string, string | undefined> = { vcle: "vcge", vclt: "vcgt", vacle: "vacge", vaclt: "vacgt" };
/** What a shift right by 0 comes to. */
const UNSHIFTED: Record<string, string | undefined> = {
  ...{ vshr: "vmov", vrshr: "vmov", vshrn: "vmovn", vrshrn: "vmovn" },
  ...{ vqshrn: "vqmovn", vqrshrn: "vqmovn", vqshrun: "vqmovun", vqrshrun: "vqmovun" },
};

const pseudoInstructions: Rule = (spelling) => {
  const { stem, tokens } = spelling;
  const [first, second, third] = tokens;
  const [reversed, unshifted] = [REVERSED[stem], UNSHIFTED[stem]];
  if (reversed && tokens.length === 3 && isVector(third)) {
    return [{ ...spelling, stem: reversed, tokens: [first, third, second] }];
  }
  if (unshifted && tokens.length === 3 && isVector(second) && isZero(third)) {
    return [{ ...spelling, stem: unshifted, tokens: [first, second] }];
  }
  if (
    stem === "vcvt" &&
    tokens.length === 3 &&
    isZero(third) &&
    !spelling.qualifiers?.includes("64") &&
    isVector(first)
  ) {
    return [{ ...spelling, tokens: [first, second] }];
  }
  // Of two elements in each register, zipping and unzipping only transpose.
  if (/^v(zip|uzp)$/.test(stem) && bitsOf(spelling) === 32 && first?.kind === "word" && first.text[0] === "d") {
    return [{ ...spelling, stem: "vtrn" }];
  }
  return undefined;
};

const moves: Rule = (spelling) => {
  const { stem, tokens } = spelling;
  if (stem !== "vmov" || tokens.length !== 2 || !tokens.every(isVector)) return undefined;
  const or = { ...spelling, stem: "vorr", tokens: [...tokens, tokens[1]] };
  return spelling.qualifiers === ".f64" ? [spelling, or] : [or];
};

/** VEXT counts in elements of its data type, and the encoding in bytes. */
const extractions: Rule = (spelling, { reader }) => {
  const { stem, tokens } = spelling;
  const place = stem === "vext" && tokens.length === 4 && bitsOf(spelling) > 8 ? reader.asValue(tokens[3]) : undefined;
  if (!place) return undefined;
  const convert = (elements: number): number => (elements * bitsOf(spelling)) / 8;
  return [{ stem, qualifiers: ".8", tokens: tokens.with(3, { ...place, convert }) }];
};

/** The stems that can have a modified immediate: as it is, and then inverted. */
// prettier-ignore
const WITH_CONSTANT: Record<string, [string, boolean][] | undefined> = {
  vmov: [["vmov", false], ["vmvn", true]],
  vmvn: [["vmvn", false], ["vmov", true]],
  vorr: [["vorr", false]],
  vbic: [["vbic", false]],
  vorn: [["vorr", true]],
  vand: [["vbic", true]],
};

/** The operand of a row with elements of `rowBits`, for a constant that fills elements of `bits`. NaN if it has none. */
function constantFor(rowBits: number, bits: number, inverts: boolean, written: bigint): number {
  if (BigInt.asUintN(bits, written) !== written && BigInt.asIntN(bits, written) !== written) return NaN;
  const element = BigInt.asUintN(bits, inverts ? ~written : written);
  const bytes = Array.from({ length: 8 }, (_, index) => Number((element >> BigInt((8 * index) % bits)) & 0xffn));
  if (rowBits === 64) {
    return bytes.reduce((mask, byte, index) => mask + (byte === 0xff ? 1 << index : byte === 0 ? 0 : NaN), 0);
  }
  const repeats = bytes.every((byte, index) => byte === bytes[index % (rowBits / 8)]);
  return repeats ? bytes.slice(0, rowBits / 8).reduce((value, byte, index) => value | (byte << (8 * index)), 0) : NaN;
}

/** A constant may need another instruction or a smaller data type. The order is that of GNU as. */
const constants: Rule = (spelling, { reader }) => {
  const { stem, tokens } = spelling;
  const [first, second] = tokens;
  const last = tokens.at(-1);
  const repeatsRegister = first?.kind === "word" && second?.kind === "word" && first.text === second.text;
  if (!last || !isVector(first) || isRegister(last) || last.kind === "register") return undefined;
  if (tokens.length !== (repeatsRegister ? 3 : 2)) return undefined;
  const [ways, value, bits] = [WITH_CONSTANT[stem], reader.asValue(last), bitsOf(spelling)];
  if (!ways || !value || bits === 0) return undefined;
  const sizes = [64, 32, 16, 8];
  const readings = (rowSizes: number[]): Spelling[] =>
    ways.flatMap(([other, inverts]) =>
      rowSizes.map((rowBits) => {
        const token: ValueToken = { ...value, convertWhole: (written) => constantFor(rowBits, bits, inverts, written) };
        return { stem: other, qualifiers: `.i${rowBits}`, tokens: [first, token] };
      }),
    );
  return [
    ...readings(sizes.filter((size) => size <= bits)),
    ...readings(sizes.filter((size) => size > bits).reverse()),
  ];
};

/** No modified immediate of a float is 0, so that is an integer's. */
const floatZero: Rule = ({ stem, qualifiers, tokens }) => {
  const [first, second] = tokens;
  const isZeroFloat = tokens.length === 2 && second.kind === "float" && Object.is(second.number, 0);
  if (stem !== "vmov" || qualifiers !== ".f32" || !isVector(first) || !isZeroFloat) return undefined;
  return [{ stem, qualifiers: ".i32", tokens: [first, immediate(0, second.position)] }];
};

/** A list of one D register needs no braces. */
const bareLists: Rule = (spelling) => {
  const [first, open, index, ...rest] = spelling.tokens;
  if (!/^v(ld|st)1$/.test(spelling.stem) || first?.kind !== "word" || !/^d\d+$/.test(first.text)) return undefined;
  const list = (lane: number): Token => {
    const number = packList({ first: Number(first.text.slice(1)), count: 1, spacing: 1, lane });
    return { kind: "doubles", position: first.position, number };
  };
  if (index?.kind !== "value") return open && [{ ...spelling, tokens: spelling.tokens.with(0, list(NONE)) }];
  const lane = index.expression.kind === "constant" ? Number(index.expression.value) : NONE;
  return lane >= 0 && lane < ALL_LANES ? [{ ...spelling, tokens: [list(lane), ...rest.slice(1)] }] : undefined;
};

const RULES = [impliedDestination, pseudoInstructions, moves, extractions, floatZero, constants, bareLists];

export function extensionSpellings(written: Spelling, context: Context): Spelling[] {
  return spellings(written, context, RULES);
}
