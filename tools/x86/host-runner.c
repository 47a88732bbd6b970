/*
 * Single-steps x86 instructions on the host CPU, under Linux. host.ts builds it and describes its input and output.
 *
 * All the work is done in one signal handler. It saves the registers that the last case left, puts those of the next
 * case in their place with the trap flag set, and returns. Cases change FS, so there is no C library.
 */
#define _GNU_SOURCE
#include <asm/ldt.h>
#include <asm/prctl.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>

enum { TRAP_FLAG = 0x100, DEBUG_TRAP = 1, HAS_RESTORER = 0x04000000, SEGMENTS = 6 };
enum { ES, CS, SS, DS, FS, GS };

static struct {
  uint32_t count, is_long;
  struct user_desc segments[SEGMENTS];
  uint8_t pool[2 * WINDOW_SIZE];
} setup;

static struct {
  uint64_t registers[16], rip;
  uint32_t flags, steps, repeats, pool_offset, patch_offset, code_length;
  uint8_t patch[16], code[48];
} current;

static struct {
  uint64_t registers[16], rip;
  uint32_t flags, vector, memory_hash, unused;
} result;

static const int REGISTERS[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                                  REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};
static uint8_t *const window = (uint8_t *)WINDOW;
static uint8_t handler_stack[1 << 16];
static uint64_t code_and_stack_selectors, last_rip;
static uint32_t started;

static long call(long number, long a, long b, long c, long d, long e) {
  register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = 0;
  __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9) : "rcx", "r11", "memory");
  return number;
}

static void require(int condition, int status) {
  if (!condition) call(SYS_exit, status, 0, 0, 0, 0);
}

static void transfer(long number, int file, void *buffer, long size) {
  for (long done = 0, count; done < size; done += count) {
    count = call(number, file, (long)buffer + done, size - done, 0, 0);
    require(count > 0, 1);
  }
}

static void copy(void *to, const void *from, long size) {
  __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
}

static void report(const greg_t *saved) {
  for (int i = 0; i < 16; i++) result.registers[i] = saved[REGISTERS[i]];
  result.rip = saved[REG_RIP];
  result.flags = saved[REG_EFL];
  result.vector = saved[REG_TRAPNO];
  uint32_t hash = 0;
  for (int i = 0; i < WINDOW_SIZE / 4; i++) hash = ((hash << 5 | hash >> 27) ^ ((uint32_t *)window)[i]) * 0x01000193;
  result.memory_hash = hash;
  transfer(SYS_write, 1, &result, sizeof result);
}

static void on_signal(int signal, siginfo_t *information, ucontext_t *context) {
  greg_t *saved = context->uc_mcontext.gregs;
  if (started && saved[REG_TRAPNO] == DEBUG_TRAP) {
    int goes_on = current.steps > 1 ? current.steps-- : current.repeats && saved[REG_RIP] == last_rip;
    last_rip = saved[REG_RIP];
    if (goes_on) return;
  }
  if (started) report(saved);
  require(started++ < setup.count, 0);
  transfer(SYS_read, 0, &current, sizeof current);
  copy(window, setup.pool + current.pool_offset, WINDOW_SIZE);
  copy(window + current.patch_offset, current.patch, sizeof current.patch);
  copy(window + CODE_OFFSET, current.code, current.code_length);
  for (int i = 0; i < 16; i++) saved[REGISTERS[i]] = current.registers[i];
  saved[REG_RIP] = last_rip = current.rip;
  saved[REG_EFL] = current.flags | TRAP_FLAG;
  if (!setup.is_long) saved[REG_CSGSFS] = code_and_stack_selectors;
}

void restore(void);
__asm__("restore: mov $15, %eax; syscall"); /* rt_sigreturn */

/* Entry n of the local descriptor table is for segment register n. */
static uint64_t selector(int segment) { return segment << 3 | 7; }

static void load_segments(void) {
  if (setup.is_long) {
    call(SYS_arch_prctl, ARCH_SET_FS, setup.segments[FS].base_addr, 0, 0, 0);
    call(SYS_arch_prctl, ARCH_SET_GS, setup.segments[GS].base_addr, 0, 0, 0);
    return;
  }
  for (int i = 0; i < SEGMENTS; i++) {
    require(call(SYS_modify_ldt, 0x11, (long)&setup.segments[i], sizeof setup.segments[i], 0, 0) == 0, 3);
  }
  __asm__ volatile("mov %k0, %%es; mov %k1, %%ds; mov %k2, %%fs; mov %k3, %%gs"
                   : : "r"(selector(ES)), "r"(selector(DS)), "r"(selector(FS)), "r"(selector(GS)));
  code_and_stack_selectors = selector(CS) | selector(SS) << 48;
}

__attribute__((force_align_arg_pointer)) void _start(void) {
  static const int SIGNALS[] = {SIGTRAP, SIGSEGV, SIGBUS, SIGILL, SIGFPE};
  struct { void *handler; uint64_t flags; void *restorer; uint64_t mask; } action =
      {on_signal, SA_SIGINFO | SA_ONSTACK | HAS_RESTORER, restore, 0};
  stack_t stack = {handler_stack, 0, sizeof handler_stack};
  transfer(SYS_read, 0, &setup, sizeof setup);
  int rights = PROT_READ | PROT_WRITE | PROT_EXEC;
  require(call(SYS_mmap, WINDOW, WINDOW_SIZE, rights, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1) == WINDOW, 2);
  call(SYS_sigaltstack, (long)&stack, 0, 0, 0, 0);
  for (int i = 0; i < 5; i++) call(SYS_rt_sigaction, SIGNALS[i], (long)&action, 0, sizeof action.mask, 0);
  load_segments();
  __asm__ volatile("int3");
}
