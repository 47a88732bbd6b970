import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { armExit } from "../support/guests.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const loop = scratch("loop.s", `_start: ldr r2, =100000\nround: subs r2, r2, #1; bne round\n${armExit()}\nunused: nop`);
const countOf = (text: string, name: string) =>
  Number(new RegExp(`([\\d,]+)  ${name}`).exec(text)![1].replaceAll(",", ""));

test("--stats counts the shortcuts, and --shortcuts off takes none but gives the same report", () => {
  const run = (...words: string[]) =>
    lookaside(["run", "programs/x86/tlb-remap.s", "--json", "-", "--stats", ...words]);
  const [on, off] = [run(), run("--shortcuts", "off")];
  expect(countOf(on.stderr, "walks that resumed")).toBeGreaterThan(0);
  expect(off.stderr.split("Shortcuts")[1].match(/\d+/g)).toEqual(["0", "0", "0", "0", "0"]);
  expect(JSON.parse(off.stdout)).toEqual(JSON.parse(on.stdout));
});

test("--print-ir shows a region, or says that there is none", () => {
  const { stderr } = lookaside(["run", loop, "--machine", "arm", "--print-ir", "round", "--print-ir", "0x41000000"]);
  expect(stderr).toMatch(
    /2 instructions, with a compiled region\n {2}v0: i32 = get slot\d+\n {2}v1: i32 = sub v0, 0x1\n/,
  );
  expect(stderr).toContain("no translated code holds VA 0x41000000");
});

test.runIf(process.platform === "linux")("too little address space is an error of the start, with its remedy", () => {
  const command = `ulimit -v 4000000; exec "$0" "$1" run "$2" --machine arm`;
  const { status, stderr } = spawnSync("sh", ["-c", command, process.execPath, PROGRAM, loop], { encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^lookaside: .*address space.*ulimit -v/)]);
});
