// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** Advanced SIMD's loads, stores and moves, as A32 encodes them. `imm2` is the number of elements in a structure. */
export const SIMD_TRANSFERS = `
# Advanced SIMD: transfers between ARM core and extension registers
cccc 1110 01x0 dddd tttt 1011 Dxx1 0000 | vmov.8 <Dd>[<x>], <Rt>       | vmovFromCore | pc:t thumbSp:t
cccc 1110 00x0 dddd tttt 1011 Dx11 0000 | vmov.16 <Dd>[<x>], <Rt>      | vmovFromCore | pc:t thumbSp:t
cccc 1110 U1x1 nnnn tttt 1011 Nxx1 0000 | vmov.{s,u}8 <Rt>, <Dn>[<x>]  | vmovToCore   | pc:t thumbSp:t
cccc 1110 U0x1 nnnn tttt 1011 Nx11 0000 | vmov.{s,u}16 <Rt>, <Dn>[<x>] | vmovToCore   | pc:t thumbSp:t
cccc 1110 11Q0 dddd tttt 1011 D001 0000 | vdup.8 <Vd>, <Rt>            | vdupCore     | pc:t thumbSp:t
cccc 1110 10Q0 dddd tttt 1011 D011 0000 | vdup.16 <Vd>, <Rt>           | vdupCore     | pc:t thumbSp:t
cccc 1110 10Q0 dddd tttt 1011 D001 0000 | vdup.32 <Vd>, <Rt>           | vdupCore     | pc:t thumbSp:t

# Advanced SIMD: load/store of multiple structures
1111 0100 0D00 nnnn dddd 0111 zz0a mmmm | vst1.{8,16,32,64} <1D>, [<Rn>{ :<align64>}]<post> | vstMultiple imm2=1 | pc:n elements
1111 0100 0D00 nnnn dddd 1010 zzaa mmmm | vst1.{8,16,32,64} <2D>, [<Rn>{ :<align>}]<post>   | vstMultiple imm2=1 | pc:n elements not256
1111 0100 0D00 nnnn dddd 0110 zz0a mmmm | vst1.{8,16,32,64} <3D>, [<Rn>{ :<align64>}]<post> | vstMultiple imm2=1 | pc:n elements
1111 0100 0D00 nnnn dddd 0010 zzaa mmmm | vst1.{8,16,32,64} <4D>, [<Rn>{ :<align>}]<post>   | vstMultiple imm2=1 | pc:n elements
1111 0100 0D00 nnnn dddd 1000 zzaa mmmm | vst2.{8,16,32} <2D>, [<Rn>{ :<align>}]<post>      | vstMultiple imm2=2 | pc:n elements not256
1111 0100 0D00 nnnn dddd 1001 zzaa mmmm | vst2.{8,16,32} <2D*2>, [<Rn>{ :<align>}]<post>    | vstMultiple imm2=2 | pc:n elements not256
1111 0100 0D00 nnnn dddd 0011 zzaa mmmm | vst2.{8,16,32} <4D>, [<Rn>{ :<align>}]<post>      | vstMultiple imm2=2 | pc:n elements
1111 0100 0D00 nnnn dddd 0100 zz0a mmmm | vst3.{8,16,32} <3D>, [<Rn>{ :<align64>}]<post>    | vstMultiple imm2=3 | pc:n elements
1111 0100 0D00 nnnn dddd 0101 zz0a mmmm | vst3.{8,16,32} <3D*2>, [<Rn>{ :<align64>}]<post>  | vstMultiple imm2=3 | pc:n elements
1111 0100 0D00 nnnn dddd 0000 zzaa mmmm | vst4.{8,16,32} <4D>, [<Rn>{ :<align>}]<post>      | vstMultiple imm2=4 | pc:n elements
1111 0100 0D00 nnnn dddd 0001 zzaa mmmm | vst4.{8,16,32} <4D*2>, [<Rn>{ :<align>}]<post>    | vstMultiple imm2=4 | pc:n elements
1111 0100 0D10 nnnn dddd 0111 zz0a mmmm | vld1.{8,16,32,64} <1D>, [<Rn>{ :<align64>}]<post> | vldMultiple imm2=1 | pc:n elements
1111 0100 0D10 nnnn dddd 1010 zzaa mmmm | vld1.{8,16,32,64} <2D>, [<Rn>{ :<align>}]<post>   | vldMultiple imm2=1 | pc:n elements not256
1111 0100 0D10 nnnn dddd 0110 zz0a mmmm | vld1.{8,16,32,64} <3D>, [<Rn>{ :<align64>}]<post> | vldMultiple imm2=1 | pc:n elements
1111 0100 0D10 nnnn dddd 0010 zzaa mmmm | vld1.{8,16,32,64} <4D>, [<Rn>{ :<align>}]<post>   | vldMultiple imm2=1 | pc:n elements
1111 0100 0D10 nnnn dddd 1000 zzaa mmmm | vld2.{8,16,32} <2D>, [<Rn>{ :<align>}]<post>      | vldMultiple imm2=2 | pc:n elements not256
1111 0100 0D10 nnnn dddd 1001 zzaa mmmm | vld2.{8,16,32} <2D*2>, [<Rn>{ :<align>}]<post>    | vldMultiple imm2=2 | pc:n elements not256
1111 0100 0D10 nnnn dddd 0011 zzaa mmmm | vld2.{8,16,32} <4D>, [<Rn>{ :<align>}]<post>      | vldMultiple imm2=2 | pc:n elements
1111 0100 0D10 nnnn dddd 0100 zz0a mmmm | vld3.{8,16,32} <3D>, [<Rn>{ :<align64>}]<post>    | vldMultiple imm2=3 | pc:n elements
1111 0100 0D10 nnnn dddd 0101 zz0a mmmm | vld3.{8,16,32} <3D*2>, [<Rn>{ :<align64>}]<post>  | vldMultiple imm2=3 | pc:n elements
1111 0100 0D10 nnnn dddd 0000 zzaa mmmm | vld4.{8,16,32} <4D>, [<Rn>{ :<align>}]<post>      | vldMultiple imm2=4 | pc:n elements
1111 0100 0D10 nnnn dddd 0001 zzaa mmmm | vld4.{8,16,32} <4D*2>, [<Rn>{ :<align>}]<post>    | vldMultiple imm2=4 | pc:n elements

# Advanced SIMD: load/store of one lane
1111 0100 1D00 nnnn dddd 0000 xxx0 mmmm | vst1.8 <1D[x]>, [<Rn>]<post>                 | vstLane imm2=1 | pc:n elements
1111 0100 1D00 nnnn dddd 0100 xx0a mmmm | vst1.16 <1D[x]>, [<Rn>{ :<align16>}]<post>   | vstLane imm2=1 | pc:n elements
1111 0100 1D00 nnnn dddd 1000 x000 mmmm | vst1.32 <1D[x]>, [<Rn>]<post>                | vstLane imm2=1 | pc:n elements
1111 0100 1D00 nnnn dddd 1000 x011 mmmm | vst1.32 <1D[x]>, [<Rn> :<align32>]<post>     | vstLane imm2=1 | pc:n elements
1111 0100 1D00 nnnn dddd 0001 xxxa mmmm | vst2.8 <2D[x]>, [<Rn>{ :<align16>}]<post>    | vstLane imm2=2 | pc:n elements
1111 0100 1D00 nnnn dddd 0101 xx0a mmmm | vst2.16 <2D[x]>, [<Rn>{ :<align32>}]<post>   | vstLane imm2=2 | pc:n elements
1111 0100 1D00 nnnn dddd 0101 xx1a mmmm | vst2.16 <2D*2[x]>, [<Rn>{ :<align32>}]<post> | vstLane imm2=2 | pc:n elements
1111 0100 1D00 nnnn dddd 1001 x00a mmmm | vst2.32 <2D[x]>, [<Rn>{ :<align64>}]<post>   | vstLane imm2=2 | pc:n elements
1111 0100 1D00 nnnn dddd 1001 x10a mmmm | vst2.32 <2D*2[x]>, [<Rn>{ :<align64>}]<post> | vstLane imm2=2 | pc:n elements
1111 0100 1D00 nnnn dddd 0010 xxx0 mmmm | vst3.8 <3D[x]>, [<Rn>]<post>                 | vstLane imm2=3 | pc:n elements
1111 0100 1D00 nnnn dddd 0110 xx00 mmmm | vst3.16 <3D[x]>, [<Rn>]<post>                | vstLane imm2=3 | pc:n elements
1111 0100 1D00 nnnn dddd 0110 xx10 mmmm | vst3.16 <3D*2[x]>, [<Rn>]<post>              | vstLane imm2=3 | pc:n elements
1111 0100 1D00 nnnn dddd 1010 x000 mmmm | vst3.32 <3D[x]>, [<Rn>]<post>                | vstLane imm2=3 | pc:n elements
1111 0100 1D00 nnnn dddd 1010 x100 mmmm | vst3.32 <3D*2[x]>, [<Rn>]<post>              | vstLane imm2=3 | pc:n elements
1111 0100 1D00 nnnn dddd 0011 xxxa mmmm | vst4.8 <4D[x]>, [<Rn>{ :<align32>}]<post>    | vstLane imm2=4 | pc:n elements
1111 0100 1D00 nnnn dddd 0111 xx0a mmmm | vst4.16 <4D[x]>, [<Rn>{ :<align64>}]<post>   | vstLane imm2=4 | pc:n elements
1111 0100 1D00 nnnn dddd 0111 xx1a mmmm | vst4.16 <4D*2[x]>, [<Rn>{ :<align64>}]<post> | vstLane imm2=4 | pc:n elements
1111 0100 1D00 nnnn dddd 1011 x0aa mmmm | vst4.32 <4D[x]>, [<Rn>{ :<align>}]<post>     | vstLane imm2=4 | pc:n elements not256
1111 0100 1D00 nnnn dddd 1011 x1aa mmmm | vst4.32 <4D*2[x]>, [<Rn>{ :<align>}]<post>   | vstLane imm2=4 | pc:n elements not256
1111 0100 1D10 nnnn dddd 0000 xxx0 mmmm | vld1.8 <1D[x]>, [<Rn>]<post>                 | vldLane imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 0100 xx0a mmmm | vld1.16 <1D[x]>, [<Rn>{ :<align16>}]<post>   | vldLane imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1000 x000 mmmm | vld1.32 <1D[x]>, [<Rn>]<post>                | vldLane imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1000 x011 mmmm | vld1.32 <1D[x]>, [<Rn> :<align32>]<post>     | vldLane imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 0001 xxxa mmmm | vld2.8 <2D[x]>, [<Rn>{ :<align16>}]<post>    | vldLane imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 0101 xx0a mmmm | vld2.16 <2D[x]>, [<Rn>{ :<align32>}]<post>   | vldLane imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 0101 xx1a mmmm | vld2.16 <2D*2[x]>, [<Rn>{ :<align32>}]<post> | vldLane imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1001 x00a mmmm | vld2.32 <2D[x]>, [<Rn>{ :<align64>}]<post>   | vldLane imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1001 x10a mmmm | vld2.32 <2D*2[x]>, [<Rn>{ :<align64>}]<post> | vldLane imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 0010 xxx0 mmmm | vld3.8 <3D[x]>, [<Rn>]<post>                 | vldLane imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 0110 xx00 mmmm | vld3.16 <3D[x]>, [<Rn>]<post>                | vldLane imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 0110 xx10 mmmm | vld3.16 <3D*2[x]>, [<Rn>]<post>              | vldLane imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 1010 x000 mmmm | vld3.32 <3D[x]>, [<Rn>]<post>                | vldLane imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 1010 x100 mmmm | vld3.32 <3D*2[x]>, [<Rn>]<post>              | vldLane imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 0011 xxxa mmmm | vld4.8 <4D[x]>, [<Rn>{ :<align32>}]<post>    | vldLane imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 0111 xx0a mmmm | vld4.16 <4D[x]>, [<Rn>{ :<align64>}]<post>   | vldLane imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 0111 xx1a mmmm | vld4.16 <4D*2[x]>, [<Rn>{ :<align64>}]<post> | vldLane imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1011 x0aa mmmm | vld4.32 <4D[x]>, [<Rn>{ :<align>}]<post>     | vldLane imm2=4 | pc:n elements not256
1111 0100 1D10 nnnn dddd 1011 x1aa mmmm | vld4.32 <4D*2[x]>, [<Rn>{ :<align>}]<post>   | vldLane imm2=4 | pc:n elements not256

# Advanced SIMD: load to all lanes
1111 0100 1D10 nnnn dddd 1100 0000 mmmm | vld1.8 <1D[]>, [<Rn>]<post>                 | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1100 0010 mmmm | vld1.8 <2D[]>, [<Rn>]<post>                 | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1100 010a mmmm | vld1.16 <1D[]>, [<Rn>{ :<align16>}]<post>   | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1100 011a mmmm | vld1.16 <2D[]>, [<Rn>{ :<align16>}]<post>   | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1100 100a mmmm | vld1.32 <1D[]>, [<Rn>{ :<align32>}]<post>   | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1100 101a mmmm | vld1.32 <2D[]>, [<Rn>{ :<align32>}]<post>   | vldAllLanes imm2=1 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 000a mmmm | vld2.8 <2D[]>, [<Rn>{ :<align16>}]<post>    | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 001a mmmm | vld2.8 <2D*2[]>, [<Rn>{ :<align16>}]<post>  | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 010a mmmm | vld2.16 <2D[]>, [<Rn>{ :<align32>}]<post>   | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 011a mmmm | vld2.16 <2D*2[]>, [<Rn>{ :<align32>}]<post> | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 100a mmmm | vld2.32 <2D[]>, [<Rn>{ :<align64>}]<post>   | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1101 101a mmmm | vld2.32 <2D*2[]>, [<Rn>{ :<align64>}]<post> | vldAllLanes imm2=2 | pc:n elements
1111 0100 1D10 nnnn dddd 1110 zz00 mmmm | vld3.{8,16,32} <3D[]>, [<Rn>]<post>         | vldAllLanes imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 1110 zz10 mmmm | vld3.{8,16,32} <3D*2[]>, [<Rn>]<post>       | vldAllLanes imm2=3 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 000a mmmm | vld4.8 <4D[]>, [<Rn>{ :<align32>}]<post>    | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 001a mmmm | vld4.8 <4D*2[]>, [<Rn>{ :<align32>}]<post>  | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 010a mmmm | vld4.16 <4D[]>, [<Rn>{ :<align64>}]<post>   | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 011a mmmm | vld4.16 <4D*2[]>, [<Rn>{ :<align64>}]<post> | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 100a mmmm | vld4.32 <4D[]>, [<Rn>{ :<align64>}]<post>   | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 101a mmmm | vld4.32 <4D*2[]>, [<Rn>{ :<align64>}]<post> | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 1101 mmmm | vld4.32 <4D[]>, [<Rn> :<align128>]<post>    | vldAllLanes imm2=4 | pc:n elements
1111 0100 1D10 nnnn dddd 1111 1111 mmmm | vld4.32 <4D*2[]>, [<Rn> :<align128>]<post>  | vldAllLanes imm2=4 | pc:n elements
`;
