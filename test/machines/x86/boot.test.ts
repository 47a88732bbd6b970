import { expect, test } from "vitest";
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
