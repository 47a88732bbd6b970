// The built program on a real terminal.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Terminal } from "../../tools/support/terminal.js";
import { ARM_SLEEPING_ECHO, ARM_SPIN, ARM_STALE, armPrint } from "../support/guests.js";
import { PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const arm = (name: string, source: string) => `"${scratch(name, source)}" --machine arm`;

/** `CI` is set, because ink by itself draws nothing then. */
async function open(args: string, columns = 80, rows = 24) {
  const program = `sh -c 'echo $$ > "${scratch("pid")}"; exec "$@"' - "${process.execPath}" "${PROGRAM}"`;
  const script = `echo before; old=$(stty -g); CI=true ${program} debug ${args}; status=$?
    [ "$old" = "$(stty -g)" ] && echo "status $status, terminal restored"`;
  const terminal = new Terminal(script, columns, rows);
  onTestFinished(() => terminal.close());
  await terminal.shows(/q quit/);
  return terminal;
}

async function expectRestored(terminal: Terminal, status: number) {
  await terminal.shows(new RegExp(`^before\nstatus ${status}, terminal restored`));
  expect(["alternate_on", "cursor_flag", "wrap_flag"].map((name) => terminal.variable(name))).toEqual(["0", "1", "1"]);
}

test.each([
  [
    "arm",
    arm("stale.s", ARM_STALE),
    /error\[tlb-stale\][^]*fix:/,
    /at remap .*\(4 back\)/,
    /level-1 entry at PA \w+: 0x41000c1e/,
  ],
  [
    "x86",
    "programs/x86/remap.s",
    /error\[tlb-stale\][^]*fix:/,
    /at culprit .*\(2 back\)/,
    /PML4E at[^]*PDPTE at[^]*PDE at[^]*PTE at/,
  ],
  [
    "card",
    "programs/card/read-neighbour.s",
    /error\[alarm\]: MPA[^]*fix:/,
    /at victim .*\(1 back\)/,
    /EAR W-.*PASL clear[^]*return stack/,
  ],
])(
  "continue to a finding, jump to its origin, read the walk, step back and quit: %s",
  async (_, args, finding, origin, walk) => {
    const terminal = await open(args);
    terminal.press("c");
    await terminal.shows(finding);
    terminal.press("o");
    const behind = Number(/(\d+) back/.exec(await terminal.shows(origin))![1]);
    terminal.press("w", "Enter");
    await terminal.shows(walk);
    terminal.press("S");
    await terminal.shows(new RegExp(`\\(${behind + 1} back\\)`));
    terminal.press("q");
    await expectRestored(terminal, 0);
  },
);

test("the command line completes and recalls, and the screen follows the terminal's size", async () => {
  const terminal = await open(arm("stale.s", ARM_STALE));
  terminal.press(":", "unt", "Tab", "rem", "Tab", "Enter", "sss", "b");
  await terminal.shows(/at copy [^]*●▶/);
  terminal.press(":", "Up");
  await terminal.shows(/^:until remap/m);
  terminal.press("C-u", "p nothing", "Enter");
  await terminal.shows(/there is no symbol or register "nothing"/);
  terminal.resize(160, 50);
  expect((await terminal.shows(/─ console ─.*─ stack ─[^]*f finish.*q quit/)).split("\n")[49]).toContain("q quit");
  terminal.resize(12, 3);
  terminal.press("?");
  terminal.resize(80, 24);
  expect((await terminal.shows(/step over[^]*\ns step .{60,70}q quit/)).split("\n")[23]).toContain("q quit");
});

test("Ctrl-C interrupts a run, and a signal restores the terminal", async () => {
  const terminal = await open(arm("spin.s", ARM_SPIN));
  terminal.press("c");
  await terminal.shows(/running in spin/);
  terminal.press("C-c");
  await terminal.shows(/^interrupted$/m);
  terminal.press("c");
  await terminal.shows(/running in spin/);
  process.kill(Number(readFileSync(scratch("pid"), "utf8")), "SIGTERM");
  await expectRestored(terminal, 143);
});

test("the console takes keys, and the guest's text stays text", async () => {
  const terminal = await open(
    arm("echo.s", ARM_SLEEPING_ECHO.replace("_start:", `_start: ${armPrint("\x1b]2;mine\x07\x1b[2J\n")}`)),
  );
  terminal.press("t");
  await terminal.shows(/Keys go to the guest/);
  terminal.press("quit.");
  await terminal.shows(/^\\x1b\]2;mine\nquit\.\n[^]*the guest exited with code 0/m);
  expect(terminal.variable("pane_title")).not.toContain("mine");
});

test("C is stepped by line, and the screen follows a GDB that joins", async () => {
  const source =
    "int twice(int n) {\n  return 2 * n;\n}\nint result;\nvoid work(void) {\n  result = twice(2);\n  result++;\n  for (;;);\n}\n";
  const files = [
    scratch("start.s", ".global _start; _start: ldr sp, =0x40100000; bl work\n"),
    scratch("work.c", source),
  ];
  execFileSync("arm-none-eabi-gcc", [
    "-g",
    "-march=armv7-a",
    "-mthumb",
    "-nostdlib",
    "-Wl,-Ttext=0x40010000",
    ...files,
    "-o",
    scratch("work.elf"),
  ]);
  const terminal = await open(`"${scratch("work.elf")}" --gdb 0`);
  const [address] = /127\.0\.0\.1:\d+/.exec(await terminal.shows(/target remote/))!;
  execFileSync("gdb-multiarch", [
    "-nx",
    "-batch",
    scratch("work.elf"),
    "-ex",
    `target remote ${address}`,
    "-ex",
    "advance twice",
  ]);
  await terminal.shows(/▶ +2 +return 2 \* n;/);
  terminal.press("6");
  await terminal.shows(/#0 .* twice[^]*#1 .* work/);
  terminal.press("f", "n", "n", "p", "result", "Enter");
  await terminal.shows(/▶ +8 +for[^]*result = 0x5/);
});
