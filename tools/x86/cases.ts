/** Random cases: an instruction, perhaps after others that set flags, with registers that aim it at memory. */
import { Random } from "../../src/common/random.js";
import {
  CS,
  type Instruction,
  type MemoryOperand,
  NONE,
  RAX,
  RBP,
  RCX,
  RDX,
  RIP,
  RSP,
  SS,
} from "../../src/cpu/x86/instruction.js";
import { allowsSizes, isValidIn, type Row, tableRows } from "../../src/cpu/x86/rows.js";
import { Flag } from "../../src/cpu/x86/state.js";
import { CODE_OFFSET, type Environment, WINDOW, WINDOW_SIZE } from "./environments.js";
import { type Instance, randomInstance } from "./random-instruction.js";

export interface Case {
  /** The last is the one under test. */
  readonly instances: readonly Instance[];
  readonly code: Uint8Array;
  readonly registers: readonly bigint[];
  readonly rip: bigint;
  readonly flags: number;
  /** The flags that are compared. */
  readonly definedFlags: number;
  /** Memory is the pool from this offset, with 16 bytes patched. */
  readonly poolOffset: number;
  readonly patchOffset: number;
  readonly patch: Uint8Array;
}

const FLAG_LETTERS: Readonly<Record<string, number>> = {
  o: Flag.Overflow,
  s: Flag.Sign,
  z: Flag.Zero,
  a: Flag.Adjust,
  p: Flag.Parity,
  c: Flag.Carry,
};
const FLAG_SETTERS = /^(add|sub|cmp|adc|sbb|inc|dec|neg|and|or|xor|test|shl|sar|rol|rcr|xadd|cmpxchg|cmc|sahf|popcnt)$/;
const READS_ADJUST = /^(lahf|daa|das|aaa|aas)$/;
const READS_FLAGS = /^(jcc|set|cmov|adc|sbb|adcx|adox|inc|dec|rcl|rcr|cmc|lahf|loope|loopne|daa|aas)$/;
const SHIFTS = /^(shl|shr|sar|shld|shrd|rol|ror|rcl|rcr)$/;
/** `jmp` to the next instruction ends the block, so that flags have to pass through their slots. */
const END_OF_BLOCK = "eb";

/** Instances whose results the manuals leave open, or that would not end. */
const EXCLUSIONS: Readonly<Record<string, (instruction: Instruction, count: number | undefined) => boolean>> = {
  "a 16-bit bswap has an undefined result": ({ row, operandSize }) => row.operation === "bswap" && operandSize === 16,
  "a 16-bit double shift by more than 16 has an undefined result": ({ row, operandSize }, count = 31) =>
    /^sh[lr]d$/.test(row.operation) && operandSize === 16 && count > 16,
  "a branch back into the case would not end": ({ operands: [target] }) =>
    target?.kind === "relative" && target.offset < 0 && target.offset >= -48,
};

export function unprivilegedRows({ codeSize }: Environment): Row[] {
  const sizes = codeSize === 64 ? [16, 32, 64] : [16, 32];
  const addressSizes = codeSize === 64 ? [32, 64] : [16, 32];
  return tableRows("integer").filter(
    (row) =>
      isValidIn(row, codeSize) && sizes.some((size) => addressSizes.some((address) => allowsSizes(row, size, address))),
  );
}

function edgeValue(random: Random): bigint {
  const near = BigInt(random.below(3) - 1);
  const values = [
    () => random.bits(64),
    () => random.bits(1 + random.below(64)),
    () => -random.bits(1 + random.below(64)),
    () => near,
    () => (1n << BigInt(random.pick([4, 7, 8, 15, 16, 31, 32, 63]))) + near,
    () => (random.bits(64) << BigInt(random.pick([8, 16, 32]))) + near,
  ];
  return BigInt.asUintN(64, random.pick(values)());
}

function maskOf(letters: string): number {
  return [...letters].reduce((mask, letter) => mask | FLAG_LETTERS[letter], 0);
}

class CaseMaker {
  private readonly registers: bigint[];
  private readonly palette: bigint[];
  private patchOffset = 0x1000;

