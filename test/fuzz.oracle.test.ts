import { expect, test } from "vitest";
import { fuzz } from "../tools/fuzz/campaign.js";
import { COMPILED_DWARF } from "../tools/fuzz/images.js";

test("damage to gcc's debug information never costs the run", async () => {
  expect(await fuzz(COMPILED_DWARF, { seed: 1, count: 1000 })).toEqual({ accepted: 1000, failures: [] });
});
