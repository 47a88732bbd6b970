# A software page-table walk, after Kuru and Gordon, "Modal Abstractions for Virtualizing Memory
# Addresses", section 5.2. Entries hold physical addresses, and each must go through the offset map. A
# walk that forgets this works while the tables are identity-mapped, and faults at the first that is not.
# expect: kind=fault severity=error
	.include "harness.inc"
	.include "offset-map.inc"
	.globl	victim

main:	make_offset_map
	lidt	no_idt
	movq	$frame3 + PTE_RW, POOL + 8 * 7(%r15)
	movq	$POOL + TABLE, pd + 8
	check	V3, VA + 0x207000

	movl	$VA + 0x207abc, %edi
	call	physical_address
	check	frame3 + 0xabc
	movl	$VA + 0x208000, %edi
	call	physical_address
	check	-1
	jmp	pass

physical_address:				# %rdi: an address in a 4 KiB page; returns -1 if it is unmapped
	movq	%cr3, %rdx
	movl	$39, %ecx
1:	andq	%r14, %rdx
.ifdef FIXED
	addq	%r15, %rdx
.endif
	entry_of %rdx, %rdi, %cl
victim:	movq	(%rax), %rdx
	movq	$-1, %rax
	testb	$PG_P, %dl
	jz	2f
	subl	$9, %ecx
	cmpl	$12, %ecx
	jge	1b
	andq	%r14, %rdx
	andl	$0xfff, %edi
	leaq	(%rdx, %rdi), %rax
2:	ret

	.data
no_idt:	.word	0
	.quad	0
