@ The kernel moves a 16-byte page and reads it again, with no invalidation.
@ Fixed: it writes the page's region code to INVALIDATE.
@ options: --machine gpt
@ expect: kind=tlb-stale severity=error evidence=loaded
        .include "gpt.inc"
        .global victim, culprit

main:   mov     r4, #ARENA
        ldr     r5, [r4]
        check   r5, 1
        ldr     r1, =arena_table
        ldr     r2, =new
culprit:
        str     r2, [r1, #4]
        dsb
.ifdef FIXED
        put     invalidate, (ARENA+8)
        dsb
.endif
        isb
victim: ldr     r5, [r4]
        check   r5, 2
        pass

        arena
        entry   PAGE, old, 0
        end_arena
old:    .word   1, 0, 0, 0
new:    .word   2, 0, 0, 0
