// Runs one guest, which writes its results by semihosting, on qemu-system-aarch64 and on Lookaside.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assemble, createMachine, type Image, type MachineOptions } from "../../../src/index.js";

/** Where a harness finds what it is to run. */
export const INPUT = 0x4100_0000;

export interface Guest {
  readonly image: Image;
  readonly input: Uint8Array;
}

export function harness(name: string): Promise<Image> {
  const folder = new URL(".", import.meta.url).pathname;
  return assemble(readFileSync(join(folder, name)), { name, machine: "arm64", includeFolders: [folder] });
}

const doublewords = (bytes: Uint8Array): BigUint64Array => new BigUint64Array(Uint8Array.from(bytes).buffer);

export function runOnQemu({ image, input }: Guest): BigUint64Array {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-arm64-"));
  try {
    writeFileSync(join(folder, "elf"), image.file);
    writeFileSync(join(folder, "input"), input);
    const line = `-M virt -cpu cortex-a53 -nodefaults -display none -nic none -semihosting -kernel elf -device loader,file=input,addr=${INPUT},force-raw=on`;
    const results = openSync(join(folder, "results"), "w");
    const done = spawnSync("qemu-system-aarch64", line.split(" "), {
      cwd: folder,
      stdio: ["ignore", results, "pipe"],
      timeout: 300_000,
    });
    closeSync(results);
    if (done.status !== 0) throw done.error ?? new Error(`QEMU failed: ${done.stderr}`);
    return doublewords(readFileSync(join(folder, "results")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function runOnLookaside({ image, input }: Guest, options: MachineOptions = {}): Promise<BigUint64Array> {
  const machine = await createMachine({ image, files: [{ name: "input", address: INPUT, bytes: input }], ...options });
  const bytes: number[] = [];
  machine.on("output", (byte) => bytes.push(byte));
  const stop = machine.run({ maxInstructions: 1e9 });
  const problem = stop.reason === "exit" ? machine.findings[0]?.message : JSON.stringify(stop);
  if (problem !== undefined) throw new Error(`the harness went wrong: ${problem}`);
  return doublewords(Uint8Array.from(bytes));
}

/** The numbers of the records that differ. */
export function differing(ours: BigUint64Array, theirs: BigUint64Array, recordLength: number): number[] {
  if (ours.length !== theirs.length || ours.length === 0)
    throw new Error(`${ours.length} results, but QEMU gave ${theirs.length}`);
  const records = new Set<number>();
  ours.forEach((value, place) => value === theirs[place] || records.add(Math.floor(place / recordLength)));
  return [...records];
}
