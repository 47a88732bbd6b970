// The lines of Advanced SIMD. Each stands for an encoding for each data type, vector length and way of writing back.
import { SIMD_ARITHMETIC } from "../../../isa/arm/simd-arithmetic.js";
import { SIMD_TRANSFERS } from "../../../isa/arm/simd-transfers.js";
import { Encoding } from "./encoding.js";
import { parseTables } from "./tables.js";

interface Form {
  readonly bits: string;
  readonly template: string;
}

/** The six bits of a shift's imm6, for each size of element. The first 1 gives the size, and the rest the distance. */
const SHIFT_FIELDS = ["001hhh", "01hhhh", "1hhhhh", "hhhhhh"];

/** One form for each choice of a list in the mnemonic, but for `-`. */
function choices(form: Form, list: RegExp, fill: (bits: string, index: number) => string): Form[] {
  const [braces, items] = list.exec(form.template) ?? [];
  if (braces === undefined) return [form];
  return items.split(",").flatMap((item, index) => {
    return item === "-" ? [] : { bits: fill(form.bits, index), template: form.template.replace(braces, item) };
  });
}

function signs(form: Form): Form[] {
  return choices(form, /\{(s,u)\}/, (bits, index) => bits.replace("U", String(index)));
}

function sizes(form: Form): Form[] {
  return choices(form, /\{([-\d,]+)\}/, (bits, index) =>
    bits
      .replace("zz", index.toString(2).padStart(2, "0"))
      .replace("kkkkkk", SHIFT_FIELDS[index])
      .replace("K", index === 3 ? "1" : "0"),
  );
}

function lengths(form: Form): Form[] {
  if (!form.bits.includes("Q")) return [form];
  return ["<D", "<Q"].map((register, index) => ({
    bits: form.bits.replace("Q", String(index)),
    template: form.template.replaceAll("<V", register),
  }));
}

function writebacks({ bits, template }: Form): Form[] {
  if (!template.endsWith("<post>")) return [{ bits, template }];
  return [
    ["1111", ""],
    ["1101", "!"],
    ["mmmm", ", <Rm>"],
  ].map(([field, text]) => ({ bits: bits.replace("mmmm", field), template: template.replace("<post>", text) }));
}

/** A Q register is named by its lower D register, and an odd number is UNDEFINED. */
function evenRegisters({ bits, template }: Form): string {
  const letters = [..."dnm"].filter((letter) => template.includes(`<Q${letter}>`));
  return letters.reduce((even, letter) => even.replace(letter.repeat(4), `${letter.repeat(3)}0`), bits);
}

/** Thumb differs from A32 only in the top byte. */
function inThumb(bits: string): string {
  if (bits.startsWith("11110100")) return `11111001${bits.slice(8)}`;
  return bits.startsWith("1111001") ? `111${bits[7]}1111${bits.slice(8)}` : bits;
}

/** A line, whose encodings are made when one of them is first needed. */
export class SimdLine {
  /** The line read as one encoding, which matches every word that its real ones do. */
  readonly outline: Encoding;
  private made: readonly Encoding[] | undefined;

  constructor(
    thumb: boolean,
    heading: string,
    bits: string,
    private readonly columns: readonly string[],
  ) {
    this.outline = new Encoding(thumb, heading, thumb ? inThumb(bits) : bits, columns);
  }

  get stem(): string {
    return this.outline.template.split(/[. ]/)[0];
  }

  get encodings(): readonly Encoding[] {
    return (this.made ??= [{ bits: this.outline.bits, template: this.outline.template }]
      .flatMap(signs)
      .flatMap(sizes)
      .flatMap(lengths)
      .flatMap(writebacks)
      .map((form) => this.encodingOf(form)));
  }

  private encodingOf(form: Form): Encoding {
    const { template } = form;
    const [, operation, constraints] = this.columns;
    const [mnemonic] = template.split(" ");
    const implied = [
      `size=${/\.\D?(\d+)/.exec(mnemonic)?.[1] ?? 64}`,
      `quad=${Number(template.includes("<Q"))}`,
      `signed=${Number(mnemonic.includes(".s"))}`,
      `writeback=${Number(/\](!|, <Rm>)$/.test(template) && template.includes("[<Rn>"))}`,
    ];
    const postIndexed = template.endsWith("], <Rm>") ? " bad:m" : "";
    const columns = [template, `${operation.trim()} ${implied.join(" ")}`, constraints + postIndexed];
    return new Encoding(this.outline.thumb, this.outline.heading, evenRegisters(form), columns, true);
  }
}

const lines: (readonly SimdLine[] | undefined)[] = [];

export function simdLines(thumb: boolean): readonly SimdLine[] {
  return (lines[Number(thumb)] ??= parseTables(thumb, [SIMD_ARITHMETIC, SIMD_TRANSFERS], SimdLine));
}

/** Every encoding of Advanced SIMD in Thumb or in A32. */
export function simdEncodings(thumb: boolean): Encoding[] {
  return simdLines(thumb).flatMap((line) => line.encodings);
}

/** The encoding that a word of 32 bits has, if Advanced SIMD has one for it. */
export function findSimdEncoding(thumb: boolean, word: number): Encoding | undefined {
  for (const line of simdLines(thumb)) {
    const encoding = line.outline.matches(word) ? line.encodings.find((each) => each.matches(word)) : undefined;
    if (encoding) return encoding;
  }
  return undefined;
}
