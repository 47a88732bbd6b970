import { type Encoding, type Operand, operandValue } from "./encoding.js";
import { fieldOf } from "./field.js";

/** What a mnemonic says beyond its stem. */
export interface MnemonicFields {
  /** Used if the encoding has a condition field. */
  readonly cond: number;
  /** Used if the encoding has an S field. */
  readonly setFlags: boolean;
  /** IT's mask: see `itMask`. */
  readonly itMask?: number;
}

export type Packed = { readonly word: number } | { readonly misfit: Operand };

/**
 * The instruction word for the values of `encoding.syntax.operands`, or the first operand whose value the encoding
 * cannot hold. An operand that is left out has the value 0. Constraints are not checked.
 */
export function pack(encoding: Encoding, values: readonly number[], mnemonic: MnemonicFields): Packed {
  const { operands, variable } = encoding.syntax;
  const { conditionMask, bits } = encoding;
  let word = encoding.value | (Math.imul(mnemonic.cond, conditionMask & -conditionMask) & conditionMask);
  if (variable === "s" && mnemonic.setFlags) word |= 1 << (bits.length - 1 - bits.indexOf("S"));
  if (variable === "xyz") word = fieldOf(bits, "j").write(word, mnemonic.itMask ?? 8);

  operands.forEach(({ kind, field }, index) => {
    const value = values[index];
    word = field.write(word, kind.encode ? kind.encode(value, field.width, field.read(word)) : value);
  });
  const misfit = operands.find((operand, index) => !holds(operand, word, values[index]));
  return misfit ? { misfit } : { word: word >>> 0 };
}

function holds(operand: Operand, word: number, value: number): boolean {
  const held = operandValue(operand, word);
  // A constant is a pattern of 32 bits, so it may be written with or without a sign.
  const isWord = operand.name === "const" || operand.name === "thumbConst";
  return isWord ? (held | 0) === (value | 0) : held === value;
}

/** IT's mask field for the letters after `it`, such as `te`. */
export function itMask(letters: string, cond: number): number {
  let mask = 8 >> letters.length;
  [...letters].forEach((letter, index) => (mask |= ((cond & 1) ^ (letter === "e" ? 1 : 0)) << (3 - index)));
  return mask;
}
