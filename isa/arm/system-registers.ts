// The columns are explained in README.md. Headings are those of the ARMv7-A Architecture Reference Manual.

/** CP15 of a Cortex-A15 r4p0 with one core, less the Security and Virtualization Extensions. */
export const SYSTEM_CONTROL = `
# Identification
p15 0 c0 c0 0    | MIDR       | r  |    | 0x414fc0f0            |
p15 0 c0 c0 1    | CTR        | r  |    | 0x8444c004            |
p15 0 c0 c0 2    | TCMTR      | r  |    |                       |
p15 0 c0 c0 3    | TLBTR      | r  |    |                       |
p15 0 c0 c0 4    | MIDR       | r  |    | 0x414fc0f0            |
p15 0 c0 c0 5    | MPIDR      | r  |    | 0x80000000            |
p15 0 c0 c0 6    | REVIDR     | r  |    | 0x414fc0f0            |
p15 0 c0 c0 7    | MIDR       | r  |    | 0x414fc0f0            |
p15 0 c0 c1 0    | ID_PFR0    | r  |    | 0x00001131            |
p15 0 c0 c1 1    | ID_PFR1    | r  |    | 0x00010001            |
p15 0 c0 c1 2    | ID_DFR0    | r  |    | 0x02010505            |
p15 0 c0 c1 3    | ID_AFR0    | r  |    |                       |
p15 0 c0 c1 4    | ID_MMFR0   | r  |    | 0x10201105            |
p15 0 c0 c1 5    | ID_MMFR1   | r  |    | 0x20000000            |
p15 0 c0 c1 6    | ID_MMFR2   | r  |    | 0x01240000            |
p15 0 c0 c1 7    | ID_MMFR3   | r  |    | 0x02102211            |
p15 0 c0 c2 0    | ID_ISAR0   | r  |    | 0x02101110            |
p15 0 c0 c2 1    | ID_ISAR1   | r  |    | 0x13112111            |
p15 0 c0 c2 2    | ID_ISAR2   | r  |    | 0x21232041            |
p15 0 c0 c2 3    | ID_ISAR3   | r  |    | 0x11112131            |
p15 0 c0 c2 4    | ID_ISAR4   | r  |    | 0x10011142            |
p15 0 c0 c2 5    | ID_ISAR5   | r  |    |                       |
p15 0 c0 c2 6-7  |            | r  |    |                       |
p15 0 c0 c3 0-7  |            | r  |    |                       |
p15 0 c0 c4 0-7  |            | r  |    |                       |
p15 0 c0 c5 0-7  |            | r  |    |                       |
p15 0 c0 c6 0-7  |            | r  |    |                       |
p15 0 c0 c7 0-7  |            | r  |    |                       |
p15 1 c0 c0 0    | CCSIDR     | r  |    |                       | cacheSize
p15 1 c0 c0 1    | CLIDR      | r  |    | 0x0a200023            |
p15 1 c0 c0 7    | AIDR       | r  |    |                       |
p15 2 c0 c0 0    | CSSELR     | rw |    | 0 0xf                 | stored

# System control
p15 0 c1 c0 0    | SCTLR      | rw |    | 0x00c50078 0x72183c07 | control
p15 0 c1 c0 1    | ACTLR      | rw |    |                       |
p15 0 c1 c0 2    | CPACR      | rw |    | 0 0x80f00000          | coprocessorAccess
p15 0 c12 c0 0   | VBAR       | rw |    | 0 0xffffffe0          | vectorBase

# Virtual memory control
p15 0 c2 c0 0    | TTBR0      | rw |    |                       | mmu
p15 0 c2 c0 1    | TTBR1      | rw |    |                       | mmu
p15 0 c2         | TTBR0      | rw |    |                       | mmu
p15 1 c2         | TTBR1      | rw |    |                       | mmu
p15 0 c2 c0 2    | TTBCR      | rw |    |                       | tableControl
p15 0 c3 c0 0    | DACR       | rw |    |                       | mmu
p15 0 c10 c2 0   | PRRR       | rw |    |                       | mmu
p15 0 c10 c2 1   | NMRR       | rw |    |                       | mmu
p15 0 c10 c3 0-1 | AMAIR#     | rw |    |                       |
p15 0 c13 c0 0   | FCSEIDR    | rw |    |                       |
p15 0 c13 c0 1   | CONTEXTIDR | rw |    |                       | mmu

# Fault handling
p15 0 c5 c0 0    | DFSR       | rw |    |                       | fault
p15 0 c5 c0 1    | IFSR       | rw |    |                       | fault
p15 0 c5 c1 0    | ADFSR      | rw |    |                       |
p15 0 c5 c1 1    | AIFSR      | rw |    |                       |
p15 0 c6 c0 0    | DFAR       | rw |    |                       | fault
p15 0 c6 c0 2    | IFAR       | rw |    |                       | fault

# Thread identifiers
p15 0 c13 c0 2   | TPIDRURW   | rw | rw |                       | stored
p15 0 c13 c0 3   | TPIDRURO   | rw | r  |                       | stored
p15 0 c13 c0 4   | TPIDRPRW   | rw |    |                       | stored

# Cache and branch predictor maintenance
p15 0 c7 c1 0    | ICIALLUIS  | w  |    |                       | cache
p15 0 c7 c1 6    | BPIALLIS   | w  |    |                       |
p15 0 c7 c5 0    | ICIALLU    | w  |    |                       | cache
p15 0 c7 c5 1    | ICIMVAU    | w  |    |                       | cache
p15 0 c7 c5 6    | BPIALL     | w  |    |                       |
p15 0 c7 c5 7    | BPIMVA     | w  |    |                       |
p15 0 c7 c6 1    | DCIMVAC    | w  |    |                       | cache
p15 0 c7 c6 2    | DCISW      | w  |    |                       | cache
p15 0 c7 c10 1   | DCCMVAC    | w  |    |                       | cache
p15 0 c7 c10 2   | DCCSW      | w  |    |                       | cache
p15 0 c7 c11 1   | DCCMVAU    | w  |    |                       | cache
p15 0 c7 c14 1   | DCCIMVAC   | w  |    |                       | cache
p15 0 c7 c14 2   | DCCISW     | w  |    |                       | cache

# Barriers, and two operations of ARMv6 that now do nothing
p15 0 c7 c5 4    | CP15ISB    | w  | w  |                       | instructionBarrier
p15 0 c7 c10 4   | CP15DSB    | w  | w  |                       | dataBarrier
p15 0 c7 c10 5   | CP15DMB    | w  | w  |                       |
p15 0 c7 c0 4    | NOP        | w  |    |                       |
p15 0 c7 c13 1   | NOP        | w  |    |                       |

# Address translation
p15 0 c7 c4 0    | PAR        | rw |    |                       | physicalAddress
p15 0 c7         | PAR        | rw |    |                       | physicalAddress
p15 0 c7 c8 0    | ATS1CPR    | w  |    |                       | translate
p15 0 c7 c8 1    | ATS1CPW    | w  |    |                       | translate
p15 0 c7 c8 2    | ATS1CUR    | w  |    |                       | translate
p15 0 c7 c8 3    | ATS1CUW    | w  |    |                       | translate

# TLB maintenance
p15 0 c8 c3 0    | TLBIALLIS  | w  |    |                       | invalidateAll
p15 0 c8 c3 1    | TLBIMVAIS  | w  |    |                       | invalidateAddress
p15 0 c8 c3 2    | TLBIASIDIS | w  |    |                       | invalidateAsid
p15 0 c8 c3 3    | TLBIMVAAIS | w  |    |                       | invalidateAddressAllAsids
p15 0 c8 c5 0    | ITLBIALL   | w  |    |                       | invalidateAll
p15 0 c8 c5 1    | ITLBIMVA   | w  |    |                       | invalidateAddress
p15 0 c8 c5 2    | ITLBIASID  | w  |    |                       | invalidateAsid
p15 0 c8 c6 0    | DTLBIALL   | w  |    |                       | invalidateAll
p15 0 c8 c6 1    | DTLBIMVA   | w  |    |                       | invalidateAddress
p15 0 c8 c6 2    | DTLBIASID  | w  |    |                       | invalidateAsid
p15 0 c8 c7 0    | TLBIALL    | w  |    |                       | invalidateAll
p15 0 c8 c7 1    | TLBIMVA    | w  |    |                       | invalidateAddress
p15 0 c8 c7 2    | TLBIASID   | w  |    |                       | invalidateAsid
p15 0 c8 c7 3    | TLBIMVAA   | w  |    |                       | invalidateAddressAllAsids

# The Cortex-A15's own
p15 1 c9 c0 2    | L2CTLR     | rw |    | 0x00800000            |
p15 1 c9 c0 3    | L2ECTLR    | rw |    |                       |
p15 1 c15 c0 0   | L2ACTLR    | rw |    |                       |
p15 1 c15 c0 3   | L2PFR      | rw |    |                       |
p15 1 c15 c0 4   | ACTLR2     | rw |    |                       |
p15 4 c15 c0 0   | CBAR       | r  |    | 0x08000000            |
`;

