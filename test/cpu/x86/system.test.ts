import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { tableRows } from "../../../src/encoding/x86/rows.js";
import { OPERATIONS } from "../../../src/cpu/x86/translate.js";
import { randomCases } from "../../../tools/oracles/x86/system/cases.js";
import { digests, onLookaside, RECORDED } from "../../../tools/oracles/x86/system/compare.js";
import { buildImage, MODES } from "../../../tools/oracles/x86/system/harness.js";

const recorded = JSON.parse(readFileSync(new URL("recorded-system.json", import.meta.url), "utf8"));

it("every row has a meaning", () => {
  const rows = (["system", "x87", "simd"] as const).flatMap((table) => tableRows(table));
  expect(rows.filter(({ operation }) => !(operation in OPERATIONS)).map(({ mnemonic }) => mnemonic)).toEqual([]);
});

it.each(MODES)("both engines give the results recorded from QEMU: %s", async (mode) => {
  const cases = randomCases(mode, RECORDED.perFamily, RECORDED.seed);
  const image = buildImage(mode, cases);
  for (const settings of [{ engine: "interpreter" }, { hotRuns: 1 }] as const) {
    expect(digests(cases, await onLookaside(mode, cases, image, settings))).toEqual(recorded[mode]);
  }
});
