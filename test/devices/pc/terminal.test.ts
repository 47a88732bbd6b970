import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { takeScreenshot } from "../../../src/cli/screenshot.js";
import { advanceTranscript, endTranscript, Transcript } from "../../../src/devices/pc/video/transcript.js";
import { run, withHarness } from "../../machines/x86/guest.js";
import { MACROS } from "./guests.js";

/** `print` shows %al as most small kernels do: it scrolls by copying, once the cursor has left the last row. */
const PRINT = `
        .data
cursor: .long 0
        .text
print:  movl cursor, %edi; cmpb $'\\n', %al; je 1f
        movb $7, %ah; movw %ax, 0xb8000(%rdi); addl $2, cursor; ret
1:      movl %edi, %eax; xorl %edx, %edx; movl $160, %ecx; divl %ecx; incl %eax; imull $160, %eax; movl %eax, cursor
        cmpl $4000, %eax; jb 2f
        movl $0xb8000, %edi; leal 160(%rdi), %esi; movl $1920, %ecx; rep movsw
        movl $0x0720, %eax; movl $80, %ecx; rep stosw; movl $3840, cursor
2:      ret`;

function printing(text: string, before = "", after = "jmp pass"): string {
  return `${MACROS}; ${before}; movl $text, %ebx
3:      movb (%rbx), %al; incl %ebx; call print; cmpb $0, (%rbx); jne 3b; ${after}
text:   .asciz ${JSON.stringify(text)}
${PRINT}`;
}

/** Shows each scan code of a key that goes down as a letter, until Enter. */
const SHOW_KEY =
  "inb $0x60, %al; cmpb $0x1c, %al; je pass; testb %al, %al; js 4f; addb $'a' - 0x10, %al; call print; 4:";
const WAIT_FOR_KEYS = `set_gate 9, key; put 0x21, 0xfd; sti; jmp .; key: ${SHOW_KEY} put 0x20, 0x20; iretq`;
const POLL_FOR_KEYS = `5: await 0x64, 1, 1; ${SHOW_KEY} jmp 5b`;

test.each([
  ["that scroll away", Array.from({ length: 70 }, (_, line) => `line ${line}\n`).join("")],
  ["that are all the same", "tick\n".repeat(40)],
  ["with gaps", "one\n\ntwo\n".repeat(12)],
])("lines %s are heard once each", async (_, text) => {
  expect((await run(await withHarness(printing(text)))).output).toBe(text);
});

test("what is cleared off the screen has been heard", async () => {
  const clear = "movl $0xb8000, %edi; movl $0x0720, %eax; movl $2000, %ecx; rep stosw; movw $0x0721, 0xb8000; jmp pass";
  expect((await run(await withHarness(printing("first\nsecond", "", clear)))).output).toBe("first\nsecond\n!\n");
});

test("a guest with a serial port is not heard twice, and the report points to what was missed", async () => {
  const machine = await run(await withHarness(printing("on the screen\n", "", "put 0x3f8, 'x'; jmp pass")));
  expect(machine.output).toBe("x");
  expect(machine.reportText()).toContain("--screen");
});

test.each([
  ["waits for its interrupt", "", WAIT_FOR_KEYS, ">abc\n"],
  ["polls", "", POLL_FOR_KEYS, ">abc\n"],
  ["logs to a serial port", "put 0x3f8, '!'", WAIT_FOR_KEYS, "!>abc\n"],
  ["first empties the buffer", "inb $0x64, %al; inb $0x60, %al", POLL_FOR_KEYS, ">abc\n"],
])("a guest that %s is typed at, and seen", async (_, before, loop, output) => {
  const machine = await run(await withHarness(printing(">", before, loop)), {}, "qwe\r\n");
  expect([machine.stop?.reason, machine.output]).toEqual(["exit", output]);
});

test("input that a serial port takes never reaches the keyboard", async () => {
  const source = `${MACROS}; set_gate 9, fail; set_gate 8, tick; put 0x21, 0xfc; put 0x3fb, 3
        .rept 2; await 0x3fd, 1, 1; movw $0x3f8, %dx; inb %dx, %al; .endr
        xorl %ebx, %ebx; sti; jmp .
tick:   incl %ebx; cmpl $400, %ebx; je pass; put 0x20, 0x20; iretq`;
  const machine = await run(await withHarness(source), {}, "four");
  expect([machine.stop, machine.unreadInput]).toEqual([{ reason: "exit", code: 0 }, 2]);
});

