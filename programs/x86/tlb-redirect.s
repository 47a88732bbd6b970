# A directory entry is pointed at another page table. One reload of CR3 covers all 512 pages.
# expect: kind=tlb-stale severity=error evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	movq	$frame1 + PTE_RW, pt
	movq	$frame2 + PTE_RW, spare
	check	V1, VA

culprit:
	movq	$spare + TABLE, pd
.ifdef FIXED
	load_cr3 pml4
.endif
victim:	movl	VA, %eax
	check	V2
	jmp	pass