  constructor(
    private readonly environment: Environment,
    private readonly random: Random,
  ) {
    // Drawing from a few values makes operands equal often.
    this.palette = Array.from({ length: 5 }, () => edgeValue(random));
    this.registers = Array.from({ length: 16 }, () => random.pick(this.palette));
  }

  make(row: Row): Case | undefined {
    const { random, environment, registers } = this;
    const instance = this.instance(row);
    const { instruction } = instance;
    const prelude = random.chance(READS_FLAGS.test(row.operation) ? 0.7 : 0.15) ? this.prelude(instruction) : [];
    const instances = [...prelude, instance];
    const code = Uint8Array.from(instances.flatMap(({ bytes }) => bytes));
    this.prepare(instruction, code);
    const count = this.shiftCount(instruction, prelude.length === 0);
    if (Object.values(EXCLUSIONS).some((applies) => applies(instruction, count))) return undefined;
    let undefinedFlags = maskOf(row.undefinedFlags);
    if (count !== undefined && count < instruction.operandSize) undefinedFlags &= ~Flag.Carry;
    if (count !== undefined && count <= 1) undefinedFlags &= count === 0 ? 0 : ~Flag.Overflow;
    for (const earlier of prelude) undefinedFlags |= maskOf(earlier.instruction.row.undefinedFlags);
    return {
      instances,
      code,
      registers: registers.map((value, index) =>
        environment.codeSize === 64 ? value : index < 8 ? BigInt.asUintN(32, value) : 0n,
      ),
      rip: BigInt(WINDOW + CODE_OFFSET - environment.segments[CS].base),
      flags: (random.word() & Flag.Status) | (random.chance(0.25) ? Flag.Direction : 0),
      definedFlags: (Flag.Status | Flag.Direction) & ~undefinedFlags,
      poolOffset: random.below(WINDOW_SIZE),
      patchOffset: this.patchOffset,
      patch: this.patch(instruction),
    };
  }

  private instance(row: Row): Instance {
    const instance = randomInstance(row, this.environment.codeSize, this.random);
    if (!instance) throw new Error(`${row.encoding} ${row.mnemonic} has no instance in ${this.environment.name} code`);
    return instance;
  }

  /** One or two instructions on registers, which leave no flag undefined that the instruction reads. */
  private prelude({ row: { operation }, repeat }: Instruction): Instance[] {
    const { random } = this;
    if (repeat) return [];
    const rows = tableRows("integer").filter((row) => isValidIn(row, this.environment.codeSize));
    const allowed = READS_ADJUST.test(operation) ? [""] : ["", "a"];
    const setters = rows.filter((row) => FLAG_SETTERS.test(row.operation) && allowed.includes(row.undefinedFlags));
    const prelude: Instance[] = [];
    for (const wanted = 1 + random.below(2); prelude.length < wanted;) {
      const instance = this.instance(random.pick(setters));
      if (instance.instruction.operands.every((operand) => operand.kind !== "memory")) prelude.push(instance);
    }
    const jump = rows.filter((row) => row.encoding === END_OF_BLOCK)[0];
    if (random.chance(0.5)) prelude.push({ bytes: [jump.opcode, 0], instruction: this.instance(jump).instruction });
    return prelude;
  }

  private shiftCount({ row, operands, operandSize }: Instruction, knowsRegisters: boolean): number | undefined {
    const last = operands.at(-1);
    if (!SHIFTS.test(row.operation) || (last?.kind !== "immediate" && !knowsRegisters)) return undefined;
    return Number((last?.kind === "immediate" ? last.value : this.registers[RCX]) & (operandSize === 64 ? 63n : 31n));
  }

