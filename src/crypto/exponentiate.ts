import { type Inversion, modularInverse } from "./invert.js";
import { ModularUnit, type MultiplierOptions } from "./multiply.js";
import { recodeBinary, recodeCanonical } from "./recode.js";

export interface PowerOptions extends MultiplierOptions {
  /** Write the exponent in canonical signed digits: fewer products, at the price of one inversion. */
  signedDigits?: boolean;
  inversion?: Inversion;
}

export interface Power {
  /** Undefined when a digit -1 needs the inverse of a base that has none. */
  value: bigint | undefined;
  cycles: number;
  multiplications: number;
}

/** `base`^`exponent` mod `modulus` by square and multiply, from the top digit. */
export function modularPower(base: bigint, exponent: bigint, modulus: bigint, options: PowerOptions = {}): Power {
  const unit = new ModularUnit(modulus, options);
  if (base < 0n || base >= modulus) throw new RangeError("the base must lie from 0 to the modulus - 1");
  const digits = (options.signedDigits ? recodeCanonical : recodeBinary)(exponent);
  if (digits[0] === 0) digits.shift();

  let [value, inverse, cycles, multiplications] = [1n, 0n, 0, 0];
  if (digits.includes(-1)) {
    const found = modularInverse(base, modulus, options.inversion);
    cycles = found.cycles;
    if (found.value === undefined) return { value: undefined, cycles, multiplications };
    inverse = found.value;
  }
  const multiplyBy = (factor: bigint): void => {
    const product = unit.multiply(factor, value);
    value = product.value;
    cycles += product.cycles;
    multiplications++;
  };
  for (const digit of digits) {
    multiplyBy(value);
    if (digit !== 0) multiplyBy(digit > 0 ? base : inverse);
  }
  return { value, cycles, multiplications };
}
