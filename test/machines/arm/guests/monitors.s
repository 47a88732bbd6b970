@ The performance monitors.
        .include "harness.inc"
main:   is15    c9, c12, 0, 0x410f3000
        set15   c9, c12, 1, -1
        is15    c9, c12, 2, 0x8000003f
        set15   c9, c12, 2, 0x3c
        is15    c9, c12, 1, 0x80000003

@ Nothing counts before PMCR.E, and counter 1 then counts software increments alone.
        set15   c9, c12, 5, 1
        set15   c9, c13, 2, -2
        set15   c9, c12, 4, 2
        is15    c9, c13, 0, 0
        set15   c9, c12, 0, 1
        set15   c9, c12, 4, 2
        is15    c9, c13, 2, -1
        is15    c9, c12, 3, 0
        set15   c9, c12, 4, 2
        is15    c9, c13, 2, 0
        is15    c9, c12, 3, 2
        set15   c9, c12, 3, 2

@ The cycle counter's overflow is interrupt 23.
        poke    GICD, 1
        poke    GICC+4, 0xf0
        poke    GICC, 1
        poke    GICD+0x100, 1<<23
        set15   c9, c14, 1, 1<<31
        set15   c9, c13, 0, -20000000
        wfi
        is15    c9, c12, 3, 1<<31
        holds   GICC+0xc, 23
        set15   c9, c12, 0, 6
        is15    c9, c12, 0, 0x410f3000

        cps     #0x10
        try
        mrc     p15, 0, r0, c9, c13, 0
        caught  UNDEFINED
        set15   c9, c14, 0, 1
        cps     #0x10
        try
        mrc     p15, 0, r0, c9, c13, 0
        svc     #0
        caught  SVC
        done
