import { type Constraint, parseConstraint } from "./constraints.js";
import { type Field, fieldOf } from "./field.js";
import { ALWAYS, type Instruction, NONE, type Operands, OUTSIDE_IT, Shift } from "./instruction.js";
import { OPERAND_KINDS, type OperandKind } from "./operand-kinds.js";
import { simdOperandKind } from "./simd-operand-kinds.js";

/** An operand of one encoding. */
export interface Operand {
  readonly name: string;
  readonly kind: OperandKind;
  readonly field: Field;
}

/** Literal text, an operand, or a group that is left out when its operand is 0. */
export type Part = string | Operand | readonly Part[];

export interface Syntax {
  /** The mnemonic up to its variable letters, condition and qualifiers: `add` of `add{s}.w`. */
  readonly stem: string;
  /** `s`: the S field; `S`: an `s` outside an IT block only; `xyz`: IT's pattern. */
  readonly variable: "" | "s" | "S" | "xyz";
  /** What follows the condition: `.w`, `.f32.s32`. */
  readonly qualifiers: string;
  readonly parts: readonly Part[];
  /** The operands of `parts`, in order. */
  readonly operands: readonly Operand[];
}

type Readers = Record<keyof Operands, (word: number) => number>;

// prettier-ignore
const DEFAULTS: Operands = {
  cond: ALWAYS, d: NONE, n: NONE, m: NONE, s: NONE, a: NONE, t: NONE, u: NONE, imm: 0, imm2: 0, type: Shift.Lsl,
  amount: 0, setFlags: 0, add: 1, index: 1, writeback: 0, coproc: 0, double: 0, signed: 0, size: 0, quad: 0,
  lane: NONE, spacing: 1,
};

/** The words that may follow an operation's name. */
const IMPLIED: Record<string, Partial<Operands>> = {
  pre: { writeback: 1 },
  post: { index: 0, writeback: 1 },
  ia: { add: 1, index: 0 },
  ib: { add: 1, index: 1 },
  da: { add: 0, index: 0 },
  db: { add: 0, index: 1 },
  lsl: { type: Shift.Lsl },
  lsr: { type: Shift.Lsr },
  asr: { type: Shift.Asr },
  ror: { type: Shift.Ror },
  rrx: { type: Shift.Rrx },
  double: { double: 1 },
  signed: { signed: 1 },
};

/** One line of the tables in isa/arm. Only the bit pattern is parsed until more is needed. */
export class Encoding {
  /** In bytes. */
  readonly size: 2 | 4;
  /** The fixed bits and their values, as signed words. */
  readonly mask: number;
  readonly value: number;
  /** The condition field's bits in place, or 0. */
  readonly conditionMask: number;
  readonly template: string;
  readonly operation: string;
  private readonly implied: string[];
  private readonly constraintText: string;
  private parsedSyntax: Syntax | undefined;
  private parsedConstraints: readonly Constraint[] | undefined;
  private readers: Readers | undefined;

  constructor(
    readonly thumb: boolean,
    readonly heading: string,
    /** The bit string, without spaces. */
    readonly bits: string,
    [template, operation, constraints]: readonly string[],
    /** Whether it belongs to Advanced SIMD, whose operations have names of their own. */
    readonly simd = false,
  ) {
    let [mask, value, conditionMask] = [0, 0, 0];
    for (let index = 0; index < bits.length; index++) {
      const bit = bits[index];
      mask = (mask << 1) | (bit === "0" || bit === "1" ? 1 : 0);
      value = (value << 1) | (bit === "1" ? 1 : 0);
      conditionMask = (conditionMask << 1) | (bit === "c" ? 1 : 0);
    }
    this.size = bits.length === 16 ? 2 : 4;
    this.mask = mask;
    this.value = value;
    this.conditionMask = conditionMask;
    this.template = template.trim();
    [this.operation, ...this.implied] = operation.trim().split(" ");
    this.constraintText = constraints;
  }

  get syntax(): Syntax {
    return (this.parsedSyntax ??= parseSyntax(this.template, this.bits));
  }

  get constraints(): readonly Constraint[] {
    return (this.parsedConstraints ??= this.constraintText.split(" ").filter(Boolean).map(parseConstraint));
  }

  matches(word: number): boolean {
    const condition = this.conditionMask;
    return (word & this.mask) === this.value && (condition === 0 || (word & condition) !== condition);
  }

  /** What `word` says when it is read as this encoding. */
  decode(word: number): Instruction {
    const read = (this.readers ??= this.makeReaders());
    return {
      encoding: this,
      word,
      cond: read.cond(word),
      d: read.d(word),
      n: read.n(word),
      m: read.m(word),
      s: read.s(word),
      a: read.a(word),
      t: read.t(word),
      u: read.u(word),
      imm: read.imm(word),
      imm2: read.imm2(word),
      type: read.type(word),
      amount: read.amount(word),
      setFlags: read.setFlags(word),
      add: read.add(word),
      index: read.index(word),
      writeback: read.writeback(word),
      coproc: read.coproc(word),
      double: read.double(word),
      signed: read.signed(word),
      size: read.size(word),
      quad: read.quad(word),
      lane: read.lane(word),
      spacing: read.spacing(word),
    };
  }

  private makeReaders(): Readers {
    const readers = {} as Record<string, (word: number) => number>;
    const fix = (values: Partial<Operands>): void => {
      for (const [name, value] of Object.entries(values)) readers[name] = () => value;
    };
    fix(DEFAULTS);

    const { variable, operands } = this.syntax;
    if (this.conditionMask !== 0) readers.cond = fieldOf(this.bits, "c").read;
    if (variable === "s") readers.setFlags = fieldOf(this.bits, "S").read;
    if (variable === "S") fix({ setFlags: OUTSIDE_IT });
    if (variable === "xyz") readers.imm2 = fieldOf(this.bits, "j").read;
    for (const { kind, field } of operands) {
      const fills = typeof kind.fills === "string" ? { [kind.fills]: kind.decode } : kind.fills;
      for (const [name, convert] of Object.entries(fills)) {
        readers[name] = convert ? (word) => convert(field.read(word), field.width) | 0 : field.read;
      }
    }
    for (const word of this.implied) {
      const [name, source] = word.split("=");
      if (source === undefined) fix(IMPLIED[name]);
      else if (source in readers) readers[name] = readers[source];
      else fix({ [name]: Number(source) });
    }
    return { ...readers } as Readers;
  }
}

/** An operand's value as it is written. */
export function operandValue({ kind, field }: Operand, word: number): number {
  return kind.decode ? kind.decode(field.read(word), field.width) : field.read(word);
}

function parseSyntax(template: string, bits: string): Syntax {
  const [, stem, variable = "", qualifiers, rest] = /^(\w+)(?:\{(\w+)\})?(\S*) ?(.*)$/.exec(template) ?? [];
  const operands: Operand[] = [];
  const parts: Part[] = [];
  let group = parts;
  for (const token of rest.match(/<[^>]+>|[{}]|[^<{}]+/g) ?? []) {
    if (token === "{") parts.push((group = []));
    else if (token === "}") group = parts;
    else if (token[0] !== "<") group.push(token);
    else {
      const name = token.slice(1, -1);
      const kind = OPERAND_KINDS[name] ?? simdOperandKind(name);
      const operand = { name, kind, field: fieldOf(bits, kind.letters) };
      operands.push(operand);
      group.push(operand);
    }
  }
  return { stem, variable: variable as Syntax["variable"], qualifiers, parts, operands };
}
