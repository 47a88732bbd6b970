/** A boot disk that calls the BIOS and reports the answers, for both Lookaside and SeaBIOS. */
import { assemble } from "../../../src/index.js";

/** A title, the code, and what to show: registers, `cf`, `zf`, and memory as `ADDRESS+LENGTH`. */
type Call = readonly [title: string, code: string, shown: string];

const BUFFER = 0x5000;
const READ_BANK = "mov $0x1ce, %dx; mov $5, %ax; out %ax, %dx; inc %dx; in %dx, %ax";
const SAVED = 0x6000;

/** `ax=0x0e41 bx=7` and the vector. */
function int(vector: number, registers = ""): string {
  const moves = registers
    .split(" ")
    .filter(Boolean)
    .map((each) => each.replace(/(\w+)=(.*)/, "mov $$$2, %$1"));
  return [...moves, `int $${vector}`].join("; ");
}

const video = (...calls: string[]): string => calls.map((registers) => int(0x10, registers)).join("; ");
const packet = (count: number, sector: number): string =>
  `movl $${(count << 16) + 16}, 0x5800; movl $${BUFFER}, 0x5804; movl $${sector}, 0x5808; movl $0, 0x580c`;
const e820 = (index: number): string => int(0x15, `eax=0xe820 ebx=${index} ecx=24 edx=0x534d4150 di=${BUFFER}`);
const modeInformation = (mode: number): Call => [
  `VBE describes mode ${mode.toString(16)}`,
  video(`ax=0x4f01 cx=${mode} di=${BUFFER}`),
  "ax 0x5000+12 0x5010+28 0x5032+12",
];
const WRAPS = "movb $1, 0x500; mov $0xffff, %ax; mov %ax, %gs; movb $2, %gs:0x510; mov 0x500, %bl";

