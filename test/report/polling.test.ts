import { expect, test } from "vitest";
import { assemble, createMachine } from "../../src/index.js";

const ARM_DATA = "b .; .data; ready: .word 0; .text";

test.each([
  [
    "arm",
    "mov r1, #0x09000000; 1: add r4, r4, #1; ldr r0, [r1, #0x18]; tst r0, #0x10; bne 1b",
    [/^offset 0x18 of the PL011, .* stays 0x90$/],
  ],
  ["arm", `1: add r4, r4, #1; ldr r1, =ready; str r4, [r1]; ldr r0, [r1]; b 1b; ${ARM_DATA}`, []],
  ["arm", `ldr r1, =ready; 1: ldr r0, [r1], #4; b 1b; ${ARM_DATA}`, []],
  ["x86", "mov $0x3fd, %edx; 1: inc %ecx; in %dx, %al; test $1, %al; jz 1b", [/^I\/O port 0x3fd.* stays 0x60$/]],
])("a limit on %s in `%s` says what is polled", async (machine, body, expected) => {
  const emulator = await createMachine({ image: await assemble(`_start: ${body}`, { machine }) });
  emulator.run({ maxInstructions: 1001 });
  emulator.end();
  expect(emulator.report().polling ?? []).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect([emulator.instructions, emulator.stop?.reason]).toEqual([1001, "limit"]);
});

test("a variable that a loop waits for is named", async () => {
  const source = `_start: ldr r1, =ready; 1: ldr r0, [r1]; cmp r0, #0; beq 1b; ${ARM_DATA}`;
  const emulator = await createMachine({ image: await assemble(source, { machine: "arm" }) });
  emulator.run({ maxInstructions: 10 });
  emulator.end();
  expect(emulator.reportText()).toMatch(/polls +ready, at VA 0x\w+, which stays 0x0/);
});
