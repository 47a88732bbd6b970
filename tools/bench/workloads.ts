// Times the C workloads against QEMU. Usage: workloads.ts [--isa arm,thumb,x86] [--runs N] [WORKLOAD...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { LOOKASIDE, race } from "./measure.js";

const BOARD = join(import.meta.dirname, "board");
const WORKLOADS = join(import.meta.dirname, "workloads");
const COMMON_FLAGS = ["-O2", "-g", "-ffreestanding", "-nostdlib", "-fno-stack-protector", `-I${BOARD}`];
const X86_FLAGS = ["-mgeneral-regs-only", "-mno-red-zone", "-fno-pic", "-static", "-no-pie", `-T${BOARD}/x86.ld`];
const ONLY_ON: Readonly<Record<string, readonly string[] | undefined>> = { sse2: ["x86"], neon: ["arm", "thumb"] };
/** Without the last, GCC would vectorise the start-up code, which runs before the unit is on. */
const NEON_FLAGS = ["-mfpu=neon-vfpv4", "-mfloat-abi=softfp", "-fno-tree-vectorize"];
const HEADLESS = ["-display", "none", "-nic", "none", "-serial", "stdio", "-no-reboot"];

/** Compiles a workload to `image`, and returns the QEMU command that runs it. */
function build(workload: string, isa: string, image: string): string[] {
  const files = [...COMMON_FLAGS, `${WORKLOADS}/${workload}.c`, `${BOARD}/main.c`, "-o", image];
  if (isa !== "x86") {
    execFileSync("arm-none-eabi-gcc", [
      "-march=armv7ve",
      `-m${isa}`,
      ...(workload === "neon" ? NEON_FLAGS : []),
      "-Wl,-Ttext=0x40200000",
      `${BOARD}/arm.c`,
      ...files,
    ]);
    return ["qemu-system-arm", "-M", "virt", "-cpu", "cortex-a15", "-semihosting", ...HEADLESS, "-kernel", image];
  }
  execFileSync("gcc", [...X86_FLAGS, "-Wl,-n,--build-id=none,--no-warn-rwx-segments", `${BOARD}/x86.c`, ...files]);
  // QEMU's Multiboot loader takes only ELF32.
  execFileSync("objcopy", ["-O", "elf32-i386", image, `${image}32`]);
  return ["qemu-system-x86_64", ...HEADLESS, "-device", "isa-debug-exit,iobase=0xf4,iosize=4", "-kernel", `${image}32`];
}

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
      const qemu = build(workload, isa, image);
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
