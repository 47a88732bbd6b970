// Makes each access of tables.ts through each set of tables. The tables map this program's 8M flat.
// The input is the number of sets; then for each TTBR0, TTBR1, TCR, MAIR and the number of accesses; then for each
// access its address and its kind. Each gives a record of four doublewords: the value, ESR, FAR and PAR.
        .include "report.inc"
        .equ    PLAN, 0x40400000

        .balign 0x800
table:  .space  0x200
        b       caught
        .balign 0x200
caught: mrs     x3, esr_el1
        mrs     x4, far_el1
        b       done

        .global _start
_start: adr     x0, table
        msr     vbar_el1, x0
        ldr     x0, =INPUT              // the plan must lie where the tables map it
        ldr     x19, =PLAN
        ldr     x2, [x0], #8
1:      ldr     x3, [x0, x2]
        str     x3, [x19, x2]
        subs    x2, x2, #8
        b.pl    1b
        ldr     x20, =RESULTS
        ldr     x21, [x19], #8
set:    ldp     x0, x1, [x19], #16
        msr     ttbr0_el1, x0
        msr     ttbr1_el1, x1
        ldp     x0, x1, [x19], #16
        msr     tcr_el1, x0
        msr     mair_el1, x1
        ldr     x22, [x19], #8
        isb
        tlbi    vmalle1
        dsb     sy
        isb
        ldr     x0, =0x30d00801
        msr     sctlr_el1, x0
        isb
access: ldp     x0, x1, [x19], #16
        mov     x2, #0
        mov     x3, #0
        mov     x4, #0
        msr     far_el1, xzr
        adr     x5, kinds
        add     x5, x5, x1, lsl #5
        br      x5

        .macro  kind translation, first, second=nop, third=nop
        at      \translation, x0
        isb
        mrs     x6, par_el1
        \first
        \second
        \third
        b       done
        .balign 32
        .endm
        .balign 32
kinds:  kind    s1e1r, "ldr x2, [x0]"
        kind    s1e1w, "ldr x2, [x0]", "str x2, [x0]"
        kind    s1e0r, "ldtr x2, [x0]"
        kind    s1e0w, "ldr x2, [x0]", "sttr x2, [x0]"
        kind    s1e1r, "mov x5, #0x3c5", "b enter"
        kind    s1e0r, "mov x5, #0x3c0", "b enter"
enter:  msr     spsr_el1, x5
        msr     elr_el1, x0
        eret

done:   and     x6, x6, #~0x180         // QEMU gives the descriptor's shareability even where the type overrides it
        stp     x2, x3, [x20], #16
        stp     x4, x6, [x20], #16
        subs    x22, x22, #1
        b.ne    access
        ldr     x0, =0x30d00800
        msr     sctlr_el1, x0
        isb
        subs    x21, x21, #1
        b.ne    set
        mov     x0, x20
        b       report
