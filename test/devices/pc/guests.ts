/** Guests that drive the PC's devices, check what they get, and exit with 0: on QEMU too. A failed check exits with its number. */

/** Each doubleword holds its own offset. */
function numbered(bytes: number): Uint8Array {
  return new Uint8Array(Uint32Array.from({ length: bytes / 4 }, (_, index) => 4 * index).buffer);
}

export const DISK = numbered(4 * 1008 * 512);
export const CDROM = numbered(100 * 2048);

export const MACROS = `
        .macro same value, where=%eax
        cmpl $\\value, \\where; je .Lsame\\@; movl $\\@ % 126 + 1, %eax; outl %eax, $0xf4
.Lsame\\@:
        .endm
        .macro put port, values:vararg
        movw $\\port, %dx
        .irp value, \\values
        movb $\\value, %al; outb %al, %dx
        .endr
        .endm
        .macro put16 port, values:vararg
        movw $\\port, %dx
        .irp value, \\values
        movw $\\value, %ax; outw %ax, %dx
        .endr
        .endm
        .macro put32 port, value
        movw $\\port, %dx; movl $\\value, %eax; outl %eax, %dx
        .endm
        .macro is port, value, mask=0xff
        movw $\\port, %dx; inl_as \\mask; andl $\\mask, %eax; same \\value
        .endm
        .macro inl_as mask
        .if \\mask > 0xffff; inl %dx, %eax; .elseif \\mask > 0xff; inw %dx, %ax; .else; inb %dx, %al; .endif
        .endm
        .macro await port, value, mask
        movw $\\port, %dx
.Lawait\\@: inb %dx, %al; andb $\\mask, %al; cmpb $\\value, %al; jne .Lawait\\@
        .endm
        .macro config device, function, offset
        put32 0xcf8, (0x80000000|\\device<<11|\\function<<8|\\offset)
        .endm
        .macro dispi index, value
        put16 0x1ce, \\index; put16 0x1cf, \\value
        .endm
`;

const PRELUDE = `${MACROS}
        .macro command code, count, low, middle=0, high=0, device=0xe0
        put 0x1f6, \\device; put 0x1f2, \\count; put 0x1f3, \\low; put 0x1f4, \\middle; put 0x1f5, \\high; put 0x1f7, \\code
        .endm
        .macro take port, words, to=BIG1
        await (\\port+7), 8, 0x88; movw $\\port, %dx; movl $\\to, %edi; movl $\\words, %ecx; rep insw
        .endm
        .macro packet features, limit, bytes:vararg
        put 0x176, 0xa0; put 0x171, \\features; put 0x174, (\\limit&255); put 0x175, (\\limit>>8); put 0x177, 0xa0
        await 0x177, 8, 0x88; is 0x172, 1, 3
        .data
.Lpacket\\@: .byte \\bytes; .skip 12
        .text
        movw $0x170, %dx; movl $.Lpacket\\@, %esi; movl $6, %ecx; rep outsw
        .endm
        .macro replies mouse, bytes:vararg
        .irp byte, \\bytes
        await 0x64, 1, 1; is 0x64, \\mouse, 0x20; is 0x60, \\byte
        .endr
        is 0x64, 0, 1
        .endm
        .macro cmos index, value
        put 0x70, \\index; put 0x71, \\value
        .endm
        .macro cmos_is index, value, mask=0xff
        put 0x70, \\index; is 0x71, \\value, \\mask
        .endm
        .macro until count
1:      sti; hlt; cli; cmpl $\\count, %ebx; jb 1b
        .endm
        .set HPET, VA
        .set APIC, VA + 0x1000
        .set IO_APIC, VA + 0x2000
        movl $0xfed0001b, pt; movl $0xfee0001b, pt + 8; movl $0xfec0001b, pt + 16
        put 0x20, 0x11; put 0x21, 0x20, 4, 1, 0xff
        put 0xa0, 0x11; put 0xa1, 0x28, 2, 1, 0xff
        config 1, 1, 4; put16 0xcfc, 7
        config 1, 1, 0x20; put32 0xcfc, 0xd000
        put 0x3f6, 0; put 0x376, 0
        xorl %ebx, %ebx`;

