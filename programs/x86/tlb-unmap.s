# A page is used and unmapped. After invlpg a read takes #PF with error code 0; without it, it need not.
# expect: kind=tlb-stale severity=error evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit

main:	set_gate 14, not_present
	movq	$frame1 + PTE_RW, pt
	check	V1, VA

culprit:
	movq	$0, pt
.ifdef FIXED
	invlpg	VA
.endif
victim:	movl	VA, %eax
	jmp	fail

not_present:
	check	0, (%rsp)
	movq	%cr2, %rax
	check	VA
	jmp	pass
