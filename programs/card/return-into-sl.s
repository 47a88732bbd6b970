@ SL calls PSL as if it were a subroutine, but no other package may return into SL.
@ Fixed: PSL goes back by calling a PORT of SL.
@ expect: kind=alarm severity=error trap=RLCP
        .include "card.inc"
        .package SL
_start: call    psl_init
        fail
resume: .port   PSL
        get_package r5
        check   r5, SL
        check   r4, PSL
        pass

        .package PSL
psl_init:
        .port   SL
        get_package r4
.ifdef FIXED
        call    resume
        fail
.else
victim: bx      lr
.endif
