# A reserved bit either has a prescribed value, or one that must be kept. Only read-modify-write does for both.
# options: --machine x86
# given: const DEVICE = 0xfed80000
# given: device register at DEVICE zero 0xff000000 preserve 0x00ffff00
# call:  enable(DEVICE)

# test:   read, modify, write
# expect: cr4 = old(cr4) | 0x80 * result & 0xff = 1
# expect: clean

# test:    bit 63 of CR4
# options: --defsym CR4_BIT=63
# expect:  kind=reg rule=reserved at=control
# expect:  fault general-protection at=control

# test:    a blind store
# options: --defsym BLIND=1
# expect:  kind=device rule=reserved at=store

.ifndef CR4_BIT
        .equ    CR4_BIT, 7              # PGE
.endif

enable: mov     %cr4, %rax
        bts     $CR4_BIT, %rax
control:
        mov     %rax, %cr4
.ifdef BLIND
        xor     %eax, %eax
.else
        mov     (%rdi), %eax
.endif
        or      $1, %eax
store:  mov     %eax, (%rdi)
        mov     (%rdi), %eax
        ret
