import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { hex } from "../../src/common/format.js";
import { readElf } from "../../src/image/elf.js";
import { physicalEntry } from "../../src/image/image.js";
import { Names } from "../../src/image/names.js";
import { readSystemMap } from "../../src/image/system-map.js";
import { scratchFolder } from "../support/scratch.js";

const file = scratchFolder();
file("include/mix.h", "static inline int mix(int a, int b) {\n  a ^= b << 3;\n  return a * 31 + (a >> 7);\n}\n");
file(
  "kernel/vm.c",
  `#include "mix.h"
int table[64] = {1}, zeroed[300];
int discarded(int n) {
  return table[n] * 3;
}
int fill(int n) {
  for (int i = 0; i < n; i++)
    table[i & 63] = mix(table[(i + 1) & 63], i);
${"\n".repeat(400)}
  return zeroed[n];
}
`,
);
file("main.c", "int fill(int);\nvoid _start(void) {\n  for (int n = 0;; n++)\n    n += fill(n);\n}\n");

const TARGETS = {
  arm: { prefix: "arm-none-eabi-", flags: ["-marm"], high: 0xc0008000n, low: 0x40008000n },
  thumb: { prefix: "arm-none-eabi-", flags: ["-mthumb", "-march=armv7ve"], high: 0xc0008000n, low: 0x40008000n },
  i386: { prefix: "", flags: ["-m32"], high: 0xc0100000n, low: 0x100000n },
  x86: { prefix: "", flags: ["-mcmodel=kernel"], high: 0xffffffff80100000n, low: 0x100000n },
};

function build(target, debugFlags) {
  const { prefix, flags, high, low } = TARGETS[target];
  const tool = (name, ...args) => execFileSync(prefix + name, args, { cwd: file(""), encoding: "utf8" });
  file(
    "kernel.ld",
    `SECTIONS { . = ${hex(high)}; .text : AT(${hex(low)}) { *(.text*) } . = ALIGN(4096); .data : { *(.data*) }
    .bss : { *(.bss*) } /DISCARD/ : { *(.eh_frame) *(.note*) } }`,
  );
  const linking = ["-static", "-no-pie", "-nostdlib", "-Wl,--gc-sections,--build-id=none,-e,_start", "-Tkernel.ld"];
  const compiling = ["-O2", "-fno-pic", "-ffunction-sections", "-Iinclude", ...flags, ...debugFlags.split(" ")];
  tool("gcc", ...compiling, ...linking, "kernel/vm.c", "main.c", "-o", "kernel.elf");
  const image = readElf("kernel.elf", readFileSync(file("kernel.elf")), (bytes) => inflateSync(bytes));
  return { image, names: new Names([image]), tool, high, low };
}

describe.each(Object.keys(TARGETS))("a kernel for %s, linked high and loaded low", (target) => {
  test("has readelf's segments and nm's symbols", () => {
    const { image, names, tool, high, low } = build(target, "-g");
    const loads = [...tool("readelf", "-lW", "kernel.elf").matchAll(/LOAD +\S+ +(\S+) +(\S+) +(\S+) +(\S+) +(...)/g)];
    expect(
      image.segments.map((s) => [s.virtualAddress, s.physicalAddress, s.bytes.length, s.size, s.executable]),
    ).toEqual(
      loads.map((row) => [BigInt(row[1]), BigInt(row[2]), Number(row[3]), Number(row[4]), row[5].includes("E")]),
    );
    expect(physicalEntry(image)).toBe(image.entry - high + low);

    const listed = readSystemMap("System.map", tool("nm", "-S", "kernel.elf"));
    expect(listed.symbols.map(({ name }) => name)).toEqual(["_start", "fill", "table", "zeroed"]);
    for (const { name, value, size } of listed.symbols) {
      expect(names.addressOf(name)).toBe(value);
      expect(names.symbolAt(value - high + low)).toBe(name);
      expect(names.symbolAt(value + BigInt(size - 1))).toBe(`${name}+${hex(size - 1)}`);
    }
  });

  const formats = ["-gdwarf-2", "-gdwarf-3", "-gdwarf-4", "-gdwarf-5", "-gdwarf-5 -gz", "-gdwarf-4 -gz"];
  if (target === "x86") formats.push("-gdwarf-4 -gdwarf64 -gno-as-loc-support");
  test.each(formats)("has addr2line's lines with %s", (flags) => {
    const { image, names, tool, high, low } = build(target, flags);
    const text = image.sections.find(({ name }) => name === ".text")!;
    const addresses = Array.from(text.bytes, (_, offset) => text.address + BigInt(offset));
    const theirs = tool("addr2line", "-e", "kernel.elf", ...addresses.map((address) => hex(address))).split("\n");
    const ours = addresses.map((address) => {
      const row = names.lineAt(address);
      expect(names.lineAt(address - high + low)).toBe(row);
      return row ? `${row.directory}/${row.file}:${row.line}` : "none";
    });
    expect(ours).toEqual(addresses.map((_, index) => /^.*:[1-9]\d*/.exec(theirs[index])?.[0] ?? "none"));
    expect(new Set(ours).size).toBeGreaterThan(5);
    expect(names.sourceAt(names.addressOfLine("mix.h", 2)!)).toBe("mix.h:2");
  });
});
