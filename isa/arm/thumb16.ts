// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** 16-bit Thumb instructions. */
export const THUMB16 = `
# Shift (immediate), add, subtract, move, and compare
0000 0000 00mm mddd | movs <Rd>, <Rm>                | mov setFlags=1 | notIT
0000 0hhh hhmm mddd | lsl{S} <Rd>, <Rm>, #<amount>   | mov lsl        |
0000 1hhh hhmm mddd | lsr{S} <Rd>, <Rm>, #<amount32> | mov lsr        |
0001 0hhh hhmm mddd | asr{S} <Rd>, <Rm>, #<amount32> | mov asr        |
0001 100m mmnn nddd | add{S} <Rd>, <Rn>, <Rm>        | add            |
0001 101m mmnn nddd | sub{S} <Rd>, <Rn>, <Rm>        | sub            |
0001 110i iinn nddd | add{S} <Rd>, <Rn>, #<imm>      | add            |
0001 111i iinn nddd | sub{S} <Rd>, <Rn>, #<imm>      | sub            |
0010 0ddd iiii iiii | mov{S} <Rd>, #<imm>            | mov            |
0010 1nnn iiii iiii | cmp <Rn>, #<imm>               | cmp            |
0011 0ddd iiii iiii | add{S} <Rd>, #<imm>            | add n=d        |
0011 1ddd iiii iiii | sub{S} <Rd>, #<imm>            | sub n=d        |

# Data-processing
0100 0000 00mm mddd | and{S} <Rd>, <Rm> | and n=d     |
0100 0000 01mm mddd | eor{S} <Rd>, <Rm> | eor n=d     |
0100 0000 10ss sddd | lsl{S} <Rd>, <Rs> | mov lsl m=d |
0100 0000 11ss sddd | lsr{S} <Rd>, <Rs> | mov lsr m=d |
0100 0001 00ss sddd | asr{S} <Rd>, <Rs> | mov asr m=d |
0100 0001 01mm mddd | adc{S} <Rd>, <Rm> | adc n=d     |
0100 0001 10mm mddd | sbc{S} <Rd>, <Rm> | sbc n=d     |
0100 0001 11ss sddd | ror{S} <Rd>, <Rs> | mov ror m=d |
0100 0010 00mm mnnn | tst <Rn>, <Rm>    | tst         |
0100 0010 01nn nddd | neg{S} <Rd>, <Rn> | rsb         |
0100 0010 10mm mnnn | cmp <Rn>, <Rm>    | cmp         |
0100 0010 11mm mnnn | cmn <Rn>, <Rm>    | cmn         |
0100 0011 00mm mddd | orr{S} <Rd>, <Rm> | orr n=d     |
0100 0011 01nn nddd | mul{S} <Rd>, <Rn> | mul m=d     |
0100 0011 10mm mddd | bic{S} <Rd>, <Rm> | bic n=d     |
0100 0011 11mm mddd | mvn{S} <Rd>, <Rm> | mvn         |

# Special data instructions and branch and exchange
0100 0100 dmmm mddd | add <Rd>, <Rm> | add n=d | onePc lastIfPc
0100 0101 nmmm mnnn | cmp <Rn>, <Rm> | cmp     | pc:nm high
0100 0110 dmmm mddd | mov <Rd>, <Rm> | mov     | lastIfPc
0100 0111 0mmm m000 | bx <Rm>        | bx      | last
0100 0111 1mmm m000 | blx <Rm>       | blx     | pc:m last

# Load/store single data item
0100 1ttt iiii iiii | ldr <Rt>, [pc, #<imm*4>]    | ldr n=15 |
0101 000m mmnn nttt | str <Rt>, [<Rn>, <Rm>]      | str      |
0101 001m mmnn nttt | strh <Rt>, [<Rn>, <Rm>]     | strh     |
0101 010m mmnn nttt | strb <Rt>, [<Rn>, <Rm>]     | strb     |
0101 011m mmnn nttt | ldrsb <Rt>, [<Rn>, <Rm>]    | ldrsb    |
0101 100m mmnn nttt | ldr <Rt>, [<Rn>, <Rm>]      | ldr      |
0101 101m mmnn nttt | ldrh <Rt>, [<Rn>, <Rm>]     | ldrh     |
0101 110m mmnn nttt | ldrb <Rt>, [<Rn>, <Rm>]     | ldrb     |
0101 111m mmnn nttt | ldrsh <Rt>, [<Rn>, <Rm>]    | ldrsh    |
0110 0iii iinn nttt | str <Rt>, [<Rn>, #<imm*4>]  | str      |
0110 1iii iinn nttt | ldr <Rt>, [<Rn>, #<imm*4>]  | ldr      |
0111 0iii iinn nttt | strb <Rt>, [<Rn>, #<imm>]   | strb     |
0111 1iii iinn nttt | ldrb <Rt>, [<Rn>, #<imm>]   | ldrb     |
1000 0iii iinn nttt | strh <Rt>, [<Rn>, #<imm*2>] | strh     |
1000 1iii iinn nttt | ldrh <Rt>, [<Rn>, #<imm*2>] | ldrh     |
1001 0ttt iiii iiii | str <Rt>, [sp, #<imm*4>]    | str n=13 |
1001 1ttt iiii iiii | ldr <Rt>, [sp, #<imm*4>]    | ldr n=13 |

# Generate PC-relative and SP-relative addresses
1010 0ddd iiii iiii | add <Rd>, pc, #<imm*4> | add n=15 |
1010 1ddd iiii iiii | add <Rd>, sp, #<imm*4> | add n=13 |

# Miscellaneous 16-bit instructions
1011 0000 0iii iiii | add sp, #<imm*4>     | add d=13 n=13           |
1011 0000 1iii iiii | sub sp, #<imm*4>     | sub d=13 n=13           |
1011 00i1 iiii innn | cbz <Rn>, <forward>  | cbz                     | notIT
1011 10i1 iiii innn | cbnz <Rn>, <forward> | cbnz                    | notIT
1011 0010 00mm mddd | sxth <Rd>, <Rm>      | sxth                    |
1011 0010 01mm mddd | sxtb <Rd>, <Rm>      | sxtb                    |
1011 0010 10mm mddd | uxth <Rd>, <Rm>      | uxth                    |
1011 0010 11mm mddd | uxtb <Rd>, <Rm>      | uxtb                    |
1011 010r rrrr rrrr | push <pushList>      | stm db n=13 writeback=1 | list1
1011 110r rrrr rrrr | pop <popList>        | ldm ia n=13 writeback=1 | list1 lastIfPc
1011 0110 0101 i000 | setend <endian>      | setend                  | notIT
1011 0110 0110 0fff | cpsie <iflags>       | cpsie imm=-1            | imm2!=0 notIT
1011 0110 0111 0fff | cpsid <iflags>       | cpsid imm=-1            | imm2!=0 notIT
1011 1010 00mm mddd | rev <Rd>, <Rm>       | rev                     |
1011 1010 01mm mddd | rev16 <Rd>, <Rm>     | rev16                   |
1011 1010 11mm mddd | revsh <Rd>, <Rm>     | revsh                   |
1011 1110 iiii iiii | bkpt <hex4>          | bkpt                    |

# If-Then, and hints
1011 1111 0000 0000 | nop            | nop   |
1011 1111 0001 0000 | yield          | yield |
1011 1111 0010 0000 | wfe            | wfe   |
1011 1111 0011 0000 | wfi            | wfi   |
1011 1111 0100 0000 | sev            | sev   |
1011 1111 jjjj 0000 | nop <{imm2}>   | nop   |
1011 1111 iiii jjjj | it{xyz} <cond> | it    | notIT itMask

# Load/store multiple
1100 0nnn rrrr rrrr | stmia <Rn>!, <list>           | stm ia writeback=1 | list1 lowest
1100 1nnn rrrr rrrr | ldmia <Rn><!unlisted>, <list> | ldm ia             | list1

# Branches, and Supervisor Call
1101 1110 iiii iiii | udf #<imm>    | udf |
1101 1111 iiii iiii | svc <code>    | svc |
1101 cccc iiii iiii | b.n <label*2> | b   | notIT cond!=14
1110 0iii iiii iiii | b.n <label*2> | b   | last
`;
