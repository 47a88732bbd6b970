import { describe, expect, test } from "vitest";
import { assemble, createMachine, type MachineOptions } from "../../src/index.js";
import { armExit } from "../support/guests.js";

/** The counts of ARM's generic timer in one second. */
const SECOND = 62_500_000;
const COUNT = "isb; mrrc p15, 1, r2, r3, c14";
/** Has the virtual timer interrupt every 10 ms. The handler counts in `ticks`. */
const TICKING = `
  ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0
  mov r2, #0x08000000; mov r0, #1; str r0, [r2]; mov r0, #1 << 27; str r0, [r2, #0x100]
  add r2, r2, #0x10000; mov r0, #0xff; str r0, [r2, #4]; mov r0, #1; str r0, [r2]
  ldr r0, =${SECOND / 100}; mcr p15, 0, r0, c14, c3, 0; mov r0, #1; mcr p15, 0, r0, c14, c3, 1
  b main
  .balign 32
vectors: .fill 6, 4, 0xeafffffe
  ldr r8, =0x08010000; ldr r9, [r8, #12]
  ldr r10, =${SECOND / 100}; mcr p15, 0, r10, c14, c3, 0
  str r9, [r8, #16]
  ldr r8, =ticks; ldr r9, [r8]; add r9, r9, #1; str r9, [r8]
  subs pc, lr, #4
  .ltorg; .data; ticks: .word 0; .text
main: ldr r4, =ticks`;

const DELAY = `ldr r4, =${SECOND}; 1: ${COUNT}; cmp r2, r4; blo 1b; ${armExit()}`;
const TICKS = `${TICKING}; cpsie i; 1: ldr r0, [r4]; cmp r0, #100; blo 1b; ${armExit()}`;
const MOSTLY_MASKED = `${TICKING}; 1: cpsie i; cpsid i; ldr r0, [r4]; nop; nop; cmp r0, #100; blo 1b; ${armExit()}`;
/** Adds up the PIT's differences, reading both bytes through one routine. */
const PIT_DELAY = `
  mov $0x34, %al; out %al, $0x43; xor %al, %al; out %al, $0x40; out %al, $0x40
  xor %esi, %esi; xor %edi, %edi
1: xor %al, %al; out %al, $0x43; call 2f; mov %al, %bl; call 2f; mov %al, %bh
  mov %di, %cx; sub %bx, %cx; movzwl %cx, %ecx; add %ecx, %esi; mov %ebx, %edi
  cmp $1193182, %esi; jb 1b
  xor %eax, %eax; out %al, $0xf4
2: in $0x40, %al; ret`;
const TSC_DELAY = "1: pause; rdtsc; cmp $1000000000, %eax; jb 1b; xor %eax, %eax; out %al, $0xf4";

async function start(machine: string, source: string, options: MachineOptions = {}) {
  return createMachine({ image: await assemble(`_start: ${source}`, { machine }), ...options });
}

async function finish(machine: string, source: string, maxInstructions = 5e6) {
  const emulator = await start(machine, source);
  return { reason: emulator.run({ maxInstructions }).reason, emulator };
}

describe.each([
  ["the generic timer", "arm", DELAY],
  ["a count that an interrupt's handler keeps", "arm", TICKS],
  ["the same, with interrupts masked for most of each round", "arm", MOSTLY_MASKED],
  ["the PIT", "x86", PIT_DELAY],
  ["the time-stamp counter", "x86", TSC_DELAY],
])("a loop that waits a second for %s", (_, machine, source) => {
  test("takes few instructions, and ends within half a percent of the time", async () => {
    const { reason, emulator } = await finish(machine, source);
    expect(reason).toBe("exit");
    expect(emulator.time).toBeGreaterThanOrEqual(0.999);
    expect(emulator.time).toBeLessThan(1.005);
  });

  test("ends alike under either engine, run in pieces, and from a snapshot", async () => {
    const outcome = ({ time, instructions }) => ({ time, instructions });
    const expected = outcome((await finish(machine, source)).emulator);
    const pieces = await start(machine, source, { engine: "interpreter" });
    for (let piece = 1; piece < 400; piece++) pieces.step(piece);
    const snapshot = pieces.snapshot();
    for (let replay = 0; replay < 2; replay++) {
      while (!pieces.stop) pieces.run({ maxInstructions: 7919 });
      expect(outcome(pieces)).toEqual(expected);
      pieces.restore(snapshot);
    }
  });
});

test.each([
  ["in a register", "add r5, r5, #1"],
  ["in memory", "ldr r5, [r6]; add r5, r5, #1; str r5, [r6]; mov r5, #0"],
  ["on the console", "str r2, [r7]"],
])("a loop that watches the time but makes progress %s runs every round", async (_, work) => {
  const source = `ldr r4, =${SECOND / 2000}; ldr r6, =0x41000000; mov r7, #0x09000000; 1: ${work}; ${COUNT}; cmp r2, r4; blo 1b; ${armExit()}`;
  const { reason, emulator } = await finish("arm", source);
  expect(reason).toBe("exit");
  expect(Math.round(emulator.time * 1e9)).toBe(emulator.instructions);
});

test.each([
  ["arm", "1: nop; dsb; wfe; b 1b"],
  ["arm", "ldr r1, =0x41000000; 1: ldr r0, [r1]; cmp r0, #0; beq 1b"],
  ["arm", `${TICKING}; 1: wfi; ldr r0, [r4]; cmp r0, #0; beq 1b`],
  ["x86", "cli; 1: call 2f; pause; jmp 1b; 2: ret"],
])("on %s, nothing can end `%s`, so it is a halt", async (machine, source) => {
  expect((await finish(machine, source, 5e7)).reason).toBe("halt");
});

test.each([
  ["counts", "arm", "1: add r0, r0, #1; b 1b"],
  ["polls for input", "arm", "mov r1, #0x09000000; 1: ldr r0, [r1, #0x18]; tst r0, #0x10; bne 1b"],
  ["polls a steady register", "arm", "mov r1, #0x09000000; 1: ldr r0, [r1, #0x24]; cmp r0, #0; beq 1b"],
  ["prints", "x86", "mov $65, %al; 1: out %al, $0xe9; jmp 1b"],
])("an endless loop that %s is no halt", async (_, machine, source) => {
  expect((await finish(machine, source, 5e5)).reason).toBe("limit");
});

test("an endless loop that lies behind the guest's exit is never taken for the present", async () => {
  for (const rounds of [20_000, 21_500, 21_800, 23_000]) {
    const source = `mov $${rounds}, %ecx; 1: nop; dec %ecx; jnz 1b; mov $7, %al; out %al, $0xf4; 2: cli; pause; jmp 2b`;
    expect((await finish("x86", source)).emulator.stop).toMatchObject({ reason: "exit", code: 7 });
  }
});
