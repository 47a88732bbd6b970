# A counter that a routine and an interrupt handler both add to. The sweep raises the interrupt before each
# instruction in turn, and so finds the one place where an update is lost.
# options: --machine x86 --sweep 0x40
# given: handler 0x40 -> tick
# given: rflags = 0x202
# call:  add_one()
# post:  u32[total] = u32[ticks] + 1

# test:   with interrupts masked, no update is lost
# expect: clean

# test:    an interrupt between the load and the store is lost
# options: --defsym UNMASKED=1
# expect:  kind=assertion rule=interrupt at=loaded

add_one:
        pushf
.ifndef UNMASKED
        cli
.endif
        mov     total, %eax
loaded: inc     %eax
        mov     %eax, total
        popf
        ret

tick:   incl    total
        incl    ticks
        iretq

        .bss
total:  .space  4
ticks:  .space  4
