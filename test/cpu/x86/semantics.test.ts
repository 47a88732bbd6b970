import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { tableRows } from "../../../src/encoding/x86/rows.js";
import { INTEGER_OPERATIONS } from "../../../src/cpu/x86/semantics/index.js";
import { randomCases } from "../../../tools/oracles/x86/cases.js";
import { digests, RECORDED } from "../../../tools/oracles/x86/compare.js";
import { EmulatedCore, ENGINES } from "../../../tools/oracles/x86/emulated.js";
import { ENVIRONMENTS } from "../../../tools/oracles/x86/environments.js";

const recorded = JSON.parse(readFileSync(new URL("recorded-results.json", import.meta.url), "utf8"));

it("the operations are those that the table names", () => {
  expect(new Set(Object.keys(INTEGER_OPERATIONS))).toEqual(new Set(tableRows("integer").map((row) => row.operation)));
});

describe.each(ENVIRONMENTS)("the results recorded from $name", (environment) => {
  const cases = randomCases(environment, RECORDED.perRow, RECORDED.seed);

  it.each(environment.oracle === "host" ? Object.keys(ENGINES) : ["interpreter"])("come from engine %s", (engine) => {
    const core = new EmulatedCore(environment, ENGINES[engine]);
    const outcomes = cases.map((start) => core.run(start));
    expect(digests(cases, outcomes, environment)).toEqual(recorded[environment.name]);
  });
});
