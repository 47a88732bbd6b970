# The example of Tews, Völp and Weber, "Formal Memory Models for the Verification of Low-Level Operating-System Code":
# read a random number and search an array for it. The proof needs every variable to be plain memory.
# options: --machine x86
# given: const DEVICE = 0xfed80000
# given: const VIEW = 0x40000000
# given: holds array u32 3, 1, 4, 15, 9, 26, 5, 35

# test:   the cursor ends on the match
# given:  device random at DEVICE values 9
# frame:  plain ro array rw cursor wanted
# call:   search(DEVICE, cursor, wanted)
# expect: u64[cursor] = array+16

# test:   with no match, the cursor ends one past the array
# given:  device random at DEVICE values 8
# frame:  plain ro array rw cursor wanted
# call:   search(DEVICE, cursor, wanted)
# expect: u64[cursor] = array+32

# test:   the cursor is an alias of an element
# given:  device random at DEVICE values 9
# given:  maps VIEW..+4K -> array
# frame:  plain ro array rw VIEW+8..+8 wanted
# call:   search(DEVICE, VIEW+8, wanted)
# expect: kind=plain rule=alias pa=array+8

# test:   a variable lies on the register
# given:  device random at DEVICE values 9
# frame:  plain ro array rw cursor DEVICE..+4
# call:   search(DEVICE, cursor, DEVICE)
# expect: kind=plain rule=device va=DEVICE text="register rnd_val"

# test:   a variable lies on its own table entry
# given:  device random at DEVICE values 9
# given:  unmapped VIEW..+4K
# given:  maps VIEW..+4K -> entry(VIEW)
# frame:  plain ro array rw VIEW..+8 wanted
# call:   search(DEVICE, VIEW, wanted)
# expect: kind=plain rule=table-overlap va=VIEW

# Reads the register at rdi into the word at rdx, and searches with the cursor at rsi.
search: mov     (%rdi), %eax
        mov     %eax, (%rdx)
        movq    $array, (%rsi)
1:      mov     (%rsi), %rax
        cmp     $array + 32, %rax
        je      2f
        mov     (%rax), %ecx
        cmp     (%rdx), %ecx
        je      2f
        addq    $4, (%rsi)
        jmp     1b
2:      ret

        .data
        .balign 4096
array:  .space  32
        .size   array, 32
cursor: .space  8
        .size   cursor, 8
wanted: .space  4
        .size   wanted, 4
