import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { followManual, readSections } from "../support/manual.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const SUM = "sum: add r0, r0, r1; bx lr\n";
const sum = (name: string, total: number): string => `@ test: ${name}\n@ call: sum(2, 3)\n@ expect: r0 = ${total}\n`;
const run = (...args: string[]) => lookaside(["test", ...args], { cwd: scratch("") });

test("every program does as it says, and every broken twin fails as it says", { timeout: 240_000 }, () => {
  const { status, stdout } = lookaside(["test", "programs"], { timeout: 240_000 });
  expect(stdout.replace(/^ ✓.*\n/gm, "")).toMatch(/Test Files {2}\d+ passed \(\d+\)\n +Tests {2}\d+ passed \(/);
  expect(status).toBe(0);
});

test("the manual's example passes", () => {
  expect(followManual(readSections("testing.md")[0][1], scratch("manual"))).toEqual([0]);
});

describe("a folder", () => {
  scratch("suite/a.s", sum("right", 5) + sum("wrong", 6) + SUM);
  scratch("suite/deep/b.s", sum("also right", 5) + SUM);
  scratch("suite/c.test", "options: --image a.s\ncall: sum(-1, 2)\nexpect: result = 1\n");
  scratch("suite/library.s", SUM);
  scratch("suite/node_modules/d.s", sum("never", 0) + SUM);

  test.each(["1", "3"])("is run on %s threads, with a failure in full", (jobs) => {
    const { status, stdout } = run("suite", "--jobs", jobs);
    expect(stdout).toMatch(/FAIL {2}suite\/a.s > wrong\n[^]*expected +6\n +actual +5\n[^]*❯ suite\/a.s:6 /);
    expect(stdout).toContain("1 failed | 3 passed (4)");
    expect(stdout).toContain("1 source file with no directives");
    expect(status).toBe(1);
  });

  test("gives each failure a command that opens it at its call", () => {
    scratch("two/a.s", `@ test: it's wrong\n@ call: sum(1, 1)\n@ call: sum(2, 3)\n@ expect: r0 = 6\n${SUM}`);
    expect(run("two", "--tlb", "sticky").stdout).toContain(
      `lookaside debug two/a.s -t 'it'\\''s wrong' --call 2 --tlb=sticky`,
    );
    const input = "print r0 * 100 + r1\ncontinue\nprint r0 * 1000\ncontinue\n";
    const { status, stdout } = lookaside(["debug", "two/a.s", "-t", "wrong", "--call", "2"], {
      cwd: scratch(""),
      input,
    });
    expect(stdout).toMatch(/\b203\b[^]*the end of the test's call[^]*\b5000\b/);
    expect(stdout).not.toContain("error[");
    expect(status).toBe(0);
  });

  test("is written as JUnit with only the attributes of the common schema, in a file that nobody can execute", () => {
    run("suite", "--junit", "suite.xml");
    const attributes = (element: string) =>
      new RegExp(`<${element} [^>]*`).exec(readFileSync(scratch("suite.xml"), "utf8"))![0].match(/\w+(?==")/g);
    expect(attributes("testsuites")).toEqual(["name", "tests", "failures", "errors", "time"]);
    expect(attributes("testcase")).toEqual(["classname", "name", "time"]);
    expect(statSync(scratch("suite.xml")).mode & 0o111).toBe(0);
  });

  test("is filtered by name", () => {
    expect(run("suite", "-t", "RIGHT")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("2 passed | 2 skipped"),
    });
  });

  test("is divided among shards", () => {
    const paths = ["1/2", "2/2"].map((shard) => {
      const { files } = JSON.parse(run("suite", "--shard", shard, "--json", "-").stdout);
      return files.map(({ path }: { path: string }) => path);
    });
    expect(paths).toEqual([["suite/a.s", "suite/deep/b.s"], ["suite/c.test"]]);
  });

  test.each([
    ["no test's name holds", ["suite", "-t", "absent"]],
    ["expects nothing", ["suite/library.s"]],
    ["there is no test in shard", ["suite", "--shard", "9/9"]],
  ])("is an error if %s", (message, args) => {
    const { status, stdout, stderr } = run(...args);
    expect([status, stdout + stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

test("names and guest text stay text in JUnit, JSON and the terminal", () => {
  const name = `</testcase><b a='1'>&amp; "]]>" \x1b[31m\x07\u009b\u202e`;
  scratch(
    "markup/<i>&.s",
    `@ test: ${name}\n@ expect: console "absent"
    _start: mov r0, #4; ldr r1, =text; svc 0x123456; wfi
    text: .asciz "</system-out><x>\\033]0;title\\007\\001\\357\\277\\277"`,
  );
  const { status, stdout } = run("markup", "--machine", "arm", "--junit", "out.xml", "--json", "out.json");
  const [xml, json] = ["out.xml", "out.json"].map((file) => readFileSync(scratch(file), "utf8"));
  expect(status).toBe(1);
  for (const text of [stdout, xml, json]) expect(text).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(xml).not.toContain("\uffff");
  const tags = ["?xml", "testsuites", "testsuite", "testcase", "failure", "/failure", "system-out", "/system-out"];
  expect(xml.match(/(?<=<)[^\s>]*/g)).toEqual([...tags, "/testcase", "/testsuite", "/testsuites"]);
  expect(xml).not.toMatch(/&(?!(?:amp|lt|gt|quot|apos);)/);
  expect(xml).toContain("&lt;/system-out&gt;&lt;x&gt;");
  expect(JSON.parse(json).files[0].tests[0]).toMatchObject({ name, output: expect.stringContaining("\x1b]0;title") });
});

test("--watch runs a test again when a file that it includes changes", async () => {
  scratch("watched/a.s", `${sum("sum", 5)}.include "sum.inc"`);
  scratch("watched/sum.inc", "sum: sub r0, r0, r1; bx lr");
  const child = spawn(process.execPath, [PROGRAM, "test", "--watch", "--machine", "arm", scratch("watched")]);
  const round = async (): Promise<string> => {
    let text = "";
    while (!text.includes("Waiting")) text += await once(child.stdout, "data");
    return text;
  };
  try {
    expect(await round()).toContain("1 failed");
    scratch("watched/sum.inc", SUM);
    expect(await round()).toContain("1 passed");
  } finally {
    child.kill();
  }
});
