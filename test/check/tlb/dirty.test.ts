// A load prepares the store that may follow it. Only that store may set the dirty bit (Intel SDM, volume 3, 4.8).
import { expect, test } from "vitest";
import { assemble, createMachine } from "../../../src/index.js";
import type { Event } from "./brute-force.js";
import { x86Guest } from "./scenarios.js";

const map = (table: string, slot: number, writable = true): Event => {
  return { type: "store", table, slot, descriptor: { frame: 0, global: false, writable, cached: true } };
};
const read = (page: number): Event => ({ type: "access", page, write: false });
const write = (page: number): Event => ({ type: "access", page, write: true });
const invalidate = (page: number): Event => ({ type: "invalidate", page, tag: 1, globals: true, allWalks: true });
const [FIRST, SECOND]: Event[] = ["A", "B"].map((root, index) => {
  return { type: "switch", root, tag: index + 1, flush: false };
});

/** Both processes map pages 0 and 1, whose frames have been written through a third table. */
const SET_UP: Event[] = [
  ...["T", "U", "V"].flatMap((table) => [map(table, 0), map(table, 1)]),
  { type: "store", table: "A", slot: 0, descriptor: "T" },
  { type: "store", table: "B", slot: 0, descriptor: "U" },
  { type: "store", table: "A", slot: 1, descriptor: "V" },
  write(2),
  write(3),
];
const TURN = [SECOND, read(0), FIRST];

test.each([
  ["a load alone", [read(0)], []],
  ["a store after a load", [read(0), write(0)], ["T0"]],
  ["a store to another page", [read(0), write(1)], ["T1"]],
  ["a store after two loads", [read(0), read(1), write(0)], ["T0"]],
  ["a store that faults", [read(0), map("T", 0, false), invalidate(0), write(0)], []],
  ["a store to the same address in another process", [...TURN, ...TURN, ...TURN, read(0), SECOND, write(0)], ["U0"]],
])("the dirty bits after %s", async (_, events, expected) => {
  const emulator = await createMachine({ image: await assemble(x86Guest([...SET_UP, ...events]), { machine: "x86" }) });
  expect(emulator.run().reason).toBe("halt");
  const dirty = ["T0", "T1", "U0", "U1"].filter(([table, slot]) => {
    const descriptor = Number(emulator.addressOf(`table_${table}`)) + 8 * Number(slot);
    return emulator.board.engine.memory.readWord(descriptor) & 0x40;
  });
  expect(dirty).toEqual(expected);
  expect(emulator.findings).toEqual([]);
});
