// The system registers and system instructions of a Cortex-A53. README.md explains the columns.
export const SYSTEM_REGISTERS = `
# Identification. The rest of this space reads as 0.
3 0 0  0   0   | MIDR_EL1         | r  |                          | 0x410fd034
3 0 0  0   5   | MPIDR_EL1        | r  |                          | 0x80000000
3 0 0  0   6   | REVIDR_EL1       | r  |                          | 0x100
3 0 0  4   0   | ID_AA64PFR0_EL1  | r  |                          | 0x11                    | processorFeatures
3 0 0  4   1   | ID_AA64PFR1_EL1  | r
3 0 0  5   0   | ID_AA64DFR0_EL1  | r  |                          | 0x10305106
3 0 0  5   1   | ID_AA64DFR1_EL1  | r
3 0 0  6   0   | ID_AA64ISAR0_EL1 | r  |                          | 0x10000
3 0 0  6   1   | ID_AA64ISAR1_EL1 | r
3 0 0  7   0   | ID_AA64MMFR0_EL1 | r  |                          | 0x22
3 0 0  7   1   | ID_AA64MMFR1_EL1 | r
3 0 0  7   2   | ID_AA64MMFR2_EL1 | r
3 1 0  0   0   | CCSIDR_EL1       | r  |                          |                         | cacheSize
3 1 0  0   1   | CLIDR_EL1        | r  |                          | 0x0a200023
3 1 0  0   7   | AIDR_EL1         | r
3 2 0  0   0   | CSSELR_EL1       | rw |                          | 0 0xf                   | stored
3 3 0  0   1   | CTR_EL0          | r  | r if SCTLR_EL1 & 0x8000  | 0x84448004
3 3 0  0   7   | DCZID_EL0        | r  | r                        | 4                       | zeroBlock

# Control and translation
3 0 1  0   0   | SCTLR_EL1        | rw |                          | 0x00c50838 0xffffffff   | control
3 0 1  0   1   | ACTLR_EL1        | rw
3 0 1  0   2   | CPACR_EL1        | rw |                          | 0 0xffffffff            | floatAccess
3 0 2  0   0-1 | TTBR#_EL1        | rw |                          |                         | translation
3 0 2  0   2   | TCR_EL1          | rw |                          |                         | translation
3 0 10 2   0   | MAIR_EL1         | rw |                          |                         | translation
3 0 10 3   0   | AMAIR_EL1        | rw
3 0 7  4   0   | PAR_EL1          | rw |                          |                         | translationResult
3 0 13 0   1   | CONTEXTIDR_EL1   | rw |                          | 0 0xffffffff            | stored
3 0 13 0   4   | TPIDR_EL1        | rw |                          |                         | stored
3 3 13 0   2   | TPIDR_EL0        | rw | rw                       |                         | stored
3 3 13 0   3   | TPIDRRO_EL0      | rw | r                        |                         | stored

# PSTATE and exceptions
3 0 4  0   0   | SPSR_EL1         | rw |                          | 0 0xffffffff            | exception
3 0 4  0   1   | ELR_EL1          | rw |                          |                         | exception
3 0 4  1   0   | SP_EL0           | rw |                          |                         | userStack
3 0 4  2   0   | SPSel            | rw |                          |                         | stackSelector
3 0 4  2   2   | CurrentEL        | r  |                          | 4
3 3 4  2   0   | NZCV             | rw | rw                       |                         | flags
3 3 4  2   1   | DAIF             | rw | rw if SCTLR_EL1 & 0x200  |                         | masks
3 3 4  4   0   | FPCR             | rw | rw                       |                         | floatControl
3 3 4  4   1   | FPSR             | rw | rw                       |                         | floatStatus
3 0 5  1   0-1 | AFSR#_EL1        | rw
3 0 5  2   0   | ESR_EL1          | rw |                          | 0 0xffffffff            | exception
3 0 6  0   0   | FAR_EL1          | rw |                          |                         | exception
3 0 12 0   0   | VBAR_EL1         | rw |                          | 0 0xffffffffffffffe0    | exception
3 0 12 0   1   | RVBAR_EL1        | r
3 0 12 0   2   | RMR_EL1          | rw |                          |                         | unsupported
3 0 12 1   0   | ISR_EL1          | r  |                          |                         | pendingInterrupts

# The Cortex-A53's own
3 1 11 0   2   | L2CTLR_EL1       | rw
3 1 11 0   3   | L2ECTLR_EL1      | rw
3 1 15 0   0   | L2ACTLR_EL1      | rw
3 1 15 2   0   | CPUACTLR_EL1     | rw
3 1 15 2   1   | CPUECTLR_EL1     | rw
3 1 15 2   2   | CPUMERRSR_EL1    | rw
3 1 15 2   3   | L2MERRSR_EL1     | rw
3 1 15 3   0   | CBAR_EL1         | r  |                          | 0x08000000

# Self-hosted debug
2 0 0  0-5 4   | DBGBVR#_EL1      | rw |                          |                         | stored
2 0 0  0-5 5   | DBGBCR#_EL1      | rw |                          | 0 0xffffffff            | debugControl
2 0 0  0-3 6   | DBGWVR#_EL1      | rw |                          |                         | stored
2 0 0  0-3 7   | DBGWCR#_EL1      | rw |                          | 0 0xffffffff            | debugControl
2 0 0  2   0   | MDCCINT_EL1      | rw
2 0 0  2   2   | MDSCR_EL1        | rw |                          | 0 0xffffffff            | debugControl
2 0 1  0   0   | MDRAR_EL1        | r
2 0 1  0   4   | OSLAR_EL1        | w  |                          |                         | lock
2 0 1  1   4   | OSLSR_EL1        | r  |                          | 0xa                     | stored
2 0 1  3   4   | OSDLR_EL1        | rw |                          | 0 1                     | stored
2 0 1  4   4   | DBGPRCR_EL1      | rw |                          | 0 1                     | stored
2 0 7  8   6   | DBGCLAIMSET_EL1  | rw |                          |                         | unsupported
2 0 7  9   6   | DBGCLAIMCLR_EL1  | rw |                          |                         | unsupported
2 0 7  14  6   | DBGAUTHSTATUS_EL1 | r |                          |                         | unsupported
2 3 0  1   0   | MDCCSR_EL0       | r
2 3 0  4   0   | DBGDTR_EL0       | rw |                          |                         | unsupported
2 3 0  5   0   | DBGDTRTX_EL0     | rw |                          |                         | unsupported

# Caches, address translation and the TLB
1 0 7  1   0   | IC IALLUIS       | n
1 0 7  5   0   | IC IALLU         | n
1 3 7  5   1   | IC IVAU          | w  | w if SCTLR_EL1 & 0x4000000
1 0 7  6   1   | DC IVAC          | w
1 0 7  6   2   | DC ISW           | w
1 0 7  10  2   | DC CSW           | w
1 0 7  14  2   | DC CISW          | w
1 3 7  10  1   | DC CVAC          | w  | w if SCTLR_EL1 & 0x4000000
1 3 7  11  1   | DC CVAU          | w  | w if SCTLR_EL1 & 0x4000000
1 3 7  14  1   | DC CIVAC         | w  | w if SCTLR_EL1 & 0x4000000
1 3 7  4   1   | DC ZVA           | w  | w if SCTLR_EL1 & 0x4000  |                         | zero
1 0 7  8   0   | AT S1E1R         | w  |                          |                         | translate
1 0 7  8   1   | AT S1E1W         | w  |                          |                         | translate
1 0 7  8   2   | AT S1E0R         | w  |                          |                         | translate
1 0 7  8   3   | AT S1E0W         | w  |                          |                         | translate
1 0 8  3   0   | TLBI VMALLE1IS   | n  |                          |                         | invalidate
1 0 8  3   1   | TLBI VAE1IS      | w  |                          |                         | invalidate
1 0 8  3   2   | TLBI ASIDE1IS    | w  |                          |                         | invalidate
1 0 8  3   3   | TLBI VAAE1IS     | w  |                          |                         | invalidate
1 0 8  3   5   | TLBI VALE1IS     | w  |                          |                         | invalidate
1 0 8  3   7   | TLBI VAALE1IS    | w  |                          |                         | invalidate
1 0 8  7   0   | TLBI VMALLE1     | n  |                          |                         | invalidate
1 0 8  7   1   | TLBI VAE1        | w  |                          |                         | invalidate
1 0 8  7   2   | TLBI ASIDE1      | w  |                          |                         | invalidate
1 0 8  7   3   | TLBI VAAE1       | w  |                          |                         | invalidate
1 0 8  7   5   | TLBI VALE1       | w  |                          |                         | invalidate
1 0 8  7   7   | TLBI VAALE1      | w  |                          |                         | invalidate
`;

