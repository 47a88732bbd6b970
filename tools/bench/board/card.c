/* The workload runs in one package of the card: card.ld makes that SL. */
#include "board.h"

__asm__(".pushsection .text; .arm; .global _start; .type _start, %function\n"
        "_start: movw sp, #:lower16:stack_top; movt sp, #:upper16:stack_top; bl start\n"
        ".popsection");

void board_init(void) {}

static void semihost(uint32_t operation, uintptr_t argument) {
  register uint32_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
  __asm__ volatile("svc #0x123456" : "+r"(r0) : "r"(r1) : "memory");
}

void board_putc(char c) { semihost(0x03, (uintptr_t)&c); }

void board_exit(void) { semihost(0x18, 0x20026); }
