// The formats that people write.
import { flatten } from "../../src/asm/flatten.js";
import type { Random } from "../../src/common/random.js";
import { formatInstruction } from "../../src/encoding/x86/disassemble.js";
import { simdEncodings } from "../../src/encoding/arm/simd-tables.js";
import { encodings } from "../../src/encoding/arm/tables.js";
import { allRows } from "../../src/encoding/x86/rows.js";
import type { Image } from "../../src/image/image.js";
import { Names } from "../../src/image/names.js";
import { readSystemMap } from "../../src/image/system-map.js";
import { createMachine } from "../../src/library/create.js";
import { assemble, type LoadOptions, loadImage } from "../../src/library/load.js";
import { compare } from "../../src/mmu/guarded/compare.js";
import { parseMappingList } from "../../src/mmu/guarded/mapping-list.js";
import { painter } from "../../src/report/style.js";
import { parseSuppressions, suppressor } from "../../src/report/suppressions.js";
import { runTest } from "../../src/testing/run-test.js";
import { parseTestFile } from "../../src/testing/test-file.js";
import { problemText } from "../../src/testing/text.js";
import { readInput } from "../../src/system/files.js";
import { randomSource } from "../oracles/arm/random-source.js";
import { randomInstance } from "../oracles/x86/random-instruction.js";
import type { Target, Trial } from "./campaign.js";
import { textMutator } from "./mutate.js";
import { examples, machineMaker, MACHINES, programs, runBriefly } from "./seeds.js";

const DIRECTIVES = [
  '.section .a, "ax", %progbits; .byte 1, \'a\'; .previous; .pushsection .b, "aw"; .quad 1 << 40; .popsection',
  ".macro m a, b=2, c:vararg; .long \\a + \\b; .ifnb \\c; m \\c; .endif; .exitm; .endm; m 1, 2, 3; .purgem m",
  ".rept 3; .short 1; .endr; .irp x, 1, 2; .byte \\x; .endr; .irpc y, 12; .byte \\y; .endr",
  '.if 1 == 2; .error "no"; .elseif 3; nop; .else; .endif; .ifdef a; .endif; .ifc a, b; .endif',
  "1: .fill 2, 4, 7; .space 3, 1; .balign 8, 0, 4; .p2align 2; .org 1b + 64; .long 1b, 2f - 1b; 2:",
  ".set a, b + 1; .equ b, (2 * 3) % 4 / 1 >> 1; .long a, ~b, !a; .uleb128 a, 300; .sleb128 -b",
  '.ascii "a\\n\\x41\\101"; .asciz "b"; .float 1.5; .double -2e3; .octa 1; .subsection 1; .zero 4',
  ".comm c, 8, 4; .lcomm d, 4; .weak w; .globl f; .type f, %function; f: nop; .size f, . - f; .long w, c, d",
  '.file 1 "a.c"; .loc 1 2 3; .cfi_startproc; nop; .cfi_endproc; .bss; .skip 16; .data; .long .',
];
const PREPROCESSED = [
  "#define A(x, ...) x + __VA_ARGS__\n#define B(x, y) x ## y\n.long A(1, 2), B(1, 0), __LINE__",
  "#define S(x) #x\n.ascii S(a b)\n#undef S\n#ifndef S\nnop /* c */\n#endif",
  "#define N 4\n#if defined(N) && N * 2 > 3 ? 1 << N : 0 / 1\nnop\n#elif N % 2\n#error no\n#else\n#endif",
];
const SUPPRESSIONS = "# known\ntlb-stale victim culprit\ntlb-barrier:mmu-enable *\n* a*b+0x8 vm.c:41\nfault 0x40010000";
const SYSTEM_MAP =
  "c0008000 T _text\nc0008040 t start\n         U missing\nc0100000 00000010 D data\nffffffff81000000 B b";
const MAPPINGS = "# VA SIZE PA\n0x1000 4K 0x8000\n0x20000 0x30\n7f00a000-7f00c000 r-xp 00000000 08:01 12 /lib/c.so";

/** A target whose inputs are mutations of some texts. */
function mutations(seeds: readonly string[], use: (text: string, random: Random) => unknown): Trial {
  const mutate = textMutator(seeds);
  return (random, keep) => use(keep(mutate(random, random.pick(seeds))), random);
}

