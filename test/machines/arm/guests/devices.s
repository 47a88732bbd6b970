@ The UART's registers, the real-time clock, flash and the empty buses.
        .include "harness.inc"
        .equ    RTC, 0x09010000
        .equ    BANK, 0x04000000

main:   holds   UART+0x18, 0x90
        holds   UART+0x30, 0x300
        holds   UART+0x34, 0x12
        holds   UART+0xfe0, 0x11
        holds   UART+0xffc, 0xb1

@ Sending raises the transmit interrupt, which is number 33 once it is enabled.
        poke    UART, '.'
        holds   UART+0x3c, 0x20
        holds   UART+0x40, 0
        poke    GICD+0x104, 6
        poke    UART+0x38, 0x20
        holds   GICD+0x204, 2
        poke    UART+0x44, 0x20
        holds   GICD+0x204, 0

        holds   RTC+0xfe0, 0x31
        holds   RTC+0x0c, 1
        poke    RTC+0x08, 1000
        poke    RTC+0x04, 1001
        poke    RTC+0x1c, 1
        poke    RTC+0x10, 1
        poke    GICD, 1
        poke    GICC+4, 0xf0
        poke    GICC, 1
        wfi
        holds   RTC, 1001
        holds   RTC+0x18, 1
        holds   GICC+0xc, 34
        poke    RTC+0x1c, 1
        holds   RTC+0x14, 0

@ Flash: query, identify, erase, program a word, program a buffer.
        poke    BANK+4*0x55, 0x00980098
        holds   BANK+4*0x10, 0x00510051
        holds   BANK+4*0x13, 0x00010001
        holds   BANK+4*0x27, 0x00190019
        holds   BANK+4*0x2a, 0x000b000b
        holds   BANK+4*0x2d, 0x00ff00ff
        holds   BANK+4*0x30, 0x00020002
        poke    BANK, 0x00ff00ff
        poke    BANK, 0x00900090
        holds   BANK, 0x00890089
        holds   BANK+4, 0x00180018
        poke    BANK, 0x00ff00ff
        poke    BANK+0x40000, 0x00200020
        poke    BANK+0x40000, 0x00d000d0
        holds   BANK, 0x00800080
        poke    BANK+0x40000, 0x00400040
        poke    BANK+0x40000, 0x12345678
        poke    BANK+0x41000, 0x00e800e8
        poke    BANK+0x41000, 0x00010001
        poke    BANK+0x41000, 0xaaaa5555
        poke    BANK+0x41004, 0xe12fff1e
        poke    BANK+0x41000, 0x00d000d0
        poke    BANK, 0x00ff00ff
        holds   BANK+0x3fffc, 0
        holds   BANK+0x40000, 0x12345678
        holds   BANK+0x41000, 0xaaaa5555
        holds   BANK+0x7fffc, 0xffffffff
        holds   BANK+0x80000, 0
        load    r0, BANK+0x41004
        try
        blx     r0
        caught  0

@ Every virtio transport is there, and holds no device.
        holds   0x0a000000, 0x74726976
        holds   0x0a003e04, 1
        holds   0x0a003e08, 0
        done
