@ A guest checks itself with `is`, and ends with `done`, which writes the checks to the console as raw words.
@ Every exception resumes at r7, in Supervisor mode with all masked, and leaves r3 = the handler's CPSR, r4 = the
@ vector's offset, r5 = its LR and r6 = its SPSR. The macros use r11 and r12, and keep the flags.
        .syntax unified
        .fpu    vfpv4
        .equ    LOG, 0x47000000
        .equ    UNDEFINED, 0x04
        .equ    SVC, 0x08
        .equ    PREFETCH_ABORT, 0x0c
        .equ    DATA_ABORT, 0x10
        .equ    IRQ, 0x18
        .equ    FIQ, 0x1c
        .equ    GICD, 0x08000000
        .equ    GICC, 0x08010000
        .equ    UART, 0x09000000

        .macro  load register, value
        movw    \register, #:lower16:(\value)
        movt    \register, #:upper16:(\value)
        .endm

        .macro  is register, value
        str     \register, [r11], #4
        load    r12, \value
        str     r12, [r11], #4
        mov     r12, pc
        str     r12, [r11], #4
        .endm

        .macro  bits register, mask, value
        load    r12, \mask
        and     r12, \register
        is      r12, \value
        .endm

        .macro  poke address, value
        load    r0, \address
        load    r1, \value
        str     r1, [r0]
        .endm

        .macro  holds address, value
        load    r0, \address
        ldr     r0, [r0]
        is      r0, \value
        .endm

        .macro  set15 crn, crm, opc2, value
        load    r0, \value
        mcr     p15, 0, r0, \crn, \crm, \opc2
        isb
        .endm

        .macro  is15 crn, crm, opc2, value
        mrc     p15, 0, r0, \crn, \crm, \opc2
        is      r0, \value
        .endm

@ What lies between `try` and `caught` must take that exception, or none if it is 0.
        .macro  try
        adr     r7, 9f
        mov     r4, #0
        .endm
        .macro  caught vector
9:      is      r4, \vector
        .endm

        .macro  semihost operation, parameter
        mov     r0, #\operation
        load    r1, \parameter
        svc     0x123456
        .endm

        .macro  done
        b       report
        .endm

        .text
        .arm
vectors:
        .irp    offset, 0, 4, 8, 12, 16, 20, 24, 28
        b       on_\offset
        .endr
        .irp    offset, 0, 4, 8, 12, 16, 20, 24, 28
on_\offset:
        mov     r4, #\offset
        b       record
        .endr
record: mrs     r3, cpsr
        mov     r5, lr
        mrs     r6, spsr
        setend  le
        cpsid   aif, #0x13
        bx      r7

report: semihost 0x01, open_block
        load    r1, write_block
        load    r2, LOG
        sub     r3, r11, r2
        stm     r1, {r0, r2, r3}
        semihost 0x05, write_block
        semihost 0x18, 0x20026

        .data
open_block:     .word   console, 4, 3
write_block:    .word   0, 0, 0
console:        .asciz  ":tt"
        .balign 8

        .text
        .global _start
_start: load    r11, LOG
        load    r12, vectors
        mcr     p15, 0, r12, c12, c0, 0
        isb
        load    r7, unexpected
        b       main
unexpected:
        is      r4, 0
        done
