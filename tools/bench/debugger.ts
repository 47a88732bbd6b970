// Times the debugger against `run`, and a step back against the run before it. Usage: debugger.ts [--runs N] [WORKLOAD...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { stepBack } from "../../src/library/session/backward.js";
import { resume } from "../../src/library/session/forward.js";
import { DebugSession, type Motion } from "../../src/library/session/session.js";
import { createMachine } from "../../src/library/create.js";
import { LOOKASIDE, race } from "./measure.js";

const BOARD = join(import.meta.dirname, "board");
const FLAGS = ["-O2", "-g", "-march=armv7ve", "-ffreestanding", "-nostdlib", "-Wl,-Ttext=0x40200000", `-I${BOARD}`];
const WORKLOADS = ["hash", "sort", "interpret", "copy", "switch"];
const BILLION = 1e9;

async function secondsOf(session: DebugSession, motion: Motion): Promise<number> {
  const began = performance.now();
  await session.perform(motion);
  return (performance.now() - began) / 1000;
}

/** The median and the worst, since the time depends on how far back the last checkpoint happens to lie. */
async function timeStepBack(image: string, runs: number): Promise<string> {
  const results = [];
  for (let run = 0; run < runs; run++) {
    const session = new DebugSession(await createMachine({ image }), { maxInstructions: BILLION });
    const forward = await secondsOf(session, resume(session));
    const { instructions } = session.emulator;
    results.push({ forward, instructions, back: await secondsOf(session, stepBack(session)) });
  }
  results.sort((first, second) => first.forward / first.back - second.forward / second.back);
  const [{ forward, instructions, back }, worst] = [results[(runs - 1) >> 1], results[0]];
  const format = "back after %4d M: %3d ms of %5.2f s, 1/%d, at worst 1/%d";
  return sprintf(format, instructions / 1e6, 1000 * back, forward, forward / back, worst.forward / worst.back);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
const folder = mkdtempSync(join(tmpdir(), "lookaside-bench-"));
try {
  for (const workload of positionals.length > 0 ? positionals : WORKLOADS) {
    const image = join(folder, `${workload}.elf`);
    const source = join(import.meta.dirname, "workloads", `${workload}.c`);
    execFileSync("arm-none-eabi-gcc", [...FLAGS, source, `${BOARD}/main.c`, `${BOARD}/arm.c`, "-o", image]);
    const commands = ["break board_exit", "continue"].flatMap((line) => ["--ex", line]);
    const checksum = (output: string): string => /^[\da-f]{8}$/m.exec(output)?.[0] ?? "";
    const runs = Number(values.runs);
    const { ours, theirs, ratio } = race(
      [...LOOKASIDE, "debug", image, ...commands],
      [...LOOKASIDE, "run", image],
      runs,
      checksum,
    );
    const format = "%-10s continue %5.2f s, %3d MB   run %5.2f s   ratio %4.2f   %s";
    console.log(
      sprintf(
        format,
        workload,
        ours.seconds,
        ours.peakMegabytes,
        theirs.seconds,
        ratio,
        await timeStepBack(image, runs),
      ),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
