/** Kernels that use the x87 and SSE units as systems do. Each checks itself. */

/** Counts faults of this vector in %ebx, and goes on at %r15. */
const catching = (vector: number, errorCode = false): string => `
        set_gate ${vector}, caught; xorl %ebx, %ebx; jmp 9f
caught: incl %ebx; ${errorCode ? "addq $8, %rsp;" : ""} movq %r15, (%rsp); iretq
        .macro try instruction:vararg
        leaq 8f(%rip), %r15; \\instruction
8:
        .endm
9:`;

const cr0 = (bits: number): string => `movq %cr0, %rax; andq $~0x2e, %rax; orq $${bits}, %rax; movq %rax, %cr0`;
const cr4 = (bits: number): string => `movq %cr4, %rax; orq $${bits}, %rax; movq %rax, %cr4`;
const [MP, EM, TS, NE, OSFXSR, OSXMMEXCPT] = [2, 4, 8, 0x20, 0x200, 0x400];
const ENABLED = `${cr0(MP | NE)}; ${cr4(OSFXSR | OSXMMEXCPT)}; fninit`;
const DIVIDE_BY_ZERO = "movw $0x37b, spare; fldcw spare; fld1; fldz; fdivrp";
const UNMASKED_DIVISION = `
        movl $0x1d80, spare; ldmxcsr spare
        movl $0x3f800000, %eax; movd %eax, %xmm0; xorps %xmm1, %xmm1
        try divss %xmm1, %xmm0; check 1, %ebx
        movd %xmm0, %eax; check 0x3f800000; stmxcsr spare; check 0x1d84, spare; jmp pass`;

/** These run on QEMU too. */
export const FLOAT_GUESTS: readonly [string, string][] = [
  [
    "CR0.TS gives #NM at x87, MMX and SSE instructions, and at fwait only with CR0.MP",
    `${catching(7)} ${cr4(OSFXSR)}; ${cr0(TS)}
        try fld1; try fnstsw %ax; try fxsave spare; try paddb %mm0, %mm1; try movd %mm0, %eax; try pxor %xmm0, %xmm0
        try stmxcsr spare; check 7, %ebx
        fwait; sfence; movnti %eax, spare; check 7, %ebx
        ${cr0(TS | MP)}; try fwait; check 8, %ebx
        clts; fld1; pxor %xmm0, %xmm0; check 8, %ebx; jmp pass`,
  ],
  [
    "CR0.TS is heeded in a loop that has run without it",
    `${catching(7)} ${ENABLED}; movl $3000, %ecx
1:      try paddd %xmm0, %xmm1; try fnop; cmpl $2, %ecx; jne 2f; ${cr0(TS)}
2:      decl %ecx; jnz 1b; check 2, %ebx; jmp pass`,
  ],
  [
    "CR0.EM gives #NM at x87 instructions, but not at fwait",
    `${catching(7)} ${cr0(EM)}; try fld1; try fninit; fwait; check 2, %ebx; jmp pass`,
  ],
  [
    "CR0.EM gives #UD at MMX and SSE instructions",
    `${catching(6)} ${cr4(OSFXSR)}; ${cr0(EM)}; try paddb %mm0, %mm1; try addps %xmm0, %xmm1; check 2, %ebx; jmp pass`,
  ],
  [
    "without CR4.OSFXSR, XMM registers give #UD and MMX registers do not",
    `${catching(6)} ${cr0(MP)}; try addps %xmm0, %xmm1; try paddb %xmm0, %xmm1; check 2, %ebx
        paddb %mm0, %mm1; pavgb %mm0, %mm1; check 2, %ebx; jmp pass`,
  ],
  [
    "movaps and arithmetic need 16-byte alignment, and movups does not",
    `${catching(13, true)} ${ENABLED}
        try movaps spare + 8, %xmm0; try movdqa %xmm0, spare + 4; try paddd spare + 1, %xmm0; try fxsave spare + 8
        check 4, %ebx; movups spare + 1, %xmm0; addsd spare + 1, %xmm0; check 4, %ebx; jmp pass`,
  ],
  [
    "an unmasked x87 exception gives #MF at the next instruction that waits",
    `${catching(16)} ${ENABLED}; ${DIVIDE_BY_ZERO}
        fnstsw %ax; andl $0x80ff, %eax; check 0x8084; check 0, %ebx
        try fwait; check 1, %ebx; fnclex; fwait; check 1, %ebx; jmp pass`,
  ],
  [
    "fnsave and frstor carry the stack, and fnsave starts the unit afresh",
    `${ENABLED}; fldpi; fildl frame1; fnsave spare
        movzwl spare + 4, %eax; check 0x3000; movzwl spare + 8, %eax; check 0x0fff; check 0x2168c235, spare + 38
        fnstsw %ax; cwtl; check 0; frstor spare; fistpl spare; check V1, spare; jmp pass`,
  ],
];

