@ The kernel moves a page that it has read through an alias, and reads through the alias again.
@ Fixed: it invalidates the page alone. It need not know the alias, since every invalidation also
@ drops what was translated through one.
@ options: --machine gpt
@ expect: kind=tlb-stale severity=error evidence=loaded
        .include "gpt.inc"
        .global victim, culprit

main:   mov     r4, #ARENA
        ldr     r5, [r4, #16]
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
victim: ldr     r5, [r4, #16]
        check   r5, 2
        pass

        arena
        entry   PAGE, old, 0
        entry   ALIAS, ARENA, 0
        end_arena
old:    .word   1, 0, 0, 0
new:    .word   2, 0, 0, 0
