import { describe, expect, test } from "vitest";
import { assemble, createMachine, type MachineOptions } from "../../src/index.js";
import { armExit } from "../support/guests.js";

async function finish(machine: string, source: string, options: MachineOptions) {
  const emulator = await createMachine({ image: await assemble(`_start: ${source}`, { machine }), ...options });
  emulator.run({ maxInstructions: 1e6 });
  return emulator;
}

describe.each([{ engine: "interpreter" }, { hotRuns: 0 }, { hotRuns: 20 }] as const)("with %o", (options) => {
  test("accesses that share a look-up fault one by one where their page ends", async () => {
    // The base climbs to the end of RAM. r6 counts the stores that were made, and the handler reports the faulting one.
    const source = `
      ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0; ldr r1, =0x47fffe00; mov r6, #0
    1: nop; str r6, [r1, #-8]; add r6, r6, #1; str r6, [r1, #8]; add r6, r6, #1; str r6, [r1, #4]; add r6, r6, #1
      add r1, r1, #4; b 1b
      .balign 32
    vectors: .fill 4, 4, 0xeafffffe
      mrc p15, 0, r7, c6, c0, 0; ldr r8, [r1, #-8]; ${armExit()}`;
    const { registers } = (await finish("arm", source, options)).report();
    const rounds = (0x200 - 8) / 4;
    expect([registers.r6, registers.r7, registers.r8].map(Number)).toEqual([3 * rounds + 1, 0x48000000, 3 * rounds]);
  });

  test("pushes that share a look-up follow the tables into a page that lies elsewhere", async () => {
    const source = `
      movq $0x700003, 0x600000; movq $0x500003, 0x600008
      mov %cr3, %rax; mov (%rax), %rax; and $-4096, %rax; movq $0x601003, 16(%rax); movq $0x600003, 0x601000
      mov %cr3, %rax; mov %rax, %cr3
      mov $0x80001100, %esp; mov $1, %ebx
    1: nop; push %rbx; inc %ebx; push %rbx; inc %ebx; push %rbx; inc %ebx; cmp $64, %ebx; jb 1b
      mov 0x500000, %r8; mov 0x700ff8, %r9; mov 0x4ffff8, %r10; out %al, $0xf4`;
    const { registers } = (await finish("x86", source, options)).report();
    expect([registers.r8, registers.r9, registers.r10].map(Number)).toEqual([32, 33, 0]);
  });

  test("a steady register that translated code repeats changes with the next write", async () => {
    const source = `
      mov r1, #0x09000000; mov r2, #0; mov r5, #0
    1: str r2, [r1, #0x24]; mov r3, #3
    2: ldr r0, [r1, #0x24]; add r5, r5, r0; ldr r0, [r1, #0x28]; add r5, r5, r0; subs r3, r3, #1; bne 2b
      add r2, r2, #1; cmp r2, #200; bne 1b; ${armExit()}`;
    expect(Number((await finish("arm", source, options)).report().registers.r5)).toBe((3 * 199 * 200) / 2);
  });

  test("a device sees each access once, even one that raises an interrupt", async () => {
    // Each store sends an SGI, which must be taken before the next instruction.
    const source = `
      ldr r0, =vectors; mcr p15, 0, r0, c12, c0, 0
      mov r1, #0x08000000; add r2, r1, #0x10000; mov r0, #1; str r0, [r1]; str r0, [r2]; mov r0, #0xff; str r0, [r2, #4]
      mov r3, #0x02000000; mov r5, #0; mov r6, #0; mov r7, #0; cpsie i
    1: str r3, [r1, #0xf00]; add r7, r7, r6; add r5, r5, #1; cmp r5, #100; bne 1b
      ${armExit()}
      .balign 32
    vectors: .fill 6, 4, 0xeafffffe
      ldr r0, [r2, #12]; str r0, [r2, #16]; add r6, r6, #1; subs pc, lr, #4`;
    const { registers } = (await finish("arm", source, options)).report();
    expect([registers.r6, registers.r7].map(Number)).toEqual([100, 5050]);
  });
});
