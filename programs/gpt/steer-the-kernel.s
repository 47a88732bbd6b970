@ An alias that User mode may change leads to a secret of the kernel, and a call entry that it may
@ change leads to its own code. The kernel loads from both addresses and aborts: it neither reads
@ the secret for the user nor runs the procedure with privilege.
@ options: --machine gpt
@ expect: fault data-abort at=through_alias va=0x20000000
@ expect: fault data-abort at=through_call va=0x20000010
@ expect: exit 0
        .include "gpt.inc"

main:   mov     r4, #ARENA
        put     region, (ARENA+8)
        put     map, (ARENA+32)         @ as User mode may
        ldr     r5, [r4, #32]
        check   r5, 1234
through_alias:
        ldr     r6, [r4]
        check_abort ARENA, RIGHTS
through_call:
        ldr     r6, [r4, #16]
        check_abort (ARENA+16), RIGHTS
        check   r6, 0
        pass

        .balign 16
procedure:
        fail

        arena
        entry   ALIAS, 0, USER
        entry   CALL, procedure, USER
        entry   PAGE, secret, 0
        end_arena
secret: .word   1234, 0, 0, 0
