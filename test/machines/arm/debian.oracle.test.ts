import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checksumsIn, linuxOnLookaside, linuxOnQemu, QEMU_VIRT, U_BOOT } from "../../../tools/support/debian.js";
import { lookaside } from "../../support/program.js";
import { scratchFolder } from "../../support/scratch.js";

const scratch = scratchFolder();

function qemu(args: string[], input = "") {
  const { stdout, error } = spawnSync("qemu-system-arm", args, { input, encoding: "utf8", timeout: 200_000 });
  if (error) throw error;
  return stdout;
}

function run(args: string[], input = "") {
  const file = scratch("report.json");
  return { ...lookaside([...args, "--json", file], { input }), report: JSON.parse(readFileSync(file, "utf8")) };
}

test("U-Boot answers as on QEMU, and its one finding is the missing ISB before the MMU comes on", () => {
  const input = "x\rmw 41000000 12345678 100\rcrc32 41000000 400\rpoweroff\r";
  const afterPrompt = (output: string) => output.slice(output.indexOf("=> mw")).trim();
  const { status, stdout, report } = run(["run", "--bios", U_BOOT, "--suppress", "programs/u-boot.suppress"], input);
  expect(stdout).toContain("crc32 for 41000000 ... 410003ff ==> f89c6f94");
  expect(afterPrompt(stdout)).toBe(afterPrompt(qemu([...QEMU_VIRT, "-bios", U_BOOT], input)));
  expect(report.findings).toMatchObject([{ kind: "tlb-barrier", rule: "mmu-enable", suppressed: true }]);
  expect(status).toBe(0);
});

test("Linux boots with no finding and repeatably, and is caught without its busiest invalidation", () => {
  const { status, stdout, report } = run(linuxOnLookaside(5));
  expect(checksumsIn(stdout)).toHaveLength(1);
  expect(checksumsIn(stdout)).toEqual(checksumsIn(qemu(linuxOnQemu(5))));
  expect(report).toMatchObject({ stop: { reason: "exit" }, findings: [], inconsistent: [] });
  expect(status).toBe(0);

  const [busiest] = report.flushes.toSorted((a: { needed: number }, b: { needed: number }) => b.needed - a.needed);
  const broken = run([...linuxOnLookaside(5), "--drop-flush", busiest.pc]);
  expect(broken.report.findings[0]).toMatchObject({ kind: "tlb-stale", severity: "error" });
  expect(broken.report.instructions).toBe(report.instructions);
  expect(broken.status).toBe(1);
});
