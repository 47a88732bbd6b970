import { mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { followManual, readSections } from "../support/manual.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

test(
  "a C function goes from a failing test to a passing one, in a test file and in vitest",
  { timeout: 120_000 },
  () => {
    const vitest = dirname(createRequire(import.meta.url).resolve("vitest/package.json"));
    mkdirSync(scratch("node_modules/.bin"), { recursive: true });
    symlinkSync(vitest, scratch("node_modules/vitest"));
    symlinkSync(join(vitest, "vitest.mjs"), scratch("node_modules/.bin/vitest"));
    const text = readSections("testing-c.md").map(([, section]) => section);
    expect(followManual(text.join(""), scratch(""))).toEqual([0, 1, 1, 0, 0, 0]);
  },
);
