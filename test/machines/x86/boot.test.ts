import { expect, test } from "vitest";
import { assemble, parseImage } from "../../../src/index.js";
import { bzImage } from "../../../tools/support/boot-media.js";
import { run } from "./guest.js";

const PRINT = "print: lodsb; testb %al, %al; jz 1f; outb %al, $0xe9; jmp print; 1: ret";
const START = ".globl _start; _start: movl $0x80000, %esp; movl %eax, %ebp";
const options = { append: "quiet", initrd: new TextEncoder().encode(" module\0") };

test("Multiboot 1 gives the command line, a module and the size of memory", async () => {
  const machine = await run(
    `.code32; .long 0x1badb002, 3, -0x1badb005; ${START}
     movl 16(%ebx), %esi; call print; movl 24(%ebx), %esi; movl (%esi), %esi; call print
     movl 8(%ebx), %ecx; hlt; ${PRINT}`,
    options,
  );
  expect(machine.output).toMatch(/ quiet module$/);
  expect([machine.register("rbp"), machine.register("rcx")]).toEqual([0x2badb002n, 127n * 1024n]);
});

test("Multiboot 2 gives them in tags", async () => {
  const machine = await run(
    `.code32; .long 0xe85250d6, 0, 24, -0xe85250d6 - 24, 0, 8; ${START}; addl $8, %ebx
     next: leal 8(%ebx), %esi; cmpl $1, (%ebx); je 2f; movl (%esi), %esi; cmpl $3, (%ebx); jne 3f
     2: call print
     3: addl 4(%ebx), %ebx; addl $7, %ebx; andl $-8, %ebx; cmpl $0, (%ebx); jne next; hlt; ${PRINT}`,
    options,
  );
  expect([machine.output, machine.register("rbp")]).toEqual(["quiet module", 0x36d76289n]);
});

test("PVH gives them in its start information", async () => {
  const machine = await run(
    `.section .note.Xen, "a", @note; .long 4, 4, 18; .asciz "Xen"; .long _start
     .text; .code32; ${START}; movl (%ebx), %ebp
     movl 24(%ebx), %esi; call print; movl 16(%ebx), %esi; movl (%esi), %esi; call print; hlt; ${PRINT}`,
    options,
  );
  expect([machine.output, machine.register("rbp")]).toEqual(["quiet module", 0x336ec578n]);
});

test("any other image starts in long mode, with a stack", async () => {
  const machine = await run("pushq $-1; popq %r8; hlt");
  expect([machine.register("r8"), machine.register("efer") & 0x400n]).toEqual([2n ** 64n - 1n, 0x400n]);
  expect(() => machine.setRegister("cr4", 0n)).toThrow("CR4.PAE cannot be cleared in long mode");
});

const MULTIBOOT_2 = (...tags: number[]) => {
  const length = 24 + 4 * tags.length;
  return `.code32; .long ${[0xe85250d6, 0, length, `-0xe85250d6 - ${length}`, ...tags, 0, 8]}`;
};
/** Points a register at the contents of the tag of that type. */
const findTag = (type: number, register: string) => `lea 8(%ebx), %${register}; jmp 2f
  1: add 4(%${register}), %${register}; add $7, %${register}; and $-8, %${register}; 2: cmpl $${type}, (%${register}); jne 1b`;
const registers = (machine: Awaited<ReturnType<typeof run>>, names: string) =>
  names.split(" ").map((name) => Number(machine.board.cpu.readRegister(name)));

test("Multiboot 2 gives the framebuffer that is asked for, and the load base, and comes before PVH", async () => {
  const machine = await run(
    `.section .note.Xen, "a", @note; .long 4, 4, 18; .asciz "Xen"; .long _start
     .text; ${MULTIBOOT_2(5, 20, 800, 600, 32, 0)}; ${START}; ${findTag(8, "esi")}; ${findTag(21, "edi")}
     mov 8(%edi), %edi; mov 8(%esi), %eax; movl $0xff0000, (%eax); mov 16(%esi), %ecx; mov 28(%esi), %edx; mov 32(%esi), %esi; hlt`,
  );
  expect(registers(machine, "edi eax ecx dx esi")).toEqual([0x100000, 0xfd000000, 3200, 0x120, 0x08080810]);
  expect(machine.reportText()).toContain("a graphics mode of 800 by 600");
});

