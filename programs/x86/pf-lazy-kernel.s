# The #PF handler maps a thread control block on demand, and copies a kernel entry that this address
# space lacks from the master tables. Each costs one fault and needs no invalidation.
# expect: fault page-fault at=touch_block count=1
# expect: fault page-fault at=touch_kernel count=1
# expect: exit 0
	.include "harness.inc"
	.set	KERNEL, VA + 0x200000

main:	set_gate 14, fill_in
	movq	$frame2 + PTE_RW, spare
	movq	$spare + TABLE, pd + 8		# in the master tables alone
	load_cr3 pml4_b
touch_block:
	check	V1, VA
touch_kernel:
	check	V2, KERNEL
	jmp	pass

fill_in:
	pushq	%rax
	movq	%cr2, %rax
	cmpq	$KERNEL, %rax
	jae	1f
	movq	$frame1 + PTE_RW, pt_b
	jmp	2f
1:	movq	pd + 8, %rax
	movq	%rax, pd_b + 8
2:	popq	%rax
	addq	$8, %rsp			# the error code
	iretq
