// How the commands end when their output fails or they are interrupted. run.test.ts has more for `run`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, watch } from "node:fs";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { ARM_FLOOD, ARM_SPIN, armExit } from "../support/guests.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const passing = scratch("passing.s", `@ expect: clean\n_start: ${armExit()}`);
const endless = scratch("endless.s", `@ expect: clean\n${ARM_SPIN}`);
const flood = scratch("flood.s", ARM_FLOOD);
const long = scratch("long.s", "_start: mov r0, #0; .fill 1000000, 4, 0xe1a00000");
const mappings = scratch("mappings.txt", "0x1000 4K");

function start(args: readonly string[]) {
  const child = spawn(process.execPath, [PROGRAM, ...args], { timeout: 50_000, killSignal: "SIGKILL" });
  const ended = Promise.all([once(child, "exit"), text(child.stderr)]);
  return { child, ended: ended.then(([[status, signal], stderr]) => ({ status, signal, stderr })) };
}

describe.each([
  ["test", passing],
  ["asm", passing, "-o", "/dev/stdout"],
  ["disasm", long],
  ["debug", flood, "--ex", "continue"],
  ["tables", mappings],
  ["examples"],
  ["explain", "tlb-stale"],
  ["--help"],
])("%s", (...args) => {
  test("ends quietly when its reader has left", async () => {
    const { child, ended } = start(args);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, signal: null, stderr: "" });
  });

  test("says when the disk is full", () => {
    const full = openSync("/dev/full", "w");
    const { status, stderr } = lookaside(args, { stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^lookaside: cannot write .*no space left on device\n$/),
    ]);
  });
});

test.each([
  ["asm", passing, "-o"],
  ["test", passing, "--junit"],
  ["tables", mappings, "--json"],
])("%s leaves the old file whole if the new one does not fit", (...args) => {
  const output = scratch(`${args[0]}/output`, "old");
  const { status } = spawnSync("sh", [
    "-c",
    'ulimit -f 0; exec "$@"',
    "sh",
    process.execPath,
    PROGRAM,
    ...args,
    output,
  ]);
  expect([status, readFileSync(output, "utf8"), readdirSync(scratch(args[0]))]).toEqual([2, "old", ["output"]]);
});

describe("Ctrl-C", () => {
  test("leaves no draft of a file behind", async () => {
    const source = scratch("large.s", "_start: mov r0, #0; .space 0x4000000");
    const output = scratch("drafts/large.bin", "old");
    const { child, ended } = start(["asm", source, "-o", output]);
    const watcher = watch(scratch("drafts"));
    await once(watcher, "change");
    child.kill("SIGINT");
    watcher.close();
    expect((await ended).stderr).toBe("");
    expect([readdirSync(scratch("drafts")), readFileSync(output).length]).toEqual([["large.bin"], 0x4000004]);
  });

  test.each([
    [
      { signal: "SIGINT" },
      ["test", passing, endless, "-j", "2", "--max-instructions=1e15", "--junit", scratch("junit")],
    ],
    [{ signal: "SIGINT" }, ["disasm", long]],
    [{ status: 4 }, ["debug", flood, "--ex", "continue"]],
    [{ status: 2 }, ["tables", flood]],
  ])("gives %j in %j, though the reader has stalled", async (ending, args) => {
    const { child, ended } = start(args);
    await once(args[0] === "tables" ? child.stderr : child.stdout, "readable");
    await new Promise((resolve) => setTimeout(resolve, 200));
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ ...ending, stderr: expect.not.stringMatching(/internal error|\n {4}at /) });
    expect(readdirSync(scratch("")).join()).not.toContain("junit");
  });
});
