@ The link value, saved status and new status of each synchronous exception, from both instruction sets.
        .include "harness.inc"
main:   mrs     r0, cpsr
        is      r0, 0x400001d3

        msr     cpsr_fsxc, #0x1f
        try
arm_udf: udf    #0
        caught  UNDEFINED
        is      r5, arm_udf + 4
        is      r6, 0x1f
        is      r3, 0x9b

        msr     cpsr_fsxc, #0x10
        try
arm_svc: svc    #0x123456               @ not semihosting, in User mode
        caught  SVC
        is      r5, arm_svc + 4
        is      r6, 0x10
        is      r3, 0x93

        msr     cpsr_fsxc, #0x1f
        try
arm_bkpt: bkpt  #1
        caught  PREFETCH_ABORT
        is      r5, arm_bkpt + 4
        is      r3, 0x197
        is15    c5, c0, 1, 0x002

@ An abort changes no register, and DFSR tells a store from a load.
        load    r2, 0x41000002
        try
arm_stm: stmia  r2!, {r0, r1}
        caught  DATA_ABORT
        is      r5, arm_stm + 8
        is      r2, 0x41000002
        is15    c5, c0, 0, 0x801
        is15    c6, c0, 0, 0x41000002

@ Nothing answers after the end of RAM.
        load    r2, 0x48000000
        try
        ldr     r0, [r2]
        caught  DATA_ABORT
        is15    c5, c0, 0, 0x008
        is15    c6, c0, 0, 0x48000000
        try
        bx      r2
        caught  PREFETCH_ABORT
        is      r5, 0x48000004
        is15    c5, c0, 1, 0x008
        is15    c6, c0, 2, 0x48000000

@ SCTLR.A acts at once, and also in a handler's mode.
        load    r2, 0x41000001
        try
        ldr     r0, [r2]
        caught  0
        set15   c1, c0, 0, 0x00c5007a
        .rept   2
        try
        ldrh    r0, [r2]
        caught  DATA_ABORT
        .endr
        set15   c1, c0, 0, 0x00c50078

@ In an IT block, SVC saves the next instruction's state, and a fault its own.
        try
        blx     thumb_svc
        caught  SVC
        is      r5, after_svc
        bits    r6, 0x0600fc20, 0x00001820
        try
        blx     thumb_udf
        caught  UNDEFINED
        is      r5, wide_udf + 2
        bits    r6, 0x0600fc20, 0x00000c20

@ A return restores that state, so the `else` is skipped.
        load    r0, 0x400019f3
        msr     spsr_fsxc, r0
        load    lr, after_svc
        mov     r2, #7
        try
        movs    pc, lr
        caught  0
        is      r2, 7

@ SCTLR.EE and SCTLR.TE choose the handler's state.
        set15   c1, c0, 0, 0x02c50078
        try
        svc     #0
        caught  SVC
        bits    r3, 0x220, 0x200
        set15   c12, c0, 0, thumb_vectors
        set15   c1, c0, 0, 0x40c50078
        try
        svc     #0
        caught  0x55
        set15   c12, c0, 0, vectors
        set15   c1, c0, 0, 0x00c50078

@ There is no Monitor or Hyp mode to change to or call.
        cps     #0x16
        msr     cpsr_c, #0xda
        mrs     r0, cpsr
        bits    r0, 0x1f, 0x13
        try
        smc     #0
        caught  UNDEFINED

@ Each mode has its own SP, and FIQ mode its own r8.
        mov     r8, #1
        .irp    mode, 0x11, 0x12, 0x13, 0x17, 0x1b, 0x1f
        cps     #\mode
        mov     sp, #\mode
        .endr
        cps     #0x11
        mov     r8, #2
        .irp    mode, 0x11, 0x12, 0x17, 0x1b, 0x1f, 0x13
        cps     #\mode
        mov     r0, sp
        mov     r1, r8
        cps     #0x13
        is      r0, \mode
        is      r1, 1 - (\mode == 0x11)
        .endr
        done

        .thumb
        .balign 4
        .thumb_func
thumb_svc:
        cmp     r0, r0
        ite     eq
        svceq   #1
after_svc:
        movne   r2, #0
        bx      r7

        .thumb_func
thumb_udf:
        cmp     r0, r0
        ite     eq
wide_udf:
        mrceq   p3, 0, r0, c0, c0, 0
        movne   r2, #0

        .balign 32
thumb_vectors:
        .space  8
        movs    r4, #0x55
        bx      r7
