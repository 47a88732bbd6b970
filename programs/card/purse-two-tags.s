@ The purse with each balance in a record of its own. A transaction covers one tag, so a power cut
@ between the two commits loses money. Only a torn run shows it; purse.s is the fix.
@ options: --tear all
@ expect: kind=tear severity=error command=WRITE
@ expect: kind=tear severity=error command=COMMIT
        .include "card.inc"
        .include "eeprom.inc"

        .package APP_A
a_main: .port   OS
        mov     r0, #0
        mov     r1, #1000
        bl      load
        mov     r5, r1
        mov     r0, #1
        mov     r1, #0
        bl      load
        mov     r6, r1
        add     r4, r5, r6
        check   r4, 1000

        mov     r0, #0
        sub     r1, r5, #10
        bl      save
        mov     r0, #1
        add     r1, r6, #10
        bl      save
        pass
