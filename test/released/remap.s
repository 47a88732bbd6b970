@ A test file in the released format. It is also the program of the sample report and suppressions.
@ options: --machine arm

@ test: the whole program draws its finding
@ expect: kind=tlb-stale severity=error evidence=loaded at=copy origin=remap va=0x10000000
@ expect: stop halt

@ test: a routine with declared mappings
@ given:  const V = 0x10000000
@ given:  space user asid 2
@ given:  maps V..+4K -> 0x41000000 rw- user in user
@ given:  holds V u32 7
@ call:   unmap(V + 2, entry(V))
@ expect: unmapped V..+4K * result = V + 2
@ expect: consistent
@ expect: fault none
@ expect: clean

_start: ldr     r4, =0x400f0000
        ldr     r0, =0x40000c0e
        add     r1, r4, #0x1000
        str     r0, [r1]
        ldr     r0, =0x41000c0e
        str     r0, [r4, #0x400]
        mov     r0, #1
        mcr     p15, 0, r4, c2, c0, 0
        mcr     p15, 0, r0, c3, c0, 0
        dsb
        isb
        mcr     p15, 0, r0, c1, c0, 0
        isb
        mov     r6, #0x10000000
probe:  ldr     r0, [r6]
        ldr     r0, =0x42000c0e
remap:  str     r0, [r4, #0x400]
        dsb
flush:  mcr     p15, 0, r4, c8, c7, 1
        dsb
        isb
copy:   ldr     r0, [r6]
        wfi

unmap:  mov     r2, #0
        str     r2, [r1]
        dsb
        mcr     p15, 0, r0, c8, c7, 1
        dsb
        isb
        bx      lr
