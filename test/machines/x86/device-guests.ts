/** Each checks itself and exits with 0, on QEMU too. */
const PRELUDE = `
        .macro put port, value
        movw $\\port, %dx; movb $\\value, %al; outb %al, %dx
        .endm
        .macro is port, value, mask=0xff
        movw $\\port, %dx; inb %dx, %al; andl $\\mask, %eax; check \\value
        .endm
        .set APIC, VA
        .set IO_APIC, VA + 0x1000
        movl $0xfee0001b, pt; movl $0xfec0001b, pt + 8
        put 0x20, 0x11; put 0x21, 0x20; put 0x21, 4; put 0x21, 1; put 0x21, 0xff
        put 0xa0, 0x11; put 0xa1, 0x28; put 0xa1, 2; put 0xa1, 1; put 0xa1, 0xff
        xorl %ebx, %ebx`;

const THREE_TICKS = "1: sti; hlt; cli; cmpl $3, %ebx; jb 1b; jmp pass";

const BODIES = {
  "the PIT interrupts through the PIC": `
        set_gate 0x20, tick
        put 0x43, 0x34; put 0x40, 0; put 0x40, 0x10; put 0x21, 0xfe
        ${THREE_TICKS}
tick:   incl %ebx; put 0x20, 0x0b; is 0x20, 1; put 0x20, 0x20; is 0x20, 0; iretq`,

  "channel 2 of the PIT counts down once": `
        put 0x61, 1; put 0x43, 0xb0; put 0x42, 0xff; put 0x42, 0x0f
1:      inb $0x61, %al; testb $0x20, %al; jz 1b
        put 0x43, 0xe8; is 0x42, 0xb0, 0xbf; jmp pass`,

  "the clock interrupts through the second PIC": `
        set_gate 0x28, tick
        put 0x70, 0x0b; put 0x71, 0x42; put 0x21, 0xfb; put 0xa1, 0xfe
        ${THREE_TICKS}
tick:   incl %ebx; put 0x70, 0x0c; is 0x71, 0xc0, 0xc0; put 0xa0, 0x20; put 0x20, 0x20; iretq`,

  "the PIT interrupts through the I/O APIC": `
        set_gate 0x50, tick
        movl $0x14, IO_APIC; movl $0x50, IO_APIC + 0x10
        put 0x43, 0x34; put 0x40, 0; put 0x40, 0x10
        ${THREE_TICKS}
tick:   incl %ebx; check 0x10000, APIC+0x120; check 0x50, APIC+0xa0; movl $0, APIC + 0xb0; iretq`,

  "the APIC's timer is periodic": `
        set_gate 0x60, tick
        movl $0x20060, APIC + 0x320; movl $0xb, APIC + 0x3e0; movl $1000000, APIC + 0x380
        ${THREE_TICKS}
tick:   incl %ebx; movl $0, APIC + 0xb0; iretq`,

  "CR8 holds back an interrupt": `
        set_gate 0x60, tick
        movl $6, %eax; movq %rax, %cr8; movl $0x40060, APIC + 0x300
        sti; nop; nop; check 0, %ebx; check 1, APIC+0x230
        movq %rbx, %cr8
        jmp .
tick:   jmp pass`,

  "an NMI comes with IF clear": `
        set_gate 2, pass
        movl $0x400, APIC + 0x300; hlt; jmp fail`,

  "the UART loops back, and interrupts when it is empty": `
        put 0x3fb, 0x80; put 0x3f8, 3; is 0x3f8, 3; put 0x3fb, 3
        put 0x3fc, 0x1e; put 0x3f8, 0xae; is 0x3fd, 1, 1; is 0x3f8, 0xae; is 0x3fd, 0, 1; is 0x3fe, 0xd0, 0xf0
        set_gate 0x24, empty
        put 0x3fc, 0x08; put 0x21, 0xef; put 0x3f9, 2
        sti; hlt; jmp fail
empty:  is 0x3fa, 2, 15; is 0x3fa, 1, 15; jmp pass`,

  "the keyboard controller tests itself, and CMOS gives the size of RAM": `
        put 0x64, 0xaa; is 0x64, 1, 1; is 0x60, 0x55; is 0x64, 0, 1
        put 0x70, 0x35; is 0x71, 7; is 0xe9, 0xe9; is 0x2f8, 0xff; jmp pass`,

  "a double fault runs on its own stack": `
        movq $user_stack_top, tss + 36
        set_gate 8, double; movb $1, idt + 8 * 16 + 4
        movl $VA + 0x8000, %esp; pushq $1
double: check 0, (%rsp); check user_stack_top-48, %esp; jmp pass`,
};

export const DEVICE_GUESTS = Object.entries(BODIES).map(([name, body]) => [name, PRELUDE + body]);