export const GENERIC_TIMER = `
3 0 14 1   0   | CNTKCTL_EL1      | rw |                          | 0 0x3ff                 | stored
3 3 14 0   0   | CNTFRQ_EL0       | rw | r if CNTKCTL_EL1 & 3     | 62500000 0xffffffff     | stored
3 3 14 0   1   | CNTPCT_EL0       | r  | r if CNTKCTL_EL1 & 1     |                         | count
3 3 14 0   2   | CNTVCT_EL0       | r  | r if CNTKCTL_EL1 & 2     |                         | count
3 3 14 2   0   | CNTP_TVAL_EL0    | rw | rw if CNTKCTL_EL1 & 0x200 |                        | remaining
3 3 14 2   1   | CNTP_CTL_EL0     | rw | rw if CNTKCTL_EL1 & 0x200 |                        | control
3 3 14 2   2   | CNTP_CVAL_EL0    | rw | rw if CNTKCTL_EL1 & 0x200 |                        | compare
3 3 14 3   0   | CNTV_TVAL_EL0    | rw | rw if CNTKCTL_EL1 & 0x100 |                        | remaining
3 3 14 3   1   | CNTV_CTL_EL0     | rw | rw if CNTKCTL_EL1 & 0x100 |                        | control
3 3 14 3   2   | CNTV_CVAL_EL0    | rw | rw if CNTKCTL_EL1 & 0x100 |                        | compare
`;

