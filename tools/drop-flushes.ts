/**
 * Boots Debian's kernel once for each invalidation instruction that it needs, with that instruction ignored, and
 * tabulates what the checker makes of it.
 *
 *   npx tsx tools/drop-flushes.ts [--verbose]
 */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { hex } from "../src/common/format.js";
import { createMachine, type Emulator, type MachineOptions } from "../src/index.js";
import { INITRD, KERNEL, kernelCommandLine } from "./support/debian.js";

const { values } = parseArgs({ options: { verbose: { type: "boolean" } } });

function boot(options: MachineOptions): Promise<Emulator> {
  const linux = { image: KERNEL, initrd: readFileSync(INITRD), append: kernelCommandLine(), memory: 512 << 20 };
  return createMachine({ ...linux, ...options });
}

const clean = await boot({});
clean.run();
console.log("| Instruction | Ran | Needed | Without it |\n| --- | --- | --- | --- |");
for (const { pc, executed, needed } of clean.board.reportFields().flushes ?? []) {
  if (needed === 0) continue;
  const machine = await boot({ dropFlush: [pc] });
  machine.on("finding", ({ severity }) => severity === "error" && machine.pause());
  machine.run();
  const first = machine.findings.find(({ severity }) => severity === "error") ?? machine.findings.at(0);
  const verdict = first ? `${first.severity} \`${first.kind}\`: ${first.message}` : "no finding";
  console.log(`| ${hex(pc, 8)} | ${executed} | ${needed} | ${verdict} |`);
  if (values.verbose) console.log(machine.reportText());
}
