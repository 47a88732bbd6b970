# A page table is replaced by a 2 MiB page on the same frames, and its own frame is put to another use.
# Without an invalidation the processor may still walk through the old directory entry into that frame.
# expect: kind=tlb-stale severity=error evidence=possible
	.include "harness.inc"
	.globl	victim, culprit

main:	movl	$BIG1 + PTE_RW, %eax
	xorl	%ecx, %ecx
1:	movq	%rax, pt(, %rcx, 8)
	addl	$0x1000, %eax
	incl	%ecx
	cmpl	$512, %ecx
	jne	1b
	movl	$7, BIG1 + 0x5000

culprit:
	movq	$BIG1 + PTE_RW + PG_PS, pd
.ifdef FIXED
	load_cr3 pml4
.endif
	movq	$frame2 + PTE_RW, pt + 8 * 5	# the old table now holds other data
victim:	movl	VA + 0x5000, %eax
	check	7
	jmp	pass
