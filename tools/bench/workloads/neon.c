/* Advanced SIMD as codecs and signal processing use it: colour conversion, a filter, block matching, a fixed-point mix
   and a product of float matrices. */
#include "board.h"
#include <arm_neon.h>

enum { PIXELS = 4096, SAMPLES = 2048, SIDE = 32 };
static uint8_t rgb[3 * PIXELS], grey[PIXELS + 16], blurred[PIXELS];
static int16_t voice[SAMPLES], mixed[SAMPLES];
static float left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

static void to_grey(uint8_t red_weight) {
  for (int at = 0; at < PIXELS; at += 8) {
    uint8x8x3_t pixels = vld3_u8(rgb + 3 * at);
    uint16x8_t sum = vmull_u8(pixels.val[0], vdup_n_u8(red_weight));
    sum = vmlal_u8(vmlal_u8(sum, pixels.val[1], vdup_n_u8(150)), pixels.val[2], vdup_n_u8(29));
    vst1_u8(grey + at, vrshrn_n_u16(sum, 8));
  }
}

static void blur(void) {
  for (int at = 0; at < PIXELS; at += 16) {
    uint8x16_t here = vld1q_u8(grey + at), next = vld1q_u8(grey + at + 16);
    vst1q_u8(blurred + at, vrhaddq_u8(vhaddq_u8(here, vextq_u8(here, next, 2)), vextq_u8(here, next, 1)));
  }
}

static uint32_t difference(void) {
  uint32x4_t sum = vdupq_n_u32(0);
  for (int at = 0; at < PIXELS; at += 16)
    sum = vpadalq_u16(sum, vpaddlq_u8(vabdq_u8(vld1q_u8(grey + at), vld1q_u8(blurred + at))));
  uint64x2_t halves = vpaddlq_u32(sum);
  return vgetq_lane_u64(halves, 0) + vgetq_lane_u64(halves, 1);
}

static void mix(int16_t gain) {
  for (int at = 0; at < SAMPLES; at += 8) {
    int16x8_t echo = vshrq_n_s16(vld1q_s16(mixed + at), 1);
    vst1q_s16(mixed + at, vqaddq_s16(echo, vqrdmulhq_n_s16(vld1q_s16(voice + at), gain)));
  }
}

static void multiply(void) {
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column += 4) {
      float32x4_t sum = vdupq_n_f32(0);
      for (int k = 0; k < SIDE; k += 2) {
        float32x2_t pair = vld1_f32(&left[row][k]);
        sum = vmlaq_lane_f32(sum, vld1q_f32(&right[k][column]), pair, 0);
        sum = vmlaq_lane_f32(sum, vld1q_f32(&right[k + 1][column]), pair, 1);
      }
      vst1q_f32(&product[row][column], sum);
    }
}

static __attribute__((noinline)) uint32_t run(void) {
  uint32_t state = 1, sum = 0;
  for (int at = 0; at < 3 * PIXELS; at++) rgb[at] = next_random(&state);
  for (int at = 0; at < SAMPLES; at++) voice[at] = next_random(&state);
  for (int at = 0; at < SIDE * SIDE; at++) {
    left[at / SIDE][at % SIDE] = (int16_t)next_random(&state) / 1000.0f;
    right[at / SIDE][at % SIDE] = (int16_t)next_random(&state) / 1000.0f;
  }
  for (int round = 0; round < 40000; round++) {
    to_grey(sum & 63);
    blur();
    sum = sum * 31 + difference();
    mix(sum);
    sum += mixed[sum % SAMPLES];
    if (round % 8) continue;
    left[sum % SIDE][0] = sum & 15;
    multiply();
    sum += (int32_t)product[sum % SIDE][round / 8 % SIDE];
  }
  return sum;
}

uint32_t workload(void) {
  /* CPACR, and then FPEXC.EN */
  __asm__ volatile("mcr p15, 0, %0, c1, c0, 2; isb; vmsr fpexc, %1" : : "r"(0xf00000), "r"(1 << 30) : "memory");
  return run();
}
