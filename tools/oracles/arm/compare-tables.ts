/**
 * Compares random accesses through random page tables of both formats, on both engines, with qemu-system-arm.
 *
 *   npx tsx tools/oracles/arm/compare-tables.ts [--batches N] [--seed N]
 */
import { parseArgs } from "node:util";
import { ENGINES } from "./compare.js";
import { compareTables, type TableComparison, tablesOnLookaside, tablesOnQemu } from "./tables/compare.js";
import { makeTableBatch } from "./tables/worlds.js";

const { values } = parseArgs({
  options: { batches: { type: "string", default: "22" }, seed: { type: "string", default: "1" } },
});

const comparison: TableComparison = { counts: new Map(), differences: [] };
for (let number = 0; number < Number(values.batches); number++) {
  const batch = makeTableBatch(Number(values.seed) + number, 40);
  const interpreted = await tablesOnLookaside(batch, ENGINES.interpreter);
  const compiled = await tablesOnLookaside(batch, ENGINES.compiler);
  if (String(interpreted) !== String(compiled)) comparison.differences.push(`the engines differ in batch ${number}`);
  compareTables(batch, interpreted, tablesOnQemu(batch), comparison);
}

for (const text of comparison.differences.slice(0, 30)) console.log(text);
for (const [what, count] of [...comparison.counts].sort()) console.log(`${String(count).padStart(8)}  ${what}`);
console.log(`${comparison.differences.length} differences`);
if (comparison.differences.length > 0) process.exitCode = 1;
