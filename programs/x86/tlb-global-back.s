# A global entry gives way to a different local one and then comes back. The reload of CR3 removes the
# local entry, and the global one that it leaves is right again.
# expect: clean
	.include "harness.inc"

main:	movq	$frame1 + PTE_RW + PG_G, pt
	check	V1, VA

	movq	$frame2 + PTE_RW, pt
	movq	$frame1 + PTE_RW + PG_G, pt
	load_cr3 pml4
	check	V1, VA
	jmp	pass
