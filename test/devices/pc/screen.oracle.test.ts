import { expect, test } from "vitest";
import { assemble, createMachine } from "../../../src/index.js";
import type { X86Machine } from "../../../src/machines/x86/board.js";
import { MACROS } from "./guests.js";
import { runOnQemuPc } from "./qemu.js";

/** `noise` fills so many bytes of a segment. `churn` sets the graphics controller at random before each byte. */
const START = `${MACROS}
        .code16
        .macro mode number
        movw $\\number, %ax; int $0x10
        .endm
        .macro fill routine, segment, count
        pushw $\\segment; popw %es; movw $\\count, %cx; xorw %di, %di; call \\routine
        .endm
_start: movl $1, %ebp; jmp main
random: imull $1103515245, %ebp; addl $12345, %ebp; movl %ebp, %eax; shrl $16, %eax; ret
noise:  call random; stosb; loop noise; ret
churn:  movw $0x3ce, %dx
        .irp index, 0, 1, 2, 3, 4, 7, 8
        call random; movb $\\index, %al; outw %ax, %dx
        .endr
        call random; andb $0x0b, %ah; movb $5, %al; outw %ax, %dx
        movw $0x3c4, %dx; call random; movb $2, %al; outw %ax, %dx
        call random; xorb %es:7(%di), %al; stosb; loop churn; ret
main:`;

const dispi = (bits: number): string => `
        mode 0x13; dispi 1, 320; dispi 2, 100; dispi 3, ${bits}; dispi 4, 1; dispi 6, 336; dispi 9, 3
        fill noise, 0xa000, 0; dispi 5, 1; fill noise, 0xa000, 0`;

const SCREENS = {
  "mode 13h, with the BIOS's palette": "mode 0x13; fill noise, 0xa000, 0",
  "unchained mode 13h": "mode 0x13; put16 0x3c4, 0x0604; put16 0x3d4, 0x0014, 0xe317; fill churn, 0xa000, 16000",
  "mode 12h, in every read and write mode": "mode 0x12; fill noise, 0xa000, 0; fill churn, 0xa000, 38400",
  "mode 10h, split and scrolled": "mode 0x10; fill churn, 0xa000, 40000; put16 0x3d4, 0x010c, 0x200d, 0x2018, 0x0009",
  "text in the guest's own font": `
        mode 3; put16 0x3d4, 0x200a; movw $0x3da, %dx; inb %dx, %al; put 0x3c0, 0x30, 0; fill noise, 0xb800, 4000
        put16 0x3c4, 0x0402, 0x0604; put16 0x3ce, 0x0005, 0x0406; fill noise, 0xa000, 8192
        put16 0x3c4, 0x0302, 0x0204; put16 0x3ce, 0x1005, 0x0e06`,
  ...Object.fromEntries([8, 15, 16, 24, 32].map((bits) => [`DISPI with ${bits} bits`, dispi(bits)])),
};

test.each(Object.entries(SCREENS))("the screen is QEMU's: %s", async (name, body) => {
  const { segments } = await assemble(`${START}${body}; put 0xe9, 0; cli; hlt; .org 510; .word 0xaa55`, {
    machine: "x86",
  });
  const disk = new Uint8Array(2 ** 20);
  disk.set(segments.at(-1)!.bytes.subarray(-512));
  const machine = await createMachine({ disks: [disk] });
  expect(machine.run({ maxInstructions: 1e8 }).reason).toBe("halt");
  const ours = (machine.board as X86Machine).picture();
  const theirs = (await runOnQemuPc({ disk }, "screendump screen\nquit\n")).screen!;
  expect([ours.width, ours.height]).toEqual([theirs.width, theirs.height]);
  // Where a colour has fewer than eight bits, the two fill in the rest differently.
  const filled = /24|32/.test(name) ? 0 : /15|16/.test(name) ? 3 : 2;
  expect(ours.pixels.findIndex((value, at) => value >> filled !== theirs.pixels[at] >> filled)).toBe(-1);
  expect(new Set(ours.pixels).size).toBeGreaterThan(3);
});
