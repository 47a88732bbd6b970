# The task switch of switch-task.inc, to an address space that does not share the kernel's mappings. The
# instruction after the CR3 load cannot be fetched, nor can the IDT be read: a triple fault.
# expect: kind=fault severity=error
	.include "harness.inc"
	.include "switch-task.inc"
	.globl	victim, culprit

main:	movq	$frame2 + PTE_RW, pt_b
.ifndef FIXED
	movq	$0, pdpt_b
.endif
	jmp	run_tasks

switch_task:					# %rdi: the context to save; %rsi: the one to restore
	save_registers %rdi
	restore_registers %rsi
culprit:
	movq	%rax, %cr3
victim:	ret
