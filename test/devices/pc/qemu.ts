import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Picture } from "../../../src/devices/pc/video/picture.js";

const BOARD =
  "-cpu max -m 128M -nodefaults -vga std -display none -no-reboot -monitor stdio -debugcon file:said " +
  "-device isa-debug-exit,iobase=0xf4,iosize=4";
const TIMEOUT = 30_000;

export interface PcFiles {
  readonly kernel?: Uint8Array;
  readonly disk?: Uint8Array;
  readonly cdrom?: Uint8Array;
}

const OPTIONS: Record<keyof PcFiles, string> = {
  kernel: "-kernel kernel",
  disk: "-drive file=disk,format=raw,index=0",
  cdrom: "-cdrom cdrom",
};

/** The monitor is given `commands` once the guest has written to port 0xe9. */
export async function runOnQemuPc(files: PcFiles, commands = ""): Promise<{ status: number; screen?: Picture }> {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-qemu-"));
  try {
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
    const options = Object.keys(files).map((name) => OPTIONS[name as keyof PcFiles]);
    writeFileSync(join(folder, "said"), "");
    const qemu = spawn("qemu-system-x86_64", [BOARD, ...options].join(" ").split(" "), {
      cwd: folder,
      timeout: TIMEOUT,
      stdio: ["pipe", "ignore", "inherit"],
    });
    const watch = setInterval(() => {
      if (!commands || readFileSync(join(folder, "said")).length === 0) return;
      qemu.stdin.write(commands);
      clearInterval(watch);
    }, 20);
    const [status] = (await once(qemu, "exit").finally(() => clearInterval(watch))) as [number | null];
    const screen = commands.includes("screendump") ? readPpm(readFileSync(join(folder, "screen"))) : undefined;
    return { status: ((status ?? 0) - 1) >> 1, screen };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function readPpm(file: Buffer): Picture {
  const [header, width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(file.toString("latin1", 0, 32))!;
  return { width: Number(width), height: Number(height), pixels: file.subarray(header.length) };
}
