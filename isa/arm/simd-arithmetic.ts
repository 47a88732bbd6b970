// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** Advanced SIMD, as A32 encodes it. Each line stands for several encodings. */
export const SIMD_ARITHMETIC = `
# Advanced SIMD: three registers of the same length
1111 001U 0Dzz nnnn dddd 0000 NQM0 mmmm | vhadd.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>     | vhadd          |
1111 001U 0Dzz nnnn dddd 0000 NQM1 mmmm | vqadd.{s,u}{8,16,32,64} <Vd>, <Vn>, <Vm>  | vqadd          |
1111 001U 0Dzz nnnn dddd 0001 NQM0 mmmm | vrhadd.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>    | vrhadd         |
1111 0010 0D00 nnnn dddd 0001 NQM1 mmmm | vand <Vd>, <Vn>, <Vm>                     | vand           |
1111 0010 0D01 nnnn dddd 0001 NQM1 mmmm | vbic <Vd>, <Vn>, <Vm>                     | vbic           |
1111 0010 0D10 nnnn dddd 0001 NQM1 mmmm | vorr <Vd>, <Vn>, <Vm>                     | vorr           |
1111 0010 0D11 nnnn dddd 0001 NQM1 mmmm | vorn <Vd>, <Vn>, <Vm>                     | vorn           |
1111 0011 0D00 nnnn dddd 0001 NQM1 mmmm | veor <Vd>, <Vn>, <Vm>                     | veor           |
1111 0011 0D01 nnnn dddd 0001 NQM1 mmmm | vbsl <Vd>, <Vn>, <Vm>                     | vbsl           |
1111 0011 0D10 nnnn dddd 0001 NQM1 mmmm | vbit <Vd>, <Vn>, <Vm>                     | vbit           |
1111 0011 0D11 nnnn dddd 0001 NQM1 mmmm | vbif <Vd>, <Vn>, <Vm>                     | vbif           |
1111 001U 0Dzz nnnn dddd 0010 NQM0 mmmm | vhsub.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>     | vhsub          |
1111 001U 0Dzz nnnn dddd 0010 NQM1 mmmm | vqsub.{s,u}{8,16,32,64} <Vd>, <Vn>, <Vm>  | vqsub          |
1111 001U 0Dzz nnnn dddd 0011 NQM0 mmmm | vcgt.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vcgt           |
1111 001U 0Dzz nnnn dddd 0011 NQM1 mmmm | vcge.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vcge           |
1111 001U 0Dzz nnnn dddd 0100 NQM0 mmmm | vshl.{s,u}{8,16,32,64} <Vd>, <Vm>, <Vn>   | vshlRegister   |
1111 001U 0Dzz nnnn dddd 0100 NQM1 mmmm | vqshl.{s,u}{8,16,32,64} <Vd>, <Vm>, <Vn>  | vqshlRegister  |
1111 001U 0Dzz nnnn dddd 0101 NQM0 mmmm | vrshl.{s,u}{8,16,32,64} <Vd>, <Vm>, <Vn>  | vrshlRegister  |
1111 001U 0Dzz nnnn dddd 0101 NQM1 mmmm | vqrshl.{s,u}{8,16,32,64} <Vd>, <Vm>, <Vn> | vqrshlRegister |
1111 001U 0Dzz nnnn dddd 0110 NQM0 mmmm | vmax.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vmax           |
1111 001U 0Dzz nnnn dddd 0110 NQM1 mmmm | vmin.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vmin           |
1111 001U 0Dzz nnnn dddd 0111 NQM0 mmmm | vabd.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vabd           |
1111 001U 0Dzz nnnn dddd 0111 NQM1 mmmm | vaba.{s,u}{8,16,32} <Vd>, <Vn>, <Vm>      | vaba           |
1111 0010 0Dzz nnnn dddd 1000 NQM0 mmmm | vadd.i{8,16,32,64} <Vd>, <Vn>, <Vm>       | vadd           |
1111 0011 0Dzz nnnn dddd 1000 NQM0 mmmm | vsub.i{8,16,32,64} <Vd>, <Vn>, <Vm>       | vsub           |
1111 0010 0Dzz nnnn dddd 1000 NQM1 mmmm | vtst.{8,16,32} <Vd>, <Vn>, <Vm>           | vtst           |
1111 0011 0Dzz nnnn dddd 1000 NQM1 mmmm | vceq.i{8,16,32} <Vd>, <Vn>, <Vm>          | vceq           |
1111 0010 0Dzz nnnn dddd 1001 NQM0 mmmm | vmla.i{8,16,32} <Vd>, <Vn>, <Vm>          | vmla           |
1111 0011 0Dzz nnnn dddd 1001 NQM0 mmmm | vmls.i{8,16,32} <Vd>, <Vn>, <Vm>          | vmls           |
1111 0010 0Dzz nnnn dddd 1001 NQM1 mmmm | vmul.i{8,16,32} <Vd>, <Vn>, <Vm>          | vmul           |
1111 0011 0D00 nnnn dddd 1001 NQM1 mmmm | vmul.p8 <Vd>, <Vn>, <Vm>                  | vmulPolynomial |
1111 001U 0Dzz nnnn dddd 1010 N0M0 mmmm | vpmax.{s,u}{8,16,32} <Dd>, <Dn>, <Dm>     | vpmax          |
1111 001U 0Dzz nnnn dddd 1010 N0M1 mmmm | vpmin.{s,u}{8,16,32} <Dd>, <Dn>, <Dm>     | vpmin          |
1111 0010 0Dzz nnnn dddd 1011 NQM0 mmmm | vqdmulh.s{-,16,32} <Vd>, <Vn>, <Vm>       | vqdmulh        |
1111 0011 0Dzz nnnn dddd 1011 NQM0 mmmm | vqrdmulh.s{-,16,32} <Vd>, <Vn>, <Vm>      | vqrdmulh       |
1111 0010 0Dzz nnnn dddd 1011 N0M1 mmmm | vpadd.i{8,16,32} <Dd>, <Dn>, <Dm>         | vpadd          |
1111 0010 0D00 nnnn dddd 1100 NQM1 mmmm | vfma.f32 <Vd>, <Vn>, <Vm>                 | vfmaFloat      |
1111 0010 0D10 nnnn dddd 1100 NQM1 mmmm | vfms.f32 <Vd>, <Vn>, <Vm>                 | vfmsFloat      |
1111 0010 0D00 nnnn dddd 1101 NQM0 mmmm | vadd.f32 <Vd>, <Vn>, <Vm>                 | vaddFloat      |
1111 0010 0D10 nnnn dddd 1101 NQM0 mmmm | vsub.f32 <Vd>, <Vn>, <Vm>                 | vsubFloat      |
1111 0011 0D00 nnnn dddd 1101 N0M0 mmmm | vpadd.f32 <Dd>, <Dn>, <Dm>                | vpaddFloat     |
1111 0011 0D10 nnnn dddd 1101 NQM0 mmmm | vabd.f32 <Vd>, <Vn>, <Vm>                 | vabdFloat      |
1111 0010 0D00 nnnn dddd 1101 NQM1 mmmm | vmla.f32 <Vd>, <Vn>, <Vm>                 | vmlaFloat      |
1111 0010 0D10 nnnn dddd 1101 NQM1 mmmm | vmls.f32 <Vd>, <Vn>, <Vm>                 | vmlsFloat      |
1111 0011 0D00 nnnn dddd 1101 NQM1 mmmm | vmul.f32 <Vd>, <Vn>, <Vm>                 | vmulFloat      |
1111 0010 0D00 nnnn dddd 1110 NQM0 mmmm | vceq.f32 <Vd>, <Vn>, <Vm>                 | vceqFloat      |
1111 0011 0D00 nnnn dddd 1110 NQM0 mmmm | vcge.f32 <Vd>, <Vn>, <Vm>                 | vcgeFloat      |
1111 0011 0D10 nnnn dddd 1110 NQM0 mmmm | vcgt.f32 <Vd>, <Vn>, <Vm>                 | vcgtFloat      |
1111 0011 0D00 nnnn dddd 1110 NQM1 mmmm | vacge.f32 <Vd>, <Vn>, <Vm>                | vacgeFloat     |
1111 0011 0D10 nnnn dddd 1110 NQM1 mmmm | vacgt.f32 <Vd>, <Vn>, <Vm>                | vacgtFloat     |
1111 0010 0D00 nnnn dddd 1111 NQM0 mmmm | vmax.f32 <Vd>, <Vn>, <Vm>                 | vmaxFloat      |
1111 0010 0D10 nnnn dddd 1111 NQM0 mmmm | vmin.f32 <Vd>, <Vn>, <Vm>                 | vminFloat      |
1111 0011 0D00 nnnn dddd 1111 N0M0 mmmm | vpmax.f32 <Dd>, <Dn>, <Dm>                | vpmaxFloat     |
1111 0011 0D10 nnnn dddd 1111 N0M0 mmmm | vpmin.f32 <Dd>, <Dn>, <Dm>                | vpminFloat     |
1111 0010 0D00 nnnn dddd 1111 NQM1 mmmm | vrecps.f32 <Vd>, <Vn>, <Vm>               | vrecpsFloat    |
1111 0010 0D10 nnnn dddd 1111 NQM1 mmmm | vrsqrts.f32 <Vd>, <Vn>, <Vm>              | vrsqrtsFloat   |

# Advanced SIMD: three registers of different lengths
1111 001U 1Dzz nnnn dddd 0000 N0M0 mmmm | vaddl.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vaddl           |
1111 001U 1Dzz nnnn dddd 0001 N0M0 mmmm | vaddw.{s,u}{8,16,32} <Qd>, <Qn>, <Dm> | vaddw           |
1111 001U 1Dzz nnnn dddd 0010 N0M0 mmmm | vsubl.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vsubl           |
1111 001U 1Dzz nnnn dddd 0011 N0M0 mmmm | vsubw.{s,u}{8,16,32} <Qd>, <Qn>, <Dm> | vsubw           |
1111 0010 1Dzz nnnn dddd 0100 N0M0 mmmm | vaddhn.i{16,32,64} <Dd>, <Qn>, <Qm>   | vaddhn          |
1111 0011 1Dzz nnnn dddd 0100 N0M0 mmmm | vraddhn.i{16,32,64} <Dd>, <Qn>, <Qm>  | vraddhn         |
1111 001U 1Dzz nnnn dddd 0101 N0M0 mmmm | vabal.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vabal           |
1111 0010 1Dzz nnnn dddd 0110 N0M0 mmmm | vsubhn.i{16,32,64} <Dd>, <Qn>, <Qm>   | vsubhn          |
1111 0011 1Dzz nnnn dddd 0110 N0M0 mmmm | vrsubhn.i{16,32,64} <Dd>, <Qn>, <Qm>  | vrsubhn         |
1111 001U 1Dzz nnnn dddd 0111 N0M0 mmmm | vabdl.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vabdl           |
1111 001U 1Dzz nnnn dddd 1000 N0M0 mmmm | vmlal.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vmlal           |
1111 0010 1Dzz nnnn dddd 1001 N0M0 mmmm | vqdmlal.s{-,16,32} <Qd>, <Dn>, <Dm>   | vqdmlal         |
1111 001U 1Dzz nnnn dddd 1010 N0M0 mmmm | vmlsl.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vmlsl           |
1111 0010 1Dzz nnnn dddd 1011 N0M0 mmmm | vqdmlsl.s{-,16,32} <Qd>, <Dn>, <Dm>   | vqdmlsl         |
1111 001U 1Dzz nnnn dddd 1100 N0M0 mmmm | vmull.{s,u}{8,16,32} <Qd>, <Dn>, <Dm> | vmull           |
1111 0010 1Dzz nnnn dddd 1101 N0M0 mmmm | vqdmull.s{-,16,32} <Qd>, <Dn>, <Dm>   | vqdmull         |
1111 0010 1D00 nnnn dddd 1110 N0M0 mmmm | vmull.p8 <Qd>, <Dn>, <Dm>             | vmullPolynomial |

# Advanced SIMD: two registers and a scalar
1111 001Q 1D01 nnnn dddd 0000 N1x0 xmmm | vmla.i16 <Vd>, <Vn>, <Dm>[<x>]      | vmla      |
1111 001Q 1D10 nnnn dddd 0000 N1x0 mmmm | vmla.i32 <Vd>, <Vn>, <Dm>[<x>]      | vmla      |
1111 001Q 1D10 nnnn dddd 0001 N1x0 mmmm | vmla.f32 <Vd>, <Vn>, <Dm>[<x>]      | vmlaFloat |
1111 001U 1D01 nnnn dddd 0010 N1x0 xmmm | vmlal.{s,u}16 <Qd>, <Dn>, <Dm>[<x>] | vmlal     |
1111 001U 1D10 nnnn dddd 0010 N1x0 mmmm | vmlal.{s,u}32 <Qd>, <Dn>, <Dm>[<x>] | vmlal     |
1111 0010 1D01 nnnn dddd 0011 N1x0 xmmm | vqdmlal.s16 <Qd>, <Dn>, <Dm>[<x>]   | vqdmlal   |
1111 0010 1D10 nnnn dddd 0011 N1x0 mmmm | vqdmlal.s32 <Qd>, <Dn>, <Dm>[<x>]   | vqdmlal   |
1111 001Q 1D01 nnnn dddd 0100 N1x0 xmmm | vmls.i16 <Vd>, <Vn>, <Dm>[<x>]      | vmls      |
1111 001Q 1D10 nnnn dddd 0100 N1x0 mmmm | vmls.i32 <Vd>, <Vn>, <Dm>[<x>]      | vmls      |
1111 001Q 1D10 nnnn dddd 0101 N1x0 mmmm | vmls.f32 <Vd>, <Vn>, <Dm>[<x>]      | vmlsFloat |
1111 001U 1D01 nnnn dddd 0110 N1x0 xmmm | vmlsl.{s,u}16 <Qd>, <Dn>, <Dm>[<x>] | vmlsl     |
1111 001U 1D10 nnnn dddd 0110 N1x0 mmmm | vmlsl.{s,u}32 <Qd>, <Dn>, <Dm>[<x>] | vmlsl     |
1111 0010 1D01 nnnn dddd 0111 N1x0 xmmm | vqdmlsl.s16 <Qd>, <Dn>, <Dm>[<x>]   | vqdmlsl   |
1111 0010 1D10 nnnn dddd 0111 N1x0 mmmm | vqdmlsl.s32 <Qd>, <Dn>, <Dm>[<x>]   | vqdmlsl   |
1111 001Q 1D01 nnnn dddd 1000 N1x0 xmmm | vmul.i16 <Vd>, <Vn>, <Dm>[<x>]      | vmul      |
1111 001Q 1D10 nnnn dddd 1000 N1x0 mmmm | vmul.i32 <Vd>, <Vn>, <Dm>[<x>]      | vmul      |
1111 001Q 1D10 nnnn dddd 1001 N1x0 mmmm | vmul.f32 <Vd>, <Vn>, <Dm>[<x>]      | vmulFloat |
1111 001U 1D01 nnnn dddd 1010 N1x0 xmmm | vmull.{s,u}16 <Qd>, <Dn>, <Dm>[<x>] | vmull     |
1111 001U 1D10 nnnn dddd 1010 N1x0 mmmm | vmull.{s,u}32 <Qd>, <Dn>, <Dm>[<x>] | vmull     |
1111 0010 1D01 nnnn dddd 1011 N1x0 xmmm | vqdmull.s16 <Qd>, <Dn>, <Dm>[<x>]   | vqdmull   |
1111 0010 1D10 nnnn dddd 1011 N1x0 mmmm | vqdmull.s32 <Qd>, <Dn>, <Dm>[<x>]   | vqdmull   |
1111 001Q 1D01 nnnn dddd 1100 N1x0 xmmm | vqdmulh.s16 <Vd>, <Vn>, <Dm>[<x>]   | vqdmulh   |
1111 001Q 1D10 nnnn dddd 1100 N1x0 mmmm | vqdmulh.s32 <Vd>, <Vn>, <Dm>[<x>]   | vqdmulh   |
1111 001Q 1D01 nnnn dddd 1101 N1x0 xmmm | vqrdmulh.s16 <Vd>, <Vn>, <Dm>[<x>]  | vqrdmulh  |
1111 001Q 1D10 nnnn dddd 1101 N1x0 mmmm | vqrdmulh.s32 <Vd>, <Vn>, <Dm>[<x>]  | vqrdmulh  |

# Advanced SIMD: two registers and a shift amount
1111 001U 1Dkk kkkk dddd 0000 KQM1 mmmm | vshr.{s,u}{8,16,32,64} <Vd>, <Vm>, #<right>   | vshr          |
1111 001U 1Dkk kkkk dddd 0001 KQM1 mmmm | vsra.{s,u}{8,16,32,64} <Vd>, <Vm>, #<right>   | vsra          |
1111 001U 1Dkk kkkk dddd 0010 KQM1 mmmm | vrshr.{s,u}{8,16,32,64} <Vd>, <Vm>, #<right>  | vrshr         |
1111 001U 1Dkk kkkk dddd 0011 KQM1 mmmm | vrsra.{s,u}{8,16,32,64} <Vd>, <Vm>, #<right>  | vrsra         |
1111 0011 1Dkk kkkk dddd 0100 KQM1 mmmm | vsri.{8,16,32,64} <Vd>, <Vm>, #<right>        | vsri          |
1111 0010 1Dkk kkkk dddd 0101 KQM1 mmmm | vshl.i{8,16,32,64} <Vd>, <Vm>, #<amount>      | vshl          |
1111 0011 1Dkk kkkk dddd 0101 KQM1 mmmm | vsli.{8,16,32,64} <Vd>, <Vm>, #<amount>       | vsli          |
1111 0011 1Dkk kkkk dddd 0110 KQM1 mmmm | vqshlu.s{8,16,32,64} <Vd>, <Vm>, #<amount>    | vqshlu        |
1111 001U 1Dkk kkkk dddd 0111 KQM1 mmmm | vqshl.{s,u}{8,16,32,64} <Vd>, <Vm>, #<amount> | vqshl         |
1111 0010 1Dkk kkkk dddd 1000 00M1 mmmm | vshrn.i{16,32,64} <Dd>, <Qm>, #<right>        | vshrn         |
1111 0010 1Dkk kkkk dddd 1000 01M1 mmmm | vrshrn.i{16,32,64} <Dd>, <Qm>, #<right>       | vrshrn        |
1111 0011 1Dkk kkkk dddd 1000 00M1 mmmm | vqshrun.s{16,32,64} <Dd>, <Qm>, #<right>      | vqshrun       |
1111 0011 1Dkk kkkk dddd 1000 01M1 mmmm | vqrshrun.s{16,32,64} <Dd>, <Qm>, #<right>     | vqrshrun      |
1111 001U 1Dkk kkkk dddd 1001 00M1 mmmm | vqshrn.{s,u}{16,32,64} <Dd>, <Qm>, #<right>   | vqshrn        |
1111 001U 1Dkk kkkk dddd 1001 01M1 mmmm | vqrshrn.{s,u}{16,32,64} <Dd>, <Qm>, #<right>  | vqrshrn       |
1111 001U 1D00 1000 dddd 1010 00M1 mmmm | vmovl.{s,u}8 <Qd>, <Dm>                       | vshll         |
1111 001U 1D01 0000 dddd 1010 00M1 mmmm | vmovl.{s,u}16 <Qd>, <Dm>                      | vshll         |
1111 001U 1D10 0000 dddd 1010 00M1 mmmm | vmovl.{s,u}32 <Qd>, <Dm>                      | vshll         |
1111 001U 1Dkk kkkk dddd 1010 00M1 mmmm | vshll.{s,u}{8,16,32} <Qd>, <Dm>, #<amount>    | vshll         |
1111 001U 1D1h hhhh dddd 1110 0QM1 mmmm | vcvt.f32.{s,u}32 <Vd>, <Vm>, #<right>         | vcvtFromFixed |
1111 001U 1D1h hhhh dddd 1111 0QM1 mmmm | vcvt.{s,u}32.f32 <Vd>, <Vm>, #<right>         | vcvtToFixed   |

# Advanced SIMD: two registers, miscellaneous
1111 0011 1D11 zz00 dddd 0000 0QM0 mmmm | vrev64.{8,16,32} <Vd>, <Vm>       | vrev amount=64     |
1111 0011 1D11 zz00 dddd 0000 1QM0 mmmm | vrev32.{8,16} <Vd>, <Vm>          | vrev amount=32     |
1111 0011 1D11 0000 dddd 0001 0QM0 mmmm | vrev16.8 <Vd>, <Vm>               | vrev amount=16     |
1111 0011 1D11 zz00 dddd 0010 UQM0 mmmm | vpaddl.{s,u}{8,16,32} <Vd>, <Vm>  | vpaddl             |
1111 0011 1D11 zz00 dddd 0100 0QM0 mmmm | vcls.s{8,16,32} <Vd>, <Vm>        | vcls               |
1111 0011 1D11 zz00 dddd 0100 1QM0 mmmm | vclz.i{8,16,32} <Vd>, <Vm>        | vclz               |
1111 0011 1D11 0000 dddd 0101 0QM0 mmmm | vcnt.8 <Vd>, <Vm>                 | vcnt               |
1111 0011 1D11 0000 dddd 0101 1QM0 mmmm | vmvn <Vd>, <Vm>                   | vmvn               |
1111 0011 1D11 zz00 dddd 0110 UQM0 mmmm | vpadal.{s,u}{8,16,32} <Vd>, <Vm>  | vpadal             |
1111 0011 1D11 zz00 dddd 0111 0QM0 mmmm | vqabs.s{8,16,32} <Vd>, <Vm>       | vqabs              |
1111 0011 1D11 zz00 dddd 0111 1QM0 mmmm | vqneg.s{8,16,32} <Vd>, <Vm>       | vqneg              |
1111 0011 1D11 zz01 dddd 0000 0QM0 mmmm | vcgt.s{8,16,32} <Vd>, <Vm>, #0    | vcgt n=m m=-1      |
1111 0011 1D11 zz01 dddd 0000 1QM0 mmmm | vcge.s{8,16,32} <Vd>, <Vm>, #0    | vcge n=m m=-1      |
1111 0011 1D11 zz01 dddd 0001 0QM0 mmmm | vceq.i{8,16,32} <Vd>, <Vm>, #0    | vceq n=m m=-1      |
1111 0011 1D11 zz01 dddd 0001 1QM0 mmmm | vcle.s{8,16,32} <Vd>, <Vm>, #0    | vcle n=m m=-1      |
1111 0011 1D11 zz01 dddd 0010 0QM0 mmmm | vclt.s{8,16,32} <Vd>, <Vm>, #0    | vclt n=m m=-1      |
1111 0011 1D11 zz01 dddd 0011 0QM0 mmmm | vabs.s{8,16,32} <Vd>, <Vm>        | vabs               |
1111 0011 1D11 zz01 dddd 0011 1QM0 mmmm | vneg.s{8,16,32} <Vd>, <Vm>        | vneg               |
1111 0011 1D11 1001 dddd 0100 0QM0 mmmm | vcgt.f32 <Vd>, <Vm>, #0           | vcgtFloat n=m m=-1 |
1111 0011 1D11 1001 dddd 0100 1QM0 mmmm | vcge.f32 <Vd>, <Vm>, #0           | vcgeFloat n=m m=-1 |
1111 0011 1D11 1001 dddd 0101 0QM0 mmmm | vceq.f32 <Vd>, <Vm>, #0           | vceqFloat n=m m=-1 |
1111 0011 1D11 1001 dddd 0101 1QM0 mmmm | vcle.f32 <Vd>, <Vm>, #0           | vcleFloat n=m m=-1 |
1111 0011 1D11 1001 dddd 0110 0QM0 mmmm | vclt.f32 <Vd>, <Vm>, #0           | vcltFloat n=m m=-1 |
1111 0011 1D11 1001 dddd 0111 0QM0 mmmm | vabs.f32 <Vd>, <Vm>               | vabsFloat          |
1111 0011 1D11 1001 dddd 0111 1QM0 mmmm | vneg.f32 <Vd>, <Vm>               | vnegFloat          |
1111 0011 1D11 0010 dddd 0000 0QM0 mmmm | vswp <Vd>, <Vm>                   | vswp               | d!=m
1111 0011 1D11 zz10 dddd 0000 1QM0 mmmm | vtrn.{8,16,32} <Vd>, <Vm>         | vtrn               | d!=m
1111 0011 1D11 zz10 dddd 0001 0QM0 mmmm | vuzp.{8,16} <Vd>, <Vm>            | vuzp               | d!=m
1111 0011 1D11 1010 dddd 0001 01M0 mmmm | vuzp.32 <Qd>, <Qm>                | vuzp               | d!=m
1111 0011 1D11 zz10 dddd 0001 1QM0 mmmm | vzip.{8,16} <Vd>, <Vm>            | vzip               | d!=m
1111 0011 1D11 1010 dddd 0001 11M0 mmmm | vzip.32 <Qd>, <Qm>                | vzip               | d!=m
1111 0011 1D11 zz10 dddd 0010 00M0 mmmm | vmovn.i{16,32,64} <Dd>, <Qm>      | vshrn              |
1111 0011 1D11 zz10 dddd 0010 01M0 mmmm | vqmovun.s{16,32,64} <Dd>, <Qm>    | vqshrun            |
1111 0011 1D11 zz10 dddd 0010 1UM0 mmmm | vqmovn.{s,u}{16,32,64} <Dd>, <Qm> | vqshrn             |
1111 0011 1D11 0010 dddd 0011 00M0 mmmm | vshll.i8 <Qd>, <Dm>, #8           | vshll amount=8     |
1111 0011 1D11 0110 dddd 0011 00M0 mmmm | vshll.i16 <Qd>, <Dm>, #16         | vshll amount=16    |
1111 0011 1D11 1010 dddd 0011 00M0 mmmm | vshll.i32 <Qd>, <Dm>, #32         | vshll amount=32    |
1111 0011 1D11 0110 dddd 0110 00M0 mmmm | vcvt.f16.f32 <Dd>, <Qm>           | vcvtToHalf         |
1111 0011 1D11 0110 dddd 0111 00M0 mmmm | vcvt.f32.f16 <Qd>, <Dm>           | vcvtFromHalf       |
1111 0011 1D11 1011 dddd 0100 0QM0 mmmm | vrecpe.u32 <Vd>, <Vm>             | vrecpe             |
1111 0011 1D11 1011 dddd 0100 1QM0 mmmm | vrsqrte.u32 <Vd>, <Vm>            | vrsqrte            |
1111 0011 1D11 1011 dddd 0101 0QM0 mmmm | vrecpe.f32 <Vd>, <Vm>             | vrecpeFloat        |
1111 0011 1D11 1011 dddd 0101 1QM0 mmmm | vrsqrte.f32 <Vd>, <Vm>            | vrsqrteFloat       |
1111 0011 1D11 1011 dddd 0110 UQM0 mmmm | vcvt.f32.{s,u}32 <Vd>, <Vm>       | vcvtFromFixed      |
1111 0011 1D11 1011 dddd 0111 UQM0 mmmm | vcvt.{s,u}32.f32 <Vd>, <Vm>       | vcvtToFixed        |

# Advanced SIMD: one register and a modified immediate value
1111 001i 1D00 0iii dddd 0hh0 0Q01 iiii | vmov.i32 <Vd>, #<byte>      | vmovImmediate | shifted
1111 001i 1D00 0iii dddd 0hh1 0Q01 iiii | vorr.i32 <Vd>, #<byte>      | vorrImmediate | shifted
1111 001i 1D00 0iii dddd 10h0 0Q01 iiii | vmov.i16 <Vd>, #<byte>      | vmovImmediate | shifted
1111 001i 1D00 0iii dddd 10h1 0Q01 iiii | vorr.i16 <Vd>, #<byte>      | vorrImmediate | shifted
1111 001i 1D00 0iii dddd 110h 0Q01 iiii | vmov.i32 <Vd>, #<byte:ones> | vmovImmediate | shifted
1111 001i 1D00 0iii dddd 0hh0 0Q11 iiii | vmvn.i32 <Vd>, #<byte>      | vmvnImmediate | shifted
1111 001i 1D00 0iii dddd 0hh1 0Q11 iiii | vbic.i32 <Vd>, #<byte>      | vbicImmediate | shifted
1111 001i 1D00 0iii dddd 10h0 0Q11 iiii | vmvn.i16 <Vd>, #<byte>      | vmvnImmediate | shifted
1111 001i 1D00 0iii dddd 10h1 0Q11 iiii | vbic.i16 <Vd>, #<byte>      | vbicImmediate | shifted
1111 001i 1D00 0iii dddd 110h 0Q11 iiii | vmvn.i32 <Vd>, #<byte:ones> | vmvnImmediate | shifted
1111 001i 1D00 0iii dddd 1110 0Q01 iiii | vmov.i8 <Vd>, #<imm>        | vmovImmediate |
1111 001i 1D00 0iii dddd 1110 0Q11 iiii | vmov.i64 <Vd>, #<byteMask>  | vmovByteMask  |
1111 001i 1D00 0iii dddd 1111 0Q01 iiii | vmov.f32 <Vd>, #<float>     | vmovFloat     |

# Advanced SIMD: extraction, table lookup and duplication
1111 0010 1D11 nnnn dddd 0iii N0M0 mmmm | vext.8 <Dd>, <Dn>, <Dm>, #<imm> | vext |
1111 0010 1D11 nnnn dddd iiii N1M0 mmmm | vext.8 <Qd>, <Qn>, <Qm>, #<imm> | vext |
1111 0011 1D11 nnnn dddd 10ii N0M0 mmmm | vtbl.8 <Dd>, <table>, <Dm>      | vtbl | table
1111 0011 1D11 nnnn dddd 10ii N1M0 mmmm | vtbx.8 <Dd>, <table>, <Dm>      | vtbx | table
1111 0011 1D11 xxx1 dddd 1100 0QM0 mmmm | vdup.8 <Vd>, <Dm>[<x>]          | vdup |
1111 0011 1D11 xx10 dddd 1100 0QM0 mmmm | vdup.16 <Vd>, <Dm>[<x>]         | vdup |
1111 0011 1D11 x100 dddd 1100 0QM0 mmmm | vdup.32 <Vd>, <Dm>[<x>]         | vdup |
`;
