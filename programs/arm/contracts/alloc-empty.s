@ With no free frame, the allocator returns -1 and stores nothing.
@ given: from "fixture.inc"
@ pre:   reads HEAD u32 0
@ call:  alloc_map(V)
@ post:  result = -1 * unmapped V..+4K

@ test:   returns -1
@ expect: clean

@ test:    with no test for an empty list, it follows a null pointer
@ options: --defsym NO_TEST=1
@ expect:  fault data-abort at=unlink va=0
@ expect:  dfsr & 0x40f = 0b00101 * dfar = 0

        .include "alloc.inc"
