# Moves a page that is in use to another frame, and reads it.
# given: from "fixture.inc"
# given: maps V..+4K -> FRAME
# given: phys FRAME u32 0xaaaa
# given: phys FRAME+4K u32 0xbbbb
# call:  read(V)
# post:  result = 0xaaaa
# pre:   holds PTE u64 _
# frame: remaps V..+4K
# call:  remap(V, PTE, FRAME+4K+3)
# post:  result = 0xbbbb * maps V..+4K -> FRAME+4K

# test:   reads the new frame
# expect: consistent
# expect: clean

# test:    with no invalidation the read is stale, though the tables are right
# options: --defsym NO_FLUSH=1
# expect:  kind=tlb-stale evidence=loaded at=read origin=remap va=V
# expect:  maps V..+4K -> FRAME+4K

remap:  mov     %rdx, (%rsi)
.ifndef NO_FLUSH
        invlpg  (%rdi)
.endif
read:   mov     (%rdi), %eax
        ret
