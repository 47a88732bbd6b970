# A read-only 2 MiB page becomes 4 KiB pages, of which one is writable. Clearing the entry, invalidating
# and then installing the table is safe; overwriting it in place leaves the large page to deny the write.
# expect: kind=tlb-spurious-fault severity=warning evidence=loaded
	.include "harness.inc"
	.globl	victim, culprit
	.set	LARGE, VA + 0x200000

main:	movq	$BIG1 + PTE_RO + PG_PS, pd + 8
	check	0, LARGE + 0x3000

	movl	$BIG1 + PTE_RO, %eax
	xorl	%ecx, %ecx
1:	movq	%rax, spare(, %rcx, 8)
	addl	$0x1000, %eax
	incl	%ecx
	cmpl	$512, %ecx
	jne	1b
	orq	$PG_RW, spare + 8 * 3

.ifdef FIXED
	movq	$0, pd + 8
	invlpg	LARGE
.endif
culprit:
	movq	$spare + TABLE, pd + 8
victim:	movl	$7, LARGE + 0x3000
	check	7, BIG1 + 0x3000
	jmp	pass
