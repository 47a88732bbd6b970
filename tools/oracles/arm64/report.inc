// Writes the memory from RESULTS up to x0 to the console, and exits.
        .equ    INPUT, 0x41000000
        .equ    RESULTS, 0x40600000
report: adr     x19, block
        ldr     x20, =RESULTS
        sub     x21, x0, x20
        mov     x0, #1                  // SYS_OPEN
        mov     x1, x19
        hlt     #0xf000
        mov     x22, x0
1:      stp     x22, x20, [x19]
        str     x21, [x19, #16]
        mov     x0, #5                  // SYS_WRITE gives how much is left
        mov     x1, x19
        hlt     #0xf000
        add     x20, x20, x21
        sub     x20, x20, x0
        mov     x21, x0
        cbnz    x0, 1b
        mov     x0, #0x18               // SYS_EXIT
        add     x1, x19, #24
        hlt     #0xf000
        .ltorg
        .balign 4096
block:  .quad   console, 4, 3, 0x20026, 0
console: .asciz ":tt"
        .balign 4096
