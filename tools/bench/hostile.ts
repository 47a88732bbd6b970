// Peak memory under guests that try to exhaust it, in a short and a long run, and how late `--timeout` ends them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HOSTILE_GUESTS, hostileProgram } from "../support/hostile-guests.js";
import { LOOKASIDE, measure } from "./measure.js";

const SECONDS = (process.env.HOSTILE_SECONDS ?? "2,10").split(",").map(Number);
/** The default RAM, and 500 MB. */
const MOST_MEGABYTES = 628;
const MOST_LATENESS = 5;

const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
const path = join(folder, "guest.s");
for (const guest of HOSTILE_GUESTS) {
  const { source, options } = hostileProgram(guest);
  writeFileSync(path, source);
  const columns = SECONDS.map((timeout) => {
    const command = [...LOOKASIDE, "run", path, ...options, "--timeout", String(timeout)];
    const { seconds, peakMegabytes, status } = measure(["sh", "-c", 'exec "$@" >/dev/null', "sh", ...command]);
    const isBounded = peakMegabytes <= MOST_MEGABYTES && seconds <= timeout + MOST_LATENESS;
    const failed = !isBounded || seconds < timeout || (status !== 1 && status !== 4);
    if (failed) process.exitCode = 1;
    return `${seconds.toFixed(1).padStart(6)} s ${peakMegabytes.toFixed(0).padStart(4)} MB${failed ? ` FAILED (status ${status})` : ""}`;
  });
  console.log(`${guest.name} (${guest.machine})`.padEnd(36) + columns.join(""));
}
rmSync(folder, { recursive: true });
