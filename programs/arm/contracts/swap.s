@ Two separate words change places, and nothing else changes.
@ given: from "fixture.inc"
@ pre:   holds A u32 _ * holds B u32 _ * aligned A u32 * aligned B u32
@ call:  swap(A, B)
@ post:  holds A u32 2 * holds B u32 1

@ test:   swaps the words
@ given:  const A = K+0x20010
@ given:  const B = K+0x20014
@ given:  holds A u32 1, 2
@ expect: clean

@ test:    with no temporary, a word is lost
@ options: --defsym NO_TEMPORARY=1
@ given:   const A = K+0x20010
@ given:   const B = K+0x20014
@ given:   holds A u32 1, 2
@ expect:  kind=assertion rule=wrong-value va=B

@ test:    a temporary in memory lies outside the footprint
@ options: --defsym PARKS=1
@ given:   const A = K+0x20010
@ given:   const B = K+0x20014
@ given:   holds A u32 1, 2
@ expect:  kind=assertion rule=frame-write pa=RAM+0x20018 at=park

@ test:   two addresses of one word are not separate
@ given:  const A = V
@ given:  const B = N
@ given:  phys PTE u32 RAM+0x300032
@ expect: kind=assertion rule=overlap stage=pre pa=RAM+0x300000

        .include "fixture.inc"

swap:   ldr     r2, [r0]
.ifdef PARKS
park:   str     r2, [r1, #4]
.endif
        ldr     r3, [r1]
        str     r3, [r0]
.ifdef NO_TEMPORARY
        ldr     r2, [r0]
.endif
        str     r2, [r1]
        bx      lr
