import { expect, it } from "vitest";
import { RegisterBank } from "../../src/devices/registers.js";

function makeBank() {
  const rules: string[] = [];
  const effects: number[] = [];
  const registers = {
    DATA: { offset: 0, sizes: [2, 4], reset: 0x11223344, write: (value: number) => effects.push(value) },
    STATUS: { offset: 4, access: "read-only", read: () => effects.push(-1) },
    COMMAND: { offset: 8, access: "write-only" },
    CONTROL: { offset: 12, mustBeZero: 0xf0, mustPreserve: 0xf00, reset: 0x500 },
    TABLE: { offset: 0x20, count: 2, stride: 16, reset: [1, 2] },
  } as const;
  const bank = new RegisterBank({ name: "test", registers }, ({ rule }) => rules.push(rule));
  const read = (offset: number, size: number, split = false, fetch = false) => {
    const data = Buffer.alloc(size);
    bank.read(offset, data, split, fetch);
    return data.readUIntLE(0, size);
  };
  const write = (offset: number, size: number, value: number, split = false) =>
    bank.write(offset, new Uint8Array(Uint32Array.of(value).buffer, 0, size), split);
  return { bank, rules, effects, read, write };
}

it("merges a narrow write, and finds each element of an array", () => {
  const { rules, effects, read, write } = makeBank();
  write(2, 2, 0xaabb);
  expect([read(0, 4), read(0, 2), read(0x20, 4), read(0x30, 4)]).toEqual([0xaabb3344, 0x3344, 1, 2]);
  expect([rules, effects]).toEqual([[], [0xaabb3344]]);
});

it.each([
  ["split", 4, 4, true, false],
  ["fetch", 4, 4, false, true],
  ["size", 4, 2, false, false],
  ["align", 1, 2, false, false],
  ["align", 0x1e, 4, false, false],
  ["no-register", 0x24, 4, false, false],
  ["write-only", 8, 4, false, false],
])("gives all ones and no side effect for a read that breaks the %s rule", (rule, offset, size, split, fetch) => {
  const { rules, effects, read } = makeBank();
  expect([read(offset, size, split, fetch), rules, effects]).toEqual([2 ** (8 * size) - 1, [rule], []]);
});

it.each([
  ["split", 0, 4, true],
  ["size", 0, 1, false],
  ["read-only", 4, 4, false],
])("drops a write that breaks the %s rule", (rule, offset, size, split) => {
  const { bank, rules, effects, write } = makeBank();
  write(offset, size, 0x55, split);
  expect([rules, effects, bank.save()]).toEqual([[rule], [], makeBank().bank.save()]);
});

it.each([
  [0x503, []],
  [0x513, ["reserved"]],
  [0x003, ["reserved"]],
])("stores only the legal bits of %d", (value, expected) => {
  const { rules, read, write } = makeBank();
  write(12, 4, value);
  expect([read(12, 4), rules]).toEqual([0x503, expected]);
});
