@ The generic timer and software-generated interrupts, through the GIC to the core.
        .include "harness.inc"
        .macro  until_taken
1:      b       1b
        .endm

main:   poke    GICD, 1
        poke    GICC+4, 0xf0
        poke    GICC, 1
        poke    GICD+0x100, 1<<27|1<<30
        holds   GICC+0xc, 1023

@ A masked interrupt ends a WFI, and is taken as soon as it is unmasked.
        is15    c14, c0, 0, 62500000
        set15   c14, c3, 0, 1000
        set15   c14, c3, 1, 1
        wfi
        is15    c14, c3, 1, 5
        mrc     p15, 0, r0, c14, c3, 0
        sub     r0, #1
        bits    r0, 0x80000000, 0x80000000
        try
        cpsie   i
unmasked:
        until_taken
        caught  IRQ
        is      r5, unmasked + 4
        bits    r3, 0x1df, 0x1d2
        holds   GICC+0xc, 27
        holds   GICC+0x14, 0
        holds   GICD+0x300, 1<<27

@ The line is a level: it is pending again after its end, until the timer is masked.
        poke    GICC+0x10, 27
        holds   GICC+0x18, 27
        set15   c14, c3, 1, 3
        holds   GICC+0x18, 1023
        is15    c14, c3, 1, 7

@ The physical timer, by its compare value. MSR unmasks too.
        mrrc    p15, 0, r8, r9, c14
        adds    r8, #0x10000
        adc     r9, #0
        mcrr    p15, 2, r8, r9, c14
        set15   c14, c2, 1, 1
        try
        msr     cpsr_c, #0x53
        until_taken
        caught  IRQ
        mrrc    p15, 0, r0, r1, c14
        subs    r0, r8
        sbc     r1, r9
        is      r1, 0
        holds   GICC+0xc, 30
        set15   c14, c2, 1, 0
        poke    GICC+0x10, 30

@ Only a higher priority preempts, and the priority mask holds the lowest back.
        poke    GICD+0x400, 0xf0408080
        poke    GICD+0xf00, 0x02000000
        holds   GICC+0xc, 0
        poke    GICD+0xf00, 0x02000001
        poke    GICD+0xf00, 0x02000003
        holds   GICC+0xc, 1023
        poke    GICD+0xf00, 0x02000002
        holds   GICC+0xc, 2
        holds   GICC+0x14, 0x40
        poke    GICC+0x10, 2
        poke    GICC+0x10, 0
        holds   GICC+0xc, 1
        poke    GICC+0x10, 1
        holds   GICC+0xc, 1023

@ Group 0 can be FIQs. An exception return unmasks as well.
        poke    GICC, 9
        poke    GICD+0xf00, 0x02000001
        msr     spsr_fsxc, #0x10
        adr     lr, returned
        try
        movs    pc, lr
returned:
        until_taken
        caught  FIQ
        is      r5, returned + 4
        is      r6, 0x10
        is      r3, 0x1d1

@ CNTKCTL opens each counter to User mode.
        set15   c14, c1, 0, 2
        cps     #0x10
        try
        mrrc    p15, 1, r0, r1, c14
        mrc     p15, 0, r0, c14, c0, 0
physical:
        mrrc    p15, 0, r0, r1, c14
        caught  UNDEFINED
        is      r5, physical + 4
        done
