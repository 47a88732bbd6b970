/** Random 16-bit code, run in real-address and in virtual-8086 mode. Only the legacy harness can get there. */
import type { Random } from "../../../../src/common/random.js";
import { DONE, FIRST, SECOND, STACK } from "./harness.js";

/** Where the 16-bit code is copied, and some scratch memory. */
const [CODE, SCRATCH] = [0x7100, 0x7800];
/** The status flags, IF, DF, IOPL, NT and ID. */
const FLAGS = 0x207ed5;
const VIRTUAL_8086 = 0x20000;
const PORT = 0x30;

function watch(...addresses: number[]): string {
  return addresses.map((address, index) => `movl $${address}, watched + ${4 * index}`).join("; ");
}

/** Copies code to CODE. Within it, label 8 is its start. */
function copy(lines: string[]): string[] {
  const move = `mov $8b, %esi; mov $${CODE}, %edi; mov $9b - 8b, %ecx; rep movsb; xor %esi, %esi; xor %edi, %edi`;
  return ["jmp 9f; .code16; 8:", ...lines, `.code32; 9: ${move}`];
}

/** One of the many pairs of a segment and an offset that reach a label. */
function alias(random: Random, label: string): [segment: number, offset: string] {
  const segment = random.below(CODE >> 4);
  return [segment, `${label} - 8b + ${CODE - 16 * segment}`];
}

/** What means the same in both modes, or faults in one. Each leaves its results in registers or on the stack. */
function instruction(random: Random): string {
  const size = random.pick(["w", "l"]);
  const data = random.pick(["ds", "es", "fs", "gs"]);
  const [segment, offset] = alias(random, "1f");
  const flags = (random.word() & FLAGS & (size === "w" ? 0xffff : -1)) | 2;
  const near = random.below(SCRATCH >> 4);
  const push = (...values: (string | number)[]): string => values.map((value) => `push${size} $${value}`).join("; ");
  return random.pick([
    `mov $${near}, %ax; mov %ax, %${data}; movl $${random.word()}, %${data}:${SCRATCH - 16 * near}; mov %${data}, %bx`,
    `pushw $${random.below(0x10000)}; popw %${data}; pushw %${data}; popw %bx`,
    `pushl $${random.word()}; mov %sp, %bp; l${data} (%bp), %bx`,
    `ljmp${size} $${segment}, $${offset}; 1: mov %cs, %bx`,
    `lcall${size} $${segment}, $${offset}; 1: mov %cs, %bx; pop %cx; pop %dx`,
    `${push(segment, offset)}; lret${size} $${2 * random.below(4)}; 1: mov %cs, %bx`,
    `${push(flags, segment, offset)}; iret${size}; 1: mov %cs, %bx`,
    `${push(flags)}; popf${size}`,
    `pushf${size}; pop${size} %${size === "l" ? "e" : ""}bx`,
    `mov $0x7f, %al; add $${random.below(2)}, %al; into`,
    `in $${PORT + random.below(8)}, ${random.pick(["%al", "%ax"])}; xor %eax, %eax`,
    random.pick(["cli", "sti", "int3", `int $${0x40 + random.below(8)}`, "ud2", "xor %cx, %cx; div %cx"]),
    random.pick([
      "sldt %bx",
      "str %bx",
      "lldt %ax",
      "ltr %ax",
      "lar %ax, %bx",
      "lsl %ax, %bx",
      "verr %ax",
      "arpl %ax, %bx",
    ]),
    random.pick(["clts", "smsw %bx", "mov %cr0, %ebx", "wbinvd"]),
  ]);
}

function instructions(random: Random): string[] {
  return Array.from({ length: 1 + random.below(3) }, () => instruction(random));
}

function virtual8086(random: Random): string[] {
  const [segment, offset] = alias(random, "8b");
  const stack = random.below(0x500);
  const flags = (random.word() & FLAGS) | (random.chance(0.6) ? 0x3000 : 0) | VIRTUAL_8086 | 2;
  const frame = [...[0, 0, 0, 0].map(() => random.below(0x10000)), stack, STACK - 16 * stack, flags, segment, offset];
  // The handler's frame starts with GS, FS, DS and ES.
  return [
    ...copy([...instructions(random), `int $${DONE}`]),
    watch(...[4, 8, 12, 16].map((depth) => STACK - 0x400 - depth)),
    `movl $${random.word() & random.word() & 0xffff}, bitmap + ${PORT / 8}`,
    ...frame.map((value) => `push $${value}`),
    "iret",
  ];
}

/** Every vector leads to a `call`, so the handler finds on the stack which one it was, and then the frame. */
function realMode(random: Random): string[] {
  const [segment, offset] = alias(random, "2f");
  const stack = random.below(0x500);
  const vectors = [0, 3, 4, 6, 13, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, DONE];
  const code = [
    `mov $${SECOND}, %ax; .irp each, ds, es, fs, gs, ss; mov %ax, %\\each; .endr`,
    `mov %cr0, %eax; and $~1, %al; mov %eax, %cr0; ljmp $${segment}, $${offset}`,
    `2: mov $${stack}, %ax; mov %ax, %ss; mov $${STACK - 16 * stack}, %esp; xor %eax, %eax`,
    "mov %ax, %ds; mov %ax, %es; mov %ax, %fs; mov %ax, %gs",
    ...instructions(random),
    `int $${DONE}`,
    `3: .rept ${vectors.length}; call 4f; .endr`,
    `4: pushfl; popl %cs:${SCRATCH + 4}; popl %cs:${SCRATCH + 8}; popl %cs:${SCRATCH + 12}; mov %esp, %esi`,
    "mov %cr0, %eax; or $1, %al; mov %eax, %cr0; ljmpl $8, $5f",
  ];
  return [
    ...copy(code),
    ...vectors.map((vector, index) => `movl $3b - 8b + ${CODE + 3 * index}, ${4 * vector}`),
    watch(SCRATCH, SCRATCH + 4, SCRATCH + 8, SCRATCH + 12),
    `descriptor ${FIRST}, 0xffff, 0x9b00; descriptor ${SECOND}, 0xffff, 0x9300`,
    "movl $0x3ff, operand; movl $0, operand + 4; lidt operand; mov $0x31, %eax; mov %eax, %cr0",
    `ljmp $${FIRST}, $${CODE}`,
    `5: mov $0x10, %eax; mov %eax, %ss; mov $${STACK}, %esp; lidt %ss:idtr; push $2; popf`,
  ];
}

export const REAL_MODE_FAMILIES = { "virtual-8086 mode": virtual8086, "real-address mode": realMode };
