// How a run ends when the guest does not exit: in a chain of faults, asleep, or at something unsupported.
import { describe, expect, it } from "vitest";
import { machineFor } from "./guest.js";

async function run(source: string) {
  const machine = await machineFor(source);
  return { machine, result: machine.run({ maxInstructions: 1e6 }) };
}

/** `handler` serves every exception. */
const withHandler = (main: string, handler: string) =>
  `adr r0, vectors; mcr p15, 0, r0, c12, c0, 0; isb; ${main}; b .
   .ltorg; .balign 32
   vectors: .rept 8; b handler; .endr
   handler: ${handler}`;
const ABORT = "mov r2, #0x48000000; victim: ldr r3, [r2]";
const EXIT = "mov r0, #0x18; ldr r1, =0x20026; svc 0x123456";

describe("a chain of faults", () => {
  it.each([
    ["an abort with no vector table", "vector-unwritten", ABORT],
    ["a supervisor call with no vector table", "vector-unwritten", "nop; victim: svc #0"],
    [
      "a vector table that is all zeros",
      "vector-unwritten",
      "adr r0, 1f; mcr p15, 0, r0, c12, c0, 0; victim: udf #0; .balign 32; 1: .space 128",
    ],
    ["vectors outside memory", "vector-unfetchable", `mov r0, #0x50000000; mcr p15, 0, r0, c12, c0, 0; ${ABORT}`],
    [
      "a supervisor call to such vectors",
      "vector-unfetchable",
      "mov r0, #0x50000000; mcr p15, 0, r0, c12, c0, 0; victim: svc #0",
    ],
    ["a handler that retries and cures nothing", "no-progress", withHandler(ABORT, "subs pc, lr, #8")],
    ["a handler with no stack", "no-progress", withHandler(ABORT, "push {r0}")],
    [
      "two handlers that each raise the other",
      "no-progress",
      withHandler(ABORT, "mrs r0, cpsr; tst r0, #4; ldreq r0, [r2]; udf #0"),
    ],
  ])("ends at %s, and blames the first instruction", async (_, rule, source) => {
    const { machine, result } = await run(source);
    expect(result.reason).toBe("fault");
    expect(machine.findings).toMatchObject([{ kind: "fault", rule, severity: "error", access: { symbol: "victim" } }]);
    expect(machine.status).toBe(1);
  });

  it("does not blame a fault that was handled before", async () => {
    const main = `udf #0; mov r0, #0x50000000; mcr p15, 0, r0, c12, c0, 0; ${ABORT}`;
    for (const handler of ["movs pc, lr", "mov r0, lr; cps #0x13; bx r0"]) {
      const { machine } = await run(withHandler(main, handler));
      expect(machine.findings).toMatchObject([{ access: { symbol: "victim" } }]);
    }
  });

  it("tells each step with its status in words, the first one first", async () => {
    const { machine } = await run(withHandler(ABORT, "push {r0}"));
    expect(machine.reportText()).toMatch(
      /first +victim.*\n.*external abort\) on the read of VA 0x48000000, in svc mode; DFSR 0x8\n.*no memory or device is at PA 0x48000000\n +then +handler.*\n.*write of VA 0xfffffffc, in abt mode; DFSR 0x808/,
    );
  });

  const COUNT_IN_MEMORY =
    "ldr r0, =0x41000000; ldr r1, [r0]; add r1, #1; str r1, [r0]; ldr r0, =3000; cmp r1, r0; mov r1, #0";
  it.each([
    ["skips the instruction", `1: ${ABORT}; ${COUNT_IN_MEMORY}; bne 1b`, "subs pc, lr, #4"],
    ["jumps back into the program", `1: ${ABORT}; back: ${COUNT_IN_MEMORY}; bne 1b`, "cps #0x13; b back"],
    ["counts its retries", ABORT, "add r5, #1; cmp r5, #0x1000; moveq r2, #0x40000000; subs pc, lr, #8"],
  ])("lets thousands of equal faults pass if the handler %s", async (_, main, handler) => {
    const { machine, result } = await run(withHandler(`${main}; ${EXIT}`, handler));
    expect([result, machine.findings]).toEqual([{ reason: "exit", code: 0 }, []]);
    expect(machine.report().faults).toMatchObject([{ name: "data-abort", va: "0x48000000" }]);
    expect(machine.report().faults[0].count).toBeGreaterThanOrEqual(3000);
  });
});