export const PERFORMANCE_MONITORS = `
3 3 9  14  0   | PMUSERENR_EL0    | rw | r                        | 0 0xf                   | stored
3 3 9  12  0   | PMCR_EL0         | rw | rw if PMUSERENR_EL0 & 1  | 0x41033000 0x7f         | control
3 3 9  12  1   | PMCNTENSET_EL0   | rw | rw if PMUSERENR_EL0 & 1  |                         | enable
3 3 9  12  2   | PMCNTENCLR_EL0   | rw | rw if PMUSERENR_EL0 & 1  |                         | disable
3 3 9  12  3   | PMOVSCLR_EL0     | rw | rw if PMUSERENR_EL0 & 1  |                         | clearOverflow
3 3 9  12  4   | PMSWINC_EL0      | w  | w if PMUSERENR_EL0 & 3   |                         | increment
3 3 9  12  5   | PMSELR_EL0       | rw | rw if PMUSERENR_EL0 & 9  | 0 0x1f                  | stored
3 3 9  12  6   | PMCEID0_EL0      | r  | r if PMUSERENR_EL0 & 1   | 0x20101
3 3 9  12  7   | PMCEID1_EL0      | r  | r if PMUSERENR_EL0 & 1
3 3 9  13  0   | PMCCNTR_EL0      | rw | r if PMUSERENR_EL0 & 5   |                         | cycles
3 3 9  13  1   | PMXEVTYPER_EL0   | rw | rw if PMUSERENR_EL0 & 1  |                         | selectedType
3 3 9  13  2   | PMXEVCNTR_EL0    | rw | r if PMUSERENR_EL0 & 9   |                         | selectedCount
3 3 9  14  3   | PMOVSSET_EL0     | rw | rw if PMUSERENR_EL0 & 1  |                         | setOverflow
3 0 9  14  1   | PMINTENSET_EL1   | rw |                          |                         | enableInterrupt
3 0 9  14  2   | PMINTENCLR_EL1   | rw |                          |                         | disableInterrupt
3 3 14 8   0-5 | PMEVCNTR#_EL0    | rw | r if PMUSERENR_EL0 & 9   |                         | eventCount
3 3 14 12  0-5 | PMEVTYPER#_EL0   | rw | rw if PMUSERENR_EL0 & 1  |                         | eventType
3 3 14 15  7   | PMCCFILTR_EL0    | rw | rw if PMUSERENR_EL0 & 1  |                         | eventType
`;

