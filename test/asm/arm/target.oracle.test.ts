import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { armTarget } from "../../../src/asm/arm/target.js";
import { assemble } from "../../../src/asm/assemble.js";
import { Random } from "../../../src/common/random.js";
import { simdEncodings } from "../../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../../src/encoding/arm/tables.js";
import { randomSource } from "../../../tools/oracles/arm/random-source.js";
import { compareSnippets, gnuAssemble, imageDifferences } from "../../../tools/support/gnu-as.js";
import { SIMD } from "./simd-spellings.js";
import { A32_ONLY, COMMON, DIVIDED_THUMB, THUMB_ONLY } from "./spellings.js";

const INSTANCES = Number(process.env.INSTANCES ?? 6);
const BENCH = fileURLToPath(new URL("../../../tools/bench/", import.meta.url));

/** Encodings that GNU as has no spelling for. The round trip in target.test.ts covers them. */
const GNU_REFUSES = [
  /csdb[a-z]{2}/, // a conditional hint, which ARMv7 allows
  /isb\w* (?!sy)/, // reserved options
  /msr\w* \w+, #\d+, \d+/, // a constant with its rotation
  /vmrs\w* \w+, (\d|mvfr2)|vmsr\w* (\d|mvfr2)/, // registers that VFPv4 lacks
  /mrc2\w* .*APSR_nzcv/,
  /movs?\w*\.w r\d, r\d, (lsl|lsr|asr|ror)/, // it insists on the 16-bit form
  /ldr\w*\.w pc, \[pc/, // unless the offset is a multiple of 4
  /(ldc|stc)\w* p9/,
  /vmov[a-z]{2}\.[su](8|16) /, // a conditional move from a scalar, in A32
  /vshllt\./, // it reads VSHL with the condition lt as an instruction of the M profile
];

/** Where the bytes differ, and the manual bears ours out. */
const GNU_DIFFERS = [
  /(ldc|stc)\w* p9/, // it scales the offset by 2, as for ARMv8.2's half-precision loads
  /#-0\b/, // in Thumb it adds 0 instead of subtracting it
  /^stm(ea)? sp!, \{r[0-7](-r7)?\}$/, // in Thumb it makes a PUSH, which stores below sp and not above
  /^it eq; movne/, // in A32 with divided syntax it ignores IT
  /^vmvn.i64 q1, #0$/, // it takes another encoding of the same constant
];

const refused = (result: string) => result.startsWith("error");
const listed = (list: RegExp[], snippet: string) => list.some((pattern) => pattern.test(snippet));

it.each([
  [".syntax unified; .arm", false],
  [".syntax unified; .thumb", true],
])("random instances of every row under %s get GNU as's bytes", (preamble, thumb) => {
  const random = new Random(4);
  const samples = encodings(thumb).flatMap((row) => Array.from({ length: INSTANCES }, () => randomSource(row, random)));
  samples.push(...simdEncodings(thumb).map((row) => randomSource(row, random)));
  const results = compareSnippets(
    "arm",
    armTarget,
    preamble,
    samples.map(({ snippet }) => snippet),
  );
  const differing = results.filter(({ ours, theirs }) => ours !== theirs);
  expect(
    differing.filter(
      ({ snippet, ours, theirs }) => refused(ours) || !listed(refused(theirs) ? GNU_REFUSES : GNU_DIFFERS, snippet),
    ),
  ).toEqual([]);
  expect(differing.length).toBeLessThan(results.length / 50);
});

it.each([
  [".syntax unified; .arm", [...COMMON, ...A32_ONLY]],
  [".syntax divided; .arm", [...COMMON, ...A32_ONLY]],
  [".syntax unified; .thumb", [...COMMON, ...THUMB_ONLY]],
  [".syntax divided; .thumb", DIVIDED_THUMB],
  [".arm; .syntax unified", SIMD],
  [".thumb; .syntax unified", SIMD],
])("what people write under %s gets GNU as's bytes, if it takes it", (preamble, snippets) => {
  const taken = compareSnippets("arm", armTarget, preamble, snippets).filter(({ theirs }) => !refused(theirs));
  expect(taken.filter(({ snippet, ours, theirs }) => ours !== theirs && !listed(GNU_DIFFERS, snippet))).toEqual([]);
  expect(taken.length).toBeGreaterThan(snippets.length / 2);
});

describe.each(["-marm -O2 -g", "-mthumb -O2 -g", "-mthumb -O0", "-mthumb -Os"])("gcc -S %s", (flags) => {
  const sources = [
    ...readdirSync(`${BENCH}workloads`)
      .filter((name) => name !== "sse2.c")
      .map((name) => `workloads/${name}`),
    "board/arm.c",
    "board/main.c",
  ];

  it.each(sources)("%s gets GNU as's bytes", (source) => {
    const common = ["-S", "-o", "-", "-ffreestanding", "-march=armv7ve", `-I${BENCH}board`];
    if (source.endsWith("neon.c")) common.push("-mfpu=neon-vfpv4", "-mfloat-abi=softfp");
    const compiled = execFileSync("arm-none-eabi-gcc", [...common, ...flags.split(" "), BENCH + source], {
      encoding: "utf8",
    });
    const called = new Set(compiled.match(/(?<=\b)(board_[a-z]+|workload|mem(set|cpy)|start)\b(?!\.|")/g));
    const stubs = [...called].map(
      (name) => `.ifndef ${name}; .global ${name}; .type ${name}, %function; ${name}: bx lr; .endif`,
    );
    // GNU's linker script pads .bss to a word.
    const text = [compiled, ".bss; .balign 4; .text", ...stubs].join("\n");
    const theirs = gnuAssemble("arm", text);
    expect(imageDifferences(assemble(text, { target: armTarget }), theirs)).toEqual([]);
  });
});
