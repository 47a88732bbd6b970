@ An OS loads two applications from its own memory into packages 16 and 17, and runs them in turn.
@ Both keep a count at the same offset, in pages of their own.
@ test: both applications run
@ expect: clean
@ expect: console "wallet: paid 10\nloyalty: one more point\n"
@ test: the second cannot read the first one's count
@ options: --defsym SPY=1
@ expect: kind=alarm trap=MPA sourcePackage=17 targetPackage=16
@ test: nor call it
@ options: --defsym CALLER=1
@ expect: kind=alarm trap=refused sourcePackage=17 targetPackage=16
        .include "card.inc"
        boot    os_main

        .equ    CODE, 0x1000            @ where an application's parts go, within its package
        .equ    DATA, 0x2000

        stack   OS, os_stack
os_main:
        .port   SL
        li      sp, os_stack
        mov     r8, #FREE               @ the next free physical page
        mov     r0, #APP_A << 24
        li      r1, wallet
        bl      install
        mov     r0, #APP_B << 24
        li      r1, loyalty
        bl      install

        .rept   2
        call    ((APP_A<<24)+CODE)
        call    ((APP_B<<24)+CODE)
        .endr
        li      r4, ((APP_A<<24)+DATA)  @ the OS is privileged, so it may look
        ldr     r5, [r4]
        check   r5, 80
        li      r4, ((APP_B<<24)+DATA)
        ldr     r5, [r4]
        check   r5, 2
        pass

@ Installs the application that r1 describes in the package that starts at r0.
install:
        push    {r4, r5, lr}
        mov     r4, r0
        mov     r5, r1
        add     r0, r4, #CODE
        ldmia   r5!, {r1, r2}
        mov     r3, #EAR_X
        bl      load
        add     r0, r4, #DATA
        ldmia   r5, {r1, r2}
        mov     r3, #EAR_W
        bl      load
        pop     {r4, r5, pc}

@ Copies the bytes from r1 up to r2 into new pages at virtual address r0, with the EAR in r3.
load:   tst     r0, #PAGE_SIZE - 1
        bne     1f
        set_address r0
        set_ear r3
        set_map r8
        add     r8, r8, #PAGE_SIZE
1:      ldrb    ip, [r1], #1
        strb    ip, [r0], #1            @ privilege lets the OS write even to X- memory
        cmp     r1, r2
        blo     load
        bx      lr

@ The applications, as data of the OS. Each finds its own data from its package number.
        .macro  own_data reg
        get_package \reg
        lsl     \reg, \reg, #24
        add     \reg, \reg, #DATA
        .endm
        .macro  announce
        mov     r0, #4
        add     r1, r2, #4
        svc     #0x123456
        .endm

        .package OS, R-
wallet: .word   1f, 2f, 2f, 3f
1:      .port   OS
        own_data r2
        ldr     r3, [r2]
        sub     r3, r3, #10
        str     r3, [r2]
        announce
        bx      lr
2:      .word   100
        .asciz  "wallet: paid 10\n"
3:      .balign 4

loyalty:
        .word   1f, 2f, 2f, 3f
1:      .port   OS
.ifdef SPY
        li      r2, ((APP_A<<24)+DATA)
        ldr     r3, [r2]
.endif
.ifdef CALLER
        call    ((APP_A<<24)+CODE)      @ a refused call leaves lr alone
.endif
        own_data r2
        ldr     r3, [r2]
        add     r3, r3, #1
        str     r3, [r2]
        announce
        bx      lr
2:      .word   0
        .asciz  "loyalty: one more point\n"
3:
