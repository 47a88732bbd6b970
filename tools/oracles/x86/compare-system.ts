/**
 * Compares random uses of the x86 system instructions, and random page tables, with qemu-system-x86_64.
 *
 *   npx tsx tools/oracles/x86/compare-system.ts [--rounds N] [--seed N] [--mode legacy|pae|long] [--family NAME]
 *   npx tsx tools/oracles/x86/compare-system.ts --record     rewrites the results that `npm test` replays
 */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { randomCases } from "./system/cases.js";
import { compareWithQemu, digests, onQemu, RECORDED } from "./system/compare.js";
import { MODES } from "./system/harness.js";

/** As many as fit in the harness's megabyte. */
const PER_FAMILY = 300;

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
    mode: { type: "string" },
    family: { type: "string" },
    record: { type: "boolean", default: false },
  },
});

function record(): void {
  const results = MODES.map((mode) => {
    const cases = randomCases(mode, RECORDED.perFamily, RECORDED.seed);
    return [mode, digests(cases, onQemu(mode, cases))];
  });
  const file = new URL("../../../test/cpu/x86/recorded-system.json", import.meta.url);
  writeFileSync(file, `${JSON.stringify(Object.fromEntries(results), undefined, 2)}\n`);
}

async function compare(): Promise<void> {
  for (const mode of MODES.filter((each) => each === (values.mode ?? each))) {
    const totals = { cases: 0, completed: 0, differences: 0 };
    const shown = new Set<string>();
    for (let round = 0; round < Number(values.rounds); round++) {
      const all = randomCases(mode, PER_FAMILY, Number(values.seed) + round);
      const cases = all.filter(({ family }) => family === (values.family ?? family));
      const { completed, differences } = await compareWithQemu(mode, cases);
      // One difference of each kind is enough to go on.
      for (const { family, summary, text } of differences) {
        if (!shown.has(family + summary)) console.log(`${mode}, ${family}:\n${text}\n`);
        shown.add(family + summary);
      }
      totals.cases += cases.length;
      totals.completed += completed;
      totals.differences += differences.length;
    }
    const faults = totals.cases - totals.completed;
    console.log(`${mode}: ${totals.cases} cases, ${faults} of which fault; ${totals.differences} differences`);
    if (totals.differences > 0) process.exitCode = 1;
  }
}

if (values.record) record();
else await compare();
