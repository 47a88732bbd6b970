@ SL gives an application a page in which one 16-byte block is still marked "security layer only".
@ The block before it works. Fixed: SL clears the mark.
@ expect: kind=alarm severity=error trap=MPSF
        .include "card.inc"
        .package SL
_start: pasl    FREE+16, 1
.ifdef FIXED
        pasl    FREE+16, 0
.endif
        map     A_SPARE, FREE
        call    a_main
        fail

        .package APP_A
a_main: .port   SL
        li      r4, A_SPARE
        mov     r5, #77
        str     r5, [r4, #12]
victim: str     r5, [r4, #16]
        ldr     r6, [r4, #16]
        check   r6, 77
        pass
