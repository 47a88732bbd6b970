// Which endings are a kernel's crash, and what they are put down to.
import { describe, expect, test } from "vitest";
import { assemble, createMachine } from "../../src/index.js";
import { run as runX86, withHarness } from "../machines/x86/guest.js";
import { ARM_MMU_ON } from "../support/guests.js";

async function runArm(source: string) {
  const machine = await createMachine({ image: await assemble(source, { machine: "arm" }) });
  machine.run({ maxInstructions: 1e6 });
  return machine;
}

const rulesOf = (machine: Awaited<ReturnType<typeof runArm>>) =>
  machine.findings.map(({ kind, rule }) => `${kind}:${rule}`);

describe("on ARM", () => {
  /** A function reads an unmapped address. Once it has returned, the kernel halts. */
  const faulting = (handler: string, before = "nop") => `${ARM_MMU_ON}
        ldr sp, =0x400f0000; adr r0, vectors; mcr p15, 0, r0, c12, c0, 0; isb; ${before}
        bl probe
        bl stop
stop:   push {r0-r7}; 1: wfi; b 1b
probe:  push {r4, lr}; mov r2, #0x20000000
victim: ldr r0, [r2]
        nop; nop
fixup:  pop {r4, pc}
        .balign 32
vectors: .skip 16; ${handler}`;
  const STUB = "mov r8, lr; mov r0, #0xd3; msr spsr_cxsf, r0; adr lr, 2f; movs pc, lr; 2: push {r0-r8}";

  test.each([
    ["halts", "b stop"],
    ["halts in Supervisor mode", "cps #0x13; bl stop"],
    ["gets to Supervisor mode by a stub's exception return", `${STUB}; bl stop`],
    ["resets the board", "ldr r0, =0x84000009; hvc #0"],
  ])("a handler that %s is a panic", async (_, handler) => {
    const machine = await runArm(faulting(handler, "cps #0x17; ldr sp, =0x400e0000; cps #0x13"));
    expect(machine.findings).toMatchObject([{ rule: "panic", access: { symbol: "victim", va: "0x20000000" } }]);
    expect(machine.findings[0].access?.stack?.map((frame) => frame.function)).toContain("main");
    expect(machine.status).toBe(1);
  });

  test.each([
    ["skips the instruction", "subs pc, lr, #4"],
    ["returns to a fixup", "adr lr, fixup; movs pc, lr"],
    ["returns by way of a stub", `${STUB}; pop {r0-r8}; subs pc, r8, #4`],
    ["jumps back with no exception return", "cps #0x13; b fixup"],
  ])("a halt after a handler that %s is none", async (_, handler) => {
    const machine = await runArm(faulting(handler));
    expect([rulesOf(machine), machine.status, machine.stop?.reason]).toEqual([[], 0, "halt"]);
  });

  test("nor is a halt after a user program's fault", async () => {
    expect(rulesOf(await runArm(faulting("b .", "cps #0x10; ldr sp, =0x400d0000")))).toEqual([]);
  });

  test.each([
    ["stack overflow", `${ARM_MMU_ON} ldr sp, =0x40000100; 1: push {r0-r7}; b 1b`],
    ["the CPACR denies access", "_start: vadd.f32 s0, s0, s0"],
    ["FPEXC.EN is clear", "_start: mov r0, #0xf00000; mcr p15, 0, r0, c1, c0, 2; isb; vadd.f32 s0, s0, s0"],
    ["no identity mapping", ARM_MMU_ON.replace("0x40000c0e", "0")],
    ["TTBCR.EAE is set", ARM_MMU_ON.replace("_start:", "_start: mov r0, #1 << 31; mcr p15, 0, r0, c2, c0, 2;")],
    ["domain, 0, no access", ARM_MMU_ON.replace("mov r0, #1", "mov r0, #0")],
  ])("a crash is put down to: %s", async (words, source) => {
    const machine = await runArm(source);
    expect(machine.reportText().split("\n")[0]).toContain(words);
    expect(new Set(machine.findings.map(({ cause }) => cause)).size).toBe(1);
  });
});

describe("on x86", () => {
  const PROBE = "mov %cr4, %rax; bts $22, %rax; mov %rax, %cr4";
  const faulting = async (vector: number, fault: string, handler: string) =>
    runX86(
      await withHarness(`set_gate ${vector}, handler; mov %rsp, %r15; ${fault}
      resume: call 1f; 1: .rept 12; push $0; .endr; hlt
      handler: ${handler}`),
    );
  const RETURN = "add $8, %rsp; movq $resume, (%rsp); iretq";

  test.each([
    [14, "movl $1, 0x50000000", "call 1f; 1: hlt", ["fault:panic"]],
    [14, "movl $1, 0x50000000", "mov $0x300000, %esp; hlt", ["fault:panic"]],
    [14, "movl $1, 0x50000000", "set_gate 3, 2f; int3; hlt; 2: iretq", ["fault:panic"]],
    [14, "movl $1, 0x50000000", RETURN, []],
    [14, "movl $1, 0x50000000", "mov %r15, %rsp; jmp resume", []],
    [13, PROBE, RETURN, []],
    [13, PROBE, "hlt", ["reg:reserved", "fault:panic"]],
  ])("vector %i from `%s`, handled by `%s`, gives %j", async (vector, fault, handler, rules) => {
    const machine = await faulting(vector, fault, handler);
    expect([rulesOf(machine), machine.stop?.reason]).toEqual([rules, "halt"]);
    expect(machine.findings.every(({ cause }) => cause === 1)).toBe(true);
  });

  const NO_IDT = "lidt 1f; jmp 2f; 1: .skip 10; 2:";
  test.each([
    [
      "bit 63 of the PTE is reserved while EFER.NXE is clear",
      `${NO_IDT} mov $0xc0000080, %ecx; rdmsr; btr $11, %eax; wrmsr; movl $1 << 31, pt + 4; movl $0x200003, pt; mov 0x40000000, %eax`,
    ],
    ["bit 13 of the PDE is reserved in a large page", `${NO_IDT} movl $0x202083, pd + 8; mov 0x40200000, %eax`],
    ["the IDT is not mapped", "lidt 1f; int3; 1: .word 4095; .quad 0x50000000"],
    ["the GDT is not mapped", "lgdt 1f; int3; 1: .word 63; .quad 0x50000000"],
  ])("a triple fault is put down to: %s", async (words, body) => {
    expect((await runX86(await withHarness(body))).findings[0].message).toContain(words);
  });
});
