/**
 * Gives mutated files, packets and random code to Lookaside. Anything but a clear refusal or a normal stop is a failure,
 * and so is a slow input. A failure's input is saved in the temporary folder; `--only INDEX` tries it again.
 *
 *   npx tsx tools/fuzz.ts [TARGET...] [--seed N] [--scale FRACTION] [--only INDEX]
 */
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { fuzz } from "./fuzz/campaign.js";
import { COMPILED_DWARF } from "./fuzz/images.js";
import { TARGETS } from "./fuzz/targets.js";

const PATIENCE = 5;
/** A thread of its own, since a hang leaves this one no turn. */
const WATCHDOG = `
  const { workerData: index } = require("node:worker_threads");
  for (let last; last !== Atomics.load(index, 0); Atomics.wait(index, 1, 0, 30_000)) last = Atomics.load(index, 0);
  require("node:fs").writeSync(2, "input " + index[0] + " hangs\\n");
  process.kill(process.pid, "SIGKILL");`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    scale: { type: "string", default: "1" },
    only: { type: "string" },
  },
});
const known = [...TARGETS, COMPILED_DWARF];
const targets = known.filter(
  ({ name }) => positionals.length === 0 || positionals.some((word) => name.startsWith(word)),
);
if (targets.length === 0) throw new Error(`the targets are ${known.map(({ name }) => name).join(", ")}`);

const current = new Int32Array(new SharedArrayBuffer(8));
new Worker(WATCHDOG, { eval: true, workerData: current, execArgv: [] }).unref();
let folder: string | undefined;
function save(name: string, input: string | Uint8Array): string {
  const path = join((folder ??= mkdtempSync(join(tmpdir(), "lookaside-fuzz-"))), name);
  writeFileSync(path, input);
  return path;
}

let total = 0;
for (const target of targets) {
  const count = values.only ? 1 : Math.ceil(target.inputs * Number(values.scale));
  const began = performance.now();
  process.stdout.write(target.name.padEnd(14));
  const { accepted, failures } = await fuzz(target, {
    seed: Number(values.seed),
    first: Number(values.only ?? 0),
    count,
    patience: PATIENCE,
    onInput(index, input) {
      Atomics.store(current, 0, index);
      if (values.only) console.log(save(`${target.name}-${index}`, input));
    },
  });
  total += count;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log(`${String(count).padStart(8)} inputs, ${accepted} accepted, ${failures.length} failures, ${seconds} s`);
  for (const { index, problem, input } of failures) {
    console.log(`  ${save(`${target.name}-${index}`, input)}: ${problem}`);
    process.exitCode = 1;
  }
}
console.log(`${total} inputs in all`);
