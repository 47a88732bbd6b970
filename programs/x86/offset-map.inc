# A kernel reaches its page tables through an offset map: physical address p is at OFFSET + p. The
# frames from POOL up, where new tables go, have no other mapping.
	.set	OFFSET, 0xffff800000000000
	.set	POOL, 0x2000000
	.set	FRAME_MASK, 0x000ffffffffff000

	.macro	make_offset_map			# one 1 GiB page; leaves OFFSET in %r15 and FRAME_MASK in %r14
	movq	$PTE_RW + PG_PS, spare
	movq	$spare + TABLE, pml4 + 8 * 256
	movabsq	$OFFSET, %r15
	movabsq	$FRAME_MASK, %r14
	.endm

	.macro	entry_of table, address, shift	# %rax = where the table keeps the entry for the address
	movq	\address, %rax
	shrq	\shift, %rax
	andl	$511, %eax
	leaq	(\table, %rax, 8), %rax
	.endm
