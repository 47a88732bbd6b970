// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** Thumb has the same encodings, with 1110 in place of the condition. Only CP14 and CP15 moves have a meaning. */
export const COPROCESSOR = `
# Coprocessor instructions, unconditional
1111 1110 iii1 nnnn 1111 pppp jjj1 mmmm | mrc2 <coproc>, <opc1>, APSR_nzcv, <CRn>, <CRm>{, <opc2>} | udf | notVfp
1111 1110 iii1 nnnn tttt pppp jjj1 mmmm | mrc2 <coproc>, <opc1>, <Rt>, <CRn>, <CRm>{, <opc2>}      | udf | notVfp thumbSp:t
1111 1110 iii0 nnnn tttt pppp jjj1 mmmm | mcr2 <coproc>, <opc1>, <Rt>, <CRn>, <CRm>{, <opc2>}      | udf | notVfp pc:t thumbSp:t
1111 1100 0100 uuuu tttt pppp iiii mmmm | mcrr2 <coproc>, <opc1>, <Rt>, <Ru>, <CRm>                | udf | notVfp pc:tu thumbSp:tu
1111 1100 0101 uuuu tttt pppp iiii mmmm | mrrc2 <coproc>, <opc1>, <Rt>, <Ru>, <CRm>                | udf | notVfp pc:tu thumbSp:tu t!=u
1111 1110 iiii nnnn dddd pppp jjj0 mmmm | cdp2 <coproc>, <opc1>, <CRd>, <CRn>, <CRm>{, <opc2>}     | udf | notVfp
1111 1101 U000 nnnn dddd pppp iiii iiii | stc2 <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]               | udf | notVfp
1111 1101 U010 nnnn dddd pppp iiii iiii | stc2 <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!                | udf | notVfp pc:n
1111 1100 U010 nnnn dddd pppp iiii iiii | stc2 <coproc>, <CRd>, [<Rn>], #<+-imm*4>                 | udf | notVfp pc:n
1111 1100 1000 nnnn dddd pppp jjjj jjjj | stc2 <coproc>, <CRd>, [<Rn>], <{imm2}>                   | udf | notVfp
1111 1101 U100 nnnn dddd pppp iiii iiii | stc2l <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]              | udf | notVfp
1111 1101 U110 nnnn dddd pppp iiii iiii | stc2l <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!               | udf | notVfp pc:n
1111 1100 U110 nnnn dddd pppp iiii iiii | stc2l <coproc>, <CRd>, [<Rn>], #<+-imm*4>                | udf | notVfp pc:n
1111 1100 1100 nnnn dddd pppp jjjj jjjj | stc2l <coproc>, <CRd>, [<Rn>], <{imm2}>                  | udf | notVfp
1111 1101 U001 nnnn dddd pppp iiii iiii | ldc2 <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]               | udf | notVfp
1111 1101 U011 nnnn dddd pppp iiii iiii | ldc2 <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!                | udf | notVfp pc:n
1111 1100 U011 nnnn dddd pppp iiii iiii | ldc2 <coproc>, <CRd>, [<Rn>], #<+-imm*4>                 | udf | notVfp pc:n
1111 1100 1001 nnnn dddd pppp jjjj jjjj | ldc2 <coproc>, <CRd>, [<Rn>], <{imm2}>                   | udf | notVfp
1111 1101 U101 nnnn dddd pppp iiii iiii | ldc2l <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]              | udf | notVfp
1111 1101 U111 nnnn dddd pppp iiii iiii | ldc2l <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!               | udf | notVfp pc:n
1111 1100 U111 nnnn dddd pppp iiii iiii | ldc2l <coproc>, <CRd>, [<Rn>], #<+-imm*4>                | udf | notVfp pc:n
1111 1100 1101 nnnn dddd pppp jjjj jjjj | ldc2l <coproc>, <CRd>, [<Rn>], <{imm2}>                  | udf | notVfp

# Coprocessor instructions
cccc 1110 iii1 nnnn 1111 pppp jjj1 mmmm | mrc <coproc>, <opc1>, APSR_nzcv, <CRn>, <CRm>{, <opc2>} | mrc t=15 | notVfp
cccc 1110 iii1 nnnn tttt pppp jjj1 mmmm | mrc <coproc>, <opc1>, <Rt>, <CRn>, <CRm>{, <opc2>}      | mrc      | notVfp thumbSp:t
cccc 1110 iii0 nnnn tttt pppp jjj1 mmmm | mcr <coproc>, <opc1>, <Rt>, <CRn>, <CRm>{, <opc2>}      | mcr      | notVfp pc:t thumbSp:t
cccc 1100 0100 uuuu tttt pppp iiii mmmm | mcrr <coproc>, <opc1>, <Rt>, <Ru>, <CRm>                | mcrr     | notVfp pc:tu thumbSp:tu
cccc 1100 0101 uuuu tttt pppp iiii mmmm | mrrc <coproc>, <opc1>, <Rt>, <Ru>, <CRm>                | mrrc     | notVfp pc:tu thumbSp:tu t!=u
cccc 1110 iiii nnnn dddd pppp jjj0 mmmm | cdp <coproc>, <opc1>, <CRd>, <CRn>, <CRm>{, <opc2>}     | udf      | notVfp
cccc 1101 U000 nnnn dddd pppp iiii iiii | stc <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]               | udf      | notVfp
cccc 1101 U010 nnnn dddd pppp iiii iiii | stc <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!                | udf      | notVfp pc:n
cccc 1100 U010 nnnn dddd pppp iiii iiii | stc <coproc>, <CRd>, [<Rn>], #<+-imm*4>                 | udf      | notVfp pc:n
cccc 1100 1000 nnnn dddd pppp jjjj jjjj | stc <coproc>, <CRd>, [<Rn>], <{imm2}>                   | udf      | notVfp
cccc 1101 U100 nnnn dddd pppp iiii iiii | stcl <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]              | udf      | notVfp
cccc 1101 U110 nnnn dddd pppp iiii iiii | stcl <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!               | udf      | notVfp pc:n
cccc 1100 U110 nnnn dddd pppp iiii iiii | stcl <coproc>, <CRd>, [<Rn>], #<+-imm*4>                | udf      | notVfp pc:n
cccc 1100 1100 nnnn dddd pppp jjjj jjjj | stcl <coproc>, <CRd>, [<Rn>], <{imm2}>                  | udf      | notVfp
cccc 1101 U001 nnnn dddd pppp iiii iiii | ldc <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]               | udf      | notVfp
cccc 1101 U011 nnnn dddd pppp iiii iiii | ldc <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!                | udf      | notVfp pc:n
cccc 1100 U011 nnnn dddd pppp iiii iiii | ldc <coproc>, <CRd>, [<Rn>], #<+-imm*4>                 | udf      | notVfp pc:n
cccc 1100 1001 nnnn dddd pppp jjjj jjjj | ldc <coproc>, <CRd>, [<Rn>], <{imm2}>                   | udf      | notVfp
cccc 1101 U101 nnnn dddd pppp iiii iiii | ldcl <coproc>, <CRd>, [<Rn>{, #<+-imm*4>}]              | udf      | notVfp
cccc 1101 U111 nnnn dddd pppp iiii iiii | ldcl <coproc>, <CRd>, [<Rn>, #<+-imm*4>]!               | udf      | notVfp pc:n
cccc 1100 U111 nnnn dddd pppp iiii iiii | ldcl <coproc>, <CRd>, [<Rn>], #<+-imm*4>                | udf      | notVfp pc:n
cccc 1100 1101 nnnn dddd pppp jjjj jjjj | ldcl <coproc>, <CRd>, [<Rn>], <{imm2}>                  | udf      | notVfp
`;
