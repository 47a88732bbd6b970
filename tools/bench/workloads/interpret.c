/* A bytecode interpreter: one jump table, taken in no simple pattern. */
#include "board.h"

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, XOR, SHIFT, DUPLICATE, DROP, SWAP, SKIP_IF_ODD, LOOP, STOP };
enum { STATEMENTS = 120 };
static uint8_t program[STATEMENTS * 12 + 2];

static uint32_t run(uint32_t rounds) {
  uint32_t stack[16], variables[16], *top = stack, held;
  for (int i = 0; i < 16; i++) variables[i] = i * 0x01010101u + 7;
  for (const uint8_t *next = program;;) switch (*next++) {
      case PUSH: *++top = *next++; break;
      case LOAD: *++top = variables[*next++]; break;
      case STORE: variables[*next++] += *top--; break;
      case ADD: top[-1] += top[0], top--; break;
      case MULTIPLY: top[-1] *= top[0] | 1, top--; break;
      case XOR: top[-1] ^= top[0], top--; break;
      case SHIFT: top[-1] >>= top[0] & 7, top--; break;
      case DUPLICATE: top[1] = top[0], top++; break;
      case DROP: top--; break;
      case SWAP: held = top[0], top[0] = top[-1], top[-1] = held; break;
      case SKIP_IF_ODD: next += (*top & 1) * 2; break;
      case LOOP: if (--rounds) next = program; break;
      default: return variables[0] ^ variables[9];
    }
}

uint32_t workload(void) {
  uint32_t seed = 7;
  uint8_t *out = program;
  for (int statement = 0; statement < STATEMENTS; statement++) {
    uint32_t pick = next_random(&seed);
    *out++ = LOAD, *out++ = pick & 15;
    *out++ = pick & 16 ? PUSH : LOAD, *out++ = pick >> 5 & 15;
    if (pick & 512) *out++ = SWAP;
    *out++ = ADD + (pick >> 10 & 3);
    if ((pick >> 12 & 7) == 0) *out++ = SKIP_IF_ODD, *out++ = DUPLICATE, *out++ = ADD;
    *out++ = STORE, *out++ = pick >> 16 & 15;
  }
  *out++ = LOOP, *out = STOP;
  return run(250000);
}
