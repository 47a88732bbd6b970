# The random-number register must be read as exactly four bytes, at its own address.
# options: --machine x86
# given: const DEVICE = 0xfed80000
# given: device random at DEVICE values 0x11223344, 0x55667788
# given: maps DEVICE..+4K -> DEVICE rwx device

# test:   two reads give the scripted values
# frame:  uncached-devices
# call:   twice(DEVICE)
# expect: eax = 0x11223344 * edx = 0x55667788
# expect: clean

# test:   the mapping is cacheable
# given:  maps DEVICE..+4K -> DEVICE
# frame:  uncached-devices
# call:   twice(DEVICE)
# expect: kind=device rule=cached severity=warning

# test:   a store
# call:   store(DEVICE)
# expect: kind=device rule=read-only at=store

# test:   a read of two bytes gives all ones, and takes no value
# call:   narrow(DEVICE)
# expect: kind=device rule=size at=narrow
# expect: cx = 0xffff * eax = 0x11223344

# test:   a read one byte further on
# call:   twice(DEVICE+1)
# expect: kind=device rule=align at=twice
# expect: kind=device rule=align at=twice+2

# test:   a jump to the register
# call:   jump(DEVICE)
# expect: kind=device rule=fetch
# expect: fault invalid-opcode

narrow: mov     (%rdi), %cx
twice:  mov     (%rdi), %eax
        mov     (%rdi), %edx
        ret
store:  mov     %eax, (%rdi)
        ret
jump:   jmp     *%rdi
