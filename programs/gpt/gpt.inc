@ A small kernel for gpt programs. It maps the devices and RAM to themselves, turns the MMU on and
@ goes to `main` in Supervisor mode. The program supplies the table for the arena, with `arena` and
@ `end_arena`: 64 entries, each for 16 bytes. The macros may change ip and the flags.
        .syntax unified
        .global _start

        .equ    TABLE, 1
        .equ    PAGE, 2
        .equ    ALIAS, 3
        .equ    CALL, 4
        .equ    LOCKED_PAGE, 6

        .equ    USER, 1
        .equ    WRITE, 2
        .equ    EXECUTE, 4
        .equ    ALL, 7

@ The causes in FAULT.
        .equ    INVALID, 1
        .equ    GUARD, 2
        .equ    RIGHTS, 3
        .equ    ALIAS_LOOP, 5
        .equ    REFUSED, 6

        .equ    ARENA, 0x20000000
        .equ    SLOTS, 64
        .equ    NO_GUARD, 0x80000000

@ `get_NAME reg` and `set_NAME reg` for each register of the MMU.
        .macro  mmu_register name, number
        .macro  get_\name reg
        mrc     p7, 0, \reg, c\number, c0, 0
        .endm
        .macro  set_\name reg
        mcr     p7, 0, \reg, c\number, c0, 0
        .endm
        .endm
        mmu_register root_g, 0
        mmu_register root_p, 1
        mmu_register control, 2
        mmu_register invalidate, 3
        mmu_register fault, 4
        mmu_register region, 5
        mmu_register map, 6
        mmu_register lock, 7
        mmu_register call_pc, 8
        mmu_register call_psr, 9
        mmu_register call_va, 10
        mmu_register call_info, 11
        mmu_register call_value, 12
        mmu_register resume, 13

@ Writes a constant to one of them.
        .macro  put name, value
        ldr     ip, =\value
        set_\name ip
        .endm

@ An entry whose guard is `length` zero bits.
        .macro  entry type, pointer, rights, length=0
        .word   (NO_GUARD >> \length) + \type, \pointer + \rights
        .endm

        .macro  arena
        .data
        .balign 8 * SLOTS
arena_table:
        .endm
        .macro  end_arena
        .org    arena_table + 8 * SLOTS
        .endm

        .macro  enter_user_mode
        cps     #0x10
        ldr     sp, =user_stack
        .endm

@ These go through the kernel, so they work in either mode. They change r0 and r1.
        .macro  print string
        mov     r0, #4
        ldr     r1, =\string
        svc     #0
        .endm
        .macro  exit reason
        mov     r0, #0x18
        ldr     r1, =\reason
        svc     #0
        .endm
        .macro  pass
        exit    0x20026                 @ code 0
        .endm
        .macro  fail
        exit    0x20023                 @ code 1
        .endm

@ Fails unless `reg` holds `value`.
        .macro  check reg, value
        ldr     ip, =\value
        cmp     \reg, ip
        bne     failed
        .endm

@ Fails unless an abort for that address and cause has come since the last such check.
        .macro  check_abort address, cause
        check   r10, \address
        check   r11, \cause
        mov     r11, #0
        .endm

        .text
        .balign 32
vectors:
        b       failed
        b       failed
        b       on_call
        b       failed
        b       on_abort
        b       failed
.ifdef WITH_INTERRUPTS
        b       on_interrupt
.endif

failed: fail

on_call:
        svc     #0x123456
        movs    pc, lr

@ Leaves the address in r10 and the cause in r11, and skips the instruction.
on_abort:
        mrc     p15, 0, r10, c6, c0, 0
        get_fault r11
        and     r11, r11, #15
        subs    pc, lr, #4

_start: ldr     r0, =vectors
        mcr     p15, 0, r0, c12, c0, 0
        put     root_g, (NO_GUARD+TABLE)
        put     root_p, (top_table+64+ALL)
        isb
        mrc     p15, 0, r0, c1, c0, 0
        orr     r0, r0, #1
        mcr     p15, 0, r0, c1, c0, 0
        isb
        b       main
        .ltorg

@ Sixteen entries of 256 MiB. An 18-bit guard narrows the third to the arena's 1 KiB.
        .data
        .balign 128
top_table:
        entry   PAGE, 0, WRITE
        .space  8
        entry   TABLE, (arena_table+4*SLOTS), ALL, 18
        .space  8
        entry   PAGE, 0x40000000, ALL
        .space  8 * 11

        .bss
        .balign 8
        .space  256
user_stack:
        .text
