@ Application A calls the first instruction of B's service instead of the PORT in front of it.
@ Fixed: it calls the PORT.
@ expect: kind=alarm severity=error trap=PRIV
        .include "card.inc"
        boot    a_main

        .package APP_A
a_main: .port   SL
        mov     r0, #21
.ifdef FIXED
        li      r4, double
.else
        li      r4, double+PORT_SIZE
.endif
victim: blx     r4
        check   r0, 42
        pass

        .package APP_B
double: .port   APP_A
        add     r0, r0, r0
        bx      lr
