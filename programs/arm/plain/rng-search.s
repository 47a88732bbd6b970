@ The search of programs/x86/plain/rng-search.s, on a board that has ROM to put the tables in.
@ given: const DEVICE = 0x0c000000
@ given: device random at DEVICE values 9
@ frame: plain ro array rw cursor
@ call:  search(DEVICE)

@ test:   with tables in RAM, all is plain
@ given:  space kernel
@ expect: u32[cursor] = array+16
@ expect: clean

@ test:   the top table lies in flash
@ given:  space kernel at 0x4000
@ expect: kind=plain rule=backing va=array
@ expect: kind=plain rule=backing va=cursor
        .syntax unified

search: ldr     r0, [r0]
        ldr     r1, =cursor
        ldr     r2, =array
        add     r3, r2, #32
1:      str     r2, [r1]
        cmp     r2, r3
        ldrne   ip, [r2], #4
        cmpne   ip, r0
        bne     1b
        bx      lr

        .data
array:  .word   3, 1, 4, 15, 9, 26, 5, 35
        .size   array, 32
cursor: .word   0
        .size   cursor, 4
