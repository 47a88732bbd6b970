// Times `lookaside test` on many small snippets against starting QEMU as often, and shows how its memory grows.
// Usage: snippets.ts [--count N] [--qemu-starts N]
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { armTarget } from "../../src/asm/arm/target.js";
import { assemble } from "../../src/asm/assemble.js";
import { runOnQemuArm } from "../support/qemu.js";
import { LOOKASIDE, measure, type Measurement } from "./measure.js";

/** Each is a file of its own, which must be read, assembled and given page tables. */
const snippet = (index: number): string => `
@ given:  const V = ${0x10000000 + 0x1000 * index}
@ given:  maps V..+4K -> 0x41000000
@ given:  holds V u32 ${index}
@ call:   unmap(V, entry(V))
@ expect: result = ${index} * unmapped V..+4K * consistent
unmap:  ldr     r3, [r0]
        mov     r2, #0
        str     r2, [r1]
        dsb
        mcr     p15, 0, r0, c8, c7, 3
        dsb
        isb
        mov     r0, r3
        bx      lr
`;

function runSnippets(folder: string, count: number): Measurement {
  mkdirSync(folder);
  for (let index = 0; index < count; index++) writeFileSync(join(folder, `${index}.s`), snippet(index));
  const run = measure([...LOOKASIDE, "test", folder]);
  if (run.status !== 0 || !run.output.includes(`${count} passed`)) throw new Error(run.output.slice(-2000));
  return run;
}

/** QEMU gets the least that it could: an image, already built, that exits at once. */
function secondsPerQemuStart(starts: number): number {
  const { file } = assemble("_start: mov r0, #0x18; ldr r1, =0x20026; svc 0x123456", { target: armTarget });
  const began = performance.now();
  for (let start = 0; start < starts; start++) runOnQemuArm(file);
  return (performance.now() - began) / 1000 / starts;
}

const { values } = parseArgs({
  options: { count: { type: "string", default: "1000" }, "qemu-starts": { type: "string" } },
});
const count = Number(values.count);
const starts = Number(values["qemu-starts"] ?? count);
const scratch = mkdtempSync(join(tmpdir(), "lookaside-bench-"));
try {
  const perStart = secondsPerQemuStart(starts);
  console.log(sprintf("QEMU: %.1f ms a start, over %d starts", 1000 * perStart, starts));
  for (const size of [count, 4 * count, 16 * count]) {
    const { seconds, peakMegabytes } = runSnippets(join(scratch, String(size)), size);
    const ratio = seconds / (size * perStart);
    console.log(sprintf("%6d snippets %6.2f s   ratio %5.3f   %4.0f MB", size, seconds, ratio, peakMegabytes));
  }
} finally {
  rmSync(scratch, { recursive: true });
}
