// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** 32-bit Thumb branches, hints and system instructions. */
export const THUMB32_CONTROL = `
# Hints and barriers
1111 0011 1010 1111 1000 0000 0000 0000 | nop.w          | nop   |
1111 0011 1010 1111 1000 0000 0000 0001 | yield.w        | yield |
1111 0011 1010 1111 1000 0000 0000 0010 | wfe.w          | wfe   |
1111 0011 1010 1111 1000 0000 0000 0011 | wfi.w          | wfi   |
1111 0011 1010 1111 1000 0000 0000 0100 | sev.w          | sev   |
1111 0011 1010 1111 1000 0000 0001 0100 | csdb           | nop   |
1111 0011 1010 1111 1000 0000 1111 jjjj | dbg #<imm2>    | nop   |
1111 0011 1010 1111 1000 0000 jjjj jjjj | nop.w <{imm2}> | nop   |
1111 0011 1011 1111 1000 1111 0100 iiii | dsb <option>   | dsb   |
1111 0011 1011 1111 1000 1111 0101 iiii | dmb <option>   | dmb   |
1111 0011 1011 1111 1000 1111 0110 iiii | isb <option>   | isb   |

# Status register access
1111 0011 111R 1111 1000 dddd 0000 0000 | mrs <Rd>, <psr>        | mrs          | bad:d
1111 0011 100R nnnn 1000 ffff 0000 0000 | msr <psr_fields>, <Rn> | msr          | bad:n fields
1111 0011 111R ffff 1000 dddd 001F 0000 | mrs <Rd>, <banked>     | mrsBanked    | bad:d banked
1111 0011 100R nnnn 1000 ffff 001F 0000 | msr <banked>, <Rn>     | msrBanked    | bad:n banked
1111 0011 1010 1111 1000 0100 fff0 0000 | cpsie.w <iflags>       | cpsie imm=-1 | imm2!=0 notIT
1111 0011 1010 1111 1000 0110 fff0 0000 | cpsid.w <iflags>       | cpsid imm=-1 | imm2!=0 notIT
1111 0011 1010 1111 1000 0101 fffi iiii | cpsie <iflags>, #<imm> | cpsie        | imm2!=0 notIT
1111 0011 1010 1111 1000 0111 fffi iiii | cpsid <iflags>, #<imm> | cpsid        | imm2!=0 notIT
1111 0011 1010 1111 1000 0001 000i iiii | cps #<imm>             | cps          | notIT

# Exception generation and return
1111 0011 1101 1110 1000 1111 iiii iiii | subs pc, lr, #<imm> | sub d=15 n=14 setFlags=1 | last
1111 0011 1101 1110 1000 1111 0000 0000 | eret                | eret                     | last
1111 0111 1110 iiii 1000 iiii iiii iiii | hvc #<imm>          | hvc                      | notIT
1111 0111 1111 iiii 1000 0000 0000 0000 | smc #<imm>          | smc                      | last
1111 0111 1111 iiii 1010 iiii iiii iiii | udf.w #<imm>        | udf                      |
1110 1000 00W0 1101 1100 0000 000i iiii | srsdb sp<!>, #<imm> | srs db                   |
1110 1001 10W0 1101 1100 0000 000i iiii | srsia sp<!>, #<imm> | srs ia                   |
1110 1000 00W1 nnnn 1100 0000 0000 0000 | rfedb <Rn><!>       | rfe db                   | pc:n last
1110 1001 10W1 nnnn 1100 0000 0000 0000 | rfeia <Rn><!>       | rfe ia                   | pc:n last

# Branches
1111 0011 1100 mmmm 1000 1111 0000 0000 | bxj <Rm>        | bx           | bad:m last
1111 0Ncc ccii iiii 10J0 Kiii iiii iiii | b.w <label21>   | b            | notIT cond!=14
1111 0Nii iiii iiii 10J1 Kiii iiii iiii | b.w <label25>   | b            | last
1111 0Nii iiii iiii 11J1 Kiii iiii iiii | bl <label25>    | bl           | last
1111 0Nii iiii iiii 11J0 Kiii iiii iii0 | blx <label25*4> | blxImmediate | last
`;
