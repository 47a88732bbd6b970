/* What both runners share: the records that oracles.ts writes and reads, and the memory of a case. */
#include <stdint.h>

enum { TRAP_FLAG = 0x100, DEBUG_TRAP = 1, SEGMENTS = 6 };
enum { ES, CS, SS, DS, FS, GS };

struct setup {
  uint32_t count, code_size, bases[SEGMENTS];
  uint8_t pool[2 * WINDOW_SIZE];
};

struct start {
  uint64_t registers[16], rip;
  uint32_t flags, pool_offset, patch_offset, code_length;
  uint8_t patch[PATCH_SIZE], code[CODE_SIZE], floats[FLOATS_SIZE];
};

struct outcome {
  uint64_t registers[16], rip;
  uint32_t flags, vector, memory_hash, unused;
  uint8_t floats[FLOATS_SIZE], patch[FLOATS_SIZE ? PATCH_SIZE : 0];
};

static uint8_t *const window = (uint8_t *)WINDOW;

/* The size is a multiple of four. */
static void copy(void *to, const void *from, long size) {
  size /= 4;
  __asm__ volatile("cld; rep movsl" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
}

static void fill_window(const struct setup *setup, const struct start *start) {
  copy(window, setup->pool + start->pool_offset, WINDOW_SIZE);
  copy(window + start->patch_offset, start->patch, sizeof start->patch);
  copy(window + CODE_OFFSET, start->code, CODE_SIZE);
}

/* A case ends at a fault, or at the first single-step trap outside its code. */
static int goes_on(const struct start *start, uint32_t vector, uint64_t rip) {
  return vector == DEBUG_TRAP && rip - start->rip < start->code_length;
}

/* As in outcome.ts. */
static uint32_t hash_window(void) {
  static const uint8_t ZEROS[CODE_SIZE];
  copy(window + CODE_OFFSET, ZEROS, CODE_SIZE);
  uint32_t hash = 0;
  for (int i = 0; i < WINDOW_SIZE / 4; i++) hash = ((hash << 5 | hash >> 27) ^ ((uint32_t *)window)[i]) * 0x01000193;
  return hash;
}
