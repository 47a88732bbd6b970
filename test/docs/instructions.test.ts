import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { instructionTable } from "../../tools/support/instruction-table.js";

test("the support table is what tools/list-instructions.ts makes of isa/", () => {
  expect(readFileSync(new URL("../../docs/instructions.md", import.meta.url), "utf8")).toBe(instructionTable());
});
