/* Loops for a compiler to vectorise. Each prints a hash of its results, which must be the same on QEMU. */
#include <arm_neon.h>
#include <stdint.h>

__asm__(".pushsection .text; .arm; .global _start; .type _start, %function\n"
        "_start: ldr sp, =0x47f00000; mov r0, #0xf00000; mcr p15, 0, r0, c1, c0, 2; isb\n"
        "mov r0, #0x40000000; vmsr fpexc, r0; ldr r0, =start; blx r0\n"
        "mov r0, #0x18; ldr r1, =0x20026; svc 0x123456; .ltorg; .popsection");

enum { BYTES = 1024, COUNT = 61 };
static union buffer {
  uint32_t words[BYTES / 4];
  float floats[BYTES / 4];
} __attribute__((aligned(16))) first, second, result;
static uint32_t state = 1, hash;

static uint32_t next_random(void) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^= state << 5;
}

static void fold(void) {
  for (int i = 0; i < BYTES / 4; i++) hash = (hash ^ result.words[i]) * 0x01000193 + (hash >> 27);
}

static void report(const char *name) {
  volatile uint32_t *uart = (volatile uint32_t *)0x09000000;
  uint32_t fpscr;
  __asm__ volatile("vmrs %0, fpscr; vmsr fpscr, %1" : "=&r"(fpscr) : "r"(0) : "memory");
  hash ^= fpscr & 0x0fffffff;
  while (*name) *uart = *name++;
  for (int shift = 28; shift >= 0; shift -= 4) *uart = "0123456789abcdef"[hash >> shift & 15];
  *uart = '\n';
}

typedef void loop(void *restrict, const void *restrict, const void *restrict, int);

static __attribute__((noinline)) void try(const char *name, loop *body, int floats) {
  for (int round = 0; round < 4; round++) {
    for (int i = 0; i < BYTES / 4; i++) {
      first.words[i] = next_random();
      second.words[i] = result.words[i] = next_random();
      if (!floats) continue;
      /* From 1/2 to 128 in size, but in the last round. */
      if (round < 3) first.words[i] = (first.words[i] & 0x83ffffff) + 0x3f000000;
      second.words[i] = result.words[i] = (second.words[i] & 0x83ffffff) + 0x3f000000;
    }
    body(&result, &first, &second, COUNT - round);
    fold();
  }
  report(name);
}

#define DEFINE(name, Out, In, floats, body) \
  static void name(void *restrict to, const void *restrict left, const void *restrict right, int n) { \
    Out *restrict r = to, sum = 0; \
    const In *restrict a = left, *restrict b = right; \
    for (int i = 0; i < n; i++) { body; } \
    r[0] += sum; \
  }
#define RUN(name, Out, In, floats, body) try(#name " ", name, floats);
#define CLAMP(value, least, most) ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))

#define INTEGERS(X, T, Wide) \
  X(T##_arithmetic, T, T, 0, r[i] += a[i] * b[i] - (a[i] >> 3) + (b[i] << 2)) \
  X(T##_choice, T, T, 0, r[i] = a[i] > b[i] ? a[i] - b[i] : a[i] == 0 ? 7 : ~b[i] | a[i]) \
  X(T##_extremes, T, T, 0, sum = (a[i] < b[i] ? a[i] : b[i]) > sum ? (a[i] < b[i] ? a[i] : b[i]) : sum) \
  X(T##_shifts, T, T, 0, r[i] = (a[i] >> (b[i] & 7)) ^ (a[i] << (b[i] >> 4 & 3))) \
  X(T##_average, T, T, 0, r[i] = ((Wide)a[i] + b[i] + 1) >> 1) \
  X(T##_widening, Wide, T, 0, r[i] += (Wide)a[i] * b[i] + a[i]) \
  X(T##_narrowing, T, Wide, 0, r[i] = (a[i] + b[i]) >> 8 * sizeof(T)) \
  X(T##_dot, Wide, T, 0, sum += (Wide)a[i] * b[i]) \
  X(T##_reversed, T, T, 0, r[i] = a[COUNT - i] / 3) \
  X(T##_pairs, T, T, 0, r[2 * i] = a[2 * i + 1] + b[i]; r[2 * i + 1] = a[2 * i] ^ b[i]) \
  X(T##_triples, T, T, 0, r[3 * i] = a[3 * i + 2]; r[3 * i + 1] = a[3 * i] + 1; r[3 * i + 2] = a[3 * i + 1] - b[i]) \
  X(T##_fours, T, T, 0, r[i] = a[4 * i] + a[4 * i + 1] * 3 - a[4 * i + 2] + a[4 * i + 3] * 5)

#define LOOPS(X) \
  INTEGERS(X, uint8_t, uint16_t) \
  INTEGERS(X, int16_t, int32_t) \
  INTEGERS(X, uint32_t, uint64_t) \
  X(saturate, uint8_t, int16_t, 0, r[i] = CLAMP(a[i] >> 6, 0, 255)) \
  X(mix, int16_t, int16_t, 0, r[i] = CLAMP(a[i] + b[i], -32768, 32767)) \
  X(distance, uint32_t, uint8_t, 0, sum += __builtin_abs(a[i] - b[i])) \
  X(bits, uint32_t, uint32_t, 0, r[i] = __builtin_clz(a[i] | 1) + __builtin_bswap32(b[i])) \
  X(longs, int64_t, int64_t, 0, r[i] = (a[i] >> 35) + (b[i] << 9) - (a[i] & b[i])) \
  X(polynomial, float, float, 1, r[i] = (a[i] * 0.3f + b[i]) * a[i] - r[i]) \
  X(float_dot, float, float, 1, sum += a[i] * b[i]) \
  X(float_choice, float, float, 1, r[i] = a[i] > b[i] ? __builtin_fabsf(a[i]) : -b[i]) \
  X(quotients, float, float, 1, r[i] = a[i] / b[i]) \
  X(to_fixed, int32_t, float, 1, r[i] = a[i] * 65536) \
  X(from_fixed, float, uint32_t, 0, r[i] = a[i] * (1.0f / 256); sum = r[0] = 0)

LOOPS(DEFINE)

#define KEEP(vector) (vst1q_u32(result.words, (uint32x4_t)(vector)), hash = hash * 31 + result.words[0])

/* An estimate depends on 9 bits and the exponent's last, and there are few halves, so all of them are tried. */
static void every_estimate_and_half(void) {
  for (uint32_t bits = 0; bits < 512; bits++) {
    uint32x4_t fraction = vdupq_n_u32(bits << 23 | next_random() >> 9);
    float32x4_t single = (float32x4_t)vdupq_n_u32(0x40000000 | bits << 15 | next_random() >> 17);
    KEEP(vrecpeq_u32(fraction)), KEEP(vrsqrteq_u32(fraction)), KEEP(vrecpeq_f32(single)), KEEP(vrsqrteq_f32(single));
  }
  report("estimates ");
  for (uint32_t bits = 0; bits < 65536; bits++) {
    uint32x4_t value = vdupq_n_u32(bits * 0x10001), nudge = vdupq_n_u32(bits % 5 * 0x800);
    __asm__("vcvt.f32.f16 %q0, %e0" : "+w"(value));
    KEEP(value);
    __asm__("vadd.i32 %q0, %q0, %q1; vcvt.f16.f32 %e0, %q0" : "+w"(value) : "w"(nudge));
    KEEP(value);
  }
  report("halves ");
}

void start(void) {
  LOOPS(RUN)
  every_estimate_and_half();
}
