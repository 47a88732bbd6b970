@ The start state of these routines, which follow the case studies of R. Kolanski, "Verification of Programs in
@ Virtual Memory Using Separation Logic". One section at K holds the code, the data and the tables. V is not mapped,
@ and its neighbour N must stay as it is. The routines use no stack.
@ options: -Ttext=0xf0010000@0x40010000
@ given: space kernel at RAM+0x4000 bare
@ given: phys RAM+0x7c00 u32 RAM+0x402
@ given: phys PDE u32 RAM+0x8001
@ given: phys RAM+0x8080 u32 RAM+0x300032

        .syntax unified
        .equ    RAM, 0x40000000
        .equ    K, 0xf0000000           @ maps RAM
        .equ    V, 0x410000
        .equ    N, 0x420000
        .equ    PDE, RAM + 0x4010       @ of V and N
        .equ    PTE, RAM + 0x8040       @ of V
        .equ    WINDOW, K + 0x8040      @ where the kernel sees PTE
        .equ    FRAME, RAM + 0x200000
        .equ    SMALL, 0x32             @ a small page, read-write for all
        .equ    LARGE, 0x31

        .macro  flush_all
        dsb
        mcr     p15, 0, r0, c8, c7, 0   @ TLBIALL
        dsb
        isb
        .endm
