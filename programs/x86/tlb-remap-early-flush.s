# The invlpg comes before the store. Between the two, the processor is free to fetch the old entry again.
# expect: kind=tlb-stale severity=error evidence=possible
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RW, pt
	check	V1, VA

.ifndef FIXED
	invlpg	VA
.endif
culprit:
	movq	$frame2 + PTE_RW, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	VA, %eax
	check	V2
	jmp	pass
