@ Application A reads a word of application B, whose EAR is W-.
@ Fixed: the OS first opens that section for reading with WR.
@ expect: kind=alarm severity=error trap=MPA
        .include "card.inc"
        boot    os_main

        .package OS
os_main:
        .port   SL
.ifdef FIXED
        ear     balance, EAR_WR
.endif
        call    a_main
        fail

        .package APP_A
a_main: .port   OS
        li      r4, balance
victim: ldr     r5, [r4]
        check   r5, 1200
        pass

        .package APP_B, W-
balance:
        .word   1200
