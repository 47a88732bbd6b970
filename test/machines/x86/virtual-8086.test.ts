import { expect, test } from "vitest";
import { run } from "./guest.js";

/**
 * A monitor with paging on, which reflects `int` to the BIOS and finishes its `iret`. The caller's buffer, at
 * VA 0x20000, is not present at first; the page-fault handler maps it to PA 0x300000.
 */
const MONITOR = `
  .code32; .long 0x1badb002, 0, -0x1badb002
  .globl _start
_start: mov $0x90000, %esp; mov $0xff, %al; out %al, $0x21
  mov $caller, %esi; mov $0x8000, %edi; mov $64, %ecx; rep movsb
  mov $0x201000, %edi; mov $7, %eax
1: stosl; add $0x1000, %eax; cmp $0x400000, %eax; jb 1b
  movl $0, 0x201000 + 4 * 0x20; movl $0x201007, 0x200000
  mov $0x200000, %eax; mov %eax, %cr3; mov %cr0, %eax; bts $31, %eax; mov %eax, %cr0
  .macro gate vector, handler
  mov $\\handler, %eax; mov %ax, 0x5000 + 8 * \\vector; movl $0x8e000008, 0x5002 + 8 * \\vector
  shr $16, %eax; mov %ax, 0x5006 + 8 * \\vector
  .endm
  gate 13, protection; gate 14, missing
  movl $0x90000, 0x6004; movl $0x10, 0x6008
  lgdt gdt; lidt idt; mov $0x18, %ax; ltr %ax
  push $0; push $0; push $0; push $0x2000; push $0; push $0x7000; push $0x20002; push $0; push $0x8000; iret

missing: movl $0x300007, %ss:0x201000 + 4 * 0x20; add $4, %esp; iret

protection: add $4, %esp; pushal; mov %esp, %ebp; push %ss; pop %ds
  movzwl 36(%ebp), %esi; shl $4, %esi; add 32(%ebp), %esi; mov 44(%ebp), %edi
  cmpb $0xcf, (%esi); je 2f; cmpb $0xcd, (%esi); jne 3f
  sub $6, %edi; mov 32(%ebp), %eax; add $2, %eax; mov %ax, (%edi)
  mov 36(%ebp), %eax; mov %ax, 2(%edi); mov 40(%ebp), %eax; mov %ax, 4(%edi)
  movzbl 1(%esi), %eax; mov (, %eax, 4), %eax; jmp 4f
2: mov 4(%edi), %ax; mov %ax, 40(%ebp); mov (%edi), %eax; add $6, %edi
4: mov %ax, 32(%ebp); shr $16, %eax; mov %eax, 36(%ebp); mov %edi, 44(%ebp); popal; iret
3: popal; mov 0x300000, %esi; hlt

gdt: .word 31; .long gdt; .word 0; .quad 0x00cf9b000000ffff, 0x00cf93000000ffff, 0x0000890060000067
idt: .word 255; .long 0x5000
  .code16
caller: mov $0x4f00, %ax; xor %di, %di; int $0x10; mov %ax, %bx; mov $0xec00, %ax; int $0x15; setc %cl; hlt`;

test("a monitor can call the BIOS, whose stores go through its page tables and may fault", async () => {
  const machine = await run(MONITOR);
  const VESA = 0x41534556n;
  expect(["bx", "cl", "esi"].map((name) => machine.board.cpu.readRegister(name))).toEqual([0x4fn, 1n, VESA]);
  expect(machine.report().faults.filter(({ name }) => name === "page-fault")).toMatchObject([{ count: 1 }]);
  expect(machine.findings).toEqual([]);
});
