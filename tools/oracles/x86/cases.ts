/** Random cases: a sequence, or an instruction with registers that aim it at memory, perhaps after others. */
import { Random } from "../../../src/common/random.js";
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
} from "../../../src/encoding/x86/instruction.js";
import type { Row } from "../../../src/encoding/x86/rows.js";
import { Flag } from "../../../src/cpu/x86/state.js";
import { CODE_OFFSET, type Environment, KERNEL_STACK, WINDOW, WINDOW_SIZE } from "./environments.js";
import { excludesCount, excludesStack } from "./exclusions.js";
import { definedAfter, flagsRead, ProgramMaker, shiftCount } from "./programs.js";

export interface Case {
  /** That of the last instruction, or `sequence`. */
  readonly operation: string;
  readonly code: Uint8Array;
  readonly registers: readonly bigint[];
  readonly rip: bigint;
  readonly flags: number;
  /** The flags that are compared. */
  readonly definedFlags: number;
  /** Memory is the pool from this offset, with some bytes patched. */
  readonly poolOffset: number;
  readonly patchOffset: number;
  readonly patch: Uint8Array;
  /** The x87 and SSE registers, as `fxsave64` stores them. */
  readonly floats?: Uint8Array;
}

/** How many sequences there are for each case of a row. */
const SEQUENCES_PER_ROW_CASE = 40;

export function edgeValue(random: Random): bigint {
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

export class CaseMaker {
  protected readonly registers: bigint[];
  private readonly palette: bigint[];
  protected patchOffset = 0x1000;

  constructor(
    protected readonly programs: ProgramMaker,
    protected readonly random: Random,
  ) {
    // Drawing from a few values makes operands equal often.
    this.palette = Array.from({ length: 5 }, () => edgeValue(random));
    this.registers = Array.from({ length: 16 }, () => random.pick(this.palette));
  }

  ofRow(row: Row): Case | undefined {
    const { random, programs, registers } = this;
    const { bytes, instruction } = programs.instance(row, random);
    const hasPrelude = !instruction.repeat && random.chance(flagsRead(row) ? 0.7 : 0.25);
    const prelude = hasPrelude ? programs.prelude(flagsRead(row), random) : { bytes: [], definedFlags: Flag.Status };
    const code = Uint8Array.from([...prelude.bytes, ...bytes]);
    this.prepare(instruction, code);
    const count = shiftCount(instruction, registers[RCX]);
    if (excludesCount(instruction, count) || excludesStack(programs.environment, registers[RSP])) return undefined;
    // If it faults, the flags are those of the prelude.
    const definedFlags = prelude.definedFlags & definedAfter(prelude.definedFlags, instruction, count);
    return this.finish(row.operation, code, definedFlags, this.patch(instruction));
  }

  sequence(): Case {
    const { random, programs } = this;
    const { bytes, definedFlags } = programs.sequence(random);
    const { codeSize } = programs.environment;
    this.setLow(RCX, BigInt(1 + random.below(8)), codeSize);
    this.setLow(RSP, this.offsetIn(SS, 0x2000), codeSize);
    return this.finish("sequence", Uint8Array.from(bytes), definedFlags, new Uint8Array(16));
  }

  protected finish(operation: string, code: Uint8Array, definedFlags: number, patch: Uint8Array): Case {
    const { random, registers, patchOffset } = this;
    const { codeSize, bases } = this.programs.environment;
    if (codeSize === 16) registers[RSP] = BigInt(KERNEL_STACK & ~0xffff) | (registers[RSP] & 0xffffn);
    return {
      operation,
      code,
      registers: registers.map((value, index) =>
        codeSize === 64 ? value : index < 8 ? BigInt.asUintN(32, value) : 0n,
      ),
      rip: BigInt(WINDOW + CODE_OFFSET - bases[CS]),
      flags: (random.word() & Flag.Status) | (random.chance(0.25) ? Flag.Direction : 0),
      definedFlags: definedFlags | Flag.Direction,
      poolOffset: random.below(WINDOW_SIZE),
      patchOffset,
      patch,
    };
  }

  /** Gives registers the values that make the instruction likely to complete. */
  protected prepare(instruction: Instruction, code: Uint8Array): void {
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
    // A popa that faults half way has already changed registers on QEMU.
    const near = (this.patchOffset = Math.min(this.dataOffset(), row.operation === "popa" ? 0x2f00 : Infinity));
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

  /** In the data pages, and often at the end of a page. */
  protected dataOffset(): number {
    const { random } = this;
    return random.chance(0.15)
      ? random.pick([0x2000, 0x2000, 0x3000]) - random.below(10)
      : 0x1200 + random.below(0x1a00);
  }

  protected offsetIn(segment: number, windowOffset: number): bigint {
    return BigInt.asUintN(32, BigInt(WINDOW + windowOffset - this.programs.environment.bases[segment]));
  }

  protected setLow(register: number, value: bigint, bits: number): void {
    const shift = BigInt(bits);
    this.registers[register] = ((this.registers[register] >> shift) << shift) | BigInt.asUintN(bits, value);
  }

  /** Solves for a register, or else rewrites the displacement. */
  protected aim(memory: MemoryOperand, instruction: Instruction, code: Uint8Array): void {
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

/** They depend on the seed and the name, and so not on a row's place in the table. */
export function series<Made>(
  name: string,
  count: number,
  seed: number,
  make: (random: Random) => Made | undefined,
): Made[] {
  const random = new Random(
    [...name].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193), seed),
  );
  const cases: Made[] = [];
  while (cases.length < count) {
    const made = make(random);
    if (made) cases.push(made);
  }
  return cases;
}

export function randomCases(environment: Environment, perRow: number, seed: number): Case[] {
  const programs = new ProgramMaker(environment);
  const ofRow = (row: Row): Case[] =>
    series(`${environment.name} ${row.encoding} ${row.mnemonic}`, perRow, seed, (random) =>
      new CaseMaker(programs, random).ofRow(row),
    );
  const sequences = series(environment.name, perRow * SEQUENCES_PER_ROW_CASE, seed, (random) =>
    new CaseMaker(programs, random).sequence(),
  );
  return [...programs.rows.flatMap(ofRow), ...sequences];
}
