# A segment register keeps the base that its descriptor had when it was loaded.
# options: --machine x86
# given: phys 0x1000000 u32 1
# given: phys 0x2000000 u32 2
# call:  move_segment()

# test:   after a reload, FS has the new base
# expect: result = 2
# expect: clean

# test:    with no reload, it has the old one
# options: --defsym NO_RELOAD=1
# expect:  result = 1

move_segment:
        lgdt    pointer
        mov     $8, %ecx
        mov     %ecx, %fs
        movb    $2, gdt + 15            # bits 31:24 of the base
.ifndef NO_RELOAD
        mov     %ecx, %fs
.endif
        mov     %fs:0, %eax
        ret

        .data
gdt:    .quad   0, 0x01cf93000000ffff
pointer:
        .word   15
        .quad   gdt
