# A task switch that changes stack and address space, after Kuru and Gordon, "Modal Abstractions for
# Virtualizing Memory Addresses", section 5.1. Task B's stack is the page at VA in its own space only.
	.set	SAVED_RSP, 8
	.set	SAVED_CR3, 56
	.set	STACK_B, VA + 0x1000

	.macro	save_registers context
	movq	%rbx, (\context)
	movq	%rsp, SAVED_RSP(\context)
	movq	%rbp, 16(\context)
	movq	%r12, 24(\context)
	movq	%r13, 32(\context)
	movq	%r14, 40(\context)
	movq	%r15, 48(\context)
	movq	%cr3, %rax
	movq	%rax, SAVED_CR3(\context)
	.endm

	.macro	restore_registers context	# leaves the new root in %rax; the stack is unusable until it is loaded
	movq	(\context), %rbx
	movq	SAVED_RSP(\context), %rsp
	movq	16(\context), %rbp
	movq	24(\context), %r12
	movq	32(\context), %r13
	movq	40(\context), %r14
	movq	48(\context), %r15
	movq	SAVED_CR3(\context), %rax
	.endm

run_tasks:					# A and B take turns; each keeps a count in %rbx and one on its stack
	movq	$task_b, frame2 + 0x1000 - 8	# B's first return address
	xorl	%ebx, %ebx
1:	addl	$1, %ebx
	pushq	%rbx
	movl	$context_a, %edi
	movl	$context_b, %esi
	call	switch_task
	popq	%rax
	cmpl	%eax, %ebx
	jne	fail
	cmpl	$3, %ebx
	jne	1b
	check	300, context_b
	jmp	pass

task_b:	addl	$100, %ebx
	pushq	%rbx
	movl	$context_b, %edi
	movl	$context_a, %esi
	call	switch_task
	popq	%rax
	cmpl	%eax, %ebx
	jne	fail
	jmp	task_b

	.data
context_a:
	.fill	8, 8, 0
context_b:
	.quad	0, STACK_B - 8, 0, 0, 0, 0, 0, pml4_b
	.text
