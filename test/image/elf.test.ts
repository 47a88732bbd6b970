import { describe, expect, test } from "vitest";
import { InputError } from "../../src/common/errors.js";
import { Random } from "../../src/common/random.js";
import { readElf } from "../../src/image/elf.js";
import { physicalEntry } from "../../src/image/image.js";
import { Names } from "../../src/image/names.js";
import { assembleArm } from "../support/assemble.js";

const SOURCE = `.global _start
_start: nop
        .type copy, %function
copy:   nop
inner:  nop
        .size copy, . - copy
        .thumb
        .thumb_func
small:  nop
        .equ LIMIT, 42`;
const placements = new Map([[".text", { address: 0xc0010000n, loadAddress: 0x40010000n }]]);
const { file } = assembleArm(SOURCE, { name: "src/boot.s", placements });
const PROGRAM_HEADER = new DataView(file.buffer, file.byteOffset).getUint32(28, true);

function patched(offset: number, ...bytes: number[]): Uint8Array {
  const copy = file.slice();
  copy.set(bytes, offset);
  return copy;
}

describe("a kernel linked high and loaded low", () => {
  const image = readElf("boot.elf", file);
  const names = new Names([image]);

  test("starts at its load address", () => {
    expect(image).toMatchObject({ architecture: "arm", bits: 32, entry: 0xc0010000n });
    expect(physicalEntry(image)).toBe(0x40010000n);
  });

  test.each([0xc0010008n, 0x40010008n])("has a name and a line at %s", (address) => {
    expect([names.symbolAt(address), names.sourceAt(address)]).toEqual(["copy+0x4", "boot.s:5"]);
  });

  test("has none outside its segments", () => {
    expect([names.symbolAt(0xc0020000n), names.sourceAt(0xc0020000n)]).toEqual([undefined, undefined]);
  });

  test("gives addresses for names and lines", () => {
    expect(["small", "LIMIT", "absent"].map((name) => names.addressOf(name))).toEqual([0xc001000cn, 42n, undefined]);
    expect(names.addressOfLine("boot.s", 3)).toBe(0xc0010004n);
    expect(names.withLoadAddress(0xc0010004n)).toEqual([0xc0010004n, 0x40010004n]);
  });
});

test.each([
  ["cut in its header", file.subarray(0, 30), "truncated within its header"],
  ["cut in its program headers", file.subarray(0, 60), "truncated within its program headers"],
  ["big-endian", patched(5, 2), "big-endian"],
  ["of no class", patched(4, 7), "its class is 7"],
  ["for RISC-V", patched(18, 243), /for RISC-V;.* or run it with qemu-system-riscv64/],
  ["for big-endian MIPS", patched(5, 2).fill(0, 18, 19).fill(8, 19, 20), "big-endian, for MIPS"],
  ["for AArch64", patched(18, 183), "for AArch64"],
  ["not linked", patched(16, 1), "link it first, as with arm-none-eabi-ld"],
  ["a core dump", patched(16, 4), "is a core dump"],
  ["of an unknown type", patched(16, 9), "not an executable"],
  ["without segments", patched(44, 0, 0), "no segment to load"],
  ["cut in a segment", patched(PROGRAM_HEADER + 16, 0, 0, 0, 1), "it is truncated: the segment at VA 0xc0010000"],
  ["larger than its memory", patched(PROGRAM_HEADER + 20, 1, 0, 0, 0), "larger in the file than in memory"],
])("a file that is %s is refused", (_, bytes, message) => {
  expect(() => readElf("boot.elf", bytes)).toThrow(InputError);
  expect(() => readElf("boot.elf", bytes)).toThrow(message);
});

test("damaged section headers cost the names, not the image", () => {
  const image = readElf("boot.elf", patched(32, 0xf0, 0xff, 0xff, 0x7f));
  expect([image.segments.length, image.symbols.length, image.readLines().length]).toEqual([1, 0, 0]);
});

test("random damage gives an image or an InputError, and never anything else", () => {
  const random = new Random(1);
  const outcomes = { refused: 0, named: 0, nameless: 0 };
  const used = [...file.keys()].filter((offset) => file.subarray(Math.max(0, offset - 4), offset + 4).some(Boolean));
  for (let round = 0; round < 5000; round++) {
    const bytes = file.slice(0, random.chance(0.1) ? random.below(file.length) : undefined);
    for (let left = 1 + random.below(6); left > 0; left--)
      bytes[random.pick(used)] = random.pick([0, 0xff, random.word()]);
    try {
      const names = new Names([readElf("boot.elf", bytes)]);
      const [symbol, source] = [names.symbolAt(0xc0010004n), names.sourceAt(0xc0010004n)];
      outcomes[symbol && source ? "named" : "nameless"]++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.refused++;
    }
  }
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(300);
});
