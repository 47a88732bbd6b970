// Runs each case of instructions.ts on SP_EL0, from its own registers, until its first exception.
// The input is the number of cases, and then the cases. Each gives a record of eight doublewords.
        .include "report.inc"
        .equ    SCRATCH, 0x40400000     // 256 bytes
        .equ    STATE, 0x40410000       // the cursors, and above them the registers
        .equ    CASE_BYTES, 320

        .macro  pairs operation, base
        .irp    pair, "0, 1", "2, 3", "4, 5", "6, 7", "8, 9", "10, 11", "12, 13", "14, 15", "16, 17", "18, 19", "20, 21", "22, 23", "24, 25", "26, 27", "28, 29"
        pair    \operation, \base, \pair
        .endr
        .endm
        .macro  pair operation, base, first, second
        \operation x\first, x\second, [\base, #8 * \first]
        .endm
        .macro  vectors operation
        \operation {v0.2d-v3.2d}, [x0], #64
        \operation {v4.2d-v7.2d}, [x0], #64
        \operation {v8.2d-v11.2d}, [x0], #64
        \operation {v12.2d-v15.2d}, [x0], #64
        \operation {v16.2d-v19.2d}, [x0], #64
        \operation {v20.2d-v23.2d}, [x0], #64
        \operation {v24.2d-v27.2d}, [x0], #64
        \operation {v28.2d-v31.2d}, [x0], #64
        .endm

        .balign 0x800
table:  pairs   stp, sp
        mrs     x0, sp_el0
        stp     x30, x0, [sp, #240]
        add     x0, sp, #256
        vectors st1
        ldp     x19, x20, [sp, #-32]    // the case, and its record
        mov     x0, sp
        mov     x1, #256
        bl      hash
        mov     x1, #512
        bl      hash
        ldr     x0, =SCRATCH
        mov     x1, #256
        bl      hash
        mrs     x0, spsr_el1
        mrs     x1, fpsr
        orr     x0, x0, x1, lsl #32
        mrs     x1, esr_el1
        mrs     x2, elr_el1
        orr     x1, x2, x1, lsl #32
        stp     x0, x1, [x20], #16
        ldr     x0, [x19, #288]         // the registers that the first instruction's low bits name, to show
        ldr     w0, [x0]
        and     x0, x0, #31
        ldr     x1, [sp, x0, lsl #3]
        add     x0, sp, x0, lsl #4
        ldp     x2, x3, [x0, #256]
        stp     x1, x2, [x20], #16
        str     x3, [x20], #8
        add     x19, x19, #CASE_BYTES
        b       next

hash:   mov     x2, #0
        ldr     x4, =0x9e3779b97f4a7c15
1:      ldr     x3, [x0], #8
        eor     x2, x3, x2, ror #29
        mul     x2, x2, x4
        subs    x1, x1, #8
        b.ne    1b
        str     x2, [x20], #8
        ret

        .global _start
_start: adr     x0, table
        msr     vbar_el1, x0
        mov     x0, #3 << 20
        msr     cpacr_el1, x0
        ldr     x0, =0x30d00800         // no check of SP's alignment, which QEMU lacks
        msr     sctlr_el1, x0
        isb
        ldr     x0, =STATE
        add     sp, x0, #32
        ldr     x19, =INPUT
        ldr     x0, [x19], #16
        str     x0, [sp, #-16]
        ldr     x20, =RESULTS

next:   ldr     x1, [sp, #-16]
        subs    x1, x1, #1
        mov     x0, x20
        b.mi    report
        str     x1, [sp, #-16]
        stp     x19, x20, [sp, #-32]
        ldr     x0, [x19, #296]         // the data for the vectors and the memory
        vectors ld1
        ldr     x1, =SCRATCH
        mov     x2, #16
1:      ldp     x3, x4, [x0], #16
        stp     x3, x4, [x1], #16
        subs    x2, x2, #1
        b.ne    1b
        ldp     x0, x1, [x19, #248]
        msr     sp_el0, x0
        msr     spsr_el1, x1
        ldp     x0, x1, [x19, #264]
        msr     fpcr, x0
        msr     fpsr, x1
        ldr     x0, [x19, #288]
        msr     elr_el1, x0
        mov     x30, x19
        pairs   ldp, x30
        ldr     x30, [x30, #240]
        eret
