@ The OS maps one physical page into A as WW and into B with the default W-, so B's private
@ data is not private. Fixed: both are WW, and a word written by A reaches B.
@ expect: kind=card-policy severity=error rule=ear-consistency
        .include "card.inc"
        boot    os_main

        .package OS
os_main:
        .port   SL
        ear     A_SPARE, EAR_WW
.ifdef FIXED
        ear     B_SPARE, EAR_WW
.endif
        map     A_SPARE, FREE
        select  B_SPARE
        li      r4, FREE
victim: set_map r4
        call    a_send
        call    b_receive
        check   r0, 42
        pass

        .package APP_A
a_send: .port   OS
        li      r1, A_SPARE
        mov     r2, #42
        str     r2, [r1, #8]
        bx      lr

        .package APP_B
b_receive:
        .port   OS
        li      r1, B_SPARE
        ldr     r0, [r1, #8]
        bx      lr
