# The task switch of switch-task.inc, to a task whose stack was mapped in the wrong address space. The
# return cannot pop, and the #PF cannot be pushed: a triple fault, with the CR3 load as its cause.
# expect: kind=fault severity=error
	.include "harness.inc"
	.include "switch-task.inc"
	.globl	victim, culprit

main:
.ifdef FIXED
	movq	$frame2 + PTE_RW, pt_b
.else
	movq	$frame2 + PTE_RW, pt
.endif
	jmp	run_tasks

switch_task:					# %rdi: the context to save; %rsi: the one to restore
	save_registers %rdi
	restore_registers %rsi
culprit:
	movq	%rax, %cr3
victim:	ret
