// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** 32-bit Thumb instructions that compute on registers. */
export const THUMB32_ARITHMETIC = `
# Data-processing (modified immediate)
1111 0i00 0001 nnnn 0iii 1111 iiii iiii | tst.w <Rn>, #<thumbConst>          | tst | bad:n constant
1111 0i00 000S nnnn 0iii dddd iiii iiii | and{s}.w <Rd>, <Rn>, #<thumbConst> | and | bad:dn constant
1111 0i00 001S nnnn 0iii dddd iiii iiii | bic{s}.w <Rd>, <Rn>, #<thumbConst> | bic | bad:dn constant
1111 0i00 010S 1111 0iii dddd iiii iiii | mov{s}.w <Rd>, #<thumbConst>       | mov | bad:d constant
1111 0i00 010S nnnn 0iii dddd iiii iiii | orr{s}.w <Rd>, <Rn>, #<thumbConst> | orr | bad:dn constant
1111 0i00 011S 1111 0iii dddd iiii iiii | mvn{s}.w <Rd>, #<thumbConst>       | mvn | bad:d constant
1111 0i00 011S nnnn 0iii dddd iiii iiii | orn{s} <Rd>, <Rn>, #<thumbConst>   | orn | bad:dn constant
1111 0i00 1001 nnnn 0iii 1111 iiii iiii | teq <Rn>, #<thumbConst>            | teq | bad:n constant
1111 0i00 100S nnnn 0iii dddd iiii iiii | eor{s}.w <Rd>, <Rn>, #<thumbConst> | eor | bad:dn constant
1111 0i01 0001 nnnn 0iii 1111 iiii iiii | cmn.w <Rn>, #<thumbConst>          | cmn | pc:n constant
1111 0i01 000S nnnn 0iii dddd iiii iiii | add{s}.w <Rd>, <Rn>, #<thumbConst> | add | pc:dn spFromSp constant
1111 0i01 010S nnnn 0iii dddd iiii iiii | adc{s}.w <Rd>, <Rn>, #<thumbConst> | adc | bad:dn constant
1111 0i01 011S nnnn 0iii dddd iiii iiii | sbc{s}.w <Rd>, <Rn>, #<thumbConst> | sbc | bad:dn constant
1111 0i01 1011 nnnn 0iii 1111 iiii iiii | cmp.w <Rn>, #<thumbConst>          | cmp | pc:n constant
1111 0i01 101S nnnn 0iii dddd iiii iiii | sub{s}.w <Rd>, <Rn>, #<thumbConst> | sub | pc:dn spFromSp constant
1111 0i01 110S nnnn 0iii dddd iiii iiii | rsb{s} <Rd>, <Rn>, #<thumbConst>   | rsb | bad:dn constant

# Data-processing (shifted register)
1110 1010 0001 nnnn 0hhh 1111 hhyy mmmm | tst.w <Rn>, <Rm>{, <shift>}             | tst       | bad:nm
1110 1010 000S nnnn 0hhh dddd hhyy mmmm | and{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | and       | bad:dnm
1110 1010 001S nnnn 0hhh dddd hhyy mmmm | bic{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | bic       | bad:dnm
1110 1010 010S 1111 0hhh dddd hhyy mmmm | mov{s}.w <Rd>, <Rm>{, <shift>}          | mov       | pc:dm spMove
1110 1010 010S nnnn 0hhh dddd hhyy mmmm | orr{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | orr       | bad:dnm
1110 1010 011S 1111 0hhh dddd hhyy mmmm | mvn{s}.w <Rd>, <Rm>{, <shift>}          | mvn       | bad:dm
1110 1010 011S nnnn 0hhh dddd hhyy mmmm | orn{s} <Rd>, <Rn>, <Rm>{, <shift>}      | orn       | bad:dnm
1110 1010 1001 nnnn 0hhh 1111 hhyy mmmm | teq <Rn>, <Rm>{, <shift>}               | teq       | bad:nm
1110 1010 100S nnnn 0hhh dddd hhyy mmmm | eor{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | eor       | bad:dnm
1110 1011 0001 nnnn 0hhh 1111 hhyy mmmm | cmn.w <Rn>, <Rm>{, <shift>}             | cmn       | pc:n bad:m
1110 1011 000S nnnn 0hhh dddd hhyy mmmm | add{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | add       | pc:dn bad:m spFromSp
1110 1011 010S nnnn 0hhh dddd hhyy mmmm | adc{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | adc       | bad:dnm
1110 1011 011S nnnn 0hhh dddd hhyy mmmm | sbc{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | sbc       | bad:dnm
1110 1011 1011 nnnn 0hhh 1111 hhyy mmmm | cmp.w <Rn>, <Rm>{, <shift>}             | cmp       | pc:n bad:m
1110 1011 101S nnnn 0hhh dddd hhyy mmmm | sub{s}.w <Rd>, <Rn>, <Rm>{, <shift>}    | sub       | pc:dn bad:m spFromSp
1110 1011 110S nnnn 0hhh dddd hhyy mmmm | rsb{s} <Rd>, <Rn>, <Rm>{, <shift>}      | rsb       | bad:dnm
1110 1010 1100 nnnn 0hhh dddd hh00 mmmm | pkhbt <Rd>, <Rn>, <Rm>{, lsl #<amount>} | pkhbt     | bad:dnm
1110 1010 1100 nnnn 0hhh dddd hh10 mmmm | pkhtb <Rd>, <Rn>, <Rm>, asr #<amount32> | pkhtb asr | bad:dnm

# Immediate shifts, which disassemble as MOV
1110 1010 010S 1111 0000 dddd 0011 mmmm | rrx{s} <Rd>, <Rm>                | mov rrx | bad:dm
1110 1010 010S 1111 0hhh dddd hh00 mmmm | lsl{s}.w <Rd>, <Rm>, #<amount>   | mov lsl | bad:dm
1110 1010 010S 1111 0hhh dddd hh01 mmmm | lsr{s}.w <Rd>, <Rm>, #<amount32> | mov lsr | bad:dm
1110 1010 010S 1111 0hhh dddd hh10 mmmm | asr{s}.w <Rd>, <Rm>, #<amount32> | mov asr | bad:dm
1110 1010 010S 1111 0hhh dddd hh11 mmmm | ror{s}.w <Rd>, <Rm>, #<amount>   | mov ror | bad:dm amount!=0

# Data-processing (plain binary immediate)
1111 0i10 0000 nnnn 0iii dddd iiii iiii | addw <Rd>, <Rn>, #<imm>                    | add      | pc:d spFromSp
1111 0i10 1010 nnnn 0iii dddd iiii iiii | subw <Rd>, <Rn>, #<imm>                    | sub      | pc:d spFromSp
1111 0i10 0100 IIII 0iii dddd iiii iiii | movw <Rd>, #<imm16>                        | mov      | bad:d
1111 0i10 1100 IIII 0iii dddd iiii iiii | movt <Rd>, #<imm16>                        | movt     | bad:d
1111 0011 0010 mmmm 0000 dddd 0000 iiii | ssat16 <Rd>, #<imm+1>, <Rm>                | ssat16   | bad:dm
1111 0011 1010 mmmm 0000 dddd 0000 iiii | usat16 <Rd>, #<imm>, <Rm>                  | usat16   | bad:dm
1111 0011 0000 mmmm 0hhh dddd hh0i iiii | ssat <Rd>, #<imm+1>, <Rm>{, lsl #<amount>} | ssat     | bad:dm
1111 0011 0010 mmmm 0hhh dddd hh0i iiii | ssat <Rd>, #<imm+1>, <Rm>, asr #<amount>   | ssat asr | bad:dm amount!=0
1111 0011 1000 mmmm 0hhh dddd hh0i iiii | usat <Rd>, #<imm>, <Rm>{, lsl #<amount>}   | usat     | bad:dm
1111 0011 1010 mmmm 0hhh dddd hh0i iiii | usat <Rd>, #<imm>, <Rm>, asr #<amount>     | usat asr | bad:dm amount!=0
1111 0011 0100 nnnn 0hhh dddd hh0i iiii | sbfx <Rd>, <Rn>, #<amount>, #<imm+1>       | sbfx     | bad:dn field
1111 0011 1100 nnnn 0hhh dddd hh0i iiii | ubfx <Rd>, <Rn>, #<amount>, #<imm+1>       | ubfx     | bad:dn field
1111 0011 0110 1111 0hhh dddd hh0i iiii | bfc <Rd>, #<amount>, #<width>              | bfi      | bad:d field
1111 0011 0110 nnnn 0hhh dddd hh0i iiii | bfi <Rd>, <Rn>, #<amount>, #<width>        | bfi      | bad:dn field

# Data-processing (register)
1111 1010 000S mmmm 1111 dddd 0000 ssss | lsl{s}.w <Rd>, <Rm>, <Rs>                   | mov lsl | bad:dms
1111 1010 001S mmmm 1111 dddd 0000 ssss | lsr{s}.w <Rd>, <Rm>, <Rs>                   | mov lsr | bad:dms
1111 1010 010S mmmm 1111 dddd 0000 ssss | asr{s}.w <Rd>, <Rm>, <Rs>                   | mov asr | bad:dms
1111 1010 011S mmmm 1111 dddd 0000 ssss | ror{s}.w <Rd>, <Rm>, <Rs>                   | mov ror | bad:dms
1111 1010 0000 1111 1111 dddd 10hh mmmm | sxth.w <Rd>, <Rm>{, ror #<amount*8>}        | sxth    | bad:dm
1111 1010 0000 nnnn 1111 dddd 10hh mmmm | sxtah <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | sxth    | bad:dnm
1111 1010 0001 1111 1111 dddd 10hh mmmm | uxth.w <Rd>, <Rm>{, ror #<amount*8>}        | uxth    | bad:dm
1111 1010 0001 nnnn 1111 dddd 10hh mmmm | uxtah <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | uxth    | bad:dnm
1111 1010 0010 1111 1111 dddd 10hh mmmm | sxtb16 <Rd>, <Rm>{, ror #<amount*8>}        | sxtb16  | bad:dm
1111 1010 0010 nnnn 1111 dddd 10hh mmmm | sxtab16 <Rd>, <Rn>, <Rm>{, ror #<amount*8>} | sxtb16  | bad:dnm
1111 1010 0011 1111 1111 dddd 10hh mmmm | uxtb16 <Rd>, <Rm>{, ror #<amount*8>}        | uxtb16  | bad:dm
1111 1010 0011 nnnn 1111 dddd 10hh mmmm | uxtab16 <Rd>, <Rn>, <Rm>{, ror #<amount*8>} | uxtb16  | bad:dnm
1111 1010 0100 1111 1111 dddd 10hh mmmm | sxtb.w <Rd>, <Rm>{, ror #<amount*8>}        | sxtb    | bad:dm
1111 1010 0100 nnnn 1111 dddd 10hh mmmm | sxtab <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | sxtb    | bad:dnm
1111 1010 0101 1111 1111 dddd 10hh mmmm | uxtb.w <Rd>, <Rm>{, ror #<amount*8>}        | uxtb    | bad:dm
1111 1010 0101 nnnn 1111 dddd 10hh mmmm | uxtab <Rd>, <Rn>, <Rm>{, ror #<amount*8>}   | uxtb    | bad:dnm

# Parallel addition and subtraction
1111 1010 1001 nnnn 1111 dddd 0000 mmmm | sadd16 <Rd>, <Rn>, <Rm>  | sadd16  | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0000 mmmm | sasx <Rd>, <Rn>, <Rm>    | sasx    | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0000 mmmm | ssax <Rd>, <Rn>, <Rm>    | ssax    | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0000 mmmm | ssub16 <Rd>, <Rn>, <Rm>  | ssub16  | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0000 mmmm | sadd8 <Rd>, <Rn>, <Rm>   | sadd8   | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0000 mmmm | ssub8 <Rd>, <Rn>, <Rm>   | ssub8   | bad:dnm
1111 1010 1001 nnnn 1111 dddd 0001 mmmm | qadd16 <Rd>, <Rn>, <Rm>  | qadd16  | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0001 mmmm | qasx <Rd>, <Rn>, <Rm>    | qasx    | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0001 mmmm | qsax <Rd>, <Rn>, <Rm>    | qsax    | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0001 mmmm | qsub16 <Rd>, <Rn>, <Rm>  | qsub16  | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0001 mmmm | qadd8 <Rd>, <Rn>, <Rm>   | qadd8   | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0001 mmmm | qsub8 <Rd>, <Rn>, <Rm>   | qsub8   | bad:dnm
1111 1010 1001 nnnn 1111 dddd 0010 mmmm | shadd16 <Rd>, <Rn>, <Rm> | shadd16 | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0010 mmmm | shasx <Rd>, <Rn>, <Rm>   | shasx   | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0010 mmmm | shsax <Rd>, <Rn>, <Rm>   | shsax   | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0010 mmmm | shsub16 <Rd>, <Rn>, <Rm> | shsub16 | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0010 mmmm | shadd8 <Rd>, <Rn>, <Rm>  | shadd8  | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0010 mmmm | shsub8 <Rd>, <Rn>, <Rm>  | shsub8  | bad:dnm
1111 1010 1001 nnnn 1111 dddd 0100 mmmm | uadd16 <Rd>, <Rn>, <Rm>  | uadd16  | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0100 mmmm | uasx <Rd>, <Rn>, <Rm>    | uasx    | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0100 mmmm | usax <Rd>, <Rn>, <Rm>    | usax    | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0100 mmmm | usub16 <Rd>, <Rn>, <Rm>  | usub16  | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0100 mmmm | uadd8 <Rd>, <Rn>, <Rm>   | uadd8   | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0100 mmmm | usub8 <Rd>, <Rn>, <Rm>   | usub8   | bad:dnm
1111 1010 1001 nnnn 1111 dddd 0101 mmmm | uqadd16 <Rd>, <Rn>, <Rm> | uqadd16 | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0101 mmmm | uqasx <Rd>, <Rn>, <Rm>   | uqasx   | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0101 mmmm | uqsax <Rd>, <Rn>, <Rm>   | uqsax   | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0101 mmmm | uqsub16 <Rd>, <Rn>, <Rm> | uqsub16 | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0101 mmmm | uqadd8 <Rd>, <Rn>, <Rm>  | uqadd8  | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0101 mmmm | uqsub8 <Rd>, <Rn>, <Rm>  | uqsub8  | bad:dnm
1111 1010 1001 nnnn 1111 dddd 0110 mmmm | uhadd16 <Rd>, <Rn>, <Rm> | uhadd16 | bad:dnm
1111 1010 1010 nnnn 1111 dddd 0110 mmmm | uhasx <Rd>, <Rn>, <Rm>   | uhasx   | bad:dnm
1111 1010 1110 nnnn 1111 dddd 0110 mmmm | uhsax <Rd>, <Rn>, <Rm>   | uhsax   | bad:dnm
1111 1010 1101 nnnn 1111 dddd 0110 mmmm | uhsub16 <Rd>, <Rn>, <Rm> | uhsub16 | bad:dnm
1111 1010 1000 nnnn 1111 dddd 0110 mmmm | uhadd8 <Rd>, <Rn>, <Rm>  | uhadd8  | bad:dnm
1111 1010 1100 nnnn 1111 dddd 0110 mmmm | uhsub8 <Rd>, <Rn>, <Rm>  | uhsub8  | bad:dnm

# Miscellaneous operations
1111 1010 1000 nnnn 1111 dddd 1000 mmmm | qadd <Rd>, <Rm>, <Rn>  | qadd  | bad:dnm
1111 1010 1000 nnnn 1111 dddd 1001 mmmm | qdadd <Rd>, <Rm>, <Rn> | qdadd | bad:dnm
1111 1010 1000 nnnn 1111 dddd 1010 mmmm | qsub <Rd>, <Rm>, <Rn>  | qsub  | bad:dnm
1111 1010 1000 nnnn 1111 dddd 1011 mmmm | qdsub <Rd>, <Rm>, <Rn> | qdsub | bad:dnm
1111 1010 1001 MMMM 1111 dddd 1000 mmmm | rev.w <Rd>, <Rmm>      | rev   | bad:dm twice
1111 1010 1001 MMMM 1111 dddd 1001 mmmm | rev16.w <Rd>, <Rmm>    | rev16 | bad:dm twice
1111 1010 1001 MMMM 1111 dddd 1010 mmmm | rbit <Rd>, <Rmm>       | rbit  | bad:dm twice
1111 1010 1001 MMMM 1111 dddd 1011 mmmm | revsh.w <Rd>, <Rmm>    | revsh | bad:dm twice
1111 1010 1010 nnnn 1111 dddd 1000 mmmm | sel <Rd>, <Rn>, <Rm>   | sel   | bad:dnm
1111 1010 1011 MMMM 1111 dddd 1000 mmmm | clz <Rd>, <Rmm>        | clz   | bad:dm twice

# Multiply, multiply accumulate, and absolute difference
1111 1011 0000 nnnn 1111 dddd 0000 mmmm | mul.w <Rd>, <Rn>, <Rm>        | mul    | bad:dnm
1111 1011 0000 nnnn aaaa dddd 0000 mmmm | mla <Rd>, <Rn>, <Rm>, <Ra>    | mul    | bad:dnma
1111 1011 0000 nnnn aaaa dddd 0001 mmmm | mls <Rd>, <Rn>, <Rm>, <Ra>    | mls    | bad:dnma
1111 1011 0001 nnnn 1111 dddd 0000 mmmm | smulbb <Rd>, <Rn>, <Rm>       | smulbb | bad:dnm
1111 1011 0001 nnnn aaaa dddd 0000 mmmm | smlabb <Rd>, <Rn>, <Rm>, <Ra> | smulbb | bad:dnma
1111 1011 0001 nnnn 1111 dddd 0001 mmmm | smulbt <Rd>, <Rn>, <Rm>       | smulbt | bad:dnm
1111 1011 0001 nnnn aaaa dddd 0001 mmmm | smlabt <Rd>, <Rn>, <Rm>, <Ra> | smulbt | bad:dnma
1111 1011 0001 nnnn 1111 dddd 0010 mmmm | smultb <Rd>, <Rn>, <Rm>       | smultb | bad:dnm
1111 1011 0001 nnnn aaaa dddd 0010 mmmm | smlatb <Rd>, <Rn>, <Rm>, <Ra> | smultb | bad:dnma
1111 1011 0001 nnnn 1111 dddd 0011 mmmm | smultt <Rd>, <Rn>, <Rm>       | smultt | bad:dnm
1111 1011 0001 nnnn aaaa dddd 0011 mmmm | smlatt <Rd>, <Rn>, <Rm>, <Ra> | smultt | bad:dnma
1111 1011 0010 nnnn 1111 dddd 0000 mmmm | smuad <Rd>, <Rn>, <Rm>        | smuad  | bad:dnm
1111 1011 0010 nnnn aaaa dddd 0000 mmmm | smlad <Rd>, <Rn>, <Rm>, <Ra>  | smuad  | bad:dnma
1111 1011 0010 nnnn 1111 dddd 0001 mmmm | smuadx <Rd>, <Rn>, <Rm>       | smuadx | bad:dnm
1111 1011 0010 nnnn aaaa dddd 0001 mmmm | smladx <Rd>, <Rn>, <Rm>, <Ra> | smuadx | bad:dnma
1111 1011 0100 nnnn 1111 dddd 0000 mmmm | smusd <Rd>, <Rn>, <Rm>        | smusd  | bad:dnm
1111 1011 0100 nnnn aaaa dddd 0000 mmmm | smlsd <Rd>, <Rn>, <Rm>, <Ra>  | smusd  | bad:dnma
1111 1011 0100 nnnn 1111 dddd 0001 mmmm | smusdx <Rd>, <Rn>, <Rm>       | smusdx | bad:dnm
1111 1011 0100 nnnn aaaa dddd 0001 mmmm | smlsdx <Rd>, <Rn>, <Rm>, <Ra> | smusdx | bad:dnma
1111 1011 0011 nnnn 1111 dddd 0000 mmmm | smulwb <Rd>, <Rn>, <Rm>       | smulwb | bad:dnm
1111 1011 0011 nnnn aaaa dddd 0000 mmmm | smlawb <Rd>, <Rn>, <Rm>, <Ra> | smulwb | bad:dnma
1111 1011 0011 nnnn 1111 dddd 0001 mmmm | smulwt <Rd>, <Rn>, <Rm>       | smulwt | bad:dnm
1111 1011 0011 nnnn aaaa dddd 0001 mmmm | smlawt <Rd>, <Rn>, <Rm>, <Ra> | smulwt | bad:dnma
1111 1011 0101 nnnn 1111 dddd 0000 mmmm | smmul <Rd>, <Rn>, <Rm>        | smmul  | bad:dnm
1111 1011 0101 nnnn aaaa dddd 0000 mmmm | smmla <Rd>, <Rn>, <Rm>, <Ra>  | smmul  | bad:dnma
1111 1011 0110 nnnn aaaa dddd 0000 mmmm | smmls <Rd>, <Rn>, <Rm>, <Ra>  | smmls  | bad:dnma
1111 1011 0101 nnnn 1111 dddd 0001 mmmm | smmulr <Rd>, <Rn>, <Rm>       | smmulr | bad:dnm
1111 1011 0101 nnnn aaaa dddd 0001 mmmm | smmlar <Rd>, <Rn>, <Rm>, <Ra> | smmulr | bad:dnma
1111 1011 0110 nnnn aaaa dddd 0001 mmmm | smmlsr <Rd>, <Rn>, <Rm>, <Ra> | smmlsr | bad:dnma
1111 1011 0111 nnnn 1111 dddd 0000 mmmm | usad8 <Rd>, <Rn>, <Rm>        | usad8  | bad:dnm
1111 1011 0111 nnnn aaaa dddd 0000 mmmm | usada8 <Rd>, <Rn>, <Rm>, <Ra> | usad8  | bad:dnma

# Long multiply, long multiply accumulate, and divide
1111 1011 1000 nnnn aaaa dddd 0000 mmmm | smull <Ra>, <Rd>, <Rn>, <Rm>   | smull   | bad:dnma d!=a
1111 1011 1010 nnnn aaaa dddd 0000 mmmm | umull <Ra>, <Rd>, <Rn>, <Rm>   | umull   | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 0000 mmmm | smlal <Ra>, <Rd>, <Rn>, <Rm>   | smlal   | bad:dnma d!=a
1111 1011 1110 nnnn aaaa dddd 0000 mmmm | umlal <Ra>, <Rd>, <Rn>, <Rm>   | umlal   | bad:dnma d!=a
1111 1011 1110 nnnn aaaa dddd 0110 mmmm | umaal <Ra>, <Rd>, <Rn>, <Rm>   | umaal   | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1000 mmmm | smlalbb <Ra>, <Rd>, <Rn>, <Rm> | smlalbb | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1001 mmmm | smlalbt <Ra>, <Rd>, <Rn>, <Rm> | smlalbt | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1010 mmmm | smlaltb <Ra>, <Rd>, <Rn>, <Rm> | smlaltb | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1011 mmmm | smlaltt <Ra>, <Rd>, <Rn>, <Rm> | smlaltt | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1100 mmmm | smlald <Ra>, <Rd>, <Rn>, <Rm>  | smlald  | bad:dnma d!=a
1111 1011 1100 nnnn aaaa dddd 1101 mmmm | smlaldx <Ra>, <Rd>, <Rn>, <Rm> | smlaldx | bad:dnma d!=a
1111 1011 1101 nnnn aaaa dddd 1100 mmmm | smlsld <Ra>, <Rd>, <Rn>, <Rm>  | smlsld  | bad:dnma d!=a
1111 1011 1101 nnnn aaaa dddd 1101 mmmm | smlsldx <Ra>, <Rd>, <Rn>, <Rm> | smlsldx | bad:dnma d!=a
1111 1011 1001 nnnn 1111 dddd 1111 mmmm | sdiv <Rd>, <Rn>, <Rm>          | sdiv    | bad:dnm
1111 1011 1011 nnnn 1111 dddd 1111 mmmm | udiv <Rd>, <Rn>, <Rm>          | udiv    | bad:dnm
`;
