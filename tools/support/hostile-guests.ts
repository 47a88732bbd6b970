// Guests that never end, and that each try to fill one of the emulator's tables or to keep the host from its turn.
import { join } from "node:path";

export interface HostileGuest {
  readonly name: string;
  readonly machine: "arm" | "x86" | "card" | "gpt";
  /** What follows the machine's start-up code. */
  readonly code: string;
}

const START = {
  arm: '.include "harness.inc"\nmain:',
  x86: '.include "harness.inc"\nmain:',
  gpt: '.include "gpt.inc"\nmain:',
  card: '.include "card.inc"\n_start:',
};

// prettier-ignore
export const HOSTILE_GUESTS: readonly HostileGuest[] = [
  { name: "self-referencing tables", machine: "x86", code: `
    movl $1, %ecx
    1: movq $pml4 + TABLE, pml4(, %rcx, 8); incl %ecx; cmpl $512, %ecx; jne 1b
    2: imulq $0x5851f42d, %rbx; incq %rbx; movq %rbx, %rax; sarq $16, %rax
       movabsq $0x8040201000, %rdx; orq %rdx, %rax; andq $-8, %rax; movq (%rax), %rdx
       xorq $PG_US, pml4 + 8; jmp 2b` },
  { name: "tables over all memory", machine: "x86", code: `
    1: imull $0x5851f42d, %ebx; incl %ebx; movl %ebx, %eax; shrl $9, %eax; andl $0x7ff000, %eax; orl $0x800003, %eax
       movl %ebx, %edx; shrl $5, %edx; andl $0x7ffff8, %edx; movq %rax, 0x800000(%rdx)
       andl $0xff8, %edx; orl $8, %edx; movq %rax, pml4(%rdx); jmp 1b` },
  { name: "one table in every slot", machine: "arm", code: `
    ldr r4, =L1_A; ldr r5, =L2_A + TABLE; mov r6, #0x800
    1: str r5, [r4, r6, lsl #2]; add r6, #1; cmp r6, #0x1000; bne 1b
    ldr r4, =L2_A; ldr r5, =FRAME_A + PAGE
    2: and r0, r6, #0xff; str r5, [r4, r0, lsl #2]; eor r5, r5, r0, lsl #12
       lsl r1, r6, #12; orr r1, #0x80000000; ldr r1, [r1]; add r6, #1; b 2b` },
  { name: "a table that holds itself", machine: "gpt", code: `
    mov r4, #ARENA; ldr r6, =arena_table
    1: ldr r5, [r4]; ldr r0, [r6, #4]; eor r0, #WRITE; str r0, [r6, #4]; b 1b
    arena; .rept SLOTS; entry TABLE, (arena_table+4*SLOTS), ALL; .endr; end_arena` },
  { name: "endless distinct findings", machine: "arm", code: `
    map L2_A, FRAME_A+PAGE; map L1_A+SLOT2, (FRAME_C+SECTION)&~0x10
    ldr r4, =L2_A; ldr r5, =FRAME_A + PAGE; ldr r6, =VA; mov r9, #0
    1: ubfx r8, r9, #0, #16; ldr r0, =VA2; add r8, r0, r8, lsl #4; adr r0, 2f; ldm r0, {r0-r3}; stm r8, {r0-r3}
       dsb; isb; blx r8; add r9, #1; b 1b
    2: eor r5, #0x1000; str r5, [r4]; ldr r7, [r6]; bx lr` },
  { name: "endless distinct faults", machine: "arm", code: `
    mov r4, #0x80000000; 1: ldr r0, [r4]; add r4, #4; orr r4, #0x80000000; b 1b` },
  { name: "endless distinct alarms", machine: "card", code: `
    li r4, A_SPARE; 1: ldr r0, [r4]; add r4, #4; b 1b` },
  { name: "endless new code", machine: "x86", code: `
    1: movl %ebx, %eax; andl $0x7ffff8, %eax; addl $0x800000, %eax
       movb $0x05, (%rax); movl %ebx, 1(%rax); movb $0xc3, 5(%rax); call *%rax; addl $8, %ebx; jmp 1b` },
  { name: "endless new hot code", machine: "x86", code: `
    1: movl %ebx, %edi; andl $0x7ff000, %edi; addl $0x800000, %edi; movl %edi, %edx
       movl $2f, %esi; movl $3f - 2f, %ecx; rep movsb; movl $100000, %ecx; call *%rdx; addl $4096, %ebx; jmp 1b
    2: .rept 8; addl frame1, %eax; .endr; decl %ecx; jnz 2b; ret; 3:` },
  { name: "code that rewrites itself", machine: "x86", code: `1: incl 2f + 1; 2: movl $0, %eax; jmp 1b` },
  { name: "a console flood", machine: "x86", code: `
    1: movl $frame1, %esi; movl $0x4000, %ecx; movl $0xe9, %edx; rep outsb; jmp 1b` },
  { name: "a semihosting flood", machine: "arm", code: `
    ldr r0, =IMAGE + 0x80000; ldr r1, =0x41414141; mov r2, #0x10000
    1: str r1, [r0], #4; subs r2, #1; bne 1b
    2: mov r0, #4; ldr r1, =IMAGE + 0x80000; svc 0x123456; b 2b` },
  { name: "a huge string instruction", machine: "x86", code: `
    xorl %ecx, %ecx
    1: movq $BIG1 + PTE_RW + PG_PS, pd(, %rcx, 8); movq $pd + TABLE, pdpt_b(, %rcx, 8); incl %ecx; cmpl $512, %ecx; jne 1b
    movq $pdpt_b + TABLE, pml4 + 8; movq %cr3, %rax; movq %rax, %cr3
    2: movabsq $1 << 39, %rdi; movq %rdi, %rcx; rep stosb; jmp 2b` },
  { name: "a storm of address spaces", machine: "x86", code: `
    enable_pcid
    1: imull $0x5851f42d, %ebx; incl %ebx; movl %ebx, %eax; shrl $8, %eax; andl $0x7ff000, %eax; addl $0x800000, %eax
       movq $pdpt + TABLE, (%rax); movl %ebx, %edx; andl $0xfff, %edx; orl %edx, %eax; btsq $NOFLUSH, %rax
       movq %rax, %cr3; jmp 1b` },
  { name: "a storm of switches", machine: "arm", code: `
    ldr r4, =L1_A
    1: add r5, #1; mcr p15, 0, r5, c13, c0, 1; ubfx r0, r5, #7, #2; add r0, r4, r0, lsl #14
       mcr p15, 0, r0, c2, c0, 0; lsl r0, r5, #4; orr r0, #5; mcr p15, 0, r0, c3, c0, 0; isb; b 1b` },
  { name: "a storm of exceptions", machine: "arm", code: `poke svc_slot, 1f; 1: add r4, #1; svc #0` },
  { name: "a storm of interrupts", machine: "x86", code: `
    set_gate 0x40, 2f; 1: int $0x40; 2: movl $stack_top, %esp; jmp 1b` },
];

/** Its whole source, and the options that run it. */
export function hostileProgram({ machine, code }: HostileGuest): { source: string; options: string[] } {
  const folder = join(import.meta.dirname, "../../programs", machine);
  const options = ["--machine", machine, "-I", folder, ...(machine === "card" ? ["--keep-going"] : [])];
  return { source: `${START[machine]} ${code}\n`, options };
}
