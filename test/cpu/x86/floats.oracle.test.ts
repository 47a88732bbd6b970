import { expect, it } from "vitest";
import { compareWithOracle } from "../../../tools/oracles/x86/compare.js";
import { ENVIRONMENTS } from "../../../tools/oracles/x86/environments.js";
import { randomFloatCases } from "../../../tools/oracles/x86/float-cases.js";

it.each(ENVIRONMENTS.filter(({ oracle }) => oracle === "host"))(
  "every x87, MMX and SSE row agrees: $name",
  (environment) => {
    const cases = randomFloatCases(environment, 6, 2);
    const { completed, differences } = compareWithOracle(cases, environment, ["regions", "alone"]);
    expect(differences.map(({ text }) => text)).toEqual([]);
    expect(completed).toBeGreaterThan(0.9 * cases.length);
  },
);
