import { describe, expect, test } from "vitest";
import * as eeprom from "../../src/eeprom/index.js";
import { type Edit, importMutant } from "../support/mutant.js";
import { exerciseAtRandom, items, Rig, SMALL, Violation } from "./model.js";

const { DRAFT_POLICIES, EepromChip, TransactedMemory } = eeprom;
const data = (size: number, value: number) => Uint8Array.from(items(size, value));

describe.each(DRAFT_POLICIES)("under policy %s", (policy) => {
  test("the paper's scenario makes 146 page writes, and keeps the guarantee when any is torn", () => {
    const rig = new Rig(eeprom, policy);
    expect(rig.perform(["create", 2]).writes).toBe(1);
    for (let round = 1; round <= 16; round++) {
      const steps = [
        rig.perform(["write", 0, items(2, 100)]),
        rig.perform(["write", 0, items(2, round)]),
        rig.perform(["commit", 0]),
      ];
      expect(steps.map((step) => step.writes)).toEqual([round <= 3 ? 2 : 4, 4, 1]);
    }
    expect(rig.state[0]!.generations).toEqual([16, 15, 14].map((round) => items(2, round)));
    expect(rig.perform(["release", 0]).writes).toBe(7);
    expect([rig.chip.writes, rig.tearPoints]).toEqual([146, 146]);
  });

  test("random operations follow the abstract model through every tear", () => {
    expect(exerciseAtRandom(eeprom, policy, 4000)).toBeGreaterThan(2500);
  });
});

describe("the random test catches a mutant with", () => {
  const MEMORY = "transacted-memory.ts";
  const FREE_PAGES = "for (const set of readSets(this.chip, tag)) dropSet(this.chip, set);";
  const run = async (policy: eeprom.DraftPolicy, edits: Edit[]) =>
    exerciseAtRandom(await importMutant("src/eeprom/index.ts", edits), policy, 600);

  test.each<[string, eeprom.DraftPolicy, Edit[]]>([
    ["page 0 stored first", "keep", [[MEMORY, "pages.length - 1 - written", "written"]]],
    [
      "release clearing the tag page last",
      "keep",
      [[MEMORY, "this.chip.writePage(tag, []);", `${FREE_PAGES} this.chip.writePage(tag, []);`]],
    ],
    ["no step 4", "rollback", [["tidy.ts", "inOrder(sets).slice(chip.geometry.generations)", "[]"]]],
    ["no step 5", "rollback", [["tidy.ts", 'policy === "rollback"', "false"]]],
    ["two version values", "keep", [["layout.ts", "VERSIONS = 3", "VERSIONS = 2"]]],
    ["an index modulus of the generations + 1", "keep", [["layout.ts", "INDEXES = 256", "INDEXES = 4"]]],
    [
      "a per-tag flag that writes clear and tidy obeys",
      "rollback",
      [["tidy.ts", "sets.filter((set) => !set.committed)", "(sets.some((set) => !set.committed) ? sets : [])"]],
    ],
  ])("%s", async (_, policy, edits) => {
    await expect(run(policy, edits)).rejects.toThrow(Violation);
  });

  test("but not the smallest index modulus that is safe", async () => {
    expect(await run("keep", [["layout.ts", "INDEXES = 256", "INDEXES = 5"]])).toBeGreaterThan(400);
  });
});

test("indexes wrap and wear spreads over 1,000 rounds", () => {
  const memory = new TransactedMemory(new EepromChip({ ...SMALL, dataPages: 64 }));
  memory.create(2);
  for (let round = 1; round <= 1000; round++) {
    memory.write(0, data(2, round));
    memory.commit(0);
  }
  expect(memory.chip.writes).toBe(4995);
  expect([0, 1, 2].map((age) => memory.read(0, age))).toEqual([1000, 999, 998].map((round) => data(2, round)));
  const wear = memory.chip.wear.subarray(SMALL.tags);
  expect([Math.min(...wear), Math.max(...wear)]).toEqual([62, 96]);
});

test("a refused operation writes nothing", () => {
  const memory = new TransactedMemory(new EepromChip({ ...SMALL, dataPages: 3 }));
  expect([memory.create(0), memory.create(256)]).toEqual(["bad size", "bad size"]);
  expect([memory.create(2), memory.create(1), memory.write(0, data(2, 1))]).toEqual([0, 1, undefined]);
  memory.chip.writesBeforeTear = 0;
  expect(memory.create(0)).toBe("no free tag");
  expect([memory.info(2), memory.read(2, 0), memory.commit(2), memory.release(2)]).toEqual(
    Array(4).fill("tag not in use"),
  );
  expect([memory.read(0, 1), memory.commit(1)]).toEqual(["no such generation", "no such generation"]);
  expect([memory.write(0, data(1, 2)), memory.write(0, data(2, 2))]).toEqual(["bad size", "no room"]);
});
