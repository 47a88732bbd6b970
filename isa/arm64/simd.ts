// A64 Advanced SIMD on integers. README.md explains the columns.
const SATURATING = "*qadd:00001 *qsub:00101 *qshl:01001 *qrshl:01011";
const WRAPPING =
  "cmgt:000110 cmhi:100110 cmge:000111 cmhs:100111 *shl:01000 *rshl:01010 add:010000 sub:110000 cmtst:010001 cmeq:110001";
const DOUBLING_LONG = "sqdmlal:01001 sqdmlsl:01011 sqdmull:01101";
const DOUBLING_LONG_BY_ELEMENT = "sqdmlal:00011 sqdmlsl:00111 sqdmull:01011";
const SATURATING_UNARY = "suqadd:000011 usqadd:100011 sqabs:000111 sqneg:100111";
const WITH_ZERO = "cmgt:001000 cmeq:001001 cmlt:001010 cmge:101000 cmle:101001";
const SATURATING_NARROW = "sqxtun:110010 *qxtn:10100";
const RIGHT_SHIFTS = "*shr:00000 *sra:00010 *rshr:00100 *rsra:00110 sri:101000";
const NARROW_SHIFTS = "sqshrun:110000 sqrshrun:110001 *qshrn:10010 *qrshrn:10011";

