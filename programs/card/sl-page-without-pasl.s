@ SL maps a page for a key but leaves its last block without PASL, so the OS could map that block
@ into an application and read it. Fixed: all four blocks get PASL before the page is mapped.
@ expect: kind=card-policy severity=error rule=sl-pasl
        .include "card.inc"
        .package SL
_start: pasl    FREE, 1
        pasl    FREE+16, 1
        pasl    FREE+32, 1
.ifdef FIXED
        pasl    FREE+48, 1
.endif
        select  SL_SPARE
        li      r4, FREE
victim: set_map r4
        li      r4, SL_SPARE
        str     r4, [r4]
        pass
