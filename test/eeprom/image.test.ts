import { expect, test } from "vitest";
import { InputError } from "../../src/common/errors.js";
import { Random } from "../../src/common/random.js";
import { audit, decodeImage, EepromChip, encodeImage, tidy, TransactedMemory } from "../../src/eeprom/index.js";
import { SMALL } from "./model.js";

/** Tag 0 has three committed generations of two items; the first pages of those lie at pages 3, 5 and 7. */
function sample() {
  const memory = new TransactedMemory(new EepromChip(SMALL));
  memory.create(2);
  for (const value of [1, 2, 3]) {
    memory.write(0, new Uint8Array(8).fill(value));
    memory.commit(0);
  }
  return encodeImage(SMALL, memory.chip.bytes);
}
const page = (index: number) => 32 + 8 * index;

test("an image is a header and the raw pages", () => {
  const image = sample();
  expect([...new Uint32Array(image.buffer, 0, 8)]).toEqual([0x4d454d54, 1, 8, 2, 10, 3, 0, 0]);
  expect([...image.subarray(page(2), page(4))]).toEqual([1, 0, 0, 1, 1, 1, 1, 1, 9, 0, 0, 0, 1, 1, 1, 1]);
  expect(new TransactedMemory(decodeImage(image)).read(0, 0)).toEqual(new Uint8Array(8).fill(3));
});

const ERASED = Array(8).fill(0);
test.each([
  ["TMEM header", 0, [0]],
  ["format is 2", 4, [2]],
  ["page size is 9", 8, [9]],
  ["generations is 1", 20, [1]],
  ["are not zero", 28, [1]],
  ["calls for 136", 16, [11]],
  ["is not a tag page", page(0), [1, 0]],
  ["free but not erased", page(9) + 5, [1]],
  ["impossible flags", page(2), [7]],
  ["tag 2, which does not exist", page(9), [1, 2]],
  ["page 2 of a record of 2", page(9), [1, 0, 3, 2]],
  ["same header", page(9), [1, 0, 0, 1]],
  ["a page missing", page(2), ERASED],
  ["a gap", page(4), [...ERASED, ...ERASED]],
  ["without its first page", page(3), ERASED],
  ["uncommitted generation behind", page(3), [1]],
  ["two versions of committed data", page(8), [3, 0, 2, 1, 0, 0, 0, 0, 3, 0, 2, 0]],
  ["has 4 generations", page(8), [1, 0, 3, 1, 0, 0, 0, 0, 9, 0, 3, 0]],
  ["as well", page(8), [1, 0, 3, 1, 0, 0, 0, 0, 1, 1, 0, 0]],
])("refuses an image: %s", (message, offset, bytes) => {
  const image = sample();
  image.set(bytes, offset);
  expect(() => decodeImage(image)).toThrow(message);
});

test("an image with random damage is refused, or recovers to a sound state", () => {
  const random = new Random(3);
  let accepted = 0;
  for (let round = 0; round < 2000; round++) {
    const image = sample();
    for (let flips = 1 + random.below(3); flips > 0; flips--) image[32 + random.below(96)] ^= 1 << random.below(4);
    try {
      const chip = decodeImage(image);
      tidy(chip, "rollback");
      expect(audit(chip)).toEqual({ damage: [], torn: [] });
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  expect(accepted).toBeGreaterThan(50);
});
