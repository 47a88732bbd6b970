# Routines tested alone, with no boot code: Lookaside builds the tables that each test declares.
# given:  const V = 0xffff800000200000

# test:   unmap takes away the page and its TLB entry
# given:  maps V..+4K -> 0x400000
# call:   unmap(V, entry(V))
# expect: unmapped V..+4K
# expect: consistent

# test:   with no invlpg, a read may still reach the page
# options: --defsym NO_INVLPG=1
# given:  maps V..+4K -> 0x400000
# given:  handler page-fault -> skip_read
# call:   unmap(V, entry(V))
# call:   read(V)
# expect: kind=tlb-stale origin=unmap at=read
# expect: fault page-fault va=V

# test:   a switch to another PCID sees the other space
# given:  space first pcid 1
# given:  space second
# given:  maps V..+2M -> 0x400000 2M
# given:  maps V..+4K -> 0x600000 in second
# given:  phys 0x600000 u32 7
# call:   switch(second + 2)
# call:   read(V)
# expect: result = 7

# test:   ring 3 cannot read the kernel's page
# given:  maps V..+4K -> 0x400000
# given:  handler 14 -> skip_read
# given:  mode user
# call:   read(V)
# expect: fault page-fault at=read
# expect: result = 5

# test:   an interrupt anywhere leaves the read intact
# options: --sweep 0x40
# given:  maps V..+4K -> 0x400000
# given:  holds V u32 9
# given:  handler 0x40 -> tick
# given:  rflags = 0x202
# call:   read(V)
# expect: result = 9

unmap:	movq	$0, (%rsi)
.ifndef NO_INVLPG
	invlpg	(%rdi)
.endif
	ret

read:	movl	(%rdi), %eax
	ret

switch:	movq	%rdi, %cr3
	ret

skip_read:					# gives the error code in place of the word
	popq	%rax
	addq	$2, (%rsp)
tick:	iretq
