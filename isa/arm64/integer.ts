// A64 data processing, branches and system instructions. README.md explains the columns.
export const INTEGER = `
# Data processing, immediate
0jj10000iiiiiiiiiiiiiiiiiiiddddd | adr                         | <Xd>, <byteLabel>                          | adr
1jj10000iiiiiiiiiiiiiiiiiiiddddd | adrp                        | <Xd>, <pageLabel>                          | adrp
f001000100000000000000nnnnnddddd | mov                         | <RSd>, <RSn>                               | alias       | d=31/n=31
fO1100010hiiiiiiiiiiiinnnnn11111 | cmn:0 cmp:1                 | <RSn>, #<i>{, lsl #<h*12>}                 | alias
fOS100010hiiiiiiiiiiiinnnnnddddd | add:00 sub:10               | <RSd>, <RSn>, #<i>{, lsl #<h*12>}          | addImmediate
                                 | adds:01 subs:11             | <Rd>, <RSn>, #<i>{, lsl #<h*12>}
f10100101hhiiiiiiiiiiiiiiiiddddd | mov                         | <Rd>, #<wide>                              | alias       | fh!=2,3 i!=0/h=0
f00100101hhiiiiiiiiiiiiiiiiddddd | mov                         | <Rd>, #<inverted>                          | alias       | fh!=2,3 i!=0/h=0 fi!=65535
fOO100101hhiiiiiiiiiiiiiiiiddddd | movn:00 movz:10 movk:11     | <Rd>, #<i>{, lsl #<h*16>}                  | moveWide    | fh!=2,3
f01100100errrrrrbbbbbb11111ddddd | mov                         | <RSd>, #<movedMask>                        | alias       | bitmask
f11100100errrrrrbbbbbbnnnnn11111 | tst                         | <Rn>, #<bitmask>                           | alias       | bitmask
fOO100100errrrrrbbbbbbnnnnnddddd | and:00 orr:01 eor:10        | <RSd>, <Rn>, #<bitmask>                    | logicalImmediate | bitmask
                                 | ands:11                     | <Rd>, <Rn>, #<bitmask>                     |             | bitmask
fOO100110errrrrrbbbbbbnnnnnddddd | asr:00 lsr:10               | <Rd>, <Rn>, #<r>                           | alias       | bitfield fb=31,127
                                 | lsl:10                      | <Rd>, <Rn>, #<leftShift>                   |             | bitfield
fOO100110e000000BBBBBBnnnnnddddd | sxtb:00000111 sxth:00001111 | <Rd>, <Wn>                                 | alias       | bitfield
                                 | sxtw:00011111               |                                            |             | bitfield f=1
                                 | uxtb:10000111 uxth:10001111 |                                            |             | bitfield f=0
f01100110errrrrrbbbbbb11111ddddd | bfc                         | <Rd>, #<lowestBit>, #<insertedWidth>       | alias       | bitfield b<r
fOO100110errrrrrbbbbbbnnnnnddddd | sbfiz:00 bfi:01 ubfiz:10    | <Rd>, <Rn>, #<lowestBit>, #<insertedWidth> | alias       | bitfield b<r
                                 | sbfx:00 bfxil:01 ubfx:10    | <Rd>, <Rn>, #<r>, #<extractedWidth>        |             | bitfield
                                 | sbfiz:00 bfi:01 ubfiz:10    | <Rd>, <Rn>, #<lowestBit>, #<insertedWidth> | spelling    | bitfield r=0
                                 | sbfm:00 bfm:01 ubfm:10      | <Rd>, <Rn>, #<r>, #<b>                     | bitfield    | bitfield
f00100111e0mmmmmbbbbbbnnnnnddddd | ror                         | <Rd>, <Rn>, #<b>                           | alias       | e=f fb!=32-63 m=n
                                 | extr                        | <Rd>, <Rn>, <Rm>, #<b>                     | extract     | e=f fb!=32-63

# Data processing, register
f0101010000mmmmm00000011111ddddd | mov                         | <Rd>, <Rm>                                 | alias
f0101010hh1mmmmmiiiiii11111ddddd | mvn                         | <Rd>, <Rm>{, <shift> #<i>}                 | alias       | fi!=32-63
f1101010hh0mmmmmiiiiiinnnnn11111 | tst                         | <Rn>, <Rm>{, <shift> #<i>}                 | alias       | fi!=32-63
fOO01010hhEmmmmmiiiiiinnnnnddddd | and:000 bic:001 orr:010 orn:011 eor:100 eon:101 ands:110 bics:111 | <Rd>, <Rn>, <Rm>{, <shift> #<i>} | logical | fi!=32-63
fO101011hh0mmmmmiiiiiinnnnn11111 | cmn:0 cmp:1                 | <Rn>, <Rm>{, <shift> #<i>}                 | alias       | fi!=32-63 h!=3
f1S01011hh0mmmmmiiiiii11111ddddd | neg:0 negs:1                | <Rd>, <Rm>{, <shift> #<i>}                 | alias       | fi!=32-63 h!=3
fOS01011hh0mmmmmiiiiiinnnnnddddd | add:00 adds:01 sub:10 subs:11 | <Rd>, <Rn>, <Rm>{, <shift> #<i>}         | addShifted  | fi!=32-63 h!=3
fO101011001mmmmmeeeiiinnnnn11111 | cmn:0 cmp:1                 | <RSn>, <Rm>{, lsl #<i>}                    | alias       | i<5 fe=2,11 n=31
                                 | cmn:0 cmp:1                 | <RSn>, <REm>, <extend>{ #<i>}              |             | i<5
fOS01011001mmmmmeeeiiinnnnnddddd | add:00 sub:10               | <RSd>, <RSn>, <Rm>{, lsl #<i>}             | alias       | i<5 fe=2,11 d=31/n=31
                                 | adds:01 subs:11             | <Rd>, <RSn>, <Rm>{, lsl #<i>}              |             | i<5 fe=2,11 n=31
                                 | add:00 sub:10               | <RSd>, <RSn>, <REm>, <extend>{ #<i>}       | addExtended | i<5
                                 | adds:01 subs:11             | <Rd>, <RSn>, <REm>, <extend>{ #<i>}        |             | i<5
f1S11010000mmmmm00000011111ddddd | ngc:0 ngcs:1                | <Rd>, <Rm>                                 | alias
fOS11010000mmmmm000000nnnnnddddd | adc:00 adcs:01 sbc:10 sbcs:11 | <Rd>, <Rn>, <Rm>                         | addWithCarry
fO111010010mmmmmccccE0nnnnn0iiii | ccmn:00 ccmp:10             | <Rn>, <Rm>, #<i>, <condition>              | conditionalCompare
                                 | ccmn:01 ccmp:11             | <Rn>, #<m>, #<i>, <condition>
fO01101010011111cccc0E11111ddddd | cset:01 csetm:10            | <Rd>, <opposite>                           | alias       | c<14
fO011010100mmmmmcccc0Ennnnnddddd | cinc:01 cinv:10             | <Rd>, <Rn>, <opposite>                     | alias       | c<14 m=n n!=31
                                 | cneg:11                     |                                            |             | c<14 m=n
                                 | csel:00 csinc:01 csinv:10 csneg:11 | <Rd>, <Rn>, <Rm>, <condition>       | conditionalSelect
f0011010110mmmmm00001Onnnnnddddd | udiv:0 sdiv:1               | <Rd>, <Rn>, <Rm>                           | divide
f0011010110mmmmm0010HHnnnnnddddd | lsl:00 lsr:01 asr:10 ror:11 | <Rd>, <Rn>, <Rm>                           | shiftByRegister
                                 | lslv:00 lsrv:01 asrv:10 rorv:11 |                                        | spelling
F0011010110mmmmm010CZZnnnnnddddd | crc32b:0000 crc32h:0001 crc32w:0010 crc32x:1011 crc32cb:0100 crc32ch:0101 crc32cw:0110 crc32cx:1111 | <Wd>, <Wn>, <Rm> | crc
f101101011000000000000nnnnnddddd | rbit                        | <Rd>, <Rn>                                 | reverseBits
F1011010110000000000ZZnnnnnddddd | rev16:001 rev16:101 rev:010 rev32:110 rev:111 | <Rd>, <Rn>               | reverseBytes
f10110101100000000010Onnnnnddddd | clz:0 cls:1                 | <Rd>, <Rn>                                 | countLeading
f0011011000mmmmmO11111nnnnnddddd | mul:0 mneg:1                | <Rd>, <Rn>, <Rm>                           | alias
f0011011000mmmmmOaaaaannnnnddddd | madd:0 msub:1               | <Rd>, <Rn>, <Rm>, <Ra>                     | multiplyAdd
10011011U01mmmmmO11111nnnnnddddd | *mull:0 *mnegl:1            | <Xd>, <Wn>, <Wm>                           | alias
10011011U01mmmmmOaaaaannnnnddddd | *maddl:0 *msubl:1           | <Xd>, <Wn>, <Wm>, <Xa>                     | multiplyLong
10011011U10mmmmm0aaaaannnnnddddd | *mulh:                      | <Xd>, <Xn>, <Xm>                           | multiplyHigh | a=31

# Branches
O00101iiiiiiiiiiiiiiiiiiiiiiiiii | b:0 bl:1                    | <label>                                    | branch
01010100iiiiiiiiiiiiiiiiiii0cccc | b                           | .<condition> <label>                       | branchIf
f011010Oiiiiiiiiiiiiiiiiiiiddddd | cbz:0 cbnz:1                | <Rd>, <label>                              | compareAndBranch
f011011Obbbbbiiiiiiiiiiiiiiddddd | tbz:0 tbnz:1                | <Rd>, #<testedBit>, <label>                | testAndBranch
0011011Obbbbbiiiiiiiiiiiiiiddddd | tbz:0 tbnz:1                | <Xd>, #<b>, <label>                        | spelling
11010110010111110000001111000000 | ret                         | -                                          | alias
110101100OO11111000000nnnnn00000 | br:00 blr:01 ret:10         | <Xn>                                       | branchToRegister
11010110100111110000001111100000 | eret                        | -                                          | eret

# Exceptions, hints and barriers. A hint that this core lacks, such as PACIASP or BTI, does nothing.
11010100OOOiiiiiiiiiiiiiiii000LL | svc:00001 hvc:00010 smc:00011 brk:00100 hlt:01000 | #<i>                 | =
0000000000000000iiiiiiiiiiiiiiii | udf                         | #<i>                                       | =
11010101000000110010OOOOOOO11111 | wfe:0000010 wfi:0000011     | -                                          | =
                                 | nop:0000000 yield:0000001 sev:0000100 sevl:0000101 csdb:0010100 xpaclri:0000111 | | alias
                                 | paciasp:0011001 pacibsp:0011011 autiasp:0011101 autibsp:0011111 bti:0100000
110101010000001100100100ii011111 | bti                         | <branchTargets>                            | alias       | i!=0
11010101000000110010iiiiiii11111 | hint                        | #<i>                                       | hint
11010101000000110011IIIIOOO11111 | clrex:1111010 isb:1111110 ssbb:0000100 pssbb:0100100 | -                 | alias
                                 | isb:1111110                 | sy                                         | spelling
11010101000000110011iiiiOOO11111 | dsb:100 dmb:101             | <barrier>                                  | alias
                                 | clrex:010 dsb:100 dmb:101 isb:110 | #<i>                                 | =

# System registers and instructions
1101010100000000010000ii10111111 | msr                         | spsel, #<i>                                | selectStack | i<2
11010101000000110100iiii11O11111 | msr:0                       | daifset, #<i>                              | maskInterrupts
                                 | msr:1                       | daifclr, #<i>
1101010100001iiiiiiiiiiiiii11111 | ic tlbi                     | <plainOperation>                           | alias
1101010100001iiiiiiiiiiiiiiddddd | at dc ic tlbi               | <operation>, <Xd>                          | alias
1101010100001aaannnnmmmmbbb11111 | sys                         | #<a>, <Cn>, <Cm>, #<b>                     | alias
1101010100001aaannnnmmmmbbbddddd | sys                         | #<a>, <Cn>, <Cm>, #<b>, <Xd>               | writeSystem
1101010100101aaannnnmmmmbbbddddd | sysl                        | <Xd>, #<a>, <Cn>, <Cm>, #<b>               | readSystem
110101010001iiiiiiiiiiiiiiiddddd | msr                         | <systemRegister>, <Xd>                     | writeSystem
110101010011iiiiiiiiiiiiiiiddddd | mrs                         | <Xd>, <systemRegister>                     | readSystem
`;
