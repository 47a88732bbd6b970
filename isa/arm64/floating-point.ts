// A64 floating point, on one value and on vectors. README.md explains the columns.
const TO_INTEGERS =
  "fcvtns:0011010 fcvtms:0011011 fcvtas:0011100 fcvtps:0111010 fcvtzs:0111011 " +
  "fcvtnu:1011010 fcvtmu:1011011 fcvtau:1011100 fcvtpu:1111010 fcvtzu:1111011";
const UNARY = `${TO_INTEGERS} scvtf:0011101 ucvtf:1011101 frecpe:0111101 frsqrte:1111101`;
const WITH_ZERO = "fcmgt:0101100 fcmeq:0101101 fcmlt:0101110 fcmge:1101100 fcmle:1101101";
const BINARY =
  "fmulx:00011 fcmeq:00100 frecps:00111 frsqrts:01111 fcmge:10100 facge:10101 fabd:11010 fcmgt:11100 facgt:11101";
const BY_ELEMENT = "fmla:00001 fmls:00101 fmul:01001 fmulx:11001";

export const FLOATING_POINT = `
# Scalar
000111100y10000OO10000nnnnnddddd | fmov:00 fabs:01 fneg:10 fsqrt:11      | <Sd>, <Sn>                 | floatUnary
000111100y1001OOO10000nnnnnddddd | frintn:000 frintp:001 frintm:010 frintz:011 frinta:100 frintx:110 frinti:111 | <Sd>, <Sn> | floatUnary
00011110pp10001oo10000nnnnnddddd | fcvt                                  | <SOd>, <SPn>               | changePrecision | p!=2 o!=2 o!=p
000111100y1mmmmmOOOO10nnnnnddddd | fmul:0000 fdiv:0001 fadd:0010 fsub:0011 fmax:0100 fmin:0101 fmaxnm:0110 fminnm:0111 fnmul:1000 | <Sd>, <Sn>, <Sm> | floatBinary
000111110yOmmmmmOaaaaannnnnddddd | fmadd:00 fmsub:01 fnmadd:10 fnmsub:11 | <Sd>, <Sn>, <Sm>, <Sa>     | fusedMultiply
000111100y1mmmmm001000nnnnnOE000 | fcmp:00 fcmpe:10                      | <Sn>, <Sm>                 | floatCompare
000111100y100000001000nnnnnOE000 | fcmp:01 fcmpe:11                      | <Sn>, #<zero>              | floatCompare
000111100y1mmmmmcccc01nnnnnOiiii | fccmp:0 fccmpe:1                      | <Sn>, <Sm>, #<i>, <condition> | floatConditionalCompare
000111100y1mmmmmcccc11nnnnnddddd | fcsel                                 | <Sd>, <Sn>, <Sm>, <condition> | floatSelect
000111100y1iiiiiiii10000000ddddd | fmov                                  | <Sd>, #<float>             | floatImmediate

# To and from the general registers
f00111100y1RROOO000000nnnnnddddd | fcvtns:00000 fcvtnu:00001 fcvtas:00100 fcvtau:00101 fcvtps:01000 fcvtpu:01001 fcvtms:10000 fcvtmu:10001 fcvtzs:11000 fcvtzu:11001 | <Rd>, <Sn> | toGeneral
f00111100y10001U000000nnnnnddddd | *cvtf:                                | <Sd>, <Rn>                 | fromGeneral
f00111100y01100Ubbbbbbnnnnnddddd | fcvtzs:0 fcvtzu:1                     | <Rd>, <Sn>, #<fractionBits> | toGeneral      | fb>31
f00111100y00001Ubbbbbbnnnnnddddd | *cvtf:                                | <Sd>, <Rn>, #<fractionBits> | fromGeneral    | fb>31
f00111100y100110000000nnnnnddddd | fmov                                  | <Rd>, <Sn>                 | moveToGeneral   | f=y
f00111100y100111000000nnnnnddddd | fmov                                  | <Sd>, <Rn>                 | moveFromGeneral | f=y
1001111010101110000000nnnnnddddd | fmov                                  | <Xd>, <LUn>                | moveUpperToGeneral
1001111010101111000000nnnnnddddd | fmov                                  | <LUd>, <Xn>                | moveUpperFromGeneral

# Advanced SIMD, on vectors and then on one lane
0qU01110Ay1mmmmm11OOO1nnnnnddddd | ${BINARY} fmul:10011 fdiv:10111       | <Vd>, <Vn>, <Vm>           | floatBinary     | yq!=2
                                 | fmaxnm:00000 fmla:00001 fadd:00010 fmax:00110 fminnm:01000 fmls:01001 fsub:01010 fmin:01110 | | | yq!=2
                                 | fmaxnmp:10000 faddp:10010 fmaxp:10110 fminnmp:11000 fminp:11110 |  | floatPairwise   | yq!=2
01U11110Ay1mmmmm11OOO1nnnnnddddd | ${BINARY}                             | <Sd>, <Sn>, <Sm>           | floatBinary
0qU011111yjjmmmmOOOOj0nnnnnddddd | ${BY_ELEMENT}                         | <Vd>, <Vn>, <element>      | floatBinary     | yq!=2 yj<12
01U111111yjjmmmmOOOOj0nnnnnddddd | ${BY_ELEMENT}                         | <Sd>, <Sn>, <element>      | floatBinary     | yj<12
0qU01110Ay10000OOOOO10nnnnnddddd | ${UNARY} fabs:0101111 fneg:1101111 fsqrt:1111111 | <Vd>, <Vn>      | floatUnary      | yq!=2
                                 | frintn:0011000 frintm:0011001 frintp:0111000 frintz:0111001 frinta:1011000 frintx:1011001 frinti:1111001 | | | yq!=2
                                 | urecpe:0111100 ursqrte:1111100        |                            | unary           | y=0
                                 | ${WITH_ZERO}                          | <Vd>, <Vn>, #<zero>        | floatBinary     | yq!=2
01U11110Ay10000OOOOO10nnnnnddddd | ${UNARY} frecpx:0111111               | <Sd>, <Sn>                 | floatUnary
                                 | ${WITH_ZERO}                          | <Sd>, <Sn>, #<zero>        | floatBinary
0qU011100y100001011010nnnnnddddd | fcvtn:0                               | <2> <VHd>, <VFn>           | floatNarrow
                                 | fcvtxn:1                              |                            |                 | y=1
011111100y100001011010nnnnnddddd | fcvtxn                                | <SHd>, <Sn>                | floatNarrow     | y=1
0q0011100y100001011110nnnnnddddd | fcvtl                                 | <2> <VFd>, <VHn>           | floatWiden
0q101110Ay11000OOOOO10nnnnnddddd | fmaxnmv:001100 fminnmv:101100 fmaxv:001111 fminv:101111 | <Sd>, <Vn> | floatAcross   | yq=1
01111110Ay11000OOOOO10nnnnnddddd | fmaxnmp:001100 fminnmp:101100 faddp:001101 fmaxp:001111 fminp:101111 | <Sd>, <VPn> | floatAcross
0qU011110hhhhhhhOOOOO1nnnnnddddd | *cvtf:11100 fcvtzs:011111 fcvtzu:111111 | <Vd>, <Vn>, #<right>     | floatUnary      | h>31 h<64/q=1
01U111110hhhhhhhOOOOO1nnnnnddddd | *cvtf:11100 fcvtzs:011111 fcvtzu:111111 | <Sd>, <Sn>, #<right>     | floatUnary      | h>31
0qy0111100000iii111101iiiiiddddd | fmov                                  | <Vd>, #<float>             | floatImmediate  | yq!=2
`;
