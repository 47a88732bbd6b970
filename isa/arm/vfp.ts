// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** VFPv4-D32. Thumb has the same encodings, with 1110 in place of the condition. */
export const VFP = `
# Floating-point data-processing instructions
cccc 1110 0D00 nnnn dddd 1010 N0M0 mmmm | vmla.f32 <Sd>, <Sn>, <Sm>  | vmla                 |
cccc 1110 0D00 nnnn dddd 1011 N0M0 mmmm | vmla.f64 <Dd>, <Dn>, <Dm>  | vmla double          |
cccc 1110 0D00 nnnn dddd 1010 N1M0 mmmm | vmls.f32 <Sd>, <Sn>, <Sm>  | vmls                 |
cccc 1110 0D00 nnnn dddd 1011 N1M0 mmmm | vmls.f64 <Dd>, <Dn>, <Dm>  | vmls double          |
cccc 1110 0D01 nnnn dddd 1010 N0M0 mmmm | vnmls.f32 <Sd>, <Sn>, <Sm> | vnmls                |
cccc 1110 0D01 nnnn dddd 1011 N0M0 mmmm | vnmls.f64 <Dd>, <Dn>, <Dm> | vnmls double         |
cccc 1110 0D01 nnnn dddd 1010 N1M0 mmmm | vnmla.f32 <Sd>, <Sn>, <Sm> | vnmla                |
cccc 1110 0D01 nnnn dddd 1011 N1M0 mmmm | vnmla.f64 <Dd>, <Dn>, <Dm> | vnmla double         |
cccc 1110 0D10 nnnn dddd 1010 N0M0 mmmm | vmul.f32 <Sd>, <Sn>, <Sm>  | vmul                 |
cccc 1110 0D10 nnnn dddd 1011 N0M0 mmmm | vmul.f64 <Dd>, <Dn>, <Dm>  | vmul double          |
cccc 1110 0D10 nnnn dddd 1010 N1M0 mmmm | vnmul.f32 <Sd>, <Sn>, <Sm> | vnmul                |
cccc 1110 0D10 nnnn dddd 1011 N1M0 mmmm | vnmul.f64 <Dd>, <Dn>, <Dm> | vnmul double         |
cccc 1110 0D11 nnnn dddd 1010 N0M0 mmmm | vadd.f32 <Sd>, <Sn>, <Sm>  | vadd                 |
cccc 1110 0D11 nnnn dddd 1011 N0M0 mmmm | vadd.f64 <Dd>, <Dn>, <Dm>  | vadd double          |
cccc 1110 0D11 nnnn dddd 1010 N1M0 mmmm | vsub.f32 <Sd>, <Sn>, <Sm>  | vsub                 |
cccc 1110 0D11 nnnn dddd 1011 N1M0 mmmm | vsub.f64 <Dd>, <Dn>, <Dm>  | vsub double          |
cccc 1110 1D00 nnnn dddd 1010 N0M0 mmmm | vdiv.f32 <Sd>, <Sn>, <Sm>  | vdiv                 |
cccc 1110 1D00 nnnn dddd 1011 N0M0 mmmm | vdiv.f64 <Dd>, <Dn>, <Dm>  | vdiv double          |
cccc 1110 1D01 nnnn dddd 1010 N0M0 mmmm | vfnms.f32 <Sd>, <Sn>, <Sm> | vfnms                |
cccc 1110 1D01 nnnn dddd 1011 N0M0 mmmm | vfnms.f64 <Dd>, <Dn>, <Dm> | vfnms double         |
cccc 1110 1D01 nnnn dddd 1010 N1M0 mmmm | vfnma.f32 <Sd>, <Sn>, <Sm> | vfnma                |
cccc 1110 1D01 nnnn dddd 1011 N1M0 mmmm | vfnma.f64 <Dd>, <Dn>, <Dm> | vfnma double         |
cccc 1110 1D10 nnnn dddd 1010 N0M0 mmmm | vfma.f32 <Sd>, <Sn>, <Sm>  | vfma                 |
cccc 1110 1D10 nnnn dddd 1011 N0M0 mmmm | vfma.f64 <Dd>, <Dn>, <Dm>  | vfma double          |
cccc 1110 1D10 nnnn dddd 1010 N1M0 mmmm | vfms.f32 <Sd>, <Sn>, <Sm>  | vfms                 |
cccc 1110 1D10 nnnn dddd 1011 N1M0 mmmm | vfms.f64 <Dd>, <Dn>, <Dm>  | vfms double          |
cccc 1110 1D11 iiii dddd 1010 0000 iiii | vmov.f32 <Sd>, #<float>    | vmovImmediate        |
cccc 1110 1D11 iiii dddd 1011 0000 iiii | vmov.f64 <Dd>, #<float>    | vmovImmediate double |
cccc 1110 1D11 0000 dddd 1010 01M0 mmmm | vmov.f32 <Sd>, <Sm>        | vmov                 |
cccc 1110 1D11 0000 dddd 1011 01M0 mmmm | vmov.f64 <Dd>, <Dm>        | vmov double          |
cccc 1110 1D11 0000 dddd 1010 11M0 mmmm | vabs.f32 <Sd>, <Sm>        | vabs                 |
cccc 1110 1D11 0000 dddd 1011 11M0 mmmm | vabs.f64 <Dd>, <Dm>        | vabs double          |
cccc 1110 1D11 0001 dddd 1010 01M0 mmmm | vneg.f32 <Sd>, <Sm>        | vneg                 |
cccc 1110 1D11 0001 dddd 1011 01M0 mmmm | vneg.f64 <Dd>, <Dm>        | vneg double          |
cccc 1110 1D11 0001 dddd 1010 11M0 mmmm | vsqrt.f32 <Sd>, <Sm>       | vsqrt                |
cccc 1110 1D11 0001 dddd 1011 11M0 mmmm | vsqrt.f64 <Dd>, <Dm>       | vsqrt double         |
cccc 1110 1D11 0100 dddd 1010 01M0 mmmm | vcmp.f32 <Sd>, <Sm>        | vcmp                 |
cccc 1110 1D11 0100 dddd 1011 01M0 mmmm | vcmp.f64 <Dd>, <Dm>        | vcmp double          |
cccc 1110 1D11 0100 dddd 1010 11M0 mmmm | vcmpe.f32 <Sd>, <Sm>       | vcmpe                |
cccc 1110 1D11 0100 dddd 1011 11M0 mmmm | vcmpe.f64 <Dd>, <Dm>       | vcmpe double         |
cccc 1110 1D11 0101 dddd 1010 0100 0000 | vcmp.f32 <Sd>, #<zero>     | vcmp                 |
cccc 1110 1D11 0101 dddd 1011 0100 0000 | vcmp.f64 <Dd>, #<zero>     | vcmp double          |
cccc 1110 1D11 0101 dddd 1010 1100 0000 | vcmpe.f32 <Sd>, #<zero>    | vcmpe                |
cccc 1110 1D11 0101 dddd 1011 1100 0000 | vcmpe.f64 <Dd>, #<zero>    | vcmpe double         |

# Floating-point conversions
cccc 1110 1D11 0010 dddd 1010 01M0 mmmm | vcvtb.f32.f16 <Sd>, <Sm>               | vcvtFromHalf                          |
cccc 1110 1D11 0010 dddd 1010 11M0 mmmm | vcvtt.f32.f16 <Sd>, <Sm>               | vcvtFromHalf amount=16                |
cccc 1110 1D11 0011 dddd 1010 01M0 mmmm | vcvtb.f16.f32 <Sd>, <Sm>               | vcvtToHalf                            |
cccc 1110 1D11 0011 dddd 1010 11M0 mmmm | vcvtt.f16.f32 <Sd>, <Sm>               | vcvtToHalf amount=16                  |
cccc 1110 1D11 0111 dddd 1010 11M0 mmmm | vcvt.f64.f32 <Dd>, <Sm>                | vcvtPrecision                         |
cccc 1110 1D11 0111 dddd 1011 11M0 mmmm | vcvt.f32.f64 <Sd>, <Dm>                | vcvtPrecision double                  |
cccc 1110 1D11 1000 dddd 1010 01M0 mmmm | vcvt.f32.u32 <Sd>, <Sm>                | vcvtFromInteger                       |
cccc 1110 1D11 1000 dddd 1011 01M0 mmmm | vcvt.f64.u32 <Dd>, <Sm>                | vcvtFromInteger double                |
cccc 1110 1D11 1100 dddd 1010 11M0 mmmm | vcvt.u32.f32 <Sd>, <Sm>                | vcvtToInteger                         |
cccc 1110 1D11 1100 dddd 1011 11M0 mmmm | vcvt.u32.f64 <Sd>, <Dm>                | vcvtToInteger double                  |
cccc 1110 1D11 1100 dddd 1010 01M0 mmmm | vcvtr.u32.f32 <Sd>, <Sm>               | vcvtrToInteger                        |
cccc 1110 1D11 1100 dddd 1011 01M0 mmmm | vcvtr.u32.f64 <Sd>, <Dm>               | vcvtrToInteger double                 |
cccc 1110 1D11 1000 dddd 1010 11M0 mmmm | vcvt.f32.s32 <Sd>, <Sm>                | vcvtFromInteger signed                |
cccc 1110 1D11 1000 dddd 1011 11M0 mmmm | vcvt.f64.s32 <Dd>, <Sm>                | vcvtFromInteger signed double         |
cccc 1110 1D11 1101 dddd 1010 11M0 mmmm | vcvt.s32.f32 <Sd>, <Sm>                | vcvtToInteger signed                  |
cccc 1110 1D11 1101 dddd 1011 11M0 mmmm | vcvt.s32.f64 <Sd>, <Dm>                | vcvtToInteger signed double           |
cccc 1110 1D11 1101 dddd 1010 01M0 mmmm | vcvtr.s32.f32 <Sd>, <Sm>               | vcvtrToInteger signed                 |
cccc 1110 1D11 1101 dddd 1011 01M0 mmmm | vcvtr.s32.f64 <Sd>, <Dm>               | vcvtrToInteger signed double          |
cccc 1110 1D11 1010 dddd 1010 01i0 IIII | vcvt.f32.s16 <Sd>, <Sd>, #<fraction16> | vcvtFromFixed signed amount=16        | fraction
cccc 1110 1D11 1010 dddd 1011 01i0 IIII | vcvt.f64.s16 <Dd>, <Dd>, #<fraction16> | vcvtFromFixed signed amount=16 double | fraction
cccc 1110 1D11 1110 dddd 1010 01i0 IIII | vcvt.s16.f32 <Sd>, <Sd>, #<fraction16> | vcvtToFixed signed amount=16          | fraction
cccc 1110 1D11 1110 dddd 1011 01i0 IIII | vcvt.s16.f64 <Dd>, <Dd>, #<fraction16> | vcvtToFixed signed amount=16 double   | fraction
cccc 1110 1D11 1010 dddd 1010 11i0 IIII | vcvt.f32.s32 <Sd>, <Sd>, #<fraction32> | vcvtFromFixed signed amount=32        |
cccc 1110 1D11 1010 dddd 1011 11i0 IIII | vcvt.f64.s32 <Dd>, <Dd>, #<fraction32> | vcvtFromFixed signed amount=32 double |
cccc 1110 1D11 1110 dddd 1010 11i0 IIII | vcvt.s32.f32 <Sd>, <Sd>, #<fraction32> | vcvtToFixed signed amount=32          |
cccc 1110 1D11 1110 dddd 1011 11i0 IIII | vcvt.s32.f64 <Dd>, <Dd>, #<fraction32> | vcvtToFixed signed amount=32 double   |
cccc 1110 1D11 1011 dddd 1010 01i0 IIII | vcvt.f32.u16 <Sd>, <Sd>, #<fraction16> | vcvtFromFixed amount=16               | fraction
cccc 1110 1D11 1011 dddd 1011 01i0 IIII | vcvt.f64.u16 <Dd>, <Dd>, #<fraction16> | vcvtFromFixed amount=16 double        | fraction
cccc 1110 1D11 1111 dddd 1010 01i0 IIII | vcvt.u16.f32 <Sd>, <Sd>, #<fraction16> | vcvtToFixed amount=16                 | fraction
cccc 1110 1D11 1111 dddd 1011 01i0 IIII | vcvt.u16.f64 <Dd>, <Dd>, #<fraction16> | vcvtToFixed amount=16 double          | fraction
cccc 1110 1D11 1011 dddd 1010 11i0 IIII | vcvt.f32.u32 <Sd>, <Sd>, #<fraction32> | vcvtFromFixed amount=32               |
cccc 1110 1D11 1011 dddd 1011 11i0 IIII | vcvt.f64.u32 <Dd>, <Dd>, #<fraction32> | vcvtFromFixed amount=32 double        |
cccc 1110 1D11 1111 dddd 1010 11i0 IIII | vcvt.u32.f32 <Sd>, <Sd>, #<fraction32> | vcvtToFixed amount=32                 |
cccc 1110 1D11 1111 dddd 1011 11i0 IIII | vcvt.u32.f64 <Dd>, <Dd>, #<fraction32> | vcvtToFixed amount=32 double          |

# Transfers between ARM core and extension registers
cccc 1110 0000 nnnn tttt 1010 N001 0000 | vmov <Sn>, <Rt>               | vmovFromCore            | pc:t thumbSp:t
cccc 1110 0001 nnnn tttt 1010 N001 0000 | vmov <Rt>, <Sn>               | vmovToCore              | pc:t thumbSp:t
cccc 1110 00i0 nnnn tttt 1011 N001 0000 | vmov.32 <Dn>[<imm>], <Rt>     | vmovFromCore double     | pc:t thumbSp:t
cccc 1110 00i1 nnnn tttt 1011 N001 0000 | vmov.32 <Rt>, <Dn>[<imm>]     | vmovToCore double       | pc:t thumbSp:t
cccc 1100 0100 uuuu tttt 1010 00M1 mmmm | vmov <Sm>, <Sm+1>, <Rt>, <Ru> | vmovFromCorePair        | pc:tu thumbSp:tu m!=31
cccc 1100 0101 uuuu tttt 1010 00M1 mmmm | vmov <Rt>, <Ru>, <Sm>, <Sm+1> | vmovToCorePair          | pc:tu thumbSp:tu m!=31 t!=u
cccc 1100 0100 uuuu tttt 1011 00M1 mmmm | vmov <Dm>, <Rt>, <Ru>         | vmovFromCorePair double | pc:tu thumbSp:tu
cccc 1100 0101 uuuu tttt 1011 00M1 mmmm | vmov <Rt>, <Ru>, <Dm>         | vmovToCorePair double   | pc:tu thumbSp:tu t!=u
cccc 1110 1111 0001 1111 1010 0001 0000 | vmrs APSR_nzcv, fpscr         | vmrs t=15 imm=1         |
cccc 1110 1111 iiii tttt 1010 0001 0000 | vmrs <Rt>, <fpreg>            | vmrs                    | pc:t thumbSp:t
cccc 1110 1110 iiii tttt 1010 0001 0000 | vmsr <fpreg>, <Rt>            | vmsr                    | pc:t thumbSp:t

# Extension register load/store instructions
cccc 1101 UD00 nnnn dddd 1010 iiii iiii | vstr <Sd>, [<Rn>{, #<+-imm*4>}] | vstr                                | pcBase
cccc 1101 UD00 nnnn dddd 1011 iiii iiii | vstr <Dd>, [<Rn>{, #<+-imm*4>}] | vstr double                         | pcBase
cccc 1101 UD01 nnnn dddd 1010 iiii iiii | vldr <Sd>, [<Rn>{, #<+-imm*4>}] | vldr                                |
cccc 1101 UD01 nnnn dddd 1011 iiii iiii | vldr <Dd>, [<Rn>{, #<+-imm*4>}] | vldr double                         |
cccc 1101 0D10 1101 dddd 1010 rrrr rrrr | vpush <Slist>                   | vstm db n=13 writeback=1            | range
cccc 1100 1D11 1101 dddd 1010 rrrr rrrr | vpop <Slist>                    | vldm ia n=13 writeback=1            | range
cccc 1100 1DW0 nnnn dddd 1010 rrrr rrrr | vstmia <Rn><!>, <Slist>         | vstm ia                             | range pcBase
cccc 1101 0D10 nnnn dddd 1010 rrrr rrrr | vstmdb <Rn>!, <Slist>           | vstm db writeback=1                 | range pcBase
cccc 1100 1DW1 nnnn dddd 1010 rrrr rrrr | vldmia <Rn><!>, <Slist>         | vldm ia                             | range pcBase
cccc 1101 0D11 nnnn dddd 1010 rrrr rrrr | vldmdb <Rn>!, <Slist>           | vldm db writeback=1                 | range pcBase
cccc 1101 0D10 1101 dddd 1011 rrrr rrr0 | vpush <Dlist>                   | vstm db n=13 writeback=1 double     | range
cccc 1100 1D11 1101 dddd 1011 rrrr rrr0 | vpop <Dlist>                    | vldm ia n=13 writeback=1 double     | range
cccc 1100 1DW0 nnnn dddd 1011 rrrr rrr0 | vstmia <Rn><!>, <Dlist>         | vstm ia double                      | range pcBase
cccc 1101 0D10 nnnn dddd 1011 rrrr rrr0 | vstmdb <Rn>!, <Dlist>           | vstm db writeback=1 double          | range pcBase
cccc 1100 1DW1 nnnn dddd 1011 rrrr rrr0 | vldmia <Rn><!>, <Dlist>         | vldm ia double                      | range pcBase
cccc 1101 0D11 nnnn dddd 1011 rrrr rrr0 | vldmdb <Rn>!, <Dlist>           | vldm db writeback=1 double          | range pcBase
cccc 1100 1DW0 nnnn dddd 1011 rrrr rrr1 | fstmiax <Rn><!>, <Dlist>        | vstm ia double amount=4             | range pcBase
cccc 1101 0D10 nnnn dddd 1011 rrrr rrr1 | fstmdbx <Rn>!, <Dlist>          | vstm db writeback=1 double amount=4 | range pcBase
cccc 1100 1DW1 nnnn dddd 1011 rrrr rrr1 | fldmiax <Rn><!>, <Dlist>        | vldm ia double amount=4             | range pcBase
cccc 1101 0D11 nnnn dddd 1011 rrrr rrr1 | fldmdbx <Rn>!, <Dlist>          | vldm db writeback=1 double amount=4 | range pcBase
`;
