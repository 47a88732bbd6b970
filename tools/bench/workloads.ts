// Times the C workloads against QEMU. Usage: workloads.ts [--isa arm,thumb,x86] [--runs N] [WORKLOAD...]
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { buildWorkload, WORKLOADS } from "./build-workload.js";
import { LOOKASIDE, race } from "./measure.js";

const ONLY_ON: Readonly<Record<string, readonly string[] | undefined>> = { sse2: ["x86"], neon: ["arm", "thumb"] };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { isa: { type: "string", default: "arm,thumb,x86" }, runs: { type: "string", default: "3" } },
});
const workloads = positionals.length > 0 ? positionals : readdirSync(WORKLOADS).map((file) => basename(file, ".c"));
const folder = mkdtempSync(join(tmpdir(), "lookaside-bench-"));
const ratios: number[] = [];
try {
  for (const isa of values.isa.split(",")) {
    for (const workload of workloads) {
      if (ONLY_ON[workload]?.includes(isa) === false) continue;
      const image = join(folder, `${workload}-${isa}.elf`);
      const qemu = buildWorkload(workload, isa, image);
      const { ours, theirs, ratio } = race([...LOOKASIDE, "run", image], qemu, Number(values.runs));
      ratios.push(ratio);
      const format = "%-6s%-10s lookaside %5.2f s, %3d MB   qemu %5.2f s   ratio %4.2f";
      console.log(sprintf(format, isa, workload, ours.seconds, ours.peakMegabytes, theirs.seconds, ratio));
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(sprintf("time against QEMU: geometric mean %.2f, worst %.2f", mean, Math.max(...ratios)));
