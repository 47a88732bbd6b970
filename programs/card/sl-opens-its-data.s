@ SL write-protects its key with RR, which also lets every other package read it.
@ Fixed: it uses R-.
@ expect: kind=card-policy severity=error rule=sl-ear
        .include "card.inc"
        .package SL
_start: li      r4, key
        set_address r4
.ifdef FIXED
        mov     r5, #EAR_R
.else
        mov     r5, #EAR_RR
.endif
victim: set_ear r5
        ldr     r6, [r4]
        check   r6, 0x5EC2E7
        pass

        .package SL, W-
key:    .word   0x5EC2E7
