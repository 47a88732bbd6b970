import { expect, it } from "vitest";
import { randomCases } from "../../../tools/oracles/x86/cases.js";
import { compareWithOracle } from "../../../tools/oracles/x86/compare.js";
import { ENVIRONMENTS } from "../../../tools/oracles/x86/environments.js";

it.each(ENVIRONMENTS)("every unprivileged row agrees: $name", (environment) => {
  const cases = randomCases(environment, 4, 2);
  const { completed, differences } = compareWithOracle(cases, environment);
  expect(differences.map(({ text }) => text)).toEqual([]);
  expect(completed).toBeGreaterThan(0.85 * cases.length);
});
