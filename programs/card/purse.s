@ An electronic purse moves money between two balances. Both are in one record, so a transfer
@ happens whole or not at all, and their sum survives a power cut at any page write.
@ options: --tear all
@ expect: clean
        .include "card.inc"
        .include "eeprom.inc"

        .package APP_A
a_main: .port   OS
        mov     r0, #0
        mov     r1, #1000
        mov     r2, #0
        bl      load
        add     r4, r1, r2
        check   r4, 1000

        .rept   3
        sub     r1, r1, #10
        add     r2, r2, #10
        bl      save
        .endr
        pass
