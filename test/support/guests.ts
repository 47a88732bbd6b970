// Small guests for the tests of the command and the library.

/** Ends an ARM guest through semihosting. */
export function armExit(code = 0): string {
  return `adr r1, 9f; mov r0, #0x20; svc 0x123456; .balign 4; 9: .word 0x20026, ${code}\n`;
}

/** Writes to the PL011. It changes r0 and r1. */
export function armPrint(text: string): string {
  const stores = [...Buffer.from(text)].map((byte) => `mov r0, #${byte}; str r0, [r1]`);
  return `mov r1, #0x09000000; ${stores.join("; ")}\n`;
}

/** Copies console input to console output, by polling, up to a full stop. */
export const ARM_ECHO = `
_start: mov r1, #0x09000000
1:      ldr r0, [r1, #0x18]
        tst r0, #0x10
        bne 1b
        ldr r0, [r1]
        str r0, [r1]
        cmp r0, #'.'
        bne 1b
        ${armExit()}`;

/** The same, asleep until the UART's interrupt is pending. */
export const ARM_SLEEPING_ECHO = `
_start: mov r2, #0x08000000
        mov r0, #1
        str r0, [r2]                    @ GICD_CTLR
        mov r0, #2
        str r0, [r2, #0x104]            @ GICD_ISENABLER1: interrupt 33
        add r2, r2, #0x10000
        mov r0, #0xff
        str r0, [r2, #4]                @ GICC_PMR
        mov r0, #1
        str r0, [r2]                    @ GICC_CTLR
        mov r1, #0x09000000
        mov r0, #0x50
        str r0, [r1, #0x38]             @ UARTIMSC: receive
1:      wfi
        ldr r0, [r1, #0x18]
        tst r0, #0x10
        bne 1b
        ldr r0, [r1]
        str r0, [r1]
        cmp r0, #'.'
        bne 1b
        ${armExit()}`;

export const ARM_SPIN = "_start: mov r4, #0\nspin: add r4, r4, #1\nb spin\n";
export const ARM_FLOOD = "_start: mov r1, #0x09000000; mov r0, #'x'; 1: str r0, [r1]; b 1b\n";

/** Turns the MMU on, with RAM's first megabyte and the UART mapped flat, and VA 0x10000000 at PA 0x41000000. */
export const ARM_MMU_ON = `
        .data
        .balign 16384
table:  .org table + 0x090 * 4
        .word 0x09000c16
        .org table + 0x100 * 4
entry:  .word 0x41000c1e
        .org table + 0x400 * 4
        .word 0x40000c0e
        .org table + 16384
        .text
_start: ldr r0, =table
        mcr p15, 0, r0, c2, c0, 0
        mov r0, #1
        mcr p15, 0, r0, c3, c0, 0
        mcr p15, 0, r0, c8, c7, 0
        isb
        orr r0, r0, #1
        mcr p15, 0, r0, c1, c0, 0
        isb
        ldr r4, =entry
        ldr r5, =0x42000c1e
        mov r6, #0x10000000
        b main
        .ltorg
main:
`;

/** Moves the section at VA 0x10000000 and reads it again, with the invalidation at `flush` if FIXED is defined. */
export const ARM_STALE = `${ARM_MMU_ON}
probe:  ldr r7, [r6]
remap:  str r5, [r4]
        dsb
        .ifdef FIXED
flush:  mcr p15, 0, r6, c8, c7, 3
        dsb
        .endif
        isb
copy:   ldr r7, [r6]
done:   ${armExit()}`;

/** The line of a source that holds a text. */
export function lineOf(source: string, text: string): number {
  return source.split("\n").findIndex((line) => line.includes(text)) + 1;
}
