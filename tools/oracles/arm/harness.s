@ Runs each case from its start state until it takes an exception, and records the state that it leaves. It then
@ writes all the records to the console. harness.ts defines the capitalised symbols and builds the page tables.
        .syntax unified

        .equ    BOTH_DOMAINS, 5
        .equ    CASE_DOMAIN, 1
        .equ    FULL_ACCESS, 0xf00000
        .equ    ENABLE, 0x40000000

@ Moves the banked registers through r0, with \each as ldm or stm. It ends in Abort mode.
        .macro  banks each
        cps     #0x1f
        \each   r0!, {sp, lr}
        .irp    mode, 0x11, 0x12, 0x13, 0x1b, 0x17
        cps     #\mode
        .ifc    \each, stm
        mrs     r1, spsr
        .endif
        .if     \mode == 0x11
        \each   r0!, {r1, r8-r12, sp, lr}
        .else
        \each   r0!, {r1, sp, lr}
        .endif
        .ifc    \each, ldm
        msr     spsr_fsxc, r1
        .endif
        .endr
        .endm

        .macro  enable_vfp
        mov     r1, #FULL_ACCESS
        mcr     p15, 0, r1, c1, c0, 2
        isb
        vmrs    r3, fpexc
        mov     r1, #ENABLE
        vmsr    fpexc, r1
        .endm

vectors:
        .irp    vector, 0, 4, 8, 12, 16, 20, 24, 28
        b       entry\vector
        .endr

        .global _start
_start: adr     r0, vectors
        mcr     p15, 0, r0, c12, c0, 0
        ldr     r0, =TABLE
        mcr     p15, 0, r0, c2, c0, 0
        mov     r0, #BOTH_DOMAINS
        mcr     p15, 0, r0, c3, c0, 0
        mcr     p15, 0, r0, c8, c7, 0
        dsb
        mrc     p15, 0, r0, c1, c0, 0
        orr     r0, r0, #1
        mcr     p15, 0, r0, c1, c0, 0
        isb
        enable_vfp

next:   ldr     r0, =PROGRESS
        ldm     r0, {r1, r2}                    @ cases done, and cases in all
        cmp     r1, r2
        beq     finish
        ldr     r0, =STARTS
        mov     r2, #RECORD_BYTES
        mla     r12, r1, r2, r0

        add     r0, r12, #4 * CODE_FIELD
        ldr     r1, =CODE_ALIAS
        .rept   CODE_BYTES / 32
        ldm     r0!, {r2-r9}
        stm     r1!, {r2-r9}
        .endr
        mov     r1, #0
        dsb
        mcr     p15, 0, r1, c7, c5, 0           @ ICIALLU
        mcr     p15, 0, r1, c5, c0, 0           @ DFSR
        mcr     p15, 0, r1, c6, c0, 0           @ DFAR
        mcr     p15, 0, r1, c5, c0, 1           @ IFSR
        mcr     p15, 0, r1, c6, c0, 2           @ IFAR

        add     r0, r12, #4 * 13
        banks   ldm
        vldm    r0!, {d0-d15}
        vldm    r0!, {d16-d31}
        ldm     r0, {r2-r6}
        vmsr    fpscr, r2
        vmsr    fpexc, r3
        mcr     p15, 0, r4, c13, c0, 2          @ TPIDRURW
        mcr     p15, 0, r5, c1, c0, 2           @ CPACR
        mrc     p15, 0, r1, c1, c0, 0
        bfi     r1, r6, #1, #1                  @ SCTLR.A
        mcr     p15, 0, r1, c1, c0, 0
        clrex
        ldm     r12, {r0-r12}
        mcr     p15, 0, r0, c13, c0, 4
        mov     r0, #CASE_DOMAIN                @ puts the records out of the case's reach
        mcr     p15, 0, r0, c3, c0, 0
        isb
        mrc     p15, 0, r0, c13, c0, 4
        movs    pc, lr

        .irp    vector, 0, 4, 8, 12, 16, 20, 24, 28
entry\vector:
        mcr     p15, 0, r0, c13, c0, 4
        mov     r0, #\vector
        b       record
        .endr

record: mcr     p15, 0, r0, c13, c0, 3
        mov     r0, #BOTH_DOMAINS
        mcr     p15, 0, r0, c3, c0, 0
        isb
        ldr     r0, =PROGRESS
        ldr     r0, [r0, #8]                    @ where this outcome goes
        stmib   r0, {r1-r12}
        mrc     p15, 0, r1, c13, c0, 4
        str     r1, [r0], #4 * 13
        banks   stm
        enable_vfp
        vstm    r0!, {d0-d15}
        vstm    r0!, {d16-d31}
        vmrs    r2, fpscr
        mrc     p15, 0, r4, c13, c0, 2
        mrc     p15, 0, r5, c13, c0, 3
        mrc     p15, 0, r6, c5, c0, 0
        mrc     p15, 0, r7, c6, c0, 0
        mrc     p15, 0, r8, c5, c0, 1
        mrc     p15, 0, r9, c6, c0, 2
        stm     r0!, {r2-r9}

@ Undoes the stores. It keeps a hash of them all in r11, and the last one's address and value in ip and lr.
        ldr     r1, =DATA
        ldr     r2, =PRISTINE
        mov     r11, #0
        mov     ip, #0
        mov     lr, #0
        ldr     sp, =DATA + WRITABLE_BYTES
scan:   ldm     r1!, {r3-r6}
        ldm     r2!, {r7-r10}
        cmp     r3, r7
        cmpeq   r4, r8
        cmpeq   r5, r9
        cmpeq   r6, r10
        bne     undo
1:      cmp     r1, sp
        bne     scan
        stm     r0, {r11, ip, lr}

        ldr     r0, =PROGRESS
        ldm     r0, {r1-r3}
        add     r1, r1, #1
        add     r3, r3, #RECORD_BYTES
        stm     r0, {r1-r3}
        b       next

undo:   ldr     r7, =0x01000193
        .irp    offset, -16, -12, -8, -4
        ldr     r3, [r1, #\offset]
        ldr     r4, [r2, #\offset]
        cmp     r3, r4
        strne   r4, [r1, #\offset]
        addne   ip, r1, #\offset
        movne   lr, r3
        mlane   r11, r11, r7, ip
        mlane   r11, r11, r7, lr
        .endr
        b       1b

finish: mov     r0, #1                          @ SYS_OPEN
        adr     r1, console
        svc     0x123456
        ldr     r1, =PROGRESS
        ldr     r2, =OUTCOMES
        ldr     r3, [r1, #8]
        sub     r3, r3, r2
        stmib   r1, {r0, r2, r3}
        add     r1, r1, #4
        mov     r0, #5                          @ SYS_WRITE
        svc     0x123456
        mov     r0, #0x18                       @ SYS_EXIT
        ldr     r1, =0x20026
        svc     0x123456

console:
        .word   name, 4, 3
name:   .asciz  ":tt"
