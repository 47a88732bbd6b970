@ Makes accesses under one set of translation registers after another, and prints how each ended.
@ A world is TTBCR, TTBR0, TTBR1, DACR, SCTLR's bits, and then ACCESSES pairs of an address and a kind.
@ An outcome is the vector taken, a value or fault status, and the fault address or the PAR's upper word.
        .syntax unified
        .arm
vectors:
        b       .
        b       .
        b       returned
        b       prefetch_abort
        b       data_abort

        .global _start
_start: adr     r0, vectors
        mcr     p15, 0, r0, c12, c0, 0
        ldr     r0, =FRAMES             @ each frame holds its address, and code that gives its number
        ldr     r1, =0xe3000000         @ movw r0, #0
        ldr     r2, =0xef000000         @ svc #0
        mov     r3, #0
1:      bfi     r1, r3, #0, #12
        lsr     r4, r3, #12
        bfi     r1, r4, #16, #4
        stmia   r0, {r0, r1, r2}
        add     r0, r0, #4096
        add     r3, r3, #1
        cmp     r3, #FRAME_COUNT
        blo     1b
        ldr     r4, =WORLDS
        ldr     r5, =OUTCOMES
        ldr     r6, [r4], #4
        mrc     p15, 0, r8, c1, c0, 0

world:  ldmia   r4!, {r0, r1, r2, r3, r7}
        mov     r9, #0
        mcr     p15, 0, r0, c2, c0, 2
        mcrr    p15, 0, r1, r9, c2
        mcrr    p15, 1, r2, r9, c2
        mcr     p15, 0, r3, c3, c0, 0
        isb
        mcr     p15, 0, r0, c8, c7, 0
        dsb
        orr     r7, r7, r8
        mcr     p15, 0, r7, c1, c0, 0
        isb
        mov     r7, #ACCESSES

access: ldmia   r4!, {r2, r3}
        mov     r0, #0
        mov     r1, #0
        add     pc, pc, r3, lsl #3
        nop
        ldr     r0, [r2]
        svc     #0
        ldrt    r0, [r2]
        svc     #0
        str     r5, [r2, #12]
        svc     #0
        b       user_store
        nop
        add     pc, r2, #4
        nop
        b       user_fetch
        nop
        .irp    operation, 0, 1, 2, 3
        mcr     p15, 0, r2, c7, c8, \operation
        b       translated
        .endr
user_store:
        add     r2, r2, #12
        strt    r5, [r2]
        svc     #0
user_fetch:
        msr     spsr_cxsf, #0xd0
        add     lr, r2, #4
        movs    pc, lr
translated:
        isb
        mrrc    p15, 0, r0, r1, c7
        svc     #0

returned:
        mov     r2, #0
        b       record
prefetch_abort:
        mrc     p15, 0, r0, c5, c0, 1
        mrc     p15, 0, r1, c6, c0, 2
        mov     r2, #12
        b       record
data_abort:
        mrc     p15, 0, r0, c5, c0, 0
        mrc     p15, 0, r1, c6, c0, 0
        mov     r2, #16
record: str     r2, [r5], #4
        stmia   r5!, {r0, r1}
        subs    r7, r7, #1
        bne     access
        mcr     p15, 0, r8, c1, c0, 0
        isb
        subs    r6, r6, #1
        bne     world

        ldr     r0, =FRAMES             @ where the stores went
        mov     r3, #FRAME_COUNT
1:      ldr     r1, [r0, #12]
        str     r1, [r5], #4
        add     r0, r0, #4096
        subs    r3, r3, #1
        bne     1b
        ldr     r0, =OUTCOMES
        mov     r1, #0x09000000
1:      ldrb    r2, [r0], #1
        str     r2, [r1]
        cmp     r0, r5
        blo     1b
        mov     r0, #0x18
        ldr     r1, =0x20026
        svc     0x123456