/** CP14. Breakpoints and watchpoints can be set up, but not turned on. */
export const DEBUG_AND_EXECUTION_ENVIRONMENT = `
# Debug
p14 0 c0 c0 0    | DBGDIDR    | r  | r  | 0x3515f021            |
p14 0 c0 c1 0    | DBGDSCRint | r  | r  |                       | debugStatus
p14 0 c0 c2 2    | DBGDSCR    | rw |    |                       | debugStatus
p14 0 c0 c5 0    | DBGDTR     | rw | rw |                       | unsupported
p14 0 c0 c6 0    | DBGWFAR    | rw |    |                       |
p14 0 c0 c7 0    | DBGVCR     | rw |    |                       | vectorCatch
p14 0 c0 c0-5 4  | DBGBVR#    | rw |    |                       | stored
p14 0 c0 c0-5 5  | DBGBCR#    | rw |    |                       | debugControl
p14 0 c0 c0-3 6  | DBGWVR#    | rw |    | 0 0xfffffffc          | stored
p14 0 c0 c0-3 7  | DBGWCR#    | rw |    |                       | debugControl
p14 0 c1 c0 0    | DBGDRAR    | r  | r  |                       |
p14 0 c2 c0 0    | DBGDSAR    | r  | r  |                       |
p14 0 c1         | DBGDRAR    | r  | r  |                       |
p14 0 c2         | DBGDSAR    | r  | r  |                       |
p14 0 c1 c0 4    | DBGOSLAR   | w  |    |                       | osLock
p14 0 c1 c1 4    | DBGOSLSR   | r  |    | 8                     | osLockStatus
p14 0 c1 c3 4    | DBGOSDLR   | rw |    | 0 1                   | stored
p14 0 c1 c4 4    | DBGPRCR    | rw |    |                       |
p14 0 c1 c5 4    | DBGPRSR    | r  |    | 1                     |
p14 0 c7 c0 7    | DBGDEVID2  | r  |    |                       |
p14 0 c7 c1 7    | DBGDEVID1  | r  |    |                       |
p14 0 c7 c2 7    | DBGDEVID   | r  |    | 0x01110f13            |

# ThumbEE and the trivial Jazelle implementation
p14 6 c0 c0 0    | TEECR      | rw | r  | 0 1                   | stored
p14 6 c1 c0 0    | TEEHBR     | rw | rw | 0 0xfffffffc          | stored
p14 7 c0 c0 0    | JIDR       | r  | r  |                       |
p14 7 c1 c0 0    | JOSCR      | rw |    |                       |
p14 7 c2 c0 0    | JMCR       | rw | w  |                       |
`;

