import { describe, expect, it } from "vitest";
import { assemble } from "../../../src/asm/assemble.js";
import { i386Target, x86Target } from "../../../src/asm/x86/target.js";
import { decode } from "../../../src/encoding/x86/decode.js";
import { MODES, randomLines, sourceOf } from "./random-lines.js";

const bytesOf = (source, target = x86Target) => assemble(source, { target }).sections[0].bytes;
const hexOf = (source, target = x86Target) => Buffer.from(bytesOf(source, target)).toString("hex");

describe("encodings", () => {
  it.each([
    ["addl $1, %eax", "83c001"],
    ["addl $0x100, %eax", "0500010000"],
    ["addl $later, %ebx; later = 1", "81c301000000"],
    ["movq $-1, %rax", "48c7c0ffffffff"],
    ["movq $0x100000000, %rax", "48b80000000001000000"],
    ["mov (%r13), %sil", "418a7500"],
    ["mov %gs:8, %rax", "65488b042508000000"],
    ["lock incq 8(%rsp,%r9,4)", "f04aff448c08"],
    ["xchg %eax, %eax", "87c0"],
    ["int $3", "cc"],
    ["rep; stosq", "f348ab"],
    ["lea 1f(%rip), %rax; 1:", "488d0500000000"],
    ["movl $7, 1f(%rip); 1:", "c7050000000007000000"],
    ["f: call f@PLT", "e8fbffffff"],
    [".code32; ljmp $8, $1f; 1:", "ea070010000800"],
    [".code16; mov (%bp), %eax", "668b4600"],
    [".intel_syntax noprefix; mov rax, QWORD PTR 16[rbx+8*rcx]", "488b44cb10"],
    [".intel_syntax noprefix; a: mov eax, a; mov eax, offset a", "8b042500001000b800001000"],
    [".intel_syntax noprefix; a: mov eax, b - a; b:", "b805000000"],
  ])("%s", (source, expected) => expect(hexOf(source)).toBe(expected));

  it("relaxes a branch only when its target is out of reach", () => {
    expect(hexOf("jne 1f; .skip 127; 1:")).toMatch(/^757f/);
    expect(hexOf("jne 1f; .skip 128; 1:")).toMatch(/^0f8580000000/);
    expect(hexOf("1: .skip 126; jmp 1b")).toMatch(/eb80$/);
    expect(hexOf("1: .skip 127; jmp 1b")).toMatch(/e97cffffff$/);
  });

  it("gives a 32-bit image only to source with no 64-bit code", () => {
    expect(assemble(".code32; nop", { target: x86Target }).bits).toBe(32);
    expect(assemble(".code32; nop; .code64; nop; .code32", { target: x86Target }).bits).toBe(64);
    expect(hexOf("push %eax; .balign 4", i386Target)).toBe("508d7600");
  });

  it("warns of a size that it has to guess, and of a number that it shortens", () => {
    const { warnings } = assemble("inc (%rax)\nmovb $0x1234, %al", { target: x86Target });
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining("no size suffix"),
      "0x1234 is shortened to 0x34",
    ]);
  });
});

describe("mistakes", () => {
  it.each([
    ["movl %rax, %ebx", "movl has no form with these operands: 64-bit register, 32-bit register"],
    ["addq $0x80000000, %rax", "immediate wider than 32 signed bits"],
    ["movl $0, 0xfee000b0", "address wider than 32 signed bits"],
    ["push %eax", "this form of push is for 32-bit code, and this is .code64"],
    ["pusha", "64-bit code has no pusha"],
    [".code32; mov %r8d, %eax", "r8d exists only in 64-bit code"],
    ["mov %ah, %r8b", "ah cannot be used in an instruction that needs a REX prefix"],
    ["mov (%rax,%rsp), %eax", "rsp cannot be an index"],
    ["mov (%rax,%rbx,3), %eax", "the scale must be 1, 2, 4 or 8"],
    ["lock mov %eax, (%rbx)", "would raise #UD"],
    ["invplg (%rax)", "did you mean invlpg?"],
    ["vpxor %ymm0, %ymm0, %ymm0", "no AVX instructions"],
    ["loop 1f; .skip 200; 1:", "does not fit in 8 bits"],
    ["mov far(%rax), %eax; far = 1 << 40", "does not fit in 32 signed bits"],
    [".intel_syntax noprefix; inc [rax]", "ambiguous"],
    [".intel_syntax noprefix; mov eax, [rax - rbx]", "a register can only be added"],
    [`.intel_syntax noprefix; mov eax, ${"[".repeat(5000)}`, "nests more than"],
  ])("%s", (source, message) => expect(() => bytesOf(source)).toThrow(message));
});

describe.each(MODES)("$preamble", (mode) => {
  /** Hides what an assembler may leave out or reorder: default segments, zero displacements, a count of one. */
  const meaning = (line) => {
    const text = line
      .replace(/%?[ds]s:|addr\d\d |\+0x0(?=])|\b0x0(?=\()|\$0x1,|,(0x)?1$/g, "")
      .replace("movabs", "mov")
      .replace("data16 jmp", "jmpw")
      .replace(/data32 jmp|jmp[ld]/, "jmp32")
      .replace(/^int \$?0x3$/, "int3");
    return /xchg|test/.test(text) ? text.split(/[ ,]/).sort().join() : text;
  };
  /** These may use a narrower register or the other direction to the same effect. */
  const RESPELT = /[cdefgs]s\b(?!:)|^(sldt|str|lar|lsl|nop|xchg|f(sub|div)r?|movsxd?|movq) /;

  it("disassembling and reassembling gives the same instruction", () => {
    const lines = randomLines(mode, 2).filter((line) => !/^(addr\d\d )?(loop|j.?cxz|xbegin)/.test(line));
    const bytes = bytesOf([mode.preamble, ...lines].join("\n"));
    let offset = 0;
    const changed = lines.flatMap((line) => {
      const instruction = decode(bytes, offset, bytes.length, mode.codeSize);
      offset += instruction.length;
      const again = sourceOf(instruction, mode.syntax);
      return meaning(again) === meaning(line) || RESPELT.test(line) ? [] : [`${line} became ${again}`];
    });
    expect(changed).toEqual([]);
    expect(offset).toBe(bytes.length);
  });
});
