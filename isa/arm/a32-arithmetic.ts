// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** A32 instructions that compute on registers. */
export const A32_ARITHMETIC = `
# Shifts, which are forms of MOV
cccc 0001 101S 0000 dddd 0000 0000 mmmm | mov{s} <Rd>, <Rm>              | mov     |
cccc 0001 101S 0000 dddd 0000 0110 mmmm | rrx{s} <Rd>, <Rm>              | mov rrx |
cccc 0001 101S 0000 dddd hhhh h000 mmmm | lsl{s} <Rd>, <Rm>, #<amount>   | mov lsl |
cccc 0001 101S 0000 dddd hhhh h010 mmmm | lsr{s} <Rd>, <Rm>, #<amount32> | mov lsr |
cccc 0001 101S 0000 dddd hhhh h100 mmmm | asr{s} <Rd>, <Rm>, #<amount32> | mov asr |
cccc 0001 101S 0000 dddd hhhh h110 mmmm | ror{s} <Rd>, <Rm>, #<amount>   | mov ror | amount!=0
cccc 0001 101S 0000 dddd ssss 0001 mmmm | lsl{s} <Rd>, <Rm>, <Rs>        | mov lsl | pc:dms
cccc 0001 101S 0000 dddd ssss 0011 mmmm | lsr{s} <Rd>, <Rm>, <Rs>        | mov lsr | pc:dms
cccc 0001 101S 0000 dddd ssss 0101 mmmm | asr{s} <Rd>, <Rm>, <Rs>        | mov asr | pc:dms
cccc 0001 101S 0000 dddd ssss 0111 mmmm | ror{s} <Rd>, <Rm>, <Rs>        | mov ror | pc:dms

# Data-processing (register)
cccc 0000 000S nnnn dddd hhhh hyy0 mmmm | and{s} <Rd>, <Rn>, <Rm>{, <shift>} | and |
cccc 0000 001S nnnn dddd hhhh hyy0 mmmm | eor{s} <Rd>, <Rn>, <Rm>{, <shift>} | eor |
cccc 0000 010S nnnn dddd hhhh hyy0 mmmm | sub{s} <Rd>, <Rn>, <Rm>{, <shift>} | sub |
cccc 0000 011S nnnn dddd hhhh hyy0 mmmm | rsb{s} <Rd>, <Rn>, <Rm>{, <shift>} | rsb |
cccc 0000 100S nnnn dddd hhhh hyy0 mmmm | add{s} <Rd>, <Rn>, <Rm>{, <shift>} | add |
cccc 0000 101S nnnn dddd hhhh hyy0 mmmm | adc{s} <Rd>, <Rn>, <Rm>{, <shift>} | adc |
cccc 0000 110S nnnn dddd hhhh hyy0 mmmm | sbc{s} <Rd>, <Rn>, <Rm>{, <shift>} | sbc |
cccc 0000 111S nnnn dddd hhhh hyy0 mmmm | rsc{s} <Rd>, <Rn>, <Rm>{, <shift>} | rsc |
cccc 0001 0001 nnnn 0000 hhhh hyy0 mmmm | tst <Rn>, <Rm>{, <shift>}          | tst |
cccc 0001 0011 nnnn 0000 hhhh hyy0 mmmm | teq <Rn>, <Rm>{, <shift>}          | teq |
cccc 0001 0101 nnnn 0000 hhhh hyy0 mmmm | cmp <Rn>, <Rm>{, <shift>}          | cmp |
cccc 0001 0111 nnnn 0000 hhhh hyy0 mmmm | cmn <Rn>, <Rm>{, <shift>}          | cmn |
cccc 0001 100S nnnn dddd hhhh hyy0 mmmm | orr{s} <Rd>, <Rn>, <Rm>{, <shift>} | orr |
cccc 0001 101S 0000 dddd hhhh hyy0 mmmm | mov{s} <Rd>, <Rm>{, <shift>}       | mov |
cccc 0001 110S nnnn dddd hhhh hyy0 mmmm | bic{s} <Rd>, <Rn>, <Rm>{, <shift>} | bic |
cccc 0001 111S 0000 dddd hhhh hyy0 mmmm | mvn{s} <Rd>, <Rm>{, <shift>}       | mvn |

# Data-processing (register-shifted register)
cccc 0000 000S nnnn dddd ssss 0yy1 mmmm | and{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | and | pc:dnms
cccc 0000 001S nnnn dddd ssss 0yy1 mmmm | eor{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | eor | pc:dnms
cccc 0000 010S nnnn dddd ssss 0yy1 mmmm | sub{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | sub | pc:dnms
cccc 0000 011S nnnn dddd ssss 0yy1 mmmm | rsb{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | rsb | pc:dnms
cccc 0000 100S nnnn dddd ssss 0yy1 mmmm | add{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | add | pc:dnms
cccc 0000 101S nnnn dddd ssss 0yy1 mmmm | adc{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | adc | pc:dnms
cccc 0000 110S nnnn dddd ssss 0yy1 mmmm | sbc{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | sbc | pc:dnms
cccc 0000 111S nnnn dddd ssss 0yy1 mmmm | rsc{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | rsc | pc:dnms
cccc 0001 0001 nnnn 0000 ssss 0yy1 mmmm | tst <Rn>, <Rm>, <type> <Rs>          | tst | pc:nms
cccc 0001 0011 nnnn 0000 ssss 0yy1 mmmm | teq <Rn>, <Rm>, <type> <Rs>          | teq | pc:nms
cccc 0001 0101 nnnn 0000 ssss 0yy1 mmmm | cmp <Rn>, <Rm>, <type> <Rs>          | cmp | pc:nms
cccc 0001 0111 nnnn 0000 ssss 0yy1 mmmm | cmn <Rn>, <Rm>, <type> <Rs>          | cmn | pc:nms
cccc 0001 100S nnnn dddd ssss 0yy1 mmmm | orr{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | orr | pc:dnms
cccc 0001 101S 0000 dddd ssss 0yy1 mmmm | mov{s} <Rd>, <Rm>, <type> <Rs>       | mov | pc:dms
cccc 0001 110S nnnn dddd ssss 0yy1 mmmm | bic{s} <Rd>, <Rn>, <Rm>, <type> <Rs> | bic | pc:dnms
cccc 0001 111S 0000 dddd ssss 0yy1 mmmm | mvn{s} <Rd>, <Rm>, <type> <Rs>       | mvn | pc:dms

# Data-processing (immediate)
cccc 0010 000S nnnn dddd iiii iiii iiii | and{s} <Rd>, <Rn>, #<const> | and  |
cccc 0010 001S nnnn dddd iiii iiii iiii | eor{s} <Rd>, <Rn>, #<const> | eor  |
cccc 0010 010S nnnn dddd iiii iiii iiii | sub{s} <Rd>, <Rn>, #<const> | sub  |
cccc 0010 011S nnnn dddd iiii iiii iiii | rsb{s} <Rd>, <Rn>, #<const> | rsb  |
cccc 0010 100S nnnn dddd iiii iiii iiii | add{s} <Rd>, <Rn>, #<const> | add  |
cccc 0010 101S nnnn dddd iiii iiii iiii | adc{s} <Rd>, <Rn>, #<const> | adc  |
cccc 0010 110S nnnn dddd iiii iiii iiii | sbc{s} <Rd>, <Rn>, #<const> | sbc  |
cccc 0010 111S nnnn dddd iiii iiii iiii | rsc{s} <Rd>, <Rn>, #<const> | rsc  |
cccc 0011 0001 nnnn 0000 iiii iiii iiii | tst <Rn>, #<const>          | tst  |
cccc 0011 0011 nnnn 0000 iiii iiii iiii | teq <Rn>, #<const>          | teq  |
cccc 0011 0101 nnnn 0000 iiii iiii iiii | cmp <Rn>, #<const>          | cmp  |
cccc 0011 0111 nnnn 0000 iiii iiii iiii | cmn <Rn>, #<const>          | cmn  |
cccc 0011 100S nnnn dddd iiii iiii iiii | orr{s} <Rd>, <Rn>, #<const> | orr  |
cccc 0011 101S 0000 dddd iiii iiii iiii | mov{s} <Rd>, #<const>       | mov  |
cccc 0011 110S nnnn dddd iiii iiii iiii | bic{s} <Rd>, <Rn>, #<const> | bic  |
cccc 0011 111S 0000 dddd iiii iiii iiii | mvn{s} <Rd>, #<const>       | mvn  |
cccc 0011 0000 iiii dddd iiii iiii iiii | movw <Rd>, #<imm>           | mov  | pc:d
cccc 0011 0100 iiii dddd iiii iiii iiii | movt <Rd>, #<imm>           | movt | pc:d

# Multiply and multiply accumulate
cccc 0000 000S dddd 0000 mmmm 1001 nnnn | mul{s} <Rd>, <Rn>, <Rm>         | mul   | pc:dnm
cccc 0000 001S dddd aaaa mmmm 1001 nnnn | mla{s} <Rd>, <Rn>, <Rm>, <Ra>   | mul   | pc:dnma
cccc 0000 0100 dddd aaaa mmmm 1001 nnnn | umaal <Ra>, <Rd>, <Rn>, <Rm>    | umaal | pc:dnma d!=a
cccc 0000 0110 dddd aaaa mmmm 1001 nnnn | mls <Rd>, <Rn>, <Rm>, <Ra>      | mls   | pc:dnma
cccc 0000 100S dddd aaaa mmmm 1001 nnnn | umull{s} <Ra>, <Rd>, <Rn>, <Rm> | umull | pc:dnma d!=a
cccc 0000 101S dddd aaaa mmmm 1001 nnnn | umlal{s} <Ra>, <Rd>, <Rn>, <Rm> | umlal | pc:dnma d!=a
cccc 0000 110S dddd aaaa mmmm 1001 nnnn | smull{s} <Ra>, <Rd>, <Rn>, <Rm> | smull | pc:dnma d!=a
cccc 0000 111S dddd aaaa mmmm 1001 nnnn | smlal{s} <Ra>, <Rd>, <Rn>, <Rm> | smlal | pc:dnma d!=a

# Halfword multiply and multiply accumulate
cccc 0001 0000 dddd aaaa mmmm 1000 nnnn | smlabb <Rd>, <Rn>, <Rm>, <Ra>  | smulbb  | pc:dnma
cccc 0001 0000 dddd aaaa mmmm 1100 nnnn | smlabt <Rd>, <Rn>, <Rm>, <Ra>  | smulbt  | pc:dnma
cccc 0001 0000 dddd aaaa mmmm 1010 nnnn | smlatb <Rd>, <Rn>, <Rm>, <Ra>  | smultb  | pc:dnma
cccc 0001 0000 dddd aaaa mmmm 1110 nnnn | smlatt <Rd>, <Rn>, <Rm>, <Ra>  | smultt  | pc:dnma
cccc 0001 0010 dddd aaaa mmmm 1000 nnnn | smlawb <Rd>, <Rn>, <Rm>, <Ra>  | smulwb  | pc:dnma
cccc 0001 0010 dddd aaaa mmmm 1100 nnnn | smlawt <Rd>, <Rn>, <Rm>, <Ra>  | smulwt  | pc:dnma
cccc 0001 0010 dddd 0000 mmmm 1010 nnnn | smulwb <Rd>, <Rn>, <Rm>        | smulwb  | pc:dnm
cccc 0001 0010 dddd 0000 mmmm 1110 nnnn | smulwt <Rd>, <Rn>, <Rm>        | smulwt  | pc:dnm
cccc 0001 0100 dddd aaaa mmmm 1000 nnnn | smlalbb <Ra>, <Rd>, <Rn>, <Rm> | smlalbb | pc:dnma d!=a
cccc 0001 0100 dddd aaaa mmmm 1100 nnnn | smlalbt <Ra>, <Rd>, <Rn>, <Rm> | smlalbt | pc:dnma d!=a
cccc 0001 0100 dddd aaaa mmmm 1010 nnnn | smlaltb <Ra>, <Rd>, <Rn>, <Rm> | smlaltb | pc:dnma d!=a
cccc 0001 0100 dddd aaaa mmmm 1110 nnnn | smlaltt <Ra>, <Rd>, <Rn>, <Rm> | smlaltt | pc:dnma d!=a
cccc 0001 0110 dddd 0000 mmmm 1000 nnnn | smulbb <Rd>, <Rn>, <Rm>        | smulbb  | pc:dnm
cccc 0001 0110 dddd 0000 mmmm 1100 nnnn | smulbt <Rd>, <Rn>, <Rm>        | smulbt  | pc:dnm
cccc 0001 0110 dddd 0000 mmmm 1010 nnnn | smultb <Rd>, <Rn>, <Rm>        | smultb  | pc:dnm
cccc 0001 0110 dddd 0000 mmmm 1110 nnnn | smultt <Rd>, <Rn>, <Rm>        | smultt  | pc:dnm

# Saturating addition and subtraction
cccc 0001 0000 nnnn dddd 0000 0101 mmmm | qadd <Rd>, <Rm>, <Rn>  | qadd  | pc:dnm
cccc 0001 0010 nnnn dddd 0000 0101 mmmm | qsub <Rd>, <Rm>, <Rn>  | qsub  | pc:dnm
cccc 0001 0100 nnnn dddd 0000 0101 mmmm | qdadd <Rd>, <Rm>, <Rn> | qdadd | pc:dnm
cccc 0001 0110 nnnn dddd 0000 0101 mmmm | qdsub <Rd>, <Rm>, <Rn> | qdsub | pc:dnm

# Parallel addition and subtraction
cccc 0110 0001 nnnn dddd 1111 0001 mmmm | sadd16 <Rd>, <Rn>, <Rm>  | sadd16  | pc:dnm
cccc 0110 0001 nnnn dddd 1111 0011 mmmm | sasx <Rd>, <Rn>, <Rm>    | sasx    | pc:dnm
cccc 0110 0001 nnnn dddd 1111 0101 mmmm | ssax <Rd>, <Rn>, <Rm>    | ssax    | pc:dnm
cccc 0110 0001 nnnn dddd 1111 0111 mmmm | ssub16 <Rd>, <Rn>, <Rm>  | ssub16  | pc:dnm
cccc 0110 0001 nnnn dddd 1111 1001 mmmm | sadd8 <Rd>, <Rn>, <Rm>   | sadd8   | pc:dnm
cccc 0110 0001 nnnn dddd 1111 1111 mmmm | ssub8 <Rd>, <Rn>, <Rm>   | ssub8   | pc:dnm
cccc 0110 0010 nnnn dddd 1111 0001 mmmm | qadd16 <Rd>, <Rn>, <Rm>  | qadd16  | pc:dnm
cccc 0110 0010 nnnn dddd 1111 0011 mmmm | qasx <Rd>, <Rn>, <Rm>    | qasx    | pc:dnm
cccc 0110 0010 nnnn dddd 1111 0101 mmmm | qsax <Rd>, <Rn>, <Rm>    | qsax    | pc:dnm
cccc 0110 0010 nnnn dddd 1111 0111 mmmm | qsub16 <Rd>, <Rn>, <Rm>  | qsub16  | pc:dnm
cccc 0110 0010 nnnn dddd 1111 1001 mmmm | qadd8 <Rd>, <Rn>, <Rm>   | qadd8   | pc:dnm
cccc 0110 0010 nnnn dddd 1111 1111 mmmm | qsub8 <Rd>, <Rn>, <Rm>   | qsub8   | pc:dnm
cccc 0110 0011 nnnn dddd 1111 0001 mmmm | shadd16 <Rd>, <Rn>, <Rm> | shadd16 | pc:dnm
cccc 0110 0011 nnnn dddd 1111 0011 mmmm | shasx <Rd>, <Rn>, <Rm>   | shasx   | pc:dnm
cccc 0110 0011 nnnn dddd 1111 0101 mmmm | shsax <Rd>, <Rn>, <Rm>   | shsax   | pc:dnm
cccc 0110 0011 nnnn dddd 1111 0111 mmmm | shsub16 <Rd>, <Rn>, <Rm> | shsub16 | pc:dnm
cccc 0110 0011 nnnn dddd 1111 1001 mmmm | shadd8 <Rd>, <Rn>, <Rm>  | shadd8  | pc:dnm
cccc 0110 0011 nnnn dddd 1111 1111 mmmm | shsub8 <Rd>, <Rn>, <Rm>  | shsub8  | pc:dnm
cccc 0110 0101 nnnn dddd 1111 0001 mmmm | uadd16 <Rd>, <Rn>, <Rm>  | uadd16  | pc:dnm
cccc 0110 0101 nnnn dddd 1111 0011 mmmm | uasx <Rd>, <Rn>, <Rm>    | uasx    | pc:dnm
cccc 0110 0101 nnnn dddd 1111 0101 mmmm | usax <Rd>, <Rn>, <Rm>    | usax    | pc:dnm
cccc 0110 0101 nnnn dddd 1111 0111 mmmm | usub16 <Rd>, <Rn>, <Rm>  | usub16  | pc:dnm
cccc 0110 0101 nnnn dddd 1111 1001 mmmm | uadd8 <Rd>, <Rn>, <Rm>   | uadd8   | pc:dnm
cccc 0110 0101 nnnn dddd 1111 1111 mmmm | usub8 <Rd>, <Rn>, <Rm>   | usub8   | pc:dnm
cccc 0110 0110 nnnn dddd 1111 0001 mmmm | uqadd16 <Rd>, <Rn>, <Rm> | uqadd16 | pc:dnm
cccc 0110 0110 nnnn dddd 1111 0011 mmmm | uqasx <Rd>, <Rn>, <Rm>   | uqasx   | pc:dnm
cccc 0110 0110 nnnn dddd 1111 0101 mmmm | uqsax <Rd>, <Rn>, <Rm>   | uqsax   | pc:dnm
cccc 0110 0110 nnnn dddd 1111 0111 mmmm | uqsub16 <Rd>, <Rn>, <Rm> | uqsub16 | pc:dnm
cccc 0110 0110 nnnn dddd 1111 1001 mmmm | uqadd8 <Rd>, <Rn>, <Rm>  | uqadd8  | pc:dnm
cccc 0110 0110 nnnn dddd 1111 1111 mmmm | uqsub8 <Rd>, <Rn>, <Rm>  | uqsub8  | pc:dnm
cccc 0110 0111 nnnn dddd 1111 0001 mmmm | uhadd16 <Rd>, <Rn>, <Rm> | uhadd16 | pc:dnm
cccc 0110 0111 nnnn dddd 1111 0011 mmmm | uhasx <Rd>, <Rn>, <Rm>   | uhasx   | pc:dnm
cccc 0110 0111 nnnn dddd 1111 0101 mmmm | uhsax <Rd>, <Rn>, <Rm>   | uhsax   | pc:dnm
cccc 0110 0111 nnnn dddd 1111 0111 mmmm | uhsub16 <Rd>, <Rn>, <Rm> | uhsub16 | pc:dnm
cccc 0110 0111 nnnn dddd 1111 1001 mmmm | uhadd8 <Rd>, <Rn>, <Rm>  | uhadd8  | pc:dnm
cccc 0110 0111 nnnn dddd 1111 1111 mmmm | uhsub8 <Rd>, <Rn>, <Rm>  | uhsub8  | pc:dnm

# Packing, unpacking, saturation, and reversal
cccc 0110 1000 nnnn dddd hhhh h001 mmmm | pkhbt <Rd>, <Rn>, <Rm>{, lsl #<amount>}     | pkhbt     | pc:dnm
cccc 0110 1000 nnnn dddd hhhh h101 mmmm | pkhtb <Rd>, <Rn>, <Rm>, asr #<amount32>     | pkhtb asr | pc:dnm
cccc 0110 1000 nnnn dddd 1111 1011 mmmm | sel <Rd>, <Rn>, <Rm>                        | sel       | pc:dnm
cccc 0110 101i iiii dddd hhhh h001 mmmm | ssat <Rd>, #<imm+1>, <Rm>{, lsl #<amount>}  | ssat      | pc:dm
cccc 0110 101i iiii dddd hhhh h101 mmmm | ssat <Rd>, #<imm+1>, <Rm>, asr #<amount32>  | ssat asr  | pc:dm
cccc 0110 111i iiii dddd hhhh h001 mmmm | usat <Rd>, #<imm>, <Rm>{, lsl #<amount>}    | usat      | pc:dm
cccc 0110 111i iiii dddd hhhh h101 mmmm | usat <Rd>, #<imm>, <Rm>, asr #<amount32>    | usat asr  | pc:dm
cccc 0110 1010 iiii dddd 1111 0011 mmmm | ssat16 <Rd>, #<imm+1>, <Rm>                 | ssat16    | pc:dm
cccc 0110 1110 iiii dddd 1111 0011 mmmm | usat16 <Rd>, #<imm>, <Rm>                   | usat16    | pc:dm
cccc 0110 1000 1111 dddd hh00 0111 mmmm | sxtb16 <Rd>, <Rm>{, ror #<amount*8>}        | sxtb16    | pc:dm
cccc 0110 1000 nnnn dddd hh00 0111 mmmm | sxtab16 <Rd>, <Rn>, <Rm>{, ror #<amount*8>} | sxtb16    | pc:dnm
cccc 0110 1010 1111 dddd hh00 0111 mmmm | sxtb <Rd>, <Rm>{, ror #<amount*8>}          | sxtb      | pc:dm
cccc 0110 1010 nnnn dddd hh00 0111 mmmm | sxtab <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | sxtb      | pc:dnm
cccc 0110 1011 1111 dddd hh00 0111 mmmm | sxth <Rd>, <Rm>{, ror #<amount*8>}          | sxth      | pc:dm
cccc 0110 1011 nnnn dddd hh00 0111 mmmm | sxtah <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | sxth      | pc:dnm
cccc 0110 1100 1111 dddd hh00 0111 mmmm | uxtb16 <Rd>, <Rm>{, ror #<amount*8>}        | uxtb16    | pc:dm
cccc 0110 1100 nnnn dddd hh00 0111 mmmm | uxtab16 <Rd>, <Rn>, <Rm>{, ror #<amount*8>} | uxtb16    | pc:dnm
cccc 0110 1110 1111 dddd hh00 0111 mmmm | uxtb <Rd>, <Rm>{, ror #<amount*8>}          | uxtb      | pc:dm
cccc 0110 1110 nnnn dddd hh00 0111 mmmm | uxtab <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | uxtb      | pc:dnm
cccc 0110 1111 1111 dddd hh00 0111 mmmm | uxth <Rd>, <Rm>{, ror #<amount*8>}          | uxth      | pc:dm
cccc 0110 1111 nnnn dddd hh00 0111 mmmm | uxtah <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | uxth      | pc:dnm
cccc 0110 1011 1111 dddd 1111 0011 mmmm | rev <Rd>, <Rm>                              | rev       | pc:dm
cccc 0110 1011 1111 dddd 1111 1011 mmmm | rev16 <Rd>, <Rm>                            | rev16     | pc:dm
cccc 0110 1111 1111 dddd 1111 0011 mmmm | rbit <Rd>, <Rm>                             | rbit      | pc:dm
cccc 0110 1111 1111 dddd 1111 1011 mmmm | revsh <Rd>, <Rm>                            | revsh     | pc:dm
cccc 0001 0110 1111 dddd 1111 0001 mmmm | clz <Rd>, <Rm>                              | clz       | pc:dm

# Signed multiply, signed and unsigned divide
cccc 0111 0000 dddd 1111 mmmm 0001 nnnn | smuad <Rd>, <Rn>, <Rm>         | smuad   | pc:dnm
cccc 0111 0000 dddd aaaa mmmm 0001 nnnn | smlad <Rd>, <Rn>, <Rm>, <Ra>   | smuad   | pc:dnma
cccc 0111 0000 dddd 1111 mmmm 0011 nnnn | smuadx <Rd>, <Rn>, <Rm>        | smuadx  | pc:dnm
cccc 0111 0000 dddd aaaa mmmm 0011 nnnn | smladx <Rd>, <Rn>, <Rm>, <Ra>  | smuadx  | pc:dnma
cccc 0111 0000 dddd 1111 mmmm 0101 nnnn | smusd <Rd>, <Rn>, <Rm>         | smusd   | pc:dnm
cccc 0111 0000 dddd aaaa mmmm 0101 nnnn | smlsd <Rd>, <Rn>, <Rm>, <Ra>   | smusd   | pc:dnma
cccc 0111 0000 dddd 1111 mmmm 0111 nnnn | smusdx <Rd>, <Rn>, <Rm>        | smusdx  | pc:dnm
cccc 0111 0000 dddd aaaa mmmm 0111 nnnn | smlsdx <Rd>, <Rn>, <Rm>, <Ra>  | smusdx  | pc:dnma
cccc 0111 0100 dddd aaaa mmmm 0001 nnnn | smlald <Ra>, <Rd>, <Rn>, <Rm>  | smlald  | pc:dnma d!=a
cccc 0111 0100 dddd aaaa mmmm 0011 nnnn | smlaldx <Ra>, <Rd>, <Rn>, <Rm> | smlaldx | pc:dnma d!=a
cccc 0111 0100 dddd aaaa mmmm 0101 nnnn | smlsld <Ra>, <Rd>, <Rn>, <Rm>  | smlsld  | pc:dnma d!=a
cccc 0111 0100 dddd aaaa mmmm 0111 nnnn | smlsldx <Ra>, <Rd>, <Rn>, <Rm> | smlsldx | pc:dnma d!=a
cccc 0111 0101 dddd 1111 mmmm 0001 nnnn | smmul <Rd>, <Rn>, <Rm>         | smmul   | pc:dnm
cccc 0111 0101 dddd aaaa mmmm 0001 nnnn | smmla <Rd>, <Rn>, <Rm>, <Ra>   | smmul   | pc:dnma
cccc 0111 0101 dddd aaaa mmmm 1101 nnnn | smmls <Rd>, <Rn>, <Rm>, <Ra>   | smmls   | pc:dnma
cccc 0111 0101 dddd 1111 mmmm 0011 nnnn | smmulr <Rd>, <Rn>, <Rm>        | smmulr  | pc:dnm
cccc 0111 0101 dddd aaaa mmmm 0011 nnnn | smmlar <Rd>, <Rn>, <Rm>, <Ra>  | smmulr  | pc:dnma
cccc 0111 0101 dddd aaaa mmmm 1111 nnnn | smmlsr <Rd>, <Rn>, <Rm>, <Ra>  | smmlsr  | pc:dnma
cccc 0111 0001 dddd 1111 mmmm 0001 nnnn | sdiv <Rd>, <Rn>, <Rm>          | sdiv    | pc:dnm
cccc 0111 0011 dddd 1111 mmmm 0001 nnnn | udiv <Rd>, <Rn>, <Rm>          | udiv    | pc:dnm

# Media instructions
cccc 0111 1000 dddd 1111 mmmm 0001 nnnn | usad8 <Rd>, <Rn>, <Rm>               | usad8 | pc:dnm
cccc 0111 1000 dddd aaaa mmmm 0001 nnnn | usada8 <Rd>, <Rn>, <Rm>, <Ra>        | usad8 | pc:dnma
cccc 0111 101i iiii dddd hhhh h101 nnnn | sbfx <Rd>, <Rn>, #<amount>, #<imm+1> | sbfx  | pc:dn field
cccc 0111 111i iiii dddd hhhh h101 nnnn | ubfx <Rd>, <Rn>, #<amount>, #<imm+1> | ubfx  | pc:dn field
cccc 0111 110i iiii dddd hhhh h001 1111 | bfc <Rd>, #<amount>, #<width>        | bfi   | pc:d field
cccc 0111 110i iiii dddd hhhh h001 nnnn | bfi <Rd>, <Rn>, #<amount>, #<width>  | bfi   | pc:dn field
`;
