# Two separate words change places, and nothing else changes.
# options: --machine x86
# given: const A = 0x40000010
# given: maps A..+4K -> 0x1000010
# given: holds A u32 1, 2
# pre:   holds A u32 _ * holds B u32 _ * aligned A u32 * aligned B u32
# call:  swap(A, B)
# post:  holds A u32 2 * holds B u32 1

# test:   swaps the words
# given:  const B = A+4
# expect: clean

# test:    with no temporary, a word is lost
# options: --defsym NO_TEMPORARY=1
# given:   const B = A+4
# expect:  kind=assertion rule=wrong-value va=B

# test:    a temporary in memory lies outside the footprint
# options: --defsym PARKS=1
# given:   const B = A+4
# expect:  kind=assertion rule=frame-write pa=0x1000018 at=park

# test:   two addresses of one word are not separate
# given:  const B = A+64K
# given:  maps B..+4 -> 0x1000010
# expect: kind=assertion rule=overlap stage=pre pa=0x1000010

swap:   mov     (%rdi), %eax
.ifdef PARKS
park:   mov     %eax, 4(%rsi)
.endif
        mov     (%rsi), %edx
        mov     %edx, (%rdi)
.ifdef NO_TEMPORARY
        mov     (%rdi), %eax
.endif
        mov     %eax, (%rsi)
        ret
