import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { assemble } from "../../../src/asm/assemble.js";
import { i386Target, x86Target } from "../../../src/asm/x86/target.js";
import { Random } from "../../../src/common/random.js";
import { compareSnippets, gnuAssemble, imageDifferences } from "../../../tools/support/gnu-as.js";
import { HAND_WRITTEN } from "./hand-written.js";
import { MODES, randomLines } from "./random-lines.js";

/** Lines for which two encodings are equally valid, and GNU as 2.40 takes the other. */
const EQUALLY_VALID = [
  // The upper half of the result is zero with or without REX.W.
  /(movmskp[sd]|pmovmskb) /,
  // st(0) with itself has an encoding in each direction.
  /^f(sub|div)r? (%?st,%?st\(0\)|%?st\(0\),%?st)$/,
];

/** Instructions that CPUs have and GNU as 2.40 does not take in this spelling. */
const REFUSED_BY_GNU = /(^| )(salc|mov[sz]ww|movsxd|bswap|l[sfg]s|ljmpq|lcallq|(jmp|call) TBYTE|sys(exit|ret)[ld]?)\b/;

/** GNU as has no sound spelling for a direct jump whose operand size is not the code's. */
const RESIZED_JUMP = /\b(data\d\d \w+|jmp[wld]) \./;

const isError = (result) => result.startsWith("error");

describe.each(MODES)("$preamble", (mode) => {
  it("random instances of every row get GNU as's bytes", () => {
    const lines = randomLines(mode, 3).filter((line) => !RESIZED_JUMP.test(line) && !line.includes("xbegin"));
    const results = compareSnippets("x86", x86Target, mode.preamble, lines);
    const differences = results.filter(({ snippet, ours, theirs }) => {
      if (isError(theirs)) return !isError(ours) && !REFUSED_BY_GNU.test(snippet);
      return ours !== theirs && !EQUALLY_VALID.some((pattern) => pattern.test(snippet));
    });
    expect(differences).toEqual([]);
    expect(results.filter(({ theirs }) => isError(theirs)).length).toBeLessThan(results.length / 100);
  });
});

it.each(Object.entries(HAND_WRITTEN))("aliases and mistakes fare as in GNU as after %s", (preamble, text) => {
  const results = compareSnippets("x86", x86Target, preamble, text.trim().split(/ \| |\n */));
  expect(results.filter(({ ours, theirs }) => ours !== theirs && !(isError(ours) && isError(theirs)))).toEqual([]);
});

describe("padding", () => {
  const gaps = Array.from({ length: 256 }, (_, size) => `.skip ${size}, 0xcc; ret; .p2align 8`).join("\n");

  it.each([".code16", ".code32", ".code64"])("every gap up to 255 bytes in %s", (directive) => {
    const source = `${directive}\n${gaps}`;
    expect(imageDifferences(assemble(source, { target: x86Target }), gnuAssemble("x86", source))).toEqual([]);
  });

  it("every gap up to 255 bytes for a 32-bit CPU", () => {
    const theirs = gnuAssemble("x86", `.code32\n${gaps}`, ["-mtune=generic32"]);
    expect(imageDifferences(assemble(gaps, { target: i386Target }), theirs)).toEqual([]);
  });
});

it("random branches among alignments are relaxed as by GNU as", () => {
  const random = new Random(4);
  const line = (index) => {
    const branch = `${random.pick(["jne", "jmp"])} at${Math.min(Math.max(index + random.below(29) - 14, 0), 2999)}`;
    return `at${index}: ${random.chance(0.15) ? ".p2align 4,,10; .p2align 3;" : ""} .skip ${random.below(16)}; ${branch}`;
  };
  const source = Array.from({ length: 3000 }, (_, index) => line(index)).join("\n");
  expect(imageDifferences(assemble(source, { target: x86Target }), gnuAssemble("x86", source))).toEqual([]);
});

describe("gcc's output", () => {
  const bench = fileURLToPath(new URL("../../../tools/bench/", import.meta.url));
  // These have inline assembly in AT&T syntax for x86-64.
  const particular = ["delay.c", "register.c", "sse2.c"];
  const portable = readdirSync(`${bench}workloads`).filter((name) => ![...particular, "neon.c"].includes(name));
  const common = `-S -o - -ffreestanding -fno-pic -fcf-protection=none -fno-asynchronous-unwind-tables -I${bench}board`;

  function differences(source, flags) {
    const compiled = execFileSync("gcc", [...`${common} ${flags}`.split(" "), source], { encoding: "utf8" });
    const called = new Set(compiled.match(/(?<=(call|jmp)\t)(board_\w+|mem(set|cpy)|__\w+)/g));
    const stubs = [...called].map((name) => `.ifndef ${name}; ${name}: ret; .endif`);
    // ld rounds up the size of .bss.
    const text = [flags.includes("-m32") ? ".code32" : "", compiled, ".lcomm rounded, 8; .text", ...stubs].join("\n");
    const theirs = gnuAssemble("x86", text);
    const placements = new Map(theirs.sections.map(({ name, address }) => [name, { address }]));
    return imageDifferences(assemble(text, { target: x86Target, placements }), theirs);
  }

  it.each(["-O2 -g", "-O2 -masm=intel", "-O2 -m32", "-O2 -m32 -masm=intel"])("for the workloads with %s", (flags) => {
    const workloads = [...portable, ...(flags === "-O2 -g" ? particular : [])].map(
      (name) => `${bench}workloads/${name}`,
    );
    expect(workloads.flatMap((source) => differences(source, flags).map((text) => `${source}: ${text}`))).toEqual([]);
  });

  it.each([
    "-O0",
    "-O2",
    "-O3 -mbmi -mbmi2 -mpopcnt -mlzcnt -mmovbe -msse4.2",
    "-Os -mcmodel=kernel -mgeneral-regs-only",
    "-O2 -masm=intel",
    "-O0 -masm=intel",
    "-O2 -m32",
    "-Os -m32 -masm=intel",
  ])("for rarer constructs with %s", (flags) => {
    expect(differences(fileURLToPath(new URL("compiled.c", import.meta.url)), flags)).toEqual([]);
  });
});