export const SIMD = `
# Three registers of one type
0q001110101mmmmm000111nnnnnddddd | mov                                     | <VBd>, <VBn>              | alias    | m=n
0qU01110OO1mmmmm000111nnnnnddddd | and:000 bic:001 orr:010 orn:011 eor:100 bsl:101 bit:110 bif:111 | <VBd>, <VBn>, <VBm> | binary
0qU01110zz1mmmmmOOOOO1nnnnnddddd | ${SATURATING} ${WRAPPING}               | <Vd>, <Vn>, <Vm>          | binary   | zq!=6
                                 | *hadd:00000 *rhadd:00010 *hsub:00100 *max:01100 *min:01101 *abd:01110 *aba:01111 mla:010010 mls:110010 mul:010011 | | | z!=3
                                 | pmul:110011                             |                           |          | z=0
                                 | sqdmulh:010110 sqrdmulh:110110          |                           |          | z=1,2
                                 | *maxp:10100 *minp:10101                 |                           | pairwise | z!=3
                                 | addp:010111                             |                           |          | zq!=6
01U11110zz1mmmmmOOOOO1nnnnnddddd | ${SATURATING}                           | <Sd>, <Sn>, <Sm>          | binary
                                 | ${WRAPPING}                             |                           |          | z=3
                                 | sqdmulh:010110 sqrdmulh:110110          |                           |          | z=1,2

# Three registers of different types
0qU01110zz1mmmmmOOOO00nnnnnddddd | *addl:0000 *subl:0010 *abal:0101 *abdl:0111 *mlal:1000 *mlsl:1010 *mull:1100 | <2> <VWd>, <Vn>, <Vm> | long | z!=3
                                 | ${DOUBLING_LONG}                        |                           |          | z=1,2
                                 | pmull:01110                             |                           |          | z=0
                                 | *addw:0001 *subw:0011                   | <2> <VWd>, <VWn>, <Vm>    | wide     | z!=3
                                 | addhn:00100 raddhn:10100 subhn:00110 rsubhn:10110 | <2> <Vd>, <VWn>, <VWm> | narrow | z!=3
01U11110zz1mmmmmOOOO00nnnnnddddd | ${DOUBLING_LONG}                        | <SWd>, <Sn>, <Sm>         | long     | z=1,2

# By element
0qU01111zzjjmmmmOOOOj0nnnnnddddd | mla:10000 mls:10100 mul:01000 sqdmulh:01100 sqrdmulh:01101 | <Vd>, <Vn>, <element> | binary | z=1,2
                                 | *mlal:0010 *mlsl:0110 *mull:1010 ${DOUBLING_LONG_BY_ELEMENT} | <2> <VWd>, <Vn>, <element> | long | z=1,2
01U11111zzjjmmmmOOOOj0nnnnnddddd | sqdmulh:01100 sqrdmulh:01101            | <Sd>, <Sn>, <element>     | binary   | z=1,2
                                 | ${DOUBLING_LONG_BY_ELEMENT}             | <SWd>, <Sn>, <element>    | long     | z=1,2

# Two registers
0q1011100O100000010110nnnnnddddd | mvn:0 rbit:1                            | <VBd>, <VBn>              | unary
                                 | not:0                                   |                           | spelling
0qU01110zz10000OOOOO10nnnnnddddd | rev64:000000 cls:000100 clz:100100      | <Vd>, <Vn>                | unary    | z!=3
                                 | rev32:100000                            |                           |          | z<2
                                 | rev16:000001 cnt:000101                 |                           |          | z=0
                                 | ${SATURATING_UNARY} abs:001011 neg:101011 |                         |          | zq!=6
                                 | *addlp:00010 *adalp:00110               | <VLd>, <Vn>               |          | z!=3
                                 | ${WITH_ZERO}                            | <Vd>, <Vn>, #<0>          | binary   | zq!=6
                                 | xtn:010010 ${SATURATING_NARROW}         | <2> <Vd>, <VWn>           | narrow   | z!=3
                                 | shll:110011                             | <2> <VWd>, <Vn>, #<laneBits> | shiftLong | z!=3
01U11110zz10000OOOOO10nnnnnddddd | ${SATURATING_UNARY}                     | <Sd>, <Sn>                | unary
                                 | abs:001011 neg:101011                   |                           |          | z=3
                                 | ${WITH_ZERO}                            | <Sd>, <Sn>, #<0>          | binary   | z=3
                                 | ${SATURATING_NARROW}                    | <Sd>, <SWn>               | narrow   | z!=3

# Across lanes
0qU01110zz11000OOOOO10nnnnnddddd | *maxv:01010 *minv:11010 addv:011011     | <Sd>, <Vn>                | across   | zq=0-3,5
                                 | *addlv:00011                            | <SWd>, <Vn>               | acrossLong | zq=0-3,5
01011110zz110001101110nnnnnddddd | addp                                    | <Sd>, <VPn>               | across   | z=3

# Shifts by a constant
0qU011110hhhhhhhOOOOO1nnnnnddddd | ${RIGHT_SHIFTS}                         | <Vd>, <Vn>, #<right>      | shiftRight | h>7 h<64/q=1
                                 | shl:001010 sli:101010 sqshlu:101100 *qshl:01110 | <Vd>, <Vn>, #<left> | shiftLeft | h>7 h<64/q=1
                                 | shrn:010000 rshrn:010001 ${NARROW_SHIFTS} | <2> <Vd>, <VWn>, #<right> | narrow | h=8-63
                                 | *xtl:10100                              | <2> <VWd>, <Vn>           | alias    | h=8,16,32
                                 | *shll:10100                             | <2> <VWd>, <Vn>, #<left>  | shiftLong | h=8-63
01U111110hhhhhhhOOOOO1nnnnnddddd | ${RIGHT_SHIFTS}                         | <Sd>, <Sn>, #<right>      | shiftRight | h>63
                                 | shl:001010 sli:101010                   | <Sd>, <Sn>, #<left>       | shiftLeft | h>63
                                 | sqshlu:101100 *qshl:01110               |                           |          | h>7
                                 | ${NARROW_SHIFTS}                        | <Sd>, <SWn>, #<right>     | narrow   | h=8-63

# Constants
0qO0111100000iii0ccE01iiiiiddddd | movi:00 orr:01 mvni:10 bic:11           | <V2d>, #<i>{, lsl #<c*8>} | wordImmediate
0qO0111100000iii10cE01iiiiiddddd | movi:00 orr:01 mvni:10 bic:11           | <V1d>, #<i>{, lsl #<c*8>} | halfwordImmediate
0qO0111100000iii110c01iiiiiddddd | movi:0 mvni:1                           | <V2d>, #<i>, msl #<ones>  | onesImmediate
0q00111100000iii111001iiiiiddddd | movi                                    | <VBd>, #<i>               | byteImmediate
0Q10111100000iii111001iiiiiddddd | movi:0                                  | <Dd>, #<byteMask>         | maskImmediate
                                 | movi:1                                  | <V3d>, #<byteMask>

# Copies
0q001110000kkkkk000001nnnnnddddd | dup                                     | <Vd>, <Ln>                | duplicate | k!=0,16 kq!=16,48
01011110000kkkkk000001nnnnnddddd | mov                                     | <Sd>, <Ln>                | duplicate | k!=0,16
                                 | dup                                     |                           | spelling | k!=0,16
0q001110000kkkkk000011nnnnnddddd | dup                                     | <Vd>, <RLn>               | duplicateGeneral | k!=0,16 kq!=16,48
0f001110000kkkkk001U11nnnnnddddd | mov:1                                   | <Rd>, <Ln>                | alias    | fk=4,12,20,28,40,56
                                 | umov:1                                  |                           | laneToGeneral | fk=1-7,9-15,17-23,25-31,40,56
                                 | smov:0                                  |                           |          | k!=0,8,16,24 fk!=4,12,20,28
01001110000kkkkk000111nnnnnddddd | mov                                     | <Ld>, <RLn>               | insertGeneral | k!=0,16
                                 | ins                                     |                           | spelling | k!=0,16
01101110000kkkkk0iiii1nnnnnddddd | mov                                     | <Ld>, <LIn>               | insert   | k!=0,16
                                 | ins                                     |                           | spelling | k!=0,16

# Permutations
0q001110zz0mmmmm0EOO10nnnnnddddd | uzp1:001 trn1:010 zip1:011 uzp2:101 trn2:110 zip2:111 | <Vd>, <Vn>, <Vm> | permute | zq!=6
0q101110000mmmmm0iiii0nnnnnddddd | ext                                     | <VBd>, <VBn>, <VBm>, #<i> | extractBytes | q=1/i<8
0q001110000mmmmm0llO00nnnnnddddd | tbl:0 tbx:1                             | <VBd>, <table>, <VBm>     | lookUp
`;
