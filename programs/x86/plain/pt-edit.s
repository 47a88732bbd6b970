# Table entries may be blessed and edited like any variable, as long as they map nothing that is blessed.
# options: --machine x86
# given: const V = 0x40000000
# given: maps V..+8K -> 0x1000000
# frame: plain rw V..+4K entry(V+4K)..+8

# test:   an entry that maps nothing blessed
# call:   unmap(V+4K, entry(V+4K))
# expect: unmapped V+4K..+4K * plain rw V..+4K
# expect: clean

# test:   the entry of a blessed page
# call:   unmap(V, entry(V))
# expect: kind=plain rule=changed at=unmap pa=entry(V)

unmap:  movq    $0, (%rsi)
        invlpg  (%rdi)
        ret
