import { fileURLToPath } from "node:url";
import { assemble, createMachine, type Image, type MachineOptions } from "../../../src/index.js";

const HARNESS_FOLDER = fileURLToPath(new URL("../../../programs/x86/", import.meta.url));

/** An ELF32 Multiboot kernel, as QEMU needs, whose `main` is `body`: see programs/x86/harness.inc. */
export function withHarness(body: string, symbols = ""): Promise<Image> {
  return assemble(`${symbols}\n.include "harness.inc"\nmain:\n${body}\n`, {
    machine: "x86",
    includeFolders: [HARNESS_FOLDER],
    elfBits: 32,
  });
}

/** Runs an image, or a few lines that start in long mode. */
export async function run(guest: Image | string, options: MachineOptions = {}, input?: string) {
  const image = typeof guest === "string" ? await assemble(guest, { machine: "x86" }) : guest;
  const machine = await createMachine({ image, ...options });
  if (input !== undefined) machine.send(input);
  machine.run({ maxInstructions: 1e7 });
  return machine;
}