/** Mixes instructions of every row with directives, and with stretches of the machine's programs. */
function assembly(
  name: string,
  options: LoadOptions,
  preamble: string,
  instruction: (random: Random) => string,
): Target {
  return {
    name,
    inputs: 12_000,
    prepare() {
      const texts = programs(options.machine ?? "").map(({ text }) => text.replace(/^(@|# ).*\n|.*\.include.*/gm, ""));
      const mutate = textMutator([...texts, ...DIRECTIVES, ...PREPROCESSED]);
      return async (random, keep) => {
        const kind = random.below(10);
        const lines = random.pick(texts).split("\n");
        const start = random.below(lines.length);
        const parts = [instruction(random)];
        if (kind < 3) parts.push(random.pick(DIRECTIVES), instruction(random));
        if (kind === 3) parts.push(random.pick(PREPROCESSED));
        if (kind === 4) parts.push(...lines.slice(start, start + 6));
        const source = keep(`${preamble}\n${mutate(random, parts.join("\n"))}\n`);
        const machine = random.chance(0.05) ? undefined : options.machine;
        const name = kind === 3 ? "input.S" : "input.s";
        const image = await assemble(source, { ...options, machine, name, readFile: () => undefined });
        if (image.file.length < 1 << 16) flatten(image);
      };
    },
  };
}

function armLine(thumb: boolean): (random: Random) => string {
  const tables = [encodings(thumb), encodings(thumb), simdEncodings(thumb)];
  return (random) => randomSource(random.pick(random.pick(tables)), random).snippet;
}

function x86Line(syntax: "att" | "intel"): (random: Random) => string {
  return (random) => {
    const codeSize = random.pick([16, 32, 64, 64] as const);
    const instance = randomInstance(random.pick(allRows()), codeSize, random);
    return `.code${codeSize}\n${instance ? formatInstruction(instance.instruction, 0x100000n, syntax) : "nop"}`;
  };
}

/** Changes one directive of a test file, and runs the test on the unchanged program. */
async function prepareTestFiles(): Promise<Trial> {
  const directive = /^[@#] +(given|expect|call|run|assert|test|[a-z]+):/;
  const seeds = MACHINES.flatMap((machine) => programs(machine, /\.s$/).map((file) => ({ ...file, machine })))
    .map((seed) => ({ ...seed, lines: seed.text.split("\n").filter((line) => /^[@#]/.test(line)) }))
    .filter(({ text }) => /^. given:/m.test(text));
  const mutate = textMutator(seeds.map(({ lines }) => lines.filter((line) => directive.test(line)).join("\n")));
  const images = new Map<string, Image>();
  const make = machineMaker();
  return async (random, keep) => {
    const { path, machine, lines } = random.pick(seeds);
    const chosen = random.pick(lines.filter((line) => directive.test(line)));
    const [label] = /^[^:]*:/.exec(chosen) ?? [""];
    const changed = lines.with(lines.indexOf(chosen), label + mutate(random, chosen.slice(label.length)));
    const tests = parseTestFile(path, keep(changed.join("\n")), (name, from) => {
      const fixture = from.replace(/[^/]*$/, name.replaceAll("/", ""));
      return { path: fixture, bytes: readInput(fixture) };
    });
    if (tests.length === 0) return;
    const image = images.get(path) ?? (await loadImage(path, { machine }));
    images.set(path, image);
    const { problems } = runTest(await make({ image, machine }), random.pick(tests), { maxInstructions: 2000 });
    for (const problem of problems) problemText(problem, painter(false));
  };
}

export const TEXT_TARGETS: readonly Target[] = [
  assembly("asm-a32", { machine: "arm" }, ".syntax unified", armLine(false)),
  assembly("asm-thumb", { machine: "arm" }, ".syntax unified; .thumb", armLine(true)),
  assembly("asm-card", { machine: "card" }, "", (random) =>
    random.pick([".package 16, W-; .word 1", ".package 2; a: .port 0, 16; ldr r0, =a; bl a; .ltorg"]),
  ),
  assembly("asm-att", { machine: "x86" }, "", x86Line("att")),
  assembly("asm-intel", { machine: "x86" }, ".intel_syntax noprefix", x86Line("intel")),
  {
    name: "while",
    inputs: 8000,
    prepare() {
      const seeds = programs("while").map(({ text }) => text.replace(/^(#|\/\/).*\n/gm, ""));
      const make = machineMaker();
      return mutations(seeds, async (source, random) => {
        const image = await assemble(source, { name: "input.while" });
        if (random.chance(0.1)) runBriefly(await make({ image }), 50_000);
      });
    },
  },
  { name: "test-files", inputs: 6000, prepare: prepareTestFiles },
  {
    name: "suppressions",
    inputs: 200_000,
    async prepare() {
      const machine = await createMachine({ image: (await examples("arm"))[0] });
      machine.run();
      return mutations([SUPPRESSIONS], (text) => {
        return machine.board.findings.all.map(suppressor(parseSuppressions(text), machine.names));
      });
    },
  },
  {
    name: "system-map",
    inputs: 200_000,
    prepare: () => mutations([SYSTEM_MAP], (text) => new Names([readSystemMap("input", text)]).rangeAt(0xc0008044n)),
  },
  {
    name: "mapping-lists",
    inputs: 120_000,
    prepare: () =>
      mutations([MAPPINGS], (text, random) => {
        const pages = parseMappingList(text, "input");
        if (pages.length > 0 && random.chance(0.1)) compare(pages, { width: random.pick([32, 48, 64]) });
      }),
  },
];
