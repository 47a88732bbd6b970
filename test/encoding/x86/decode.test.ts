import { describe, expect, it } from "vitest";
import { Random } from "../../../src/common/random.js";
import { decode, decodeFrom } from "../../../src/encoding/x86/decode.js";
import { disassembleX86 } from "../../../src/encoding/x86/disassemble.js";
import { allRows } from "../../../src/encoding/x86/rows.js";
import { randomInstance } from "../../../tools/oracles/x86/random-instruction.js";

const decodeHex = (hex, codeSize = 64) => decode(Buffer.from(hex, "hex"), 0, hex.length / 2, codeSize);

describe("listing", () => {
  it.each([
    [64, "488b44cb10", "mov 0x10(%rbx,%rcx,8),%rax", "mov rax,QWORD PTR [rbx+rcx*8+0x10]"],
    [64, "65ff0425f0ffffff", "incl %gs:0xfffffffffffffff0", "inc DWORD PTR gs:0xfffffffffffffff0"],
    [64, "f348ab", "rep stos %rax,%es:(%rdi)", "rep stos QWORD PTR es:[rdi],rax"],
    [64, "4088e0", "mov %spl,%al", "mov al,spl"],
    [64, "88e0", "mov %ah,%al", "mov al,ah"],
    [64, "486690", "xchg %ax,%ax", "xchg ax,ax"],
    [64, "4190", "xchg %eax,%r8d", "xchg r8d,eax"],
    [64, "0f2218", "mov %rax,%cr3", "mov cr3,rax"],
    [64, "48cf", "iretq", "iretq"],
    [64, "ebfe", "jmp 0x1000", "jmp 0x1000"],
    [64, "c4e2f9f7c3", "shlx %rax,%rbx,%rax", "shlx rax,rbx,rax"],
    [32, "ea000010000800", "ljmp $0x8,$0x100000", "jmp 0x8:0x100000"],
    [32, "c503", "lds (%ebx),%eax", "lds eax,FWORD PTR [ebx]"],
    [16, "8b42fe", "mov -0x2(%bp,%si),%ax", "mov ax,WORD PTR [bp+si-0x2]"],
  ])("%i-bit %s is %s", (codeSize, hex, att, intel) => {
    const bytes = Buffer.from(hex, "hex");
    expect(disassembleX86(bytes, 0x1000n, codeSize)).toMatchObject({ text: att, length: bytes.length });
    expect(disassembleX86(bytes, 0x1000n, codeSize, "intel").text).toBe(intel);
  });

  it("gives the address of a RIP-relative operand", () => {
    expect(disassembleX86(Buffer.from("488d05f0ffffff", "hex"), 0x1000n, 64).target).toBe(0xff7n);
  });
});

it.each([
  ["d8c1", "fadd", "fadd"],
  ["0fefc0", "pxor", "pxor"],
  ["660f3a0fc108", "absentExtension", "palignr"],
  ["c5fc57c0", "avx", "vxorps"],
  ["c5f877", "avx", "vzeroupper"],
  ["c4e37d18c101", "avx", "(avx)"],
  ["62f17c48104001", "avx", "vmovups"],
  ["0f01c2", "unsupported", "vmlaunch"],
])("%s is recognised as %s: %s", (hex, operation, mnemonic) => {
  expect(decodeHex(hex)).toMatchObject({ length: hex.length / 2, row: { operation, mnemonic } });
});

it.each([
  ["push %es in 64-bit code", "06"],
  ["an unused opcode", "0f04"],
  ["an unused member of a group", "fff8"],
  ["lea of a register", "8dc0"],
  ["lock with a register destination", "f001c0"],
  ["lock with mov", "f08900"],
  ["a move to CS", "8ec8"],
  ["a move to CR1", "0f22c8"],
  ["VEX after REX", "48c5fc57c0"],
])("%s is invalid", (_, hex) => expect(decodeHex(hex)).toBe("invalid"));

it("allows 15 bytes and no more", () => {
  expect(decodeHex(`${"2e".repeat(14)}90`).length).toBe(15);
  expect(decodeHex(`${"2e".repeat(15)}90`)).toBe("too-long");
});

it("reaches every row, and finds each instance truncated without its last byte", () => {
  const random = new Random(1);
  for (const row of allRows()) {
    const instance = randomInstance(row, 64, random) ?? randomInstance(row, 32, random);
    expect(instance, `${row.encoding} ${row.mnemonic}`).toBeDefined();
    const { bytes, instruction } = instance;
    expect(decode(bytes, 0, bytes.length - 1, instruction.codeSize)).toBe("truncated");
  }
});

it("lists any bytes at all", () => {
  const random = new Random(2);
  for (let round = 0; round < 20_000; round++) {
    const bytes = Array.from({ length: 15 }, () => (random.chance(0.15) ? 0x0f : random.below(256)));
    const { text } = disassembleX86(bytes, 0n, random.pick([16, 32, 64]), random.pick(["att", "intel"]));
    if (/undefined|NaN/.test(text)) expect.fail(`${bytes}: ${text}`);
  }
});

it("asks for no byte beyond the instruction, which could lie in a page that is not mapped", () => {
  const random = new Random(7);
  for (let round = 0; round < 20_000; round++) {
    const bytes = Array.from({ length: 15 }, () => random.below(256));
    let furthest = 0;
    const instruction = decodeFrom((position) => ((furthest = Math.max(furthest, position)), bytes[position]), 64);
    if (typeof instruction !== "string" && !instruction.row.vex && instruction.row.operation !== "avx") {
      expect(furthest).toBe(instruction.length - 1);
    }
  }
});
