import { describe, expect, test } from "vitest";
import { Random } from "../../src/common/random.js";
import { CryptoCoprocessor } from "../../src/devices/crypto-coprocessor.js";
import { EepromController } from "../../src/devices/eeprom-controller.js";
import { EepromChip } from "../../src/eeprom/index.js";
import type { Device } from "../../src/engine/memory/physical-memory.js";
import { power } from "../support/big-integers.js";

function bus(device: Device) {
  return {
    get(offset: number, size = 4) {
      const word = new Uint32Array(1);
      device.read(offset, new Uint8Array(word.buffer, 0, size), false);
      return word[0];
    },
    put: (offset: number, value: number, size = 4) =>
      device.write(offset, new Uint8Array(Uint32Array.of(value).buffer, 0, size), false),
  };
}

describe("the coprocessor", () => {
  const [CMD, ALGO, SHIFT, STATUS, LEN, CYCLES, MULS, TOTAL] = [4, 8, 12, 16, 20, 24, 28, 32];
  function coprocessor() {
    const [rules, spent]: [string[], number[]] = [[], []];
    const { get, put } = bus(
      new CryptoCoprocessor(
        ({ rule }) => rules.push(rule),
        (cycles) => spent.push(cycles),
      ).bank,
    );
    function run(command: number, ...operands: bigint[]) {
      for (const [index, operand] of operands.entries()) {
        for (let word = 0; word < 128; word++)
          put(0x200 * (index + 1) + 4 * word, Number(BigInt.asUintN(32, operand >> BigInt(32 * word))));
      }
      put(CMD, command);
      let value = 0n;
      for (let word = 127; word >= 0; word--) value = (value << 32n) | BigInt(get(0x800 + 4 * word));
      return { value, status: get(STATUS), cycles: get(CYCLES) };
    }
    return { get, put, run, rules, spent };
  }

  test("equals BigInt for every command, algorithm and length", () => {
    const random = new Random(9);
    const { put, run, rules } = coprocessor();
    for (let round = 0; round < 40; round++) {
      const words = random.pick([1, 2, 7, 32, 128]);
      const modulus = random.bits(32 * words) | 2n;
      const [left, right, long] = [random.bits(4096) % modulus, random.bits(4096) % modulus, random.bits(4096)];
      put(LEN, words);
      put(ALGO, random.below(5) | random.pick([0, 32]));
      put(SHIFT, 1 + random.below(6) + 256 * random.below(256));
      expect(run(1, left, right, modulus).value).toBe((left * right) % modulus);
      expect(run(2, left, 11n).value).toBe(power(left, 11n, modulus));
      const inverse = run(3);
      expect(inverse.status === 0x503 || (inverse.value * left) % modulus === 1n).toBe(true);
      expect(run(4, long).value).toBe(BigInt.asUintN(32 * words, long) % modulus);
    }
    expect(rules).toEqual([]);
  });

  test("counts cycles and products, and clears its operands", () => {
    const { get, put, run, spent } = coprocessor();
    expect([0, ALGO, SHIFT, STATUS, LEN].map((offset) => get(offset))).toEqual([0x5a444e31, 4, 0x2004, 0, 128]);
    expect([run(2, 65n, 17n, 3233n), get(MULS)]).toEqual([{ value: 2790n, status: 1, cycles: 27 }, 7]);
    put(ALGO, 0x14);
    expect(run(2, 2790n, 2753n)).toEqual({ value: 65n, status: 1, cycles: 145 });
    put(LEN, 0);
    expect([run(5), get(0x200), get(0x400), get(0x600)]).toEqual([{ value: 0n, status: 1, cycles: 0 }, 0, 0, 0]);
    expect([get(TOTAL), spent]).toEqual([172, [27, 145, 0]]);
  });

  test.each([
    [1, 6, [ALGO, 5], [9n, 9n, 0n], 0],
    [2, 1, [ALGO, 5], [9n, 9n, 0n], 0],
    [2, 1, [SHIFT, 7], [9n, 9n, 0n], 0],
    [2, 1, [LEN, 129], [9n, 9n, 0n], 0],
    [3, 1, [LEN, 1], [9n, 9n, 1n + (1n << 32n)], 0],
    [4, 1, [LEN, 1], [1n, 15n, 15n], 0],
    [4, 3, [LEN, 1], [15n, 1n, 15n], 0],
    [5, 3, [LEN, 1], [6n, 1n, 15n], 14],
    [5, 2, [ALGO, 0x34], [6n, 7n, 15n], 20],
  ])("gives error %i for command %i with register %j", (code, command, [offset, value], operands, cycles) => {
    const { put, run } = coprocessor();
    run(1, 2n, 3n, 7n);
    put(offset, value);
    expect(run(command, ...operands)).toEqual({ value: 0n, status: 3 + 256 * code, cycles });
  });

  test("ignores writes to gaps and read-only registers, but not narrow or misaligned accesses", () => {
    const { get, put, rules } = coprocessor();
    for (const offset of [0, 0x100, 0x800, 0xffc]) put(offset, 7);
    expect([0, 0x100, 0x800, 0xffc].map((offset) => get(offset))).toEqual([0x5a444e31, 0, 0, 0]);
    put(0x200, 7, 1);
    get(0x100, 2);
    get(0x202);
    expect([rules, get(0x200)]).toEqual([["size", "size", "align"], 0]);
  });
});

