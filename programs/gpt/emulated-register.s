@ A procedure emulates a counter that lies in no memory: a load gives its next value, and a store
@ sets it. The procedure learns the direction, the register and the value from the MMU, and skips
@ the instruction, whether that is A32 or Thumb, in an IT block or not.
@ options: --machine gpt
@ expect: clean
        .include "gpt.inc"

main:   enter_user_mode
        mov     r4, #ARENA
        mov     r0, #41
        str     r0, [r4]
        ldr     r5, [r4]
        check   r5, 41
        blx     in_thumb
        check   r2, 42
        check   r3, 0
        check   r7, 43
        pass

        .thumb
        .thumb_func
in_thumb:
        movs    r3, #0
        ite     eq
        ldreq   r2, [r4]
        movne   r3, #1
        ldr.w   r7, [r4]
        bx      lr

        .arm
        .balign 16
counter:
        push    {r0-r8}
        get_call_info r0
        ldr     r1, =count
        tst     r0, #1
        beq     1f
        get_call_value r2
        b       2f
1:      ldr     r2, [r1]
        ubfx    r0, r0, #4, #4
        str     r2, [sp, r0, lsl #2]    @ into the saved copy of the load's register
        add     r2, r2, #1
2:      str     r2, [r1]
        pop     {r0-r8}
        mov     r9, #1                  @ r9 is kept free for procedures
        set_resume r9

        arena
        entry   CALL, counter, (USER+WRITE)
        end_arena
count:  .word   0
