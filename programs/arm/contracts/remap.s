@ Moves a page that is in use to another frame, and reads it.
@ given: from "fixture.inc"
@ given: phys PTE u32 FRAME+SMALL
@ given: phys FRAME u32 0xaaaa
@ given: phys FRAME+4K u32 0xbbbb
@ call:  read(V)
@ post:  result = 0xaaaa
@ pre:   holds WINDOW u32 _
@ frame: remaps V..+4K
@ call:  remap(V, WINDOW, FRAME+4K+SMALL)
@ post:  result = 0xbbbb * maps V..+4K -> FRAME+4K

@ test:   reads the new frame
@ expect: consistent
@ expect: clean

@ test:    with no invalidation the read is stale, though the tables are right
@ options: --defsym NO_FLUSH=1
@ expect:  kind=tlb-stale evidence=loaded at=read origin=remap va=V
@ expect:  maps V..+4K -> FRAME+4K

        .include "fixture.inc"

remap:  str     r2, [r1]
.ifdef NO_FLUSH
        dsb
        isb
.else
        flush_all
.endif
read:   ldr     r0, [r0]
        bx      lr
