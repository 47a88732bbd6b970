@ A value is computed when it is first read, wholly in User mode. Its entry calls a procedure, which
@ stores the result, turns the entry into an alias of it, and restarts the load.
@ options: --machine gpt
@ expect: clean
        .include "gpt.inc"

main:   enter_user_mode
        mov     r4, #ARENA
        cmp     r4, r4
        ldr     r5, [r4, #4]
        bne     failed                  @ the procedure's flags did not leak
        ldr     r6, [r4, #4]
        check   r5, 5050
        check   r6, 5050
        ldr     r4, =calls
        ldr     r5, [r4]
        check   r5, 1
        get_map r5
        check   r5, (result+USER)
        pass

        .balign 16
compute:
        push    {r0, r1, ip}
        ldr     r1, =calls
        ldr     r0, [r1]
        add     r0, r0, #1
        str     r0, [r1]
        mov     r0, #0
        mov     r1, #100
1:      add     r0, r0, r1
        subs    r1, r1, #1
        bne     1b
        ldr     r1, =result
        str     r0, [r1, #4]
        put     region, (ARENA+8)       @ the base, plus half of 16 bytes
        set_map r1
        movs    r0, #1
        pop     {r0, r1, ip}
        mov     r9, #0                  @ r9 is kept free for procedures
        set_resume r9

        arena
        entry   CALL, compute, USER
        end_arena
result: .space  16
calls:  .word   0
