import { describe, expect, test } from "vitest";
import { command as run } from "../../src/cli/run.js";
import { FINDING_KINDS } from "../../src/common/findings.js";
import { followManual, readSections } from "../support/manual.js";
import { lookaside } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

describe("findings.md", () => {
  const kinds = readSections("findings.md").filter(([heading]) => heading.startsWith("`"));

  test("has every kind", () => {
    expect(kinds.map(([heading]) => heading.slice(1, -1))).toEqual(FINDING_KINDS);
  });

  test.each(kinds)("the example of %s draws it, and its fix does not", (heading, text) => {
    expect(text).toMatch(new RegExp(`(error|warning)\\[${heading.slice(1, -1)}[\\]:]`));
    expect(text).toMatch(/--defsym FIXED=1.*\n(.+\n)*.*(no findings|passed.*)\n(\.\.\.\n)?```/);
    expect(followManual(text, scratch(heading.slice(1, -1))).at(-1)).toBe(0);
  });

  test("is what explain prints", () => {
    const [, text] = kinds[0];
    const example = text.split(/^```.*\n/m)[1];
    expect(lookaside(["explain", "tlb-stale", "--source"]).stdout).toBe(example);
    expect(lookaside(["explain", "error[tlb-stale]"]).stdout).toContain(example.replace(/^(?=.)/gm, "    "));
    expect(lookaside(["explain"]).stdout.match(/^[a-z-]+(?= {2})/gm)).toEqual(FINDING_KINDS);
    expect(["MPA", "panic"].map((name) => lookaside(["explain", name]).stdout.split("\n")[0])).toEqual([
      "alarm",
      "fault",
    ]);
    expect(lookaside(["explain", "tlb-stael"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("tlb-stale?"),
    });
  });
});

test.each(["running.md", "reports.md", "library.md", "guarded-page-tables.md"])("the examples of %s work", (page) => {
  const text = readSections(page).map(([, section]) => section);
  expect(followManual(text.join(""), scratch(page)).length).toBeGreaterThan(2);
});

test("running.md names every option of run", () => {
  const text = readSections("running.md").join();
  const options = Object.values(run.options).flatMap((group) => Object.entries(group));
  const absent = options.filter(([name, { short }]) => !text.includes(`\`--${name}`) && !text.includes(`\`-${short}`));
  expect(absent.map(([name]) => name)).toEqual([]);
});
