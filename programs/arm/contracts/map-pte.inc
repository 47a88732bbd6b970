@ After seL4's performPageInvocationMapPTE.
        .include "fixture.inc"
        .equ    SLOT, K + 0x20100

@ Stores a capability in the first half of the slot at r0, and the descriptor r2 in r3 words from r1 on.
map_pte:
        ldr     r4, =0x55667788
        ldr     r5, =0x11223344
.ifdef WHOLE_SLOT
        stmia   r0, {r4-r7}
.else
        strd    r4, r5, [r0]
.endif
.ifdef EXTRA_ROUNDS
        add     r3, r3, #EXTRA_ROUNDS
.endif
1:      str     r2, [r1], #4
.ifdef COUNTS_UP
        add     r2, r2, #0x1000
.endif
        subs    r3, r3, #1
        bne     1b
        flush_all
        mov     r0, #0
        bx      lr
