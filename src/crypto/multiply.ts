import { checkKeys, type Keys } from "../common/keys.js";
import { bitLength } from "../common/bit-length.js";
import { type Digits, recodeBinary, recodeSedlak, recodeSimplified } from "./recode.js";

/** In the order of the coprocessor's multiplier ids. */
export const MULTIPLIERS = ["serial", "skip", "zdn", "zdn43", "zdn45"] as const;
export type Multiplier = (typeof MULTIPLIERS)[number];

/** How each multiplier recodes B, and how many digits it takes in past the next non-zero one. */
const DESIGNS: Record<Multiplier, { recode: (value: bigint, width: number) => Digits; window: number }> = {
  serial: { recode: recodeBinary, window: 0 },
  skip: { recode: recodeBinary, window: 0 },
  zdn: { recode: recodeSedlak, window: 0 },
  zdn43: { recode: recodeSedlak, window: 2 },
  zdn45: { recode: recodeSimplified, window: 2 },
};

/** One pass through the adder: P = P·2^shift + digit·A - quotient·M·2^offset. */
export interface Cycle {
  shift: number;
  digit: number;
  modulusShift: number;
  quotient: number;
  offset: number;
  partial: bigint;
}

export interface MultiplierOptions {
  /** Default `zdn45`. */
  multiplier?: Multiplier;
  /** Stages of the barrel shifter, 1 to 6, default 4. It moves at most 2^stages - 1 places. */
  stages?: number;
  /** Bits that the modulus may slide up by, default 32. */
  buffer?: number;
  /** Sees each cycle of the look-ahead loop. */
  trace?: (cycle: Cycle) => void;
}

/** With those of `modularPower`, whose options a program may use for products too. */
const KEYS: Keys<MultiplierOptions & Record<"signedDigits" | "inversion", unknown>> = {
  multiplier: true,
  stages: true,
  buffer: true,
  trace: true,
  signedDigits: true,
  inversion: true,
};

export interface Counted {
  value: bigint;
  cycles: number;
}

/** The modulus stays this far above A while digits remain, which holds |digit·A| below half of it. */
const GUARD = 4;
/** The comparator estimates from this many top bits: the longest shift, and a double's precision below it. */
const COMPARED_BITS = 130;
const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_, shift) => 2 ** shift);

/** How far the multiplier look-ahead moves when `read` digits have been consumed. */
export function lookAhead(digits: Digits, read: number, window: number, longest: number): number {
  let distance = 1;
  while (distance < longest && digits[read + distance - 1] === 0) distance++;
  return Math.min(distance + window, longest, digits.length - read);
}

/** The ZDN ("two thirds of N") unit for one modulus. It keeps the multiples of the modulus that it has formed. */
export class ModularUnit {
  private readonly width: number;
  private readonly multiplier: Multiplier;
  private readonly longest: number;
  private readonly buffer: number;
  private readonly trace: MultiplierOptions["trace"];
  private readonly modulusTop: number;
  private readonly multiples: bigint[] = [];

  constructor(
    private readonly modulus: bigint,
    options: MultiplierOptions = {},
  ) {
    checkKeys("the multiplier", options, KEYS);
    const { multiplier = "zdn45", stages = 4, buffer = 32, trace } = options;
    if (modulus < 2n) throw new RangeError("the modulus must be at least 2");
    if (!MULTIPLIERS.includes(multiplier)) throw new RangeError(`there is no multiplier called ${multiplier}`);
    if (!Number.isInteger(stages) || stages < 1 || stages > 6) throw new RangeError("stages must be from 1 to 6");
    if (!Number.isInteger(buffer) || buffer < 0) throw new RangeError("the buffer size must be a whole number");
    this.width = bitLength(modulus);
    this.multiplier = multiplier;
    this.longest = 2 ** stages - 1;
    this.buffer = buffer;
    this.trace = trace;
    this.modulusTop = Number(modulus >> BigInt(this.width - COMPARED_BITS));
  }

  /** `left`·`right` mod M, for operands below M. `right` is the one that is recoded. */
  multiply(left: bigint, right: bigint): Counted {
    for (const operand of [left, right]) {
      if (operand < 0n || operand >= this.modulus) throw new RangeError("operands must lie from 0 to the modulus - 1");
    }
    const digits = DESIGNS[this.multiplier].recode(right, this.width);
    return this.multiplier === "serial" ? this.serial(left, digits) : this.run(left, digits, 0n, GUARD);
  }

