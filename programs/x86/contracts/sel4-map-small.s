# After seL4's performPageInvocationMapPTE: stores a capability in half of a slot, and one entry in a table.
# given: from "fixture.inc"
# given: const CAP = 0x1122334455667788
# pre:   holds slot u64 _ * holds PTE u64 _
# frame: remaps V..+4K
# call:  map_pte(slot, PTE, FRAME+3, 1, CAP)
# post:  holds slot u64 CAP * maps V..+4K -> FRAME 4K rw- * result = 0

# test:   maps the page, and nothing else
# expect: maps N..+4K -> 0x1300000
# expect: clean

# test:    one round too many maps the next page too
# options: --defsym EXTRA_ROUNDS=1
# expect:  kind=assertion rule=frame-write pa=PTE+8
# expect:  kind=assertion rule=frame-mapping va=V+4K

# test:    the slot's second half is not the routine's
# options: --defsym WHOLE_SLOT=1
# expect:  kind=assertion rule=frame-write pa=slot+8

# test:   a table that two directory entries share maps a second page
# given:  const DIRECTORY = (PTE & ~0xfff) - 4K
# given:  phys DIRECTORY+8 u64 u64[DIRECTORY]
# expect: kind=assertion rule=frame-mapping va=V+2M

# Stores r8 at rdi, and the entry rdx in rcx words from rsi on.
map_pte:
        mov     %r8, (%rdi)
.ifdef WHOLE_SLOT
        mov     %r8, 8(%rdi)
.endif
.ifdef EXTRA_ROUNDS
        add     $EXTRA_ROUNDS, %rcx
.endif
        bts     $63, %rdx               # no execute
1:      mov     %rdx, (%rsi)
        add     $8, %rsi
        loop    1b
        xor     %eax, %eax
        ret

        .bss
slot:   .space  16
