import { expect, test } from "vitest";
import { createMachine } from "../../../src/index.js";
import { FLOAT_GUESTS, STRICT_FLOAT_GUESTS } from "./float-guests.js";
import { run, withHarness } from "./guest.js";

const ENABLE_SSE = "movq %cr4, %rax; orq $0x200, %rax; movq %rax, %cr4";

test.each([...FLOAT_GUESTS, ...STRICT_FLOAT_GUESTS])("%s", async (_, body) => {
  const image = await withHarness(body);
  for (const hotRuns of [undefined, 0]) {
    const machine = await run(image, { hotRuns });
    expect([machine.stop, machine.findings]).toEqual([{ reason: "exit", code: 0 }, []]);
  }
});

test("one vector store to two page-table entries needs both invalidations", async () => {
  const machine = await run(
    await withHarness(`${ENABLE_SSE}
        movq $frame1 + PTE_RW, pt; movq $frame2 + PTE_RW, pt + 8; check V1, VA; check V2, VA + 0x1000
        pshufd $0x4e, pt, %xmm0; movaps %xmm0, pt; invlpg VA
        check V2, VA; check V1, VA + 0x1000; jmp pass`),
  );
  expect(machine.findings).toMatchObject([{ kind: "tlb-stale", access: { va: "0x40001000" } }]);
});

test("a snapshot holds the registers of both units", async () => {
  const image = await withHarness(`${ENABLE_SSE}; fninit; fildl frame1; movd frame2, %xmm9
        fistpl spare; check V1, spare; movd %xmm9, %eax; check V2; fldz; pxor %xmm9, %xmm9; jmp pass`);
  const machine = await createMachine({ image });
  machine.step((await run(image)).instructions - 11);
  const snapshot = machine.snapshot();
  for (let round = 0; round < 2; round++) {
    machine.restore(snapshot);
    expect(machine.run({ maxInstructions: 1e4 })).toEqual({ reason: "exit", code: 0 });
  }
});

test.each([
  ["pshufb %xmm0, %xmm1", "SSSE3"],
  ["pmulld %xmm0, %xmm1", "SSE4"],
  [".byte 0xc5, 0xfc, 0x57, 0xc0", "vxorps"],
])("%s stops the run by name", async (instruction, name) => {
  const { stop } = await run(`${ENABLE_SSE}; ${instruction}`);
  expect(stop).toMatchObject({ reason: "unsupported", message: expect.stringContaining(name) });
});

test("an x87 exception that can never be delivered says so", async () => {
  const { stop } = await run("movq %cr0, %rax; andb $~0x20, %al; movq %rax, %cr0; pushq $0; fldcw (%rsp); fchs; fwait");
  expect(stop).toMatchObject({ reason: "halt", message: expect.stringMatching(/invalid operation.*CR0.NE/) });
});