  /** `value` mod M, for a value of any length. */
  reduce(value: bigint): Counted {
    if (value < 0n) throw new RangeError("the operand must not be negative");
    return this.run(0n, [], value, Math.max(0, bitLength(value) - this.width + 1));
  }

  private serial(addend: bigint, bits: Digits): Counted {
    let value = 0n;
    for (const bit of bits) {
      value <<= 1n;
      if (bit) value += addend;
      while (value >= this.modulus) value -= this.modulus;
    }
    return { value, cycles: bits.length };
  }

  /** Skips ahead in the multiplier's digits and in the quotient at once. The modulus stands `offset` bits up. */
  private run(addend: bigint, digits: Digits, partial: bigint, offset: number): Counted {
    const { window } = DESIGNS[this.multiplier];
    const addends: bigint[] = [];
    let cycles = 0;
    for (let read = 0; read < digits.length || offset > 0; cycles++) {
      const multiplying = read < digits.length;
      let shift = lookAhead(digits, read, window, this.longest);
      const room = Math.min(this.longest, offset + shift - (multiplying ? GUARD : 0));
      const { modulusShift, quotient } = this.estimateQuotient(partial, offset, window, room);
      if (multiplying) shift = Math.min(shift, GUARD + this.buffer - offset + modulusShift);
      let digit = 0;
      for (const end = read + shift; read < end; read++) digit = 2 * digit + digits[read];
      offset += shift - modulusShift;

      partial <<= BigInt(shift);
      if (digit > 0) partial += addends[digit] ??= BigInt(digit) * addend;
      if (digit < 0) partial -= addends[-digit] ??= BigInt(-digit) * addend;
      if (quotient > 0) partial -= this.multiple(quotient, offset);
      if (quotient < 0) partial += this.multiple(-quotient, offset);
      this.trace?.({ shift, digit, modulusShift, quotient, offset, partial });
    }
    return partial < 0n ? { value: partial + this.modulus, cycles: cycles + 1 } : { value: partial, cycles };
  }

  private multiple(factor: number, offset: number): bigint {
    return (this.multiples[8 * offset + factor] ??= (BigInt(factor) * this.modulus) << BigInt(offset));
  }

  /** The reduction look-ahead: how far the modulus N = M·2^offset slides down, and which multiple of it to take. */
  private estimateQuotient(
    partial: bigint,
    offset: number,
    window: number,
    room: number,
  ): Pick<Cycle, "modulusShift" | "quotient"> {
    const ratio = Number(partial >> BigInt(this.width + offset - COMPARED_BITS)) / this.modulusTop;
    // Whether |P|·2^shift reaches `thirds`/3 of N. The top bits decide all but near ties, which are settled exactly.
    const reaches = (shift: number, thirds: number): boolean => {
      const margin = 3 * Math.abs(ratio) * POWERS_OF_TWO[shift] - thirds;
      if (Math.abs(margin) > 1e-9) return margin > 0;
      return (
        ((partial < 0n ? -3n : 3n) * partial) << BigInt(shift) >= (BigInt(thirds) * this.modulus) << BigInt(offset)
      );
    };
    if (reaches(0, 4)) throw new Error("ZDN invariant broken: the partial product reached 4/3 of the modulus");
    let distance = 0;
    while (distance <= room && !reaches(distance, 2)) distance++;
    const modulusShift = Math.min(distance + window, room);
    if (modulusShift < distance) return { modulusShift, quotient: 0 };
    let size = modulusShift - distance + 1;
    if (size === 3 && reaches(modulusShift, 10)) size = reaches(modulusShift, 14) ? 5 : 4;
    return { modulusShift, quotient: ratio < 0 ? -size : size };
  }
}

/** `left`·`right` mod `modulus`, and the cycles that the chosen multiplier takes. */
export function modularMultiply(left: bigint, right: bigint, modulus: bigint, options?: MultiplierOptions): Counted {
  return new ModularUnit(modulus, options).multiply(left, right);
}

/** `value` mod `modulus` by the reduction look-ahead alone. The serial multiplier reduces as `zdn` does. */
export function modularReduce(value: bigint, modulus: bigint, options?: MultiplierOptions): Counted {
  return new ModularUnit(modulus, options).reduce(value);
}
