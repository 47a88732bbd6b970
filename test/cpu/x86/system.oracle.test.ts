import { expect, it } from "vitest";
import { randomCases } from "../../../tools/oracles/x86/system/cases.js";
import { compareWithQemu } from "../../../tools/oracles/x86/system/compare.js";
import { MODES } from "../../../tools/oracles/x86/system/harness.js";

it.each(MODES)("system instructions and page tables agree with QEMU: %s", async (mode) => {
  const cases = randomCases(mode, 100, 1000);
  const { completed, differences } = await compareWithQemu(mode, cases);
  expect(differences.map(({ text }) => text)).toEqual([]);
  expect(completed / cases.length).toBeGreaterThan(0.3);
  expect(completed / cases.length).toBeLessThan(0.7);
});
