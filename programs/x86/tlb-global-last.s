# A page gets another frame, and is global for a moment afterwards. The only global entry is right,
# so a reload of CR3 suffices.
# expect: kind=tlb-stale severity=error evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RW, pt
	check	V1, VA

culprit:
	movq	$frame2 + PTE_RW, pt
	orq	$PG_G, pt
	andq	$~PG_G, pt
.ifdef FIXED
	load_cr3 pml4
.endif
victim:	movl	VA, %eax
	check	V2
	jmp	pass
