/* A balanced tree with a comparison callback and a free list: short functions and pointer work, as in a kernel. */
#include "board.h"

enum { KEYS = 4096 };
typedef struct node { struct node *child[2]; uint32_t key, priority; } node;
static node pool[KEYS], *spare;

#define ROUTINE static __attribute__((noinline))

ROUTINE int by_key(uint32_t a, uint32_t b) { return (a > b) - (a < b); }
static int (*volatile compare)(uint32_t, uint32_t) = by_key;

ROUTINE node *allocate(uint32_t key, uint32_t priority) {
  node *fresh = spare;
  spare = fresh->child[0];
  fresh->child[0] = fresh->child[1] = 0, fresh->key = key, fresh->priority = priority;
  return fresh;
}
ROUTINE void release(node *old) { old->child[0] = spare, spare = old; }

ROUTINE node *join(node *left, node *right) {
  if (!left || !right) return left ? left : right;
  if (left->priority > right->priority) return left->child[1] = join(left->child[1], right), left;
  return right->child[0] = join(left, right->child[0]), right;
}

/* Removes the key if it is there, and else inserts it. */
ROUTINE node *toggle(node *top, uint32_t key, uint32_t priority) {
  if (!top) return allocate(key, priority);
  int order = compare(key, top->key), side = order > 0;
  if (order == 0) {
    node *rest = join(top->child[0], top->child[1]);
    return release(top), rest;
  }
  node *below = top->child[side] = toggle(top->child[side], key, priority);
  if (!below || below->priority <= top->priority) return top;
  top->child[side] = below->child[!side], below->child[!side] = top;
  return below;
}

uint32_t workload(void) {
  uint32_t seed = 9, sum = 0;
  node *root = 0;
  for (int i = 0; i < KEYS; i++) release(&pool[i]);
  for (int round = 0; round < 3000000; round++) {
    uint32_t key = next_random(&seed) % KEYS;
    root = toggle(root, key, next_random(&seed));
    sum = sum * 5 + (root ? root->key : 0);
  }
  return sum;
}
