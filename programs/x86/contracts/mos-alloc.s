# The exact-fit path of a first-fit page allocator, after Qian, Liu and Yao, "Verification of Operating Systems for
# Internet of Things in Smart Cities From the Assembly Perspective Using Isabelle/HOL". Free blocks form a ring, with
# `prev` at offset 0 and `next` at 8. The contract covers the whole path, and says what may be written.
# options: --machine x86
# given: holds head u64 second, first
# given: holds first u64 head, second
# given: holds second u64 first, head
# given: holds count u32 10
# frame: footprint head+8..+8 second..+8 count..+4
# call:  take(first, head, 3)
# post:  holds head u64 second, second * holds second u64 head, head * holds count u32 7 * rbx = old(rbx)

# test:   unlinks the block and counts it
# expect: clean

# test:    the predecessor still points at the block
# options: --defsym NO_NEXT=1
# expect:  kind=assertion rule=wrong-value va=head+8

# test:    too little of the stack is released
# options: --defsym KEPT=8
# expect:  kind=assertion rule=stack

# test:    the count is stored 4 bytes too high
# options: --defsym STRAY=4
# expect:  kind=assertion rule=frame-write va=count+4 at=set_count
# expect:  kind=assertion rule=wrong-value va=count

.ifndef KEPT
        .equ    KEPT, 0
.endif
.ifndef STRAY
        .equ    STRAY, 0
.endif

# Takes the block at rdi, of edx pages, whose predecessor is at rsi.
take:   pop     %r11                    # so that it returns whatever becomes of the stack
        sub     $16, %rsp
        mov     count, %ecx
        sub     %edx, %ecx
        mov     8(%rdi), %rax
        mov     %rsi, (%rax)
.ifndef NO_NEXT
        mov     %rax, 8(%rsi)
.endif
        mov     %ecx, %edi
        call    set_count
        add     $16 - KEPT, %rsp
        jmp     *%r11

set_count:
        mov     %edi, count + STRAY
        ret

        .bss
head:   .space  16
first:  .space  16
second: .space  16
count:  .space  8
