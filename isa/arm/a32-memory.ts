// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** A32 loads and stores. */
export const A32_MEMORY = `
# Load/store word and unsigned byte
cccc 0101 0010 1101 tttt 0000 0000 0100 | push <{Rt}>                             | str pre n=13 imm=-4 | n!=t
cccc 0100 1001 1101 tttt 0000 0000 0100 | pop <{Rt}>                              | ldr post n=13 imm=4 | n!=t
cccc 0101 U000 nnnn tttt iiii iiii iiii | str <Rt>, [<Rn>{, #<+-imm>}]            | str                 |
cccc 0101 U010 nnnn tttt iiii iiii iiii | str <Rt>, [<Rn>, #<+-imm>]!             | str pre             | pc:n n!=t
cccc 0100 U000 nnnn tttt iiii iiii iiii | str <Rt>, [<Rn>], #<+-imm>              | str post            | pc:n n!=t
cccc 0100 U010 nnnn tttt iiii iiii iiii | strt <Rt>, [<Rn>]{, #<+-imm>}           | strt post           | pc:n n!=t
cccc 0111 U000 nnnn tttt hhhh hyy0 mmmm | str <Rt>, [<Rn>, <+-><Rm>{, <shift>}]   | str                 | pc:m
cccc 0111 U010 nnnn tttt hhhh hyy0 mmmm | str <Rt>, [<Rn>, <+-><Rm>{, <shift>}]!  | str pre             | pc:nm n!=t
cccc 0110 U000 nnnn tttt hhhh hyy0 mmmm | str <Rt>, [<Rn>], <+-><Rm>{, <shift>}   | str post            | pc:nm n!=t
cccc 0110 U010 nnnn tttt hhhh hyy0 mmmm | strt <Rt>, [<Rn>], <+-><Rm>{, <shift>}  | strt post           | pc:nm n!=t
cccc 0101 U001 nnnn tttt iiii iiii iiii | ldr <Rt>, [<Rn>{, #<+-imm>}]            | ldr                 |
cccc 0101 U011 nnnn tttt iiii iiii iiii | ldr <Rt>, [<Rn>, #<+-imm>]!             | ldr pre             | pc:n n!=t
cccc 0100 U001 nnnn tttt iiii iiii iiii | ldr <Rt>, [<Rn>], #<+-imm>              | ldr post            | pc:n n!=t
cccc 0100 U011 nnnn tttt iiii iiii iiii | ldrt <Rt>, [<Rn>]{, #<+-imm>}           | ldrt post           | pc:tn n!=t
cccc 0111 U001 nnnn tttt hhhh hyy0 mmmm | ldr <Rt>, [<Rn>, <+-><Rm>{, <shift>}]   | ldr                 | pc:m
cccc 0111 U011 nnnn tttt hhhh hyy0 mmmm | ldr <Rt>, [<Rn>, <+-><Rm>{, <shift>}]!  | ldr pre             | pc:nm n!=t
cccc 0110 U001 nnnn tttt hhhh hyy0 mmmm | ldr <Rt>, [<Rn>], <+-><Rm>{, <shift>}   | ldr post            | pc:nm n!=t
cccc 0110 U011 nnnn tttt hhhh hyy0 mmmm | ldrt <Rt>, [<Rn>], <+-><Rm>{, <shift>}  | ldrt post           | pc:tnm n!=t
cccc 0101 U100 nnnn tttt iiii iiii iiii | strb <Rt>, [<Rn>{, #<+-imm>}]           | strb                | pc:t
cccc 0101 U110 nnnn tttt iiii iiii iiii | strb <Rt>, [<Rn>, #<+-imm>]!            | strb pre            | pc:tn n!=t
cccc 0100 U100 nnnn tttt iiii iiii iiii | strb <Rt>, [<Rn>], #<+-imm>             | strb post           | pc:tn n!=t
cccc 0100 U110 nnnn tttt iiii iiii iiii | strbt <Rt>, [<Rn>]{, #<+-imm>}          | strbt post          | pc:tn n!=t
cccc 0111 U100 nnnn tttt hhhh hyy0 mmmm | strb <Rt>, [<Rn>, <+-><Rm>{, <shift>}]  | strb                | pc:tm
cccc 0111 U110 nnnn tttt hhhh hyy0 mmmm | strb <Rt>, [<Rn>, <+-><Rm>{, <shift>}]! | strb pre            | pc:tnm n!=t
cccc 0110 U100 nnnn tttt hhhh hyy0 mmmm | strb <Rt>, [<Rn>], <+-><Rm>{, <shift>}  | strb post           | pc:tnm n!=t
cccc 0110 U110 nnnn tttt hhhh hyy0 mmmm | strbt <Rt>, [<Rn>], <+-><Rm>{, <shift>} | strbt post          | pc:tnm n!=t
cccc 0101 U101 nnnn tttt iiii iiii iiii | ldrb <Rt>, [<Rn>{, #<+-imm>}]           | ldrb                | pc:t
cccc 0101 U111 nnnn tttt iiii iiii iiii | ldrb <Rt>, [<Rn>, #<+-imm>]!            | ldrb pre            | pc:tn n!=t
cccc 0100 U101 nnnn tttt iiii iiii iiii | ldrb <Rt>, [<Rn>], #<+-imm>             | ldrb post           | pc:tn n!=t
cccc 0100 U111 nnnn tttt iiii iiii iiii | ldrbt <Rt>, [<Rn>]{, #<+-imm>}          | ldrbt post          | pc:tn n!=t
cccc 0111 U101 nnnn tttt hhhh hyy0 mmmm | ldrb <Rt>, [<Rn>, <+-><Rm>{, <shift>}]  | ldrb                | pc:tm
cccc 0111 U111 nnnn tttt hhhh hyy0 mmmm | ldrb <Rt>, [<Rn>, <+-><Rm>{, <shift>}]! | ldrb pre            | pc:tnm n!=t
cccc 0110 U101 nnnn tttt hhhh hyy0 mmmm | ldrb <Rt>, [<Rn>], <+-><Rm>{, <shift>}  | ldrb post           | pc:tnm n!=t
cccc 0110 U111 nnnn tttt hhhh hyy0 mmmm | ldrbt <Rt>, [<Rn>], <+-><Rm>{, <shift>} | ldrbt post          | pc:tnm n!=t

# Extra load/store instructions
cccc 0001 U100 nnnn tttt iiii 1011 iiii | strh <Rt>, [<Rn>{, #<+-imm>}]         | strh        | pc:t
cccc 0001 U110 nnnn tttt iiii 1011 iiii | strh <Rt>, [<Rn>, #<+-imm>]!          | strh pre    | pc:tn n!=t
cccc 0000 U100 nnnn tttt iiii 1011 iiii | strh <Rt>, [<Rn>], #<+-imm>           | strh post   | pc:tn n!=t
cccc 0000 U110 nnnn tttt iiii 1011 iiii | strht <Rt>, [<Rn>]{, #<+-imm>}        | strht post  | pc:tn n!=t
cccc 0001 U000 nnnn tttt 0000 1011 mmmm | strh <Rt>, [<Rn>, <+-><Rm>]           | strh        | pc:tm
cccc 0001 U010 nnnn tttt 0000 1011 mmmm | strh <Rt>, [<Rn>, <+-><Rm>]!          | strh pre    | pc:tnm n!=t
cccc 0000 U000 nnnn tttt 0000 1011 mmmm | strh <Rt>, [<Rn>], <+-><Rm>           | strh post   | pc:tnm n!=t
cccc 0000 U010 nnnn tttt 0000 1011 mmmm | strht <Rt>, [<Rn>], <+-><Rm>          | strht post  | pc:tnm n!=t
cccc 0001 U101 nnnn tttt iiii 1011 iiii | ldrh <Rt>, [<Rn>{, #<+-imm>}]         | ldrh        | pc:t
cccc 0001 U111 nnnn tttt iiii 1011 iiii | ldrh <Rt>, [<Rn>, #<+-imm>]!          | ldrh pre    | pc:tn n!=t
cccc 0000 U101 nnnn tttt iiii 1011 iiii | ldrh <Rt>, [<Rn>], #<+-imm>           | ldrh post   | pc:tn n!=t
cccc 0000 U111 nnnn tttt iiii 1011 iiii | ldrht <Rt>, [<Rn>]{, #<+-imm>}        | ldrht post  | pc:tn n!=t
cccc 0001 U001 nnnn tttt 0000 1011 mmmm | ldrh <Rt>, [<Rn>, <+-><Rm>]           | ldrh        | pc:tm
cccc 0001 U011 nnnn tttt 0000 1011 mmmm | ldrh <Rt>, [<Rn>, <+-><Rm>]!          | ldrh pre    | pc:tnm n!=t
cccc 0000 U001 nnnn tttt 0000 1011 mmmm | ldrh <Rt>, [<Rn>], <+-><Rm>           | ldrh post   | pc:tnm n!=t
cccc 0000 U011 nnnn tttt 0000 1011 mmmm | ldrht <Rt>, [<Rn>], <+-><Rm>          | ldrht post  | pc:tnm n!=t
cccc 0001 U101 nnnn tttt iiii 1101 iiii | ldrsb <Rt>, [<Rn>{, #<+-imm>}]        | ldrsb       | pc:t
cccc 0001 U111 nnnn tttt iiii 1101 iiii | ldrsb <Rt>, [<Rn>, #<+-imm>]!         | ldrsb pre   | pc:tn n!=t
cccc 0000 U101 nnnn tttt iiii 1101 iiii | ldrsb <Rt>, [<Rn>], #<+-imm>          | ldrsb post  | pc:tn n!=t
cccc 0000 U111 nnnn tttt iiii 1101 iiii | ldrsbt <Rt>, [<Rn>]{, #<+-imm>}       | ldrsbt post | pc:tn n!=t
cccc 0001 U001 nnnn tttt 0000 1101 mmmm | ldrsb <Rt>, [<Rn>, <+-><Rm>]          | ldrsb       | pc:tm
cccc 0001 U011 nnnn tttt 0000 1101 mmmm | ldrsb <Rt>, [<Rn>, <+-><Rm>]!         | ldrsb pre   | pc:tnm n!=t
cccc 0000 U001 nnnn tttt 0000 1101 mmmm | ldrsb <Rt>, [<Rn>], <+-><Rm>          | ldrsb post  | pc:tnm n!=t
cccc 0000 U011 nnnn tttt 0000 1101 mmmm | ldrsbt <Rt>, [<Rn>], <+-><Rm>         | ldrsbt post | pc:tnm n!=t
cccc 0001 U101 nnnn tttt iiii 1111 iiii | ldrsh <Rt>, [<Rn>{, #<+-imm>}]        | ldrsh       | pc:t
cccc 0001 U111 nnnn tttt iiii 1111 iiii | ldrsh <Rt>, [<Rn>, #<+-imm>]!         | ldrsh pre   | pc:tn n!=t
cccc 0000 U101 nnnn tttt iiii 1111 iiii | ldrsh <Rt>, [<Rn>], #<+-imm>          | ldrsh post  | pc:tn n!=t
cccc 0000 U111 nnnn tttt iiii 1111 iiii | ldrsht <Rt>, [<Rn>]{, #<+-imm>}       | ldrsht post | pc:tn n!=t
cccc 0001 U001 nnnn tttt 0000 1111 mmmm | ldrsh <Rt>, [<Rn>, <+-><Rm>]          | ldrsh       | pc:tm
cccc 0001 U011 nnnn tttt 0000 1111 mmmm | ldrsh <Rt>, [<Rn>, <+-><Rm>]!         | ldrsh pre   | pc:tnm n!=t
cccc 0000 U001 nnnn tttt 0000 1111 mmmm | ldrsh <Rt>, [<Rn>], <+-><Rm>          | ldrsh post  | pc:tnm n!=t
cccc 0000 U011 nnnn tttt 0000 1111 mmmm | ldrsht <Rt>, [<Rn>], <+-><Rm>         | ldrsht post | pc:tnm n!=t
cccc 0001 U100 nnnn tttt iiii 1101 iiii | ldrd <Rt>, <Rt+1>, [<Rn>{, #<+-imm>}] | ldrd        | pair
cccc 0001 U110 nnnn tttt iiii 1101 iiii | ldrd <Rt>, <Rt+1>, [<Rn>, #<+-imm>]!  | ldrd pre    | pc:n n!=t n!=u pair
cccc 0000 U100 nnnn tttt iiii 1101 iiii | ldrd <Rt>, <Rt+1>, [<Rn>], #<+-imm>   | ldrd post   | pc:n n!=t n!=u pair
cccc 0001 U000 nnnn tttt 0000 1101 mmmm | ldrd <Rt>, <Rt+1>, [<Rn>, <+-><Rm>]   | ldrd        | pc:m pair m!=t m!=u
cccc 0001 U010 nnnn tttt 0000 1101 mmmm | ldrd <Rt>, <Rt+1>, [<Rn>, <+-><Rm>]!  | ldrd pre    | pc:nm n!=t n!=u pair m!=t m!=u
cccc 0000 U000 nnnn tttt 0000 1101 mmmm | ldrd <Rt>, <Rt+1>, [<Rn>], <+-><Rm>   | ldrd post   | pc:nm n!=t n!=u pair m!=t m!=u
cccc 0001 U100 nnnn tttt iiii 1111 iiii | strd <Rt>, <Rt+1>, [<Rn>{, #<+-imm>}] | strd        | pair
cccc 0001 U110 nnnn tttt iiii 1111 iiii | strd <Rt>, <Rt+1>, [<Rn>, #<+-imm>]!  | strd pre    | pc:n n!=t n!=u pair
cccc 0000 U100 nnnn tttt iiii 1111 iiii | strd <Rt>, <Rt+1>, [<Rn>], #<+-imm>   | strd post   | pc:n n!=t n!=u pair
cccc 0001 U000 nnnn tttt 0000 1111 mmmm | strd <Rt>, <Rt+1>, [<Rn>, <+-><Rm>]   | strd        | pc:m pair
cccc 0001 U010 nnnn tttt 0000 1111 mmmm | strd <Rt>, <Rt+1>, [<Rn>, <+-><Rm>]!  | strd pre    | pc:nm n!=t n!=u pair
cccc 0000 U000 nnnn tttt 0000 1111 mmmm | strd <Rt>, <Rt+1>, [<Rn>], <+-><Rm>   | strd post   | pc:nm n!=t n!=u pair

# Synchronization primitives
cccc 0001 0000 nnnn tttt 0000 1001 mmmm | swp <Rt>, <Rm>, [<Rn>]            | swp    | pc:tmn n!=t n!=m
cccc 0001 0100 nnnn tttt 0000 1001 mmmm | swpb <Rt>, <Rm>, [<Rn>]           | swpb   | pc:tmn n!=t n!=m
cccc 0001 1000 nnnn dddd 1111 1001 tttt | strex <Rd>, <Rt>, [<Rn>]          | strex  | pc:dtn d!=n d!=t
cccc 0001 1001 nnnn tttt 1111 1001 1111 | ldrex <Rt>, [<Rn>]                | ldrex  | pc:tn
cccc 0001 1010 nnnn dddd 1111 1001 tttt | strexd <Rd>, <Rt>, <Rt+1>, [<Rn>] | strexd | pc:dtn d!=n d!=t d!=u pair
cccc 0001 1011 nnnn tttt 1111 1001 1111 | ldrexd <Rt>, <Rt+1>, [<Rn>]       | ldrexd | pc:tn pair
cccc 0001 1100 nnnn dddd 1111 1001 tttt | strexb <Rd>, <Rt>, [<Rn>]         | strexb | pc:dtn d!=n d!=t
cccc 0001 1101 nnnn tttt 1111 1001 1111 | ldrexb <Rt>, [<Rn>]               | ldrexb | pc:tn
cccc 0001 1110 nnnn dddd 1111 1001 tttt | strexh <Rd>, <Rt>, [<Rn>]         | strexh | pc:dtn d!=n d!=t
cccc 0001 1111 nnnn tttt 1111 1001 1111 | ldrexh <Rt>, [<Rn>]               | ldrexh | pc:tn
1111 0101 0111 1111 1111 0000 0001 1111 | clrex                             | clrex  |

# Block data transfer
cccc 1001 0010 1101 rrrr rrrr rrrr rrrr | push <list>           | stm db n=13 writeback=1 | list1 unlisted
cccc 1000 1011 1101 rrrr rrrr rrrr rrrr | pop <list>            | ldm ia n=13 writeback=1 | list1 unlisted
cccc 1000 00W0 nnnn rrrr rrrr rrrr rrrr | stmda <Rn><!>, <list> | stm da                  | pc:n list1 lowest
cccc 1000 00W1 nnnn rrrr rrrr rrrr rrrr | ldmda <Rn><!>, <list> | ldm da                  | pc:n list1 unlisted
cccc 1000 10W0 nnnn rrrr rrrr rrrr rrrr | stmia <Rn><!>, <list> | stm ia                  | pc:n list1 lowest
cccc 1000 10W1 nnnn rrrr rrrr rrrr rrrr | ldmia <Rn><!>, <list> | ldm ia                  | pc:n list1 unlisted
cccc 1001 00W0 nnnn rrrr rrrr rrrr rrrr | stmdb <Rn><!>, <list> | stm db                  | pc:n list1 lowest
cccc 1001 00W1 nnnn rrrr rrrr rrrr rrrr | ldmdb <Rn><!>, <list> | ldm db                  | pc:n list1 unlisted
cccc 1001 10W0 nnnn rrrr rrrr rrrr rrrr | stmib <Rn><!>, <list> | stm ib                  | pc:n list1 lowest
cccc 1001 10W1 nnnn rrrr rrrr rrrr rrrr | ldmib <Rn><!>, <list> | ldm ib                  | pc:n list1 unlisted

# Memory hints
1111 0100 U101 nnnn 1111 iiii iiii iiii | pli [<Rn>{, #<+-imm>}]           | nop |
1111 0110 U101 nnnn 1111 hhhh hyy0 mmmm | pli [<Rn>, <+-><Rm>{, <shift>}]  | nop | pc:m
1111 0101 U001 nnnn 1111 iiii iiii iiii | pldw [<Rn>{, #<+-imm>}]          | nop | pc:n
1111 0111 U001 nnnn 1111 hhhh hyy0 mmmm | pldw [<Rn>, <+-><Rm>{, <shift>}] | nop | pc:mn
1111 0101 U101 nnnn 1111 iiii iiii iiii | pld [<Rn>{, #<+-imm>}]           | nop |
1111 0111 U101 nnnn 1111 hhhh hyy0 mmmm | pld [<Rn>, <+-><Rm>{, <shift>}]  | nop | pc:m
`;
