/* RAM in 4 KiB pages behind simple guarded tables: one step for the top bit of RAM's address, one for the page. */
#include "board.h"

enum { RAM = 0x40000000, RAM_PAGES = 32768, UART = 0x09000000 };
enum { TABLE = 1, LEAF = 2, KERNEL_RIGHTS = 6 };

typedef struct {
  uint32_t guard, pointer;
} entry;

static entry top[2] __attribute__((aligned(sizeof(entry[2]))));
static entry pages[RAM_PAGES] __attribute__((aligned(sizeof(entry[RAM_PAGES]))));

__asm__(".pushsection .text; .arm; .global _start; .type _start, %function\n"
        "_start: ldr sp, =0x47f00000; bl start\n"
        ".ltorg; .popsection");

/* A guard is left-aligned, and ends in a 1. */
static uint32_t guard(uint32_t bits, int length) { return (2 * bits + 1) << (31 - length); }

#define POINT_AT(table) ((uint32_t)(table) + sizeof(table) / 2 + KERNEL_RIGHTS)

void board_init(void) {
  for (uint32_t page = 0; page < RAM_PAGES; page++)
    pages[page] = (entry){guard(0, 0) | LEAF, RAM + page * PAGE + KERNEL_RIGHTS};
  top[0] = (entry){guard(UART / PAGE, 18) | LEAF, UART + KERNEL_RIGHTS};
  top[1] = (entry){guard(0, 3) | TABLE, POINT_AT(pages)};
  __asm__ volatile("dsb; mcr p7, 0, %0, c0, c0, 0; mcr p7, 0, %1, c1, c0, 0; isb" ::"r"(guard(0, 1) | TABLE),
                   "r"(POINT_AT(top))
                   : "memory");
  uint32_t control;
  __asm__ volatile("mrc p15, 0, %0, c1, c0, 0" : "=r"(control));
  __asm__ volatile("mcr p15, 0, %0, c1, c0, 0; isb" ::"r"(control | 1) : "memory");
}

void board_putc(char c) { *(volatile uint32_t *)UART = (uint32_t)c; }

void board_exit(void) {
  register uint32_t r0 __asm__("r0") = 0x18, r1 __asm__("r1") = 0x20026;
  __asm__ volatile("svc #0x123456" ::"r"(r0), "r"(r1));
}
