# Where the model of Qian, Liu and Yao departs from the processor. Each twin expects what the paper would give.
# options: --machine x86

# test: 5 - 0 does not borrow
# call: subtract(5, 0)
# post: eax = 5 * rflags & 0x8d5 = 0x004
# test: the paper's 5 - 0
# call: subtract(5, 0)
# post: rflags & 1 = 1
# expect: kind=assertion rule=wrong-value actual=0

# test: 0 - 0x80000000 overflows
# call: subtract(0, 0x80000000)
# post: eax = 0x80000000 * rflags & 0x8d5 = 0x885
# test: the paper's 0 - 0x80000000
# call: subtract(0, 0x80000000)
# post: rflags & 0x800 = 0
# expect: kind=assertion rule=wrong-value expected=0

# test: push reads the stack pointer before it lowers it
# call: push_itself()
# post: result = old(rsp)
# test: the paper's push
# call: push_itself()
# post: result = old(rsp) - 8
# expect: kind=assertion rule=wrong-value

# test: or uses both operands
# call: either(1, 4)
# post: result = 5
# test: the paper's or
# call: either(1, 4)
# post: result = 1
# expect: kind=assertion rule=wrong-value actual=5

# test: a 16-bit write keeps the upper bits, and a 32-bit one clears them
# call: narrow(-1)
# post: rax = 0xffffffffffff1234 * rdi = 0x1234

subtract:
        mov     %edi, %eax
        sub     %esi, %eax
        ret
push_itself:
        push    %rsp
        pop     %rax
        ret
either: mov     %edi, %eax
        or      %esi, %eax
        ret
narrow: mov     %rdi, %rax
        mov     $0x1234, %ax
        mov     $0x1234, %edi
        ret
