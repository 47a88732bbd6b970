import { countBits } from "../../encoding/arm/field.js";
import { LR, PC, SP } from "../../encoding/arm/instruction.js";
import { immediate, type OperandReader, register, type Token, type ValueToken, word } from "./operands.js";

/** One way to read an instruction as the tables spell it. */
export interface Spelling {
  readonly stem: string;
  readonly tokens: readonly Token[];
  /** GNU as uses this reading only for a 32-bit encoding, unless a 16-bit one is demanded. */
  readonly wide?: boolean;
  /** It is only for a 16-bit encoding. */
  readonly narrow?: boolean;
  /** Data types, in place of those that were written. */
  readonly qualifiers?: string;
}

export interface Context {
  readonly thumb: boolean;
  readonly unified: boolean;
  readonly setFlags: boolean;
  readonly reader: OperandReader;
}

export type Rule = (spelling: Spelling, context: Context) => Spelling[] | undefined;

const not = (value: number): number => ~value;
const negate = (value: number): number => -value | 0;

/** The instruction that does the same with a changed constant. */
// prettier-ignore
const OPPOSITES: Record<string, [string, (value: number) => number][]> = {
  mov: [["mvn", not], ["movw", Number]],  mvn: [["mov", not]],
  and: [["bic", not]],     bic: [["and", not]],
  orr: [["orn", not]],     orn: [["orr", not]],
  adc: [["sbc", not]],     sbc: [["adc", not]],
  cmp: [["cmn", negate]],  cmn: [["cmp", negate]],
  addw: [["subw", negate]], subw: [["addw", negate]],
  add: [["sub", negate], ["addw", Number], ["subw", negate]],
  sub: [["add", negate], ["subw", Number], ["addw", negate]],
};

const SHIFT = /^(lsl|lsr|asr|ror)$/;
const BINARY = /^(and|eor|sub|rsb|add|adc|sbc|rsc|orr|orn|bic|addw|subw|lsl|lsr|asr|ror|[su]div)$/;
const COMMUTATIVE = /^(and|eor|add|adc|orr|mul)$/;
const TRANSFER = /^(ldr(s?[bh]|d)?|str[bhd]?|vldr|vstr|pl[di]w?)$/;

const numberOf = (token?: Token): number => (token?.kind === "register" ? token.number : -1);
const isWord = (token: Token | undefined, text: string): boolean => token?.kind === "word" && token.text === text;
export const isZero = (token?: Token): boolean =>
  token?.kind === "value" && token.expression.kind === "constant" && token.expression.value === 0n;

function converted(token: ValueToken, convert: (value: number) => number): ValueToken {
  return { ...token, minusZero: false, convert: (value) => convert(token.convert?.(value) ?? value) };
}

/** `add r0, #1` is `add r0, r0, #1`, and `ldrd r0, [r2]` is `ldrd r0, r1, [r2]`. */
const impliedRegisters: Rule = ({ stem, tokens }) => {
  const [first, second, third] = tokens;
  if (numberOf(first) < 0) return undefined;
  const shifted = third?.kind === "word" && (third.text === "rrx" || (SHIFT.test(third.text) && tokens.length > 3));
  if (BINARY.test(stem) && (tokens.length === 2 || shifted)) return [{ stem, tokens: [first, ...tokens] }];
  if (stem === "mul" && tokens.length === 2) return [{ stem, tokens: [first, second, first] }];
  if (stem === "neg" && tokens.length === 2) return [{ stem: "rsb", tokens: [...tokens, immediate(0)] }];
  const pair = stem === "strexd" ? 1 : /^(ldrd|strd|ldrexd)$/.test(stem) ? 0 : -1;
  if (pair < 0 || numberOf(tokens[pair]) < 0 || numberOf(tokens[pair + 1]) >= 0) return undefined;
  return [{ stem, tokens: tokens.toSpliced(pair + 1, 0, register(numberOf(tokens[pair]) + 1, first.position)) }];
};

/** A label is an offset from the PC, and `[r0]` has an offset of 0. */
const addresses: Rule = (spelling, { reader, thumb }) => {
  const { stem, tokens } = spelling;
  const last = tokens.at(-1);
  if (!last || !(stem === "adr" || TRANSFER.test(stem) || /^(ldr|str)ex$/.test(stem))) return undefined;
  const open = tokens.findIndex((token) => isWord(token, "["));
  if (open >= 0) {
    const offset = tokens[open + 2];
    if (isZero(offset) && stem.endsWith("ex")) return [{ stem, tokens: tokens.toSpliced(open + 2, 1) }];
    return isWord(offset, "]") ? [{ stem, tokens: tokens.toSpliced(open + 2, 0, immediate(0)) }, spelling] : undefined;
  }
  const label = reader.asValue(last);
  if (!label || (tokens.length < 2 && stem[0] !== "p")) return undefined;
  const offset: ValueToken = { ...label, from: "alignedPc", pointer: stem === "adr" && thumb };
  const [before, pc] = [tokens.slice(0, -1), register(PC, last.position)];
  if (stem !== "adr") return [{ stem, tokens: [...before, word("["), pc, offset, word("]")] }];
  if (!thumb) return [{ stem: "add", tokens: [...before, pc, offset] }];
  return ["add", "addw"].map((each) => ({ stem: each, tokens: [...before, pc, offset], narrow: each === "add" }));
};