const BODIES = {
  "PCI has QEMU's five functions, and its base address registers give their sizes": `
        config 0, 0, 0; is 0xcfc, 0x12378086, 0xffffffff
        config 1, 0, 8; is 0xcfc, 0x06010000, 0xffffffff; config 1, 0, 12; is 0xcfe, 0x80
        config 1, 0, 0x60; is 0xcfc, 0x0b0b0a0a, 0xffffffff
        config 1, 1, 8; is 0xcfc, 0x01018000, 0xffffffff; config 1, 1, 0x40; is 0xcfc, 0x80008000, 0xffffffff
        config 1, 1, 0x20; put32 0xcfc, -1; is 0xcfc, 0xfffffff1, 0xffffffff
        config 1, 1, 0x10; put32 0xcfc, -1; is 0xcfc, 0, 0xffffffff
        config 1, 2, 0; is 0xcfc, 0xffffffff, 0xffffffff
        config 1, 3, 0; is 0xcfc, 0x71138086, 0xffffffff; config 1, 3, 0x3c; is 0xcfc, 0x109, 0xffff
        config 1, 3, 0x40; is 0xcfc, 0x601, 0xffff
        config 2, 0, 0; put32 0xcfc, 0; is 0xcfc, 0x11111234, 0xffffffff
        config 2, 0, 0x10; is 0xcfc, 0xfd000008, 0xffffffff; put32 0xcfc, -1; is 0xcfc, 0xff000008, 0xffffffff
        put 0xcfb, 1; is 0xcf8, 0x80001010, 0xffffffff
        put32 0xcf8, 0; is 0xcfc, 0xffffffff, 0xffffffff; jmp pass`,

  "the framebuffer and the VGA's registers move with their base address registers": `
        movl $0xfd00001b, pt + 24; movl $0xe100001b, pt + 32; movl $0xe200001b, pt + 40
        movl $V1, VA + 0x3ff0
        config 2, 0, 0x10; put32 0xcfc, 0xe1000000; config 2, 0, 0x18; put32 0xcfc, 0xe2000000
        same V1, VA+0x4ff0
        movw $800, VA + 0x5502; put16 0x1ce, 1; is 0x1cf, 800, 0xffff
        movzwl VA + 0x5514, %eax; same 256; jmp pass`,

  "after a reset each drive shows its signature": `
        put 0x1f6, 0xa0; put 0x176, 0xa0; put 0x3f6, 4, 0; put 0x376, 4, 0; await 0x1f7, 0x50, 0xff; await 0x177, 0, 0x80
        is 0x1f1, 1; is 0x1f2, 1; is 0x1f3, 1; is 0x1f4, 0; is 0x1f5, 0
        put 0x176, 0xa0; is 0x174, 0x14; is 0x175, 0xeb
        put 0x174, 0; put 0x177, 0xec; await 0x177, 1, 0x89; is 0x171, 4; is 0x174, 0x14
        put 0x1f6, 0xb0; is 0x1f7, 0; put 0x1f7, 0xec; is 0x3f6, 0; jmp pass`,

  "IDENTIFY DEVICE gives the geometry and the size": `
        command 0xec, 0, 0; take 0x1f0, 256; is 0x1f7, 0x50
        same 0x00040040, BIG1; movzwl BIG1 + 6, %eax; same 16; movzwl BIG1 + 12, %eax; same 63
        same 4032, BIG1+120; same 4032, BIG1+200; movzbl BIG1 + 94, %eax; same 16
        btl $9, BIG1 + 98; jnc fail; btl $10, BIG1 + 166; jnc fail; jmp pass`,

  "sectors are read by LBA, by 48-bit LBA and by CHS": `
        command 0x20, 2, 5, 1; take 0x1f0, 256; same 0x105*512+508, BIG1+508
        await 0x1f7, 8, 0x88; is 0x1f0, 0x0c00, 0xffff; is 0x1f0, 2, 0xffff; is 0x1f0, 0x20c04, 0xffffffff
        take 0x1f0, 252; is 0x1f7, 0x50
        put 0x1f2, 0; put 0x1f3, 0; put 0x1f4, 0; put 0x1f5, 0; command 0x24, 1, 9
        take 0x1f0, 256, BIG1+0xf01; same 9*512+256, BIG1+0x1001
        command 0x20, 1, 3, 1, 0, 0xa2; take 0x1f0, 256; same (18*63+2)*512, BIG1
        put 0x1f3, 0x12, 0x34; is 0x1f3, 0x34; put 0x3f6, 0x80; is 0x1f3, 0x12; jmp pass`,

  "a bad address or command is aborted": `
        command 0x20, 1, 0xc0, 0x0f; await 0x1f7, 0x41, 0xc9; is 0x1f1, 4
        command 0x01, 1, 0; await 0x1f7, 0x41, 0xc9
        command 0xc6, 3, 0; await 0x1f7, 0x41, 0xc9
        command 0xe7, 0, 0; await 0x1f7, 0x40, 0xc9; jmp pass`,

  "each sector that is written brings an interrupt, and reads back in one block": `
        set_gate 0x2e, done; put 0x21, 0xfb; put 0xa1, 0xbf
        command 0x30, 2, 7; await 0x3f6, 8, 0x88
        movw $0x1f0, %dx; movl $frame1, %esi; movl $256, %ecx; rep outsw; until 1
        movw $0x1f0, %dx; movl $frame2, %esi; movl $128, %ecx; rep outsl; until 2
        command 0xc6, 4, 0; until 3; command 0xc4, 4, 6; until 4; take 0x1f0, 1024; is 0x1f7, 0x50
        same 6*512, BIG1; same V1, BIG1+512; same V2, BIG1+1532; same 9*512, BIG1+1536; same 4, %ebx; jmp pass
done:   incl %ebx; movw $0x1f7, %dx; inb %dx, %al; put 0xa0, 0x20; put 0x20, 0x20; iretq`,

  "the bus master gathers a write and scatters a read": `
        movl $frame1, spare; movl $100, spare + 4; movl $frame2, spare + 8; movl $0x80000000 + 412, spare + 12
        put32 0xd004, spare; put 0xd002, 6; put 0xd000, 1; command 0xca, 1, 1
        await 0xd002, 4, 7; put 0xd000, 0; put 0xd002, 6; is 0xd002, 0; is 0x1f7, 0x50
        movl $BIG1, spare; movl $0, spare + 4; movl $BIG2, spare + 8; movl $0x80000400, spare + 12
        command 0xc8, 130, 0; put 0xd000, 9; await 0xd002, 4, 7; put 0xd000, 0; is 0x1f7, 0x50
        same V1, BIG1+608; same V2, BIG1+612; same 0xfffc, BIG1+0xfffc; same 0x103fc, BIG2+0x3fc; same 0, BIG2+0x400
        put 0xd002, 6; command 0xc8, 1, 0; put 0xd000, 9; await 0xd002, 5, 7; jmp pass`,

  "the CD-ROM gives its size and its blocks, in pieces that the driver can take": `
        put 0x176, 0xa0; put 0x177, 0xa1; take 0x170, 256; movzwl BIG1, %eax; same 0x85c0
        packet 0, 8, 0; await 0x177, 0, 0x88
        packet 0, 8, 0x25; take 0x170, 4; same 99<<24, BIG1; same 0x80000, BIG1+4; is 0x172, 3, 3
        packet 0, 2048, 0x28, 0, 0, 0, 0, 16, 0, 0, 2; await 0x177, 8, 0x88; is 0x172, 2, 3; is 0x174, 0; is 0x175, 8
        take 0x170, 1024; same 16*2048, BIG1; take 0x170, 1024; same 17*2048, BIG1; await 0x177, 0x40, 0xc9
        packet 0, 64, 0x43, 0, 0, 0, 0, 0, 0, 0, 64; await 0x177, 8, 0x88; is 0x174, 20; take 0x170, 10
        same 0x01011200, BIG1; same 0x00011400, BIG1+4; same 100<<24, BIG1+16
        packet 0, 36, 0x12, 0, 0, 0, 36; take 0x170, 18; same 0x21008005, BIG1
        packet 0, 2048, 0xa8, 0, 0, 0, 0, 100, 0, 0, 0, 1; await 0x177, 0x41, 0xc9; is 0x171, 0x50
        packet 0, 18, 3, 0, 0, 0, 18; take 0x170, 9; movzbl BIG1 + 2, %eax; same 5; movzbl BIG1 + 12, %eax; same 0x21
        movl $BIG2, spare; movl $0x80001000, spare + 4; put32 0xd00c, spare; put 0xd00a, 6
        packet 1, 0, 0x28, 0, 0, 0, 0, 98, 0, 0, 2; put 0xd008, 9; await 0xd00a, 4, 7; same 100*2048-4, BIG2+4092
        jmp pass`,

  "the 8042 keeps its configuration, and talks to a keyboard and a mouse": `
        put 0x64, 0x60; put 0x60, 0x44; put 0x64, 0xa7, 0xad, 0x20; replies 0, 0x74
        put 0x64, 0xa8, 0xae, 0x20; replies 0, 0x44; put 0x64, 0xa9; replies 0, 0
        put 0x60, 0xff; replies 0, 0xfa, 0xaa; put 0x60, 0xf2; replies 0, 0xfa, 0xab, 0x41
        put 0x60, 0xf0; replies 0, 0xfa; put 0x60, 0; replies 0, 0xfa, 0x41
        put 0x60, 0xed; replies 0, 0xfa; put 0x60, 7; replies 0, 0xfa; put 0x60, 0xee; replies 0, 0xee
        put 0x60, 0x20; replies 0, 0xfe
        put 0x64, 0x60; put 0x60, 4; put 0x60, 0xf2; replies 0, 0xfa, 0xab, 0x83
        put 0x64, 0xd3; put 0x60, 0x5a; replies 0x20, 0x5a
        put 0x64, 0xd4; put 0x60, 0xff; replies 0x20, 0xfa, 0xaa, 0
        put 0x64, 0xd4; put 0x60, 0xf3; replies 0x20, 0xfa; put 0x64, 0xd4; put 0x60, 40; replies 0x20, 0xfa
        put 0x64, 0xd4; put 0x60, 0xf4; replies 0x20, 0xfa; put 0x64, 0xd4; put 0x60, 0xe9; replies 0x20, 0xfa, 0x20, 2, 40
        put 0x64, 0xff; jmp pass`,

  "the clock can be set, rolls over into March of a leap year, and rings its alarm": `
        set_gate 0x28, rung; put 0x21, 0xfb; put 0xa1, 0xfe
        cmos 11, 0x82; cmos 10, 0x76; cmos 0, 0x59; cmos 2, 0x59; cmos 4, 0x23; cmos 7, 0x29; cmos 8, 2; cmos 9, 0x24
        cmos 1, 0; cmos 3, 0xff; cmos 5, 0; cmos 11, 0x22; cmos 10, 0x20; put 0x70, 12; inb $0x71, %al
        sti; jmp .
rung:   cmos_is 12, 0xb0, 0xb0; cmos_is 12, 0, 0xb0; cmos_is 4, 0; cmos_is 7, 1; cmos_is 8, 3; cmos_is 9, 0x24
        cmos 11, 4; cmos_is 9, 24; cmos_is 4, 12; jmp pass`,

  "a periodic HPET timer of 32 bits reaches the I/O APIC": `
        same 0x8086a201, HPET; same 0x30, HPET+0x120; same 4, HPET+0x124; same -1, HPET+0x12c
        set_gate 0x50, tick; movl $0x14, IO_APIC; movl $0x50, IO_APIC + 0x10; put 0x43, 0x30
        movl $0x54c, HPET + 0x120; same 0, HPET+0x12c; movl $200000, HPET + 0x128; movl $1, HPET + 0x10
        until 5; cmpl $600000, HPET + 0xf0; jb fail; cmpl $800000, HPET + 0x128; jb fail; jmp pass
tick:   incl %ebx; movl $0, APIC + 0xb0; iretq`,

  "a level-triggered HPET timer takes the clock's line": `
        set_gate 0x28, tick; put 0x21, 0xfb; put 0xa1, 0xfe
        movl $6, HPET + 0x120; movq $1000, HPET + 0x128; movl $3, HPET + 0x10; sti; jmp .
tick:   same 2, HPET+0x20; movl $2, HPET + 0x20; same 0, HPET+0x20; jmp pass`,

  "ACPI's registers keep what is written, and its timer runs": `
        put 0xb2, 0xf1; await 0x604, 1, 1; put16 0x602, 0x0120; is 0x602, 0x0120, 0xffff
        movw $0x608, %dx; inl %dx, %eax; movl %eax, %ecx
1:      inl %dx, %eax; cmpl %eax, %ecx; je 1b; shrl $24, %eax; same 0
        config 1, 3, 0x40; put32 0xcfc, 0xb001; is 0xb002, 0x0120, 0xffff; is 0x602, 0xff; jmp pass`,

  "the floppy controller answers a probe": `
        put 0x3f2, 0, 0x0c; await 0x3f4, 0x80, 0xc0; put 0x3f5, 8; is 0x3f4, 0xd0; is 0x3f5, 0xc0; is 0x3f5, 0
        put 0x3f5, 0x10; is 0x3f5, 0x90; put 0x3f5, 3, 0xdf, 2; is 0x3f4, 0x80; put 0x3f5, 1; is 0x3f5, 0x80; jmp pass`,

  "the VGA starts in mode 3, with a font in plane 2": `
        is 0x3cc, 0x67; put 0x3d4, 0x12; is 0x3d5, 0x8f; put16 0x3d4, 0x1001; is 0x3d5, 0x4f
        movw $0x3da, %dx; inb %dx, %al; put 0x3c0, 0x26; is 0x3c1, 0x14; is 0x3b5, 0xff
        put 0x3c7, 0x14; is 0x3c9, 42; is 0x3c9, 21; is 0x3c9, 0
        movl $0x1e421f41, 0xb8010
        put16 0x3c4, 0x0402, 0x0604; put16 0x3ce, 0x0005, 0x0406, 0x0204; same -1, 0xa0000+32*0xdb
        put16 0x3c4, 0x0302, 0x0204; put16 0x3ce, 0x1005, 0x0e06, 0x0004; same 0x1e421f41, 0xb8010; jmp pass`,

  "DISPI gives its limits, and shows a bank of the framebuffer": `
        dispi 0, 0xb0c4; is 0x1cf, 0xb0c4, 0xffff; dispi 4, 2; put16 0x1ce, 1; is 0x1cf, 16000, 0xffff
        dispi 4, 0; dispi 1, 643; dispi 2, 480; dispi 3, 32; dispi 4, 0x41
        put16 0x1ce, 1; is 0x1cf, 640, 0xffff; put16 0x1ce, 6; is 0x1cf, 640, 0xffff; put16 0x1ce, 7; is 0x1cf, 6553, 0xffff
        movl $0xfd02001b, pt + 24; dispi 5, 2; movl $V1, 0xa0010; same V1, VA+0x3010
        movl $V2, VA + 0x3020; same V2, 0xa0020; jmp pass`,
};

