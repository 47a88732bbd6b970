import { expect, test } from "vitest";
import { compareWithQemu, makeBatch, ROWS } from "../../../tools/oracles/arm/compare.js";
import { SIMD_ROWS } from "../../../tools/oracles/arm/simd.js";
import { compareTables, tablesOnLookaside, tablesOnQemu } from "../../../tools/oracles/arm/tables/compare.js";
import { makeTableBatch } from "../../../tools/oracles/arm/tables/worlds.js";

test("random instances of the table rows, and sequences of them, end as on QEMU", async () => {
  const { differences, rowsRun } = await compareWithQemu(makeBatch({ seed: 100, perRow: 4, sequences: 1000 }));
  expect(differences.map(({ text }) => text)).toEqual([]);
  expect(rowsRun.size).toBeGreaterThan(0.95 * ROWS.length);
});

test("so do those of Advanced SIMD, and its UNDEFINED words", async () => {
  const { differences, rowsRun } = await compareWithQemu(
    makeBatch({ seed: 100, perRow: 2, sequences: 600, simd: true }),
  );
  expect(differences.map(({ text }) => text)).toEqual([]);
  expect(rowsRun.size).toBe(SIMD_ROWS.length);
});

test("random accesses through random tables end as on QEMU", async () => {
  const batch = makeTableBatch(100, 40);
  const comparison = { counts: new Map<string, number>(), differences: [] };
  compareTables(batch, await tablesOnLookaside(batch, {}), tablesOnQemu(batch), comparison);
  expect(comparison.differences).toEqual([]);
  for (const outcome of ["short aborts", "short successes", "long aborts", "long successes"]) {
    expect(comparison.counts.get(outcome)).toBeGreaterThan(1000);
  }
});
