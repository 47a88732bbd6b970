import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { assemble, type Report } from "../../src/index.js";
import * as guests from "../support/guests.js";
import { armExit, armPrint } from "../support/guests.js";
import { lookaside, PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const stale = scratch("stale.s", guests.ARM_STALE);
const spin = scratch("spin.s", guests.ARM_SPIN);
const flood = scratch("flood.s", guests.ARM_FLOOD);
const hello = scratch("hello.s", `_start: ${armPrint("hi\x1b]0;\xff\n")} ${armExit()}`);
const helloImage = await assemble(readFileSync(hello));
const helloElf = scratch("hello.elf", helloImage.file);
const helloRaw = scratch("hello.bin", helloImage.segments[0].bytes);

function run(...args: string[]) {
  const { status, stdout, stderr } = lookaside(["run", ...args, "--json", "-"]);
  return { status, stderr, report: JSON.parse(stdout) as Report };
}

function start(...args: string[]) {
  const child = spawn(process.execPath, [PROGRAM, "run", ...args], { timeout: 50_000, killSignal: "SIGKILL" });
  const ended = Promise.all([once(child, "exit"), text(child.stderr)]).then(([[status], stderr]) => ({
    status,
    stderr,
  }));
  return { child, ended };
}

test.each([
  ["source", [hello]],
  ["an ELF file", [helloElf]],
  ["a raw binary", [helloRaw, "--machine", "arm", "--base", "0x40200000"]],
  ["firmware", ["--bios", helloRaw]],
])("%s runs, and a pipe gets the console's bytes as they are", (_, args) => {
  const { status, stdout, stderr } = lookaside(["run", ...args]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: "hi\x1b]0;\xff\n" });
  expect(stderr).toMatch(/^exited with code 0 after \d+ instructions, with the MMU never on; no findings\n$/);
});

test.each([
  [0, "halt", "_start: wfi", []],
  [3, "exit", `_start: ${armExit(9)}`, []],
  [4, "limit", guests.ARM_SPIN, ["--max-instructions", "1e3"]],
  [4, "limit", guests.ARM_SPIN, ["--timeout", "0.05"]],
  [1, "limit", guests.ARM_STALE.replace("done:", "1: add r0, r0, #1; b 1b\n"), ["--max-instructions", "100"]],
  [1, "fault", "_start: udf #0", []],
  [5, "unsupported", guests.ARM_STALE.replace("done:", "mov r0, #0x99; svc 0x123456\n"), []],
])("status %i for a stop by %s", (status, reason, source, options) => {
  const path = scratch("status.s", source);
  expect(run(path, "--machine", "arm", ...options)).toMatchObject({ status, report: { stop: { reason } } });
});

describe("the report", () => {
  test("has the fields that scripts rely on", () => {
    const { report } = run(stale, "--defsym", "FIXED=1");
    expect(report).toMatchObject({
      schema: 1,
      machine: "arm",
      stop: { reason: "exit", code: 0 },
      registers: { r6: "0x10000000" },
      findings: [],
      inconsistent: [],
      flushes: [
        { executed: 1, needed: 0 },
        { pc: expect.stringMatching(/^0x4001/), symbol: "flush", executed: 1, needed: 1 },
      ],
      faults: [],
    });
  });

  test("tells a finding's story", () => {
    const { status, stderr } = run(stale);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error\[tlb-stale\]: read of VA 0x10000000 .*PA 0x41000000.*PA 0x42000000/);
    expect(stderr).toMatch(/changed +remap +stale.s:\d+ +str r5, \[r4\]\n[^]* used +copy +stale.s:\d+ +ldr r7, \[r6\]/);
    expect(stderr).toMatch(/fix: .*dsb[^]*; 1 error\n$/);
  });

  test("has colour only where it is wanted", () => {
    const settings = [{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }];
    const reports = settings.map((env) => lookaside(["run", stale], { env }).stderr);
    expect(reports.map((report) => report.includes("\x1b["))).toEqual([false, true, false]);
  });

  test("is left out by --quiet only if all is well", () => {
    expect(lookaside(["run", hello, "-q"]).stderr).toBe("");
    expect(lookaside(["run", stale, "-q"]).stderr).toContain("tlb-stale");
  });

  test("stays bounded however many distinct findings there are", () => {
    const path = scratch("many.s", `_start: mov r1, #0x09000000; .rept 1100; str r0, [r1, #0x18]; .endr; ${armExit()}`);
    const { stderr, report } = run(path);
    expect([report.findings.length, report.omittedFindings]).toEqual([1000, 100]);
    expect(stderr.match(/^warning/gm)).toHaveLength(1);
    expect(stderr).toContain("and by 999 other instructions");
  });

  test("takes names from --symbols", () => {
    const map = scratch("System.map", "40200000 T greet\n");
    const { stderr } = run(helloRaw, "--machine=arm", "--base=0x40200000", "--symbols", map, "--max-instructions=1");
    expect(stderr).toMatch(/at +greet\+0x4 +mov r0, #104/);
  });
});

