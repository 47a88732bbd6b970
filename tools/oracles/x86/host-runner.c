/*
 * Single-steps cases on the host CPU, under Linux, from standard input to standard output.
 *
 * All the work is done in one signal handler. It saves the registers that the last case left, puts those of the next
 * case in their place with the trap flag set, and returns. Cases change FS, so there is no C library.
 */
#define _GNU_SOURCE
#include <asm/prctl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>

#include "runner.h"

enum { HAS_RESTORER = 0x04000000 };
/* The kernel restores the image by xrstor, which resets each unit whose bit is clear here. */
enum { XSTATE_BV = 512, X87_AND_SSE = 3 };

static const int REGISTERS[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                                  REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};
static struct setup setup;
static struct start current;
static uint8_t handler_stack[1 << 16];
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

static void report(const greg_t *saved, const void *floats) {
  static const uint8_t ZEROS[sizeof current.patch];
  static struct outcome outcome;
  copy(outcome.floats, floats, FLOATS_SIZE);
  copy(outcome.patch, window + current.patch_offset, sizeof outcome.patch);
  copy(window + current.patch_offset, ZEROS, sizeof outcome.patch);
  for (int i = 0; i < 16; i++) outcome.registers[i] = saved[REGISTERS[i]];
  outcome.rip = saved[REG_RIP];
  outcome.flags = saved[REG_EFL];
  outcome.vector = saved[REG_TRAPNO];
  outcome.memory_hash = hash_window();
  transfer(SYS_write, 1, &outcome, sizeof outcome);
}

static void on_signal(int signal, siginfo_t *information, ucontext_t *context) {
  greg_t *saved = context->uc_mcontext.gregs;
  uint8_t *floats = (uint8_t *)context->uc_mcontext.fpregs;
  if (started && goes_on(&current, saved[REG_TRAPNO], saved[REG_RIP])) return;
  if (started) report(saved, floats);
  require(started++ < setup.count, 0);
  transfer(SYS_read, 0, &current, sizeof current);
  fill_window(&setup, &current);
  for (int i = 0; i < 16; i++) saved[REGISTERS[i]] = current.registers[i];
  copy(floats, current.floats, FLOATS_SIZE);
  floats[XSTATE_BV] |= X87_AND_SSE;
  saved[REG_RIP] = current.rip;
  saved[REG_EFL] = current.flags | TRAP_FLAG;
}

void restore(void);
__asm__("restore: mov $15, %eax; syscall"); /* rt_sigreturn */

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
  call(SYS_arch_prctl, ARCH_SET_FS, setup.bases[FS], 0, 0, 0);
  call(SYS_arch_prctl, ARCH_SET_GS, setup.bases[GS], 0, 0, 0);
  __asm__ volatile("int3");
}