// prettier-ignore
export const CALLS: readonly Call[] = [
  ["the boot sector's registers", "mov entry, %ax; mov entry + 2, %dl", "ax dl"],
  ["the data area", "", "0x400+2 0x40e+2 0x413+2 0x449+7 0x460+5 0x475+1 0x480+7"],
  ["conventional memory", int(0x12), "ax"],
  ["E820's first range", e820(0), "eax ebx ecx cf 0x5000+20"],
  ["E820's second range", e820(1), "eax ebx ecx cf 0x5000+20"],
  ["E820's third range", e820(2), "eax ebx ecx cf 0x5000+20"],
  ["E820 without its signature", int(0x15, "eax=0xe820 ebx=0 ecx=24 edx=0"), "ah cf"],
  ["E801", int(0x15, "ax=0xe801"), "ax cx cf"],
  ["88h", int(0x15, "ah=0x88"), "ax cf"],
  ["a function that no BIOS has", int(0x15, "ax=0xec00"), "ah cf"],
  ["A20 starts open", `${int(0x15, "ax=0x2402")}; mov %ax, %dx; ${WRAPS}`, "dx bl"],
  ["A20 shuts", `${int(0x15, "ax=0x2400")}; ${int(0x15, "ax=0x2402")}; mov %ax, %dx; ${WRAPS}`, "dx bl"],
  ["A20 opens", `${int(0x15, "ax=0x2401")}; ${WRAPS}`, "bl"],
  ["the ways to work A20", int(0x15, "ax=0x2403"), "ah bx cf"],
  ["a block goes above 1M and back", `movl $0x12345678, 0x5100; movl $0x5100ffff, 0x5010; movl $0x9300, 0x5014
    movl $0xffff, 0x5018; movl $0x9330, 0x501c; ${int(0x15, "ah=0x87 cx=2 si=0x5000")}
    movl $0xffff, 0x5010; movl $0x9330, 0x5014; movl $0x5104ffff, 0x5018; movl $0x9300, 0x501c
    ${int(0x15, "ah=0x87 cx=2 si=0x5000")}`, "ah cf 0x5104+4"],
  ["a wait of 200 ms loses no tick", `${int(0x1a, "ah=1 cx=0 dx=0")}; ${int(0x15, "ah=0x86 cx=3 dx=0x0d40")}
    cmpw $2, 0x46c; setae %al`, "al"],
  ["the tick count is set and read", `cli; ${int(0x1a, "ah=1 cx=2 dx=3")}; ${int(0x1a, "ah=0")}`, "al cx dx"],
  ["the tick reaches INT 1Ch", `pushl 0x70; movl $tick, 0x70; sti; 1: hlt; cmpb $0, ticked; je 1b; popl 0x70
    mov ticked, %al`, "al"],
  ["APM is there", int(0x15, "ax=0x5300 bx=0"), "ax bx cf"],
  ["the PCI BIOS is there", int(0x1a, "ax=0xb101"), "ax bx cl edx cf"],
  ["PCI finds the VGA", int(0x1a, "ax=0xb102 cx=0x1111 dx=0x1234 si=0"), "ah bx cf"],
  ["PCI finds no second VGA", int(0x1a, "ax=0xb102 cx=0x1111 dx=0x1234 si=1"), "ah cf"],
  ["PCI finds a class", int(0x1a, "ax=0xb103 ecx=0x010180 si=0"), "ah bx cf"],
  ["PCI reads a word", int(0x1a, "ax=0xb109 bx=0 di=2"), "ah cx cf"],

  ["no key is waiting", int(0x16, "ah=1"), "zf"],
  ["a key is stored and seen", `${int(0x16, "ah=5 cx=0x1e61")}; ${int(0x16, "ah=1")}`, "ax zf"],
  ["and read", int(0x16, "ah=0x10"), "ax 0x41a+4"],
  ...[[0x1e], [0x2a, 0x1e, 0xaa], [0x1d, 0x2e, 0x9d], [0x38, 0x2d, 0xb8], [0x3b], [0x1c], [0xe0, 0x48], [0x2a, 3, 0xaa]].map(
    (codes): Call => [
      `scan codes ${codes.map((code) => code.toString(16)).join(" ")}`,
      `${codes.map((code) => `mov $${code}, %bl; call scan`).join("; ")}; ${int(0x16, "ah=0x10")}`,
      "ax",
    ],
  ),

  ["the disk's geometry", int(0x13, "ah=8 dl=0x80"), "ax cx dx cf"],
  ["the disk's type", int(0x13, "ah=0x15 dl=0x80"), "ah cx dx cf"],
  ["a read by track", int(0x13, `ax=0x0202 cx=0x0103 dx=0x0280 bx=${BUFFER}`), "ax cf 0x5000+4 0x5200+4"],
  ["there is no sector 0", int(0x13, `ax=0x0201 cx=0 dx=0x80 bx=${BUFFER}`), "ah cf"],
  ["the last status", int(0x13, "ah=1 dl=0x80"), "ah cf"],
  ["there is no second disk", int(0x13, `ax=0x0201 cx=1 dx=0x81 bx=${BUFFER}`), "ah cf"],
  ["the extensions are there", int(0x13, "ah=0x41 bx=0x55aa dl=0x80"), "ah bx cx cf"],
  ["a read by packet", `${packet(2, 3000)}; ${int(0x13, "ah=0x42 dl=0x80 si=0x5800")}`, "ah cf 0x5802+2 0x5000+4 0x5200+4"],
  ["a read past the end", `${packet(1, 1e6)}; ${int(0x13, "ah=0x42 dl=0x80 si=0x5800")}`, "ah cf"],
  ["a write is read back", `movl $0x600df00d, ${BUFFER}; ${packet(1, 200)}; ${int(0x13, "ax=0x4300 dl=0x80 si=0x5800")}
    movl $0, ${BUFFER}; ${int(0x13, "ah=0x42 dl=0x80 si=0x5800")}`, "ah cf 0x5000+4"],
  ["the disk's parameters", `movw $26, ${BUFFER}; ${int(0x13, `ah=0x48 dl=0x80 si=${BUFFER}`)}`, "ah cf 0x5000+26"],
  ["the floppy's geometry", `${int(0x13, "ah=8 dl=0")}`, "ax bl cx dx cf"],
  ["a read from the floppy", int(0x13, `ax=0x0201 cx=0x0205 dx=0x0100 bx=${BUFFER}`), "ax cf 0x5000+4"],
  ["a read over the floppy's heads", int(0x13, `ax=0x0202 cx=0x0212 dx=0 bx=${BUFFER}`), "ax cf 0x5200+4"],
  ["the floppy's DMA cannot cross 64K", int(0x13, "ax=0x0202 cx=1 dx=0 bx=0xfe00"), "ax cf"],
  ["the floppy has no extensions", int(0x13, "ah=0x41 bx=0x55aa dl=0"), "ah cf"],
  ["the CD's parameters", `movw $26, ${BUFFER}; ${int(0x13, `ah=0x48 dl=0xe0 si=${BUFFER}`)}`, "ah cf 0x5000+26"],
  ["a read from the CD", `${packet(1, 20)}; ${int(0x13, "ah=0x42 dl=0xe0 si=0x5800")}`, "ah cf 0x5000+4 0x5600+4"],

  ["mode 3", video("ax=3", "ah=0x0f"), "ax bh 0xb8000+4"],
  ["the teletype", video("ax=0x0e41", "ax=0x0e42", "ax=0x0e08", "ax=0x0e43", "ax=0x0e0a", "ah=3 bh=0"), "cx dx 0xb8000+6"],
  ["it wraps and scrolls", video("ah=2 bh=0 dx=0x184f", "ax=0x0e44", "ah=3"), "dx 0xb8000+2 0xb8efe+4"],
  ["characters with and without a colour", video("ah=2 dx=0", "ax=0x0945 bx=0x1e cx=3", "ax=0x0a46 cx=1", "ah=8"), "ax 0xb8000+8"],
  ["a window scrolls down", video("ax=0x0701 bh=0x20 cx=1 dx=0x0101"), "0xb8000+6 0xb80a0+6"],
  ["a string", video("ax=0x1301 bx=0x4f cx=3 dx=0x0203 bp=text", "ah=3"), "dx 0xb8146+6"],
  ["another page", video("ax=0x0501", "ax=0x0e47", "ah=0x0f"), "bh 0x44e+6 0xb9000+2"],
  ["the cursor's shape", `${video("ah=1 cx=0x0607")}; mov $0x3d4, %dx; mov $0xa, %al; out %al, %dx; in %dx, %ax`, "ah"],
  ["fifty rows", video("ax=3", "ax=0x1112 bl=0", "ax=0x1130 bh=0"), "cx dl 0x484+3"],
  ["the adapter", video("ah=0x12 bl=0x10"), "bx cx"],
  ["the display", video("ax=0x1a00"), "al bl"],
  ["a pixel in mode 13h", video("ax=0x13", "ax=0x0c2a bh=0 cx=5 dx=1", "ax=0x0d00"), "al 0xa0145+1 0x449+3"],
  ["a colour of the DAC", video("ax=0x1010 bx=9 dh=1 cx=0x0203", "ax=0x1015 cx=0 dx=0"), "dh cx"],
  ["a pixel in mode 12h", video("ax=0x12", "ax=0x0c0b bh=0 cx=13 dx=9", "ax=0x0c86", "ax=0x0d00"), "al 0x449+3 0x484+3"],
  ["VBE is there", `movl $0x32454256, ${BUFFER}; ${video(`ax=0x4f00 di=${BUFFER}`)}`, "ax 0x5000+6 0x500a+4 0x5012+2"],
  ...[0x101, 0x110, 0x117, 0x118, 0x144, 0x17a, 0x192].map(modeInformation),
  ["VBE has no such mode", video(`ax=0x4f01 cx=0x1fe di=${BUFFER}`), "ax"],
  ["VBE sets a mode", video("ax=0x4f02 bx=0x4118", "ax=0x4f03 bx=0"), "ax bx"],
  ["its scan lines", video("ax=0x4f06 bl=1"), "ax bx cx dx"],
  ["it has no window", `${video("ax=0x4f05 bx=0 dx=3")}; ${READ_BANK}`, "ax"],
  ["a windowed mode has", `${video("ax=0x4f02 bx=0x118", "ax=0x4f05 bx=0 dx=3")}; ${READ_BANK}`, "ax"],
  ["the monitor's preferred size", video(`ax=0x4f15 bl=1 cx=0 dx=0 di=${BUFFER}`), "ax 0x5000+8 0x5038+1 0x503b+1"],
  ["back to text", video("ax=3", "ax=0x4f03"), "ax bx"],
];