test("a guest that waits for a key is idle, and halts once no more can come", async () => {
  const machine = await run(await withHarness(printing(">", "", WAIT_FOR_KEYS)));
  expect([machine.run().reason, machine.output]).toEqual(["idle", ">"]);
  machine.closeInput();
  expect(machine.run().reason).toBe("halt");
});

test.each([
  [
    "a clock is not printed at every tick",
    [..."0123456789"].map((digit) => [`t=${digit}`]),
    "t=0\nt=1\nt=2\nt=3\nt=9\n",
  ],
  ["a backspace rubs out", [["$ ab"], ["$ a"], ["$ ac"]], "$ ab\b \bc\n"],
  [
    "a screen that is drawn again is not repeated",
    [
      ["a", "b"],
      ["", ""],
      ["a", "b", "c"],
    ],
    "a\nb\nc\n",
  ],
])("%s", (_, screens, expected) => {
  const transcript = new Transcript();
  const text = screens.map((rows, index) => advanceTranscript(transcript, rows, index === screens.length - 1));
  expect(text.join("") + endTranscript(transcript)).toBe(expected);
});

test("a screenshot is a PNG file of the framebuffer, and the report says that there is one to take", async () => {
  const machine = await run(
    await withHarness(`${MACROS}; dispi 1, 64; dispi 2, 48; dispi 3, 32; dispi 4, 0x41
        movl $0xfd00001b, pt; movl $0x123456, VA + 4 * 65; jmp pass`),
  );
  const { width, height, data } = PNG.sync.read(Buffer.from(takeScreenshot(machine)));
  expect([width, height, ...data.subarray(4 * 64, 4 * 66)]).toEqual([64, 48, 0, 0, 0, 255, 0x12, 0x34, 0x56, 255]);
  expect(machine.reportText()).toContain("64 by 48; --screenshot");
});

test.each([
  ["floppy controller", "put 0x3f5, 0x46, 0, 0, 0, 1, 2, 18, 27, 255"],
  ["Sound Blaster", "await 0x22a, 0xaa, 0xff"],
  ["network card", "movl $0xfebc001b, pt; movl VA + 8, %eax"],
  ["q35", "movl $0xb000001b, pt; movl VA, %eax"],
  ["suspend to RAM", "put16 0x604, 0x2400"],
])("a guest that needs what is not there is stopped by name: %s", async (name, body) => {
  const machine = await run(await withHarness(`${MACROS}; ${body}; jmp pass`));
  expect([machine.status, machine.stop?.message]).toEqual([5, expect.stringContaining(name)]);
});

test("looking for what is not there draws nothing", async () => {
  const probes = "put 0x226, 1, 0; is 0x22a, 0xff; is 0x300, 0xff; is 0x2fd, 0xff; config 3, 0, 0; is 0xcfc, 0xff";
  expect((await run(await withHarness(`${MACROS}; ${probes}; jmp pass`))).status).toBe(0);
});

test("a driver that waits for a disk that is not there soon reaches its time-out", async () => {
  const source = `${MACROS}; set_gate 8, tick; put 0x21, 0xfe; xorl %ebx, %ebx; xorl %ecx, %ecx; sti; movw $0x1f7, %dx
1:      incl %ecx; movl %ecx, spare; inb %dx, %al; cmpl $18, %ebx; jb 1b; jmp pass
tick:   incl %ebx; movb $0x20, %al; outb %al, $0x20; iretq`;
  expect((await run(await withHarness(source))).stop).toEqual({ reason: "exit", code: 0 });
});

test.each([
  ["only the screen", "put 0x3f8, '!'", 0, 0.5],
  ["the serial port too", "put 0x3f8, '>'", 2, 2.5],
])("how long the first key waits, with the prompt on %s", async (_, before, least, most) => {
  const { time } = await run(await withHarness(printing(">", before, WAIT_FOR_KEYS)), {}, "\n");
  expect(time).toBeGreaterThan(least);
  expect(time).toBeLessThan(most);
});
