/**
 * Compares random instances of every A64 row, or accesses through random tables, with qemu-system-aarch64.
 *
 *   npx tsx tools/oracles/arm64/compare-qemu.ts [--tables] [--batches N] [--seed N] [--size N] [--operation PATTERN] [--compiled]
 *
 * `--size` is how often a batch has each row, or how many sets of tables. `--compiled` compiles every block at once.
 */
import { parseArgs } from "node:util";
import { hex } from "../../../src/common/format.js";
import { COMPARED_ROWS, describeCase, instructionBatch, RECORD } from "./instructions.js";
import { differing, runOnLookaside, runOnQemu } from "./qemu.js";
import { ACCESS_RECORD, tableBatch } from "./tables.js";

const flag = { type: "boolean", default: false } as const;
const text = (value: string) => ({ type: "string", default: value }) as const;
const { values } = parseArgs({
  options: { tables: flag, compiled: flag, batches: text("12"), seed: text("1"), size: text(""), operation: text("") },
});
const rows = COMPARED_ROWS.filter(({ operation }) => new RegExp(values.operation).test(operation));
const options = values.compiled ? { hotRuns: 0 } : {};
const examples = new Map<string, string>();
let [compared, differences] = [0, 0];

for (let seed = Number(values.seed); seed < Number(values.seed) + Number(values.batches); seed++) {
  const batch = values.tables ? undefined : await instructionBatch(seed, Number(values.size || 20), rows);
  const guest = batch ?? (await tableBatch(seed, Number(values.size || 90)));
  const [ours, theirs] = [await runOnLookaside(guest, options), runOnQemu(guest)];
  const length = (batch ? RECORD : ACCESS_RECORD).length;
  compared += batch?.instructions ?? ours.length / length;
  for (const number of differing(ours, theirs, length)) {
    const show = (results: BigUint64Array): string[] =>
      [...results.subarray(number * length, (number + 1) * length)].map((value) => hex(value));
    const story = batch
      ? describeCase(batch, number, ours, theirs)
      : `seed ${seed}, access ${number}: ${show(ours)}, not ${show(theirs)}`;
    examples.set(batch ? story.split(/\s/)[1] : String(differences % 12), story);
    differences++;
  }
}
for (const story of examples.values()) console.log(story);
console.log(
  `${compared} ${values.tables ? "accesses" : `instructions of ${rows.length} rows`}; ${differences} differences`,
);
if (differences > 0) process.exitCode = 1;