test("Multiboot 1 gives the nearest mode, and every module", async () => {
  const modules = ["one", "two words"].map((commandLine) => ({ commandLine, bytes: Uint8Array.of(1) }));
  const machine = await run(
    `.code32; .long 0x1badb002, 4, -0x1badb006, 0, 0, 0, 0, 0, 0, 1000, 750, 16; ${START}
     mov 24(%ebx), %esi; mov 24(%esi), %esi; call print; mov 100(%ebx), %ecx; mov 108(%ebx), %edx; mov 112(%ebx), %esi
     hlt; ${PRINT}`,
    { modules },
  );
  expect([machine.output, ...registers(machine, "ecx dx esi")]).toEqual(["two words", 1024, 0x110, 0x0605050b]);
});

test("a bzImage starts in its setup code, with its command line and its initrd", async () => {
  const file = await bzImage(`mov 0x218, %ebx; mov 0x21c, %ecx; mov 0x228, %eax; shr $4, %eax; mov %ax, %es
    mov %es:0, %edx; mov $0xffff, %ax; mov %ax, %es; mov %es:0x10, %al; hlt`);
  const machine = await run(parseImage("linux", file), options);
  expect(registers(machine, "cs ebx ecx edx al")).toEqual([0x1020, 0x7fff000, 8, 0x65697571, 0x4b]);
  await expect(run(parseImage("linux", file.subarray(0, 0x400)))).rejects.toThrow("linux is truncated");
  await expect(run(parseImage("linux", file), { memory: 2 << 20 })).rejects.toThrow("needs at least 4M of RAM");
  await expect(run(parseImage("linux", file), { append: "x".repeat(21) })).rejects.toThrow("but linux takes 20");
});

test("a kernel for Limine is told from its requests", async () => {
  const { file } = await assemble("_start: hlt; .data; .quad 0xc7b1dd30df4c8b88, 0x0a82e883a194f07b", {
    machine: "x86",
  });
  await expect(run(parseImage("kernel", file))).rejects.toThrow("give its ISO or disk image, with --symbols kernel");
});

test("code with no boot protocol starts at its own size", async () => {
  const sizeOf = async (source: string, isRaw: boolean, base?: number) => {
    const built = await assemble(`_start: ${source}`, { machine: "x86", base });
    const image = isRaw ? parseImage("code", built.segments[0].bytes, { base }) : built;
    const machine = await run(image, { machine: "x86" });
    expect(machine.findings).toEqual([]);
    return machine.register("efer") !== 0n ? 64 : machine.register("cr0") & 1n ? 32 : 16;
  };
  const teletype = ".code16; mov $0x0e41, %ax; int $0x10; cli; hlt";
  expect(await sizeOf(".code32; pushal; hlt", false)).toBe(32);
  expect(await sizeOf(".code32; pushal; hlt", true)).toBe(32);
  expect(await sizeOf(".code32; ljmp $8, $1f; 1: hlt; .code64; push %r8", false)).toBe(32);
  expect(await sizeOf("push %r8; hlt", true)).toBe(64);
  expect(await sizeOf(teletype, false, 0x7c00)).toBe(16);
  expect(await sizeOf(teletype, true, 0x7c00)).toBe(16);
  await expect(sizeOf(".code16; mov $0x0e, %ah; int $0x10; hlt", true)).rejects.toThrow("starts with 16-bit code");
});

test("syscall works in compatibility mode only once IA32_CSTAR names an entry point", async () => {
  const guest = (entry: string) => `mov $0xc0000080, %ecx; rdmsr; or $1, %eax; wrmsr
    mov $0xc0000083, %ecx; mov $${entry}, %eax; wrmsr; lgdt gdt; push $8; push $1f; lretq
    .code32; 1: syscall; .code64; 2: mov $7, %eax; out %eax, $0xf4
    gdt: .word 15; .quad gdt - 8 + 16; .org gdt + 16; .quad 0x00cf9b000000ffff`;
  expect((await run(guest("2f"))).stop).toEqual({ reason: "exit", code: 7 });
  expect((await run(guest("0"))).findings[0].message).toContain("exists only in 64-bit code");
});

test("the names of --symbols follow a kernel that was moved", async () => {
  const source = `_start: mov %cr3, %rax; movq $0x400003, 8 * 511(%rax); movq $0x401003, 0x400000 + 8 * 510
    movq $0x200083, 0x401000 + 8 * 5; lea there(%rip), %rax; add $0xffffffff80800000, %rax; jmp *%rax
    there: jmp .; .irp step, 1, 2, 3, 4, 5, 6; imul $0x1234567 * \\step, %rbx, %r9; .endr`;
  const [image, symbols] = await Promise.all(
    [0x200000n, 0xffffffff80000000n].map((base) => assemble(source, { machine: "x86", base })),
  );
  const machine = await run(image, { symbols: [symbols] });
  expect(machine.register("rip") >> 20n).toBe(0xffffffff80an);
  expect(machine.reportText()).toMatch(/at +there +source\.s:3/);
});
