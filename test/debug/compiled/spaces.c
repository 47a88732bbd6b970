/* A small memory manager, written to have many kinds of type, scope and call. */
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long long u64;

#define INLINE static inline __attribute__((always_inline))
#define APART __attribute__((noinline))

enum rights { READ = 1, WRITE = 2, EXECUTE = 4 };
typedef enum { DEAD = -1, IDLE, RUNNING } state_t;

union entry {
  u32 raw;
  struct {
    u32 present : 1;
    u32 rights : 3;
    int age : 5;
    u32 : 3;
    u32 frame : 20;
  } field;
};
struct range {
  u32 start, end;
};
struct area {
  struct range range;
  enum rights rights;
  struct area *left, *right;
  const char *const *name;
};
struct space {
  u16 asid;
  state_t state;
  char name[8];
  union entry table[4][8];
  struct area *areas;
  union {
    u64 faults;
    u8 bytes[8];
  };
  int (*handler)(struct space *, u32, _Bool);
  volatile u32 *doorbell;
  double load;
  float share;
};

struct space spaces[2] = {{.asid = 1, .name = "init"}, {.asid = 2, .state = DEAD, .name = "sh\n"}};
struct space *current = &spaces[0];
static struct area pool[24];
static const char *const names[] = {"text", "heap", "stack"};
static volatile u32 doorbell;
u32 seed = 12345;

INLINE u32 next_random(u32 below) {
  seed = seed * 1103515245u + 12345u;
  return (seed >> 16) & (below - 1);
}

INLINE union entry *entry_of(struct space *space, u32 page) {
  const unsigned shift = 3;
  u32 row = (page >> shift) & 3;
  return &space->table[row][page & 7];
}

INLINE void set_entry(struct space *space, u32 page, u32 frame, enum rights rights) {
  union entry made = {.field = {.present = 1, .rights = rights, .age = -3, .frame = frame}};
  *entry_of(space, page) = made;
  *space->doorbell = page;
}

static APART struct area *allocate(void) {
  static int used;
  return &pool[used++];
}

APART struct area *insert(struct area *root, struct range range, enum rights rights) {
  if (!root) {
    struct area *fresh = allocate();
    fresh->range = range;
    fresh->rights = rights;
    fresh->name = &names[range.start & 1];
    return fresh;
  }
  if (range.start < root->range.start) root->left = insert(root->left, range, rights);
  else root->right = insert(root->right, range, rights);
  return root;
}

APART const struct area *find(const struct area *area, u32 page) {
  while (area && (page < area->range.start || page >= area->range.end))
    area = page < area->range.start ? area->left : area->right;
  return area;
}

APART u64 mix(u64 hash, signed char salt, short weight) {
  for (int round = 0; round < 3; round++) {
    u64 turned = hash << 7 | hash >> 57;
    hash = turned ^ (u64)(salt * weight + round);
  }
  return hash;
}

APART u64 mix_in(u64 hash, short weight) {
  return mix(hash + 1, -5, weight);
}

APART double average(double old, float sample) {
  float scaled = sample * 0.25f;
  double kept = old * 0.75;
  doorbell = 0;
  return kept + scaled;
}

APART int on_fault(struct space *space, u32 page, _Bool is_write) {
  const struct area *area = find(space->areas, page);
  if (!area) return -1;
  if (is_write && !(area->rights & WRITE)) return -2;
  set_entry(space, page, 0x41000 + page, area->rights);
  space->faults = mix_in(space->faults, (short)page);
  return 0;
}

APART int touch(u32 page, char how) {
  int result = 0;
  switch (how) {
  case 'r': result = current->handler(current, page, 0); break;
  case 's': current->state = RUNNING; break;
  case 't': entry_of(current, page)->field.age--; break;
  case 'u': entry_of(current, page)->raw = 0; break;
  case 'v': current->load = average(current->load, current->share); break;
  case 'w': return current->handler(current, page, 1);
  default: current = &spaces[current == spaces];
  }
  doorbell = result;
  return result;
}

APART int sum_of(int count, int a, int b, int c, int d, int e, int f, int g) {
  int values[] = {a, b, c, d, e, f, g};
  int *copy = __builtin_alloca(count * sizeof(int));
  int total = 0;
  for (int index = 0; index < count; index++) copy[index] = touch(values[index], 'r');
  for (int index = 0; index < count; index++) {
    int count = copy[index];
    total += count;
  }
  return total;
}

int main(void) {
  for (struct space *space = spaces; space < spaces + 2; space++) {
    space->handler = on_fault;
    space->doorbell = &doorbell;
    space->share = 1.5f;
    for (int made = 0; made < 8; made++) {
      u32 start = next_random(32);
      struct range range = {start, start + 3};
      space->areas = insert(space->areas, range, READ | next_random(2) * WRITE);
    }
  }
  int failures = sum_of(5, 1, 4, 9, 16, 25, 30, 31);
  for (int turn = 0; turn < 60; turn++) {
    char how = 'r' + next_random(8);
    failures -= touch(next_random(32), how);
  }
  doorbell = failures;
  return 0;
}
