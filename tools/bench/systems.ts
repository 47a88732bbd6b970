// Times unmodified systems against QEMU, with one command line for both.
// Usage: systems.ts [--runs N] [--lk LK.ELF] [--xv6 KERNELMEMFS] [SYSTEM...]
import { execFileSync, execSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { sprintf } from "sprintf-js";
import { INITRD, KERNEL, kernelCommandLine, U_BOOT, X86_INITRD, X86_KERNEL } from "../support/debian.js";
import { buildWorkload } from "./build-workload.js";
import { converse, type Script } from "./conversation.js";
import { LOOKASIDE } from "./measure.js";

interface System extends Script {
  /** QEMU's program, and then its arguments. */
  readonly command: readonly string[];
  /** What both must print alike. */
  readonly result: RegExp;
}

const HEADLESS = "-display none -nic none -serial stdio -no-reboot".split(" ");
const ARM = ["qemu-system-arm", "-M", "virt", "-cpu", "cortex-a15", ...HEADLESS];
const X86 = ["qemu-system-x86_64", "-device", "isa-debug-exit,iobase=0xf4,iosize=4", ...HEADLESS];
const CHECKSUM = /^[0-9a-f]{32}\b/m;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" }, lk: { type: "string" }, xv6: { type: "string" } },
});
const folder = mkdtempSync(join(tmpdir(), "lookaside-bench-"));

function linux(machine: readonly string[], kernel: string, initrd: string, append: string): System {
  return {
    command: [...machine, "-m", "512M", "-kernel", kernel, "-initrd", initrd, "-append", append],
    result: CHECKSUM,
  };
}

/** An initial RAM disk whose only program is programs/threads.c. */
function threads(compiler: string): string {
  const source = join(import.meta.dirname, "programs/threads.c");
  execFileSync(compiler, ["-O2", "-static", "-pthread", source, "-o", join(folder, "init")]);
  execSync("echo init | cpio --quiet -o -H newc >initrd", { cwd: folder });
  return join(folder, "initrd");
}

function grubIso(): string {
  mkdirSync(join(folder, "iso/boot/grub"), { recursive: true });
  writeFileSync(
    join(folder, "iso/boot/grub/grub.cfg"),
    'set timeout=0\nmenuentry "kernel" { multiboot /boot/kernel; }\n',
  );
  buildWorkload("sort", "x86", join(folder, "iso/boot/kernel"));
  execFileSync("grub-mkrescue", ["-o", "grub.iso", "iso"], { cwd: folder, stdio: "ignore" });
  return join(folder, "grub.iso");
}

/** Those that give nothing need a kernel that the user has built. */
const SYSTEMS: Readonly<Record<string, () => System | undefined>> = {
  "linux-arm": () => linux(ARM, KERNEL, INITRD, kernelCommandLine()),
  "threads-arm": () => linux(ARM, KERNEL, threads("arm-linux-gnueabihf-gcc"), "console=ttyAMA0 quiet"),
  "linux-x86": () => linux(X86, X86_KERNEL, X86_INITRD, kernelCommandLine(50, "ttyS0")),
  "threads-x86": () => linux(X86, X86_KERNEL, threads("gcc"), "console=ttyS0 quiet"),
  "u-boot-arm": () => ({
    command: [...ARM, "-bios", U_BOOT],
    dialogue: [
      ["autoboot", "\r"],
      ["=> ", "mw.b 44000000 5a 2000000; crc32 44000000 2000000; poweroff\r"],
    ],
    result: /==> \w{8}/,
  }),
  "edk2-arm": () => ({
    command: [...ARM, "-m", "256M", "-bios", "/usr/share/AAVMF/AAVMF32_CODE.fd"],
    dialogue: [["Shell> ", "reset -s\r"]],
    result: /UEFI Interactive Shell v[\d.]+/,
  }),
  grub: () => ({ command: [...X86, "-cdrom", grubIso()], result: /^[0-9a-f]{8}\b/m }),
  lk: () =>
    values.lk === undefined
      ? undefined
      : { command: [...X86, "-m", "512M", "-kernel", values.lk], until: "\n] ", result: /entering main console loop/ },
  xv6: () =>
    values.xv6 === undefined
      ? undefined
      : {
          command: [...X86, "-m", "256M", "-kernel", values.xv6],
          dialogue: [["$ ", "usertests\n"]],
          until: "ALL TESTS PASSED",
          result: /ALL TESTS PASSED/,
        },
};

async function race(name: string, system: System): Promise<void> {
  const pairs = [];
  for (let run = 0; run < Number(values.runs); run++) {
    const theirs = await converse(system.command, system);
    const machine = system.command[0].endsWith("arm") ? "arm" : "x86";
    const ours = await converse([...LOOKASIDE, "qemu", ...system.command.slice(1), "--machine", machine], system);
    const [expected, got] = [theirs, ours].map(({ output }) => system.result.exec(output)?.[0]);
    if (expected === undefined || got !== expected) throw new Error(`${name} printed ${got}, and on QEMU ${expected}`);
    pairs.push({ ours, theirs, ratio: ours.seconds / theirs.seconds });
  }
  const { ours, theirs, ratio } = pairs.sort((first, second) => first.ratio - second.ratio)[(pairs.length - 1) >> 1];
  const format = "%-12s lookaside %5.2f s, %3d MB   qemu %5.2f s   ratio %4.2f";
  console.log(sprintf(format, name, ours.seconds, ours.peakMegabytes, theirs.seconds, ratio));
}

try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(SYSTEMS)) {
    if (!(name in SYSTEMS))
      throw new Error(`there is no system ${name}; there are: ${Object.keys(SYSTEMS).join(", ")}`);
    const system = SYSTEMS[name]();
    if (system === undefined) console.log(`${name} was not run: give its kernel with --${name} FILE`);
    else await race(name, system);
  }
} finally {
  rmSync(folder, { recursive: true });
}
