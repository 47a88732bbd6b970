@ PSCI and semihosting.
        .include "harness.inc"
        .macro  psci function, argument, result
        load    r0, 0x84000000+\function
        load    r1, \argument
        mov     r2, #0
        hvc     #0
        is      r0, \result
        .endm

main:   psci    0, 0, 0x10001
        psci    1, 1<<24, -2
        psci    3, 0, -4
        psci    3, 1, -2
        psci    4, 0, 0
        psci    4, 1, -2
        psci    5, 0, -1
        psci    6, 0, 2
        psci    10, 0x84000008, 0
        psci    10, 0x84000005, -1
        psci    0x1f, 0, -1
        cps     #0x10
        try
        hvc     #0
        caught  UNDEFINED

        semihost 0x01, open_features
        load    r1, transfer
        str     r0, [r1]
        semihost 0x0c, transfer
        is      r0, 5
        semihost 0x06, transfer
        is      r0, 3
        holds   buffer, 0x42464853
        holds   buffer+4, 3
        semihost 0x06, transfer
        is      r0, 8
        semihost 0x02, transfer
        is      r0, 0

        semihost 0x01, open_missing
        is      r0, -1
        semihost 0x13, 0
        is      r0, 2
        semihost 0x08, negative
        is      r0, 1
        semihost 0x31, 0
        is      r0, 1000000000

@ ARMv8's HLT is a semihosting call too.
        mov     r0, #0x31
        .inst   0xe10f0070
        is      r0, 1000000000
        done

        .data
open_features:  .word   features, 0, 21
open_missing:   .word   missing, 0, 13
transfer:       .word   0, buffer, 8
buffer:         .word   0, 0
negative:       .word   -1
features:       .asciz  ":semihosting-features"
missing:        .asciz  "/no/such/file"
