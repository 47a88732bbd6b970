# A page is global for a moment, and gets another frame afterwards. The global entry for the first frame
# survives a reload of CR3: it takes a toggle of CR4.PGE, or an invlpg.
# expect: kind=tlb-stale severity=error
	.include "harness.inc"
	.globl	victim, culprit, culprit2

main:	movq	$frame1 + PTE_RW, pt
	orq	$PG_G, pt
culprit:
	andq	$~PG_G, pt
culprit2:
	movq	$frame2 + PTE_RW, pt
.ifdef FIXED
	flip_pge
	flip_pge
.else
	load_cr3 pml4
.endif
victim:	movl	VA, %eax
	check	V2
	jmp	pass
