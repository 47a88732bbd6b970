@ An application tries to make its own constants writable. Only a privileged package may change
@ an EAR, whoever owns the memory. Fixed: it asks the OS.
@ expect: kind=alarm severity=error trap=MCR
        .include "card.inc"
        boot    a_main

        .package APP_A
a_main: .port   SL
        li      r4, limit
        mov     r5, #EAR_W
.ifdef FIXED
        call    os_set_ear
.else
        set_address r4
victim: set_ear r5
.endif
        mov     r6, #500
        str     r6, [r4]
        ldr     r7, [r4]
        check   r7, 500
        pass

        .package APP_A, R-
limit:  .word   100

        .package OS
os_set_ear:
        .port   APP_A
        set_address r4
        set_ear r5
        bx      lr
