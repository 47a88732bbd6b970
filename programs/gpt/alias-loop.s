@ User code can tie aliases in a loop, which gives it a fault. So does a map of an entry that is
@ no alias or call.
@ options: --machine gpt
@ expect: fault data-abort at=looped va=0x20000004
@ expect: fault data-abort at=refused va=0x20000020
@ expect: exit 0
        .include "gpt.inc"

main:   enter_user_mode
        mov     r4, #ARENA
        ldr     r5, [r4, #4]
        check   r5, 7
        put     region, (ARENA+16+8)
        put     map, ARENA
looped: ldr     r5, [r4, #4]
        check_abort (ARENA+4), ALIAS_LOOP
        put     region, (ARENA+32+8)
refused:
        set_map r4
        check_abort (ARENA+32), REFUSED
        pass

        arena
        entry   ALIAS, (ARENA+16), USER
        entry   ALIAS, (ARENA+32), USER
        entry   PAGE, value, USER
        end_arena
value:  .word   0, 7, 0, 0
