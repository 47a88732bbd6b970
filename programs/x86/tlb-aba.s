# The entry names frame A, then B, then A again, with no access in between. Putting the old value back
# does not help: B may have been fetched meanwhile.
# expect: kind=tlb-stale severity=error evidence=possible
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RW, pt
	movq	$frame2 + PTE_RW, pt
culprit:
	movq	$frame1 + PTE_RW, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	VA, %eax
	check	V1
	jmp	pass
