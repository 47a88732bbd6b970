@ V maps its own page table, so a store to V+0x40 unmaps V.
@ given: from "fixture.inc"
@ given: phys PTE u32 RAM+0x8032

@ test:   unmaps the page that it stores to
@ pre:    holds-unsafe V+0x40 u32 RAM+0x8032
@ frame:  remaps V..+4K
@ call:   clear(V+0x40)
@ post:   unmapped V..+4K
@ expect: clean

@ test:   such a word is not ordinary memory
@ pre:    holds V+0x40 u32 RAM+0x8032
@ call:   clear(V+0x40)
@ expect: kind=assertion rule=self-mapped stage=pre pa=PTE

        .include "fixture.inc"

clear:  mov     r1, #0
        str     r1, [r0]
        flush_all
        bx      lr
