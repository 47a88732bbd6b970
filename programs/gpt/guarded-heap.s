@ A heap with a guard after every object. Each object ends where its last 16-byte page ends, and the
@ next page is left unmapped. The guards cost addresses but no memory: physically, the pages adjoin.
@ A copy that forgets the string's final zero then aborts, one byte past its buffer.
@ options: --machine gpt
@ test: a one-byte overflow aborts
@ expect: fault data-abort at=overflow va=0x20000020
@ expect: console "heap overflow"
@ expect: exit 1
@ test: a buffer of the right size is left alone
@ options: --defsym ROOM_FOR_ZERO=1
@ expect: fault none
@ expect: console = "twenty-one characters, and a neighbour"
        .include "gpt.inc"

.ifdef ROOM_FOR_ZERO
        .equ    BUFFER_SIZE, 22
.else
        .equ    BUFFER_SIZE, 21
.endif

main:   ldr     r8, =arena_table        @ the next free entry
        ldr     r9, =heap               @ and the next free physical page
        mov     r0, #BUFFER_SIZE
        bl      allocate
        mov     r4, r0
        mov     r0, #18
        bl      allocate
        mov     r5, r0
        enter_user_mode

        mov     r0, r5
        ldr     r1, =second
        bl      copy
        mov     r0, r4
        ldr     r1, =first
        bl      copy
        cmp     r11, #0
        bne     caught
        .irp    object, r4, r5
        mov     r0, #4
        mov     r1, \object
        svc     #0
        .endr
        pass
caught: check_abort (ARENA+32), INVALID
        print   complaint
        fail

@ Gives the address of a new object of r0 bytes. An invalid entry is never cached, so making it
@ valid needs no invalidation.
allocate:
        mov     r1, r0
        mov     r2, #NO_GUARD + PAGE
1:      orr     r3, r9, #USER + WRITE
        strd    r2, r3, [r8], #8
        add     r9, r9, #16
        subs    r1, r1, #16
        bgt     1b
        dsb
        isb
        ldr     r1, =arena_table
        sub     r1, r8, r1
        rsb     r0, r0, r1, lsl #1      @ 8 bytes of table for 16 of memory
        add     r0, r0, #ARENA
        add     r8, r8, #8              @ the guard
        bx      lr

@ Copies the string at r1 to r0.
copy:   ldrb    r2, [r1], #1
overflow:
        strb    r2, [r0], #1
        cmp     r2, #0
        bne     copy
        bx      lr

        arena
        end_arena
first:  .asciz  "twenty-one characters"
second: .asciz  ", and a neighbour"
complaint:
        .asciz  "heap overflow\n"
        .balign 16
heap:   .space  16 * SLOTS
