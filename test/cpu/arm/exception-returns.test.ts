import { expect, test } from "vitest";
import { assemble, createMachine } from "../../../src/index.js";

// QEMU takes these for plain branches, so the comparison leaves them out. The ARMv7-A manual has them in B9.3.20.
test.each([
  "adds pc, lr, #0",
  "ands pc, lr, lr",
  "orrs pc, lr, #0",
  "eors pc, lr, #0",
  "bics pc, lr, #0",
  "rsbs pc, r0, lr",
  "adcs pc, lr, #0",
  "sbcs pc, lr, r1",
  "rscs pc, r1, lr",
  "mvns pc, r2",
])("%s returns from an exception", async (instruction) => {
  const source = `_start: adr lr, target; mov r0, #0; mvn r1, #0; mvn r2, lr; ldr r3, =0x900001df; msr spsr_cxsf, r3
    ${instruction}; udf; target: wfi`;
  const machine = await createMachine({ image: await assemble(source, { machine: "arm" }) });
  expect(machine.run({ until: "target" }).reason).toBe("breakpoint");
  expect(machine.register("cpsr")).toBe(0x900001dfn);
});
