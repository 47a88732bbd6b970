@ The image holds a PORT of SL that admits the OS. The finding comes when the image is loaded,
@ at the PORT's address, although only PSL ever calls it. Fixed: it admits SL and PSL.
@ expect: kind=card-policy severity=error rule=sl-port
        .include "card.inc"
        boot    psl_main

        .package PSL
psl_main:
        .port   SL
        call    victim
        check   r0, SL
        pass

        .package SL
.ifdef FIXED
victim: .port   PSL, SL
.else
victim: .port   PSL, OS
.endif
        get_package r0
        bx      lr
