import { expect, test } from "vitest";
import { createMachine } from "../../../src/index.js";
import { DEVICE_GUESTS } from "./device-guests.js";
import { run, withHarness } from "./guest.js";

test.each(DEVICE_GUESTS)("%s, and again from a snapshot", async (_, body) => {
  const image = await withHarness(body);
  const machine = await run(image);
  expect([machine.stop, machine.findings]).toEqual([{ reason: "exit", code: 0 }, []]);

  const again = await createMachine({ image, hotRuns: 0 });
  again.step(machine.instructions - 12);
  const snapshot = again.snapshot();
  for (let round = 0; round < 2; round++) {
    again.restore(snapshot);
    again.run({ maxInstructions: 1e7 });
    expect([again.report(), again.time]).toEqual([machine.report(), machine.time]);
  }
});

test("input that was waiting survives a driver's set-up, and arrives by interrupts", async () => {
  const source = `
        set_gate 12, received
        movb $0xef, %al; outb %al, $0x21
        movw $0x3fb, %dx; movb $3, %al; outb %al, %dx
        movw $0x3f9, %dx; movb $1, %al; outb %al, %dx
        decw %dx; inb %dx, %al
        sti; jmp .
received: inb %dx, %al; outb %al, %dx; cmpb $'.', %al; je pass
        movb $0x20, %al; outb %al, $0x20; iretq`;
  expect((await run(await withHarness(source), {}, "echo.")).output).toBe("echo.");
});

test("the screen is shown on request, and its control characters stay glyphs", async () => {
  const source = "movl $0x07690748, 0xb8000; movw $0x071b, 0xb8000 + 2 * 160 + 2; hlt";
  expect((await run(source, { screen: true })).report().screen).toEqual(["Hi", "", " ←"]);
  expect((await run(source)).output).toBe("Hi\n\n ←\n");
});

test.each([
  ["hlt", { reason: "halt" }],
  ["sti; jmp .", { reason: "halt" }],
  ["mov $0x1234, %eax; out %eax, $0xf4", { reason: "exit", code: 0x1234 }],
  ["mov $0x604, %dx; mov $0x2000, %ax; out %ax, %dx", { reason: "exit", code: 0 }],
  ["mov $0xfe, %al; out %al, $0x64", { message: "the guest reset the machine" }],
  ["mov $0xcf8, %dx; mov $0x80000400, %eax; out %eax, %dx; hlt", { reason: "halt" }],
  ["pshufb %mm0, %mm1", { reason: "unsupported", message: expect.stringContaining("pshufb") }],
  ["mov $0x3ce, %dx; mov $0x2005, %ax; out %ax, %dx", { reason: "unsupported" }],
])("%s ends the run", async (source, stop) => {
  expect((await run(source)).stop).toMatchObject(stop);
});