/** With a GICv2 these are absent. */
export const GIC_INTERFACE = `
3 0 4  6   0   | ICC_PMR_EL1      | rw |                          |                         | PMR
3 0 12 8   0   | ICC_IAR0_EL1     | r  |                          |                         | IAR0
3 0 12 8   1   | ICC_EOIR0_EL1    | w  |                          |                         | EOIR0
3 0 12 8   2   | ICC_HPPIR0_EL1   | r  |                          |                         | HPPIR0
3 0 12 8   3   | ICC_BPR0_EL1     | rw |                          |                         | BPR0
3 0 12 8   4   | ICC_AP0R0_EL1    | rw |                          |                         | AP0R
3 0 12 8   5   | ICC_AP0R1_EL1    | rw |                          |                         | AP0R
3 0 12 8   6   | ICC_AP0R2_EL1    | rw |                          |                         | AP0R
3 0 12 8   7   | ICC_AP0R3_EL1    | rw |                          |                         | AP0R
3 0 12 9   0-3 | ICC_AP1R#_EL1    | rw |                          |                         | AP1R
3 0 12 11  1   | ICC_DIR_EL1      | w  |                          |                         | DIR
3 0 12 11  3   | ICC_RPR_EL1      | r  |                          |                         | RPR
3 0 12 11  5   | ICC_SGI1R_EL1    | w  |                          |                         | SGI1R
3 0 12 11  6   | ICC_ASGI1R_EL1   | w  |                          |                         | SGI0R
3 0 12 11  7   | ICC_SGI0R_EL1    | w  |                          |                         | SGI0R
3 0 12 12  0   | ICC_IAR1_EL1     | r  |                          |                         | IAR1
3 0 12 12  1   | ICC_EOIR1_EL1    | w  |                          |                         | EOIR1
3 0 12 12  2   | ICC_HPPIR1_EL1   | r  |                          |                         | HPPIR1
3 0 12 12  3   | ICC_BPR1_EL1     | rw |                          |                         | BPR1
3 0 12 12  4   | ICC_CTLR_EL1     | rw |                          |                         | CTLR
3 0 12 12  5   | ICC_SRE_EL1      | rw |                          | 7
3 0 12 12  6   | ICC_IGRPEN0_EL1  | rw |                          |                         | IGRPEN0
3 0 12 12  7   | ICC_IGRPEN1_EL1  | rw |                          |                         | IGRPEN1
`;

/** Names for what start-up code uses on its way down from a higher level. None of them is present. */
export const HIGHER_LEVELS = `
3 4 0  0   0   | VPIDR_EL2
3 4 0  0   5   | VMPIDR_EL2
3 4 1  0   0   | SCTLR_EL2
3 4 1  1   0   | HCR_EL2
3 4 1  1   1   | MDCR_EL2
3 4 1  1   2   | CPTR_EL2
3 4 1  1   3   | HSTR_EL2
3 4 2  0   0   | TTBR0_EL2
3 4 2  0   2   | TCR_EL2
3 4 2  1   0   | VTTBR_EL2
3 4 2  1   2   | VTCR_EL2
3 4 4  0   0   | SPSR_EL2
3 4 4  0   1   | ELR_EL2
3 4 4  1   0   | SP_EL1
3 4 5  2   0   | ESR_EL2
3 4 6  0   0   | FAR_EL2
3 4 10 2   0   | MAIR_EL2
3 4 12 0   0   | VBAR_EL2
3 4 12 9   5   | ICC_SRE_EL2
3 4 13 0   2   | TPIDR_EL2
3 4 14 0   3   | CNTVOFF_EL2
3 4 14 1   0   | CNTHCTL_EL2
3 6 1  0   0   | SCTLR_EL3
3 6 1  1   0   | SCR_EL3
3 6 1  1   2   | CPTR_EL3
3 6 4  0   0   | SPSR_EL3
3 6 4  0   1   | ELR_EL3
3 6 4  1   0   | SP_EL2
3 6 12 0   0   | VBAR_EL3
1 4 8  7   0   | TLBI ALLE2       | n
1 4 8  7   4   | TLBI ALLE1       | n
1 6 8  7   0   | TLBI ALLE3       | n
`;