export const PC_GUESTS = Object.entries(BODIES).map(([name, body]) => [name, PRELUDE + body]);

/** Replaces a page table's entry by DMA, after it was used. */
export const DMA_INTO_TABLE = `${PRELUDE}
        movl $frame1 + PTE_RW, pt + 512; movl VA + 64 * 4096, %eax
        movl $frame2 + PTE_RW, BIG1; command 0x30, 1, 0; movw $0x1f0, %dx; movl $BIG1, %esi; movl $256, %ecx; rep outsw
        movl $pt + 512, spare; movl $0x80000200, spare + 4; put32 0xd004, spare; command 0xc8, 1, 0
        movw $0xd000, %dx; movb $9, %al
start:  outb %al, %dx
use:    same V2, VA+64*4096; jmp pass`;

/** With `keys` for the console, or `names` for QEMU's monitor, it must get these codes. */
export function keyGuest(configuration: number, codes: string): string {
  return `${PRELUDE}
        put 0x64, 0x60; put 0x60, ${configuration}; put 0xe9, 0
        .irp code, ${codes.replace(/\w+/g, "0x$&").replaceAll(" ", ", ")}
        await 0x64, 1, 1; is 0x60, \\code
        .endr
        jmp pass`;
}

export const KEYS = {
  typed: "aZ\x03\x1b[A\x1b[18~\n",
  names: ["a", "shift-z", "ctrl-c", "up", "f7", "ret"],
  codes: [
    [0x44, "1e 9e 2a 2c ac aa 1d 2e ae 9d e0 48 e0 c8 41 c1 1c 9c"],
    [0x04, "1c f0 1c 12 1a f0 1a f0 12 14 21 f0 21 f0 14 e0 75 e0 f0 75 83 f0 83 5a f0 5a"],
  ] as const,
};
