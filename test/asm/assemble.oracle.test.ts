import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { buildSource } from "../../src/machines/source.js";
import { gnuAssemble } from "../../tools/support/gnu-as.js";
import { sectionBytes } from "../support/assemble.js";
import { scratchFolder } from "../support/scratch.js";
import { PROGRAMS } from "./programs.js";

const scratch = scratchFolder();

function tool(name: string, ...args: string[]) {
  const { error, status, stdout, stderr } = spawnSync(name, args, {
    encoding: "utf8",
    timeout: 60_000,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

it.each(PROGRAMS)("GNU as and ld agree on: %s", (_title, source, bytes) => {
  expect(Buffer.from(sectionBytes(gnuAssemble("arm", source))).toString("hex")).toBe(bytes);
});

const ARM = `.global _start
_start: ldr r1, =block
second: mov r0, #0x20
        svc 0x123456
        .data
block:  .word 0x20026, 7`;
const X86 = `.code32; .long 0x1badb002, 0, -0x1badb002
_start: movl code, %eax
second: outl %eax, $0xf4
        .global _start
        .data
code:   .long 3`;
const HEADLESS = ["-display", "none", "-nic", "none", "-serial", "none", "-monitor", "none", "-no-reboot"];
const QEMU_ARM = ["qemu-system-arm", "-M", "virt", "-cpu", "cortex-a15", "-semihosting"];
const QEMU_X86 = ["qemu-system-x86_64", "-device", "isa-debug-exit,iobase=0xf4,iosize=4"];

describe.each([
  ["arm", ARM, 32, QEMU_ARM],
  ["x86", X86, 32, QEMU_X86],
  ["x86", X86, 64, undefined],
] as const)("an %s ELF file", (machine, source, elfBits, qemu) => {
  const build = async () => {
    const { image } = await buildSource("snippet.s", source, { machine, elfBits });
    return scratch(`${machine}${elfBits}.elf`, image.file);
  };

  it(`of ${elfBits} bits draws no complaint from readelf`, async () => {
    const { stdout, ...rest } = tool(
      "readelf",
      "--all",
      "--wide",
      "--enable-checks",
      "--debug-dump=info,decodedline",
      await build(),
    );
    expect(rest).toEqual({ status: 0, stderr: "" });
    expect(stdout).toMatch(/snippet\.s +3 +0x/);
  });

  it(`of ${elfBits} bits gives GDB its lines`, async () => {
    const { stdout, stderr } = tool("gdb-multiarch", "-nx", "-batch", "-ex", "info line *second", await build());
    expect(stderr).toBe("");
    expect(stdout).toMatch(/^Line 3 of "snippet.s" starts at address 0x\w+ <second>/);
  });

  // QEMU loads a Multiboot kernel only from a 32-bit file.
  if (qemu) {
    it("runs on QEMU", async () => {
      expect(tool(qemu[0], ...qemu.slice(1), ...HEADLESS, "-kernel", await build()).status).toBe(7);
    });
  }
});