describe("the EEPROM's registers", () => {
  const [CMD, STATUS, TAG, SIZE, GEN, INFO, POS, DATA, FREE, GEOMETRY, RECOVERED] = [
    4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44,
  ];
  const [NEW, READ, WRITE, COMMIT, RELEASE, ASK, TIDY] = [1, 2, 3, 4, 5, 6, 7];
  function powerOn(chip = new EepromChip({ pageSize: 8, tags: 2, dataPages: 3, generations: 3 })) {
    const rules: string[] = [];
    const controller = new EepromController(
      chip,
      "rollback",
      ({ rule }) => rules.push(rule),
      (_, run) => run(),
    );
    controller.powerOn();
    const { get, put } = bus(controller.bank);
    function run(command: number, tag = 0, size = 0) {
      put(TAG, tag);
      put(SIZE, size);
      put(CMD, command);
      return get(STATUS);
    }
    return { chip, get, put, run, rules };
  }

  test("carry a record through its life", () => {
    const { chip, get, put, run } = powerOn();
    expect([get(0), get(GEOMETRY), get(FREE)]).toEqual([0x544d454d, 0x20304, 3]);
    expect([run(NEW, 9, 1), get(TAG), run(NEW, 9, 1), get(TAG)]).toEqual([0, 0, 0, 1]);
    put(DATA, 11);
    expect([run(WRITE, 1, 1), get(POS), run(COMMIT, 1), run(ASK, 1), get(INFO), get(SIZE)]).toEqual([
      0, 0, 0, 0, 0x101, 1,
    ]);
    put(DATA, 22);
    expect([run(WRITE, 1, 1), run(ASK, 1), get(INFO), get(FREE)]).toEqual([0, 0, 2, 1]);
    put(GEN, 1);
    expect([run(READ, 1), get(SIZE), get(DATA), get(POS)]).toEqual([0, 1, 11, 1]);
    expect(powerOn(chip.copy()).get(RECOVERED)).toBe(1);
    expect([run(TIDY), get(FREE), get(RECOVERED), run(RELEASE, 1), get(FREE)]).toEqual([0, 2, 0, 0, 3]);
  });

  test("give each status code, the lowest first, with no page written", () => {
    const { chip, run } = powerOn();
    expect([run(NEW, 0, 0), run(NEW, 0, 256), run(NEW, 0, 2), run(NEW, 0, 1), run(WRITE, 0, 2)]).toEqual([
      4, 4, 0, 0, 0,
    ]);
    const writes = chip.writes;
    expect([run(0), run(8), run(WRITE, 256, 0), run(READ, 2 ** 32 - 1), run(NEW, 0, 0)]).toEqual([1, 1, 2, 2, 3]);
    expect([run(WRITE, 0, 3), run(READ, 1), run(COMMIT, 1), run(WRITE, 0, 2)]).toEqual([4, 5, 5, 6]);
    expect(chip.writes).toBe(writes);
  });

  test("report a broken rule", () => {
    const { get, put, rules } = powerOn();
    put(POS, 254);
    expect([get(DATA), get(DATA), get(POS)]).toEqual([0, 0xffffffff, 255]);
    put(STATUS, 1);
    put(TAG, 1, 2);
    get(0x30);
    expect(rules).toEqual(["overrun", "read-only", "size", "no-register"]);
  });
});
