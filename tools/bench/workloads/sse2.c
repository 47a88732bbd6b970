/* SSE2 as programs use it: a string scan, image blending and motion search, a matrix product, and scalar doubles. */
#pragma GCC target("sse2")
#define _MM_MALLOC_H_INCLUDED /* it needs a C library */
#include <emmintrin.h>

#include "board.h"

enum { BLOCKS = 4096, ORDER = 32, BODIES = 12 };
static __m128i text[BLOCKS], picture[BLOCKS], overlay[BLOCKS];
static float left[ORDER][ORDER], right[ORDER][ORDER], product[ORDER][ORDER];
static struct { double x, y, z, vx, vy, vz, mass; } bodies[BODIES];

#define ROUTINE static __attribute__((noinline))

ROUTINE uint32_t scan(char wanted) {
  uint32_t sum = 0;
  for (int i = 0; i < BLOCKS; i++) sum += _mm_movemask_epi8(_mm_cmpeq_epi8(text[i], _mm_set1_epi8(wanted)));
  return sum;
}

static __m128i mix(__m128i under, __m128i over, short alpha) {
  __m128i kept = _mm_mullo_epi16(under, _mm_set1_epi16(256 - alpha));
  return _mm_srli_epi16(_mm_add_epi16(kept, _mm_mullo_epi16(over, _mm_set1_epi16(alpha))), 8);
}

ROUTINE void blend(short alpha) {
  __m128i zero = _mm_setzero_si128();
  for (int i = 0; i < BLOCKS; i++) {
    __m128i low = mix(_mm_unpacklo_epi8(picture[i], zero), _mm_unpacklo_epi8(overlay[i], zero), alpha);
    __m128i high = mix(_mm_unpackhi_epi8(picture[i], zero), _mm_unpackhi_epi8(overlay[i], zero), alpha);
    picture[i] = _mm_xor_si128(_mm_packus_epi16(low, high), text[i]);
  }
}

ROUTINE uint32_t distance(int offset) {
  __m128i sum = _mm_setzero_si128();
  for (int i = 0; i < BLOCKS - 1; i++) {
    __m128i moved = _mm_loadu_si128((const __m128i *)((const char *)&picture[i] + offset));
    sum = _mm_add_epi64(sum, _mm_sad_epu8(moved, overlay[i]));
  }
  return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_si128(sum, 8)));
}

ROUTINE void multiply(void) {
  for (int row = 0; row < ORDER; row++) {
    for (int column = 0; column < ORDER; column += 4) {
      __m128 sum = _mm_setzero_ps();
      for (int i = 0; i < ORDER; i++) {
        sum = _mm_add_ps(sum, _mm_mul_ps(_mm_set1_ps(left[row][i]), _mm_loadu_ps(&right[i][column])));
      }
      _mm_storeu_ps(&product[row][column], sum);
    }
  }
}

ROUTINE void attract(double step) {
  for (int i = 0; i < BODIES; i++) {
    for (int j = 0; j < BODIES; j++) {
      if (i == j) continue;
      double x = bodies[j].x - bodies[i].x, y = bodies[j].y - bodies[i].y, z = bodies[j].z - bodies[i].z;
      __m128d square = _mm_set_sd(x * x + y * y + z * z + 0.01);
      double pull = step * bodies[j].mass / (square[0] * _mm_sqrt_sd(square, square)[0]);
      bodies[i].vx += x * pull, bodies[i].vy += y * pull, bodies[i].vz += z * pull;
    }
    bodies[i].x += step * bodies[i].vx, bodies[i].y += step * bodies[i].vy, bodies[i].z += step * bodies[i].vz;
  }
}

static double fraction(uint32_t *seed) { return next_random(seed) / 4294967296.0 - 0.5; }

ROUTINE uint32_t run(void) {
  uint32_t seed = 11, sum = 0;
  for (uint32_t i = 0; i < BLOCKS; i++) {
    text[i] = _mm_set_epi32(next_random(&seed), i, i * 77777, i * 1234567);
    overlay[i] = _mm_mul_epu32(text[i], _mm_set1_epi32(next_random(&seed)));
  }
  for (int i = 0; i < ORDER * ORDER; i++) left[i / ORDER][i % ORDER] = fraction(&seed);
  for (int i = 0; i < ORDER * ORDER; i++) right[i / ORDER][i % ORDER] = fraction(&seed);
  for (int i = 0; i < BODIES; i++) {
    bodies[i].x = fraction(&seed), bodies[i].y = fraction(&seed), bodies[i].z = fraction(&seed);
    bodies[i].mass = 1 + fraction(&seed);
  }
  for (int round = 0; round < 6000; round++) {
    uint32_t pick = next_random(&seed);
    blend(pick & 255);
    left[pick % ORDER][round % ORDER] = fraction(&seed);
    multiply();
    for (int step = 0; step < 10; step++) attract(0.001);
    sum = sum * 3 + scan(pick >> 8) + distance(pick >> 16 & 15);
    sum += (int)(1000 * product[pick % ORDER][round % ORDER]) + (int)(1000 * bodies[pick % BODIES].x);
  }
  return sum;
}

uint32_t workload(void) {
  enum { OSFXSR = 0x200 };
  __asm__ volatile("mov %%cr4, %%rax; or %0, %%rax; mov %%rax, %%cr4" ::"i"(OSFXSR) : "rax", "memory");
  return run();
}
