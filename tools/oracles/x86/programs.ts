/** The code of cases: instances that may be compared, and runs of them that pass flags to one another. */
import type { Random } from "../../../src/common/random.js";
import { decode } from "../../../src/encoding/x86/decode.js";
import { type Instruction, MAX_INSTRUCTION_LENGTH, RCX, RSP } from "../../../src/encoding/x86/instruction.js";
import { allowsSizes, isValidIn, type Row, tableRows } from "../../../src/encoding/x86/rows.js";
import { Flag } from "../../../src/cpu/x86/state.js";
import { CODE_SIZE, type Environment } from "./environments.js";
import { excludesCount, excludesInstance, excludesRow, runsTwins } from "./exclusions.js";
import { SPARE_PREFIX } from "./long-twin.js";
import { type Instance, randomInstance } from "./random-instruction.js";

const FLAG_LETTERS: Readonly<Record<string, number>> = {
  o: Flag.Overflow,
  s: Flag.Sign,
  z: Flag.Zero,
  a: Flag.Adjust,
  p: Flag.Parity,
  c: Flag.Carry,
};
/** The flags that each pair of conditions reads. */
const CONDITION_FLAGS = ["o", "c", "z", "cz", "s", "p", "so", "zso"];
const READS: readonly [RegExp, string][] = [
  [/^(adc|sbb|adcx|rcl|rcr|cmc|salc)$/, "c"],
  [/^adox$/, "o"],
  [/^loopn?e$/, "z"],
  [/^(daa|das|aaa|aas)$/, "ac"],
  [/^lahf$/, "szapc"],
];
/** The operations that write every flag, if only with an undefined value. */
const WRITES_ALL =
  /^(add|adc|sub|sbb|cmp|neg|and|or|xor|test|xadd|cmpxchg|i?mul|imulTruncated|popcnt|[lt]zcnt|bls.+|andn)$/;
const SHIFTS = /^(shl|shr|sar|shld|shrd|rol|ror|rcl|rcr)$/;
const IN_SEQUENCES = /^(inc|dec|bt.?|bs[fr]|adcx|adox|cmc|stc|clc|lahf|sahf|set|cmov|mov|movsx|xchg|push|pop)$/;
const [JUMP, JUMP_IF, LOOP] = [0xeb, 0x70, 0xe2];

function maskOf(letters: string): number {
  return [...letters].reduce((mask, letter) => mask | FLAG_LETTERS[letter], 0);
}

export function flagsRead({ operation, condition }: Row): number {
  if (condition >= 0) return maskOf(CONDITION_FLAGS[condition >> 1]);
  return maskOf(READS.find(([pattern]) => pattern.test(operation))?.[1] ?? "");
}

/** Undefined unless the instruction is a shift or rotate whose count is known. */
export function shiftCount({ row, operands, operandSize }: Instruction, rcx?: bigint): number | undefined {
  const last = operands.at(-1);
  const count = last?.kind === "immediate" ? last.value : rcx;
  return SHIFTS.test(row.operation) && count !== undefined
    ? Number(count & (operandSize === 64 ? 63n : 31n))
    : undefined;
}

/** The status flags that are defined after an instruction, given those that were before it. */
export function definedAfter(before: number, instruction: Instruction, count = shiftCount(instruction)): number {
  const { row, operandSize } = instruction;
  if (count === 0) return before;
  let open = maskOf(row.undefinedFlags);
  if (count !== undefined && count < operandSize) open &= ~Flag.Carry;
  if (count === 1) open &= ~Flag.Overflow;
  const writesAll = WRITES_ALL.test(row.operation) || (count !== undefined && row.operation.startsWith("s"));
  return (writesAll ? Flag.Status : before) & ~open;
}

export interface Program {
  readonly bytes: number[];
  readonly definedFlags: number;
}

export class ProgramMaker {
  /** The unprivileged rows that are compared in this environment. */
  readonly rows: readonly Row[];
  /** Those that sequences draw from, by operation. */
  private readonly families: Row[][];

