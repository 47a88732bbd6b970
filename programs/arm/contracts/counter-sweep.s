@ A counter that a routine and an interrupt handler both add to. The sweep raises the interrupt before each
@ instruction in turn, and so finds the one place where an update is lost.
@ options: --sweep irq
@ given: handler irq -> tick
@ given: cpsr = 0x13
@ call:  add_one(total)
@ post:  u32[total] = u32[ticks] + 1

@ test:   with interrupts masked, no update is lost
@ expect: clean

@ test:    an interrupt between the load and the store is lost
@ options: --defsym UNMASKED=1
@ expect:  kind=assertion rule=interrupt at=loaded
        .syntax unified

add_one:
.ifndef UNMASKED
        cpsid   i
.endif
        ldr     r1, [r0]
loaded: add     r1, r1, #1
        str     r1, [r0]
        cpsie   i
        bx      lr

tick:   push    {r0-r2}
        ldr     r0, =total
        ldm     r0, {r1, r2}
        add     r1, r1, #1
        add     r2, r2, #1
        stm     r0, {r1, r2}
        pop     {r0-r2}
        subs    pc, lr, #4

        .bss
total:  .space  4
ticks:  .space  4