  /** Gives registers the values that make the instruction likely to complete. */
  private prepare(instruction: Instruction, code: Uint8Array): void {
    const { random, registers } = this;
    const { row, operands, operandSize, addressSize, codeSize } = instruction;
    if (instruction.repeat) this.setLow(RCX, BigInt(random.below(random.pick([3, 20, 300]))), addressSize);
    if (/^i?div$/.test(row.operation) && random.chance(0.5)) {
      registers[RDX] =
        row.operation === "idiv" && (registers[RAX] >> BigInt(operandSize - 1)) & 1n ? 2n ** 64n - 1n : 0n;
    }
    if (/^bt/.test(row.operation) && operands[1].kind === "register" && random.chance(0.8)) {
      registers[operands[1].index] = BigInt.asUintN(64, BigInt(random.below(2000) - 1000));
    }
    const near = (this.patchOffset = this.dataOffset());
    for (const register of [RBP, RSP]) {
      if (register === RSP || /^(enter|leave)$/.test(row.operation))
        this.setLow(register, this.offsetIn(SS, near), codeSize);
    }
    for (const operand of operands) {
      if (operand.kind !== "memory" || random.chance(0.03)) continue;
      // The two operands of a string instruction often overlap.
      this.patchOffset = random.chance(0.4) ? near + random.below(20) : this.dataOffset();
      this.aim(operand, instruction, code);
    }
    this.patchOffset = Math.min(this.patchOffset, WINDOW_SIZE - 16);
  }

  /** In the data pages, and often at the end of a page or of a segment. */
  private dataOffset(): number {
    const { random } = this;
    return random.chance(0.15)
      ? random.pick([0x1200, 0x2000, 0x2000, 0x2c00, 0x3000]) - random.below(10)
      : 0x1200 + random.below(0x1a00);
  }

  private offsetIn(segment: number, windowOffset: number): bigint {
    return BigInt.asUintN(32, BigInt(WINDOW + windowOffset - this.environment.segments[segment].base));
  }

  private setLow(register: number, value: bigint, bits: number): void {
    const shift = BigInt(bits);
    this.registers[register] = ((this.registers[register] >> shift) << shift) | BigInt.asUintN(bits, value);
  }

  /** Solves for a register, or else rewrites the displacement. */
  private aim(memory: MemoryOperand, instruction: Instruction, code: Uint8Array): void {
    const { base, index, scale, displacement, displacementBytes } = memory;
    const { addressSize, row, operands } = instruction;
    const target = this.offsetIn(memory.segment, this.patchOffset);
    const rest = BigInt.asUintN(addressSize, target - displacement);
    if (base === RIP || (base === NONE && index === NONE)) {
      const value = base === RIP ? target - BigInt(WINDOW + CODE_OFFSET + code.length) : target;
      const immediate = row.operands.findIndex((form) => form.place === "I");
      const isShort = immediate >= 0 && row.operands[immediate].size === "s";
      const end = code.length - (immediate < 0 ? 0 : isShort ? 1 : Math.min(operands[immediate].size / 8, 4));
      for (let byte = 0; byte < displacementBytes; byte++) {
        code[end - displacementBytes + byte] = Number((value >> BigInt(8 * byte)) & 0xffn);
      }
    } else if (base === NONE || base === index) {
      this.setLow(index, rest / BigInt(scale + (base === NONE ? 0 : 1)), addressSize);
    } else this.setLow(base, rest - (index === NONE ? 0n : this.registers[index] * BigInt(scale)), addressSize);
  }

  /** Sixteen bytes for the memory operand, or the top of the stack. */
  private patch({ row, operands }: Instruction): Uint8Array {
    const { random, registers } = this;
    let values = [random.pick(this.palette), random.pick(this.palette)];
    if (row.operation === "cmpxchgPair" && random.chance(0.5)) {
      const halves = BigInt.asUintN(32, registers[RAX]) | (registers[RDX] << 32n);
      values = operands[0].size === 128 ? [registers[RAX], registers[RDX]] : [halves, 0n];
    }
    return new Uint8Array(BigUint64Array.from(values).buffer);
  }
}

/** `count` cases of one row. They depend on the seed and the row, and not on the row's place in the table. */
export function randomCases(row: Row, environment: Environment, count: number, seed: number): Case[] {
  const name = `${environment.name} ${row.encoding} ${row.mnemonic}`;
  const random = new Random(
    [...name].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193), seed),
  );
  const cases: Case[] = [];
  while (cases.length < count) {
    const made = new CaseMaker(environment, random).make(row);
    if (made) cases.push(made);
  }
  return cases;
}
