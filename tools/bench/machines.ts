// Times compute loops on the card and gpt machines against the arm machine. Usage: machines.ts [--runs N] [WORKLOAD...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { LOOKASIDE, race } from "./measure.js";

const BOARD = join(import.meta.dirname, "board");
/** Those that need no second address space, and fit the card's 2 MiB. */
const WORKLOADS = ["hash", "sort", "calls", "recurse", "interpret"];
/** The card's code cannot be read, so it may hold no jump table or literal pool. */
const FLAGS = [
  "-O2",
  "-march=armv7ve",
  "-marm",
  "-fno-jump-tables",
  "-fno-section-anchors",
  "-fno-ivopts",
  "-ffreestanding",
  "-nostdlib",
  `-I${BOARD}`,
];
const MACHINES = {
  arm: { link: "-Wl,-Ttext=0x40200000", options: [] },
  card: { link: `-T${BOARD}/card.ld`, options: [] },
  gpt: { link: "-Wl,-Ttext=0x40200000", options: ["--counters", "off"] },
};

/** Compiles a workload into `folder`, and returns the command that runs it. */
function build(workload: string, machine: keyof typeof MACHINES, folder: string): string[] {
  const image = join(folder, `${workload}-${machine}.elf`);
  const sources = [join(import.meta.dirname, "workloads", `${workload}.c`), `${BOARD}/main.c`, `${BOARD}/${machine}.c`];
  execFileSync("arm-none-eabi-gcc", [...FLAGS, MACHINES[machine].link, ...sources, "-o", image]);
  return [...LOOKASIDE, "run", image, "--machine", machine, ...MACHINES[machine].options];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
const folder = mkdtempSync(join(tmpdir(), "lookaside-bench-"));
try {
  for (const workload of positionals.length > 0 ? positionals : WORKLOADS) {
    const onArm = build(workload, "arm", folder);
    for (const machine of ["card", "gpt"] as const) {
      const { ours, theirs, ratio } = race(build(workload, machine, folder), onArm, Number(values.runs));
      console.log(
        sprintf("%-10s%-5s%5.2f s   arm %5.2f s   ratio %4.2f", workload, machine, ours.seconds, theirs.seconds, ratio),
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
