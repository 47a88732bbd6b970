# Memory that is only read may be blessed at two addresses, and have further aliases that are not blessed at all.
# options: --machine x86
# given: const SECOND = 0x40000000
# given: const THIRD = 0x40001000
# given: maps SECOND..+4K -> table
# given: maps THIRD..+4K -> table

# test:   two read-only views are plain
# frame:  plain ro table SECOND..+32 outside
# call:   sum(SECOND)
# expect: result = 10
# expect: clean

# test:   one of the views is writable
# frame:  plain ro table rw SECOND..+32
# call:   sum(SECOND)
# expect: kind=plain rule=alias pa=table

# test:    a store goes through a third view
# options: --defsym SCRIBBLE=0x40001000
# frame:   plain ro table SECOND..+32
# call:    sum(SECOND)
# expect:  kind=plain rule=clobbered at=scribble pa=table+16

# Adds up the array of a table that starts with its bounds, as the view at rdi has them.
sum:    xor     %eax, %eax
.ifdef SCRIBBLE
scribble:
        movl    $7, SCRIBBLE + 16
.endif
        mov     (%rdi), %rsi
1:      add     (%rsi), %eax
        add     $4, %rsi
        cmp     8(%rdi), %rsi
        jne     1b
        ret

        .data
        .balign 4096
table:  .quad   array, array + 16
array:  .long   1, 2, 3, 4
        .size   table, 32
