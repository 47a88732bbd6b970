/** A Multiboot kernel that runs cases one after another, and prints the state in which each one traps. */
import { assemble } from "../../../../src/asm/assemble.js";
import { x86Target } from "../../../../src/asm/x86/target.js";
import type { Image } from "../../../../src/image/image.js";

export const MODES = ["legacy", "pae", "long"] as const;
export type Mode = (typeof MODES)[number];

export interface Case {
  readonly family: string;
  /** It starts in ring 0, and ends with any exception. */
  readonly code: string;
}

/** What a case that completes ends with. */
export const DONE = 0x80;
/** The selectors of the two descriptors that a case may write; the LDT has the same two. */
export const [FIRST, SECOND] = [0x60, 0x70];
export const [TSS, LDT, SELECTORS_END] = [0x80, 0x90, 0xa0];
export const codeSelector = (ring: number): number => 0x08 + 0x10 * ring + ring;
export const dataSelector = (ring: number): number => 0x10 + 0x10 * ring + ring;
/** Code that means the same at every size, and the stacks, lie low enough for 16-bit segments. */
export const [LANDING, STACK] = [0x7000, 0x6000];
/** Where the kernel's first megabytes appear again, as user pages. */
export const USER_ALIAS = 0x800000;
/** The frame that the tables under test lead to, whatever the page size. */
export const TARGET = 0x400000;

/** The words of a record. `ax` to `dx` and `si` are general registers, and `m0` to `m3` the watched memory. */
// prettier-ignore
export const FIELDS = [
  "m0", "m1", "m2", "m3", "efer", "cr4", "cr2", "cr0", "tr", "ldtr", "gs", "fs", "es", "ds",
  "si", "dx", "cx", "bx", "ax", "vector", "error", "ip", "cs", "flags", "sp", "ss",
] as const;

