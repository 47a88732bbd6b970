// Valid input to start from, and machines to try it on.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Image } from "../../src/image/image.js";
import { createMachine, type MachineOptions } from "../../src/library/create.js";
import type { Emulator } from "../../src/library/emulator.js";
import { loadImage } from "../../src/library/load.js";

const PROGRAMS = join(import.meta.dirname, "../../programs");
export const MACHINES = ["arm", "x86", "card", "gpt"];

/** The files in a folder of programs/, and in those below it. */
export function programs(folder: string, pattern = /\.(s|inc|while)$/): { path: string; text: string }[] {
  return readdirSync(join(PROGRAMS, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(PROGRAMS, folder, name))
    .map((path) => ({ path, text: readFileSync(path, "utf8") }));
}

/** For each machine, programs that turn its MMU on and have a finding at the label `victim`. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  arm: ["remap-no-flush", "wrong-asid"],
  x86: ["remap", "pcid-reuse"],
  card: ["read-neighbour", "app-sets-ear"],
  gpt: ["stale-page", "stale-through-alias"],
};

export function examples(machine: string): Promise<Image[]> {
  return Promise.all(EXAMPLES[machine].map((name) => loadImage(join(PROGRAMS, machine, `${name}.s`), { machine })));
}

/** Makes machines, each in the memory of the last one with the same key. */
export function machineMaker(): (options: MachineOptions, key?: string) => Promise<Emulator> {
  const last = new Map<string | undefined, Emulator>();
  return async (options, key = options.machine) => {
    // A stand-in gives up the memory, so that it is still to be had after an image is refused.
    const reuse = last.has(key) ? Object.create(last.get(key) as Emulator) : undefined;
    const machine = await createMachine({ ...options, reuse });
    last.set(key, machine);
    return machine;
  };
}

/** Runs a little, and writes both reports. */
export function runBriefly(machine: Emulator, maxInstructions = 200): void {
  machine.run({ maxInstructions, timeout: 0.05 });
  machine.end();
  machine.reportText({ verbose: true });
  machine.report();
}