/** With no Hyp mode there is no virtual offset, so both counters read the same. */
export const GENERIC_TIMER = `
p15 0 c14 c0 0 | CNTFRQ    | rw | r if CNTKCTL & 3      | 62500000 | stored
p15 0 c14 c1 0 | CNTKCTL   | rw |                       | 0 0x3ff  | stored
p15 0 c14      | CNTPCT    | r  | r if CNTKCTL & 1      |          | count
p15 1 c14      | CNTVCT    | r  | r if CNTKCTL & 2      |          | count
p15 0 c14 c2 0 | CNTP_TVAL | rw | rw if CNTKCTL & 0x200 |          | remaining
p15 0 c14 c2 1 | CNTP_CTL  | rw | rw if CNTKCTL & 0x200 |          | control
p15 2 c14      | CNTP_CVAL | rw | rw if CNTKCTL & 0x200 |          | compare
p15 0 c14 c3 0 | CNTV_TVAL | rw | rw if CNTKCTL & 0x100 |          | remaining
p15 0 c14 c3 1 | CNTV_CTL  | rw | rw if CNTKCTL & 0x100 |          | control
p15 3 c14      | CNTV_CVAL | rw | rw if CNTKCTL & 0x100 |          | compare
`;

/** PMUv2 with six counters. PMCEID0 lists software increments, instructions and cycles. */
export const PERFORMANCE_MONITORS = `
p15 0 c9 c12 0 | PMCR       | rw | rw if PMUSERENR & 1 | 0x410f3000 0x3f | control
p15 0 c9 c12 1 | PMCNTENSET | rw | rw if PMUSERENR & 1 |                 | enable
p15 0 c9 c12 2 | PMCNTENCLR | rw | rw if PMUSERENR & 1 |                 | disable
p15 0 c9 c12 3 | PMOVSR     | rw | rw if PMUSERENR & 1 |                 | clearOverflow
p15 0 c9 c12 4 | PMSWINC    | w  | w if PMUSERENR & 1  |                 | increment
p15 0 c9 c12 5 | PMSELR     | rw | rw if PMUSERENR & 1 | 0 0x1f          | stored
p15 0 c9 c12 6 | PMCEID0    | r  | r if PMUSERENR & 1  | 0x00020101      |
p15 0 c9 c12 7 | PMCEID1    | r  | r if PMUSERENR & 1  |                 |
p15 0 c9 c13 0 | PMCCNTR    | rw | rw if PMUSERENR & 1 |                 | cycles
p15 0 c9 c13 1 | PMXEVTYPER | rw | rw if PMUSERENR & 1 |                 | selectedType
p15 0 c9 c13 2 | PMXEVCNTR  | rw | rw if PMUSERENR & 1 |                 | selectedCount
p15 0 c9 c14 0 | PMUSERENR  | rw | r                   | 0 1             | stored
p15 0 c9 c14 1 | PMINTENSET | rw |                     |                 | enableInterrupt
p15 0 c9 c14 2 | PMINTENCLR | rw |                     |                 | disableInterrupt
p15 0 c9 c14 3 | PMOVSSET   | rw | rw if PMUSERENR & 1 |                 | setOverflow
`;

