@ An application has a digest signed with RSA (1024 bits, PKCS #1 v1.5) and prints the signature.
@ It calls PSL, which checks its pointers and pads the digest; PSL calls SL, which alone can read the
@ key and reach the coprocessor.
@ The key is an example and protects nothing. Numbers are stored lowest word first.
@ test: the digest is signed
@ expect: clean
@ expect: console "2b3e70e8806f31cab0a7991f90031d2d"
@ test: even PSL cannot read the key
@ options: --defsym STEAL=1
@ expect: kind=alarm trap=MPA sourcePackage=1 targetPackage=0
        .include "card.inc"

        .equ    WORDS, 32
        .equ    DIGEST_WORDS, 8
        .equ    CMD, 0x004
        .equ    LEN, 0x014
        .equ    OPERAND_A, 0x200
        .equ    OPERAND_B, 0x400
        .equ    OPERAND_M, 0x600
        .equ    RESULT, 0x800
        .equ    MODEXP, 2
        .equ    CLEAR, 5

@ Copies words from the address in r0 to the address in r1. Changes r0 to r3.
        .macro  copy count
        mov     r2, #\count
1:      ldr     r3, [r0], #4
        str     r3, [r1], #4
        subs    r2, r2, #1
        bne     1b
        .endm

        .package SL
_start: li      r0, COPROCESSOR
        li      r1, SL_SPARE
        mov     r2, #1
1:      set_address r0                  @ PASL on every block, so that no other package can map it
        set_pasl r2
        add     r0, r0, #16
        tst     r0, #PAGE_SIZE - 1
        bne     1b
        sub     r3, r0, #PAGE_SIZE
        set_address r1
        set_map r3
        add     r1, r1, #PAGE_SIZE
        tst     r1, #0x1000
        beq     1b
        call    a_main
        fail

@ Replaces the number in the block of PSL by its signature. Returning out of SL is allowed.
sl_sign:
        .port   PSL
        li      ip, SL_SPARE
        mov     r0, #WORDS
        str     r0, [ip, #LEN]
        li      r0, block
        add     r1, ip, #OPERAND_A
        copy    WORDS
        li      r0, private_exponent
        add     r1, ip, #OPERAND_B
        copy    WORDS
        li      r0, modulus
        add     r1, ip, #OPERAND_M
        copy    WORDS
        mov     r0, #MODEXP
        str     r0, [ip, #CMD]
        add     r0, ip, #RESULT
        li      r1, block
        copy    WORDS                   @ this also leaves no word of the key in r3
        mov     r0, #CLEAR
        str     r0, [ip, #CMD]
        bx      lr

        .package SL, R-
private_exponent:
        .word   0x3f660921, 0x44e2c4ac, 0xc28dcb0b, 0x42b44fbd, 0xc2fe7171, 0x232c0727
        .word   0x896fc17f, 0xffbe8bda, 0x6d922093, 0xa4535b72, 0xfb385663, 0x7c82eadd
        .word   0xd5af9068, 0x2a6011e5, 0x821988f4, 0xb5bfb9b6, 0x9e79962a, 0x1529730e
        .word   0xddabb2b6, 0xfdf7992b, 0x7bebda25, 0xc0d8b70a, 0xe48c4f89, 0x7021eda2
        .word   0xce1885f0, 0x5e678c82, 0x8ae42c5a, 0x14856866, 0xafce7e98, 0x02e0233f
        .word   0x23d2df70, 0x033ce6fe

        .package PSL, RR
modulus:
        .word   0xd6183091, 0x4fb226a5, 0x005eeac8, 0x948e4d97, 0xad5f551a, 0x89213419
        .word   0x2a68cf68, 0x4c0c8736, 0x8855f276, 0x33e2c0f6, 0x571755c8, 0x1dabf6df
        .word   0xe74ac041, 0x6cdf19f0, 0x88530d62, 0x31789558, 0xf04665df, 0x9d253574
        .word   0x2406345d, 0xd4a2a4c3, 0xe0059dbb, 0x73a66595, 0xaf623fa2, 0xbd6bd679
        .word   0xf00d3dd3, 0x071ab2ba, 0x3dc3c085, 0x96024534, 0x4ff360d8, 0x0729c3e6
        .word   0x84957136, 0xd2efc5bc

@ Signs the SHA-256 digest at r0 into the buffer at r1. Gives 0 in r0, or 1 if a pointer is not the
@ caller's: PSL is privileged, and must not be tricked into reading or writing for someone else.
        .package PSL
sign:   .port   APP_A
        get_return r2
        add     r3, r0, #4 * DIGEST_WORDS - 1
        add     ip, r1, #4 * WORDS - 1
        .irp    pointer, r0, r3, r1, ip
        eor     \pointer, \pointer, r2
        tst     \pointer, #0xFF000000
        movne   r0, #1
        bxne    lr
        eor     \pointer, \pointer, r2
        .endr
        li      ip, saved               @ not on the stack, which the caller chose
        stm     ip, {r1, lr}
        li      r1, block
        copy    DIGEST_WORDS
        li      r0, padding
        copy    (WORDS-DIGEST_WORDS)
.ifdef STEAL
        li      r0, private_exponent
        ldr     r0, [r0]
.endif
        call    sl_sign
        li      ip, saved
        ldm     ip, {r1, lr}
        li      r0, block
        copy    WORDS
        mov     r0, #0
        bx      lr

        .package PSL, R-
padding:                                @ the DigestInfo of SHA-256, a zero byte, ones, and 00 01
        .word   0x05000420, 0x03040201, 0x86480165, 0x0d060960, 0x00303130
        .fill   18, 4, 0xffffffff
        .word   0x0001ffff

        .package PSL, W-
block:  .space  4 * WORDS
saved:  .space  8

        .package APP_A
a_main: .port   SL
        li      r0, digest
        li      r1, block
        call    sign
        check   r0, 1
        li      r0, digest
        li      r1, signature
        call    sign
        check   r0, 0

        li      r4, signature+4*WORDS   @ in hexadecimal, from the top byte down
        li      r5, text
        li      r6, digits
        mov     r7, #4 * WORDS
1:      ldrb    r0, [r4, #-1]!
        ldrb    r1, [r6, r0, lsr #4]
        strb    r1, [r5], #1
        and     r0, r0, #15
        ldrb    r1, [r6, r0]
        strb    r1, [r5], #1
        subs    r7, r7, #1
        bne     1b
        print   text
        pass

        .package APP_A, R-
digest:                                 @ of the text "pay 10"
        .word   0xaa9ddf7c, 0x350ed5e6, 0x7789ca97, 0xd9156426, 0x7658eef1, 0x8a4ec6f7
        .word   0x43f96dc6, 0x6342c1bb
digits: .ascii  "0123456789abcdef"

        .package APP_A, W-
signature:
        .space  4 * WORDS
text:   .space  8 * WORDS
        .asciz  "\n"