/** `mov r0, r1, lsl #2` is `lsl r0, r1, #2`, and a shift by 0 is a move. */
const moves: Rule = (spelling, { thumb, unified, setFlags }) => {
  const { stem, tokens } = spelling;
  const [first, second, third] = tokens;
  if (SHIFT.test(stem) && stem !== "lsl" && tokens.length === 3 && isZero(third)) return [{ stem: "lsl", tokens }];
  if (stem === "pkhtb" && (tokens.length === 3 || (tokens.length === 5 && isZero(tokens[4])))) {
    return [{ stem: "pkhbt", tokens: [first, third, second] }];
  }
  if (stem === "nop" && thumb && !unified && !first) return [{ stem: "mov", tokens: [register(8), register(8)] }];
  if (stem !== "mov" || !thumb) return undefined;
  if (third?.kind === "word" && SHIFT.test(third.text) && tokens.length === 4) {
    return [{ stem: isZero(tokens[3]) ? "lsl" : third.text, tokens: tokens.toSpliced(2, 1) }, spelling];
  }
  if (tokens.length !== 2 || numberOf(second) < 0) return undefined;
  const returns = setFlags && numberOf(first) === PC && numberOf(second) === LR;
  // Before UAL, a move between low registers was an addition.
  const adds = !unified && !setFlags && numberOf(first) < 8 && numberOf(second) < 8;
  return returns || adds ? [{ stem: adds ? "add" : "sub", tokens: [...tokens, immediate(0)] }] : undefined;
};

const opposites: Rule = (spelling, { reader, thumb }) => {
  const { stem, tokens } = spelling;
  const last = tokens.at(-1);
  if (!Object.hasOwn(OPPOSITES, stem) || tokens.length > 3 || !last || last.kind === "register") return undefined;
  const value = isWord(last, "rrx") ? undefined : reader.asValue(last);
  if (!value || spelling.narrow) return undefined;
  const others = OPPOSITES[stem].map(([other, convert]): Spelling => {
    return { stem: other, tokens: tokens.with(-1, converted(value, convert)), wide: true };
  });
  // Thumb's ADD cannot take the PC, and A32 subtracts from it to reach backwards.
  return [spelling, ...others].filter(
    (each) => !(thumb && each.wide && numberOf(tokens[1]) === PC && each.stem.length < 4),
  );
};

/** Most 16-bit instructions have one register for a source and the result. */
const twoOperands: Rule = (spelling, { thumb }) => {
  const { stem, tokens } = spelling;
  const [first, second, third] = tokens;
  if (!thumb || tokens.length !== 3 || numberOf(first) < 0 || !(BINARY.test(stem) || stem === "mul")) return undefined;
  const short = (other: Token, name = stem): Spelling => ({
    ...spelling,
    stem: name,
    tokens: [first, other],
    narrow: true,
  });
  if (stem === "rsb") return isZero(third) ? [short(second, "neg"), spelling] : undefined;
  if (numberOf(first) === numberOf(second)) {
    return third.kind === "register" ? [spelling, short(third)] : [short(third), spelling];
  }
  return COMMUTATIVE.test(stem) && numberOf(first) === numberOf(third) ? [spelling, short(second)] : undefined;
};

/** Thumb has no LDM or STM of one register but the 16-bit ones, and pops the stack with POP. */
const multiples: Rule = (spelling, { thumb }) => {
  const { stem, tokens } = spelling;
  const [base] = tokens;
  const list = tokens.at(-1);
  if (!thumb || !/^(ldm|stm)(ia|db)$/.test(stem) || list?.kind !== "list" || numberOf(base) < 0) return undefined;
  const writeback = tokens.length === 3 && isWord(tokens[1], "!");
  const spellings = [spelling];
  if (stem === "ldmia" && writeback && numberOf(base) === SP && list.number < 0x100) {
    spellings.push({ stem: "pop", tokens: [list], narrow: true });
  }
  if (countBits(list.number) !== 1 || tokens.length !== (writeback ? 3 : 2)) return spellings;
  const [open, close] = [word("["), word("]")];
  const address = stem.endsWith("db")
    ? [open, base, immediate(-4), close, ...(writeback ? [word("!")] : [])]
    : [open, base, ...(writeback ? [close, immediate(4)] : [immediate(0), close])];
  const single = register(31 - Math.clz32(list.number), list.position);
  return [...spellings, { stem: stem[0] === "l" ? "ldr" : "str", tokens: [single, ...address] }];
};

const system: Rule = ({ stem, tokens }) => {
  const [first] = tokens;
  if (stem === "fmstat" && !first) return [{ stem: "vmrs", tokens: [word("apsr_nzcv"), word("fpscr")] }];
  if (/^(bkpt|udf)$/.test(stem) && !first) return [{ stem, tokens: [immediate(0)] }];
  if (stem.startsWith("srs") && first && numberOf(first) < 0) {
    return [{ stem, tokens: [register(SP), ...tokens.slice(1), first] }];
  }
  if (stem === "mrs" && tokens[1]?.kind === "word" && /^.psr_all$/.test(tokens[1].text)) {
    return [{ stem, tokens: tokens.with(1, word(tokens[1].text.slice(0, 4))) }];
  }
  return undefined;
};

const RULES = [impliedRegisters, addresses, moves, opposites, twoOperands, multiples, system];

/** The readings of an instruction, in the order that GNU as prefers them within one size. */
export function spellings(written: Spelling, context: Context, rules: readonly Rule[] = RULES): Spelling[] {
  let all = [written];
  for (const rule of rules) {
    all = all.length === 1 ? (rule(all[0], context) ?? all) : all.flatMap((each) => rule(each, context) ?? each);
  }
  return all;
}
