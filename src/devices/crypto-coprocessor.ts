import {
  type Counted,
  modularInverse,
  modularMultiply,
  modularPower,
  modularReduce,
  MULTIPLIERS,
} from "../crypto/index.js";
import { type Register, RegisterBank, type RuleReporter } from "./registers.js";

const OPERAND_WORDS = 128;

const enum Command {
  Multiply = 1,
  Exponentiate,
  Invert,
  Reduce,
  Clear,
}

const enum Failure {
  None,
  BadCommand,
  BadConfiguration,
  BadModulus,
  OperandRange,
  NoInverse,
}

const DONE = 1;
const ERROR = 2;
const SIGNED_DIGITS = 1 << 4;
const EXTENDED_EUCLID = 1 << 5;

// prettier-ignore
const REGISTERS = {
  ID:       { offset: 0x000, access: "write-ignored", reset: 0x5a444e31 },
  CMD:      { offset: 0x004, access: "write-only" },
  ALGO:     { offset: 0x008, writable: 0x37, reset: 4 },
  SHIFT:    { offset: 0x00c, writable: 0xff07, reset: 0x2004 },
  STATUS:   { offset: 0x010, access: "write-ignored" },
  LEN:      { offset: 0x014, reset: OPERAND_WORDS },
  CYCLES:   { offset: 0x018, access: "write-ignored" },
  MULS:     { offset: 0x01c, access: "write-ignored" },
  TOTAL_LO: { offset: 0x020, access: "write-ignored" },
  TOTAL_HI: { offset: 0x024, access: "write-ignored" },
  LOW_GAP:  { offset: 0x028, access: "zero", count: 118 },
  A:        { offset: 0x200, count: OPERAND_WORDS },
  B:        { offset: 0x400, count: OPERAND_WORDS },
  M:        { offset: 0x600, count: OPERAND_WORDS },
  R:        { offset: 0x800, count: OPERAND_WORDS, access: "write-ignored" },
  HIGH_GAP: { offset: 0xa00, access: "zero", count: 384 },
} satisfies Record<string, Register>;

type Name = keyof typeof REGISTERS;

interface Outcome extends Counted {
  failure: Failure;
  multiplications: number;
}

const NOTHING: Outcome = { value: 0n, cycles: 0, multiplications: 0, failure: Failure.None };

/** Modular arithmetic on operands of up to 4096 bits. A command runs to its end within the store that starts it. */
export class CryptoCoprocessor {
  readonly bank: RegisterBank<Name>;

  /** `spend` is told the cycles of each command. */
  constructor(
    report: RuleReporter,
    private readonly spend: (cycles: number) => void,
  ) {
    const CMD = { ...REGISTERS.CMD, write: (command: number) => this.execute(command) };
    this.bank = new RegisterBank({ name: "coprocessor", registers: { ...REGISTERS, CMD } }, report);
  }

  /** Of all commands since reset. */
  get cycles(): number {
    return this.bank.get("TOTAL_HI") * 2 ** 32 + this.bank.get("TOTAL_LO");
  }

  private execute(command: number): void {
    const { bank } = this;
    if (command === Command.Clear) for (const name of ["A", "B", "M"] as const) this.setOperand(name, 0n);
    const { value, cycles, multiplications, failure } = command === Command.Clear ? NOTHING : this.compute(command);
    const total = this.cycles + cycles;
    this.setOperand("R", value);
    bank.set("STATUS", failure ? DONE | ERROR | (failure << 8) : DONE);
    bank.set("CYCLES", cycles);
    bank.set("MULS", multiplications);
    bank.set("TOTAL_LO", total % 2 ** 32);
    bank.set("TOTAL_HI", Math.floor(total / 2 ** 32));
    this.spend(cycles);
  }

  private compute(command: number): Outcome {
    const fail = (failure: Failure): Outcome => ({ ...NOTHING, failure });
    const [algorithm, shifter, length] = [this.bank.get("ALGO"), this.bank.get("SHIFT"), this.bank.get("LEN")];
    const options = {
      multiplier: MULTIPLIERS.at(algorithm & 7),
      stages: shifter & 7,
      buffer: shifter >> 8,
      signedDigits: (algorithm & SIGNED_DIGITS) !== 0,
      inversion: algorithm & EXTENDED_EUCLID ? ("extended" as const) : ("ninv" as const),
    };
    if (command < Command.Multiply || command > Command.Reduce) return fail(Failure.BadCommand);
    if (!options.multiplier || options.stages < 1 || options.stages > 6) return fail(Failure.BadConfiguration);
    if (length < 1 || length > OPERAND_WORDS) return fail(Failure.BadConfiguration);
    const [left, right, modulus] = (["A", "B", "M"] as const).map((name) => this.operand(name, length));
    if (modulus < 2n) return fail(Failure.BadModulus);
    if (command === Command.Reduce) return { ...NOTHING, ...modularReduce(left, modulus, options) };
    if (left >= modulus || (command === Command.Multiply && right >= modulus)) return fail(Failure.OperandRange);
    if (command === Command.Multiply) {
      return { ...NOTHING, ...modularMultiply(left, right, modulus, options), multiplications: 1 };
    }
    const result =
      command === Command.Invert
        ? modularInverse(left, modulus, options.inversion)
        : modularPower(left, right, modulus, options);
    return {
      ...NOTHING,
      ...result,
      value: result.value ?? 0n,
      failure: result.value === undefined ? Failure.NoInverse : Failure.None,
    };
  }

  private operand(name: Name, words: number): bigint {
    let value = 0n;
    for (let index = words - 1; index >= 0; index--) value = (value << 32n) | BigInt(this.bank.get(name, index));
    return value;
  }

  private setOperand(name: Name, value: bigint): void {
    for (let index = 0; index < OPERAND_WORDS; index++, value >>= 32n)
      this.bank.set(name, Number(value & 0xffffffffn), index);
  }
}
