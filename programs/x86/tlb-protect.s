# A page is written and made read-only. After invlpg a write takes #PF with error code 3, as CR0.WP is
# set; without it, the write may go through.
# expect: kind=tlb-stale severity=error evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	set_gate 14, denied
	movq	$frame1 + PTE_RW, pt
	movl	$7, VA

culprit:
	andq	$~PG_RW, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	$8, VA
	jmp	fail

denied:	check	3, (%rsp)
	check	7, frame1
	jmp	pass