/** Where `save` leaves a register, and its length. The order is that of `pushal`. */
function placeOf(item: string): [address: number, length: number] {
  if (item.includes("+")) return item.split("+").map(Number) as [number, number];
  if (item.endsWith("f")) return [SAVED + (item === "cf" ? 32 : 33), 1];
  const name = item.replace(/^e/, "").replace(/[lh]$/, "x");
  const address = SAVED + 4 * ["di", "si", "bp", "sp", "bx", "dx", "cx", "ax"].indexOf(name);
  return [address + Number(item.endsWith("h")), item.length === 3 ? 4 : /[lh]$/.test(item) ? 1 : 2];
}

/** Each sector starts with its own number. */
function numbered(sectors: number): Uint8Array {
  return new Uint8Array(new Uint32Array(128 * sectors).map((_, word) => (word % 128 === 0 ? word / 128 : 0)).buffer);
}

export async function buildDrives(): Promise<{ disk: Uint8Array; floppy: Uint8Array; cdrom: Uint8Array }> {
  const show = (item: string): string => {
    const [address, length] = placeOf(item);
    return `pushw $${address >> 4}; pop %fs; mov $${address & 15}, %si; mov $${length}, %cx; call show`;
  };
  const source = `.code16
    _start: mov %ax, entry; mov %dl, entry + 2
      mov $${SAVED - 0x100}, %sp; ${int(0x13, "ax=0x0220 cx=2 dh=0 bx=0x7e00")}; jmp calls
    save: setc ${SAVED + 32}; setz ${SAVED + 33}; mov %sp, stack; cli; mov $${SAVED + 32}, %sp; pushal
      mov stack, %sp; push %ds; pop %es; sti; ret
    show: mov $0xe9, %dx; rep outsb %fs:(%si), (%dx); ret
    scan: mov $0xd2, %al; out %al, $0x64; mov %bl, %al; out %al, $0x60
    1: in $0x64, %al; test $1, %al; jnz 1b; ret
    tick: movb $1, %cs:ticked; iret
    entry: .long 0; stack: .word 0; ticked: .byte 0; text: .ascii "one"
      .org 510; .word 0xaa55
    calls: ${CALLS.map(([, code, shown]) => `${code}\ncall save; ${shown.split(" ").map(show).join("; ")}`).join("\n")}
      xor %eax, %eax; out %eax, $0xf4`;
  const disk = numbered(8 * 1008);
  disk.set((await assemble(source, { machine: "x86", base: 0x7c00 })).segments[0].bytes);
  return { disk, floppy: numbered(2880), cdrom: numbered(400) };
}

/** A line for each call. */
export function answersIn(output: Uint8Array): string {
  let next = 0;
  const value = (item: string): string => {
    const bytes = Buffer.from(output.subarray(next, (next += placeOf(item)[1])));
    return `${item}=${(item.includes("+") ? bytes : bytes.reverse()).toString("hex")}`;
  };
  return CALLS.map(([title, , shown]) => `${title}: ${shown.split(" ").map(value).join(" ")}\n`).join("");
}
