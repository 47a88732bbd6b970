@ An OS that gives application A the EEPROM and starts it at `a_main`, and A's routines for records
@ of two words. The routines expect the device's address in r8, and change r3 and ip.
        .equ    CMD, 0x04
        .equ    STATUS, 0x08
        .equ    TAG, 0x0C
        .equ    SIZE, 0x10
        .equ    POS, 0x1C
        .equ    DATA, 0x20

        .equ    NEW, 1
        .equ    READ, 2
        .equ    WRITE, 3
        .equ    COMMIT, 4
        .equ    TAG_NOT_IN_USE, 2

@ Runs a command and leaves its status in r3.
        .macro  command code
        mov     r3, #\code
        str     r3, [r8, #CMD]
        ldr     r3, [r8, #STATUS]
        .endm

        boot    os_main
        .package OS
os_main:
        .port   SL
        map     A_SPARE, EEPROM
        li      r8, A_SPARE
        call    a_main
        fail

        .package APP_A
@ Reads the record of tag r0 into r1 and r2. A card that has none yet gets one that holds r1 and r2:
@ the power may have failed before the tag was made, or before its first value was committed.
load:   str     r0, [r8, #TAG]
        command READ
        cmp     r3, #0
        ldreq   r1, [r8, #DATA]
        ldreq   r2, [r8, #DATA]
        bxeq    lr
        cmp     r3, #TAG_NOT_IN_USE
        bne     save
        mov     r3, #2
        str     r3, [r8, #SIZE]
        command NEW
        check   r3, 0

@ Writes r1 and r2 as the record of tag r0, and commits it.
save:   str     r0, [r8, #TAG]
        mov     r3, #0
        str     r3, [r8, #POS]
        str     r1, [r8, #DATA]
        str     r2, [r8, #DATA]
        mov     r3, #2                  @ two items hold two words at any page size
        str     r3, [r8, #SIZE]
        command WRITE
        check   r3, 0
        command COMMIT
        check   r3, 0
        bx      lr