  constructor(readonly environment: Environment) {
    const { codeSize } = environment;
    const sizes = codeSize === 64 ? [16, 32, 64] : [16, 32];
    const addressSizes = codeSize === 64 ? [32, 64] : [16, 32];
    this.rows = tableRows("integer")
      .filter((row) => isValidIn(row, codeSize) && !excludesRow(environment, row))
      .filter((row) => sizes.some((size) => addressSizes.some((address) => allowsSizes(row, size, address))));
    const usable = this.rows.filter(
      (row) => [WRITES_ALL, SHIFTS, IN_SEQUENCES].some((pattern) => pattern.test(row.operation)) && row.takesRegister,
    );
    const operations = [...usable.map((row) => row.operation), "cmp", "cmp", "cmp", "set", "cmov"];
    this.families = operations
      .filter((operation, index) => index >= usable.length || operations.indexOf(operation) === index)
      .map((operation) => usable.filter((row) => row.operation === operation));
  }

  instance(row: Row, random: Random): Instance {
    const { environment } = this;
    for (;;) {
      const made = randomInstance(row, environment.codeSize, random);
      if (!made) throw new Error(`${row.encoding} ${row.mnemonic} has no instance: ${environment.name}`);
      const bytes = this.padded(made.bytes);
      if (bytes.length > MAX_INSTRUCTION_LENGTH) continue;
      const instruction = decode(bytes, 0, bytes.length, environment.codeSize) as Instruction;
      if (!excludesInstance(environment, instruction)) return { bytes, instruction };
    }
  }

  /** One or two instructions that leave the wanted flags defined, and perhaps a jump that ends their block. */
  prelude(wanted: number, random: Random): Program {
    for (;;) {
      const first = this.step(Flag.Status, random);
      const second = random.chance(0.5) ? this.step(first.definedFlags, random) : { ...first, bytes: [] };
      const bytes = [...first.bytes, ...second.bytes, ...(random.chance(0.5) ? this.padded([JUMP, 0]) : [])];
      if ((wanted & ~second.definedFlags) === 0) return { bytes, definedFlags: second.definedFlags };
    }
  }

  /** A `loop` around instructions on registers and the stack, some of which are skipped by a conditional jump. */
  sequence(random: Random): Program {
    const assumed = random.pick([Flag.Status & ~Flag.Adjust, Flag.Carry, 0]);
    for (;;) {
      const bytes: number[] = [];
      let definedFlags = assumed;
      for (let left = 2 + random.below(9); left > 0; left--) {
        const step = this.step(definedFlags, random);
        const condition = random.below(16);
        const maySkip = (maskOf(CONDITION_FLAGS[condition >> 1]) & ~definedFlags) === 0 && random.chance(0.5);
        if (maySkip) bytes.push(...this.padded([JUMP_IF + condition, step.bytes.length]));
        bytes.push(...step.bytes);
        definedFlags = step.definedFlags & (maySkip ? definedFlags : -1);
      }
      if (this.closeLoop(bytes) <= CODE_SIZE && (assumed & ~definedFlags) === 0) return { bytes, definedFlags };
    }
  }

  /** Appends a `loop` back to the start, and gives the new length. */
  closeLoop(bytes: number[]): number {
    const length = bytes.push(...this.padded([LOOP, 0]));
    bytes[length - 1] = -length & 0xff;
    return length;
  }

  private padded(bytes: number[]): number[] {
    return runsTwins(this.environment) ? [SPARE_PREFIX, ...bytes] : bytes;
  }

  /** An instruction that reads no undefined flag, and names neither memory, the stack pointer nor the loop's counter. */
  private step(defined: number, random: Random): Program {
    for (;;) {
      const { bytes, instruction } = this.instance(random.pick(random.pick(this.families)), random);
      const { row, operands } = instruction;
      const isHarmless = operands.every((operand, index) =>
        operand.kind === "register"
          ? row.operands[index].place === "CL" || (operand.index !== RSP && operand.index !== RCX)
          : operand.kind === "immediate",
      );
      if (!isHarmless || flagsRead(row) & ~defined || excludesCount(instruction, shiftCount(instruction))) continue;
      return { bytes, definedFlags: definedAfter(defined, instruction) };
    }
  }
}
