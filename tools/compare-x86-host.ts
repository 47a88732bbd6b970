/**
 * Compares random instances of every unprivileged x86 row with the host CPU, in 64-, 32- and 16-bit code.
 *
 *   npx tsx tools/compare-x86-host.ts [--per-row N] [--seed N] [--engine interpreter|compiler] [--operation NAME]
 *   npx tsx tools/compare-x86-host.ts --record     rewrites the results that `npm test` replays
 */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { casesFor, compareWithHost, digests, operationOf, RECORDED } from "./x86/compare.js";
import { ENGINES } from "./x86/emulated.js";
import { ENVIRONMENTS } from "./x86/environments.js";
import { buildRunner, runOnHost } from "./x86/host.js";

const { values } = parseArgs({
  options: {
    "per-row": { type: "string", default: "160" },
    seed: { type: "string", default: "1" },
    engine: { type: "string", multiple: true, default: Object.keys(ENGINES) },
    operation: { type: "string" },
    record: { type: "boolean", default: false },
  },
});

function record(runner: string): void {
  const results = ENVIRONMENTS.map((environment) => {
    const cases = casesFor(environment, RECORDED.perRow, RECORDED.seed);
    return [environment.name, digests(cases, runOnHost(runner, cases, environment), environment)];
  });
  const file = new URL("../test/cpu/x86/host-results.json", import.meta.url);
  writeFileSync(file, `${JSON.stringify(Object.fromEntries(results), undefined, 2)}\n`);
}

function compare(runner: string): void {
  for (const environment of ENVIRONMENTS) {
    const all = casesFor(environment, Number(values["per-row"]), Number(values.seed));
    const cases = all.filter((start) => (values.operation ?? operationOf(start)) === operationOf(start));
    const { completed, differences } = compareWithHost(runner, cases, environment, values.engine);
    for (const text of new Map(differences.map(({ operation, text }) => [operation, text])).values()) console.log(text);
    console.log(
      `${environment.name}: ${cases.length} cases, ${cases.length - completed} of which fault; ${differences.length} differences`,
    );
    if (differences.length > 0) process.exitCode = 1;
  }
}

const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
try {
  (values.record ? record : compare)(buildRunner(folder));
} finally {
  rmSync(folder, { recursive: true });
}
