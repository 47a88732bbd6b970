/* Draws a wide range of instructions and directives from a compiler. It is assembled and never run. */
typedef unsigned long word;

struct task { word registers[24]; struct task *next; short priority; signed char state; unsigned flags : 5; };

static struct task tasks[16];
struct task *current = tasks;
volatile unsigned ticks;
const char *const names[] = {"idle", "ready", "waiting"};
int (*hooks[4])(struct task *);

int dispatch(int number, word a, word b) {
  switch (number) {
    case 0: return a / b;
    case 1: return (long)a % (long)b;
    case 2: return a << (b & 31) | a >> (-b & 31);
    case 3: return __builtin_ctzl(a) + __builtin_clzl(b);
    case 4: return __builtin_bswap32(a) ^ __builtin_bswap16(b);
    case 5: return hooks[a & 3](current) + 1;
    case 6: return names[a % 3][b];
    case 7: return __sync_val_compare_and_swap(&ticks, a, b) + __sync_fetch_and_add(&ticks, 3);
    case 8: return a & ~b & (a - 1);
    default: return hooks[0](current->next);
  }
}

struct task *schedule(void) {
  struct task *best = current;
  for (struct task *task = tasks; task < tasks + 16; task++) {
    if (task->state > 0 && task->priority > best->priority && !(task->flags & 4)) best = task;
    task->flags ^= task->priority-- < -100;
  }
  tasks[15] = *best;
  tasks[14] = (struct task){0};
  return current = best;
}

unsigned long long mix(const unsigned char *bytes, int count, unsigned long long hash) {
  int counts[64] = {0};
  for (int i = 0; i < count; i++) {
    hash = (hash ^ bytes[i]) * 0x100000001b3ull + (hash >> (bytes[i] & 63));
    counts[bytes[i] / 5]++;
  }
  for (int i = 0; i < 64; i++) hash += counts[i] * 1000;
  return hash;
}
