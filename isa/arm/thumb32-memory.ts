// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** 32-bit Thumb loads and stores. */
export const THUMB32_MEMORY = `
# Load/store multiple
1110 1000 10W0 nnnn rr0r rrrr rrrr rrrr | stmia.w <Rn><!>, <list-sp> | stm ia | pc:n list2 unlisted noPc
1110 1000 10W1 nnnn rr0r rrrr rrrr rrrr | ldmia.w <Rn><!>, <list-sp> | ldm ia | pc:n list2 unlisted lrOrPc lastIfPc
1110 1001 00W0 nnnn rr0r rrrr rrrr rrrr | stmdb <Rn><!>, <list-sp>   | stm db | pc:n list2 unlisted noPc
1110 1001 00W1 nnnn rr0r rrrr rrrr rrrr | ldmdb <Rn><!>, <list-sp>   | ldm db | pc:n list2 unlisted lrOrPc lastIfPc

# Spellings of the above that use the stack
1110 1001 0010 1101 rr0r rrrr rrrr rrrr | push.w <list-sp> | stm db n=13 writeback=1 | list2 noPc
1110 1000 1011 1101 rr0r rrrr rrrr rrrr | pop.w <list-sp>  | ldm ia n=13 writeback=1 | list2 lrOrPc lastIfPc

# Load/store dual, load/store exclusive, table branch
1110 1000 0100 nnnn tttt dddd iiii iiii | strex <Rd>, <Rt>, [<Rn>{, #<imm*4>}]  | strex     | bad:dt pc:n d!=n d!=t
1110 1000 0101 nnnn tttt 1111 iiii iiii | ldrex <Rt>, [<Rn>{, #<imm*4>}]        | ldrex     | bad:t pc:n
1110 1000 1100 nnnn tttt 1111 0100 dddd | strexb <Rd>, <Rt>, [<Rn>]             | strexb    | bad:dt pc:n d!=n d!=t
1110 1000 1100 nnnn tttt 1111 0101 dddd | strexh <Rd>, <Rt>, [<Rn>]             | strexh    | bad:dt pc:n d!=n d!=t
1110 1000 1100 nnnn tttt uuuu 0111 dddd | strexd <Rd>, <Rt>, <Ru>, [<Rn>]       | strexd    | bad:dtu pc:n d!=n d!=t d!=u
1110 1000 1101 nnnn tttt 1111 0100 1111 | ldrexb <Rt>, [<Rn>]                   | ldrexb    | bad:t pc:n
1110 1000 1101 nnnn tttt 1111 0101 1111 | ldrexh <Rt>, [<Rn>]                   | ldrexh    | bad:t pc:n
1110 1000 1101 nnnn tttt uuuu 0111 1111 | ldrexd <Rt>, <Ru>, [<Rn>]             | ldrexd    | bad:tu pc:n t!=u
1111 0011 1011 1111 1000 1111 0010 1111 | clrex                                 | clrex     |
1110 1000 1101 nnnn 1111 0000 0000 mmmm | tbb [<Rn>, <Rm>]                      | tbb       | sp:n bad:m last
1110 1000 1101 nnnn 1111 0000 0001 mmmm | tbh [<Rn>, <Rm>, lsl #1]              | tbh       | sp:n bad:m last
1110 1001 U100 nnnn tttt uuuu iiii iiii | strd <Rt>, <Ru>, [<Rn>{, #<+-imm*4>}] | strd      | bad:tu pc:n
1110 1001 U110 nnnn tttt uuuu iiii iiii | strd <Rt>, <Ru>, [<Rn>, #<+-imm*4>]!  | strd pre  | bad:tu pc:n n!=t n!=u
1110 1000 U110 nnnn tttt uuuu iiii iiii | strd <Rt>, <Ru>, [<Rn>], #<+-imm*4>   | strd post | bad:tu pc:n n!=t n!=u
1110 1001 U101 nnnn tttt uuuu iiii iiii | ldrd <Rt>, <Ru>, [<Rn>{, #<+-imm*4>}] | ldrd      | bad:tu t!=u
1110 1001 U111 nnnn tttt uuuu iiii iiii | ldrd <Rt>, <Ru>, [<Rn>, #<+-imm*4>]!  | ldrd pre  | bad:tu pc:n n!=t n!=u t!=u
1110 1000 U111 nnnn tttt uuuu iiii iiii | ldrd <Rt>, <Ru>, [<Rn>], #<+-imm*4>   | ldrd post | bad:tu pc:n n!=t n!=u t!=u

# Memory hints
1111 1000 U001 1111 1111 iiii iiii iiii | pld [pc{, #<+-imm>}]               | nop |
1111 1000 1001 nnnn 1111 iiii iiii iiii | pld [<Rn>{, #<imm>}]               | nop | pc:n
1111 1000 0001 nnnn 1111 1100 iiii iiii | pld [<Rn>, #<-imm>]                | nop | pc:n
1111 1000 0001 nnnn 1111 0000 00hh mmmm | pld [<Rn>, <Rm>{, lsl #<amount>}]  | nop | pc:n bad:m
1111 1000 1011 nnnn 1111 iiii iiii iiii | pldw [<Rn>{, #<imm>}]              | nop | pc:n
1111 1000 0011 nnnn 1111 1100 iiii iiii | pldw [<Rn>, #<-imm>]               | nop | pc:n
1111 1000 0011 nnnn 1111 0000 00hh mmmm | pldw [<Rn>, <Rm>{, lsl #<amount>}] | nop | pc:n bad:m
1111 1001 U001 1111 1111 iiii iiii iiii | pli [pc{, #<+-imm>}]               | nop |
1111 1001 1001 nnnn 1111 iiii iiii iiii | pli [<Rn>{, #<imm>}]               | nop | pc:n
1111 1001 0001 nnnn 1111 1100 iiii iiii | pli [<Rn>, #<-imm>]                | nop | pc:n
1111 1001 0001 nnnn 1111 0000 00hh mmmm | pli [<Rn>, <Rm>{, lsl #<amount>}]  | nop | pc:n bad:m

# Load and store single data item
1111 1000 1000 nnnn tttt iiii iiii iiii | strb.w <Rt>, [<Rn>{, #<imm>}]               | strb       | pc:n bad:t
1111 1000 0000 nnnn tttt 1100 iiii iiii | strb.w <Rt>, [<Rn>, #<-imm>]                | strb       | pc:n bad:t
1111 1000 0000 nnnn tttt 11U1 iiii iiii | strb.w <Rt>, [<Rn>, #<+-imm>]!              | strb pre   | pc:n bad:t n!=t
1111 1000 0000 nnnn tttt 10U1 iiii iiii | strb.w <Rt>, [<Rn>], #<+-imm>               | strb post  | pc:n bad:t n!=t
1111 1000 0000 nnnn tttt 0000 00hh mmmm | strb.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]  | strb       | pc:n bad:t bad:m
1111 1000 0000 nnnn tttt 1110 iiii iiii | strbt <Rt>, [<Rn>{, #<imm>}]                | strbt      | pc:n bad:t
1111 1000 1010 nnnn tttt iiii iiii iiii | strh.w <Rt>, [<Rn>{, #<imm>}]               | strh       | pc:n bad:t
1111 1000 0010 nnnn tttt 1100 iiii iiii | strh.w <Rt>, [<Rn>, #<-imm>]                | strh       | pc:n bad:t
1111 1000 0010 nnnn tttt 11U1 iiii iiii | strh.w <Rt>, [<Rn>, #<+-imm>]!              | strh pre   | pc:n bad:t n!=t
1111 1000 0010 nnnn tttt 10U1 iiii iiii | strh.w <Rt>, [<Rn>], #<+-imm>               | strh post  | pc:n bad:t n!=t
1111 1000 0010 nnnn tttt 0000 00hh mmmm | strh.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]  | strh       | pc:n bad:t bad:m
1111 1000 0010 nnnn tttt 1110 iiii iiii | strht <Rt>, [<Rn>{, #<imm>}]                | strht      | pc:n bad:t
1111 1000 1100 nnnn tttt iiii iiii iiii | str.w <Rt>, [<Rn>{, #<imm>}]                | str        | pc:nt
1111 1000 0100 nnnn tttt 1100 iiii iiii | str.w <Rt>, [<Rn>, #<-imm>]                 | str        | pc:nt
1111 1000 0100 nnnn tttt 11U1 iiii iiii | str.w <Rt>, [<Rn>, #<+-imm>]!               | str pre    | pc:nt n!=t
1111 1000 0100 nnnn tttt 10U1 iiii iiii | str.w <Rt>, [<Rn>], #<+-imm>                | str post   | pc:nt n!=t
1111 1000 0100 nnnn tttt 0000 00hh mmmm | str.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]   | str        | pc:nt bad:m
1111 1000 0100 nnnn tttt 1110 iiii iiii | strt <Rt>, [<Rn>{, #<imm>}]                 | strt       | pc:n bad:t
1111 1000 U001 1111 tttt iiii iiii iiii | ldrb.w <Rt>, [pc{, #<+-imm>}]               | ldrb n=15  | bad:t
1111 1000 1001 nnnn tttt iiii iiii iiii | ldrb.w <Rt>, [<Rn>{, #<imm>}]               | ldrb       | pc:n bad:t
1111 1000 0001 nnnn tttt 1100 iiii iiii | ldrb.w <Rt>, [<Rn>, #<-imm>]                | ldrb       | pc:n bad:t
1111 1000 0001 nnnn tttt 11U1 iiii iiii | ldrb.w <Rt>, [<Rn>, #<+-imm>]!              | ldrb pre   | pc:n bad:t n!=t
1111 1000 0001 nnnn tttt 10U1 iiii iiii | ldrb.w <Rt>, [<Rn>], #<+-imm>               | ldrb post  | pc:n bad:t n!=t
1111 1000 0001 nnnn tttt 0000 00hh mmmm | ldrb.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]  | ldrb       | pc:n bad:t bad:m
1111 1000 0001 nnnn tttt 1110 iiii iiii | ldrbt <Rt>, [<Rn>{, #<imm>}]                | ldrbt      | pc:n bad:t
1111 1001 U001 1111 tttt iiii iiii iiii | ldrsb.w <Rt>, [pc{, #<+-imm>}]              | ldrsb n=15 | bad:t
1111 1001 1001 nnnn tttt iiii iiii iiii | ldrsb.w <Rt>, [<Rn>{, #<imm>}]              | ldrsb      | pc:n bad:t
1111 1001 0001 nnnn tttt 1100 iiii iiii | ldrsb.w <Rt>, [<Rn>, #<-imm>]               | ldrsb      | pc:n bad:t
1111 1001 0001 nnnn tttt 11U1 iiii iiii | ldrsb.w <Rt>, [<Rn>, #<+-imm>]!             | ldrsb pre  | pc:n bad:t n!=t
1111 1001 0001 nnnn tttt 10U1 iiii iiii | ldrsb.w <Rt>, [<Rn>], #<+-imm>              | ldrsb post | pc:n bad:t n!=t
1111 1001 0001 nnnn tttt 0000 00hh mmmm | ldrsb.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}] | ldrsb      | pc:n bad:t bad:m
1111 1001 0001 nnnn tttt 1110 iiii iiii | ldrsbt <Rt>, [<Rn>{, #<imm>}]               | ldrsbt     | pc:n bad:t
1111 1000 U011 1111 tttt iiii iiii iiii | ldrh.w <Rt>, [pc{, #<+-imm>}]               | ldrh n=15  | bad:t
1111 1000 1011 nnnn tttt iiii iiii iiii | ldrh.w <Rt>, [<Rn>{, #<imm>}]               | ldrh       | pc:n bad:t
1111 1000 0011 nnnn tttt 1100 iiii iiii | ldrh.w <Rt>, [<Rn>, #<-imm>]                | ldrh       | pc:n bad:t
1111 1000 0011 nnnn tttt 11U1 iiii iiii | ldrh.w <Rt>, [<Rn>, #<+-imm>]!              | ldrh pre   | pc:n bad:t n!=t
1111 1000 0011 nnnn tttt 10U1 iiii iiii | ldrh.w <Rt>, [<Rn>], #<+-imm>               | ldrh post  | pc:n bad:t n!=t
1111 1000 0011 nnnn tttt 0000 00hh mmmm | ldrh.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]  | ldrh       | pc:n bad:t bad:m
1111 1000 0011 nnnn tttt 1110 iiii iiii | ldrht <Rt>, [<Rn>{, #<imm>}]                | ldrht      | pc:n bad:t
1111 1001 U011 1111 tttt iiii iiii iiii | ldrsh.w <Rt>, [pc{, #<+-imm>}]              | ldrsh n=15 | bad:t
1111 1001 1011 nnnn tttt iiii iiii iiii | ldrsh.w <Rt>, [<Rn>{, #<imm>}]              | ldrsh      | pc:n bad:t
1111 1001 0011 nnnn tttt 1100 iiii iiii | ldrsh.w <Rt>, [<Rn>, #<-imm>]               | ldrsh      | pc:n bad:t
1111 1001 0011 nnnn tttt 11U1 iiii iiii | ldrsh.w <Rt>, [<Rn>, #<+-imm>]!             | ldrsh pre  | pc:n bad:t n!=t
1111 1001 0011 nnnn tttt 10U1 iiii iiii | ldrsh.w <Rt>, [<Rn>], #<+-imm>              | ldrsh post | pc:n bad:t n!=t
1111 1001 0011 nnnn tttt 0000 00hh mmmm | ldrsh.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}] | ldrsh      | pc:n bad:t bad:m
1111 1001 0011 nnnn tttt 1110 iiii iiii | ldrsht <Rt>, [<Rn>{, #<imm>}]               | ldrsht     | pc:n bad:t
1111 1000 U101 1111 tttt iiii iiii iiii | ldr.w <Rt>, [pc{, #<+-imm>}]                | ldr n=15   | lastIfPc
1111 1000 1101 nnnn tttt iiii iiii iiii | ldr.w <Rt>, [<Rn>{, #<imm>}]                | ldr        | pc:n lastIfPc
1111 1000 0101 nnnn tttt 1100 iiii iiii | ldr.w <Rt>, [<Rn>, #<-imm>]                 | ldr        | pc:n lastIfPc
1111 1000 0101 nnnn tttt 11U1 iiii iiii | ldr.w <Rt>, [<Rn>, #<+-imm>]!               | ldr pre    | pc:n lastIfPc n!=t
1111 1000 0101 nnnn tttt 10U1 iiii iiii | ldr.w <Rt>, [<Rn>], #<+-imm>                | ldr post   | pc:n lastIfPc n!=t
1111 1000 0101 nnnn tttt 0000 00hh mmmm | ldr.w <Rt>, [<Rn>, <Rm>{, lsl #<amount>}]   | ldr        | pc:n lastIfPc bad:m
1111 1000 0101 nnnn tttt 1110 iiii iiii | ldrt <Rt>, [<Rn>{, #<imm>}]                 | ldrt       | pc:n bad:t

# Spellings of a single load or store that uses the stack
1111 1000 0100 1101 tttt 1101 0000 0100 | push.w <{Rt}> | str pre n=13 imm=-4 | bad:t
1111 1000 0101 1101 tttt 1011 0000 0100 | pop.w <{Rt}>  | ldr post n=13 imm=4 | sp:t lastIfPc
`;
