import { describe, expect, test } from "vitest";
import {
  minimiseWeight,
  recodeBinary,
  recodeCanonical,
  recodeSedlak,
  recodeSimplified,
  valueOfDigits,
  weight,
} from "../../src/crypto/index.js";
import { mean } from "../../tools/support/arithmetic-figures.js";

describe("recodings", () => {
  test.each([
    [11n, "1 0 -1 0 -1", "0 1 1 0 -1", "1 0 2 -1"],
    [23n, "1 0 -1 0 0 -1", "0 1 1 0 0 -1", "1 0 2 0 -1"],
    [183n, "1 0 -1 0 0 -1 0 0 -1", "0 1 1 0 0 -1 0 0 -1", "1 0 2 0 -1 0 0 -1"],
  ])("of %s", (value, ...forms) => {
    expect([recodeCanonical, recodeSedlak, recodeSimplified].map((recode) => recode(value).join(" "))).toEqual(forms);
  });

  test("keep every 14-bit value, and Sedlak's has the canonical weight", () => {
    const wrong = [];
    for (let value = 0n; value < 1n << 14n; value++) {
      const forms = [recodeBinary, recodeSedlak, recodeSimplified, recodeCanonical].map((recode) => recode(value, 14));
      const [binary, sedlak, , canonical] = forms;
      const right =
        forms.every((digits) => valueOfDigits(digits) === value) &&
        weight(sedlak) === weight(canonical) &&
        canonical.every((digit, index) => !(digit && canonical[index + 1])) &&
        minimiseWeight(binary).join() === canonical.join();
      if (!right) wrong.push(value);
    }
    expect(wrong).toEqual([]);
  });

  test("weight minimisation turns every 9-digit signed string into the canonical form", () => {
    const wrong = [];
    for (let code = 0; code < 3 ** 9; code++) {
      const digits = [...code.toString(3).padStart(9, "0")].map((digit) => Number(digit) - 1);
      const value = valueOfDigits(digits);
      const canonical = value < 0n ? recodeCanonical(-value, 9).map((digit) => -digit) : recodeCanonical(value, 9);
      const minimal = minimiseWeight(digits);
      if (minimal.join() !== canonical.join() || weight(minimal) > weight(digits)) wrong.push(digits);
    }
    expect(wrong).toEqual([]);
  });

  test.each([recodeSedlak, recodeSimplified, recodeCanonical])("a third of the digits are non-zero: %o", (recode) => {
    expect(mean((random) => weight(recode(random.bits(4096), 4096)) / 4096)).toBeCloseTo(1 / 3, 2);
  });

  test.each([
    [recodeSedlak, 7 / 16],
    [recodeSimplified, 1 / 2],
  ])("%o: a non-zero digit has another within two places with probability %f", (recode, share) => {
    const measured = mean((random) => {
      const digits = recode(random.bits(4096), 4096);
      return digits.filter((digit, index) => digit && (digits[index + 1] || digits[index + 2])).length / weight(digits);
    });
    expect(measured).toBeCloseTo(share, 2);
  });

  test("refuse a value that is negative or wider than stated", () => {
    expect(() => recodeSedlak(-1n)).toThrow(RangeError);
    expect(() => recodeBinary(16n, 4)).toThrow(RangeError);
  });
});
