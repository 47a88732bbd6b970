import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arm64Target } from "../../../src/asm/arm64/target.js";
import { assemble } from "../../../src/asm/assemble.js";
import { Random } from "../../../src/common/random.js";
import { disassembleArm64 } from "../../../src/encoding/arm64/disassemble.js";
import { ROWS } from "../../../src/encoding/arm64/rows.js";
import { randomInstruction } from "../../../tools/oracles/arm64/instructions.js";
import { compareSnippets, gnuAssemble, imageDifferences } from "../../../tools/support/gnu-as.js";

const random = new Random(1);
/** Objdump knows the system registers and hints of later versions, and prints a name where we print numbers. */
const LATER_NAMES = /^(sysl?|hint|dsb|prfu?m #\d+,|m(sr|rs).*s\d_\d_c)(\b|\d| )/;
const WORDS = ROWS.flatMap((row) => [0, 1].map(() => randomInstruction(random, row).word)).filter(
  (word) => !LATER_NAMES.test(disassembleArm64(word, 0n)) || disassembleArm64(word, 0n).startsWith("dsb i"),
);

/** With every number in decimal, and every list written out. */
function normalised(text: string): string {
  return text
    .replace(/\s*\/\/.*/, "")
    .replace(/\s+/g, " ")
    .replace(/\bv(\d+)(\.\w+)-v(\d+)\.\w+/, (_, first, type, last) =>
      Array.from({ length: last - first + 1 }, (_, place) => `v${Number(first) + place}${type}`).join(", "),
    )
    .replace(/\b0x[\da-f]+/g, (number) => String(BigInt(number)))
    .replace(/\b\d+\.\d+(e[-+]\d+)?/g, (number) => String(Number(number)))
    .trim();
}

test("every row disassembles as objdump has it", () => {
  const folder = mkdtempSync(join(tmpdir(), "lookaside-objdump-"));
  writeFileSync(join(folder, "code"), Int32Array.from(WORDS));
  const listing = execFileSync(
    "aarch64-linux-gnu-objdump",
    "-Dz -b binary -m aarch64 --no-show-raw-insn code".split(" "),
    { cwd: folder },
  );
  rmSync(folder, { recursive: true });
  const theirs = Array.from(String(listing).matchAll(/^ *[\da-f]+:\t(.*)/gm), ([, text]) => normalised(text));
  const ours = WORDS.map((word, place) => normalised(disassembleArm64(word, BigInt(4 * place))));
  expect(ours.flatMap((text, place) => (text === theirs[place] ? [] : [`${text}, not ${theirs[place]}`]))).toEqual([]);
}, 120_000);

const SPELLINGS = `add x0, x1, #-8|adds w0, w1, -1|cmp x0, #-4|add x0, x0, #0x40000|sub sp, sp, x1|add x0, x1, w2, sxtw|bic x0, x1, #15
mov w0, #-1|mov x0, -2|mov w1, #0xffff0000|mov x0, #0xff00ff00ff00ff00|mov sp, #16|mov fp, sp|and w0, w0, #-16|MOV X0, LR|movk x0, 5, LSL 48
ldr x0, [x1, #-8]|ldr x0, [x1, 4]|ldrb w0, [x1, x2, lsl #0]|ldr x0, [x1, x2, lsl #0]|ldr q0, [sp, w1, uxtw 4]|ldr x0, [x1, #0]|stp x29, x30, [sp, -16]!
adrp x0, . + 0x5000|add x0, x0, :lo12:. + 8|ldr x0, [x0, #:lo12:. + 8]|movz x0, #:abs_g1:.|movk x0, #:abs_g0_nc:.|beq .|b.hs . + 8|tbz x0, 3, .|ret x30
ldr x0, =0x123456789; .ltorg|ldr w0, =5; ldr x1, =6; ldr w2, =5; .ltorg|lsl x0, x1, #0|bfi x0, x1, #0, #4|lslv w0, w1, w2|svc 0|isb sy|dsb #15|dmb ish
msr s3_0_c1_c0_0, x0|mrs x0, CurrentEL|msr DAIFSet, #2|msr SPSel, 1|tlbi vmalle1is|dc civac, x3|at s1e0w, x0|ic iallu|mrs x1, s3_1_c15_c2_7|prfm pldl1keep, [x0]
ld1 {v0.16b-v3.16b}, [x0], #64|ld2 {v31.s, v0.s}[3], [sp], x1|ins v0.4s[1], w2|not v0.8b, v1.8b|fmov d0, #1|fmov s0, #-1.5e0|fcmp d0, #0.0|movi v0.2d, #0
base .req x19; mov base, x0; .unreq base|.xword 1, 2|.byte 1; nop|mov x0, #0x12345|add x0, x1, #0x1001|ldr x0, [x1, #257]|add w0, x1, x2|mov x31, x0|lsl w0, w1, #32|b . + 2`;

test("every row and spelling assembles as it does with GNU as, and what that refuses is refused", () => {
  const relative = (word: number): string => {
    const text = disassembleArm64(word, 0n);
    return text.replace(/ (0x[\da-f]+)$/, (_, target) => ` . + ${BigInt.asIntN(64, BigInt(target)) % (1n << 29n)}`);
  };
  const snippets = [...WORDS.map(relative), ...SPELLINGS.split(/[|\n]/)];
  const different = compareSnippets("arm64", arm64Target, "", snippets).filter(
    ({ ours, theirs }) => ours !== theirs && !(ours.startsWith("error") && theirs.startsWith("error")),
  );
  expect(different.map(({ snippet, ours, theirs }) => `${snippet}: ${ours}, not ${theirs}`)).toEqual([]);
}, 300_000);

const PROGRAMS = new URL("../../../programs/arm64/", import.meta.url);

test.each(readdirSync(PROGRAMS).filter((name) => name.endsWith(".s")))(
  "%s becomes the image that GNU as and ld make",
  (name) => {
    const read = (file: string): string => readFileSync(new URL(file, PROGRAMS), "utf8");
    const source = read(name).replace(/\.include "(.*)"/, (_, file) => `\n${read(file)}`);
    expect(imageDifferences(assemble(source, { target: arm64Target }), gnuAssemble("arm64", source))).toEqual([]);
  },
);
