# An access may cross a page, but no part of it may then reach a register, even one that it would fit.
# options: --machine x86
# given: const V = 0x40000000
# given: const DEVICE = 0xfed80000
# given: maps V..+4K -> 0x1000000
# given: phys 0x1000ffc u32 0x55667788
# call:  read(V+4K-4)

# test:   two pages of RAM
# given:  maps V+4K..+4K -> 0x1800000
# given:  phys 0x1800000 u32 0x11223344
# expect: result = 0x1122334455667788

# test:   the second page is a device's
# given:  device random at DEVICE
# given:  maps V+4K..+4K -> DEVICE device
# expect: kind=device rule=split at=read

read:   mov     (%rdi), %rax
        ret
