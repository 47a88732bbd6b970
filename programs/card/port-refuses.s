@ Application A calls a PORT that admits only the OS and C. The callee does not run, the status
@ register says so, and A goes on to exit 0. Fixed: the PORT admits A too.
@ expect: kind=alarm severity=warning trap=refused
        .include "card.inc"
        boot    a_main

        .package APP_A
a_main: .port   SL
        mov     r5, #0
        li      r4, service
victim: blx     r4
        get_status r6
        and     r6, r6, #1
.ifdef FIXED
        check   r5, 42
        check   r6, 0
.else
        check   r5, 0
        check   r6, 1
.endif
        pass

        .package APP_B
.ifdef FIXED
service:
        .port   OS, APP_C, APP_A
.else
service:
        .port   OS, APP_C
.endif
        mov     r5, #42
        bx      lr
