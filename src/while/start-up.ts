import { hex } from "../common/format.js";
import { NESTING_LIMIT } from "./parse-expression.js";
import { PREDEFINED, START_ASID, startWords } from "./start-state.js";

/**
 * The code that every compiled program starts with. It sets up the start state and runs `main`, whose stack pointer
 * is r10, since sp differs between the modes. Only the supervisor call has a vector: any other exception is a failure
 * of the program, which the machine then explains.
 */
export function startUp(): string {
  const words = [...startWords()].map((pair) => `.word ${pair.map((word) => hex(word)).join(", ")}`);
  return `
        .syntax unified
        .equ    SYS_WRITE0, 0x04
        .equ    SYS_EXIT, 0x18

vectors:
        .word   0, 0
        b       supervisor_call
        .word   0, 0, 0, 0, 0
exit_failure:
        ldr     r1, =0x20023            @ ADP_Stopped_RunTimeErrorUnknown
        b       exit
exit_success:
        ldr     r1, =0x20026            @ ADP_Stopped_ApplicationExit
exit:   mov     r0, #SYS_EXIT
        svc     0

supervisor_call:                        @ semihosting, for either mode
        mrs     r12, cpsr
        and     r12, r12, #0x1f
        cmp     r12, #0x13              @ another emulator runs on through an empty vector
        movne   r0, #SYS_EXIT
        ldrne   r1, =0x20023
        svc     0x123456
        movs    pc, lr

print:                                  @ prints r0
        mov     r11, lr
        ldr     r1, =digits + 2
        mov     r3, #8
1:      mov     r0, r0, ror #28
        and     r2, r0, #15
        cmp     r2, #10
        addlo   r2, r2, #'0'
        addhs   r2, r2, #'a' - 10
        strb    r2, [r1], #1
        subs    r3, r3, #1
        bne     1b
        ldr     r1, =digits
        mov     r0, #SYS_WRITE0
        svc     0
        bx      r11

assertion_failed:                       @ r1 points to the message
        mov     r0, #SYS_WRITE0
        svc     0
        b       exit_failure

        .global _start
_start: adr     r0, start_words
        mov     r3, #${words.length}
1:      ldmia   r0!, {r1, r2}
        str     r2, [r1]
        subs    r3, r3, #1
        bne     1b
        ldr     r0, =vectors
        mcr     p15, 0, r0, c12, c0, 0  @ VBAR
        mov     r0, #0
        mcr     p15, 0, r0, c2, c0, 2   @ TTBCR
        ldr     r0, =${hex(PREDEFINED.L1_A)}
        mcr     p15, 0, r0, c2, c0, 0   @ TTBR0
        mov     r0, #${START_ASID}
        mcr     p15, 0, r0, c13, c0, 1  @ CONTEXTIDR
        ldr     r0, =0x55555555
        mcr     p15, 0, r0, c3, c0, 0   @ DACR: every domain is a client
        dsb
        isb
        mcr     p15, 0, r0, c8, c7, 0   @ TLBIALL
        dsb
        isb
        mrc     p15, 0, r0, c1, c0, 0
        orr     r0, r0, #3              @ SCTLR: the MMU and alignment checking
        mcr     p15, 0, r0, c1, c0, 0
        isb
        ldr     r10, =stack_top
        b       main
        .ltorg
start_words:
        ${words.join("\n        ")}

        .data
digits: .asciz  "0x00000000\\n"
        .bss
        .balign 4
        .skip   ${4 * (NESTING_LIMIT + 2)}
stack_top:
        .text
`;
}