/** By the manual alone. QEMU 7.2 has no #XM or #AC, lets `emms` pass CR0.TS, and aborts when it raises IRQ 13. */
export const STRICT_FLOAT_GUESTS: readonly [string, string][] = [
  ["an unmasked SSE exception gives #XM and changes only MXCSR", `${catching(19)} ${ENABLED}; ${UNMASKED_DIVISION}`],
  ["without CR4.OSXMMEXCPT it gives #UD", `${catching(6)} ${cr0(MP)}; ${cr4(OSFXSR)}; ${UNMASKED_DIVISION}`],
  [
    "an x87 exception leaves its opcode and pointers for the handler",
    `${ENABLED}; movw $0x37b, spare; fldcw spare; fld1
here:   fdivs spare + 64; fnstenv spare
        check here, spare + 12; check 0x00340000, spare + 16; check spare + 64, spare + 20
        fxsave64 spare; check here, spare + 8; check spare + 64, spare + 16; jmp pass`,
  ],
  [
    "with CR0.NE clear it is IRQ 13",
    `       set_gate 0x75, interrupted; ${cr0(MP)}; fninit; xorl %ebx, %ebx
        movb $0xfb, %al; outb %al, $0x21; movb $0xdf, %al; outb %al, $0xa1
        ${DIVIDE_BY_ZERO}; sti; nop; fwait; jmp 1f
1:      check 1, %ebx; jmp pass
interrupted: incl %ebx; outb %al, $0xf0; fnclex; movb $0x20, %al; outb %al, $0xa0; outb %al, $0x20; iretq`,
  ],
  ["CR0.TS gives #NM at emms", `${catching(7)} ${cr0(TS)}; try emms; check 1, %ebx; jmp pass`],
  [
    "after a write to port 0xf0 the unit goes on in spite of its exception",
    `${cr0(MP)}; fninit; ${DIVIDE_BY_ZERO}; outb %al, $0xf0; fld1; fistpl spare; check 1, spare; jmp pass`,
  ],
  [
    "without CR4.OSFXSR, fxsave leaves the XMM registers' place alone",
    `${cr0(MP)}; fxsave frame1; check V1, frame1 + 160
        ${cr4(OSFXSR)}; fxsave frame1; check 0, frame1 + 412; check V1, frame1 + 416; jmp pass`,
  ],
  [
    "ring 3 with EFLAGS.AC gets #AC for x87, MMX and scalar operands",
    `${catching(17, true)} ${ENABLED}; movq %cr0, %rax; btsq $18, %rax; movq %rax, %cr0; enter_user 1f
1:      pushfq; btsq $18, (%rsp); popfq; fld1; fld1
        try fldl spare + 4; try fsts spare + 2; try fstpt spare + 4; try fbld spare + 4; try fnstenv spare + 2
        try movq spare + 4, %mm0; try addss spare + 2, %xmm0; check 7, %ebx
        fldt spare + 8; movups spare + 1, %xmm0; check 7, %ebx; jmp pass`,
  ],
  [
    "a vector store that crosses into an absent page stores nothing",
    `${ENABLED}; movq $frame1 + PTE_RW, pt; expect_fault VA + 0x1000, 1f
        pcmpeqd %xmm0, %xmm0; movups %xmm0, VA + 0xff8; jmp fail
1:      check V1, frame1 + 0xff8; jmp pass`,
  ],
];
