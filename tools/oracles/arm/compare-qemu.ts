/**
 * Compares random instances of every ARM table row, and random sequences, on both engines with qemu-system-arm.
 *
 * `--simd` takes the rows of Advanced SIMD in place of the others.
 *
 *   npx tsx tools/oracles/arm/compare-qemu.ts [--simd] [--batches N] [--seed N] [--per-row N] [--sequences N] [--operation PATTERN]
 */
import { parseArgs } from "node:util";
import { compareWithQemu, makeBatch, ROWS, Tally } from "./compare.js";
import { EXCLUDED_INSTRUCTIONS } from "./exclusions.js";
import { SIMD_ROWS } from "./simd.js";

const { values } = parseArgs({
  options: {
    simd: { type: "boolean", default: false },
    batches: { type: "string", default: "22" },
    seed: { type: "string", default: "1" },
    "per-row": { type: "string", default: "10" },
    sequences: { type: "string", default: "3000" },
    operation: { type: "string", default: "" },
  },
});

const { simd } = values;
const rows = (simd ? SIMD_ROWS : ROWS).filter((row) => new RegExp(values.operation).test(row.operation));
const plan = { rows, simd, perRow: Number(values["per-row"]), sequences: Number(values.sequences) };
const tally = new Tally();
for (let batch = 0; batch < Number(values.batches); batch++) {
  await compareWithQemu(makeBatch({ ...plan, seed: Number(values.seed) + batch }), tally);
}

const examples = new Map(tally.differences.map(({ start, text }, index) => [start.row?.operation ?? index % 8, text]));
for (const text of examples.values()) console.log(text);
for (const { reason } of EXCLUDED_INSTRUCTIONS) console.log(`Not generated: ${reason}.`);
for (const [what, count] of [...tally.counts].sort()) console.log(`${String(count).padStart(8)}  ${what}`);
console.log(`${tally.rowsRun.size} of ${rows.length} rows ran; ${tally.differences.length} differences`);
if (tally.differences.length > 0) process.exitCode = 1;
