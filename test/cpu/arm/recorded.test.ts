import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES, listing } from "../../../tools/oracles/arm/compare.js";
import { runOnLookaside } from "../../../tools/oracles/arm/harness.js";
import {
  digests,
  RECORDED_FILE,
  recordedCases,
  recordedSimdCases,
  recordedTables,
} from "../../../tools/oracles/arm/recorded.js";
import { compareTables, tablesOnLookaside } from "../../../tools/oracles/arm/tables/compare.js";

const recorded = JSON.parse(readFileSync(RECORDED_FILE, "utf8"));

describe.each(Object.keys(ENGINES))("the %s gives the results recorded from QEMU", (engine) => {
  test.each([
    ["every table row and for sequences", recordedCases, recorded.instructions],
    ["Advanced SIMD", recordedSimdCases, recorded.simd],
  ])("for %s", async (_name, makeCases, results) => {
    const batch = makeCases();
    const ours = digests(batch, await runOnLookaside(batch, ENGINES[engine]));
    const theirs = results.split(" ");
    expect(ours).toHaveLength(theirs.length);
    expect(batch.cases.filter((_, index) => ours[index] !== theirs[index]).map(listing)).toEqual([]);
  });

  test("for accesses through random tables", async () => {
    const batch = recordedTables();
    const theirs = Uint32Array.from(recorded.tables.split(" "), (word: string) => parseInt(word, 16));
    const comparison = { counts: new Map(), differences: [] };
    compareTables(batch, await tablesOnLookaside(batch, ENGINES[engine]), theirs, comparison);
    expect(comparison.differences).toEqual([]);
  });
});
