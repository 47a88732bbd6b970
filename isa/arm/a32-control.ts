// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** A32 branches, hints and system instructions. */
export const A32_CONTROL = `
# Branches
cccc 1010 iiii iiii iiii iiii iiii iiii | b <label*4>  | b            |
cccc 1011 iiii iiii iiii iiii iiii iiii | bl <label*4> | bl           |
1111 101H iiii iiii iiii iiii iiii iiii | blx <labelH> | blxImmediate |
cccc 0001 0010 1111 1111 1111 0001 mmmm | bx <Rm>      | bx           |
cccc 0001 0010 1111 1111 1111 0010 mmmm | bxj <Rm>     | bx           | pc:m
cccc 0001 0010 1111 1111 1111 0011 mmmm | blx <Rm>     | blx          | pc:m

# Hints and barriers
cccc 0011 0010 0000 1111 0000 0000 0000 | nop          | nop   |
cccc 0011 0010 0000 1111 0000 0000 0001 | yield        | yield |
cccc 0011 0010 0000 1111 0000 0000 0010 | wfe          | wfe   |
cccc 0011 0010 0000 1111 0000 0000 0011 | wfi          | wfi   |
cccc 0011 0010 0000 1111 0000 0000 0100 | sev          | sev   |
cccc 0011 0010 0000 1111 0000 0001 0100 | csdb         | nop   |
cccc 0011 0010 0000 1111 0000 1111 jjjj | dbg #<imm2>  | nop   |
cccc 0011 0010 0000 1111 0000 jjjj jjjj | nop <{imm2}> | nop   |
1111 0101 0111 1111 1111 0000 0100 iiii | dsb <option> | dsb   |
1111 0101 0111 1111 1111 0000 0101 iiii | dmb <option> | dmb   |
1111 0101 0111 1111 1111 0000 0110 iiii | isb <option> | isb   |

# Status register access
cccc 0001 0R00 1111 dddd 0000 0000 0000 | mrs <Rd>, <psr>            | mrs          | pc:d
cccc 0001 0R10 ffff 1111 0000 0000 nnnn | msr <psr_fields>, <Rn>     | msr          | pc:n fields
cccc 0011 0R10 ffff 1111 iiii iiii iiii | msr <psr_fields>, #<const> | msr          | fields
cccc 0001 0R00 ffff dddd 001F 0000 0000 | mrs <Rd>, <banked>         | mrsBanked    | pc:d banked
cccc 0001 0R10 ffff 1111 001F 0000 nnnn | msr <banked>, <Rn>         | msrBanked    | pc:n banked
1111 0001 0000 1000 0000 000f ff00 0000 | cpsie <iflags>             | cpsie imm=-1 | imm2!=0
1111 0001 0000 1100 0000 000f ff00 0000 | cpsid <iflags>             | cpsid imm=-1 | imm2!=0
1111 0001 0000 1010 0000 000f ff0i iiii | cpsie <iflags>, #<imm>     | cpsie        | imm2!=0
1111 0001 0000 1110 0000 000f ff0i iiii | cpsid <iflags>, #<imm>     | cpsid        | imm2!=0
1111 0001 0000 0010 0000 0000 000i iiii | cps #<imm>                 | cps          |
1111 0001 0000 0001 0000 00i0 0000 0000 | setend <endian>            | setend       |

# Exception generation and return
cccc 1111 iiii iiii iiii iiii iiii iiii | svc <hex8>          | svc    |
1110 0001 0010 iiii iiii iiii 0111 iiii | bkpt <hex4>         | bkpt   |
1110 0001 0100 iiii iiii iiii 0111 iiii | hvc <code>          | hvc    |
cccc 0001 0110 0000 0000 0000 0111 iiii | smc <code>          | smc    |
1110 0111 1111 iiii iiii iiii 1111 iiii | udf #<imm>          | udf    |
cccc 0001 0110 0000 0000 0000 0110 1110 | eret                | eret   |
1111 1000 01W0 1101 0000 0101 000i iiii | srsda sp<!>, #<imm> | srs da |
1111 1000 00W1 nnnn 0000 1010 0000 0000 | rfeda <Rn><!>       | rfe da | pc:n
1111 1000 11W0 1101 0000 0101 000i iiii | srsia sp<!>, #<imm> | srs ia |
1111 1000 10W1 nnnn 0000 1010 0000 0000 | rfeia <Rn><!>       | rfe ia | pc:n
1111 1001 01W0 1101 0000 0101 000i iiii | srsdb sp<!>, #<imm> | srs db |
1111 1001 00W1 nnnn 0000 1010 0000 0000 | rfedb <Rn><!>       | rfe db | pc:n
1111 1001 11W0 1101 0000 0101 000i iiii | srsib sp<!>, #<imm> | srs ib |
1111 1001 10W1 nnnn 0000 1010 0000 0000 | rfeib <Rn><!>       | rfe ib | pc:n

# Block data transfer of User mode registers, and with exception return
cccc 1000 0100 nnnn rrrr rrrr rrrr rrrr | stmda <Rn>, <list>^       | stmUser da   | pc:n list1
cccc 1000 0101 nnnn 0rrr rrrr rrrr rrrr | ldmda <Rn>, <list>^       | ldmUser da   | pc:n list1
cccc 1000 01W1 nnnn 1rrr rrrr rrrr rrrr | ldmda <Rn><!>, <list+pc>^ | ldmReturn da | pc:n unlisted
cccc 1000 1100 nnnn rrrr rrrr rrrr rrrr | stmia <Rn>, <list>^       | stmUser ia   | pc:n list1
cccc 1000 1101 nnnn 0rrr rrrr rrrr rrrr | ldmia <Rn>, <list>^       | ldmUser ia   | pc:n list1
cccc 1000 11W1 nnnn 1rrr rrrr rrrr rrrr | ldmia <Rn><!>, <list+pc>^ | ldmReturn ia | pc:n unlisted
cccc 1001 0100 nnnn rrrr rrrr rrrr rrrr | stmdb <Rn>, <list>^       | stmUser db   | pc:n list1
cccc 1001 0101 nnnn 0rrr rrrr rrrr rrrr | ldmdb <Rn>, <list>^       | ldmUser db   | pc:n list1
cccc 1001 01W1 nnnn 1rrr rrrr rrrr rrrr | ldmdb <Rn><!>, <list+pc>^ | ldmReturn db | pc:n unlisted
cccc 1001 1100 nnnn rrrr rrrr rrrr rrrr | stmib <Rn>, <list>^       | stmUser ib   | pc:n list1
cccc 1001 1101 nnnn 0rrr rrrr rrrr rrrr | ldmib <Rn>, <list>^       | ldmUser ib   | pc:n list1
cccc 1001 11W1 nnnn 1rrr rrrr rrrr rrrr | ldmib <Rn><!>, <list+pc>^ | ldmReturn ib | pc:n unlisted
`;
