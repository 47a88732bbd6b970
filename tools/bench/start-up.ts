// Times a small case, as an ELF file and as source, against a Node that does nothing.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sprintf } from "sprintf-js";
import { LOOKASIDE, race } from "./measure.js";

const CASES = ["arm/batched-flush.s", "x86/clean-batched-flush.s"];
const folder = mkdtempSync(join(tmpdir(), "lookaside-bench-"));
try {
  for (const name of CASES) {
    const [source, image] = [join(import.meta.dirname, "../../programs", name), join(folder, "case.elf")];
    execFileSync(LOOKASIDE[0], [LOOKASIDE[1], "asm", source, "-o", image]);
    for (const [form, file] of Object.entries({ ELF: image, source })) {
      const { ours, theirs, ratio } = race([...LOOKASIDE, "run", file], [process.execPath, "-e", "0"], 31, () => "ran");
      const format = "%-26s %-7s %3d ms   node -e 0 %3d ms   ratio %4.2f";
      console.log(sprintf(format, name, form, 1000 * ours.seconds, 1000 * theirs.seconds, ratio));
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
