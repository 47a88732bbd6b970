/*
 * A Multiboot kernel that single-steps cases of 16- or 32-bit code in ring 3. Its input lies in RAM at RECORDS, and
 * its output replaces the input.
 */
#include "runner.h"

enum { KERNEL_CODE = 0x08, KERNEL_DATA = 0x10, TASK = 0x18, FIRST_USER_SEGMENT = 4, VECTORS = 32, STUB_SIZE = 16 };

struct frame {
  uint32_t selectors[4], reversed_registers[8], vector, error, eip, cs, flags, esp, ss;
};

static struct setup setup;
static struct start current;
static uint32_t started;
static uint64_t gdt[FIRST_USER_SEGMENT + SEGMENTS], idt[VECTORS];
static uint32_t task[26];
static _Alignas(4096) uint32_t directory[1024], table[1024], frames[WINDOW_SIZE / 4];
extern char stubs[];

#define TEXT(macro) QUOTED(macro)
#define QUOTED(text) #text
__asm__(".align 4; .long 0x1badb002, 0, -0x1badb002\n"
        ".globl _start; _start: mov $" TEXT(KERNEL_STACK) ", %esp; call start_up; int $0\n"
        ".align 16; stubs: vector = 0\n"
        ".rept 32\n"
        "  .if (0x27d00 >> vector) & 1 == 0; push $0; .endif\n"
        "  push $vector; jmp 1f; .align 16; vector = vector + 1\n"
        ".endr\n"
        "1: pusha; push %gs; push %fs; push %ds; push %es; push %ss; pop %ds; push %ss; pop %es\n"
        "  push %esp; call on_trap; pop %eax\n"
        "  pop %es; pop %ds; pop %fs; pop %gs; popa; add $8, %esp; iret");

static uint32_t selector(int segment) { return (FIRST_USER_SEGMENT + segment) << 3 | 3; }

static uint64_t descriptor(uint32_t base, uint64_t attributes) {
  return 0x000f00000000ffff | (uint64_t)(base & 0xffffff) << 16 | (uint64_t)(base >> 24) << 56 | attributes << 40;
}

void on_trap(struct frame *frame) {
  uint32_t *registers = frame->reversed_registers;
  if (started && goes_on(&current, frame->vector, frame->eip)) return;
  if (started) {
    struct outcome *outcome = (struct outcome *)RECORDS + started - 1;
    for (int i = 0; i < 16; i++) outcome->registers[i] = i == 4 ? frame->esp : i < 8 ? registers[7 - i] : 0;
    outcome->rip = frame->eip;
    outcome->flags = frame->flags;
    outcome->vector = frame->vector;
    outcome->memory_hash = hash_window();
  }
  if (started == setup.count) __asm__ volatile("out %al, $0xf4; hlt");
  copy(&current, (struct start *)(RECORDS + sizeof setup) + started++, sizeof current);
  fill_window(&setup, &current);
  for (int i = 0; i < 8; i++) registers[7 - i] = current.registers[i];
  for (int i = 0; i < 4; i++) frame->selectors[i] = selector(i == 0 ? ES : DS + i - 1);
  frame->eip = current.rip;
  frame->cs = selector(CS);
  frame->flags = current.flags | TRAP_FLAG;
  frame->esp = current.registers[4];
  frame->ss = selector(SS);
}

static void load_tables(void) {
  struct __attribute__((packed)) { uint16_t limit; void *base; } gdtr = {sizeof gdt - 1, gdt}, idtr = {sizeof idt - 1, idt};
  gdt[KERNEL_CODE >> 3] = descriptor(0, 0xc09b);
  gdt[KERNEL_DATA >> 3] = descriptor(0, 0xc093);
  gdt[TASK >> 3] = descriptor((uint32_t)task, 0x89);
  for (int i = 0; i < SEGMENTS; i++) {
    gdt[FIRST_USER_SEGMENT + i] = descriptor(setup.bases[i], (i == CS ? 0x80fb : 0x80f3) | (setup.code_size == 32) << 14);
  }
  for (int i = 0; i < VECTORS; i++) {
    uint64_t stub = (uint32_t)stubs + STUB_SIZE * i;
    idt[i] = (stub & 0xffff) | KERNEL_CODE << 16 | 0x8eULL << 40 | stub >> 16 << 48;
  }
  task[1] = KERNEL_STACK;
  task[2] = KERNEL_DATA;
  __asm__ volatile("lgdt %0; lidt %1; ltr %w2; mov %3, %%ss" : : "m"(gdtr), "m"(idtr), "r"(TASK), "r"(KERNEL_DATA) : "memory");
}

/* Ring 3 reaches the window and nothing else. */
static void start_paging(void) {
  for (int i = 0; i < WINDOW >> 22; i++) directory[i] = i << 22 | 0x83;
  directory[WINDOW >> 22] = (uint32_t)table | 7;
  for (int i = 0; i < WINDOW_SIZE >> 12; i++) table[i] = ((uint32_t)frames + (i << 12)) | 7;
  __asm__ volatile("mov %0, %%cr3; mov %1, %%cr4; mov %2, %%cr0" : : "r"(directory), "r"(0x10), "r"(0x80000011) : "memory");
}

void start_up(void) {
  copy(&setup, (void *)RECORDS, sizeof setup);
  load_tables();
  start_paging();
}
