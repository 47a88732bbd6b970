/* Clearing, copying and comparing pages, by blocks, words and bytes. */
#include "board.h"

enum { PAGES = 512, WORDS = PAGE / 4 };
typedef struct { uint32_t words[8]; } line;
typedef union { uint32_t words[WORDS]; uint8_t bytes[PAGE]; line lines[PAGE / sizeof(line)]; } page;
static page pages[PAGES] __attribute__((aligned(PAGE)));

#define ROUTINE static __attribute__((noinline, optimize("no-tree-loop-distribute-patterns")))

ROUTINE void fill(page *to, uint32_t value) {
  for (int i = 0; i < WORDS; i++) to->words[i] = value + i;
}
ROUTINE void copy_page(page *to, const page *from) {
  for (size_t i = 0; i < PAGE / sizeof(line); i++) to->lines[i] = from->lines[i];
}
ROUTINE void copy_bytes(uint8_t *to, const uint8_t *from, size_t n) {
  while (n--) *to++ = *from++;
}
ROUTINE uint32_t differences(const page *first, const page *second) {
  uint32_t count = 0;
  for (int i = 0; i < WORDS; i++) count += first->words[i] != second->words[i];
  return count;
}

uint32_t workload(void) {
  uint32_t seed = 8, sum = 0;
  for (int round = 0; round < 250000; round++) {
    uint32_t pick = next_random(&seed);
    page *first = &pages[pick % PAGES], *second = &pages[(pick % PAGES) ^ (1 + (pick >> 16) % (PAGES - 1))];
    fill(first, pick);
    copy_page(second, first);
    copy_bytes(second->bytes + (pick >> 9 & 2047), first->bytes + (pick >> 20 & 2047), 500);
    sum = sum * 3 + differences(first, second);
  }
  return sum;
}
