import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assemble } from "../../src/asm/assemble.js";
import { AssemblyError } from "../../src/asm/diagnostics.js";
import type { TargetFactory } from "../../src/asm/target.js";
import { readElf } from "../../src/image/elf.js";
import type { Architecture, Image } from "../../src/image/image.js";

const TOOLS = {
  arm: { prefix: "arm-none-eabi-", as: ["-march=armv7ve", "-mfpu=neon-vfpv4"], ld: ["-Ttext=0x40010000"] },
  arm64: { prefix: "aarch64-linux-gnu-", as: ["-march=armv8.2-a"], ld: ["-n", "-Ttext=0x40200000"] },
  x86: { prefix: "", as: ["--64"], ld: ["-n", "-Ttext=0x100000"] },
};

export class GnuRefusal extends Error {}

/** The image that GNU as and ld make of the source, at the built-in assembler's default addresses. */
export function gnuAssemble(architecture: Architecture, source: string, asFlags: readonly string[] = []): Image {
  const tools = TOOLS[architecture];
  const folder = mkdtempSync(join(tmpdir(), "lookaside-as-"));
  const run = (tool: string, args: string[]): void => {
    const done = spawnSync(tools.prefix + tool, args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (done.error) throw done.error;
    if (done.status !== 0) throw new GnuRefusal(done.stderr);
  };
  try {
    writeFileSync(join(folder, "source.s"), `${source}\n`);
    run("as", [...tools.as, ...asFlags, "source.s", "-o", "source.o"]);
    run("ld", [...tools.ld, "source.o", "-o", "source.elf"]);
    return readElf("source.elf", readFileSync(join(folder, "source.elf")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function hexBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}

/** How two images' sections differ in address, size or contents: a line for each. */
export function imageDifferences(ours: Image, theirs: Image): string[] {
  const differences: string[] = [];
  for (const name of new Set([...ours.sections, ...theirs.sections].map((section) => section.name))) {
    // The ARM linker script makes this one of nothing but padding.
    if (name === ".persistent") continue;
    const [first, second] = [ours, theirs].map((image) => image.sections.find((section) => section.name === name));
    const [mine, gnu] = [first, second].map((each) =>
      each?.size ? `${each.size} bytes at 0x${each.address.toString(16)}` : "nothing",
    );
    if (mine !== gnu) differences.push(`${name}: ${mine}, but GNU has ${gnu}`);
    const offset =
      first && second ? first.bytes.findIndex((byte, index) => byte !== (second.bytes[index] ?? byte)) : -1;
    if (!first || !second || offset < 0) continue;
    const [got, wanted] = [first, second].map(({ bytes }) => hexBytes(bytes.subarray(offset & ~1, offset + 12)));
    differences.push(`${name}+0x${(offset & ~1).toString(16)}: ${got}, but GNU has ${wanted}`);
  }
  return differences;
}

/** What each assembler made of a snippet: its bytes in hexadecimal, or `error: ` and the cause. */
export interface Comparison {
  readonly snippet: string;
  readonly ours: string;
  readonly theirs: string;
}

/**
 * Assembles each one-line snippet with both assemblers, at the same address, with few runs of GNU as. `preamble` is
 * one line that sets the mode, and comes before every snippet. A snippet may name itself as `.`.
 */
export function compareSnippets(
  architecture: Architecture,
  target: TargetFactory,
  preamble: string,
  snippets: readonly string[],
): Comparison[] {
  const line = (index: number, snippet: string): string =>
    `${preamble}; .balign 16, 0; from${index}: ${snippet}; to${index}:`;
  const refusals = new Map<number, string>();
  let gnu: Image | undefined;
  while (!gnu) {
    try {
      gnu = gnuAssemble(
        architecture,
        snippets.map((text, index) => line(index, refusals.has(index) ? "" : text)).join("\n"),
      );
    } catch (error) {
      const before = refusals.size;
      const errors = error instanceof GnuRefusal ? error.message.matchAll(/^source\.s:(\d+): Error: (.*)/gm) : [];
      for (const [, number, cause] of errors) {
        // A refused line may leave its IT block open for the next, which deserves another try.
        const infected = /IT block/.test(cause) && [...refusals.keys()].indexOf(Number(number) - 2) >= before;
        if (!infected) refusals.set(Number(number) - 1, `error: ${cause}`);
      }
      if (refusals.size === before) throw error;
    }
  }
  const between = (image: Image, symbols: Map<string, bigint>, index: number): string => {
    const [text] = image.sections;
    const [from, to] = ["from", "to"].map((name) => Number((symbols.get(name + index) ?? 0n) - (text?.address ?? 0n)));
    return text ? hexBytes(text.bytes.subarray(from, to)) : "";
  };
  const valuesOf = ({ symbols }: Image): Map<string, bigint> =>
    new Map(symbols.map(({ name, value }) => [name, value]));
  const theirImage = gnu;
  const theirSymbols = valuesOf(gnu);
  return snippets.map((snippet, index) => {
    const theirs = refusals.get(index) ?? between(theirImage, theirSymbols, index);
    try {
      const placements = new Map([[".text", { address: theirSymbols.get(`from${index}`) ?? 0n }]]);
      const image = assemble(line(index, snippet), { target, placements });
      return { snippet, ours: between(image, valuesOf(image), index), theirs };
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
      return { snippet, ours: `error: ${error.diagnostics[0].message}`, theirs };
    }
  });
}
