/** GNU objdump as an oracle for the x86 decoder and disassembler. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Syntax } from "../../../src/encoding/x86/disassemble.js";
import type { CodeSize } from "../../../src/encoding/x86/instruction.js";

/** Sample n lies at address n * SLOT. The NOPs after it bring objdump back into step. */
export const SLOT = 32;
const MACHINES = { 16: "i8086", 32: "i386", 64: "i386:x86-64" };

/** What objdump makes of the start of each sample. */
export function objdump(samples: number[][], codeSize: CodeSize, syntax: Syntax): { text: string; length: number }[] {
  const image = Buffer.alloc(samples.length * SLOT, 0x90);
  samples.forEach((bytes, index) => image.set(bytes, index * SLOT));
  const folder = mkdtempSync(join(tmpdir(), "lookaside-"));
  try {
    const file = join(folder, "samples.bin");
    writeFileSync(file, image);
    const options = ["-D", "-w", "-z", "-b", "binary", "-m", MACHINES[codeSize], "-M", `${syntax},intel64`, file];
    const listing = execFileSync("objdump", options, { encoding: "latin1", maxBuffer: 2 ** 29 });
    return [...listing.matchAll(/^ *(?:[0-9a-f]*[02468ace])?0:\t([^\t]*)\t(.*)$/gm)].map(([, bytes, text]) => ({
      text: text.replace(/ *#.*/, "").replace(/ +/g, " ").trim(),
      length: bytes.trim().split(" ").length,
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
