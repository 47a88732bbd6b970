// A routine that unmaps a page of the upper half, tested with no boot code.
// given:  const V = 0xffff800010000000
// given:  maps V..+4K -> 0x41000000 global

// test:   removes the page and its TLB entry
// call:   unmap(V, entry(V))
// expect: unmapped V..+4K
// expect: consistent

// test:    with the address not shifted, the entry stays
// options: --defsym UNSHIFTED=1 --strict
// call:    unmap(V, entry(V))
// expect:  unmapped V..+4K
// expect:  kind=tlb-unflushed

unmap:  str     xzr, [x1]
        dsb     ishst
.ifndef UNSHIFTED
        ubfx    x0, x0, #12, #44
.endif
        tlbi    vaae1is, x0
        dsb     ish
        isb
        ret
