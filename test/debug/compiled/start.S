/* Turns floating point on, calls main and exits. */
        .text
        .globl _start
#ifdef __arm__
        .arm
_start: ldr sp, =stack_top
        mov r0, #0xf << 20
        mcr p15, 0, r0, c1, c0, 2
        isb
        mov r0, #1 << 30
        vmsr fpexc, r0
        bl main
        mov r0, #0x18
        ldr r1, =0x20026
        svc 0x123456
#else
#ifdef __i386__
        .long 0x1badb002, 0, -0x1badb002
#define AX %eax
#else
#define AX %rax
#endif
_start: mov $stack_top, %esp
        mov %cr4, AX
        or $0x600, AX
        mov AX, %cr4
        fninit
        call main
        out %eax, $0xf4
#endif
        .bss
        .balign 16
        .space 8192
stack_top:
#ifndef __arm__
        .section .note.GNU-stack, "", @progbits
#endif
