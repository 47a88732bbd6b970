@ Free frames form a list through a table with a word for each frame, so an entry's place gives its frame.
        .include "fixture.inc"
        .equ    HEAD, K + 0x20000
        .equ    FRAMES, K + 0x21000

@ Maps the page at r0 to a free frame. Returns 0, or -1 if no frame is free.
alloc_map:
        ldr     r1, =HEAD
        ldr     r2, [r1]
.ifndef NO_TEST
        cmp     r2, #0
        mvneq   r0, #0
        bxeq    lr
.endif
unlink: ldr     r3, [r2]
.ifndef NOT_UNLINKED
        str     r3, [r1]
.endif
        ldr     r3, =FRAMES
        sub     r2, r2, r3
.ifdef NO_TYPE
        ldr     r3, =RAM + SMALL - 2
.else
        ldr     r3, =RAM + SMALL
.endif
        add     r2, r3, r2, lsl #10
        ubfx    r0, r0, #12, #8
        ldr     r1, =K + 0x8000
        str     r2, [r1, r0, lsl #2]
        flush_all
        mov     r0, #0
        bx      lr
