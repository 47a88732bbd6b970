import { execFileSync } from "node:child_process";
import { join } from "node:path";

const BOARD = join(import.meta.dirname, "board");
export const WORKLOADS = join(import.meta.dirname, "workloads");
const COMMON_FLAGS = ["-O2", "-g", "-ffreestanding", "-nostdlib", "-fno-stack-protector", `-I${BOARD}`];
const X86_FLAGS = ["-mgeneral-regs-only", "-mno-red-zone", "-fno-pic", "-static", "-no-pie", `-T${BOARD}/x86.ld`];
/** Without the last, GCC would vectorise the start-up code, which runs before the unit is on. */
const NEON_FLAGS = ["-mfpu=neon-vfpv4", "-mfloat-abi=softfp", "-fno-tree-vectorize"];
const HEADLESS = ["-display", "none", "-nic", "none", "-serial", "stdio", "-no-reboot"];

/** Compiles a workload to `image`, and returns the QEMU command that runs it. */
export function buildWorkload(workload: string, isa: string, image: string): string[] {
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
