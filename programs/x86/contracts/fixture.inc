# The start state of the routines of programs/arm/contracts, with four levels of tables. V is not mapped, and its
# neighbour N must stay as it is. The kernel sees its tables at their physical addresses.
# options: --machine x86
# given: const V = 0x40010000
# given: const N = 0x40020000
# given: const FRAME = 0x1200000
# given: unmapped V..+4K
# given: maps N..+4K -> 0x1300000
# given: const PTE = entry(V)
