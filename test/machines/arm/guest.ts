import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hex } from "../../../src/common/format.js";
import { Names } from "../../../src/image/names.js";
import { assemble, createMachine, type Image, type MachineOptions } from "../../../src/index.js";

export const GUEST_FOLDER = fileURLToPath(new URL("guests/", import.meta.url));
/** Each checks itself, and passes on QEMU too. */
export const GUESTS = readdirSync(GUEST_FOLDER).filter((name) => name.endsWith(".s"));

/** `body` follows the harness, as its `main`. */
export function withHarness(body: string): Promise<Image> {
  return assemble(`.include "harness.inc"\nmain:\n${body}\ndone`, { machine: "arm", includeFolders: [GUEST_FOLDER] });
}

/** A machine about to run a few lines of assembly. */
export async function machineFor(source: string, options: MachineOptions = {}) {
  const image = await assemble(`.syntax unified\n.global _start\n_start:\n${source}`, { machine: "arm" });
  return createMachine({ image, ...options });
}

export async function runGuest(image: Image, options: MachineOptions = {}) {
  const machine = await createMachine({ image, ...options });
  const output: number[] = [];
  machine.on("output", (byte) => output.push(byte));
  const stop = machine.run({ maxInstructions: 1e8 });
  return { stop, findings: machine.findings, output: Uint8Array.from(output) };
}

/** The harness's log, which follows whatever else the guest wrote, up to 3 bytes. */
export function loggedWords(output: Uint8Array): number[] {
  return [...new Uint32Array(Uint8Array.from(output.subarray(output.length % 4)).buffer)];
}

/** The checks of `is` that failed, or a complaint if there were none at all. */
export function failedChecks(image: Image, output: Uint8Array): string[] {
  const words = loggedWords(output);
  const names = new Names([image]);
  const failed = words.length === 0 ? ["the guest checked nothing"] : [];
  for (let index = 0; index < words.length; index += 3) {
    const [got, expected, pc] = words.slice(index, index + 3);
    if (got !== expected) failed.push(`${names.sourceAt(BigInt(pc - 8))}: ${hex(got)}, not ${hex(expected)}`);
  }
  return failed;
}
