@ User code locks a page and then reads it. The load waits, but interrupts are still taken: the
@ timer's handler changes the page and unlocks it. With interrupts masked, nothing can, and the run halts.
@ options: --machine gpt
@ test: an interrupt handler unlocks a stalled load
@ expect: exit 0
@ test: with no interrupt to come, the stalled load halts
@ options: --defsym MASKED=1
@ expect: stop halt
@ expect: pc = stalled
        .equ    WITH_INTERRUPTS, 1
        .include "gpt.inc"

        .equ    GIC, 0x08000000
        .equ    GIC_CPU, 0x08010000
        .equ    TIMER_INTERRUPT, 27
        .equ    USER_MAY_LOCK, 0x40

main:   put     control, USER_MAY_LOCK
        mov     r0, #GIC
        ldr     r1, =GIC_CPU
        mov     r2, #1 << TIMER_INTERRUPT
        str     r2, [r0, #0x100]
        mov     r2, #0xff
        str     r2, [r1, #4]
        mov     r2, #1
        str     r2, [r0]
        str     r2, [r1]
        ldr     r3, =100000
        mcr     p15, 0, r3, c14, c3, 0  @ CNTV_TVAL
        mcr     p15, 0, r2, c14, c3, 1  @ CNTV_CTL
.ifndef MASKED
        cpsie   i
.endif
        enter_user_mode
        mov     r4, #ARENA
        ldr     r5, [r4]
        check   r5, 1
        put     region, (ARENA+8)
        put     lock, 1
stalled:
        ldr     r5, [r4]
        check   r5, 2
        pass

@ What is locked is not cached, so its entry may change with no invalidation.
on_interrupt:
        mov     r0, #0
        mcr     p15, 0, r0, c14, c3, 1
        ldr     r1, =arena_table
        ldr     r2, =new + USER
        str     r2, [r1, #4]
        dsb
        set_lock r0
        subs    pc, lr, #4

        arena
        entry   PAGE, old, USER
        end_arena
old:    .word   1, 0, 0, 0
new:    .word   2, 0, 0, 0
