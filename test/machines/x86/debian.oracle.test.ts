import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble } from "../../../src/index.js";
import { checksumsIn, kernelCommandLine, X86_INITRD, X86_KERNEL } from "../../../tools/support/debian.js";
import { lookaside } from "../../support/program.js";
import { scratchFolder } from "../../support/scratch.js";

const scratch = scratchFolder();
const PC = "-display none -nic none -serial stdio -no-reboot -device isa-debug-exit,iobase=0xf4,iosize=4".split(" ");

function qemu(...args: string[]) {
  const options = { input: "", encoding: "utf8", timeout: 300_000 } as const;
  const { stdout, error } = spawnSync("qemu-system-x86_64", [...PC, ...args], options);
  if (error) throw error;
  return stdout;
}

function run(...args: string[]) {
  const file = scratch("report.json");
  const result = lookaside(["run", ...args, "--json", file], { input: "", timeout: 300_000 });
  return { ...result, report: JSON.parse(readFileSync(file, "utf8")) };
}

/** Prints its module, and 1 if its screen is as wide as it asked, and then uses a page that it has moved with no `invlpg`. */
const KERNEL = `.code32
  .long 0x1badb002, 4, -0x1badb006, 0, 0, 0, 0, 0, 0, 800, 600, 32
  .globl _start
_start: mov $0x3f8, %edx; mov 24(%ebx), %esi; mov (%esi), %esi; mov $7, %ecx; rep outsb
  cmpl $800, 100(%ebx); sete %al; add $'0', %al; out %al, %dx
  mov $0x10, %eax; mov %eax, %cr4; movl $0x83, 0x200000; movl $0x400083, 0x200004
  mov $0x200000, %eax; mov %eax, %cr3; mov %cr0, %eax; bts $31, %eax; mov %eax, %cr0
remap: movl $0x800083, 0x200004
victim: mov 0x400000, %eax
  xor %eax, %eax; out %eax, $0xf4`;

test("GRUB boots from its ISO, as a CD and as a disk, and only the kernel's own mistake is found, by name", async () => {
  mkdirSync(scratch("iso/boot/grub"), { recursive: true });
  const [kernel, iso] = [scratch("iso/kernel"), scratch("grub.iso")];
  writeFileSync(kernel, (await assemble(KERNEL, { machine: "x86", name: "kernel.s" })).file);
  writeFileSync(scratch("iso/module"), "module:");
  writeFileSync(
    scratch("iso/boot/grub/grub.cfg"),
    "set timeout=1\ninsmod vbe\nmenuentry kernel { multiboot /kernel; module /module; }\n",
  );
  execFileSync("grub-mkrescue", ["-o", iso, scratch("iso")], { stdio: "ignore" });
  expect(qemu("-cdrom", iso)).toBe("module:1");
  for (const drive of [[iso], ["--disk", iso]]) {
    const { stdout, report } = run(...drive, "--symbols", kernel);
    expect(stdout).toContain("module:1");
    expect(report.findings).toMatchObject([
      { kind: "tlb-stale", access: { symbol: "victim", source: "kernel.s:9" }, origin: { symbol: "remap" } },
    ]);
  }
});

test("Linux boots with no error and within the model's limits, and is caught without its busiest invalidation", () => {
  // Page-table isolation makes the most of PCIDs.
  const append = `pti=on ${kernelCommandLine(5, "ttyS0")}`;
  const linux = [X86_KERNEL, "--memory", "512M", "--initrd", X86_INITRD, "--append", append];
  const { status, stdout, report } = run(...linux);
  const expected = qemu("-m", "512M", "-kernel", X86_KERNEL, "-initrd", X86_INITRD, "-append", append);
  expect(checksumsIn(stdout)).toHaveLength(1);
  expect(checksumsIn(stdout)).toEqual(checksumsIn(expected));
  expect(stdout).not.toMatch(/ACPI.*(Error|Warning)|Firmware Bug|unchecked MSR/);
  expect([status, report.stop.reason, report.tlbLimitReached]).toEqual([0, "exit", undefined]);

  const [busiest] = report.flushes.toSorted((a: { needed: number }, b: { needed: number }) => b.needed - a.needed);
  const broken = run(...linux, "--drop-flush", busiest.pc);
  expect(broken.report.findings).toContainEqual(expect.objectContaining({ kind: "tlb-stale", severity: "error" }));
  expect(broken.status).toBe(1);
}, 900_000);
