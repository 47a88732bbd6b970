import { describe, expect, it } from "vitest";
import { machineFor } from "./guest.js";

describe("the UART", () => {
  /** Sleeps until each byte's interrupt, with IRQs masked, and sends the byte back. */
  const ECHO = `ldr r0, =0x08000000; mov r1, #1; str r1, [r0]; mov r2, #2; str r2, [r0, #0x104]
    add r0, #0x10000; str r1, [r0]; mov r2, #0xf0; str r2, [r0, #4]
    ldr r0, =0x09000000; mov r1, #0x10; str r1, [r0, #0x38]
    1: wfi; ldr r1, [r0]; str r1, [r0]; b 1b`;

  it("is idle until input wakes it, and a snapshot keeps what is unread", async () => {
    const machine = await machineFor(ECHO);
    expect(machine.run()).toEqual({ reason: "idle" });
    machine.send("one\ntwo");
    machine.run({ maxInstructions: 9 });
    const snapshot = machine.snapshot();
    for (let round = 0; round < 2; round++) {
      machine.restore(snapshot);
      expect([machine.run(), machine.output]).toEqual([{ reason: "idle" }, "one\ntwo"]);
    }
  });

  it("keeps piped input from a driver that drains the receiver as it starts", async () => {
    const machine = await machineFor(`ldr r0, =0x09000000
      1: ldr r1, [r0, #0x18]; tst r1, #0x10; ldreq r1, [r0]; beq 1b
      2: ldr r1, [r0, #0x18]; tst r1, #0x10; bne 2b; ldr r5, [r0]; b .`);
    machine.send("x");
    expect([machine.run({ maxInstructions: 1e4 }), machine.register("r5")]).toEqual([{ reason: "halt" }, 0x78n]);
  });

  it("draws a device finding for a store to its flags", async () => {
    const machine = await machineFor("ldr r0, =0x09000000; victim: str r1, [r0, #0x18]; b .");
    machine.run();
    expect(machine.findings).toMatchObject([{ kind: "device", rule: "read-only", access: { symbol: "victim" } }]);
  });
});

describe("semihosting", () => {
  const call = (operation: number, block: string) =>
    `mov r0, #${operation}; adr r1, 8f; svc 0x123456; b 9f; 8: ${block}; .balign 4; 9:`;

  it("writes characters, strings and blocks", async () => {
    const machine = await machineFor(
      `${call(3, '.ascii "a"')} ${call(4, '.asciz "bc"')} ${call(5, '.word 2, 1f, 2; 1: .ascii "def"')} b .`,
    );
    machine.run();
    expect([machine.output, machine.register("r0")]).toEqual(["abcde", 0n]);
  });

  it("waits for input, reads a line at a time, and then the end of the file", async () => {
    const machine = await machineFor(
      `1: ${call(6, ".word 1, 0x41000000, 16")} add r5, r0, r5, lsl #8; cmp r0, #16; bne 1b; b .`,
    );
    expect(machine.run()).toEqual({ reason: "idle" });
    machine.send("ab\nc");
    expect(machine.run()).toEqual({ reason: "idle" });
    machine.closeInput();
    expect([machine.run(), machine.register("r5")]).toEqual([{ reason: "halt" }, 0x0d0f10n]);
  });

  it("gives the command line and the free memory", async () => {
    const machine = await machineFor(`${call(0x15, ".word 0x41000000, 256")} ${call(0x16, ".word 0x42000000")} b .`, {
      append: "-v",
    });
    machine.run();
    expect(Buffer.from(machine.physical.read(0x41000000, 256)).toString()).toMatch(/^[^\0]+ -v\0/);
    const [heap, , stack] = new Uint32Array(machine.physical.read(0x42000000, 16).buffer);
    expect([heap >>> 12, stack]).toEqual([0x40010, 0x48000000]);
  });

  it.each([
    ["opening a file", 1, '.word 1f, 0, 12; 1: .asciz "package.json"'],
    ["creating a file", 1, '.word 1f, 4, 3; 1: .asciz "out"'],
    ["removing a file", 0x0e, '.word 1f, 3; 1: .asciz "out"'],
    ["running a command", 0x12, '.word 1f, 4; 1: .asciz "true"'],
    ["a buffer outside memory", 5, ".word 2, 0x50000000, 0xffffffff"],
  ])("fails at %s", async (_, operation, block) => {
    const machine = await machineFor(`${call(operation, block)} b .`);
    expect([machine.run(), machine.register("r0"), machine.output]).toEqual([{ reason: "halt" }, 0xffffffffn, ""]);
  });
});
