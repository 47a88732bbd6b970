# A page is made present and read at once. No TLB holds a not-present entry, so nothing is invalidated.
# expect: clean
	.include "harness.inc"

main:	movq	$frame1 + PTE_RW - PG_P, pt
	orq	$PG_P, pt
	check	V1, VA
	jmp	pass