export function buildImage(mode: Mode, cases: readonly Case[]): Image {
  const long = mode === "long";
  const [r, word, size] = long ? ["%r", ".quad", 8] : ["%e", ".long", 4];
  const flat = (ring: number): string =>
    `0x00${long ? "a" : "c"}f9b000000ffff + (${ring} << 45), 0x00cf93000000ffff + (${ring} << 45)`;
  const source = `
        .code32
base:   .long 0x1badb002, 0x10000, -0x1baeb002, base, base, end, end, _start
        .globl _start
_start: mov $${STACK}, %esp
        mov $0xff, %al; out %al, $0x21
        movl $0x5a595b58, ${LANDING}; movl $${(DONE << 8) | 0xcd}, ${LANDING + 4}       # four pops, and int
        movl $${(DONE << 8) | 0xcd}, ${TARGET + 0x10}
        call write_gdt
        lgdt gdtr; lidt idtr
        mov $root, %eax; mov %eax, %cr3
        mov $CR4, %eax; mov %eax, %cr4
        mov $0xc0000080, %ecx; mov $EFER, %eax; xor %edx, %edx; wrmsr
        mov $CR0, %eax; mov %eax, %cr0
        ljmp $8, $reset
write_gdt:
        mov $gdt_template, %esi; mov $gdt, %edi; mov $${SELECTORS_END}, %ecx; rep movsb; ret
        .macro descriptor slot, low, high
        movl $\\low, gdt + \\slot; movl $\\high, gdt + \\slot + 4
        movl $\\low, ldt + \\slot; movl $\\high, ldt + \\slot + 4
        .endm
        .set CR0, 0x80000031
        .set CR4, ${mode === "legacy" ? 0x10 : 0x20}
        .set EFER, ${long ? 0x100 : 0}
        .code${8 * size}

stubs:  .set vector, 0
        .rept 256
        .balign 16
        .if vector != 8 && (vector < 10 || vector > 14) && vector != 17
        push $0
        .endif
        push $vector; jmp record
        .set vector, vector + 1
        .endr

record: .irp register, ax, bx, cx, dx, si
        push ${r}\\register
        .endr
        .irp register, ds, es, fs, gs
        mov %\\register, %eax; push ${r}ax
        .endr
        mov $${dataSelector(3)}, %eax; mov %eax, %ds; mov %eax, %es; cld
        movb $0x93, gdt + 21            # a case may have spoilt the kernel's data segment
        sldt %eax; push ${r}ax; str %eax; push ${r}ax
        .irp register, cr0, cr2, cr4
        mov %\\register, ${r}ax; push ${r}ax
        .endr
        mov $0xc0000080, %ecx; rdmsr; push ${r}ax
        .irp index, 3, 2, 1, 0
        mov watched + 4 * \\index, %eax; push (${r}ax)
        .endr
        mov %ss, %eax; lar %eax, %eax; mov %esp, %esi
        ${long ? "" : "bt $22, %eax; jc 1f; movzwl %si, %esi; 1:"}
        mov $${FIELDS.length * size}, %ecx; mov $0xe9, %edx; rep outsb

reset:  mov $0x10, %eax
        .irp register, ds, es, fs, gs, ss
        mov %eax, %\\register
        .endr
        mov $${STACK}, %esp; push $2; popf
        mov $CR4, %eax; mov ${r}ax, %cr4; mov $CR0, %eax; mov ${r}ax, %cr0
        mov $0xc0000080, %ecx; mov $EFER, %eax; xor %edx, %edx; wrmsr
        orb $4, directory; mov $root, %eax; mov ${r}ax, %cr3
        call write_gdt
        mov $${TSS}, %eax; ltr %ax; mov $${LDT}, %eax; lldt %ax
        .irp index, 0, 1, 2, 3
        movl $gdt + ${FIRST + 4} + (\\index & 1) * 16 + (\\index / 2) * (ldt - gdt), watched + 4 * \\index
        .endr
        mov $${STACK - 0x1000}, %edi; mov $0x410, %ecx; xor %eax, %eax; rep stosl
        mov $ldt, %edi; mov $${TSS}, %ecx; rep stosb
        mov ${r}ax, %cr2
        .irp register, bx, cx, dx, si
        xor %e\\register, %e\\register
        .endr
        jmp *next

${cases.map(({ code }, index) => `case${index}: movl $case${index + 1}, next\n${code}\nint $${DONE}`).join("\n")}
case${cases.length}: xor %eax, %eax; out %al, $0xf4

        .balign 4096, 0
next:   .quad case0
watched: .skip 16
operand: .skip 32
gdtr:   .word ${SELECTORS_END - 1}; .long gdt
idtr:   .word 256 * ${2 * size} - 1; .long idt
        .macro system type, address, limit
        .word \\limit, (\\address - base) & 0xffff; .byte ((\\address - base) >> 16) + 0x10, \\type, 0, 0; .quad 0
        .endm
        .balign 16
gdt_template:
        .quad 0, ${[0, 1, 2, 3].map(flat).join(", ")}
        .org gdt_template + ${TSS}
        system 0x89, tss, 0x87
        system 0x82, ldt, ${TSS - 1}
gdt:    .skip ${SELECTORS_END}
ldt:    .skip ${TSS}
tss:    .long 0
        .irp ring, 0, 1, 2
        .long ${STACK - 0x400} - \\ring * 0x400, ${long ? 0 : "0x10 + 0x11 * \\ring"}
        .endr
        .org tss + 36
        .quad ${STACK - 0x1000}, ${STACK - 0xe00}
        .org tss + 102
        .word 104
bitmap: .skip 32
        .balign 16
idt:    .set vector, 0
        .rept 256
        .set offset, (stubs - base + 15) / 16 * 16 + 16 * vector
        .word offset & 0xffff, 8, 0xee00 + ${Number(long)}, 0x10 + (offset >> 16)
        ${long ? ".quad 0" : ""}
        .set vector, vector + 1
        .endr

        .balign 4096, 0
${long ? "root: .quad pointers + 7; .balign 4096, 0; pointers: .quad directory + 7" : mode === "pae" ? "root: .quad directory + 1, level2 + 1" : ""}
        .balign 4096, 0
${mode === "legacy" ? "root: directory: .long 0x87, 0, 0x87" : "directory: .quad 0x87, 0x200087, 0, 0, 0x87, 0x200087"}
        .irp name, level3, level2, level1
        .balign 4096, 0
\\name:  ${word} 0
        .endr
        .balign 4096, 0
end:
`;
  return assemble(source, { target: x86Target });
}
