/* Recursion, both bushy and thousands of calls deep. */
#include "board.h"

static __attribute__((noinline)) uint32_t ackermann(uint32_t m, uint32_t n) {
  if (m == 0) return n + 1;
  return n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1));
}

static __attribute__((noinline)) uint32_t queens(uint32_t free, uint32_t left, uint32_t right) {
  uint32_t solutions = free == 0;
  for (uint32_t places = free & ~(left | right); places; places &= places - 1) {
    uint32_t place = places & -places;
    solutions += queens(free ^ place, (left | place) << 1, (right | place) >> 1);
  }
  return solutions;
}

uint32_t workload(void) { return ackermann(3, 11) * 31 + queens((1 << 14) - 1, 0, 0); }
