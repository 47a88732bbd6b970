@ A routine under test, with no boot code: it moves one 16-byte page, and leaves its neighbours alone.
@ options: --machine gpt
@ given: const V = 0x20000010
@ given: maps V-16..+48 -> 0x41000000 16
@ given: phys 0x41000100 u32 7
@ pre:   phys entry(V) u64 _
@ frame: remaps V..+16
@ call:  move_page(V, entry(V), 0x41000100)
@ post:  maps V..+16 -> 0x41000100 16 rw- * holds V-16..+16 * result = 7
@ test: the new page is read
@ expect: consistent
@ test: a region code with no size bit names the neighbours too, which does no harm
@ options: --defsym SIZE_BIT=0
@ expect: clean
@ test: the neighbour's region code misses the page
@ options: --defsym SIZE_BIT=24
@ expect: kind=tlb-stale va=V text="INVALIDATE with 0x20000018"
        .syntax unified
.ifndef SIZE_BIT
        .equ    SIZE_BIT, 8
.endif

@ Points the entry at r1, of the page at r0, to r2. Gives the page's first word.
move_page:
        orr     r2, r2, #2
        str     r2, [r1, #4]
        dsb
        add     r2, r0, #SIZE_BIT
        mcr     p7, 0, r2, c3, c0, 0    @ INVALIDATE
        dsb
        isb
        ldr     r0, [r0]
        bx      lr
