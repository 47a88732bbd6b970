/** QEMU as an oracle, with the boards and cores that Lookaside models. */
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface QemuOptions {
  /** Bytes to put in RAM before the guest starts, by physical address. */
  readonly memory?: ReadonlyMap<number, Uint8Array>;
  readonly input?: string | Uint8Array;
  /** In seconds. A guest that outlasts it is an error. */
  readonly timeout?: number;
}

export interface QemuRun {
  readonly status: number;
  /** What the guest wrote to the UART, or with semihosting to the console. */
  readonly output: Buffer;
}

const BOARD = "-M virt -cpu cortex-a15 -m 128M -display none -monitor none -nic none";
const CONSOLE =
  "-chardev stdio,id=console,mux=on -echr 256 -serial chardev:console -semihosting-config chardev=console";

/** Runs an ELF file until it exits through semihosting or PSCI. */
export function runOnQemuArm(elf: Uint8Array, { memory, input, timeout = 120 }: QemuOptions = {}): QemuRun {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-qemu-"));
  try {
    writeFileSync(join(folder, "guest.elf"), elf);
    const args = `${BOARD} ${CONSOLE} -kernel guest.elf`.split(" ");
    for (const [address, bytes] of memory ?? []) {
      writeFileSync(join(folder, `${address}.bin`), bytes);
      args.push("-device", `loader,file=${address}.bin,addr=${address},force-raw=on`);
    }
    // A file, because semihosting drops what a full pipe does not take.
    const output = openSync(join(folder, "output"), "w");
    const limits = { timeout: 1000 * timeout, killSignal: "SIGKILL" } as const;
    const done = spawnSync("qemu-system-arm", args, { cwd: folder, input, stdio: ["pipe", output, "pipe"], ...limits });
    closeSync(output);
    if (done.error) throw done.error;
    if (done.status === null || done.stderr.length > 0) throw new Error(`QEMU failed: ${done.stderr}`);
    return { status: done.status, output: readFileSync(join(folder, "output")) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const PC = "-cpu max,vendor=GenuineIntel -m 128M -nodefaults -display none -no-reboot";
const PC_PORTS =
  "-chardev file,id=console,path=output,mux=on -serial chardev:console -device isa-debugcon,chardev=console " +
  "-device isa-debug-exit,iobase=0xf4,iosize=4";

/** Runs a Multiboot kernel until it writes to the exit port. After a triple fault the status is -1. */
export function runOnQemuX86(kernel: Uint8Array, timeout = 120): QemuRun {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-qemu-"));
  try {
    writeFileSync(join(folder, "kernel"), kernel);
    const limits = { timeout: 1000 * timeout, killSignal: "SIGKILL" } as const;
    const done = spawnSync("qemu-system-x86_64", `${PC} ${PC_PORTS} -kernel kernel`.split(" "), {
      cwd: folder,
      ...limits,
    });
    if (done.error) throw done.error;
    if (done.status === null || done.stderr.length > 0) throw new Error(`QEMU failed: ${done.stderr}`);
    return { status: (done.status - 1) >> 1, output: readFileSync(join(folder, "output")) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
