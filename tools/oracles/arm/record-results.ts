/**
 * Records QEMU's results for `npm test`. Run it after a change to isa/arm or to the generators.
 *
 *   npx tsx tools/oracles/arm/record-results.ts
 */
import { writeFileSync } from "node:fs";
import { type CaseBatch, ENGINES } from "./compare.js";
import { runOnLookaside, runOnQemu } from "./harness.js";
import { digests, type Recorded, RECORDED_FILE, recordedCases, recordedSimdCases, recordedTables } from "./recorded.js";
import { tablesOnQemu } from "./tables/compare.js";

async function record(batch: CaseBatch): Promise<string> {
  // Only Lookaside can be stopped in a case that loops, so it picks the cases that QEMU gets.
  const ours = await runOnLookaside(batch, ENGINES.interpreter);
  const theirs = runOnQemu({ ...batch, starts: batch.starts.filter((_, index) => typeof ours[index] !== "string") });
  const outcomes = ours.map((outcome) => (typeof outcome === "string" ? outcome : (theirs.shift() as Uint32Array)));
  return digests(batch, outcomes).join(" ");
}

const recorded: Recorded = {
  instructions: await record(recordedCases()),
  simd: await record(recordedSimdCases()),
  tables: Array.from(tablesOnQemu(recordedTables()), (word) => word.toString(16)).join(" "),
};
writeFileSync(RECORDED_FILE, `${JSON.stringify(recorded, undefined, 2)}\n`);
