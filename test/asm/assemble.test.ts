import { describe, expect, it } from "vitest";
import { armTarget } from "../../src/asm/arm/target.js";
import { assemble, type AssembleOptions } from "../../src/asm/assemble.js";
import { AssemblyError } from "../../src/asm/diagnostics.js";
import { readElf } from "../../src/image/elf.js";
import { Names } from "../../src/image/names.js";
import { buildSource } from "../../src/machines/source.js";
import { sectionBytes, symbolValue } from "../support/assemble.js";
import { PROGRAMS } from "./programs.js";

type Options = Partial<AssembleOptions>;
const build = (source: string | Uint8Array, options: Options = {}) =>
  assemble(source, { target: armTarget, ...options });
const text = (source: string | Uint8Array, options?: Options) =>
  Buffer.from(sectionBytes(build(source, options))).toString("hex");
const reader = (files: Record<string, string>) => (path: string) =>
  path in files ? Buffer.from(files[path]) : undefined;

function mistakes(source: string, options?: Options) {
  try {
    build(source, options);
  } catch (error) {
    if (error instanceof AssemblyError) return error.diagnostics;
    throw error;
  }
  throw new Error("it assembled");
}

it.each(PROGRAMS)("%s", (_title, source, bytes) => {
  expect(text(source)).toBe(bytes);
});

describe("files", () => {
  it("are found beside their includer, then in the search folders", () => {
    const readFile = reader({
      "src/a.inc": ".byte 1",
      "lib/a.inc": ".byte 9",
      "lib/b.inc": '.incbin "c", 1, 2',
      "lib/c": "wxyz",
    });
    const source = '.include "a.inc"\n.include "b.inc"';
    expect(text(source, { name: "src/main.s", includeFolders: ["lib"], readFile })).toBe("017879");
  });

  it("that end in .S go through the C preprocessor", () => {
    const readFile = reader({ "bits.h": "#ifndef BITS\n#define BITS\n#define BIT(n) (1 << (n))\n#endif" });
    const source = String.raw`
      #include "bits.h"
      #include "bits.h"
      #define JOIN(a, b) a ## b
      #define BYTES(...) .byte \
        __VA_ARGS__
      #if defined(LEVEL) && LEVEL > 1 && !defined MISSING
      JOIN(la, bel): BYTES(BIT(LEVEL), label - label)
      #elif 1
      #error not this
      #endif`;
    expect(text(source, { name: "a.S", readFile, macros: new Map([["LEVEL", "3"]]) })).toBe("0800");
  });

  const clean = "start: mov r0, #1 @ café\nldr r1, =start\n";
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
    ["CRLF", Buffer.from(clean.replaceAll("\n", "\r\n"))],
    ["upper case", Buffer.from(clean.toUpperCase())],
    ["Latin-1", Buffer.from(clean, "latin1")],
    ["no final newline", Buffer.from(clean.trimEnd())],
  ])("with %s give the same bytes", (_form, bytes) => {
    expect(text(bytes)).toBe("0100a0e304101fe500000140");
  });
});

describe("the image", () => {
  it("follows the placements, and its ELF file says the same", () => {
    const placements = new Map([[".text", { address: 0xc0010000n, loadAddress: 0x40010000n }]]);
    const image = build("nop\n.global _start\n_start: nop\n.data\nword: .word _start", { name: "a.s", placements });
    for (const each of [image, readElf("a.elf", image.file)]) {
      expect(each.entry).toBe(0xc0010004n);
      expect(each.segments.map((segment) => segment.virtualAddress - segment.physicalAddress)).toEqual([
        1n << 31n,
        1n << 31n,
      ]);
      expect(symbolValue(each, "word")).toBe(0xc0011008n);
      expect(new Names([each]).sourceAt(0xc0010004n)).toBe("a.s:3");
    }
  });

  it("gives a macro's instructions the line of its call", () => {
    const image = build(".macro two\nnop\nnop\n.endm\n\ntwo", { name: "a.s" });
    expect(new Names([image]).sourceAt(0x40010004n)).toBe("a.s:6");
  });
});

describe("mistakes", () => {
  it("come several at once, each with its place and a caret", () => {
    const found = mistakes("  mov r0, r1\n\t.wrod 1\n  b nowhere\n", { name: "a.s" });
    expect(found.map(({ line, column }) => [line, column])).toEqual([
      [2, 2],
      [3, 5],
    ]);
    expect(found[0].text).toBe("a.s:2:2: error: unknown directive .wrod; did you mean .word?\n  \t.wrod 1\n  \t^");
  });

  it("in a macro name the call", () => {
    expect(mistakes(".macro m a\n.byte \\a\n.endm\nm 1 +")[0].text).toContain("in the macro called at source.s:4");
  });

  it("cannot steer the terminal", () => {
    expect(mistakes('.error "\\033[2J" \x1b[0m')[0].text).not.toContain("\x1b");
  });

  it.each([
    ["a: a:", /already defined/],
    [".if 1", /\.endif/],
    [".macro m", /\.endm/],
    [".byte 1 / 0", /zero/],
    ["a = b; b = a; .byte a", /itself|deep/],
    [".byte 1, 2; .org 1", /back/],
    [".bss; .byte 1", /only zeros/],
    ['.include "missing"', /cannot find/],
    [".reloc 0, R_ARM_NONE", /unknown directive/],
    ["/* open", /no closing/],
  ])("%s", (source, cause) => {
    expect(mistakes(source)[0].message).toMatch(cause);
  });
});

describe("limits stop", () => {
  const doubling = Array.from({ length: 40 }, (_, index) => `#define M${index + 1} M${index} M${index}`).join("\n");
  it.each([
    ["a macro that calls itself", "a.s", ".macro m; m; .endm; m", /100 deep/],
    ["a file that includes itself", "a.s", '.include "a.s"', /100 deep/],
    ["a header that includes itself", "a.S", '#include "a.S"', /100 deep/],
    ["nested repeats", "a.s", ".rept 100000; .rept 100000; a = 1; .endr; .endr", /statements/],
    ["an argument that doubles", "a.s", String.raw`.macro m a; m \a\a; .endm; m x`, /text|characters|MiB/],
    ["C macros that double", "a.S", `${doubling}\nM40`, /tokens/],
    ["deep parentheses", "a.s", `.byte ${"(".repeat(100_000)}`, /deep/],
    ["a huge image", "a.s", ".fill 0x7fffffff, 8, 1", /256 MiB|4 GiB/],
  ])("%s", (_title, name, source, cause) => {
    expect(() => build(source, { name, readFile: reader({ [name]: source }) })).toThrow(cause);
  });
});

describe("the machine", () => {
  it.each([
    ["mov r0, #1", "arm", 32],
    ["movq %cr3, %rax", "x86", 64],
    [".intel_syntax noprefix\nmov rax, 1", "x86", 64],
    ["pushl %ebp", "x86", 32],
  ])("of %s is %s", async (source, machine, bits) => {
    expect(await buildSource("a.s", source)).toMatchObject({ machine, image: { bits } });
  });

  it("is asked for when the source does not show it", async () => {
    await expect(buildSource("a.s", "nop")).rejects.toThrow("give --machine");
  });
});
