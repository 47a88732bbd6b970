@ The OS calls A, which calls B (Thumb), which calls C. Each knows which package it is, and they
@ return by bx lr, by a pop into pc and by mov pc, lr.
@ expect: clean
        .include "card.inc"
        boot    os_main

        .package OS
os_main:
        .port   SL
        call    a_service
        get_package r0
        check   r0, OS
        check   r4, APP_A
        check   r5, APP_B
        check   r6, APP_C
        pass

        stack   APP_A, a_stack
a_service:
        .port   OS
        li      sp, a_stack
        push    {r7, lr}
        call    b_service+1
        get_package r4
        pop     {r7, pc}

        .package APP_B
        .thumb
b_service:
        .port   APP_A
        mov     r7, lr
        call    c_service
        get_package r5
        mov     lr, r7
        bx      lr

        .package APP_C
        .arm
c_service:
        .port   APP_B
        get_package r6
        mov     pc, lr