describe("waiting", () => {
  const TIMER = `ldr r0, =0x08000000; mov r1, #1; str r1, [r0]; mov r2, #1 << 27; str r2, [r0, #0x100]
    add r0, #0x10000; str r1, [r0]; mov r2, #0xf0; str r2, [r0, #4]
    ldr r2, =625000000; mcr p15, 0, r2, c14, c3, 0; mcr p15, 0, r1, c14, c3, 1`;

  it.each([
    "b .",
    "wfi",
    "cpsie if; b .",
    "cmp r0, r0; beq .",
    "1: wfe; b 1b",
    "blx 1f; .thumb; 1: wfe.w; b 1b",
    "blx 1f; .thumb; 1: cmp r0, r0; it eq; beq .",
    `${TIMER}; b .`,
    `${TIMER}; wfi; 1: wfi; b 1b`,
  ])("halts at %s", async (source) => {
    expect((await run(source)).result).toEqual({ reason: "halt" });
  });

  it.each(["wfi", "b .", "1: wfe; b 1b"])("skips ten seconds of %s to a timer's interrupt", async (wait) => {
    const { machine, result } = await run(withHandler(`${TIMER}; cpsie i; ${wait}`, EXIT));
    expect(result).toEqual({ reason: "exit", code: 0 });
    expect(machine.time).toBeCloseTo(10, 5);
    expect(machine.instructions).toBeLessThan(30);
  });

  it("goes on past a lone WFE", async () => {
    expect((await run(`wfe; ${EXIT}`)).result).toEqual({ reason: "exit", code: 0 });
  });

  it("names the fault in whose handler it halts", async () => {
    const { result } = await run(withHandler(ABORT, "b ."));
    expect(result).toEqual({ reason: "halt", message: expect.stringMatching(/data abort .* VA 0x48000000/) });
  });
});

it.each([
  ["ldr r0, =0x09020000; ldr r0, [r0]", /PA 0x09020000.*fw_cfg/],
  ["ldr r0, =0x01000033; msr spsr_fsxc, r0; movs pc, lr", /ThumbEE/],
  ["mov r0, #0x8000; mcr p14, 0, r0, c0, c2, 2; mov r0, #1; mcr p14, 0, r0, c0, c1, 5", /breakpoints.*DBGBCR1/],
  ["mvn r0, #0; mcr p15, 0, r0, c9, c13, 1; mcr p15, 0, r0, c9, c12, 1; mcr p15, 0, r0, c9, c12, 0", /some modes only/],
  ["mov r0, #0x100; svc 0x123456", /semihosting operation 0x100/],
])("stops as unsupported at %s", async (source, message) => {
  expect((await run(source)).result).toEqual({ reason: "unsupported", message: expect.stringMatching(message) });
});

it.each([
  ["ldr r0, =0x84000008; hvc #0", { reason: "exit", code: 0 }],
  ["ldr r0, =0x84000009; hvc #0", { reason: "exit", code: 0, message: "the guest asked for a reset" }],
  ["ldr r0, =0x84000002; hvc #0", { reason: "halt" }],
  ["mov r0, #0x18; ldr r1, =0x20023; svc 0x123456", { reason: "exit", code: 1 }],
  ["mov r0, #0x20; adr r1, 1f; svc 0x123456; 1: .word 0x20026, 42", { reason: "exit", code: 42 }],
])("ends at %s", async (source, stop) => {
  expect((await run(source)).result).toMatchObject(stop);
});
