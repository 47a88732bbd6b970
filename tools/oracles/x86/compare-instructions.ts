/**
 * Compares random instances of every unprivileged x86 row, and sequences of them, with the host CPU and with QEMU.
 *
 *   npx tsx tools/oracles/x86/compare-instructions.ts [--per-row N] [--seed N] [--only host|QEMU|64-bit...]
 *                                             [--engine interpreter|compiler|regions|alone] [--operation PATTERN]
 *                                             [--float]    the x87, MMX and SSE rows instead, on the host
 *   npx tsx tools/oracles/x86/compare-instructions.ts --record [--float]     rewrites the results that `npm test` replays
 */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { randomCases } from "./cases.js";
import { compareWithOracle, digests, RECORDED } from "./compare.js";
import { ENVIRONMENTS } from "./environments.js";
import { isApproximate, randomFloatCases } from "./float-cases.js";
import { runOnOracle } from "./oracles.js";

const { values } = parseArgs({
  options: {
    "per-row": { type: "string", default: "300" },
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
    engine: { type: "string", multiple: true },
    operation: { type: "string", default: ".*" },
    float: { type: "boolean", default: false },
    record: { type: "boolean", default: false },
  },
});

const environments = ENVIRONMENTS.filter(({ oracle }) => oracle === "host" || !values.float);
const casesOf = values.float ? randomFloatCases : randomCases;

function record(): void {
  const results = environments.map((environment) => {
    const cases = casesOf(environment, RECORDED.perRow, RECORDED.seed).filter((start) => !isApproximate(start));
    return [environment.name, digests(cases, runOnOracle(cases, environment), environment)];
  });
  const file = new URL(`../../../test/cpu/x86/recorded-${values.float ? "floats" : "results"}.json`, import.meta.url);
  writeFileSync(file, `${JSON.stringify(Object.fromEntries(results), undefined, 2)}\n`);
}

function compare(): void {
  for (const environment of environments.filter(({ name }) => name.includes(values.only))) {
    const all = casesOf(environment, Number(values["per-row"]), Number(values.seed));
    const cases = all.filter(({ operation }) => new RegExp(`^(${values.operation})$`).test(operation));
    const { completed, differences } = compareWithOracle(cases, environment, values.engine);
    // One difference for each operation is enough to go on.
    for (const text of new Map(differences.map(({ operation, text }) => [operation, text])).values()) console.log(text);
    const faults = cases.length - completed;
    console.log(
      `${environment.name}: ${cases.length} cases, ${faults} of which fault; ${differences.length} differences`,
    );
    if (differences.length > 0) process.exitCode = 1;
  }
}

if (values.record) record();
else compare();
