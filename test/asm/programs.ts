/** A title, ARM source, and the `.text` that GNU as and ld make of it. An oracle test keeps these honest. */
export const PROGRAMS: readonly (readonly [string, string, string])[] = [
  [
    "bitwise operators bind tighter than addition",
    ".byte 1 + 2 | 4, 1 | 2 << 2, 6 & 3 + 1, 2 * 3 << 1, 8 - 2 - 1, 5 ! ~2",
    "0709030c0507",
  ],
  [
    "a true comparison is -1",
    ".byte 1 < 2, 2 <= 1, 1 == 1, 1 != 1, 1 <> 2, -1 < 0, 1 + 1 == 2, 2 && 3, 0 || 0, !5, !0, 1 || 0 && 0",
    "ff00ff00ffffff0100000101",
  ],
  [
    "values have 64 bits",
    ".quad 1 << 63, -1 >> 4, 0xffffffffffffffff + 2, -7 / 2, -7 % 2, (1 << 40) * 3",
    "0000000000000080ffffffffffffff0f0100000000000000fdffffffffffffffffffffffffffffff0000000000030000",
  ],
  [
    "numbers",
    String.raw`.byte 010, 0x1F, 0b101, 0B11, 0XA, 'a, 'b', '\n', '@, ';, 10UL, 0`,
    "081f05030a61620a403b0a00",
  ],
  [
    ".octa",
    ".octa 0x0102030405060708090a0b0c0d0e0f10, -1, 0xffffffffffffffff",
    "100f0e0d0c0b0a090807060504030201ffffffffffffffffffffffffffffffffffffffffffffffff0000000000000000",
  ],
  [
    "integer directives",
    ".hword 1; .short -2; .2byte 3; .word 4; .long 5; .int 6; .4byte 7; .8byte 8; .dc.b 9; .byte",
    "0100feff030004000000050000000600000007000000080000000000000009",
  ],
  [
    "strings",
    String.raw`.ascii "a\tb\\\"", "\101\x42\0"; .asciz "@;#", "é"; .string "x" "y"; .string16 "a"`,
    "6109625c22414200403b2300c3a90078790061000000",
  ],
  [
    "floating point",
    ".float 1.5, -0.1, 0f2.0; .double 1e100, -inf",
    "0000c03fcdccccbd000000407dc39425ad49b254000000000000f0ff",
  ],
  [
    "LEB128",
    ".uleb128 0, 127, 128, 2f - 1f; .sleb128 -1, 64, -65; 1: .byte 1; .balign 2, 0; 2:",
    "007f8001027fc000bf7f0100",
  ],
  [
    "space and fill",
    ".space 2; .skip 2, 0xaa; .zero 1; .fill 2, 3, 0x010203; .fill 1, 8, -1; .fill 2",
    "0000aaaa00030201030201ffffffff000000000000",
  ],
  [
    "a size that is known later",
    ".skip 2f - 1f, 7; .fill N, 2, 1; 1: .byte 1, 2, 3; 2:; N = 2",
    "07070701000100010203",
  ],
  [
    "alignment",
    ".byte 1; .balign 4, 0xff; .byte 2; .p2align 3, 0xee, 2; .align 1, 0; .balignw 8, 0x1234; .byte 3; .even",
    "01ffffff0200341203000000",
  ],
  [".org", ".byte 1; .org 4, 9; 1: .byte 2; . = . + 2; .org 1b + 5; .byte 3", "01090909020000000003"],
  [".set keeps earlier uses", ".byte a; .set a, 1; .byte a; .set a, a + 1; .byte a; a = 7; .byte a", "01010207"],
  ["symbols defined in terms of later ones", ".byte a, b; a = b + 1; b = 2f - 1f; 1: .byte 0; 2:", "020100"],
  [".eqv is worked out at each use", "b = 1; .eqv a, b * 2; .byte a; b = 4; .byte a", "0208"],
  ["numeric labels", "1: .byte 1f - 1b; 1: .byte 0; 10: .byte 10b - 1b, 0f - 10b; 0: .word 0b", "0100010204000140"],
  ["an undefined weak symbol is 0", ".weak missing; .word missing, missing + 4", "0000000004000000"],
  ["subsections", ".byte 1; .subsection 2; .byte 4; .text 1; .byte 3; .text; .byte 2", "01020304"],
  [
    "the section stack",
    ".byte 1; .pushsection .data; .byte 9; .section .rodata; .byte 8; .previous; .byte 7; .popsection; .byte 2; .data; .previous; .byte 3",
    "010203",
  ],
  [
    "the default layout",
    String.raw`.word 1f, 2f, 3f, 4f, 5f, _end; .bss; 3: .skip 4; .data; 2: .word 0; .section .rodata; 1: .word 0; .section .text.startup, "ax"; 4: .word 0; .section .vectors, "ax"; 5: .word 0`,
    "00000000200001402410014028100140000001401c0001402c100140",
  ],
  ["common symbols", ".word a, b; .bss; .skip 1; .lcomm a, 4; .local b; .comm b, 8, 16", "1410014020100140"],
  [
    "conditionals",
    ".if 0; .byte 1; .elseif 1; .if 0; .byte 2; .else; .byte 3; .endif; .else; .byte 4; .endif; .ifeq 0; .byte 5; .endif; .ifgt -1; .byte 6; .endif; .ifle 0; .byte 7; .endif",
    "030507",
  ],
  ["skipped text is not read", ".if 0; nonsense 1 +; .if undefined; .else; .error; .endif; .endif; .byte 1", "01"],
  [
    "tests of symbols and text",
    String.raw`a = 1; .ifdef a; .byte 1; .endif; .ifndef b; .byte 2; .endif; .ifc x + 1, x+1; .byte 3; .endif; .ifnc x, X; .byte 4; .endif; .ifb; .byte 5; .endif; .ifeqs "a", "a"; .byte 6; .endif`,
    "010203040506",
  ],
  [
    "a distance is known within a run of bytes",
    "1: .byte 1, 2; .if . - 1b == 2; .byte 3; .endif; .rept . - 1b; .byte 4; .endr",
    "010203040404",
  ],
  [
    "macro arguments",
    String.raw`.macro m a, b=2, c=3; .byte \a, \b, \c; .endm; m 1; m 4 5 6; m 1,,9; m c=7, a=8; m 1 + 2, (3 + 4) * 2; M "1, 2"`,
    "010203040506010209080207030e0301020203",
  ],
  [
    "spaces between arguments",
    String.raw`.macro m a=0 b=0 c=0; .byte \a, \b, \c; .endm; m 1 -2; m 1 - 2 3; m 1 *2; m 1 % 2; m 1 << 2 | 1 2; .macro s x; mov r0, r1, \x; .endm; .balign 4; s lsl #2`,
    "ff0000ff0300020000010000050200000101a0e1",
  ],
  [
    "variadic macros and recursion",
    String.raw`.macro m first, rest:vararg; .byte \first; .ifnb \rest; m \rest; .endif; .endm; m 1, 2, 3`,
    "010203",
  ],
  [
    "pasting and the call counter",
    String.raw`.macro m p; \p\()x: .byte \@; .ascii "\p"; .endm; m a; m b; .byte bx - ax`,
    "0061016202",
  ],
  [
    ".exitm and .purgem",
    String.raw`.macro m a; .if \a; .exitm; .endif; .byte 1; .endm; m 1; m 0; .purgem m; .macro m; .byte 2; .endm; m`,
    "0102",
  ],
  [
    "a macro that defines a macro",
    String.raw`.macro outer n; .macro inner\n v; .byte \n + \v; .endm; .endm; outer 4; inner4 1`,
    "05",
  ],
  ["a statement as an argument", String.raw`.macro twice s; \s; \s; .endm; twice ".byte 1; .byte 2"`, "01020102"],
  ["a macro outranks an instruction", ".macro nop; .byte 9; .endm; nop", "09"],
  [
    "repeats",
    String.raw`.rept 2; .irp v, 1, 2; .byte \v; .endr; .endr; .irpc c, 345; .byte \c; .endr; .rept 0; .byte 9; .endr; .irp v; .byte 6\v; .endr`,
    "0102010203040506",
  ],
  [
    ".altmacro",
    ".altmacro; .macro m v, w\nLOCAL here\nhere: .byte v, \\v, w\n.endm\ni = 2\nm %i + 1, <1, 2>\nm 5, 6",
    "03030102050506",
  ],
  ["comments", ".byte 1 @ one\n# two\n.byte /* in\nthe middle */ 2 // three\n/* a */ .byte 3; # four", "010203"],
  ["upper-case directives", ".BYTE 1; .Rept 2; .byte 2; .ENDR; .IF 1; .byte 3; .ENDIF", "01020203"],
  [".end", ".byte 1; .end\n.byte 2", "01"],
  [
    "register aliases",
    "count .req r3; mov count, #1; mov COUNT, count; push {count}; .unreq count; count .req r4; mov count, #1",
    "0130a0e30330a0e104302de50140a0e3",
  ],
  ["labels named like registers", "b a1; bl fp; a1: fp: nop", "000000eaffffffeb00f020e3"],
  [
    "pointers to Thumb functions",
    ".syntax unified; .word f, g, h, f + 2; ldr r0, =f; movw r0, #:lower16:g; adr r0, f; .ltorg; .thumb; .thumb_func; f: adr r0, g; adr r0, f; .type g, %function; g: nop; h: nop",
    "21000140290001402a0001402300014004009fe5290000e300008fe2210001400ff20500aff2070000bf00bf",
  ],
  [
    "calls change the instruction set",
    ".syntax unified; .type a, %function; a: bl t; blx t; blx a; .thumb; .thumb_func; t: bl a; blx a; blx t; blx 1f; nop; .arm; 1: nop",
    "010000fa000000fafcffffebfff7f8effff7f6effff7faff00f002e800bf000000f020e3",
  ],
  [
    "a branch to a global symbol stays wide",
    String.raw`.syntax unified; .thumb; .global g; g: b g; l: b l; beq g; b d; .section .text.other, "ax"; d: nop`,
    "fff7febffee73ff4fbaf00f000b800bf",
  ],
  ["a call to an undefined weak symbol does nothing", ".weak w; bl w; .word 0", "00f020e300000000"],
  [
    "each section has its own pool",
    String.raw`ldr r0, =0x12345; .section .text.b, "ax"; ldr r0, =0x12345; ldr r1, =1f + 4; ldr r2, =1f + 4; 1: nop`,
    "04001fe54523010008009fe508109fe504209fe500f020e34523010018000140",
  ],
  [
    "code is padded with no-ops",
    "nop; .balign 16; .thumb; .syntax unified; nop; .balign 16; nop; .arm; nop",
    "00f020e300f020e300f020e300f020e300bf00bfaff30080aff30080aff3008000bf000000f020e3",
  ],
  [
    "a section of Thumb code ends on its alignment",
    String.raw`.syntax unified; .thumb; .balign 4; nop; .section .text.b, "ax"; nop; .byte 1`,
    "00bf00bf00bf0100",
  ],
];
