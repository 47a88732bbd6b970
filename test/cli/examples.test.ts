import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lookaside } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();

test("every program is listed, with what it shows", () => {
  const sources = readdirSync("programs", { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(s|while)$/i.test(name),
  );
  const listed = lookaside(["examples"]).stdout.match(/^\S+\/\S+(?= {2,}\S)/gm);
  expect(listed).toEqual(sources.map((name) => name.replace(/\.\w+$/, "")).sort());
  expect(lookaside(["examples", "while"]).stdout).not.toContain("x86/");
});

test.each(["x86/map-page", "purse-two-tags", "while/remap-wrong.while"])("a copy of %s runs as it says", (name) => {
  const { stdout } = lookaside(["examples", name, scratch(name)]);
  const [, ...args] = stdout.trimEnd().split("\n").at(-1)!.trim().split(" ");
  expect(lookaside(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error\[/) });
});

test("a file that was changed is not overwritten", () => {
  const mine = scratch("mine/harness.inc", "mine");
  expect(lookaside(["examples", "x86/remap", scratch("mine")]).status).toBe(2);
  expect([readdirSync(scratch("mine")), readFileSync(mine, "utf8")]).toEqual([["harness.inc"], "mine"]);
});

test("a misspelt name gets a suggestion", () => {
  expect(lookaside(["examples", "x86/rmeap"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("x86/remap?"),
  });
});
