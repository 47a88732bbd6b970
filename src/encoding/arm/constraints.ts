import { countBits } from "./field.js";
import { ALWAYS, type Instruction, LR, type Operands, PC, Shift, SP } from "./instruction.js";
import { NAMES } from "./names.js";

/** `it` is ITSTATE: 0 outside an IT block. */
type Test = (instruction: Instruction, it: number) => boolean;

/** A rule that an instruction must keep, or be UNPREDICTABLE. */
export interface Constraint {
  readonly message: string;
  readonly broken: Test;
  /** When breaking it takes the Undefined Instruction exception. Otherwise the instruction has its plain meaning. */
  readonly traps?: Test;
}

const trapping = (message: string, broken: Test): Constraint => ({ message, broken, traps: broken });
const tolerated = (message: string, broken: Test): Constraint => ({ message, broken });

const listed = ({ imm, n }: Instruction): boolean => ((imm >> n) & 1) === 1;
const notLast = (it: number): boolean => (it & 7) !== 0;

function writesPc({ encoding, d, t, imm }: Instruction): boolean {
  return encoding.operation === "ldm" ? imm >> PC === 1 : d === PC || t === PC;
}

/** Whether a modified immediate of Advanced SIMD fails the test of the manual's AdvSIMDExpandImm. */
function shiftsZero({ encoding, word }: Instruction): boolean {
  const { name, field } = encoding.syntax.operands[1];
  return (field.read(word) & 0xff) === 0 && (name === "byte:ones" || field.read(word) !== 0);
}

// prettier-ignore
const NAMED: Record<string, Constraint> = {
  notIT:    tolerated("not allowed in an IT block", (_, it) => it !== 0),
  last:     tolerated("must be the last instruction of its IT block", (_, it) => notLast(it)),
  lastIfPc: tolerated("must be the last instruction of its IT block", (i, it) => notLast(it) && writesPc(i)),
  itMask:   trapping("the condition al has no else", (i) => i.imm > ALWAYS || (i.imm === ALWAYS && countBits(i.imm2) > 1)),

  list1:    trapping("the register list is empty", (i) => i.imm === 0),
  list2:    { ...tolerated("the list needs two registers", (i) => countBits(i.imm) < 2), traps: (i) => i.imm === 0 },
  unlisted: tolerated("a base that is written back cannot be in the list", (i) => i.writeback === 1 && listed(i)),
  lowest:   tolerated("a base that is written back can only be first in the list",
    (i) => i.writeback === 1 && listed(i) && (i.imm & ((1 << i.n) - 1)) !== 0),
  noPc:     trapping("pc cannot be in the list", (i) => i.imm >> PC === 1),
  lrOrPc:   tolerated("lr and pc cannot both be in the list", (i) => i.imm >> LR === 3),
  pair:     trapping("the first register must be even, and not lr", (i) => i.t % 2 === 1 || i.t === LR),

  onePc:    tolerated("pc cannot be both operands", (i) => i.d === PC && i.m === PC),
  high:     tolerated("one register must be above r7", (i) => i.n < 8 && i.m < 8),
  spFromSp: tolerated("sp can only be computed from sp, with a shift of at most lsl #3",
    (i) => i.d === SP && (i.n !== SP || (i.m >= 0 && (i.type !== Shift.Lsl || i.amount > 3)))),
  spMove:   tolerated("sp is not allowed here",
    (i) => (i.setFlags || i.type || i.amount ? i.d === SP || i.m === SP : i.d === SP && i.m === SP)),
  twice:    tolerated("the two Rm fields differ", (i) => ((i.word ^ (i.word >> 16)) & 15) !== 0),
  constant: tolerated("a repeated byte cannot be 0", (i) => i.imm === 0 && (i.word & 0x3000) !== 0),
  field:    trapping("the bit field must lie within the register", (i) => i.imm < 1 || i.amount + i.imm > 32),

  fields:   tolerated("no field of the status register is named", (i) => (i.imm2 & 15) === 0),
  banked:   trapping("there is no such banked register", (i) => NAMES.bankedRegisters()[i.imm2] === undefined),
  notVfp:   trapping("coprocessors 10 and 11 are the floating-point unit", (i) => i.coproc >> 1 === 5),
  fraction: trapping("too many fraction bits", (i) => i.imm < 0),
  pcBase:   trapping("pc cannot be the base here", (i) => i.n === PC && (i.writeback === 1 || i.encoding.thumb)),
  range:    trapping("the register list is empty or too long",
    (i) => i.imm === 0 || i.d + i.imm > (i.amount ? 16 : 32) || (i.double === 1 && i.imm > 16)),

  elements: trapping("the register list runs past d31", (i) => i.d + (i.imm - 1) * i.spacing > 31),
  table:    trapping("the register list runs past d31", (i) => i.n + i.imm > 32),
  not256:   trapping("the alignment is more than is transferred", (i) => i.amount === 32),
  shifted:  tolerated("a byte that is shifted cannot be 0", shiftsZero),
};

const REGISTER_READERS: Record<string, (operands: Operands) => number> = {
  d: (i) => i.d,
  n: (i) => i.n,
  m: (i) => i.m,
  s: (i) => i.s,
  a: (i) => i.a,
  t: (i) => i.t,
  u: (i) => i.u,
};

function uses(letters: string, register: number): Test {
  const readers = [...letters].map((letter) => REGISTER_READERS[letter]);
  return (instruction) => {
    for (let index = 0; index < readers.length; index++) if (readers[index](instruction) === register) return true;
    return false;
  };
}

/** One word of the tables' last column. */
export function parseConstraint(text: string): Constraint {
  if (text in NAMED) return NAMED[text];

  const [left, right] = text.split("!=") as (keyof Operands)[];
  if (right in REGISTER_READERS) return tolerated("two of the registers must differ", (i) => i[left] === i[right]);
  if (right !== undefined) return trapping("an operand is out of range", (i) => i[left] === Number(right));

  const [rule, letters] = text.split(":");
  const [pc, sp] = [uses(letters, PC), uses(letters, SP)];
  return {
    pc: trapping("pc is not allowed here", pc),
    sp: tolerated("sp is not allowed here", sp),
    thumbSp: tolerated("sp is not allowed here", (i, it) => i.encoding.thumb && sp(i, it)),
    bad: { message: "sp and pc are not allowed here", broken: (i: Instruction) => pc(i, 0) || sp(i, 0), traps: pc },
  }[rule] as Constraint;
}

/** The first rule that makes the instruction UNPREDICTABLE, given ITSTATE. */
export function brokenConstraint(instruction: Instruction, it: number): Constraint | undefined {
  return instruction.encoding.constraints.find((constraint) => constraint.broken(instruction, it));
}

/** Whether the instruction is UNPREDICTABLE in a way that Lookaside treats as UNDEFINED. */
export function traps(instruction: Instruction): boolean {
  for (const constraint of instruction.encoding.constraints) if (constraint.traps?.(instruction, 0)) return true;
  return false;
}
