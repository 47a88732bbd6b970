@ An application calls a routine that lies in its own writable data. The call stays within the
@ package and is allowed; the fetch is not. Fixed: the OS first marks that section X-.
@ expect: kind=alarm severity=error trap=MPBF
        .include "card.inc"
        boot    os_main

        .package OS
os_main:
        .port   SL
.ifdef FIXED
        ear     victim, EAR_X
.endif
        call    a_main
        fail

        .package APP_A
a_main: .port   OS
        mov     r0, #0
        call    victim
        check   r0, 42
        pass

        .package APP_A, W-
victim: mov     r0, #42
        bx      lr