/** The cache operations of ARMv6 and earlier that ARMv7 removed. QEMU ignores them, so kernels that grew up on it have them. */
export const REMOVED_CACHE_OPERATIONS = `
p15 0 c7 c5 2    | invalidate instruction cache line by set/way   | w | | | removed
p15 0 c7 c6 0    | invalidate entire data cache                   | w | | | removed
p15 0 c7 c7 0    | invalidate both caches                         | w | | | removed
p15 0 c7 c7 1-2  | invalidate unified cache line                  | w | | | removed
p15 0 c7 c10 0   | clean entire data cache                        | w | | | removed
p15 0 c7 c11 0   | clean entire unified cache                     | w | | | removed
p15 0 c7 c11 2   | clean unified cache line by set/way            | w | | | removed
p15 0 c7 c14 0   | clean and invalidate entire data cache         | w | | | removed
p15 0 c7 c15 0   | clean and invalidate entire unified cache      | w | | | removed
p15 0 c7 c15 1-2 | clean and invalidate unified cache line        | w | | | removed
`;

/** A GICv3's CPU interface. The system registers are its only interface, so ICC_SRE is fixed. */
export const GIC_CPU_INTERFACE = `
p15 0 c4 c6 0    | ICC_PMR     | rw | |   | PMR
p15 0 c12 c8 0   | ICC_IAR0    | r  | |   | IAR0
p15 0 c12 c8 1   | ICC_EOIR0   | w  | |   | EOIR0
p15 0 c12 c8 2   | ICC_HPPIR0  | r  | |   | HPPIR0
p15 0 c12 c8 3   | ICC_BPR0    | rw | |   | BPR0
p15 0 c12 c8 4   | ICC_AP0R0   | rw | |   | AP0R
p15 0 c12 c8 5   | ICC_AP0R1   | rw | |   | AP0R
p15 0 c12 c8 6   | ICC_AP0R2   | rw | |   | AP0R
p15 0 c12 c8 7   | ICC_AP0R3   | rw | |   | AP0R
p15 0 c12 c9 0-3 | ICC_AP1R#   | rw | |   | AP1R
p15 0 c12 c11 1  | ICC_DIR     | w  | |   | DIR
p15 0 c12 c11 3  | ICC_RPR     | r  | |   | RPR
p15 0 c12 c12 0  | ICC_IAR1    | r  | |   | IAR1
p15 0 c12 c12 1  | ICC_EOIR1   | w  | |   | EOIR1
p15 0 c12 c12 2  | ICC_HPPIR1  | r  | |   | HPPIR1
p15 0 c12 c12 3  | ICC_BPR1    | rw | |   | BPR1
p15 0 c12 c12 4  | ICC_CTLR    | rw | |   | CTLR
p15 0 c12 c12 5  | ICC_SRE     | rw | | 7 |
p15 0 c12 c12 6  | ICC_IGRPEN0 | rw | |   | IGRPEN0
p15 0 c12 c12 7  | ICC_IGRPEN1 | rw | |   | IGRPEN1
p15 0 c12        | ICC_SGI1R   | w  | |   | SGI1R
p15 1 c12        | ICC_ASGI1R  | w  | |   | SGI0R
p15 2 c12        | ICC_SGI0R   | w  | |   | SGI0R
`;
