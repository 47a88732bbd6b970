// Runs the program on a real terminal, which tmux provides.
import { execFileSync } from "node:child_process";
import { afterAll, expect, test } from "vitest";
import * as guests from "../support/guests.js";
import { PROGRAM } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
let sessions = 0;

function tmux(...args: string[]): string {
  return execFileSync("tmux", ["-S", scratch("socket"), "-f", "/dev/null", ...args], { encoding: "utf8" });
}

afterAll(() => void tmux("kill-server"));

/** Afterwards the screen shows the exit status, and whether the terminal's settings came back. */
function start(source: string, prefix = "") {
  const target = `run${++sessions}`;
  const run = `${prefix} "${process.execPath}" "${PROGRAM}" run "${scratch(`${target}.s`, source)}" --machine arm`;
  const script = `unset NO_COLOR FORCE_COLOR; trap : INT; old=$(stty -g); ${run}; status=$?
    [ "$old" = "$(stty -g)" ] && echo "status $status, terminal restored"; sleep 100`;
  tmux("new-session", "-d", "-s", target, "-x", "100", "-y", "40", "sh", "-c", script);
  const screen = (...flags: string[]) => tmux("capture-pane", "-p", "-t", target, ...flags);
  return {
    target,
    screen,
    press: (...keys: string[]) => tmux("send-keys", "-t", target, ...keys),
    shows: (text: string | RegExp) => expect.poll(screen, { timeout: 60_000 }).toMatch(text),
  };
}

test.each([guests.ARM_ECHO, guests.ARM_SLEEPING_ECHO])("guest %# gets raw keys until Ctrl-A x", async (source) => {
  const { press, shows } = start(source);
  await shows("Ctrl-A x ends the run");
  press("ab");
  await shows(/^ab$/m);
  press("C-c", "C-a", "C-a", "c");
  await shows(/^ab\\x03\\x01c$/m);
  press("C-a", "x");
  await shows(/interrupted by Ctrl-A x[^]*status 4, terminal restored/);
});

test("Ctrl-C ends a guest that looks at its UART but has read no key", async () => {
  const { press, shows } = start("_start: mov r1, #0x09000000; 1: ldr r0, [r1, #0x18]; b 1b");
  await shows("Ctrl-A x ends the run");
  press("C-c");
  await shows(/interrupted by Ctrl-C[^]*status 4, terminal restored/);
});

test("a long run shows its progress, and Ctrl-C replaces that with a report in colour", async () => {
  const { press, shows, screen } = start(guests.ARM_STALE.replace("done:", "spin: add r0, r0, #1; b spin\n"));
  await shows(/^\d+ s, [\d,]+ instructions, 1 finding, in spin$/m);
  press("C-c");
  await shows(/^error\[tlb-stale\][^]*status 1, terminal restored/);
  expect(screen("-e")).toContain("\x1b[31merror");
});

test("a guest cannot set the terminal's title", async () => {
  const { target, shows } = start(`_start: ${guests.armPrint("\x1b]2;mine\x07")} ${guests.armExit()}`);
  await shows(/^\\x1b\]2;mine\n[^]*status 0/);
  expect(tmux("display-message", "-p", "-t", target, "#{pane_title}")).not.toContain("mine");
});

test("a run in the background leaves the keyboard alone", async () => {
  await start(guests.ARM_SLEEPING_ECHO, "timeout 50").shows(/^halted[^]*status 0, terminal restored/);
});
