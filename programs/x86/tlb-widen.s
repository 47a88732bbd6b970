# A read-only page is read, made writable and written. Without invlpg the write may take one spurious #PF.
# expect: kind=tlb-spurious-fault severity=warning evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RO, pt
	check	V1, VA

culprit:
	movq	$frame1 + PTE_RW, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	$7, VA
	check	7, VA
	jmp	pass
