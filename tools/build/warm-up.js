// Runs a few small programs, and saves the code that V8 compiled for them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import launcher from "../../dist/lookaside.js";
import { loadImage } from "../../dist/modules/index.js";

const PROGRAMS = [
  "while/remap-wrong.while",
  "arm/demand-paging.s",
  "arm/wrong-asid.s",
  "x86/pf-restart.s",
  "x86/tlb-remap.s",
  "card/app-sets-ear.s",
].map((name) => `programs/${name}`);

const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
try {
  for (const source of PROGRAMS) {
    const image = await loadImage(source);
    const elf = join(folder, "image.elf");
    writeFileSync(elf, image.file);
    const options = ["--machine", image.machine, "--timeout", "10", "--json", join(folder, "report.json")];
    for (const path of [source, elf]) await launcher.launch(["run", path, ...options]);
  }
  launcher.saveCaches();
} finally {
  rmSync(folder, { recursive: true });
}
