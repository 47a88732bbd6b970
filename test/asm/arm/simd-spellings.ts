/** Advanced SIMD as people and compilers write it. */
const lines = (text: string) => text.trim().split(/\s*[|\n]\s*/);

const CONSTANTS =
  lines(`0 | 1 | 255 | 0x100 | 0xab00 | 0xff00 | 0xffff | 0x1234 | 0xabab | 0xabff | 0xab0000 | 0xabffff | -1 | -2 | -256
  0xab000000 | 0x00ab00ab | 0xab00ab00 | 0xabababab | 0xffffff00 | 0xffff54ff | 0xff540000 | 0xff00ff00 | 0xff0000ff | 0x80000000
  0xff00ff0000ffff00 | 0xffffffff | 0x0000001200000012 | 0x100000000`);

export const SIMD = [
  ...["vmov", "vmvn", "vorr", "vbic", "vand", "vorn"].flatMap((stem) =>
    [8, 16, 32, 64].flatMap((bits) =>
      CONSTANTS.filter((value) => Math.abs(Number(value)) < 2 ** bits).map((value) => `${stem}.i${bits} q1, #${value}`),
    ),
  ),
  ...lines(`
    vmov q0, q1 | vmov d0, d1 | vmov.i32 d0, d1 | vmov.f32 q0, q1 | vmov.f32 d0, d1 | vmov.f64 d0, d1 | vmov.u8 q0, #3 | vmov.s32 d0, #-4
    vmov.f32 q0, #1.0 | vmov.f32 d7, #-0.125 | vmov.f32 q0, #1.0e+1 | vmov.f32 q0, #0.0 | vmov.i32 q8, 0 | vorr.i32 q0, q0, #1 | vmov.i32 q0, #2f - 1f; 1: nop; 2:
    vmov.8 d0[7], r0 | vmov.i16 d0[3], r0 | vmov.u8 r0, d1[5] | vmov.s16 r0, d31[1] | vmov.u32 r0, d0[1] | vmov.s32 r0, d0[1] | vmov.f32 d0[1], r0 | vmov d0[1], r0
    vdup.8 q0, r0 | vdup.u16 d0, r1 | vdup.f32 q0, d1[1] | vdup.i32 q15, d0[0] | VDUP.32 Q0, R0
    vadd.s32 q0, q1, q2 | vadd.u8 d0, d1 | vadd.f32 q0, q1 | vadd.f q0, q1, q2 | vaddq.i32 q0, q1, q2 | vsub.u64 q0, q1 | vqadd.s8 d0, d1 | vaddw.u8 q0, d1
    vmul.f32 q0, d0[1] | vmul.u16 q0, q1, d7[3] | vmla.s32 q0, q1, d15[1] | vmul.p8 d0, d1 | vqdmulh.s16 d0, d1[2] | vmax.f32 q0, q1 | vpadd.u32 d0, d1
    vand q0, q1 | vand.i32 q0, q1, q2 | veor.8 d0, d1, d2 | veor.f32 q0, q0 | vorr.u64 q0, q1 | vbsl.u8 q0, q1, q2 | vmvn.i32 q0, q1 | vswp.32 d0, d1 | vtst.u8 q0, q1
    vcle.s32 q0, q1, q2 | vclt.u8 d0, d1, d2 | vclt.f32 q0, q1 | vacle.f32 q0, q1, q2 | vaclt.f32 d0, d1, d2 | vcle.s8 q0, q1, #0 | vceq.u32 q0, #0 | vcgt.f32 q0, q1, #0
    vshl.s32 q0, q1, #3 | vshl.u64 q0, #63 | vshl.u8 q0, q1 | vshr.u32 q0, #32 | vshr.s16 q0, q1, #0 | vrshr.u8 d0, d1, #0 | vsra.s64 d0, #1 | vsli.u32 q0, q1, #0 | vsri.8 q0, #8
    vshrn.u16 d0, q1, #0 | vrshrn.s32 d0, q1, #16 | vqshrn.s32 d0, q1, #0 | vqrshrun.s16 d0, q1, #0 | vmovn.u16 d0, q0 | vshll.u8 q0, d0, #8 | vshll.s32 q0, d0, #32 | vshll.u8 q0, d0, #0
    vext.16 q0, q1, q2, #7 | vext.32 d0, d1, d2, #1 | vext.64 q0, q1, q2, #1 | vext.u8 q0, q1, #3 | vext.f32 q0, q1, q2, #3 | vzip.32 d0, d1 | vuzp.u32 d0, d1 | vzip.f32 q0, q1 | vtrn.s16 d0, d1
    vrev64.u32 q0, q1 | vcnt.i8 d0, d1 | vclz.u32 q0, q1 | vcvt.f32.s32 q0, q1, #32 | vcvt.u32.f32 d0, d1, #1 | vcvt.f32.u32 q0, q1, #0 | vcvt.f16.f32 d0, q1
    vtbl.8 d0, {d1}, d2 | vtbl.u8 d0, {d1, d2}, d3 | vtbx.8 d0, {q1}, d4 | vtbl.8 d0, {q1-q2}, d6 | vtbl.8 d0, {d28-d31}, d6
    vld1.8 {q0}, [r0] | vld1.u32 {q0, q1}, [r0]! | vld1.f32 {q0-q1}, [r0], r1 | vld1.64 {d0-d3}, [r0:256] | vld1.64 {d0, d1}, [r0, :128]! | vst1.8 {d0}, [r0 :64], r2 | vld1.8 {d0}, [r0,:64]
    vld2.16 {d0, d2}, [r0] | vld2.8 {q0, q1}, [sp] | vld3.8 {d0, d2, d4}, [r0]! | vst4.32 {d1, d3, d5, d7}, [r0:256] | vld4.8 {q0-q1}, [r0] | vld1.p8 {d0}, [r0]
    vld1.32 {d0[1]}, [r0:32] | vld1.32 d0[1], [r0] | vst1.8 d0[7], [r0]! | vld1.8 d0, [r0] | vld1.8 q0, [r0] | vld2.16 {d0[3], d2[3]}, [r0:32] | vst3.8 {d0[7], d1[7], d2[7]}, [r0]
    vld1.32 {d0[], d1[]}, [r0] | vld1.16 {d0[]-d1[]}, [r0:16] | vld4.32 {d0[], d2[], d4[], d6[]}, [r0:128]
    vpush {q4-q7} | vpop {q4, q5} | vldmia r0!, {q0} | vstm r0, {q8-q15} | acc .req q3; vadd.i32 acc, acc, q0; vld1.8 {acc}, [r0]; .unreq acc
    it ls; vabals.u8 d0, d1, d2 | it eq; vaddeq.i32 q0, q1, q2 | it ne; vld1ne.8 {d0}, [r0] | vdupeq.8 d0, r0 | vmoveq.u8 r0, d0[0]`),
];
