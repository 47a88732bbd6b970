@ Two words of an application change places, behind the package MMU.
@ pre:  holds A u32 1 * holds B u32 _
@ call: swap(A, B)
@ post: holds A u32 2 * holds B u32 1

@ test:   swaps the words
@ given:  const A = words
@ given:  const B = words+4
@ frame:  exact
@ expect: perm A..+8 16 rw- * perm A..+8 17 ---
@ expect: clean

@ test:   two addresses of one word are not separate
@ given:  const A = words
@ given:  const B = 0x10f00000 + (words % 64)
@ given:  maps B..+4 -> pa(words)
@ expect: kind=assertion rule=overlap stage=pre pa=pa(words)

        .syntax unified
        .package 0
        .global _start
_start: b       .

        .package 16
swap:   ldr     r2, [r0]
        ldr     r3, [r1]
        str     r3, [r0]
        str     r2, [r1]
        bx      lr

        .package 16, W-
words:  .word   1, 2
