/**
 * Boots Debian's kernel once for each invalidation instruction that it needs, with that instruction ignored, and
 * tabulates what the checker makes of it.
 *
 *   npx tsx tools/drop-flushes.ts [--x86] [--verbose]
 */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { hex } from "../src/common/format.js";
import { createMachine, type Emulator, type MachineOptions } from "../src/index.js";
import type { ReportFields } from "../src/machines/machine.js";
import { INITRD, KERNEL, kernelCommandLine, X86_INITRD, X86_KERNEL } from "./support/debian.js";

const { values } = parseArgs({ options: { x86: { type: "boolean" }, verbose: { type: "boolean" } } });

function boot(options: MachineOptions): Promise<Emulator> {
  const linux = values.x86
    ? { image: X86_KERNEL, initrd: readFileSync(X86_INITRD), append: kernelCommandLine(50, "ttyS0") }
    : { image: KERNEL, initrd: readFileSync(INITRD), append: kernelCommandLine() };
  return createMachine({ ...linux, memory: 512 << 20, ...options });
}

function flushesOf(machine: Emulator): NonNullable<ReportFields["flushes"]> {
  return machine.board.reportFields().flushes ?? [];
}

/** Where the entries went that the dropped instruction would have removed. */
function fate(machine: Emulator, clean: Emulator): string {
  const before = new Map(flushesOf(clean).map(({ pc, needed }) => [pc, needed]));
  const heirs = flushesOf(machine).filter(({ pc, needed }) => needed > (before.get(pc) ?? 0));
  const left = machine.board.reportFields().inconsistent?.length;
  return `needed more often: ${heirs.map(({ pc }) => hex(pc, 8)).join(", ") || "none"}; ranges left inconsistent: ${left}`;
}

const clean = await boot({});
const operations = new Map<bigint, string>();
clean.on(
  "mmu",
  ({ kind, pc, text }) =>
    kind === "invalidation" &&
    operations.set(pc, /^(mov to CR.|the control register write|[^ ,]*)/.exec(text)?.[0] ?? text),
);
clean.run();
console.log("| Instruction | Ran | Needed | Without it |\n| --- | --- | --- | --- |");
for (const { pc, executed, needed } of flushesOf(clean)) {
  if (needed === 0) continue;
  const machine = await boot({ dropFlush: [pc] });
  machine.on("finding", ({ severity }) => severity === "error" && machine.pause());
  machine.run();
  // Linux draws warnings on x86 with nothing dropped.
  const fresh = machine.findings.filter(({ kind }) => !clean.findings.some((known) => known.kind === kind));
  const first = fresh.find(({ severity }) => severity === "error") ?? fresh.at(0);
  const verdict = first
    ? `${first.severity} \`${first.kind}\`: ${first.message}`
    : `no finding; ${fate(machine, clean)}`;
  console.log(`| ${operations.get(pc)} at ${hex(pc, 8)} | ${executed} | ${needed} | ${verdict} |`);
  if (values.verbose) console.log(machine.reportText());
}