describe("checking", () => {
  test.each(["flush", `stale.s:${guests.lineOf(guests.ARM_STALE, "flush:")}`])("--drop-flush %s", (place) => {
    expect(run(stale, "--defsym", "FIXED=1", "--drop-flush", place).report.findings).toMatchObject([
      { kind: "tlb-stale" },
    ]);
  });

  test("--suppress", () => {
    const { status, stderr, report } = run(stale, "--suppress", scratch("known.txt", "tlb-stale copy\n"));
    expect([status, report.findings[0].suppressed]).toEqual([0, true]);
    expect(stderr).toContain("; 1 suppressed");
  });

  test("--tlb off", () => expect(run(stale, "--tlb", "off")).toMatchObject({ status: 0, report: { findings: [] } }));

  test("--trace", () => {
    const { stderr, report } = run(stale, "--trace", "instructions,mmu");
    expect(stderr.match(/^ +\d+ {2}0x\w+ {2}\S+ +[a-z]/gm)).toHaveLength(report.instructions);
    expect(stderr).toMatch(/remap +str r5, \[r4\]\n.*remap +\[table-store\]/);
  });
});

test.each([
  [[], "give an image"],
  [[scratch("absent.elf")], "no such file or directory"],
  [[scratch("")], "it is a folder"],
  [[scratch("cut.elf", helloImage.file.subarray(0, 70))], "truncated"],
  [[helloRaw], "give --machine"],
  [[helloElf, "--machine", "x86"], "an ARM image"],
  [[helloElf, "--defsym", "A=1"], "applies only to source files"],
  [[hello, "--base", "0x90000000"], "RAM"],
  [[hello, "--strikt"], "did you mean --strict?"],
  [[hello, "--memory", "lots"], "--memory takes a size"],
  [[hello, "--memory", "64G"], "the most is"],
  [[hello, "--timeout", "0"], "--timeout takes"],
  [[hello, "--trace", "everything"], "--trace takes"],
  [[hello, "--drop-flush", "nowhere"], 'no symbol "nowhere"'],
  [[hello, "--suppress", hello], "hello.s:1: there is no kind"],
  [[hello, "--json", hello], "it is also an input"],
  [[hello, "--json", scratch("absent/report.json")], "cannot write"],
  [[scratch("x86.s", "hlt; movl %eax, %ebx"), "--dtb", hello], "does not apply to the x86 machine"],
])("bad input %# gets status 2 and one line", (args, message) => {
  const { status, stdout, stderr } = lookaside(["run", ...args]);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^lookaside: .*\n$/);
  expect(stderr).toContain(message);
});

describe.each([guests.ARM_ECHO, guests.ARM_SLEEPING_ECHO])("piped input to guest %#", (source) => {
  const name = source === guests.ARM_ECHO ? "polling.s" : "sleeping.s";
  const echo = scratch(name, source);

  test("waits until it is read", () => {
    const input = `${"0123456789\x01x\x03\n".repeat(2000)}.`;
    expect(lookaside(["run", echo], { input })).toMatchObject({ status: 0, stdout: input });
  });

  test("may come late", async () => {
    const { child, ended } = start(echo);
    child.stdin.write("a");
    await once(child.stdout, "data");
    child.stdin.write("b.");
    expect(await ended).toMatchObject({ status: 0 });
  });
});

test("a guest that sleeps for input halts when the input ends", () => {
  const { status, stderr } = lookaside(["run", scratch("sleeper.s", guests.ARM_SLEEPING_ECHO)], { input: "a" });
  expect([status, stderr.split(" ")[0]]).toEqual([0, "halted"]);
});

describe("a run ends cleanly", () => {
  test.each(["SIGINT", "SIGTERM"] as const)("at %s, with the report so far", async (signal) => {
    const json = scratch(`${signal}.json`);
    const { child, ended } = start(
      scratch("late.s", `${guests.ARM_STALE.replace("done:", `${armPrint("go")} 1: add r0, r0, #1; b 1b\n`)}`),
      "--json",
      json,
    );
    await once(child.stdout, "data");
    child.kill(signal);
    const { status, stderr } = await ended;
    expect([status, JSON.parse(readFileSync(json, "utf8")).stop.reason]).toEqual([1, "limit"]);
    expect(stderr).toMatch(/tlb-stale[^]*interrupted by/);
  });

  test("when its reader leaves", async () => {
    const { child, ended } = start(flood);
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 4, stderr: expect.stringContaining("standard output takes no more") });
  });

  test("at the timeout, though its reader has stalled", async () => {
    const { child, ended } = start(flood, "--timeout", "0.5");
    child.stdout.pause();
    expect(await ended).toMatchObject({ status: 4, stderr: expect.stringContaining("--timeout") });
  });

  test("at a signal, though its reader has stalled", async () => {
    const { child, ended } = start(flood);
    await once(child.stdout, "readable");
    await setTimeout(300);
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ status: 4, stderr: expect.stringContaining("interrupted by SIGTERM") });
  });

  test("on a full disk", () => {
    const full = openSync("/dev/full", "w");
    const results = [
      lookaside(["run", flood], { stdio: ["ignore", full, "pipe"] }),
      lookaside(["run", hello, "--json", "/dev/full"]),
    ];
    closeSync(full);
    for (const { status, stderr } of results) {
      expect(status).toBe(2);
      expect(stderr).toMatch(/lookaside: cannot write .*no space left on device\n$/);
    }
  });

  test("and leaves an old report whole if the new one does not fit", async () => {
    const json = scratch("limited/report.json", "old");
    const limited = [
      "-c",
      'ulimit -f 0; exec "$@"',
      "sh",
      process.execPath,
      PROGRAM,
      "run",
      spin,
      "--max-instructions=5",
      "--json",
      json,
    ];
    const [status] = await once(spawn("sh", limited), "exit");
    expect([status, readFileSync(json, "utf8"), readdirSync(scratch("limited"))]).toEqual([2, "old", ["report.json"]]);
  });
});
